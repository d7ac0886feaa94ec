"""Reads the long form: a row for each job and machine."""

import re
from collections import Counter
from collections.abc import Container
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from app.files.building.draft import Draft, id_list
from app.files.cells.grid import Series
from app.files.cells.lists import filled_down, names_in
from app.files.errors import FLOW_SHOP, PLANT, Question, Unreadable, ask, fault, needs, suited_to
from app.files.hints import Parameters, listed
from app.files.notation.names import folded
from app.files.notes import Notes
from app.files.profiles.mapping import Mapped
from solvers.core.requests import as_sent
from solvers.core.values.faults import quoted
from solvers.core.values.limits import Limits

Visits = dict[str, dict[str, int]]
"""For each job, the row of each of its machines."""


def read_long(table: Mapped, problem: str, hints: Parameters, notes: Notes, limits: Limits | None) -> Draft:
    """One row for each job and machine. A pair that has no row is an empty cell."""
    keys, places = table.needed("job"), table.needed("machine", "group")
    if "" in keys.cells:
        notes.append("A row with no job belongs to the job above it.")
    jobs = id_list(keys._replace(cells=filled_down(keys.cells)), "job", unique=False)
    machines = id_list(places, "machine", unique=False)
    check_spelling(jobs, keys)
    check_spelling(machines, places)
    distinct = dict.fromkeys(machines)
    if several := next((name for name in distinct if _lists_machines(name, distinct)), None):
        raise needs(
            PLANT, f"{places.place(machines.index(several))}: {quoted(several)} is a choice of machines."
        )
    times = table.needed("duration")
    rows: Visits = {}
    for at, (job, machine) in enumerate(zip(jobs, machines, strict=True)):
        if (first := rows.setdefault(job, {}).setdefault(machine, at)) != at:
            pair = f"job {quoted(job)} on machine {quoted(machine)}"
            cause = f"{times.place(at)}: {pair} is already in row {table.rows[first].number}."
            raise needs(PLANT, f"{cause} It may come to that machine twice.")
    order = list(distinct)
    most = limits.max_durations if limits else 10**8
    for past in as_sent.past_limit("jobs", len(rows) * len(order), most, "durations (jobs × machines)"):
        raise Unreadable(past.detail)
    steps = _steps(table, rows, problem)
    if problem == FLOW_SHOP:
        order = _route(order, rows, steps, hints.route)
        notes.append(f"The route is {' → '.join(map(quoted, order[:12]))}{' → …' * (len(order) > 12)}.")
    visits = list(rows.values())

    def of(machine: str, series: Series) -> Series:
        cells = [series.cells[own[machine]] if machine in own else "" for own in visits]
        return Series(machine, cells, lambda job: series.place(visits[job][machine]), series.unit)

    def place(job: int) -> str:
        return table.place(table.rows[min(visits[job].values())])

    draft = Draft("one row for each job and machine", list(rows), order, [of(m, times) for m in order], place)
    setups = [table.series(column) for column in table.having("setup")]
    draft.setups = [[of(machine, one) for one in setups] for machine in order]
    return draft


def _lists_machines(name: str, machines: Container[str]) -> bool:
    parts = names_in(name)
    return len(parts) > 1 and all(
        name.startswith("[") or part in machines or _is_numbered(part) for part in parts[:5]
    )


def _is_numbered(name: str) -> bool:
    return name[-1].isdigit() and not name.isdecimal()


def check_spelling(ids: list[str], series: Series) -> None:
    """`Saw` in one row and `SAW` in the next would silently make two machines of one."""
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(ids):
        first = spellings.setdefault(folded(text), text)
        if first != text:
            place = series.place(ids.index(text))
            raise fault(
                place, f"{quoted(text)} is nearly {quoted(first)}. Write them alike, or clearly unlike."
            )


def _steps(table: Mapped, rows: Visits, problem: str) -> list[str] | None:
    """Each row's step, in a form that sorts. Refuses steps that the problem cannot hold."""
    series = table.first("step") or table.first("operation")
    if series is None:
        return None
    steps = [natural(text) for text in series.texts()]
    for job, own in rows.items():
        first, *others = own.values()
        distinct = {steps[at] for at in own.values()}
        if problem != FLOW_SHOP and len(distinct - {""}) > 1:
            cause = f"job {quoted(job)} has several steps, but here each job runs once, on one machine."
            raise needs(PLANT, f"{series.place(others[0])}: {cause}")
        twice = len(distinct) < len(own) and "" not in distinct
        if problem == FLOW_SHOP and twice:
            cause = f"job {quoted(job)} has one step on several machines, which is a choice among them."
            raise needs(PLANT, f"{series.place(first)}: {cause}")
    return steps if table.having("step") and "" not in steps else None


def _route(machines: list[str], rows: Visits, steps: list[str] | None, hint: str | None) -> list[str]:
    """The order of the machines that each job's steps, or else its rows, agree with."""
    paths = {tuple(sorted(own, key=lambda m: steps[own[m]]) if steps else own) for own in rows.values()}
    pairs = sorted({pair for path in paths for pair in pairwise(path)})
    if hint:
        if Counter(listed(hint)) != Counter(machines):
            raise ask("The route must name each machine once.", "route", example=",".join(machines))
        places = {machine: at for at, machine in enumerate(listed(hint))}
        for before, after in pairs:
            if places[before] > places[after] and steps:
                raise needs(
                    PLANT,
                    f"By its steps, a job visits {quoted(before)} before {quoted(after)}, against the route.",
                )
        return listed(hint)
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(machines, ()))
    for before, after in pairs:
        sorter.add(after, before)
    try:
        return list(sorter.static_order())
    except CycleError as error:
        cycle = " and ".join(map(quoted, error.args[1][:2]))
        cause = f"The jobs visit machines such as {cycle} in different orders, but a flow shop has one route."
        if steps:
            raise needs(PLANT, f"{cause} Each job has its own.") from None
        cause += " If each job has its own, the problem is plant. Or does the order of the rows mean nothing?"
        raise suited_to(
            PLANT,
            Unreadable(
                f"{cause} Then set route to the machines in order, with commas.", Question("route", [])
            ),
        ) from None


def natural(name: str) -> str:
    """A key by which 9 comes before 10, and 010 is 10."""
    return re.sub(r"\d+", lambda digits: digits[0].lstrip("0").zfill(12), folded(name))
