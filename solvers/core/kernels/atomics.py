"""Operations on one element of an int64 array, by which kernels on different threads work together.

Each is indivisible, and all threads see them in one order. What a thread wrote before one of them is visible
to a thread that has seen its effect.
"""

from typing import Any

from numba import types

from solvers.core.kernels.vectors import address, define, intrinsic

_ORDER = "seq_cst"


@intrinsic
def read(_: Any, array: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, data: Any, place: Any) -> Any:
        cell = address(context, builder, array, data, place)
        return builder.load_atomic(cell, _ORDER, 8, typ=context.get_value_type(types.int64))

    return define(types.int64, (array, types.int64), emit) if array.dtype == types.int64 else None


def _update(operation: str, array: Any) -> Any:
    def emit(context: Any, builder: Any, data: Any, place: Any, value: Any) -> Any:
        return builder.atomic_rmw(operation, address(context, builder, array, data, place), value, _ORDER)

    arguments = (array, types.int64, types.int64)
    return define(types.int64, arguments, emit) if array.dtype == types.int64 else None


@intrinsic
def exchange(_: Any, array: Any, offset: Any, value: Any) -> Any:
    """Set the element. Like the two below, it returns what was there before."""
    return _update("xchg", array)


@intrinsic
def add(_: Any, array: Any, offset: Any, value: Any) -> Any:
    return _update("add", array)


@intrinsic
def lower_to(_: Any, array: Any, offset: Any, value: Any) -> Any:
    return _update("min", array)
