"""Rows of `LANES` numbers that compiled code holds in vector registers.

Arithmetic and comparisons work lane by lane, as on numpy arrays, and a plain number stands for
itself in every lane. numba vectorises plain loops too, but first tests whether their arrays
overlap, every time, which for loops this short more than doubles the cost.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from wfsim.support.compiled import as_index

LANES = 32
WIDTH = as_index(LANES)  # to multiply indices by, which a plain number would make signed

Lanes = Any  # in annotations: what `load` gives

_INT32 = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_LanesType)
class _InRegisters(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, LANES))


def _instruction(typing: Callable[..., Any]) -> Callable[..., Any]:
    """`typing` takes the arguments' types, and gives the signature and what emits the code."""
    return intrinsic(typing)


@_instruction
def load(_: Any, array: Any, first: Any) -> Any:
    """array[first : first + LANES]"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, array, *values), align=1)

    return _LanesType(array.dtype)(array, first), emit


@_instruction
def store(_: Any, array: Any, first: Any, lanes: Any) -> Any:
    """array[first : first + LANES] = lanes"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        row = _row(context, builder, array, *values[:2])
        builder.store(_spread(builder, values[2]), row, align=1)

    return types.void(array, first, lanes), emit


@_instruction
def gather(_: Any, table: Any, indices: Any) -> Any:
    """table.flat[indices]"""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(table)(context, builder, values[0]).data
        result = ir.Constant(context.get_value_type(signature.return_type), None)
        for lane in map(_INT32, range(LANES)):
            index = builder.zext(builder.extract_element(values[1], lane), ir.IntType(64))
            result = builder.insert_element(result, builder.load(builder.gep(data, [index])), lane)
        return result

    return _LanesType(table.dtype)(table, indices), emit


@_instruction
def spread(_: Any, number: Any) -> Any:
    """The number in every lane."""
    return _LanesType(number)(number), lambda _, builder, __, values: _spread(builder, values[0])


@_instruction
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """As `numpy.where`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(*(_spread(builder, value) for value in values))

    return _LanesType(getattr(chosen, "dtype", chosen))(mask, chosen, other), emit


@_instruction
def least(_: Any, lanes: Any) -> Any:
    """The least of the lanes, none of which may be NaN."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rest = values[0]
        while half := rest.type.count // 2:
            picks = (range(first, first + half) for first in (0, half))
            masks = (ir.VectorType(_INT32, half)(list(pick)) for pick in picks)
            rest = _lesser(builder, *(builder.shuffle_vector(rest, rest, mask) for mask in masks))
        return builder.extract_element(rest, _INT32(0))

    return lanes.dtype(lanes), emit


@_instruction
def bits(_: Any, mask: Any) -> Any:
    """A number with a bit set for each true lane, the first lane lowest."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@_instruction
def lowest_bit(_: Any, number: Any) -> Any:
    """The place of the lowest bit that is set. One must be."""
    return number(number), lambda _, builder, __, values: builder.cttz(*values, ir.IntType(1)(1))


def _row(context: Any, builder: Any, kind: Any, array: Any, first: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    pointer = context.get_value_type(_LanesType(kind.dtype)).as_pointer()
    return builder.bitcast(builder.gep(data, [builder.zext(first, ir.IntType(64))]), pointer)


def _spread(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    zeros = ir.VectorType(value.type, LANES)(None)
    first = builder.insert_element(zeros, value, _INT32(0))
    return builder.shuffle_vector(first, zeros, ir.VectorType(_INT32, LANES)(None))


def _compare(builder: Any, sign: str, left: Any, right: Any) -> Any:
    is_whole = isinstance(left.type.element, ir.IntType)
    return (builder.icmp_unsigned if is_whole else builder.fcmp_ordered)(sign, left, right)


def _lesser(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(_compare(builder, "<", right, left), right, left)


def _define(function: Any, emit: Callable[..., Any], result: Any = None) -> None:
    """Let `function` take lanes, and then lanes or a number of the same type."""

    def typer(left: Any, right: Any) -> Any:
        fits = isinstance(left, _LanesType) and right in (left, left.dtype)
        return (result or left) if fits else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, values[0], _spread(builder, values[1]))

    type_callable(function)(lambda _: typer)
    for right in (_LanesType, types.Number):
        lower_builtin(function, _LanesType, right)(lower)


_MASK = _LanesType(types.boolean)
_define(operator.add, lambda b, x, y: (b.add if x.type.element == _INT32 else b.fadd)(x, y))
_define(operator.mul, lambda b, x, y: (b.mul if x.type.element == _INT32 else b.fmul)(x, y))
_define(operator.truediv, ir.IRBuilder.fdiv)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.or_, ir.IRBuilder.or_)
_define(operator.eq, lambda b, x, y: _compare(b, "==", x, y), _MASK)
_define(operator.le, lambda b, x, y: _compare(b, "<=", x, y), _MASK)
_define(min, _lesser)
_define(max, lambda b, x, y: b.select(_compare(b, ">", y, x), y, x))
