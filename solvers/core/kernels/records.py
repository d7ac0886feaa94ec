"""Arrays of records, which keep what a kernel reads together on one cache line and give it names."""

from typing import Any, TypeAlias

import numpy as np
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from solvers.core.kernels.vectors import address, aligned, define, intrinsic

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
"""In a kernel, a reference to one element. Its fields are attributes."""

_cgutils: Any = cgutils


def layout(*, wide: str = "", floats: str = "", narrow: str = "") -> np.dtype[Any]:
    """From the names of its int64, float64 and int32 fields."""
    kinds = ((wide, np.int64), (floats, np.float64), (narrow, np.int32))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def records(kind: np.dtype[Any], count: int, /, **columns: Any) -> Records:
    """Fields that are not given are 0."""
    array = aligned(count, kind)
    for name, column in columns.items():
        array[name] = column
    return array


@intrinsic
def item(_: Any, array: Any, offset: Any) -> Any:
    """`array[offset]`, without the test for a negative index."""

    def emit(context: Any, builder: Any, data: Any, place: Any) -> Any:
        return address(context, builder, array, data, place)

    return define(array.dtype, (array, types.int64), emit)


@intrinsic
def copy(_: Any, source: Any, target: Any) -> Any:
    """Every field of one record into another."""

    def emit(context: Any, builder: Any, first: Any, second: Any) -> None:
        _cgutils.raw_memcpy(builder, second, first, context.get_constant(types.int64, source.size), 1)

    return define(types.none, (source, target), emit) if source == target else None
