"""Keeps the embedded store running, also on a full disk.

A store that syncs every write ends at the first that fails. So while the disk is full it is held: it serves
reads and refuses writes, which the workers then keep trying.
"""

import logging
import os
import re
import subprocess
import time
from contextlib import suppress

from redis import RedisError

from solvers.core.machine import available_memory
from workers.logs import log
from workers.processes.child import Child
from workers.settings import CannotStart, Settings
from workers.store.clients import connect
from workers.store.embedded import SPARE_BYTES, EmbeddedStore, free_bytes, has_room, write_options

_LEAST_FREE_BYTES = 2**18
_LOOK_EVERY = 0.25
_KEPT_OUTPUT_BYTES = 2**12
_NO_ROOM = re.compile(rb"No space left on device|Disk quota exceeded|Short write while writing to the AOF")


class StoreKeeper(Child):
    def __init__(self, embedded: EmbeddedStore, settings: Settings) -> None:
        self._embedded = embedded
        self._client = connect(settings)
        self._largest_write = settings.max_body_bytes
        limit = settings.store_memory_bytes
        self._memory = available_memory() // 2 if limit is None else limit
        self._awaited_bytes = 0
        """The room that will end the hold; 0 while there is none."""
        self._held = False
        self._output = b""
        self._look_at = 0.0
        self._look_at_disk()
        super().__init__("store", self._launch)

    def require_running(self) -> None:
        if self.process.poll() is None:
            return
        last_words = self._inquest()["last_words"]
        if self._awaited_bytes:
            raise CannotStart(f"The embedded store did not start. {self._full_disk()}")
        raise CannotStart(f"The embedded store did not start. {self._embedded.log_file} ends: {last_words}")

    def revive(self) -> None:
        self._copy_output()
        super().revive()
        if time.monotonic() < self._look_at:
            return
        self._look_at = time.monotonic() + _LOOK_EVERY
        self._look_at_disk()
        if self._held != (held := bool(self._awaited_bytes)):
            with suppress(RedisError):
                self._client.config_set(*(text for pair in write_options(held).items() for text in pair))
                self._held = held

    def _launch(self) -> subprocess.Popen[bytes]:
        self._held = bool(self._awaited_bytes)
        self._output = b""
        process = self._embedded.start(self._memory, held=self._held)
        assert process.stdout
        os.set_blocking(process.stdout.fileno(), False)
        return process

    def _look_at_disk(self) -> None:
        directory = self._embedded.directory
        if not self._awaited_bytes:
            if free_bytes(directory) < _LEAST_FREE_BYTES:
                self._hold(SPARE_BYTES)
        elif has_room(directory, self._awaited_bytes):
            self._awaited_bytes = 0
            log("The store's disk has room again")

    def _hold(self, awaited_bytes: int) -> None:
        if not self._awaited_bytes:
            self._awaited_bytes = awaited_bytes
            log(self._full_disk(), logging.ERROR)

    def _full_disk(self) -> str:
        room = f"{self._awaited_bytes / 2**20:.0f} MiB"
        return f"The disk of {self._embedded.directory} is full. Writes wait until it has {room} free."

    def _inquest(self) -> dict[str, object]:
        self._copy_output()
        if _NO_ROOM.search(self._output):
            # The write that failed will come again, and needs more than was free.
            self._hold(min(free_bytes(self._embedded.directory), self._largest_write) + SPARE_BYTES)
        facts = super()._inquest()
        # After a signal its last line is an old one, or a crash report that may quote a request.
        last_line = self._output.decode(errors="replace").strip().rpartition("\n")[2]
        return facts | {"last_words": last_line if self.process.returncode > 0 else ""}

    def _copy_output(self) -> None:
        """It comes through a pipe, since a full disk would swallow the very line that says so."""
        if self.process.stdout and (output := self.process.stdout.read()):
            self._output = (self._output + output)[-_KEPT_OUTPUT_BYTES:]
            self._embedded.append_to_log(output)
