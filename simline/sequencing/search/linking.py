"""References and calls by address, with which each part of the search is compiled only once.

numba copies a callee into each of its callers and compiles it there again, and it passes a named
tuple as all the words of all its arrays. Here a named tuple is passed as one pointer, and a
`subroutine` is called at its address, so the annealer need not know which rules or line it prices.
"""

from functools import cache
from typing import Any

import numpy as np

from simline.support.compiling import lean_kernel
from simline.support.internals import expect, needed

with needed("numba"):
    import numba
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.core.typing.templates import AttributeTemplate
    from numba.extending import (
        infer_getattr,
        intrinsic,
        lower_getattr_generic,
        models,
        register_model,
    )

    expect(AttributeTemplate, "generic_resolve")
    expect(numba.core.cpu.CPUTargetOptions, "_nrt")  # a reference keeps no count of its arrays
    expect(models, "PrimitiveModel")

_RECORD_BYTES = 2048


class Reference(types.Type):
    """The numba type of a pointer to a named tuple, whose fields can be read as usual."""

    def __init__(self, target: Any) -> None:
        self.target, self.instance_class = target, target.instance_class
        super().__init__(f"Reference({target})")

    @property
    def key(self) -> Any:
        return self.target


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):
    """numba's plain pointer, which has no record of its target. Each use names the type."""

    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, cgutils.voidptr_t)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        field = reference.target[reference.target.fields.index(name)]
        return Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, reference: Reference, value: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    record, path = context.get_value_type(reference.target), [*map(ir.IntType(32), (0, index))]
    address = builder.gep(value, path, inbounds=True, source_etype=record)
    field = reference.target[index]
    if isinstance(field, types.BaseNamedTuple):
        return address
    return builder.load(address, typ=context.get_value_type(field))


@intrinsic
def by_reference(_: Any, value: Any) -> Any:
    """Return a reference that lasts until the calling function returns. `None` stays `None`."""
    is_none = isinstance(value, types.NoneType)

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        if is_none:
            return arguments[0]
        return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

    return (value if is_none else Reference(value))(value), generate


def in_memory(value: tuple[Any, ...]) -> np.ndarray:
    """Return memory whose address is a reference to the named tuple, for as long as that lives."""
    memory = np.empty(_RECORD_BYTES // 8, np.int64)
    _write(memory, value)
    return memory


@lean_kernel
def _write(memory: np.ndarray, value: Any) -> None:
    _store(memory.ctypes.data, value)


@intrinsic
def _store(_: Any, address: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        assert context.get_abi_sizeof(arguments[1].type) <= _RECORD_BYTES
        builder.store(arguments[1], builder.inttoptr(arguments[0], ir.PointerType()))
        return context.get_dummy_value()

    return types.none(address, value), generate


def reference_to(value: tuple[Any, ...] | None) -> Any:
    """Return the numba type that `by_reference` gives this value."""
    return types.none if value is None else Reference(numba.typeof(value))


def signature_of(result: Any, *arguments: Any) -> Any:
    """Return the signature for a result and arguments like these, or of these numba types."""
    kinds = (each if isinstance(each, types.Type) else numba.typeof(each) for each in arguments)
    return numba.typeof(result)(*kinds)


@cache
def address_of(subroutine: Any, signature: Any) -> int:
    """Compile or load a subroutine, and return its address."""
    subroutine.compile(signature)
    with needed("numba"):
        compiled = subroutine.overloads[signature.args]
        return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@intrinsic
def call(_: Any, address: Any, given: Any, result: Any) -> Any:
    """Call a subroutine with a tuple of arguments. `result` is an example of what it returns.

    Nothing checks that the types are those of the signature for which the address was taken.
    """

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        kind = context.call_conv.get_function_type(result, tuple(given))
        # llvmlite learns what an indirect call takes and returns only from a typed pointer.
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        values = cgutils.unpack_tuple(builder, arguments[1])
        return context.call_conv.call_function(builder, function, result, given, values)[1]

    return result(address, given, result), generate
