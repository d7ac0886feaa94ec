"""Whether an operator's own store can serve, and whether it would keep what it is given."""

from contextlib import suppress
from typing import Any

from redis import Redis
from redis.exceptions import NoPermissionError, ResponseError

from workers.store.runs import CHANNEL, PROBE
from workers.store.troubles import Unsuitable

ACL = "~taktline:* ~rq:* &taktline:* +@all -@dangerous"


def require_suitable(client: Redis) -> None:
    """Tries what the service does, on keys that never exist, since an ACL may hide the version.

    Raises Unsuitable, or another RedisError if the store cannot tell just now.
    """
    trials: dict[str, tuple[Any, ...]] = {
        "use the keys taktline:* and rq:*": ("LMOVE", PROBE, "rq:probe", "LEFT", "LEFT"),
        "run scripts": ("EVAL", "return 1", 0),
        f"publish to the channel {CHANNEL}": ("PUBLISH", CHANNEL, ""),
    }
    for need, command in trials.items():
        try:
            client.execute_command(*command)  # type: ignore[no-untyped-call]
        except NoPermissionError:
            raise Unsuitable(f"The store's user may not {need}. Give it the ACL `{ACL}`.") from None
        except ResponseError as error:
            if error.status_code in ("CROSSSLOT", "MOVED", "CLUSTERDOWN"):
                raise Unsuitable("The store is a cluster. Use one that has cluster mode off.") from None
            if str(error).startswith("unknown command"):
                advice = "Use Redis 6.2 or later, or Valkey, with no command renamed."
                raise Unsuitable(f"The store does not know the command {command[0]}. {advice}") from None
            raise


def risks(client: Redis) -> list[str]:
    """A sentence for each setting under which the store can lose an accepted run."""
    facts: Any = None
    with suppress(ResponseError):
        facts = client.info()
    if not facts:
        return [
            "The store's user may not run INFO, so its settings were not checked. "
            "Make sure of `maxmemory-policy noeviction` and `appendonly yes`, or add `+info` to the ACL."
        ]
    found = []
    if (policy := facts.get("maxmemory_policy", "noeviction")) != "noeviction":
        found.append(
            f"The store has the eviction policy {policy}, so it drops runs when it is full. "
            "Set `maxmemory-policy noeviction`."
        )
    if facts.get("aof_enabled") == 0:
        found.append("The store has no append-only file, so a crash loses runs. Set `appendonly yes`.")
    return found
