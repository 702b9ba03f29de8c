"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counting, which would cost more than their work.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel_files() -> list[Path]:
    """This folder's files, and all that declare a kernel. Kernels take their constants from no others."""
    here = Path(__file__).parent
    files = sorted(here.parent.rglob("*.py"))
    return [file for file in files if file.parent == here or __name__.encode() in file.read_bytes()]


def _cache_folder() -> Path | None:
    """A writable folder named after all the kernels, as numba notices changes to one file only."""
    package = Path(__file__).parent
    sources = b"".join(file.read_bytes() for file in kernel_files())
    name = f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}"
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for parent in Path(chosen) if chosen else user_cache_path("crossdock"), package / "__pycache__":
        try:
            (parent / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=parent / name).close()
        except OSError:
            continue
        return parent / name
    return None


CACHE_FOLDER = _cache_folder()


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    others = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(CACHE_FOLDER)
    try:
        return cast(Function, numba.njit(cache=CACHE_FOLDER is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = others


class _Unbuilt(JITCodeLibrary):  # type: ignore[misc]
    """An internal kernel's code, which is only ever linked into its callers.

    numba would optimise and build it, with all that it calls, once more at every level of the calls.
    """

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _InternalCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unbuilt(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def _internal(function: Function, *, inline: bool) -> Function:
    """Compile without a Python wrapper, and once only, whatever the width of the integers passed."""
    dispatcher = numba.njit(
        no_cpython_wrapper=True, forceinline=inline, pipeline_class=_InternalCompiler, **_OPTIONS
    )(function)
    specialise = dispatcher.get_call_template

    def widened(given: tuple[Any, ...], keywords: Any) -> Any:
        plain = map(numba.types.unliteral, given)
        wide = (numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in plain)
        return specialise(tuple(wide), keywords)

    dispatcher.get_call_template = widened
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """A kernel that only other kernels may call."""
    return _internal(function, inline=False)


def inlined(function: Function) -> Function:
    """Like `kernel`, for one whose call would cost more than its body."""
    return _internal(function, inline=True)
