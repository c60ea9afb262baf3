"""A compiler for helpers, which optimises them only as a part of the kernels that call them.

numba would optimise each helper and make machine code of it, and do so again in every caller.
"""

from typing import Any

from simline.support.internals import expect, optional

HelperCompiler: type | None = None  # `None` asks numba for its own

with optional("numba"):
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class _Library(JITCodeLibrary):
        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._codegen._data_layout

        def _optimize_final_module(self) -> None:
            defined = (each for each in self._final_module.functions if not each.is_declaration)
            shared = [each for each in defined if each.linkage.name in ("external", "linkonce_odr")]
            for function in shared:
                function.linkage = "linkonce_odr"
            self._shared_module = self._final_module.clone()  # what callers link
            for function in shared:
                function.linkage = "available_externally"  # for which LLVM makes no machine code

    class _Compiler(Compiler):
        def compile_extra(self, function: Any) -> Any:
            with optional("numba"):
                library = _Library(self.state.targetctx.codegen(), function.__qualname__)
                expect(library, "_codegen._data_layout", "_final_module", "_shared_module")
                library.enable_object_caching()
                self.state.library = library
            return super().compile_extra(function)

    expect(JITCodeLibrary, "_optimize_functions", "_optimize_final_module")
    expect(Compiler, "compile_extra")
    HelperCompiler = _Compiler
