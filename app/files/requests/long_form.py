"""Reads the long form: a row for each job and machine."""

import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from app.files import words
from app.files.cells.grid import Series, Table, is_value
from app.files.cells.numbers import as_number
from app.files.errors import Unreadable, ask
from app.files.hints import Hints, listed
from app.files.requests.draft import Draft, id_list
from app.files.requests.lists import by_role, durations_of, find_columns, folded
from solvers.core.requests import as_sent
from solvers.core.values.faults import quoted
from solvers.core.values.limits import Limits

_LONG = ("job", "machine", "duration")


def is_long(table: Table, hints: Hints) -> bool:
    if hints.layout or hints.columns:
        return hints.layout == "long" or "machine" in listed(hints.columns)
    roles, columns = by_role(table), table.columns()
    if (
        "job" in roles
        and "machine" in roles
        and ("duration" in roles or "start" in roles or len(columns) == 3)
    ):
        return True
    if len(columns) != 3:
        return False
    jobs, machines, times = (table.series(column).cells for column in columns)
    repeats = len(set(jobs)) < len(jobs) and len(set(machines)) < len(machines)
    if repeats and any(map(is_value, machines)):
        # Machines may be numbers, but then no matrix would name each job several times.
        pairs = len(set(zip(jobs, machines, strict=True)))
        often = 2 * max(len(set(jobs)), len(set(machines))) <= pairs == len(jobs)
        return often and not any(map(is_value, jobs)) and not words.names_a_machine(table.label(columns[1]))
    return repeats and any(map(is_value, times))


def read_long(table: Table, hints: Hints, notes: list[str], *, routed: bool, limits: Limits | None) -> Draft:
    """One row for each job and machine. A pair that has no row is an empty cell."""
    found = find_columns(table, _LONG, hints, notes)
    jobs = id_list(_filled_down(table.series(found["job"]), notes), "job", unique=False)
    machines = id_list(table.series(found["machine"]), "machine", unique=False)
    for role, ids in (("job", jobs), ("machine", machines)):
        _check_spelling(ids, table.series(found[role]))
    times = durations_of(table, found)
    rows: dict[str, dict[str, int]] = {}
    for at, (job, machine) in enumerate(zip(jobs, machines, strict=True)):
        if (first := rows.setdefault(job, {}).setdefault(machine, at)) != at:
            pair = f"job {quoted(job)} on machine {quoted(machine)}"
            raise Unreadable(f"{times.place(at)}: {pair} is already in row {table.rows[first].number}.")
    order = list(dict.fromkeys(machines))
    most = limits.max_durations if limits else 10**8
    for fault in as_sent.past_limit("jobs", len(rows) * len(order), most, "durations (jobs × machines)"):
        raise Unreadable(fault.detail)
    if routed:
        order = _route(order, rows, table.series(found["step"]) if "step" in found else None, hints.route)
        notes.append(f"The route is {' → '.join(map(quoted, order[:12]))}{' → …' * (len(order) > 12)}.")
    visits = list(rows.values())

    def series(machine: str) -> Series:
        cells = [times.cells[own[machine]] if machine in own else "" for own in visits]
        return Series(machine, cells, lambda job: times.place(visits[job][machine]), times.unit)

    def place(job: int) -> str:
        return table.place(table.rows[min(visits[job].values())])

    return Draft("one row for each job and machine", list(rows), order, list(map(series, order)), place)


def _check_spelling(ids: list[str], series: Series) -> None:
    """`Saw` in one row and `SAW` in the next would silently make two machines of one."""
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(ids):
        first = spellings.setdefault(folded(text), text)
        if first != text:
            place = series.place(ids.index(text))
            raise Unreadable(
                f"{place}: {quoted(text)} is nearly {quoted(first)}. Write them alike, or less so."
            )


def _filled_down(series: Series, notes: list[str]) -> Series:
    """Merged cells and pivot tables name a job only in its first row."""
    if "" not in series.cells:
        return series
    cells = series.cells[:1]
    for cell in series.cells[1:]:
        cells.append(cells[-1] if cell == "" else cell)
    notes.append("A row with no job belongs to the job above it.")
    return series._replace(cells=cells)


def _route(
    machines: list[str], rows: dict[str, dict[str, int]], steps: Series | None, hint: str | None
) -> list[str]:
    """The order of the machines that each job's steps, or else its rows, agree with."""
    if hint:
        if Counter(listed(hint)) != Counter(machines):
            raise ask("The route must name each machine once.", "route", example=",".join(machines[:20]))
        return listed(hint)
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(machines, ()))
    paths = {
        tuple(sorted(own, key=lambda machine: as_number(steps.cells[own[machine]]) or 0) if steps else own)
        for own in rows.values()
    }
    for before, after in sorted({pair for path in paths for pair in pairwise(path)}):
        sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError as error:
        cycle = " and ".join(map(quoted, error.args[1][:2]))
        cause = f"The jobs visit machines such as {cycle} in different orders, but a flow shop has one route."
        raise ask(cause, "route", example=",".join(sorted(machines, key=_natural)[:20])) from None


def _natural(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
