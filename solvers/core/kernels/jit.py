"""The decorators that compile kernels, and the cache that keeps them.

numba keys its cache on a function's own file, so an edited callee or constant in another file would leave a
stale caller. Each module's cache therefore lives under a hash of all the solver sources that it imports.
"""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy
from numba.core.types import unliteral

from solvers.core.kernels.cache_files import CacheFiles

Function = TypeVar("Function", bound=Callable[..., Any])

_compile: Callable[..., Any] = numba.njit
_ROOT = Path(__file__).resolve().parents[3]
_IMPORT = re.compile(r"^from (solvers[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)

# Without the runtime nothing is reference-counted, which is most of the cost of passing arrays to a helper.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL and cannot allocate arrays."""
    dispatcher = _compile(nogil=True, **_OPTIONS)(function)
    if directory := cache_directory(function.__module__):
        _keep_in(directory, dispatcher)
    return cast(Function, dispatcher)


def _keep_in(directory: Path, dispatcher: Any) -> None:
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, str(directory)
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        # numba found nowhere to write, as on a disk that has just filled.
        return
    finally:
        config.CACHE_DIR = previous
    keeper = dispatcher._cache
    keeper._cache_file = CacheFiles(directory, keeper._impl.filename_base)
    # Its trial write before each save would raise on a full disk.
    keeper._impl.locator.ensure_cache_path = lambda: None


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. LLVM inlines it into them."""
    return cast(Function, _by_type(_compile(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)))


def routine(function: Function) -> Function:
    """Like `helper`, for a body too large to be worth compiling again at each call."""
    return cast(Function, _by_type(_compile(no_cpython_wrapper=True, **_OPTIONS)(function)))


def _by_type(dispatcher: Any) -> Any:
    """numba would compile the function again for each constant that a caller passes."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template(tuple(map(unliteral, types)), named)
    return dispatcher


@cache
def cache_directory(module: str) -> Path | None:
    """Where a module's compiled kernels are kept; None if nowhere is writable or it is not one of ours."""
    if not module.startswith("solvers."):
        return None
    digest = hashlib.sha256(f"{numba.__version__} {llvmlite.__version__} {numpy.__version__}".encode())
    for source in sorted(_sources(module)):
        digest.update(source.read_bytes())
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    root = os.environ.get("NUMBA_CACHE_DIR") or os.path.join(home, "taktline")
    directory = Path(root, f"{module}-{digest.hexdigest()[:16]}")
    try:
        directory.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=directory).close()
    except OSError:
        return None
    return directory


def _sources(module: str) -> set[Path]:
    """The module's file and those of all the solver modules that it imports, directly or not."""
    found: set[Path] = set()
    pending = [module]
    while pending:
        path = _ROOT.joinpath(*pending.pop().split(".")).with_suffix(".py")
        if path not in found and path.is_file():
            found.add(path)
            pending += _imports(path)
    return found


@cache
def _imports(path: Path) -> list[str]:
    modules = []
    for package, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        modules += [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    return modules
