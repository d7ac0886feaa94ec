"""Reads a list with a row for each operation into routes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from app.files.building.long_form import natural
from app.files.building.plant.floor_rules import add_floor_rules
from app.files.building.plant.keys import of_the_order
from app.files.building.plant.values import Values
from app.files.building.plant.work import Step, Way, Work
from app.files.cells.grid import Cell, Series
from app.files.cells.lists import numbers_in, stops_in
from app.files.cells.numbers import Number
from app.files.errors import Unreadable, ask
from app.files.notation.names import name_key
from app.files.notes import Notes, counted, rows_named
from app.files.profiles.mapping import Mapped
from solvers.core.values.faults import quoted


def read_list(table: Mapped, keys: list[str], values: Values, notes: Notes) -> Work:
    work = Work("a list of operations", keys, lambda at: table.place(table.rows[at]))
    in_a_row = len(table.having("machine")) == len(table.having("duration")) > 1 or table.having("route")
    steps = list(_along_rows(table, values) if in_a_row else _down_rows(table, values, notes))
    add_floor_rules(steps, table, values)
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


def machine_names(table: Mapped) -> list[str]:
    """For each row its machine, or else its work centre, or else the name of its operation."""
    roles = ("machine", "group") if table.having("machine", "group") else ("operation", "step")
    first, second = (table.texts(role) for role in roles)
    return [one or other for one, other in zip(first, second, strict=True)]


def _down_rows(table: Mapped, values: Values, notes: Notes) -> Iterator[Step]:
    machines, numbers, names, families = (
        machine_names(table),
        *map(table.texts, ("step", "operation", "family")),
    )
    others = [table.series(column).texts() for column in table.having("alternative")]
    setups, before, after = (values.summed(table, role) for role in ("setup", "wait_before", "wait_after"))
    wholes, (eaches, batches) = _wholes(table, values), _piece_times(table, values)
    quantities, sequences = values.amounts(table, "quantity"), table.texts("sequence")
    whole = of_the_order(table, "done", "status")
    done = next((values.done(table, c) for c in table.having("done") if c not in whole), None)
    states = [table.series(column).cells for column in table.having("status") if column not in whole]
    waits = set(map(name_key, table.profile.waits))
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
                values.fault(
                    table.place(table.rows[at]),
                    f"the operation on {quoted(machine)} has no time.",
                    "missing_value",
                )
            if not (machine and finished):
                continue
        ways = _ways(
            machine, wholes[at] or [0], Way("", setups[at] or 0, 0, eaches[at] or 0, batches[at]), table, at
        )
        ways += [ways[0]._replace(machine=other[at]) for other in others if other[at]]
        step = Step(at, ways, numbers[at], names[at], False, before[at] or 0, after[at] or 0)
        step.sequence = sequences[at]
        step.family, step.quantity, step.finished = families[at], quantities[at], finished
        step.done, step.unbroken = (done and done[at]) or None, bool(unbroken and unbroken[at])
        if placed and not machine and not finished:
            step.is_wait = name_key(names[at]) in waits
            if not step.is_wait:
                values.fault(
                    table.place(table.rows[at]),
                    "the operation has no machine. For a wait, call it Wait.",
                    "missing_value",
                )
            notes.add("Read a step such as drying or outside work, which has no machine, as a wait.")
        elif waits and name_key(machine) in waits:
            step.is_wait = True
            notes.add(f"Read the steps on {quoted(machine)} as waits, which take no machine.")
        yield step
    if table.having("piece_time", "rate"):
        bare = [at for at, setup in enumerate(setups) if setup and eaches[at] is None and not wholes[at]]
        if bare:
            rows = rows_named([table.rows[at].number for at in bare])
            notes.rule(f"Planned only the setup where there is no time per piece: {rows}. A 0 there says so.")


def _ways(machine: str, wholes: list[Number], times: Way, table: Mapped, at: int) -> list[Way]:
    if len(wholes) == 1:
        return [times._replace(machine=machine, whole=wholes[0])]
    names = stops_in(machine)
    if len(names) != len(wholes):
        raise Unreadable(
            f"{table.place(table.rows[at])}: there are {len(wholes)} times for "
            f"{counted(len(names), 'machine')}."
        )
    return [times._replace(machine=name, whole=whole) for name, whole in zip(names, wholes, strict=True)]


def _wholes(table: Mapped, values: Values) -> list[list[Number]]:
    """For each row no time, one, or one for each of the machines in its cell."""
    columns = table.having("duration")
    commas = len(columns) == 1 and _commas_part_times(table, columns[0], values)
    if len(columns) != 1 or not (commas or any(map(numbers_in, set(table.series(columns[0]).cells)))):
        return [[] if one is None else [one] for one in values.summed(table, "duration")]
    return _lists_in(table.series(columns[0]), values, commas=commas)


def _commas_part_times(table: Mapped, column: int, values: Values) -> bool:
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


def _piece_times(table: Mapped, values: Values) -> tuple[list[float | None], list[float]]:
    """For each row the time of one piece, and the pieces of a batch if batches are whole."""
    times: list[float | None] = [None] * len(table.rows)
    batches: list[float] = [0] * len(table.rows)
    bases = values.amounts(table, "per")
    keys = table.texts("job", "routing", "product")
    for at in range(1, len(keys)) if table.having("job", "routing", "product") else ():
        # It may stand in a routing's first row only.
        if bases[at] is None and not keys[at]:
            bases[at] = bases[at - 1]
    for column in table.having("piece_time") + table.having("labour_time"):
        own = table.columns[column]
        for at, time in enumerate(values.durations(table.series(column), positive=False)):
            if time is not None and not (own.role == "labour_time" and times[at]):
                base = bases[at] or own.per or 1
                times[at], batches[at] = (times[at] or 0) + time / base, base * own.whole_batches
    for column in table.having("rate")[:1]:
        series, seconds = table.series(column), values.rate_seconds(table, column)
        for at, rate in enumerate(values.counts(series)):
            if rate == 0:
                values.fault(series.place(at), "a rate must be above 0.")
            elif rate:
                times[at] = seconds / (values.seconds or 3600) / rate
    crews = values.amounts(table, "crew")
    return [time and time / (crew or 1) for time, crew in zip(times, crews, strict=True)], batches


def _along_rows(table: Mapped, values: Values) -> Iterator[Step]:
    """A row has the job's whole route: in pairs of columns, or in one cell with its times in another."""
    if routes := table.first("route"):
        if not table.having("duration"):
            raise Unreadable(
                f"{table.top}: beside a route in one cell, the times must be durations in one cell."
            )
        column = table.having("duration")[0]
        times = _lists_in(table.series(column), values, commas=_commas_part_times(table, column, values))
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
        own = values.durations(table.series(timed), positive=False)
        near = [column for column in setups if place < column <= timed + 1] or setups[:1] * (len(setups) == 1)
        added = values.durations(table.series(near[0]), positive=False) if near else [0] * len(own)
        for at, (machine, time) in enumerate(zip(machines.texts(), own, strict=True)):
            if machine and time is not None:
                yield Step(at, [Way(machine, added[at] or 0, time)])
            elif time or machine.strip("-"):
                values.fault(machines.place(at), "the step needs both a machine and a time.")


def _merged(route: list[Step], table: Mapped, notes: Notes) -> list[Step]:
    """In the order of their numbers. Rows of one step are its alternatives, or say the same again."""
    if all(step.number for step in route):
        groups: dict[tuple[str, str], list[Step]] = defaultdict(list)
        for step in route:
            groups[_natural(step.sequence), _natural(step.number)].append(step)
        rows = [own for number in sorted(groups) for own in _of_one_number(groups[number], table)]
    elif table.having("step") and any(step.number for step in route):
        lacking = next(step for step in route if not step.number)
        raise Unreadable(
            f"{table.place(table.rows[lacking.row])}: the operation has no step, "
            "though others of its job have."
        )
    elif table.having("component", "material"):
        alike: dict[tuple[object, ...], list[Step]] = defaultdict(list)
        for step in route:
            alike[step.name, *step.ways].append(step)
        rows = list(alike.values())
    else:
        rows = [list(own) for _, own in groupby(route, key=lambda step: step.name or id(step))]
    return [step for own in rows for step in _one_step(own, table, notes)]


_natural = lru_cache(maxsize=4096)(natural)


def _of_one_number(rows: list[Step], table: Mapped) -> list[list[Step]]:
    """The rows of each operation. Where all are work, only rows with one name are alternatives."""
    if len(rows) == 1 or table.profile.same_step in (None, "alternatives"):
        return [rows]
    named: dict[object, list[Step]] = defaultdict(list)
    for step in rows:
        named[name_key(step.name) or tuple(step.ways)].append(step)
    # Systems write 0 where no step was entered.
    if table.profile.same_step == "side_by_side" and name_key(rows[0].number) != "0":
        for own in list(named.values())[1:]:
            own[0].beside = True
    return list(named.values())


def _one_step(rows: list[Step], table: Mapped, notes: Notes) -> list[Step]:
    first = rows[0]
    if len(rows) == 1:
        return rows
    ways: dict[tuple[object, ...], Way] = {}
    for step in rows:
        for way in step.ways:
            if ways.setdefault((name_key(way.machine), way.needs), way)[1:] == way[1:]:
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
        said = "Read the rows of one step as alternatives, of which one is chosen."
        if table.profile.same_step is None and not table.guessed:
            notes.warn(f"{said} To settle that, set same_step in the profile.")
        notes.add(said)
    for step in rows[1:]:
        first.fields, first.consumes = step.fields | first.fields, step.consumes | first.consumes
        first.after = first.after or step.after
    first.ways, first.finished = list(ways.values()), any(step.finished for step in rows)
    return [first]
