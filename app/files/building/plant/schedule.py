"""Reads the present plan, with what has been done, as a plant's initial schedule."""

import re
from contextlib import suppress
from typing import Any

from app.files.building.draft import id_list
from app.files.building.long_form import check_spelling
from app.files.building.plant.values import Values
from app.files.building.plant.work import Step, Way, Work
from app.files.building.times import Moment
from app.files.cells.dates import Dates
from app.files.cells.numbers import Number, tidy, time_of_day
from app.files.errors import Unreadable, ask
from app.files.notation.names import name_key
from app.files.notes import Notes, counted, some
from app.files.profiles.mapping import Mapped
from solvers.core.requests import as_sent
from solvers.core.values.clock import SECONDS
from solvers.core.values.faults import quoted

Json = dict[str, Any]

_SAME_MOMENT = 61
"""In seconds. A spreadsheet that saves a CSV file drops them."""


def _ids(table: Mapped, role: str) -> list[str]:
    """Without the apostrophe that our CSV files put before what could be a formula."""
    return [re.sub(r"^'(?=\s*[-=+@＝＋－＠])", "", text) for text in table.texts(role)]


def read_schedule(table: Mapped, body: Json, done: set[str], values: Values, notes: Notes) -> Json:
    """The fields to add to the body. `done` are the keys of orders that were left out as done."""
    starts = values.points(table, "start")
    shift = _shift_of_origin(table, starts, values, notes)
    columns: dict[str, list[Any]] = {
        "start": starts,
        **{role: values.points(table, role) for role in ("changeover_start", "reported_at", "order_start")},
        "actual_end": _actual_ends(table, starts, shift, values),
    }
    for name in columns if shift else ():
        columns[name] = [
            one if isinstance(one, str | None) else tidy(round(one + shift, 6)) for one in columns[name]
        ]
    columns |= {role: values.summed(table, role) for role in ("remaining", "reported_remaining")}
    for role, said in (("fixed", True), ("started", False)):
        if series := table.first(role):
            columns[role] = [said if flag is said else None for flag in values.flags(series)]
    rows, unknown = [], []
    for at, ids in enumerate(_matches(table, body)):
        if isinstance(ids, str):
            unknown += [ids] * (name_key(ids) not in done)
        elif starts[at] is None:
            values.fault(table.place(table.rows[at]), "the row has no start.")
        else:
            rows.append(ids | {name: own[at] for name, own in columns.items() if own[at] is not None})
    values.finish()
    if not rows:
        raise Unreadable(f"{table.top}: no row of the schedule is for an operation of this plant.")
    if unknown:
        names = some([*map(quoted, list(dict.fromkeys(unknown))[:7])])
        notes.wish(
            f"Left out {counted(len(unknown), 'row')} of the schedule, "
            f"for work of {names} that the plant does not have."
        )
    notes.append(f"Read {counted(len(rows), 'row')} as the present schedule.")
    return {"initial_schedule": rows} | _now(rows, body, values, notes)


def _now(rows: list[Json], body: Json, values: Values, notes: Notes) -> Json:
    reported = [row[name] for row in rows for name in ("actual_end", "reported_at") if name in row]
    if "now" in values.present():
        return {}
    if any("remaining" in row for row in rows) and "now" not in body:
        raise ask(
            "A remaining time counts from now, which the file does not give.",
            "now",
            example=str(rows[-1]["start"]),
        )
    now = max([*reported, body.get("now") or 0], key=values.number)
    if now == (body.get("now") or 0):
        return {}
    notes.append(f"Took the last report, {now}, for now. If it is later, set now.")
    return {"now": now}


def _matches(table: Mapped, body: Json) -> list[Json | str]:
    """For each row its ids as the plant spells them, or else its job."""
    jobs = dict(zip(as_sent.job_ids(body), body["jobs"], strict=True))
    loose = {name_key(name): name for name in jobs}
    machines = as_sent.ids(body.get("machines") or [], "M")
    spelt = {name_key(name): name for name in machines} | {name: name for name in machines}
    steps: dict[str, dict[str, str]] = {}
    found: list[Json | str] = []
    for name, step, machine in zip(
        _ids(table, "job"), _ids(table, "step"), _ids(table, "machine"), strict=True
    ):
        job = name if name in jobs else loose.get(name_key(name))
        machine = spelt.get(machine) or spelt.get(name_key(machine), machine)
        if job is not None and job not in steps:
            ids = as_sent.ids(jobs[job]["operations"], "")
            steps[job] = {name_key(one): one for one in ids} | {one: one for one in ids}
        if job is not None and not step:
            step = _by_machine(jobs[job], machine, body)
        operation = job and (steps[job].get(step) or steps[job].get(name_key(step)))
        found.append({"job": job, "operation": operation, "machine": machine} if operation else name)
    return found


def _by_machine(job: Json, machine: str, body: Json) -> str:
    """A row with no step is for the job's one operation that this machine can do."""
    names = {machine, *(one.get("group") for one in body.get("machines") or () if one.get("id") == machine)}
    pairs = zip(as_sent.ids(job["operations"], ""), job["operations"], strict=True)
    able = [
        name
        for name, one in pairs
        if any(way.get("machine") in names for way in one.get("alternatives") or [one])
    ]
    return able[0] if len(able) == 1 else ""


def _actual_ends(
    table: Mapped, starts: list[Moment | None], shift: Number, values: Values
) -> list[Moment | None]:
    """A time of day is the first after the row's start."""
    ends, series, clock = values.points(table, "actual_end"), table.first("actual_end"), values.checked_clock
    if series and clock:
        rows = [
            at
            for at, cell in enumerate(series.cells)
            if time_of_day(cell) is not None and starts[at] is not None
        ]
        since: list[Moment | None] = [clock.timestamp(values.number(starts[at] or 0) + shift) for at in rows]
        for at, end in zip(rows, values.ends(series.at(rows), since), strict=True):
            ends[at] = end
    return ends


def _shift_of_origin(table: Mapped, starts: list[Moment | None], values: Values, notes: Notes) -> Number:
    """Our exports give each start as a number and as a date. The dates show if the origin has moved since."""
    clock = values.checked_clock
    dated, numbered = table.having("start_at"), table.having("start")[0]
    if clock is None or not dated:
        return 0
    cells = table.series(dated[0]).cells
    for order in ("day-first", "month-first"):
        dates, gaps = Dates([], order), []
        with suppress(ValueError, OverflowError):
            for cell, start in zip(cells, starts, strict=True):
                if cell != "" and isinstance(start, int | float):
                    written, worked_out = dates.read(cell, ""), clock.moment(start)
                    gaps.append(
                        (
                            written - (worked_out if written.tzinfo else worked_out.replace(tzinfo=None))
                        ).total_seconds()
                    )
            if not gaps or max(map(abs, gaps)) <= _SAME_MOMENT:
                return 0
            if max(gaps) - min(gaps) <= _SAME_MOMENT:
                notes.append(
                    "The schedule was made from another origin. Its dates count, and its numbers were moved."
                )
                return 60 * round(max(gaps) / 60) / SECONDS[clock.unit]
    cause = f"{table.top}: in some rows, start and start_at are different moments. Which of them counts?"
    number, date = table.column_key(numbered), table.column_key(dated[0])
    raise table.ask(cause, {number: "skip", date: "start"}, {date: "skip"})


def work_of_schedule(table: Mapped, values: Values, notes: Notes) -> Work:
    """With no plant beside it, a schedule is all that is known of the work."""
    keys, steps, machines = (_ids(table, role) for role in ("job", "step", "machine"))
    for role, ids in (("job", keys), ("machine", machines)):
        series = table.series(table.having(role)[0])._replace(cells=[*ids])
        ids[:] = id_list(series, role, unique=False)
        check_spelling(ids, series)
    starts, ends = (values.points(table, role) for role in ("start", "end"))
    work = Work("a schedule", keys, lambda at: table.place(table.rows[at]), has_steps=True)
    spans = [
        (at, values.number(start), values.number(end))
        for at, (start, end) in enumerate(zip(starts, ends, strict=True))
        if start is not None and end is not None
    ]
    for at, start, end in sorted(spans, key=lambda span: span[1]):
        work.routes.setdefault(keys[at], []).append(
            Step(at, [Way(machines[at], 0, max(0, end - start))], steps[at])
        )
    notes.rule(
        "The file is a schedule alone, so each operation takes from its start to its end, "
        "on its present machine. "
        "Shifts, changeovers, other machines and due dates are not kept. Give the plant's own file with it."
    )
    return work
