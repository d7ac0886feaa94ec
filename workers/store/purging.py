"""Deleted and expired runs stay in the append-only file until it is rewritten. This bounds that time."""

import logging
import time
from typing import Any

from redis import Redis
from redis.exceptions import ResponseError

from workers.logs import log
from workers.settings import Settings
from workers.store.embedded import SPARE_BYTES, free_bytes

_EMBEDDED_PERIOD = 3600
_FIRST_PERIOD = 60
"""What an earlier service has deleted is not known, so a start is soon followed by a rewrite."""


class Purger:
    def __init__(self, client: Redis, settings: Settings) -> None:
        self._client = client
        self._settings = settings
        self._period = settings.purge_seconds or (_EMBEDDED_PERIOD if settings.store_is_embedded else None)
        self._due = time.monotonic() + min(self._period or 0, _FIRST_PERIOD)
        self._purged: object = None

    def tend(self) -> None:
        if self._period is None:
            return
        settings = self._settings
        free = free_bytes(settings.data_dir) if settings.store_is_embedded else float("inf")
        due = time.monotonic() >= self._due
        # On a disk that is nearly full, deleting runs should make room at once.
        if due or free < settings.max_body_bytes + SPARE_BYTES:
            obstacle = self._rewrite(free, again=due)
            if due:
                self._due = time.monotonic() + self._period
                if obstacle:
                    log(f"Deleted runs stay in the store's files for now: {obstacle}", logging.WARNING)

    def _rewrite(self, free: float, *, again: bool) -> str | None:
        """Starts one if anything was removed since the last or, with `again`, if that failed."""
        try:
            facts: Any = self._client.info("all")
            removals = facts.get("run_id"), facts.get("expired_keys"), facts.get("cmdstat_unlink")
            failed = again and facts.get("aof_last_bgrewrite_status") == "err"
            if facts.get("aof_enabled") and (removals != self._purged or failed):
                if facts.get("used_memory_dataset", 0) > free:
                    return "its disk has no room to rewrite them."
                self._client.bgrewriteaof()
                self._purged = removals
        except ResponseError:
            return "it refuses INFO or BGREWRITEAOF."
        return "its last rewrite failed, and its own log says why." if failed else None
