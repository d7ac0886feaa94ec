"""Runs heavy work in other processes, where it holds neither the event loop nor the GIL."""

import asyncio
import multiprocessing
import os
import signal
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar, TypeVarTuple

from app.http.errors import ApiError
from workers.lifecycle import follow

Arguments = TypeVarTuple("Arguments")
Value = TypeVar("Value")

_PROCESSES = 2


def _start_helper(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    follow(parent)


def _submit(
    pool: ProcessPoolExecutor, function: Callable[[*Arguments], Value], *arguments: *Arguments
) -> asyncio.Future[Value]:
    try:
        return asyncio.get_running_loop().run_in_executor(pool, function, *arguments)
    except (OSError, ValueError) as error:
        # A pool that has just lost a process may close its pipes while it starts another.
        raise BrokenProcessPool from error


class Offload:
    """A process starts when there is work and no other is free."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None
        # After a kill, multiprocessing's cleaner would write plain text into the JSON log.
        silenced = [os.environ.get("PYTHONWARNINGS"), "ignore:resource_tracker"]
        os.environ["PYTHONWARNINGS"] = ",".join(filter(None, silenced))

    async def __call__(
        self, function: Callable[[*Arguments], Value], *arguments: *Arguments, light: bool = False
    ) -> Value:
        """The function, its arguments, its value and its errors are pickled: let the large ones be bytes.

        Work that is known to be `light`, a few milliseconds, runs on a thread and waits for no other.
        """
        if light:
            return await asyncio.to_thread(function, *arguments)
        for _ in range(2):
            context = multiprocessing.get_context("spawn")
            pool = self._pool = self._pool or ProcessPoolExecutor(
                _PROCESSES, context, _start_helper, (os.getpid(),)
            )
            try:
                return await _submit(pool, function, *arguments)
            except BrokenProcessPool:
                if self._pool is pool:
                    self._pool = None
            except MemoryError:
                break
        detail = "The service could not finish this request, perhaps for lack of memory."
        raise ApiError(503, detail, {"Retry-After": "10"})

    def close(self) -> None:
        for helper in multiprocessing.active_children():
            helper.terminate()
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
