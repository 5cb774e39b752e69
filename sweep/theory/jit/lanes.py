"""Eight floats that compiled code treats as one number, so that one pass of scalar-looking code serves eight orbits.

Values of this type exist only inside compiled functions. They add, subtract and multiply, with each other or with
plain floats. Nothing here checks an index.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, overload, register_model

intrinsic: Any = extending.intrinsic  # callers leave out the first argument, which its type hints do not allow for

LANES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _Lanes()


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, ir.Constant(ir.IntType(32), 0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _address(context: Any, builder: Any, signature: Any, args: Any, width: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(data, [builder.mul(args[1], ir.Constant(args[1].type, width))])


@intrinsic
def load(_: Any, table: Any, row: Any) -> Any:
    """A row of a C-ordered array of shape [row, LANES]."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, args, LANES), _VECTOR.as_pointer())
        return builder.load(address, align=8)

    return _lanes(table, types.intp), emit


@intrinsic
def store(_: Any, table: Any, row: Any, value: Any) -> Any:
    """Set a row of such an array."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, args, LANES), _VECTOR.as_pointer())
        builder.store(_spread(builder, args[2]), address, align=8)
        return context.get_dummy_value()

    return types.void(table, types.intp, value if value == _lanes else types.float64), emit


@intrinsic
def shared(_: Any, values: Any, index: Any) -> Any:
    """One element of a C-ordered array, by its flat index, in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _spread(builder, builder.load(_address(context, builder, signature, args, 1)))

    return _lanes(values, types.intp), emit


@intrinsic
def zeros(_: Any) -> Any:
    return _lanes(), lambda *_: ir.Constant(_VECTOR, None)


def _define(operators: tuple[Any, Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return getattr(builder, instruction)(*(_spread(builder, arg) for arg in args), flags=("contract",))

        return _lanes(*(kind if kind == _lanes else types.float64 for kind in (left, right))), emit

    def choose(left, right):  # type: ignore[no-untyped-def]  # numba wants it to match the lambda exactly
        return (lambda left, right: apply(left, right)) if _lanes in (left, right) else None

    for each in operators:
        overload(each)(choose)


_define((operator.add, operator.iadd), "fadd")
_define((operator.sub, operator.isub), "fsub")
_define((operator.mul, operator.imul), "fmul")
