"""A number per station as one SIMD value, for use inside kernels.

numba vectorises a loop over stations only when it is long, and keeps its state in memory. Here
the width is part of the type, so LLVM holds a whole line in registers on whatever processor it
finds. A table of such values is an array of `row_type` records. Where an operation takes two
values, the second may be a plain number.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

Lanes = Any  # what kernels annotate with; the type exists only in compiled code

_CACHE_LINE = 64
_NARROWEST_BYTES = 16  # one register on any processor


def row_type(number: type, width: int) -> np.dtype:
    return np.dtype([("lanes", number, (width,))])


def blank_rows(count: int, row: np.dtype) -> np.ndarray:
    """Return a table of zeros, aligned so that rows straddle as few cache lines as possible."""
    memory = np.zeros(count * row.itemsize + _CACHE_LINE, dtype=np.uint8)
    skip = -memory.ctypes.data % _CACHE_LINE
    return memory[skip : skip + count * row.itemsize].view(row)


def as_lanes(rows: np.ndarray, number: type, fewest_lanes: int = 1) -> np.ndarray:
    """Return the rows as a table of lanes, padded with zeros to a power of two."""
    count, columns = rows.shape
    width = _NARROWEST_BYTES // np.dtype(number).itemsize
    while width < max(columns, fewest_lanes):
        width *= 2
    table = blank_rows(count, row_type(number, width))
    table["lanes"][:, :columns] = rows
    return table


class LanesType(types.Type):
    def __init__(self, number: Any, width: int) -> None:
        self.number, self.width = number, width
        self.is_float = isinstance(number, types.Float)
        super().__init__(f"Lanes({width} x {number})")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        element = manager.lookup(lanes.number).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.width))


def _lanes_of(rows: Any) -> LanesType:
    field = rows.dtype.typeof("lanes")
    return LanesType(field.dtype, field.shape[0])


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = context.make_array(signature.args[0])(context, builder, arguments[0])
    vector = context.get_value_type(_lanes_of(signature.args[0]))
    first = builder.bitcast(rows.data, vector.as_pointer())
    return builder.gep(first, [arguments[1]], source_etype=vector)


def _call(builder: Any, name: str, returns: Any, value: Any) -> Any:
    kind = ir.FunctionType(returns, [value.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [value])


def _shuffle(builder: Any, left: Any, right: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(ir.IntType(32), len(picks))(picks))


def _is_less(builder: Any, left: Any, right: Any) -> Any:
    is_whole = isinstance(left.type.element, ir.IntType)
    return (builder.icmp_signed if is_whole else builder.fcmp_ordered)("<", left, right)


@intrinsic
def load(_: Any, rows: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, signature, arguments), align=1, typ=vector)

    return _lanes_of(rows)(rows, types.intp), generate


@intrinsic
def store(_: Any, rows: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=1)
        return context.get_dummy_value()

    return types.none(rows, types.intp, value), generate


@intrinsic
def total(_: Any, value: Any) -> Any:
    """Return the sum over stations, which must fit the lanes' integers. Floats are truncated."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = value.number.bitwidth
        whole = ir.VectorType(ir.IntType(bits), value.width)
        lanes = builder.fptosi(arguments[0], whole) if value.is_float else arguments[0]
        name = f"llvm.vector.reduce.add.v{value.width}i{bits}"
        return builder.sext(_call(builder, name, whole.element, lanes), ir.IntType(64))

    return types.int64(value), generate


@intrinsic
def same(_: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        compare = builder.fcmp_ordered if left.is_float else builder.icmp_signed
        mask = ir.IntType(left.width)
        differing = builder.bitcast(compare("!=", *arguments), mask)
        return builder.icmp_unsigned("==", differing, mask(0))

    return types.boolean(left, right), generate


@intrinsic
def positive(_: Any, value: Any) -> Any:
    """Return max(0, value) at each station."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero = ir.Constant(arguments[0].type, None)
        return builder.select(_is_less(builder, zero, arguments[0]), arguments[0], zero)

    return value(value), generate


@intrinsic
def if_positive(_: Any, value: Any, then: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero = ir.Constant(arguments[0].type, None)
        return builder.select(_is_less(builder, zero, arguments[0]), *arguments[1:])

    return value(value, then, otherwise), generate


@intrinsic
def root(_: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        name = f"llvm.sqrt.v{value.width}f{value.number.bitwidth}"
        return _call(builder, name, arguments[0].type, arguments[0])

    return value(value), generate


@intrinsic
def upstream(_: Any, before: Any, value: Any) -> Any:
    """Return the values shifted by one station. The first gets the last of `before`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        picks = list(range(value.width - 1, 2 * value.width - 1))
        return _shuffle(builder, arguments[0], arguments[1], picks)

    return value(before, value), generate


def _station_by_station(emit: Callable[[Any, LanesType, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            first, second = arguments
            if right != left:
                number = context.cast(builder, second, right, left.number)
                second = builder.insert_element(first, number, ir.IntType(32)(0))
                second = _shuffle(builder, second, second, [0] * left.width)
            return emit(builder, left, first, second)

        return left(left, right), generate

    return operation


def _as_operator(symbol: Callable[..., Any], on_integers: str, on_floats: str) -> None:
    def emit(builder: Any, lanes: LanesType, left: Any, right: Any) -> Any:
        if lanes.is_float:
            return getattr(builder, on_floats)(left, right, flags=["contract"])
        return getattr(builder, on_integers)(left, right)

    operation = _station_by_station(emit)

    @overload(symbol, jit_options={"forceinline": True})
    def _(left: Any, right: Any) -> Any:
        if isinstance(left, LanesType):

            def apply(left: Any, right: Any) -> Any:
                return operation(left, right)

            return apply
        return None


lesser = _station_by_station(lambda code, _, a, b: code.select(_is_less(code, a, b), a, b))
greater = _station_by_station(lambda code, _, a, b: code.select(_is_less(code, b, a), a, b))
_as_operator(operator.add, "add", "fadd")
_as_operator(operator.sub, "sub", "fsub")
_as_operator(operator.mul, "mul", "fmul")
_as_operator(operator.truediv, "sdiv", "fdiv")
