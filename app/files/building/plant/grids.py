"""Reads times that stand in a matrix into routes."""

from collections.abc import Sequence

from app.files.building.draft import Draft
from app.files.building.long_form import natural
from app.files.building.plant.values import Values
from app.files.building.plant.work import Step, Way, Work
from app.files.cells.grid import Series
from app.files.cells.lists import stops_in
from app.files.errors import Unreadable
from app.files.notation.names import name_key
from app.files.notes import Notes
from app.files.profiles.mapping import Mapped
from solvers.core.requests import as_sent
from solvers.core.values.faults import quoted


def add_setups(draft: Draft, times: Mapped, setups: Mapped) -> list[Series]:
    """From a second matrix, matched by its ids and its headers. Returns its columns."""
    ids, columns = setups.having("job")[0], setups.having("times")
    rows = {name_key(text): at for at, text in enumerate(setups.series(ids).texts())}
    by_machine = {name_key(series.label): series for series in map(setups.series, columns)}
    jobs, machines = ([*map(name_key, names)] for names in (times.texts("job"), draft.machines or [""]))
    if not set(jobs) <= set(rows) or not set(machines) <= set(by_machine):
        raise Unreadable(f"{setups.top}: the setups need the same jobs and machines as the times.")
    own = [by_machine[machine].at([rows[job] for job in jobs]) for machine in machines]
    draft.setups = [[*others, series] for others, series in zip(draft.setups, own, strict=True)]
    return own


def read_grid(draft: Draft, keys: list[str], values: Values, *, per_piece: bool) -> Work:
    """Each job visits the machines from the left, and skips those with an empty cell."""
    machines = draft.machines or as_sent.ids(draft.durations, "M")
    work = Work(draft.layout, keys, draft.place, {key: [] for key in keys}, machines)
    for column, (machine, series) in enumerate(zip(machines, draft.durations, strict=True)):
        setups = [
            values.durations(one, positive=False) for one in (draft.setups[column] if draft.setups else ())
        ]
        for at, time in enumerate(values.durations(series, positive=False)):
            if time:
                setup = sum(own[at] or 0 for own in setups)
                way = Way(machine, setup, 0, time) if per_piece else Way(machine, setup, time)
                work.routes[keys[at]].append(Step(at, [way], name=machine))
    return work


def add_columns(work: Work, table: Mapped, values: Values) -> None:
    """What a matrix has beside its machines: waits between them, times for 100 pieces, or a route."""
    columns = dict(zip(work.machines, table.having("times"), strict=False))
    bases = values.amounts(table, "per")
    for step in (step for route in work.routes.values() for step in route):
        if (way := step.ways[0]).each:
            base = table.columns[columns.get(step.name, table.having("times", "duration")[0])].per or 1
            step.ways = [way._replace(each=way.each / (bases[step.row] or base))]
    for column in table.having("wait_before", "wait_after"):
        for at, wait in enumerate(values.durations(table.series(column), positive=False)):
            route = work.routes[work.keys[at]]
            before = [step for step in route if columns.get(step.name, 0) < column]
            if wait and before:
                before[-1].wait_after += wait
            elif wait and route:
                route[0].wait_before += wait
    if routes := table.first("route"):
        for at, text in enumerate(routes.texts()):
            steps = {name_key(step.name): step for step in work.routes[work.keys[at]]}
            stops = [_among(stop, work.machines) for stop in stops_in(text)]
            if sorted(stops) != sorted(steps):
                values.fault(
                    routes.place(at),
                    f"{quoted(text)} must name once each machine on which the job has a time.",
                )
            else:
                work.routes[work.keys[at]] = [steps[stop] for stop in stops]


def join_steps(work: Work, table: Mapped, keys: list[str]) -> None:
    """Each row was read as a job, but is one step of a job, with a choice of its machines."""
    rows, work.keys, work.routes = work.routes.values(), keys, {}
    numbers, names = table.texts("step"), table.texts("operation")
    for at, own in enumerate(rows):
        if not own:
            raise Unreadable(f"{work.place(at)}: no machine has a time for this step.")
        step = Step(at, [way for one in own for way in one.ways], numbers[at], names[at])
        step.fields, step.consumes, step.after = own[0].fields, own[0].consumes, own[0].after
        step.wait_before, step.wait_after = own[0].wait_before, sum(one.wait_after for one in own)
        work.routes.setdefault(keys[at], []).append(step)
    for route in work.routes.values() if all(numbers) else ():
        route.sort(key=lambda step: natural(step.number))


def _among(stop: str, machines: Sequence[str]) -> str:
    """A route may give the machines by their numbers."""
    numbered = stop.isdecimal() and len(stop) < 6 and stop not in machines and 0 < int(stop) <= len(machines)
    return name_key(machines[int(stop) - 1] if numbered else stop)


def follow_machine_order(work: Work, times: Mapped, order: Mapped, notes: Notes) -> None:
    """A second table of the same shape has the machine of each step.

    With the role `route` the times stand under their machines, and with `machine` under their steps.
    """
    ids, columns = order.first("job"), order.having("machine", "route")
    if len(columns) != len(work.machines) or len(order.rows) != len(work.keys):
        raise Unreadable(f"{order.top}: the machines' order needs the same rows and columns as the times.")
    rows = {name_key(text): at for at, text in enumerate(ids.texts())} if ids else {}
    steps: dict[str, Series] = dict(zip(work.machines, map(order.series, columns), strict=True))
    names = {step: series.texts() for step, series in steps.items()}
    by_machine = bool(order.having("route"))
    least = min(
        (int(name) for own in names.values() for name in own if name.isdecimal() and len(name) < 9), default=1
    )
    for at, key in enumerate(work.keys):
        row = rows.get(name_key(key), at) if times.having("job") else at
        stops = [names[step][row] for step in work.machines]
        if by_machine:
            own = {name_key(step.name): step for step in work.routes[key]}
            keys = [
                _among(str(int(s) + 1 - min(least, 1)) if s.isdecimal() and len(s) < 9 else s, work.machines)
                for s in stops
                if s
            ]
            if not set(own) <= set(keys):
                raise Unreadable(
                    f"{order.place(order.rows[row])}: it must name each machine on which the job has a time."
                )
            work.routes[key] = [own[stop] for stop in dict.fromkeys(keys) if stop in own]
            continue
        for step in work.routes[key]:
            name = names[step.name][row]
            if not name:
                raise Unreadable(f"{steps[step.name].place(row)}: the step has a time, and no machine.")
            step.ways = [step.ways[0]._replace(machine=f"M{name}" if name.isdecimal() else name)]
    what = "each machine's time" if by_machine else "the time of each step"
    notes.append(
        f"Read {order.source or 'one table'} as each job's order of machines, and the other table as {what}."
    )
    work.machines = work.machines if by_machine else []
