"""The kernels that a pool has loaded, and that its workers inherit."""

import gc
from contextlib import suppress

from redis import RedisError

from solvers.warm_up import KERNEL_SETS, Compilation
from workers.logs import log
from workers.store.runs import Store


class Kernels:
    """On a first start they grow set by set, beginning with those that queued runs wait for."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._compilation = Compilation(log)
        self._loaded: list[str] = []
        self.load_more()

    @property
    def complete(self) -> bool:
        return len(self._loaded) == len(KERNEL_SETS)

    @property
    def names(self) -> list[str] | None:
        """None once it has all."""
        return None if self.complete else list(self._loaded)

    def load_more(self) -> bool:
        """Whether a set was loaded, which only new workers will have."""
        if not self._compilation.done:
            self._compile_more()
        fresh = self._compilation.compiled[len(self._loaded) :]
        for name in fresh:
            KERNEL_SETS[name].load()
            self._loaded.append(name)
        if fresh:
            # The collector would otherwise touch, and so copy, these objects in every fork.
            gc.freeze()
        return bool(fresh)

    def _compile_more(self) -> None:
        wanted: list[str] = []
        with suppress(RedisError):
            self._store.report_compiling(f"This is the first start. {self._compilation.progress}")
            wanted = self._store.wanted_kernels()
        self._compilation.advance(wanted)
