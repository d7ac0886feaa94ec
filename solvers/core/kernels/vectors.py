"""Explicit vectors for kernels.

A vector holds 64 bytes of an array's elements, and LLVM lowers it to whatever the processor has: one AVX-512
register, two of AVX2, four of NEON. Offsets count elements from the start of a C-contiguous array of any
shape, and nothing checks them. A mask is an integer with one bit a lane. `+`, `-` and `*` work lane by
lane, as does `/` for floats, and integer lanes wrap around.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.datamodel import models

from solvers.core.arrays import Lanes
from solvers.core.kernels.jit import helper

BYTES = 64

Vector: TypeAlias = Any

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic
_extending: Any = extending
_cgutils: Any = cgutils
_I32, _I64 = ir.IntType(32), ir.IntType(64)


def lane_type(largest: int) -> type[np.integer[Any]]:
    """The narrowest lane that holds every value from 0 to `largest`, and one more to mean "none"."""
    for lane in (np.uint16, np.int32):
        if largest < np.iinfo(lane).max:
            return lane
    return np.int64


def lanes_of(lane: Any) -> int:
    return BYTES // int(np.dtype(lane).itemsize)


def whole_vectors(count: int, lane: Any) -> int:
    """The count, rounded up to fill whole vectors."""
    return -(-count // lanes_of(lane)) * lanes_of(lane)


def aligned(shape: int | tuple[int, ...], lane: Any) -> Lanes:
    """Zeros on cache lines of their own: no whole vector straddles two, and no other thread shares one."""
    size = (math.prod(shape) if isinstance(shape, tuple) else shape) * np.dtype(lane).itemsize
    raw = np.zeros(size + 2 * BYTES, np.uint8)
    skip = -raw.ctypes.data % BYTES
    return np.ndarray(shape, lane, raw, skip)


class VectorType(types.Type):
    def __init__(self, element: Any, count: int | None = None) -> None:
        self.element = element
        self.count = count or BYTES * 8 // element.bitwidth
        self.is_float = isinstance(element, types.Float)
        super().__init__(f"Vector({element}, {self.count})")

    @property
    def llvm(self) -> Any:
        return ir.VectorType(
            ir.FloatType() if self.is_float else ir.IntType(self.element.bitwidth), self.count
        )


@_extending.register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)  # type: ignore[no-untyped-call]


def define(result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]) -> Any:
    """An intrinsic's signature and code. `emit` gets the context, the builder and each argument."""
    return result(*arguments), lambda context, builder, _, values: emit(context, builder, *values)


def address(context: Any, builder: Any, array_type: Any, array: Any, offset: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [offset], inbounds=True)


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_I32, len(picks)), picks))


def _splat(builder: Any, vector: VectorType, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(vector.llvm, None), value, _I32(0))
    return _shuffle(builder, first, first, [0] * vector.count)


def _less(builder: Any, vector: VectorType, first: Any, second: Any) -> Any:
    if vector.is_float:
        return builder.fcmp_ordered("<", first, second)
    return (builder.icmp_signed if vector.element.signed else builder.icmp_unsigned)("<", first, second)


def _larger(builder: Any, vector: VectorType, first: Any, second: Any) -> Any:
    return builder.select(_less(builder, vector, second, first), first, second)


def _smaller(builder: Any, vector: VectorType, first: Any, second: Any) -> Any:
    return builder.select(_less(builder, vector, first, second), first, second)


def _sum(builder: Any, vector: VectorType, first: Any, second: Any) -> Any:
    return (builder.fadd if vector.is_float else builder.add)(first, second)


def _scalar(vector: VectorType) -> Any:
    """Lanes leave a vector as int64 or float32, since numba would mix an unsigned one into a float."""
    return vector.element if vector.is_float else types.int64


@intrinsic
def lanes(_: Any, array: Any) -> Any:
    """How many of the array's elements make a vector. A constant to the compiler."""
    return define(types.int64, (array,), lambda *_: _I64(VectorType(array.dtype).count))


@intrinsic
def at(_: Any, array: Any, offset: Any) -> Any:
    """One element, as int64 or float32."""
    result = _scalar(VectorType(array.dtype))

    def emit(context: Any, builder: Any, data: Any, place: Any) -> Any:
        return context.cast(
            builder, builder.load(address(context, builder, array, data, place)), array.dtype, result
        )

    return define(result, (array, types.int64), emit)


@intrinsic
def put(_: Any, array: Any, offset: Any, value: Any) -> Any:
    """Set one element."""

    def emit(context: Any, builder: Any, data: Any, place: Any, element: Any) -> None:
        builder.store(
            context.cast(builder, element, value, array.dtype), address(context, builder, array, data, place)
        )

    return define(types.none, (array, types.int64, value), emit)


def _load(vector: VectorType, array: Any) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, data: Any, place: Any, *_: Any) -> Any:
        pointer = builder.bitcast(address(context, builder, array, data, place), vector.llvm.as_pointer())
        return builder.load(pointer, align=1, typ=vector.llvm)

    return emit


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    vector = VectorType(array.dtype)
    return define(vector, (array, types.int64), _load(vector, array))


@intrinsic
def load_like(_: Any, array: Any, offset: Any, model: Any) -> Any:
    """As many elements as the model has lanes, whatever their size."""
    vector = VectorType(array.dtype, model.count)
    return define(vector, (array, types.int64, model), _load(vector, array))


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, data: Any, place: Any, value: Any) -> None:
        pointer = builder.bitcast(address(context, builder, array, data, place), vector.llvm.as_pointer())
        builder.store(value, pointer, align=1)

    return define(types.none, (array, types.int64, vector), emit) if vector.element == array.dtype else None


@intrinsic
def splat(_: Any, model: Any, value: Any) -> Any:
    """The value in every lane of a vector like the model, which is an array or a vector."""
    vector = model if isinstance(model, VectorType) else VectorType(model.dtype)

    def emit(context: Any, builder: Any, _: Any, element: Any) -> Any:
        return _splat(builder, vector, context.cast(builder, element, value, vector.element))

    return define(vector, (model, value), emit)


@intrinsic
def broadcast(_: Any, array: Any, offset: Any) -> Any:
    """One element in every lane."""
    vector = VectorType(array.dtype)

    def emit(context: Any, builder: Any, data: Any, place: Any) -> Any:
        return _splat(builder, vector, builder.load(address(context, builder, array, data, place)))

    return define(vector, (array, types.int64), emit)


@intrinsic
def none_like(_: Any, array: Any) -> Any:
    """The lane's largest value in every lane. `lane_type` keeps all real values below it."""
    vector = VectorType(array.dtype)
    return define(vector, (array,), lambda *_: ir.Constant(vector.llvm, [array.dtype.maxval] * vector.count))


@intrinsic
def maximum(_: Any, first: Any, second: Any) -> Any:
    return define(first, (first, first), lambda _, builder, a, b: _larger(builder, first, a, b))


@intrinsic
def minimum(_: Any, first: Any, second: Any) -> Any:
    return define(first, (first, first), lambda _, builder, a, b: _smaller(builder, first, a, b))


@intrinsic
def less(_: Any, first: Any, second: Any) -> Any:
    """The mask of the lanes in which the first is less than the second."""

    def emit(_: Any, builder: Any, a: Any, b: Any) -> Any:
        return builder.zext(builder.bitcast(_less(builder, first, a, b), ir.IntType(first.count)), _I64)

    return define(types.int64, (first, first), emit)


@intrinsic
def select(_: Any, mask: Any, first: Any, second: Any) -> Any:
    """The first's lanes where the mask has a bit, the second's elsewhere."""

    def emit(_: Any, builder: Any, bits: Any, a: Any, b: Any) -> Any:
        narrow = builder.trunc(bits, ir.IntType(first.count))
        return builder.select(builder.bitcast(narrow, ir.VectorType(ir.IntType(1), first.count)), a, b)

    return define(first, (types.int64, first, first), emit)


@intrinsic
def as_floats(_: Any, vector: Any) -> Any:
    floats = VectorType(types.float32, vector.count)

    def emit(_: Any, builder: Any, value: Any) -> Any:
        return (builder.sitofp if vector.element.signed else builder.uitofp)(value, floats.llvm)

    return define(floats, (vector,), emit)


@intrinsic
def as_integers(_: Any, floats: Any, array: Any) -> Any:
    """Rounded towards zero, into lanes of the array's type. They must fit."""
    vector = VectorType(array.dtype, floats.count)

    def emit(_: Any, builder: Any, value: Any, _array: Any) -> Any:
        return (builder.fptosi if array.dtype.signed else builder.fptoui)(value, vector.llvm)

    return define(vector, (floats, array), emit)


def _scan(vector: VectorType, direction: int, combine: Callable[..., Any]) -> Any:
    def emit(_: Any, builder: Any, value: Any) -> Any:
        count, zeros = vector.count, ir.Constant(vector.llvm, None)
        for step in range(count.bit_length() - 1):
            sources = [lane - direction * 2**step for lane in range(count)]
            picks = [source if 0 <= source < count else count for source in sources]
            value = combine(builder, vector, value, _shuffle(builder, value, zeros, picks))
        return value

    return define(vector, (vector,), emit)


@intrinsic
def maximum_so_far(_: Any, vector: Any) -> Any:
    """In each lane the largest of it and the lanes before it, for values ≥ 0."""
    return _scan(vector, 1, _larger)


@intrinsic
def maximum_from_here(_: Any, vector: Any) -> Any:
    """In each lane the largest of it and the lanes after it, for values ≥ 0."""
    return _scan(vector, -1, _larger)


@intrinsic
def sum_so_far(_: Any, vector: Any) -> Any:
    """In each lane the sum of it and the lanes before it."""
    return _scan(vector, 1, _sum)


@intrinsic
def mirror(_: Any, vector: Any) -> Any:
    picks = list(reversed(range(vector.count)))
    return define(vector, (vector,), lambda _, builder, v: _shuffle(builder, v, v, picks))


@intrinsic
def spread_first(_: Any, vector: Any) -> Any:
    return define(vector, (vector,), lambda _, builder, v: _shuffle(builder, v, v, [0] * vector.count))


@intrinsic
def spread_last(_: Any, vector: Any) -> Any:
    picks = [vector.count - 1] * vector.count
    return define(vector, (vector,), lambda _, builder, v: _shuffle(builder, v, v, picks))


def _reduction(vector: VectorType, combine: Callable[..., Any]) -> Any:
    def emit(context: Any, builder: Any, value: Any) -> Any:
        count = vector.count
        while count > 1:
            count //= 2
            low, high = (_shuffle(builder, value, value, list(range(at, at + count))) for at in (0, count))
            value = combine(builder, vector, low, high)
        return context.cast(builder, builder.extract_element(value, _I32(0)), vector.element, _scalar(vector))

    return define(_scalar(vector), (vector,), emit)


@intrinsic
def least(_: Any, vector: Any) -> Any:
    return _reduction(vector, _smaller)


@intrinsic
def greatest(_: Any, vector: Any) -> Any:
    return _reduction(vector, _larger)


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes, in their own type."""
    return _reduction(vector, _sum)


@intrinsic
def count_bits(_: Any, mask: Any) -> Any:
    return define(types.int64, (types.int64,), lambda _, builder, bits: builder.ctpop(bits))


@intrinsic
def first_bit(_: Any, mask: Any) -> Any:
    """The place of the lowest bit of a mask that has one."""
    return define(types.int64, (types.int64,), lambda _, builder, bits: builder.cttz(bits, _cgutils.true_bit))


@helper
def from_lane(lane: int) -> int:
    """The mask of the lanes from this one on, which may lie before the vector or past it."""
    return -1 << min(max(lane, 0), 32)


def _arithmetic(operation: Callable[..., Any], on_integers: str | None, on_floats: str) -> None:
    def result_type(_: Any) -> Any:
        def typer(first: Any, second: Any) -> Any:
            fits = isinstance(first, VectorType) and first == second and (first.is_float or on_integers)
            return first if fits else None

        return typer

    def emit(_: Any, builder: Any, signature: Any, values: Any) -> Any:
        if signature.return_type.is_float:
            return getattr(builder, on_floats)(*values, flags=("contract",))
        return getattr(builder, str(on_integers))(*values)

    _extending.type_callable(operation)(result_type)
    _extending.lower_builtin(operation, VectorType, VectorType)(emit)


_arithmetic(operator.add, "add", "fadd")
_arithmetic(operator.sub, "sub", "fsub")
_arithmetic(operator.mul, "mul", "fmul")
_arithmetic(operator.truediv, None, "fdiv")
