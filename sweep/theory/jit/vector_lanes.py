"""The compiled form of lanes.py: each of its operations as an LLVM vector instruction.

Importing this module teaches them to numba. Nothing else needs to know of it.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from sweep.theory.jit import lanes

_VECTOR = ir.VectorType(ir.DoubleType(), lanes.LANES)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _define(function: Any, arguments: Sequence[str], emit: Callable[..., Any], returns: Any = _LANES) -> None:
    """Teach numba one function.

    Each argument is an "array", an "index", or a "value": lanes, or a number that is spread over them. `emit` gets
    LLVM's builder, and then a pointer to each array's data, each index, and each value as a vector.
    """
    is_operator = function.__module__ == "_operator"

    class Typing(AbstractTemplate):
        key = function

        def generic(self, given: Sequence[Any], _keywords: Any) -> Any:
            if is_operator and _LANES not in given:
                return None  # plain arithmetic is numba's own business
            wanted = {"index": types.intp, "value": types.float64}
            pairs = zip(arguments, given, strict=True)
            return returns(*(kind if kind == _LANES else wanted.get(role, kind) for role, kind in pairs))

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
        pattern = [_LANES if is_operator and k == place else types.Any for k in range(len(arguments))]
        lower_builtin(function, *pattern)(lowering)
    if is_operator and len(arguments) == 2:
        lower_builtin(function, _LANES, _LANES)(lowering)


def _as_vector(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, ir.Constant(_INDEX, 0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INDEX, lanes.LANES), None))


def _row_address(builder: Any, data: Any, row: Any) -> Any:
    offset = builder.mul(row, ir.Constant(row.type, lanes.LANES))
    return builder.bitcast(builder.gep(data, [offset]), _VECTOR.as_pointer())


def _load(builder: Any, data: Any, row: Any) -> Any:
    return builder.load(_row_address(builder, data, row), align=8)


def _store(builder: Any, data: Any, row: Any, value: Any) -> None:
    builder.store(value, _row_address(builder, data, row), align=8)


def _shared(builder: Any, data: Any, index: Any) -> Any:
    return _as_vector(builder, builder.load(builder.gep(data, [index])))


def _if_above(builder: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", value, limit), then, otherwise)


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{lanes.LANES}f64"), [value]
        )

    return emit


def _instruction(name: str) -> Callable[..., Any]:
    """The flag "contract" lets a multiply and an add fuse."""
    return lambda builder, *values: getattr(builder, name)(*values, flags=("contract",))


_define(lanes.spread, ["value"], lambda _, value: value)
_define(lanes.load, ["array", "index"], _load)
_define(lanes.store, ["array", "index", "value"], _store, types.void)
_define(lanes.shared, ["array", "index"], _shared)
_define(lanes.sqrt, ["value"], _llvm_function("sqrt"))
_define(lanes.rint, ["value"], _llvm_function("rint"))
_define(lanes.if_above, ["value"] * 4, _if_above)
_define(operator.neg, ["value"], _instruction("fneg"))
for _operator, _name in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _define(getattr(operator, _operator), ["value", "value"], _instruction(_name))
    _define(getattr(operator, f"i{_operator}"), ["value", "value"], _instruction(_name))
