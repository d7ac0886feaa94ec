"""Lets any number of requests wait for a run at the price of one reader."""

import asyncio
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread
from time import sleep

from redis import RedisError

from solvers.core.schedules.result import Record
from workers.store.clients import era
from workers.store.run_fields import StoredRun
from workers.store.runs import CHANNEL, Store

_POLL = 1.0
"""Notices are lost while the store is away, so a watched run is also read this often."""


class Watch:
    """The latest that is known of one run."""

    def __init__(self, run: StoredRun) -> None:
        self.run = run
        self.records: list[Record] = []
        self.gone = False
        self.ended = False
        """Nothing more will come: the run is finished or gone, or the service is stopping."""
        self.stale = asyncio.Event()
        self.changed = asyncio.Event()
        """Set and replaced at each change. Take it before looking at the rest, and wait for it after."""
        self.watchers = 0

    def announce(self) -> None:
        self.changed.set()
        self.changed = asyncio.Event()


async def within(seconds: float, event: asyncio.Event) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    return event.is_set()


class Watches:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._watches: dict[str, Watch] = {}
        self._readers: set[asyncio.Task[None]] = set()
        self._closed = False

    def start(self) -> None:
        Thread(target=self._listen, args=(asyncio.get_running_loop(),), name="notices", daemon=True).start()

    def close(self) -> None:
        """Let every waiting request answer now."""
        self._closed = True
        for watch in self._watches.values():
            watch.ended = True
            watch.announce()

    @contextmanager
    def watch(self, run: StoredRun) -> Iterator[Watch]:
        watch = self._watches.get(run.id)
        if watch is None:
            watch = self._watches[run.id] = Watch(run)
            watch.ended = self._closed
            reader = asyncio.create_task(self._read(watch))
            self._readers.add(reader)
            reader.add_done_callback(self._readers.discard)
        watch.watchers += 1
        try:
            yield watch
        finally:
            watch.watchers -= 1
            if not watch.watchers:
                del self._watches[run.id]
                watch.stale.set()

    async def finished(self, run: StoredRun, seconds: float) -> StoredRun | None:
        """The run once it is finished, or as it stands after so many seconds. None if it has been deleted."""
        if run.finished or seconds <= 0:
            return run
        with self.watch(run) as watch:
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    while not watch.ended:
                        await watch.changed.wait()
            return None if watch.gone else watch.run

    async def _read(self, watch: Watch) -> None:
        while watch.watchers and not watch.ended:
            watch.stale.clear()
            with suppress(RedisError):
                run, records = await asyncio.to_thread(self._store.get_with_records, watch.run.id)
                if run:
                    watch.run, watch.records = run, json.loads(records)
                watch.gone = run is None
                watch.ended |= watch.gone or watch.run.finished
                watch.announce()
            await within(_POLL, watch.stale)

    def _listen(self, loop: asyncio.AbstractEventLoop) -> None:
        while not self._closed:
            with suppress(RedisError, RuntimeError), self._store.client.pubsub() as notices:
                subscribed_in = era()
                notices.subscribe(CHANNEL)
                while not self._closed and era() == subscribed_in:
                    notice = notices.get_message(ignore_subscribe_messages=True, timeout=_POLL)
                    if notice and (watch := self._watches.get(notice["data"].decode())):
                        loop.call_soon_threadsafe(watch.stale.set)
            sleep(0.2)
