"""Reads a list with a row for each operation into routes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from app.files import words
from app.files.cells.grid import Cell, Series
from app.files.cells.lists import numbers_in, stops_in
from app.files.cells.numbers import Number
from app.files.errors import Unreadable, ask
from app.files.notes import Notes, counted, rows_named
from app.files.requests.long_form import natural
from app.files.requests.plant.keys import is_of_the_order
from app.files.requests.plant.values import Values
from app.files.requests.plant.work import Step, Way, Work
from app.files.tables.evidence import values_of
from app.files.tables.lists import lengths
from app.files.tables.progress import statuses
from app.files.tables.table import Table
from app.files.words.values import needs_no_machine
from solvers.core.values.faults import quoted


def read_list(table: Table, keys: list[str], values: Values, rate_seconds: float, notes: Notes) -> Work:
    """`rate_seconds` is the time in which the pieces of a rate are made."""
    work = Work("a list of operations", keys, lambda at: table.place(table.rows[at]))
    in_a_row = len(table.having("machine")) == len(table.having("duration")) > 1 or table.having("route")
    steps = _along_rows(table, values) if in_a_row else _down_rows(table, keys, values, rate_seconds, notes)
    for step in steps:
        work.routes.setdefault(keys[step.row], []).append(step)
    values.finish()
    repeated = 0
    for key, route in work.routes.items():
        work.routes[key] = _merged(route, table, notes)
        repeated += len(route) - sum(len(step.ways) for step in work.routes[key])
    if repeated > 0:
        notes.append(
            f"Read {counted(repeated, 'row')} as repeating an operation, as for each of its components."
        )
    return work


def machine_names(table: Table) -> list[str]:
    """For each row its machine, or else its work centre, or else the name of its operation."""
    roles = ("machine", "group") if table.having("machine", "group") else ("operation", "step")
    first, second = (table.texts(role) for role in roles)
    return [one or other for one, other in zip(first, second, strict=True)]


def _down_rows(
    table: Table, keys: list[str], values: Values, rate_seconds: float, notes: Notes
) -> Iterator[Step]:
    machines, numbers, names, families = (
        machine_names(table),
        *map(table.texts, ("step", "operation", "family")),
    )
    others = [table.series(column).texts() for column in table.having("alternative")]
    setups, before, after = (values.summed(table, role) for role in ("setup", "wait_before", "wait_after"))
    wholes, eaches = _wholes(table, values), _piece_times(table, values, rate_seconds, notes)
    quantities = values.amounts(table, "quantity")
    own = [c for c in table.having("done", "status") if not is_of_the_order(table, c, keys)]
    done = next((values.counts(table.series(c)) for c in own if table.roles[c] == "done"), None)
    states = [statuses(table, column) for column in own if table.roles[column] == "status"]
    ended = table.texts("actual_end")
    unbroken = values.flags(series) if (series := table.first("unbroken")) else None
    placed = bool(table.having("machine", "group", "step", "operation"))
    for at, machine in enumerate(machines):
        finished = bool(ended[at]) or any(own[at] == "done" for own in states)
        timed = bool(wholes[at]) or eaches[at] is not None or setups[at] is not None
        if not timed:
            if before[at] or after[at]:
                yield Step(
                    at, [], numbers[at], is_wait=True, wait_before=(before[at] or 0) + (after[at] or 0)
                )
            elif machine and not finished:
                values.fault(table.place(table.rows[at]), f"the operation on {quoted(machine)} has no time.")
            if not (machine and finished):
                continue
        ways = _ways(machine, wholes[at] or [0], Way("", setups[at] or 0, 0, eaches[at] or 0), table, at)
        ways += [ways[0]._replace(machine=other[at]) for other in others if other[at]]
        step = Step(at, ways, numbers[at], names[at], False, before[at] or 0, after[at] or 0)
        step.family, step.quantity, step.finished = families[at], quantities[at], finished
        step.done, step.unbroken = (done and done[at]) or None, bool(unbroken and unbroken[at])
        if placed and not machine and not finished:
            step.is_wait = needs_no_machine(names[at])
            if not step.is_wait:
                values.fault(
                    table.place(table.rows[at]), "the operation has no machine. For a wait, call it Wait."
                )
            notes.add("Read a step such as drying or outside work, which has no machine, as a wait.")
        elif len(machine) < 20 and words.meaning(machine) == "wait":
            step.is_wait = True
            notes.add(f"Read the steps on {quoted(machine)} as waits, which take no machine.")
        yield step
    if table.having("piece_time", "rate"):
        bare = [at for at, setup in enumerate(setups) if setup and eaches[at] is None and not wholes[at]]
        if bare:
            rows = rows_named([table.rows[at].number for at in bare])
            notes.rule(f"Planned only the setup where there is no time per piece: {rows}. A 0 there says so.")


def _ways(machine: str, wholes: list[Number], times: Way, table: Table, at: int) -> list[Way]:
    if len(wholes) == 1:
        return [Way(machine, times.setup, wholes[0], times.each)]
    names = stops_in(machine)
    if len(names) != len(wholes):
        raise Unreadable(
            f"{table.place(table.rows[at])}: there are {len(wholes)} times for "
            f"{counted(len(names), 'machine')}."
        )
    return [Way(name, times.setup, whole, times.each) for name, whole in zip(names, wholes, strict=True)]


def _wholes(table: Table, values: Values) -> list[list[Number]]:
    """For each row no time, one, or one for each of the machines in its cell."""
    columns = table.having("duration")
    commas = len(columns) == 1 and _commas_part_times(table, columns[0], values)
    if len(columns) != 1 or not (commas or any(map(numbers_in, values_of(table, columns[0]).cells))):
        return [[] if one is None else [one] for one in values.summed(table, "duration")]
    return _lists_in(lengths(table, columns[0]), values, commas=commas)


def _commas_part_times(table: Table, column: int, values: Values) -> bool:
    """`4,3` beside `M1,M2` may be two times, if each such cell has as many parts as there are machines."""
    series = table.series(column)
    rows = [at for at, cell in enumerate(series.cells) if isinstance(cell, str) and "," in cell]
    if not rows or values.decimal == "comma":
        return False
    names = table.texts("route") if table.having("route") else machine_names(table)
    if any(len(stops_in(names[at])) != str(series.cells[at]).count(",") + 1 for at in rows):
        return False
    lists = table.having("route") or any(numbers_in(series.cells[at]) for at in rows)
    if lists or values.decimal:
        return True
    cell = quoted(series.cells[rows[0]])
    cause = f"{series.place(rows[0])}: {cell} may be a time for each machine, or have a decimal comma."
    raise ask(cause, "decimal", ("point", "comma"))


def _lists_in(series: Series, values: Values, *, commas: bool) -> list[list[Number]]:
    lists: list[Sequence[Cell]] = [
        numbers_in(cell) or (cell.split(",") if commas and isinstance(cell, str) else [cell])
        for cell in series.cells
    ]
    rows = [at for at, own in enumerate(lists) for _ in own]
    flat = iter(
        values.durations(series.at(rows)._replace(cells=[c for own in lists for c in own]), positive=False)
    )
    return [[one for one in [next(flat) for _ in own] if one is not None] for own in lists]


def _piece_times(table: Table, values: Values, rate_seconds: float, notes: Notes) -> list[float | None]:
    times: list[float | None] = [None] * len(table.rows)
    bases = values.amounts(table, "per")
    keys = table.texts("job", "product")
    for at in range(1, len(keys)) if table.having("job", "product") else ():
        # It may stand in a routing's first row only.
        if bases[at] is None and not keys[at]:
            bases[at] = bases[at - 1]
    for column in table.having("piece_time"):
        base = words.base_quantity(table.label(column))
        if base > 1 and not table.having("per"):
            say = notes.wish if table.label(column).rstrip(")").endswith("M") else notes.add
            say(f"Read {table.named(column)} as the time for {base:,} pieces.")
        for at, time in enumerate(values.durations(lengths(table, column), positive=False)):
            if time is not None:
                times[at] = (times[at] or 0) + time / (bases[at] or base)
    for column in table.having("rate")[:1]:
        series = table.series(column)
        for at, rate in enumerate(values.counts(series)):
            if rate == 0:
                values.fault(series.place(at), "a rate must be above 0.")
            elif rate:
                times[at] = rate_seconds / (values.seconds or 3600) / rate
    return times


def _along_rows(table: Table, values: Values) -> Iterator[Step]:
    """A row has the job's whole route: in pairs of columns, or in one cell with its times in another."""
    if routes := table.first("route"):
        if not table.having("duration"):
            raise Unreadable(
                f"{table.top}: beside a route in one cell, the times must be durations in one cell."
            )
        column = table.having("duration")[0]
        times = _lists_in(lengths(table, column), values, commas=_commas_part_times(table, column, values))
        for at, text in enumerate(routes.texts()):
            stops = stops_in(text)
            if len(stops) != len(times[at]):
                values.fault(
                    routes.place(at),
                    f"the route has {counted(len(stops), 'machine')} and {counted(len(times[at]), 'time')}.",
                )
            yield from (Step(at, [Way(stop, 0, time)]) for stop, time in zip(stops, times[at], strict=False))
        return
    setups = table.having("setup")
    for place, timed in zip(table.having("machine"), table.having("duration"), strict=True):
        machines = table.series(place)
        own = values.durations(lengths(table, timed), positive=False)
        near = [column for column in setups if place < column <= timed + 1] or setups[:1] * (len(setups) == 1)
        added = values.durations(lengths(table, near[0]), positive=False) if near else [0] * len(own)
        for at, (machine, time) in enumerate(zip(machines.texts(), own, strict=True)):
            if machine and time is not None:
                yield Step(at, [Way(machine, added[at] or 0, time)])
            elif time or machine.strip("-"):
                values.fault(machines.place(at), "the step needs both a machine and a time.")


def _merged(route: list[Step], table: Table, notes: Notes) -> list[Step]:
    """In the order of their numbers. Rows of one step are its alternatives, or say the same again."""
    if all(step.number for step in route):
        groups: dict[str, list[Step]] = defaultdict(list)
        for step in route:
            groups[natural(step.number)].append(step)
        rows = [groups[number] for number in sorted(groups)]
    elif table.having("step") and any(step.number for step in route):
        lacking = next(step for step in route if not step.number)
        raise Unreadable(
            f"{table.place(table.rows[lacking.row])}: the operation has no step, "
            "though others of its job have."
        )
    elif table.having("component") and not table.having("operation"):
        rows = [[step] for step in {tuple(step.ways): step for step in route}.values()]
    elif table.having("component"):
        rows = [[step] for step in {(step.name, *step.ways): step for step in route}.values()]
    else:
        rows = [list(own) for _, own in groupby(route, key=lambda step: step.name or id(step))]
    return [step for own in rows for step in _one_step(own, table, notes)]


def _one_step(rows: list[Step], table: Table, notes: Notes) -> list[Step]:
    first = rows[0]
    if len(rows) == 1:
        return rows
    ways: dict[str, Way] = {}
    for step in rows:
        for way in step.ways:
            if ways.setdefault(words.key(way.machine), way)[1:] == way[1:]:
                continue
            if not first.number:
                return rows
            raise Unreadable(
                f"{table.place(table.rows[step.row])}: step {quoted(step.number)} on {quoted(way.machine)} "
                "is "
                f"already in row {table.rows[first.row].number}, with another time."
            )
    if len(ways) > len(first.ways) and len({step.quantity for step in rows} - {None}) > 1:
        raise Unreadable(
            f"{table.place(table.rows[first.row])}: the rows of this step have different quantities. If they "
            "are alternatives, give each the whole quantity. If the lot is split, make each part an order."
        )
    if len(ways) > len(first.ways):
        notes.add("Read the rows of one step as alternatives, of which one is chosen.")
    first.ways, first.finished = list(ways.values()), any(step.finished for step in rows)
    return [first]
