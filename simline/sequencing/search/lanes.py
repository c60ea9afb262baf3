"""A number per station as one SIMD value, for use inside kernels.

numba vectorises a loop over stations only when it is long, and keeps its state in memory. Here
the width is part of the type, so LLVM holds a whole line in registers on whatever processor it
finds. A table of such values is an array of `row_type` records.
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


def row_type(integer: type, width: int) -> np.dtype:
    return np.dtype([("lanes", integer, (width,))])


def blank_rows(count: int, row: np.dtype) -> np.ndarray:
    """A table of zeros, aligned so that no row straddles more cache lines than it must."""
    memory = np.zeros(count * row.itemsize + _CACHE_LINE, dtype=np.uint8)
    skip = -memory.ctypes.data % _CACHE_LINE
    return memory[skip : skip + count * row.itemsize].view(row)


class LanesType(types.Type):
    def __init__(self, bits: int, width: int) -> None:
        self.bits, self.width = bits, width
        super().__init__(f"Lanes({width} x int{bits})")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        super().__init__(manager, lanes, ir.VectorType(ir.IntType(lanes.bits), lanes.width))


def _lanes_of(rows: Any) -> LanesType:
    field = rows.dtype.typeof("lanes")
    return LanesType(field.dtype.bitwidth, field.shape[0])


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = context.make_array(signature.args[0])(context, builder, arguments[0])
    vector = context.get_value_type(_lanes_of(signature.args[0]))
    first = builder.bitcast(rows.data, vector.as_pointer())
    return builder.gep(first, [arguments[1]])


@intrinsic
def load(_: Any, rows: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return _lanes_of(rows)(rows, types.intp), generate


@intrinsic
def store(_: Any, rows: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=1)
        return context.get_dummy_value()

    return types.none(rows, types.intp, value), generate


@intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum over stations. It must fit the lanes' own integers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = arguments[0].type
        name = f"llvm.vector.reduce.add.v{value.width}i{value.bits}"
        reduce = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(vector.element, [vector]), name
        )
        return builder.sext(builder.call(reduce, arguments), ir.IntType(64))

    return types.int64(value), generate


@intrinsic
def same(_: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask = ir.IntType(left.width)
        differing = builder.bitcast(builder.icmp_signed("!=", *arguments), mask)
        return builder.icmp_unsigned("==", differing, mask(0))

    return types.boolean(left, right), generate


@intrinsic
def positive(_: Any, value: Any) -> Any:
    """max(0, value) at each station."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero = ir.Constant(arguments[0].type, None)
        return builder.select(builder.icmp_signed(">", arguments[0], zero), arguments[0], zero)

    return value(value), generate


def _station_by_station(emit: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(_: Any, left: Any, right: Any) -> Any:
        return left(left, right), lambda context, builder, _, pair: emit(builder, *pair)

    return operation


def _as_operator(symbol: Callable[..., Any], operation: Any) -> None:
    @overload(symbol, jit_options={"forceinline": True})
    def _(left: Any, right: Any) -> Any:
        if isinstance(left, LanesType) and left == right:

            def apply(left: Any, right: Any) -> Any:
                return operation(left, right)

            return apply
        return None


lesser = _station_by_station(lambda code, a, b: code.select(code.icmp_signed("<", a, b), a, b))
_as_operator(operator.add, _station_by_station(lambda code, a, b: code.add(a, b)))
_as_operator(operator.sub, _station_by_station(lambda code, a, b: code.sub(a, b)))
