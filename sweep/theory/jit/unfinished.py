"""A numba pipeline that leaves a function as LLVM's text, for its caller to finish.

numba optimises every function, and makes machine code of it, before it is linked into its caller. The caller then does
both again, so a function eight calls deep is finished eight times. Only the outermost is ever run.

This leans on numba's private methods. So a version that it has not been tested with gets numba's own pipeline, which
gives the same answers and only compiles more slowly.
"""

from copy import copy
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_NEWEST_TESTED = (0, 68)


class _UnfinishedLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0  # numba's answer for a function that has no machine code


class _LeftUnfinished(Compiler):
    def compile_extra(self, function: Any) -> Any:
        codegen = copy(self.state.targetctx.codegen())
        codegen.set_env = lambda *_: None  # there is no machine code to write to
        self.state.library = _UnfinishedLibrary(codegen, function.__qualname__)
        return super().compile_extra(function)


PIPELINE = _LeftUnfinished if numba.version_info.short <= _NEWEST_TESTED else Compiler
