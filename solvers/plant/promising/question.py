"""Checks the new jobs of a promise, and puts them and the standing plan into one shop."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from solvers.core.requests import as_sent
from solvers.core.schedules.result import Operation
from solvers.core.values.faults import Fault, Refusal, quoted
from solvers.core.values.warnings import Coded
from solvers.plant.fields import Fields
from solvers.plant.fields.jobs import PlantJob
from solvers.plant.names import Names, implied_machines, named
from solvers.plant.problem import Plant
from solvers.plant.replanning.rows import Row
from solvers.plant.request.building import Split, split
from solvers.plant.request.features import features_of
from solvers.plant.request.floor.references import floor_faults
from solvers.plant.request.floor.rows import matched
from solvers.plant.request.references import reference_faults
from solvers.plant.request.rows import operation_of
from solvers.plant.request.ticks import Reading
from solvers.plant.rules.features import Feature
from solvers.plant.rules.shop import NONE

_ANOTHER_PLANT = "The Result is not one of this plant: their operations differ."


class Question(NamedTuple):
    plant: Split
    """With the new jobs behind its own. It has the same fixed work as the request had."""
    new_jobs: list[str]
    rows: list[Row]
    """The plan of the work that is not fixed, with the numbers of the shop that is left to decide."""
    warnings: list[Coded]


def question_of(
    plant: Plant, planned: Sequence[Operation], jobs: list[PlantJob], *, is_rounded: bool
) -> Question:
    """Raises Refusal. Its faults are located in the new jobs."""
    fields, count = plant.fields(), len(plant.jobs)
    ids = as_sent.ids([*plant.jobs, *jobs], "J")
    new = set(ids[count:])
    more: Any = {
        "jobs": [*plant.jobs, *jobs],
        "machines": plant.machines or implied_machines([*plant.jobs, *jobs]),
        "initial_schedule": [row for row in fields["initial_schedule"] if row["job"] not in new],
        "progress": plant.progress and [one for one in plant.progress if one["job"] not in new],
    }
    joined = cast(Fields, fields | more)
    try:
        if faults := list(_faults(joined, ids, count, plant.clock is not None)):
            raise Refusal(*faults)
        # Only the code for floor rules can put work into a gap, so every plant gets one of them.
        features = features_of(joined) | Feature.OPERATION_RELEASES
        parts = split(joined, Reading(plant.clock, features, is_rounded, len(jobs)))
    except Refusal as refusal:
        raise Refusal(*(located(fault, count) for fault in refusal.faults)) from None
    unseen = parts.names.machines[len(fields["machines"]) :]
    warnings = (
        [
            Coded(
                "new_machine",
                f"The plan has no work on {named('machine', unseen)}, which counts as new and idle.",
            )
        ]
        if unseen
        else []
    )
    return Question(parts, ids[count:], _rows(parts, planned, new), warnings)


def located(fault: Fault, planned_jobs: int) -> Fault:
    """As a fault of the question, from one of the plant with the new jobs."""
    match fault.location:
        case ("jobs", int(job), *rest) if job >= planned_jobs:
            return Fault(("jobs", job - planned_jobs, *rest), fault.detail)
    return Fault(("jobs",), fault.detail)


def _faults(fields: Fields, ids: list[str], count: int, has_clock: bool) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for place, text in enumerate(ids):
        if first.setdefault(text, place) != place:
            where = "The plan has a job" if first[text] < count else "Another new job comes"
            yield Fault(("jobs", place, "id"), f"{where} with the id {quoted(text)} already.")
    if len(first) == len(ids):
        names = Names(fields)
        yield from reference_faults(fields, names, has_clock)
        yield from floor_faults(fields, names)


def _rows(parts: Split, planned: Sequence[Any], new: set[str]) -> list[Row]:
    names, scale, shop = parts.names, parts.ticks.scale, parts.rest.shop
    places: dict[int | None, int] = {one: place for place, one in enumerate(parts.rest.operations.tolist())}
    free = [(places[one], row) for row in planned if (one := operation_of(row, names)) in places]
    wanted = [place for one, place in places.items() if names.jobs[names.job_of[one or 0]] not in new]
    machines = [names.machine_places.get(row["machine"], NONE) for _, row in free]
    operations = [operation for operation, _ in free]
    choices = (
        shop.choices(np.array(operations, np.int64), np.array(machines, np.int64)).tolist() if free else []
    )
    if sorted(operations) != wanted or NONE in choices:
        raise Refusal(Fault((), _ANOTHER_PLANT))

    def ticks(number: float) -> int:
        return (
            round(number * scale.denominator / scale.numerator)
            if type(number) is float
            else int(number) * scale.denominator // scale.numerator
        )

    rows = []
    for place, ((operation, sent), machine, choice) in enumerate(zip(free, machines, choices, strict=True)):
        start, changeover_start = ticks(sent["start"]), sent.get("changeover_start")
        row = Row(
            place,
            operation,
            machine,
            choice,
            start,
            start,
            False,
            True,
            None,
            None,
            None if changeover_start is None else ticks(changeover_start),
        )
        rows.append(matched(sent, row, shop, names)[0])
    return sorted(rows, key=lambda row: row.start)
