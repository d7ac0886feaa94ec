"""Connections to the store, with their time-outs and retries spelt out."""

from typing import Any

import redis.asyncio
from redis import Redis
from redis.asyncio.retry import Retry as AsyncRetry
from redis.backoff import ConstantBackoff, NoBackoff
from redis.exceptions import ConnectionError, OutOfMemoryError, ReadOnlyError, TimeoutError
from redis.retry import Retry

from workers.settings import CannotStart, Settings

_OPTIONS: dict[str, Any] = {
    "socket_timeout": 5,
    "socket_connect_timeout": 2,
    "protocol": 2,
    "driver_info": None,
}


def store_url(settings: Settings) -> str:
    if settings.redis_url is None:
        raise CannotStart("Set TAKTLINE_REDIS_URL, or use `taktline serve`, which brings its own store.")
    return settings.redis_url.get_secret_value()


def connect(settings: Settings, *, patient: bool = False) -> Redis:
    """A patient client waits out any outage. The other kind fails at once, or in seconds if it hangs."""
    if not patient:
        return Redis.from_url(
            store_url(settings), retry=Retry(NoBackoff(), 1, (ConnectionError,)), **_OPTIONS
        )
    retry = Retry(ConstantBackoff(0.2), -1, (ConnectionError, TimeoutError, OutOfMemoryError, ReadOnlyError))
    return Redis.from_url(store_url(settings), retry=retry, **_OPTIONS | {"socket_timeout": 30})


def connect_async(settings: Settings) -> redis.asyncio.Redis:
    retry = AsyncRetry(NoBackoff(), 1, (ConnectionError,))
    pool = redis.asyncio.BlockingConnectionPool.from_url(
        store_url(settings), max_connections=16, timeout=5, retry=retry, **_OPTIONS
    )
    return redis.asyncio.Redis.from_pool(pool)
