"""Finds an owner's runs."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from workers.store.run_fields import Status, StoredRun, as_microseconds
from workers.store.runs import Store


class Criteria(NamedTuple):
    """A run must meet all that are given."""

    status: Status | None = None
    problem: str | None = None
    name: str | None = None
    tags: Sequence[str] = ()
    created_from: datetime | None = None
    created_before: datetime | None = None


def find_runs(
    store: Store, owner: str, criteria: Criteria, limit: int, cursor: str | None
) -> tuple[list[StoredRun], str | None]:
    """One page, newest first, and the cursor of the next. It reads in batches, so the store stays free."""
    ends = [int(cursor)] if cursor else []
    if criteria.created_before:
        ends.append(as_microseconds(criteria.created_before))
    newest = f"({min(ends)}" if ends else "+inf"
    oldest = as_microseconds(criteria.created_from) if criteria.created_from else "-inf"
    name = "" if criteria.name is None else json.dumps(criteria.name)
    fields = (criteria.problem or "", name, json.dumps(criteria.tags))
    found: list[tuple[bytes, bytes]] = []
    while len(found) <= limit:
        most = limit + 1 - len(found)
        matches, last = store.call("find", owner, criteria.status or "", newest, oldest, most, *fields)
        found += matches
        if not last:
            break
        newest = f"({last.decode()}"
    runs = store.get_many(run_id.decode() for run_id, _ in found[:limit])
    following = f"{float(found[limit - 1][1]):.0f}" if len(found) > limit else None
    return [run for run in runs if criteria.status in (None, run.status)], following
