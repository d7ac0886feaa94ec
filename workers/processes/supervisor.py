"""Keeps the processes of `taktline serve` running, and ends them in order."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from pydantic import SecretStr
from redis import RedisError

from workers.lifecycle import GRACE, Leaving
from workers.logs import log
from workers.processes.child import Child, end
from workers.processes.store_keeper import StoreKeeper
from workers.settings import Settings
from workers.store.embedded import EmbeddedStore
from workers.store.runs import Store
from workers.store.troubles import WritesRefused

_TICK = 0.05


@contextmanager
def running_store(embedded: EmbeddedStore, settings: Settings, leaving: Leaving) -> Iterator[Child]:
    """Start the embedded server, wait until it has loaded its data, and point the settings at it."""
    settings.redis_url, settings.data_dir = SecretStr(embedded.url), embedded.directory
    server = StoreKeeper(embedded, settings)
    try:
        store = Store(settings)
        while not leaving:
            server.require_running()
            with suppress(RedisError):
                # Those of an earlier service are gone, and must not make this one look ready.
                with suppress(WritesRefused):
                    store.unregister()
                break
            time.sleep(0.01)
        yield server
    finally:
        end([server], 2)


def supervise(roles: list[Child], store: Child | None, leaving: Leaving, on_tick: Callable[[], None]) -> None:
    """Returns after a signal, with the roles ended. The store outlives them, to take back their work."""
    try:
        while not leaving:
            for child in filter(None, [store, *roles]):
                child.revive()
            on_tick()
            time.sleep(_TICK)
        log("Stopping")
    finally:
        end(roles, GRACE + 2)
