"""Gives the request's `metadata` back in the Result."""

from collections.abc import Iterable, Sequence
from typing import Any

from solvers.plant.fields import Fields
from solvers.plant.names import all_operations


class Metadata:
    def __init__(self, fields: Fields) -> None:
        self.request = fields["metadata"]
        self.jobs, self.operations = _given(fields["jobs"]), _given(all_operations(fields))
        self.machines, self.resources = _given(fields["machines"]), _given(fields["resources"])


def with_metadata(rows: list[Any], given: dict[int, Any], numbers: Sequence[int] | None = None) -> list[Any]:
    """`numbers` has the number of each row's item, by default its place."""
    for row, number in (
        zip(rows, range(len(rows)) if numbers is None else numbers, strict=True) if given else ()
    ):
        if number in given:
            row["metadata"] = dict(given[number])
    return rows


def _given(items: Iterable[Any]) -> dict[int, Any]:
    return {number: item["metadata"] for number, item in enumerate(items) if item.get("metadata") is not None}
