"""Builds the request of a flow shop, of unrelated machines or of one machine."""

from typing import Any

from app.files.building.built import Built, summary
from app.files.building.deadlines import read_deadlines
from app.files.building.downtime import Stops, add_downtime, find_stops, warn_of_daily_stops
from app.files.building.draft import Draft
from app.files.building.long_form import read_long
from app.files.building.matrix import names_no_machine, on_like_machines, read_matrix
from app.files.building.times import Times
from app.files.cells.grid import Sheet
from app.files.cells.lists import filled_down
from app.files.cells.numbers import Number, is_gap, tidy
from app.files.errors import FLOW_SHOP, PLANT, SINGLE, UNRELATED, Unreadable, needs
from app.files.hints import Parameters
from app.files.notes import Notes, counted
from app.files.profiles.mapping import Mapped
from app.files.profiles.roles import WORK
from solvers.core.requests import as_sent
from solvers.core.values.faults import quoted
from solvers.core.values.limits import Limits


def from_tables(
    tables: list[Mapped], problem: str, hints: Parameters, limits: Limits | None, notes: Notes
) -> Built:
    table = next(one for one in tables if one.role in WORK)
    stops = [
        find_stops(one) for one in tables if one.role == "downtime" and one.rows and problem == UNRELATED
    ]
    return from_draft(
        _draft(table, problem, hints, limits, notes), stops, problem, hints, limits, notes, table.sheet
    )


def _draft(table: Mapped, problem: str, hints: Parameters, limits: Limits | None, notes: Notes) -> Draft:
    if problem == SINGLE:
        draft = read_deadlines(table)
    elif table.having("machine", "group") and not table.having("times", "flag"):
        draft = read_long(table, problem, hints, notes, limits)
    else:
        draft = read_matrix(table)
        if names_no_machine(table) or ((hints.machines or 1) > 1 == len(draft.durations)):
            on_like_machines(draft, table, hints)
            if problem == FLOW_SHOP and len(draft.durations) > 1:
                raise needs(UNRELATED, "Each job runs on one of several like machines.")
    if hints.machines not in (None, len(draft.durations)):
        raise Unreadable(
            f"The file has {counted(len(draft.durations), 'machine')}, so machines cannot apply."
        )
    if quantities := table.first("quantity"):
        if len(quantities.cells) != len(draft.durations[0].cells):
            keys = filled_down(table.needed("job").cells)
            if len(set(zip(keys, filled_down(quantities.cells), strict=True))) > len(set(keys)):
                raise needs(PLANT, f"{table.top}: the steps of a job have different quantities.")
            quantities = quantities.at(sorted({key: at for at, key in reversed([*enumerate(keys)])}.values()))
        draft.quantities = quantities
    return draft


def from_draft(
    draft: Draft,
    stops: list[Stops],
    problem: str,
    hints: Parameters,
    limits: Limits | None,
    notes: Notes,
    sheet: Sheet,
) -> Built:
    """`sheet` stands for the file, whose way of writing numbers and dates it knows."""
    if hints.now or hints.freeze_until:
        raise needs(PLANT, "now and freeze_until are for replanning.")
    _check_size(draft, problem, limits)
    lengths = [one.ends for one in stops if one.as_lengths] + [one for own in draft.setups for one in own]
    moments = [one.starts for one in stops] + [one.ends for one in stops if not one.as_lengths]
    moments += [draft.deadlines] if draft.deadlines else []
    counts = [draft.quantities] if draft.quantities else []
    times = Times(draft.durations + lengths, moments, hints, sheet, counts)
    body = _body(draft, stops, problem, times, limits)
    notes += times.finish()
    if problem == FLOW_SHOP and (
        idle := [at for at, job in enumerate(body["jobs"]) if not any(job["durations"])]
    ):
        notes.append(f"{draft.place(idle[0])}: the job has no work on any machine.")
    warn_of_daily_stops(body, stops, times, notes)
    return Built(
        ({"clock": times.clock} if times.clock else {}) | body,
        _summary(body, draft),
        draft.place,
        times.day_first,
    )


def _check_size(draft: Draft, problem: str, limits: Limits | None) -> None:
    """Before the cells are read."""
    if limits is None:
        return
    jobs, machines = len(draft.durations[0].cells), len(draft.durations)
    most = limits.max_single_machine_jobs if problem == SINGLE else limits.max_jobs
    faults = [
        *as_sent.past_limit("jobs", jobs, most, "jobs"),
        *as_sent.past_limit("machines", machines, limits.max_machines, "machines"),
        *as_sent.past_limit("jobs", jobs * machines, limits.max_durations, "durations (jobs × machines)"),
    ]
    if faults:
        raise Unreadable([fault.detail for fault in faults])


def _durations(draft: Draft, problem: str, times: Times) -> list[list[Number | None]]:
    columns = [times.durations(series, positive=problem != FLOW_SHOP) for series in draft.durations]
    if draft.quantities:
        counts = times.counts(draft.quantities, needed="the job has no quantity.")
        columns = [
            [tidy(one * (n or 0)) if one else one for one, n in zip(own, counts, strict=True)]
            for own in columns
        ]
    for at, setups in enumerate(draft.setups):
        for series in setups:
            added = zip(columns[at], times.durations(series, positive=False), strict=True)
            columns[at] = [tidy(one + (setup or 0)) if one else one for one, setup in added]
    return columns


def _body(
    draft: Draft, stops: list[Stops], problem: str, times: Times, limits: Limits | None
) -> dict[str, Any]:
    columns = _durations(draft, problem, times)
    ids = draft.jobs or as_sent.ids(columns[0], "J")
    machines: list[dict[str, Any]] = [{"id": name} for name in draft.machines or as_sent.ids(columns, "M")]
    if problem != FLOW_SHOP:
        for at, name in enumerate(ids):
            if all(is_gap(series.cells[at]) for series in draft.durations):
                times.fault(draft.place(at), f"job {quoted(name)} has no duration, so no machine can run it.")
    for one in stops:
        add_downtime(machines, one, times, limits.max_downtime_periods if limits else None)
    if draft.deadlines:
        rows = zip(ids, columns[0], times.moments(draft.deadlines), strict=True)
        jobs = [{"id": name, "duration": duration, "deadline": deadline} for name, duration, deadline in rows]
        return {"machines": machines, "jobs": jobs} if draft.machines else {"jobs": jobs}
    if problem == FLOW_SHOP:
        columns = [[duration or 0 for duration in column] for column in columns]
    matrix = zip(ids, zip(*columns, strict=True), strict=True)
    return {"machines": machines, "jobs": [{"id": name, "durations": list(row)} for name, row in matrix]}


def _summary(body: dict[str, Any], draft: Draft) -> str:
    machines = body.get("machines", [{}])
    counts = {
        "job": len(body["jobs"]),
        "machine": len(machines),
        "downtime period": sum(len(machine.get("downtime", ())) for machine in machines),
    }
    return summary(counts, draft.layout)
