"""Looks after the store on behalf of an API process, which may otherwise do nothing but read."""

import logging
from collections.abc import Mapping
from threading import Event, Thread

from redis import OutOfMemoryError, RedisError

from workers.logs import log
from workers.settings import Settings
from workers.store.clients import reconnect_all
from workers.store.purging import Purger
from workers.store.runs import Store
from workers.store.suitability import require_suitable, risks
from workers.store.troubles import DiskFull, Unsuitable, diagnosis

_PAUSE = 0.5


class Outages:
    """Logs each change in the store's health, once."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._said = ""

    def __bool__(self) -> bool:
        return bool(self._said)

    def note(self, error: RedisError) -> None:
        if (sentence := diagnosis(error, self._settings)) != self._said:
            log(sentence, logging.WARNING, cause=error)
            self._said = sentence

    def end(self) -> None:
        if self._said:
            log("The store answers again")
            self._said = ""


class Monitor:
    def __init__(self, settings: Settings, heirs: Mapping[str, str]) -> None:
        """`heirs` gives the new owner of the runs of each key that has been named."""
        self._heirs = heirs
        self.runs_handed_over = not heirs
        # A connection of its own is as old as any other, so it is the first to notice a failover.
        self._store = Store(settings)
        self._outages = Outages(settings)
        self._purger = Purger(self._store.client, settings)
        self._closed = Event()
        self._unsuitable = ""
        self._risks: list[str] | None = None

    def start(self) -> None:
        Thread(target=self._watch, name="monitor", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def require_suitable(self) -> None:
        """A script that an unsuitable store breaks off would leave half a run."""
        if self._unsuitable:
            raise Unsuitable(self._unsuitable)

    def hand_over_runs(self) -> None:
        """It is repeated, since another API process may not know the names yet."""
        for old_owner, new_owner in self._heirs.items():
            self._store.hand_over(old_owner, new_owner)
        self.runs_handed_over = True

    def _watch(self) -> None:
        while True:
            try:
                self._look()
            except RedisError as error:
                self._outages.note(error)
                if isinstance(error, Unsuitable):
                    self._unsuitable = str(error)
            if self._closed.wait(_PAUSE):
                return

    def _look(self) -> None:
        store = self._store
        if not store.settings.store_is_embedded and (self._outages or self._risks is None):
            require_suitable(store.client)
            self._unsuitable = ""
            known, self._risks = self._risks, risks(store.client)
            for risk in self._risks if self._risks != known else []:
                log(risk, logging.WARNING)
        try:
            store.probe()
        except (DiskFull, OutOfMemoryError):
            self._purger.tend()
            raise
        if self._outages:
            # Connections that were made meanwhile may lead to the old primary.
            reconnect_all()
            self._outages.end()
        self.hand_over_runs()
        self._purger.tend()
