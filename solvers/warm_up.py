"""Compiles or loads every kernel, so that no run pays for it."""

import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Thread

from solvers.core.machine import available_cores
from solvers.problems import PROBLEMS

_PACKAGE = Path(__file__).resolve().parent


def warm_up() -> None:
    for request in PROBLEMS.values():
        request.searches().warm_up()


def compile_once(announce: Callable[[], None] = lambda: None) -> None:
    """Fill the cache, the problems side by side, unless that has been done. `warm_up` then only loads.

    Processes that share the cache wait for the first of them.
    """
    import fcntl

    from solvers.core.kernels.jit import cache_directory

    directory = cache_directory("solvers.warm_up")
    if directory is None:
        announce()
        return
    done = directory / _fingerprint()
    if done.exists():
        return
    announce()
    # Where the disk is full or has no locks, `warm_up` compiles what is missing.
    with suppress(OSError), done.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not done.exists() and _compile_all():
            done.touch()


def _compile_all() -> bool:
    """One problem for each core. The first takes longest, and would take longer yet if it had to share."""
    compilers: list[subprocess.Popen[bytes]] = []
    cores = available_cores()
    for problem in PROBLEMS:
        while sum(compiler.poll() is None for compiler in compilers) >= cores:
            time.sleep(0.05)
        compilers.append(_start_compiler(problem))
    codes = [compiler.wait() for compiler in compilers]
    return not any(codes)


def _fingerprint() -> str:
    """Changes with whatever the cache is keyed on: the sources, Python and the processor."""
    from llvmlite import binding

    processor = (binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten())
    chosen = (os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES"))
    digest = hashlib.sha256(repr((sys.version, processor, chosen)).encode())
    for source in sorted(_PACKAGE.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _start_compiler(problem: str) -> subprocess.Popen[bytes]:
    paths = [str(_PACKAGE.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "solvers.warm_up", problem],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        stdin=subprocess.PIPE,
        start_new_session=True,
    )


def _exit_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    if sys.argv[1:]:
        Thread(target=_exit_with_parent, daemon=True).start()
        PROBLEMS[sys.argv[1]].searches().warm_up()
    else:
        compile_once()
        warm_up()
