"""Real helper processes, with functions of the standard library as their work."""

import asyncio
import os
import time

import httpx
import psutil
import pytest
from starlette.requests import ClientDisconnect

from app.http.errors import ApiError
from app.http.helpers.offload import CALLER, Caller, Helpers
from app.http.helpers.turns import Turns
from benchmarks.deployment import alive, eventually, kill
from tests.support.runs import SMALL
from workers.settings import Settings


@pytest.fixture(scope="module")
def shared():
    helpers = Helpers(Settings(api_keys="a,b", max_helper_memory_bytes=2**28))
    asyncio.run(helpers.start())
    yield helpers
    helpers.close()


@pytest.fixture
def helpers(shared):
    shared._most_seconds = 60
    return shared


async def ask(offload, *work, owner="a", gone=None, **options):
    async def receive():
        await (gone or asyncio.Event()).wait()
        return {"type": "http.disconnect"}

    CALLER.set(Caller(owner, receive))
    return await offload(*work, **options)


def next_helper(helpers):
    return psutil.Process(asyncio.run(ask(helpers.offload, os.getpid)))


def test_even_light_work_is_done_elsewhere_and_its_own_error_comes_back(helpers):
    assert asyncio.run(ask(helpers.offload_check, os.getpid, light=True)) != os.getpid()
    with pytest.raises(ValueError, match="invalid literal"):
        asyncio.run(ask(helpers.offload, int, "x"))


@pytest.mark.parametrize(
    ("work", "seconds", "setting"),
    [
        ("while True: pass", 0.1, "SECONDS"),
        ("import time; kept = b'x' * 2**28; time.sleep(60)", 30, "MEMORY"),
    ],
)
def test_work_past_a_limit_is_ended_and_refused(helpers, work, seconds, setting):
    helper = next_helper(helpers)
    helpers._most_seconds = seconds
    with pytest.raises(ApiError, match=f"422.*TAKTLINE_MAX_HELPER_{setting}"):
        asyncio.run(ask(helpers.offload, exec, work))
    eventually(lambda: not alive(helper))


def test_work_that_changes_a_run_goes_on_when_its_client_has_left(helpers):
    gone = asyncio.Event()
    gone.set()
    assert asyncio.run(ask(helpers.offload_check, abs, -3, gone=gone)) == 3


def test_one_owners_heavy_work_holds_up_neither_another_owner_nor_its_own_checks(helpers):
    async def play():
        gone = asyncio.Event()
        endless = [asyncio.create_task(ask(helpers.offload, time.sleep, 60, gone=gone)) for _ in range(5)]
        behind = asyncio.create_task(ask(helpers.offload, abs, -1))
        await asyncio.sleep(0.05)
        assert await ask(helpers.offload, abs, -2, owner="b") == 2
        assert await ask(helpers.offload_check, abs, -3) == 3
        assert await ask(helpers.offload, abs, -4, light=True) == 4
        assert not any(task.done() for task in [behind, *endless])
        gone.set()
        assert await behind == 1
        assert set(map(type, await asyncio.gather(*endless, return_exceptions=True))) == {ClientDisconnect}

    asyncio.run(play())


def test_owners_take_turns_at_a_place():
    async def play():
        turns, order = Turns(1, 1), []

        async def use(owner):
            await turns.acquire(owner)
            order.append(owner)
            await asyncio.sleep(0)
            turns.release(owner)

        await asyncio.gather(*map(use, "aaabbc"))
        return "".join(order)

    assert asyncio.run(play()) == "abcaba"


def test_a_helper_is_ended_when_its_client_closes_the_connection(workerless):
    def model(**options):
        return workerless.client.post("/v1/flow-shop/milp", json=SMALL, **options)

    kill(*workerless.helpers())
    assert model().status_code == 200
    frozen = workerless.helpers()
    for helper in frozen:
        helper.suspend()
    try:
        with pytest.raises(httpx.ReadTimeout):
            model(timeout=0.3)
        eventually(lambda: not all(map(alive, frozen)))
    finally:
        kill(*frozen)
    assert model().status_code == 200
