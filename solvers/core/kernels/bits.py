"""What Python's integers can say of their bits, for kernels."""

from typing import Any

from llvmlite import ir
from numba import types

from solvers.core.kernels.vectors import define, intrinsic


@intrinsic
def bit_length(_: Any, number: Any) -> Any:
    """Of a number that is not negative."""

    def emit(_: Any, builder: Any, bits: Any) -> Any:
        return builder.sub(bits.type(64), builder.ctlz(bits, ir.IntType(1)(0)))

    return define(types.int64, (types.int64,), emit)
