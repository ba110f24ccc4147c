"""Sixteen numbers at a time: a vector type for Numba.

LLVM's own vectoriser cannot keep a tile of sums in registers, so the kernels spell their vectors
out. These are LLVM's portable vectors, which it lowers to AVX-512, AVX2, SSE or NEON alike. Nothing
here is "fast math", so sums are taken in the order written.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import extending, types
from numba.extending import models, register_model

from .numba_internals import cgutils

WIDTH = 16

Lanes: TypeAlias = Any  # exists in compiled code only

intrinsic: Callable[[Callable[..., Any]], Any] = extending.intrinsic
overload: Callable[..., Callable[[Callable[..., Any]], Any]] = extending.overload

_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_WORDS = ir.VectorType(ir.IntType(32), WIDTH)


class LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(name=f"Lanes({element})")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, _FLOATS if kind.element == types.float32 else _WORDS)


FLOATS = LanesType(types.float32)
WORDS = LanesType(types.uint32)


def _shuffle(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(a, b, mask)


def _spread(context: Any, builder: Any, value: Any, source: Any, kind: LanesType) -> Any:
    """`value` as lanes: a scalar is repeated."""
    if isinstance(source, LanesType):
        return value
    empty = ir.Constant(context.get_value_type(kind), ir.Undefined)
    scalar = context.cast(builder, value, source, kind.element)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return _shuffle(builder, first, empty, [0] * WIDTH)


def _lanewise(emit: Callable[..., Any], given: LanesType, result: LanesType) -> Any:
    """An operation on lanes, any of whose arguments may be a scalar."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(cgutils.unpack_tuple(builder, values[0]), signature.args[0], strict=True)
        return emit(builder, *(_spread(context, builder, *pair, given) for pair in pairs))

    @intrinsic
    def operation(_: Any, *arguments: Any) -> Any:
        return result(types.StarArgTuple.from_types(arguments)), generate

    return operation


def _on_floats(emit: Callable[..., Any]) -> Any:
    return _lanewise(emit, FLOATS, FLOATS)


def _call(name: str, builder: Any, *values: Any) -> Any:
    signature = ir.FunctionType(_FLOATS, [_FLOATS] * len(values))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v16f32")
    return builder.call(function, values)


def _define(symbol: Callable[..., Any], kind: LanesType, instruction: str) -> None:
    operation = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b), kind, kind)

    @overload(symbol, jit_options={"forceinline": True})
    def _(a: Any, b: Any) -> Any:
        def apply(a: Any, b: Any) -> Any:
            return operation(a, b)

        return apply if kind in (a, b) else None


_define(operator.add, FLOATS, "fadd")
_define(operator.sub, FLOATS, "fsub")
_define(operator.mul, FLOATS, "fmul")
_define(operator.truediv, FLOATS, "fdiv")
_define(operator.add, WORDS, "add")
_define(operator.sub, WORDS, "sub")
_define(operator.and_, WORDS, "and_")
_define(operator.or_, WORDS, "or_")
_define(operator.xor, WORDS, "xor")
_define(operator.lshift, WORDS, "shl")
_define(operator.rshift, WORDS, "lshr")

splat = _on_floats(lambda b, x: x)
fma = _on_floats(lambda b, x, y, z: _call("fmuladd", b, x, y, z))  # x * y + z
sqrt = _on_floats(lambda b, x: _call("sqrt", b, x))
minimum = _on_floats(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
maximum = _on_floats(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
to_floats = _lanewise(lambda b, x: b.sitofp(x, _FLOATS), WORDS, FLOATS)  # words read as signed
bits_of = _lanewise(lambda b, x: b.bitcast(x, _WORDS), FLOATS, WORDS)
from_bits = _lanewise(lambda b, x: b.bitcast(x, _FLOATS), WORDS, FLOATS)


@_on_floats
def flush(builder: Any, x: Any, floor: Any) -> Any:
    """Zero in place of what is smaller than `floor`: denormals are slow."""
    small = builder.fcmp_ordered("<", _call("fabs", builder, x), floor)
    return builder.select(small, ir.Constant(_FLOATS, None), x)


@_on_floats
def keep_first(builder: Any, x: Any, count: Any) -> Any:
    """The first `count` lanes, then zeros."""
    kept = builder.fcmp_ordered("<", ir.Constant(_FLOATS, list(map(float, range(WIDTH)))), count)
    return builder.select(kept, x, ir.Constant(_FLOATS, None))


def _neighbour_sums(run: int) -> Any:
    """Adds each run of lanes to the next one: eight sums from `a`, then eight from `b`."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        orders = ([i for i in range(2 * WIDTH) if i // run % 2 == side] for side in (0, 1))
        return builder.fadd(*(_shuffle(builder, a, b, order) for order in orders))

    return _on_floats(emit)


# Used in this order, they total 16 vectors into one. The widest come first, and most often,
# because on narrower registers they need no shuffle.
add_eights, add_fours, add_twos, add_ones = map(_neighbour_sums, (8, 4, 2, 1))


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    """The sum of all lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (x,) = values
        for half in (8, 4, 2, 1):
            low, high = (_shuffle(builder, x, x, list(range(i, i + half))) for i in (0, half))
            x = builder.fadd(low, high)
        return builder.fpext(builder.extract_element(x, ir.IntType(32)(0)), ir.DoubleType())

    return types.float64(lanes), generate


def _address(context: Any, builder: Any, signature: Any, values: Any, pointee: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), pointee.as_pointer())


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """Lanes from a contiguous array, `offset` elements in, whatever its shape.

    int8 is read as floats.
    """
    narrow = array.dtype == types.int8

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(context.get_value_type(array.dtype), WIDTH)
        lanes = builder.load(_address(context, builder, signature, values, vector), align=1)
        return builder.sitofp(lanes, _FLOATS) if narrow else lanes

    return (FLOATS if narrow else LanesType(array.dtype))(array, types.intp), generate


@intrinsic
def broadcast(_: Any, array: Any, offset: Any) -> Any:
    """One element of a contiguous float32 array, in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = builder.load(_address(context, builder, signature, values, ir.FloatType()))
        return _spread(context, builder, value, types.float32, FLOATS)

    return FLOATS(array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, offset: Any, lanes: Any) -> Any:
    """Write lanes where `load` would read them."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values, values[2].type)
        builder.store(values[2], address, align=4)

    return types.void(array, types.intp, lanes), generate


def _place(context: Any, builder: Any, signature: Any, values: Any, lane: int) -> Any:
    """The address in an array that one lane of another points to."""
    array, indices = (
        context.make_array(signature.args[k])(context, builder, values[k]) for k in (0, 1)
    )
    wide = ir.IntType(64)
    index = builder.load(builder.gep(indices.data, [builder.add(values[2], wide(lane))]))
    return builder.gep(array.data, [builder.zext(index, wide)])


@intrinsic
def gather(_: Any, array: Any, indices: Any, offset: Any) -> Any:
    """The float32 elements at sixteen indices."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        found = ir.Constant(_FLOATS, ir.Undefined)
        for k in range(WIDTH):
            place = _place(context, builder, signature, values, k)
            found = builder.insert_element(found, builder.load(place), ir.IntType(32)(k))
        return found

    return FLOATS(array, indices, types.intp), generate


@intrinsic
def gather_and_add(_: Any, array: Any, indices: Any, offset: Any, lanes: Any) -> Any:
    """As `gather`, and add `lanes` to the element after each, while its address is at hand.

    The lanes are added one by one, so an index may be repeated.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        found = ir.Constant(_FLOATS, ir.Undefined)
        for k in range(WIDTH):
            place, lane = _place(context, builder, signature, values, k), ir.IntType(32)(k)
            found = builder.insert_element(found, builder.load(place), lane)
            after = builder.gep(place, [ir.IntType(64)(1)])
            term = builder.extract_element(values[3], lane)
            builder.store(builder.fadd(builder.load(after), term), after)
        return found

    return FLOATS(array, indices, types.intp, lanes), generate


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Start to bring an element into the cache. It need not lie inside the array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values, ir.IntType(8))
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(2), word(1)])  # read, level 2, data

    return types.void(array, types.intp), generate
