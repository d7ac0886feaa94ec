"""Shares a few places among owners."""

import asyncio
from collections import Counter, deque


class Turns:
    """A free place goes to the owner with the fewest, and then to the one that has waited longest."""

    def __init__(self, places: int, most_each: int) -> None:
        self._places = places
        self._most_each = most_each
        self._held: Counter[str] = Counter()
        self._waiting: dict[str, deque[asyncio.Event]] = {}

    async def acquire(self, owner: str) -> None:
        granted = asyncio.Event()
        self._waiting.setdefault(owner, deque()).append(granted)
        self._grant()
        try:
            await granted.wait()
        except asyncio.CancelledError:
            if granted.is_set():
                self.release(owner)
            else:
                self._waiting[owner].remove(granted)
            raise

    def release(self, owner: str) -> None:
        self._held[owner] -= 1
        # To the back of the line.
        self._waiting[owner] = self._waiting.pop(owner)
        self._grant()

    def _grant(self) -> None:
        while self._held.total() < self._places:
            ready = [
                owner for owner, line in self._waiting.items() if line and self._held[owner] < self._most_each
            ]
            if not ready:
                return
            owner = min(ready, key=self._held.__getitem__)
            self._held[owner] += 1
            self._waiting[owner].popleft().set()
