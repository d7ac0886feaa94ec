"""Connections to the store, with their time-outs and retries spelt out.

After a failover, a connection that only reads would stay with the old primary and never learn of it. So each
belongs to an era, and once any connection of the process is told READONLY, all of them are made afresh.
"""

from typing import Any

import redis.asyncio
from redis import ConnectionPool, Redis
from redis._parsers import _HiredisParser
from redis.asyncio.retry import Retry as AsyncRetry
from redis.backoff import ConstantBackoff, NoBackoff
from redis.exceptions import ConnectionError, MasterDownError, OutOfMemoryError, ReadOnlyError, TimeoutError
from redis.retry import Retry

from workers.settings import CannotStart, Settings
from workers.store.troubles import WritesRefused, unwrapped

_OPTIONS: dict[str, Any] = {
    "socket_timeout": 5,
    "socket_connect_timeout": 2,
    "protocol": 2,
    "driver_info": None,
}
_CURED_BY_CONNECTING = (ConnectionError, ReadOnlyError, MasterDownError)
_CURED_BY_WAITING = (TimeoutError, OutOfMemoryError, WritesRefused)

_era = 0


def era() -> int:
    return _era


def reconnect_all() -> None:
    """Each connection of this process is made afresh before its next use."""
    global _era
    _era += 1


def _outlived(connection: Any) -> bool:
    born, connection.era = getattr(connection, "era", _era), _era
    return born != _era


class _Parser(_HiredisParser):
    @classmethod
    def parse_error(cls, response: str) -> Any:
        response = unwrapped(response)
        code = response.partition(" ")[0]
        if code == "READONLY":
            reconnect_all()
        if code in ("MISCONF", "NOREPLICAS"):
            return WritesRefused(response, status_code=code)
        return super().parse_error(response)  # type: ignore[no-untyped-call]


class _Pool(ConnectionPool):
    def get_connection(self, *args: Any, **kwargs: Any) -> Any:
        connection: Any = super().get_connection()
        if _outlived(connection):
            connection.disconnect()
        return connection


class _AsyncPool(redis.asyncio.BlockingConnectionPool):
    async def ensure_connection(self, connection: Any) -> None:
        if _outlived(connection):
            await connection.disconnect(nowait=True)
        await super().ensure_connection(connection)


def store_url(settings: Settings) -> str:
    if settings.redis_url is None:
        raise CannotStart("Set TAKTLINE_REDIS_URL, or use `taktline serve`, which brings its own store.")
    return settings.redis_url.get_secret_value()


def connect(settings: Settings, *, patient: bool = False) -> Redis:
    """A patient client waits out any outage. The other kind fails at once, or in seconds if it hangs."""
    options = _OPTIONS | {"parser_class": _Parser, "retry": Retry(NoBackoff(), 1, _CURED_BY_CONNECTING)}
    if patient:
        retry = Retry(ConstantBackoff(0.2), -1, (*_CURED_BY_CONNECTING, *_CURED_BY_WAITING))
        options |= {"retry": retry, "socket_timeout": 30}
    return Redis.from_pool(_Pool.from_url(store_url(settings), **options))


def connect_async(settings: Settings) -> redis.asyncio.Redis:
    retry = AsyncRetry(NoBackoff(), 1, _CURED_BY_CONNECTING)
    pool = _AsyncPool.from_url(store_url(settings), max_connections=16, timeout=5, retry=retry, **_OPTIONS)
    return redis.asyncio.Redis.from_pool(pool)
