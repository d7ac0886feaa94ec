"""A real store with no service around it."""

from contextlib import contextmanager

import pytest

from workers.lifecycle import Leaving
from workers.processes.supervisor import running_store
from workers.settings import Settings
from workers.store.embedded import reserve
from workers.store.runs import Store


@contextmanager
def bare_store(directory, **settings):
    settings = Settings(**settings)
    with reserve(directory) as embedded, running_store(embedded, settings, Leaving()):
        store = Store(settings)
        with store.client:
            yield store


@pytest.fixture
def store(tmp_path):
    with bare_store(tmp_path / "store", lease_seconds=1, max_attempts=2) as store:
        yield store


def store_of(service):
    """A client of a service's embedded store."""
    with (service.directory / "data" / "valkey.pid").open() as file:
        [server] = [one for one in service.stores() if one.pid == int(file.read())]
    [path] = {connection.laddr for connection in server.net_connections("unix") if connection.laddr}
    return Store(Settings(redis_url=f"unix://{path}"))


def keys_of_runs(store):
    """Every key but those that the service and its workers keep for themselves."""
    lasting = ("taktline:metrics", "taktline:workers", "taktline:swept", "rq:queues", "rq:worker")
    return [key for key in map(bytes.decode, store.client.keys()) if not key.startswith(lasting)]
