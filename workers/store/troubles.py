"""The ways in which a store fails, and what to tell people of each."""

import re

from redis.exceptions import (
    AuthenticationError,
    BusyLoadingError,
    MasterDownError,
    NoPermissionError,
    OutOfMemoryError,
    ReadOnlyError,
    RedisError,
    ResponseError,
)

from workers.settings import Settings

# Redis 6.2 puts the code of an error in a script behind the script's name.
_IN_SCRIPT = re.compile(r"^ERR Error running script .*?: -(?=[A-Z]+ )")


class Unsuitable(RedisError):
    """The store can never serve as it is set up. The message says what to change."""


class DiskFull(RedisError):
    """The embedded store's disk has no room for a submission."""


class WritesRefused(ResponseError):
    """The store takes no writes for the time being."""


def unwrapped(reply: str) -> str:
    """An error reply, starting with its code."""
    return _IN_SCRIPT.sub("", reply)


def diagnosis(error: RedisError, settings: Settings) -> str:
    """A sentence that anyone may see: it holds no address, path or secret."""
    match error:
        case Unsuitable():
            return str(error)
        case DiskFull() | WritesRefused() if settings.store_is_embedded:
            return "The store's disk is full. The service goes on by itself when there is room."
        case WritesRefused(status_code="MISCONF"):
            return "The store cannot write to its disk, which may be full."
        case WritesRefused():
            return "The store takes no writes while it has too few replicas."
        case OutOfMemoryError():
            limit = "TAKTLINE_STORE_MEMORY_BYTES" if settings.store_is_embedded else "its maxmemory"
            return f"The store's memory is full. Delete runs, or raise {limit}."
        case ReadOnlyError() | MasterDownError():
            return "The store's address leads to a replica. The service waits for a primary there."
        case AuthenticationError():
            return "The store refuses the user or the password in TAKTLINE_REDIS_URL."
        case NoPermissionError():
            return "The store's ACL forbids something that the service needs."
        case BusyLoadingError():
            return "The store is loading its data."
    return "The store is not available."
