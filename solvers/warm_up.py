"""Compiles or loads every kernel, so that no run pays for it."""

import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from threading import Thread

from solvers.core.machine import available_cores
from solvers.plant.problem import Plant
from solvers.problems import PROBLEMS

_PACKAGE = Path(__file__).resolve().parent
_REPORT_EVERY = 10

_PLANT_FIRST = sorted(PROBLEMS.values(), key=lambda request: request is not Plant)
KERNEL_SETS = {kernels.name: kernels for request in _PLANT_FIRST for kernels in request.kernel_sets()}
"""In the order of their compilation, unless a run waits for one."""


def warm_up() -> None:
    for kernels in KERNEL_SETS.values():
        kernels.load()


class Compilation:
    """Fills the cache, with one process for each core. A set that is `compiled` then only has to be loaded.

    Where the cache cannot be written, every set counts as compiled, and loading it does the work.
    """

    def __init__(self, report: Callable[[str], None]) -> None:
        """`report` gets `progress` whenever that changes, and every few seconds."""
        self._report = report
        self._began = self._reported = time.monotonic()
        self._compilers: dict[str, subprocess.Popen[bytes]] = {}
        marks = _marks()
        self.compiled = [name for name in KERNEL_SETS if marks is None or marks[name].exists()]
        if marks is None:
            report("Compiling the solvers. That happens at every start, since their cache cannot be written.")
        elif not self.done:
            report("Compiling the solvers for this machine. It takes about two minutes, once.")

    @property
    def done(self) -> bool:
        return len(self.compiled) == len(KERNEL_SETS)

    @property
    def progress(self) -> str:
        seconds = time.monotonic() - self._began
        count = f"Compiled {len(self.compiled)} of {len(KERNEL_SETS)} kernel sets in {seconds:.0f} s."
        return f"{count} Now compiling: {', '.join(self._compilers)}." if self._compilers else count

    def advance(self, wanted: Sequence[str] = ()) -> None:
        """Returns at once. A `wanted` set goes first, and shares a core rather than wait for one."""
        before = list(self._compilers)
        for name in before:
            # If the compiler has failed, loading the set compiles it or shows the error.
            if self._compilers[name].poll() is not None:
                self._compilers.pop(name).communicate()
                self.compiled.append(name)
        cores = available_cores()
        for name in (*wanted, *KERNEL_SETS):
            is_waiting = name in KERNEL_SETS and name not in self.compiled and name not in self._compilers
            if is_waiting and len(self._compilers) < cores * (2 if name in wanted else 1):
                self._compilers[name] = _start_compiler(name)
        if list(self._compilers) != before or (before and time.monotonic() > self._reported + _REPORT_EVERY):
            self._reported = time.monotonic()
            self._report(self.progress)


def compile_once() -> None:
    """Fill the cache, unless that has been done, and tell the progress on standard error."""
    compilation = Compilation(lambda sentence: print(sentence, file=sys.stderr))
    while not compilation.done:
        compilation.advance()
        time.sleep(0.05)


def _marks() -> dict[str, Path] | None:
    """For each set, the file that says that it is in the cache. None if there is no cache."""
    from solvers.core.kernels.jit import cache_directory

    directory = cache_directory("solvers.warm_up")
    if directory is None:
        return None
    fingerprint = _fingerprint()
    return {name: directory / f"{fingerprint}-{name.replace(' ', '-')}" for name in KERNEL_SETS}


def _fingerprint() -> str:
    """Changes with whatever the cache is keyed on: the sources, Python and the processor."""
    from llvmlite import binding

    processor = (binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten())
    chosen = (os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES"))
    digest = hashlib.sha256(repr((sys.version, processor, chosen)).encode())
    for source in sorted(_PACKAGE.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _start_compiler(name: str) -> subprocess.Popen[bytes]:
    paths = [str(_PACKAGE.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "solvers.warm_up", name],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        stdin=subprocess.PIPE,
        start_new_session=True,
    )


def _compile(name: str) -> None:
    """Processes that share the cache wait for the first of them."""
    import fcntl

    # Where the disk is full or has no locks, loading the set compiles what is missing.
    with suppress(OSError):
        if marks := _marks():
            with marks[name].with_suffix(".lock").open("w") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                if not marks[name].exists():
                    KERNEL_SETS[name].load()
                    marks[name].touch()


def _exit_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    if sys.argv[1:]:
        Thread(target=_exit_with_parent, daemon=True).start()
        _compile(sys.argv[1])
        # Tearing down all that numba has made would take seconds.
        os._exit(0)
    compile_once()
    warm_up()
