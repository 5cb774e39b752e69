"""The compiled form of lanes.py: each of its operations as an LLVM vector instruction.

Importing this module teaches them to numba. Nothing else needs to know of it.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model, type_callable

from sweep.theory.jit import lanes

_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self, name: str, vector: Any) -> None:
        super().__init__(name=name)
        self.vector = vector


_LANES = _LanesType("Lanes", ir.VectorType(ir.DoubleType(), lanes.LANES))
_SINGLES = _LanesType("SingleLanes", ir.VectorType(ir.FloatType(), lanes.SINGLE_LANES))


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def _kind_of(given: Sequence[Any], returns: Any) -> _LanesType:
    """The lanes in which an operation on these types works."""
    is_single = returns == _SINGLES or any(x == _SINGLES or getattr(x, "dtype", None) == types.float32 for x in given)
    return _SINGLES if is_single else _LANES


def _define(function: Any, arguments: Sequence[str], emit: Callable[..., Any], returns: Any = None) -> None:
    """Teach numba one function. It gives lanes of its arguments' kind, unless it `returns` something else.

    Each argument is an "array", an "index", or a "value": lanes, or a number that is spread over them. `emit` gets
    LLVM's builder, and then a pointer to each array's data, each index, and each value as a vector.
    """
    is_operator = function.__module__ == "_operator"

    class Typing(AbstractTemplate):
        key = function

        def generic(self, given: Sequence[Any], _keywords: Any) -> Any:
            if is_operator and not any(isinstance(kind, _LanesType) for kind in given):
                return None  # plain arithmetic is numba's own business
            own = _kind_of(given, returns)
            wanted = {"index": types.intp, "value": types.float32 if own == _SINGLES else types.float64}
            pairs = zip(arguments, given, strict=True)
            return (returns or own)(*(kind if kind == own else wanted.get(role, kind) for role, kind in pairs))

    def lowering(context: Any, builder: Any, signature: Any, given: Sequence[Any]) -> Any:
        operands = []
        for role, kind, value in zip(arguments, signature.args, given, strict=True):
            if role == "array":
                value = context.make_array(kind)(context, builder, value).data
            operands.append(_as_vector(builder, value) if role == "value" else value)
        result = emit(builder, *operands)
        return context.get_dummy_value() if returns == types.void else result

    infer_global(function)(Typing)
    for place in range(len(arguments) if is_operator else 1):
        pattern = [_LanesType if is_operator and k == place else types.Any for k in range(len(arguments))]
        lower_builtin(function, *pattern)(lowering)
    if is_operator and len(arguments) == 2:
        lower_builtin(function, _LanesType, _LanesType)(lowering)


def _vector_of(number: Any) -> Any:
    return _SINGLES.vector if number == ir.FloatType() else _LANES.vector


def _as_vector(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    vector = _vector_of(value.type)
    first = builder.insert_element(ir.Constant(vector, None), value, ir.Constant(_INDEX, 0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INDEX, vector.count), None))


def _row_address(builder: Any, data: Any, row: Any) -> Any:
    vector = _vector_of(data.type.pointee)
    offset = builder.mul(row, ir.Constant(row.type, vector.count))
    return builder.bitcast(builder.gep(data, [offset]), vector.as_pointer())


def _load(builder: Any, data: Any, row: Any) -> Any:
    return builder.load(_row_address(builder, data, row), align=4)


def _load_widened(builder: Any, data: Any, row: Any) -> Any:
    address = builder.gep(data, [builder.mul(row, row.type(lanes.LANES))])
    narrow = builder.bitcast(address, ir.VectorType(ir.FloatType(), lanes.LANES).as_pointer())
    return builder.fpext(builder.load(narrow, align=4), _LANES.vector)


def _store(builder: Any, data: Any, row: Any, value: Any) -> None:
    builder.store(value, _row_address(builder, data, row), align=4)


def _shared(builder: Any, data: Any, index: Any) -> Any:
    return _as_vector(builder, builder.load(builder.gep(data, [index])))


def _transpose(builder: Any, source: Any, first: Any, step: Any, target: Any, row: Any) -> None:
    """Three perfect shuffles, each of which interleaves row k with row k + 4, transpose an 8 × 8 matrix."""
    count, half = lanes.LANES, lanes.LANES // 2
    rows = [_load(builder, source, builder.add(first, builder.mul(step, step.type(lane)))) for lane in range(count)]
    picks = [[start + k // 2 + count * (k % 2) for k in range(count)] for start in (0, half)]
    masks = [ir.Constant(ir.VectorType(_INDEX, count), pick) for pick in picks]
    for _ in range(3):
        rows = [builder.shuffle_vector(rows[k], rows[k + half], mask) for k in range(half) for mask in masks]
    for k, numbers in enumerate(rows):
        _store(builder, target, builder.add(row, row.type(k)), numbers)


def _if_above(builder: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", value, limit), then, otherwise)


def _bits_above(builder: Any, value: Any, limit: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", value, limit), ir.IntType(value.type.count))
    return builder.zext(bits, ir.IntType(64))


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        full_name = f"llvm.{name}.v{value.type.count}{value.type.element.intrinsic_name}"
        kind = ir.FunctionType(value.type, [value.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [value])

    return emit


def _instruction(name: str) -> Callable[..., Any]:
    """The flag "contract" lets a multiply and an add fuse."""
    return lambda builder, *values: getattr(builder, name)(*values, flags=("contract",))


@type_callable(lanes.sqrt)
def _type_of_a_root(_context: Any) -> Callable[[Any], Any]:
    """That of a float is a float, so that one formula can serve both."""
    return lambda value: value if isinstance(value, _LanesType) else types.float64


@lower_builtin(lanes.sqrt, types.Any)
def _root(context: Any, builder: Any, signature: Any, given: Sequence[Any]) -> Any:
    if isinstance(signature.args[0], _LanesType):
        return _llvm_function("sqrt")(builder, *given)
    return context.get_function(math.sqrt, signature)(builder, given)


_define(lanes.spread, ["value"], lambda _, value: value)
_define(lanes.spread_single, ["value"], lambda _, value: value, _SINGLES)
_define(lanes.bits_above, ["value"] * 2, _bits_above, types.int64)
_define(lanes.load, ["array", "index"], _load)
_define(lanes.load_widened, ["array", "index"], _load_widened, _LANES)
_define(lanes.store, ["array", "index", "value"], _store, types.void)
_define(lanes.shared, ["array", "index"], _shared)
_define(lanes.transpose, ["array", "index", "index", "array", "index"], _transpose, types.void)
_define(lanes.rint, ["value"], _llvm_function("rint"))
_define(lanes.if_above, ["value"] * 4, _if_above)
_define(operator.neg, ["value"], _instruction("fneg"))
for _operator, _name in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define(getattr(operator, _operator), ["value", "value"], _instruction(_name))
    _define(getattr(operator, f"i{_operator}"), ["value", "value"], _instruction(_name))
