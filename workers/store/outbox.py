"""The callbacks that are due. Any number of API processes may work on them at once."""

from collections.abc import Mapping
from itertools import chain

from workers.store.run_fields import Callback
from workers.store.runs import Store

_RESERVED_MICROSECONDS = 5_000_000
"""If its sender dies, a callback is due again after this time."""


class Outbox:
    def __init__(self, store: Store) -> None:
        self._store = store

    def reserve(self, under_way: Mapping[str, str], most_each: int) -> dict[str, str]:
        """The owner of each run whose callback the caller is now to send, by the run's id.

        `under_way` has the same form. Those stay reserved, and count against each owner's `most_each`.
        """
        pairs = chain.from_iterable(under_way.items())
        reserved = self._store.call("reserve_callbacks", _RESERVED_MICROSECONDS, most_each, *pairs)
        return {run_id.decode(): owner.decode() for run_id, owner in reserved}

    def record(self, run_id: str, callback: Callback) -> None:
        """Store how an attempt went, and when the next is due."""
        pause: int | str = ""
        if callback.next_attempt_at and callback.last_attempt_at:
            pause = round((callback.next_attempt_at - callback.last_attempt_at).total_seconds() * 1e6)
        self._store.call("record_callback", run_id, callback.model_dump_json(), pause)
