"""Runs a request's costly work in a helper process, within limits of time and memory."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, Literal, NamedTuple, TypeVar, TypeVarTuple

from starlette.requests import ClientDisconnect
from starlette.types import Receive

from app.http.errors import ApiError
from app.http.helpers.processes import Factory, Helper, HelperLost
from app.http.helpers.turns import Turns
from solvers.core.machine import resident_memory
from workers.settings import Settings

Arguments = TypeVarTuple("Arguments")
Value = TypeVar("Value")
Lane = Literal["light", "checks", "heavy"]
"""Work waits only within its lane, so that no submission waits behind an export that takes a minute."""

_HELPERS_OF_AN_OWNER = 2
"""In each lane. Where there are several owners, the lane has one more."""
_LOOK_EVERY = 0.02
_MOST_IDLE_BYTES = 200 * 2**20
_ALL_ROUTES = "app.http.application"


class Caller(NamedTuple):
    owner: str
    receive: Receive

    async def left(self) -> None:
        """Returns when the connection closes. The body must have been read."""
        while (await self.receive())["type"] != "http.disconnect":
            pass


CALLER: ContextVar[Caller] = ContextVar("caller")
"""Whose request is being answered."""


class Helpers:
    """Functions, their arguments, their values and their errors are pickled: let the large ones be bytes.

    Work is `light` if it should take milliseconds. It is bounded too, since size is no sure sign of cost.
    """

    def __init__(self, settings: Settings) -> None:
        self._most_seconds = settings.max_helper_seconds
        self._most_bytes = settings.max_helper_memory_bytes
        self._factory = Factory(_ALL_ROUTES)
        self._idle: list[Helper] = []
        places = _HELPERS_OF_AN_OWNER + settings.has_several_owners
        self._lanes = {lane: Turns(places, _HELPERS_OF_AN_OWNER) for lane in ("light", "checks", "heavy")}
        self.started = False

    async def start(self) -> None:
        with suppress(HelperLost):
            self._idle.append(await asyncio.to_thread(self._factory.new_helper))
        self.started = True

    def close(self) -> None:
        self._factory.close()

    async def offload(
        self, function: Callable[[*Arguments], Value], *arguments: *Arguments, light: bool = False
    ) -> Value:
        """For work that only makes an answer. It is dropped when the client leaves."""
        work = asyncio.create_task(self._run("light" if light else "heavy", function, arguments))
        leaving = asyncio.create_task(CALLER.get().left())
        try:
            await asyncio.wait([work, leaving], return_when=asyncio.FIRST_COMPLETED)
            if not work.done():
                raise ClientDisconnect
            return work.result()
        finally:
            work.cancel()
            leaving.cancel()

    async def offload_check(
        self, function: Callable[[*Arguments], Value], *arguments: *Arguments, light: bool = False
    ) -> Value:
        """For work that leads to a change of a run. It goes on when the client leaves."""
        return await self._run("light" if light else "checks", function, arguments)

    async def _run(self, lane: Lane, function: Callable[..., Value], arguments: tuple[Any, ...]) -> Value:
        owner, turns = CALLER.get().owner, self._lanes[lane]
        try:
            async with asyncio.timeout(self._most_seconds):
                await turns.acquire(owner)
        except TimeoutError:
            detail = f"The request waited {self._most_seconds:g} s behind other costly requests."
            raise ApiError(503, detail, {"Retry-After": "10"}) from None
        try:
            # An idle helper may have been killed. So may all of them, so the second attempt takes a new one.
            for is_first in (True, False):
                with suppress(HelperLost):
                    reuse = is_first and self._idle
                    helper = self._idle.pop() if reuse else await asyncio.to_thread(self._factory.new_helper)
                    value: Value = await self._run_in(helper, function, arguments)
                    return value
        except MemoryError:
            pass
        finally:
            turns.release(owner)
        detail = "The service could not finish this request, perhaps for lack of memory."
        raise ApiError(503, detail, {"Retry-After": "10"})

    async def _run_in(self, helper: Helper, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        deadline = time.monotonic() + self._most_seconds
        answer = asyncio.get_running_loop().run_in_executor(None, helper.run, function, arguments)
        try:
            while not (await asyncio.wait([answer], timeout=_LOOK_EVERY))[0]:
                if time.monotonic() > deadline:
                    raise _too_costly(f"{self._most_seconds:g} s", "TAKTLINE_MAX_HELPER_SECONDS")
                if resident_memory(helper.pid) > self._most_bytes:
                    amount = f"{self._most_bytes / 2**20:,.0f} MiB of memory"
                    raise _too_costly(amount, "TAKTLINE_MAX_HELPER_MEMORY_BYTES")
        except BaseException:
            # The thread that waits for the answer then ends too.
            answer.cancel()
            helper.kill()
            raise
        value, error = answer.result()
        if resident_memory(helper.pid) < _MOST_IDLE_BYTES:
            self._idle.append(helper)
        else:
            helper.connection.close()
        if error:
            raise error
        return value


def _too_costly(amount: str, setting: str) -> ApiError:
    advice = f"Send or ask for less at once, or have the operator raise {setting}."
    return ApiError(422, f"This request needs more than {amount}. {advice}")
