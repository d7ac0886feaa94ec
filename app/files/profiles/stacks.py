"""Translates between a profile's `stack`, which names columns by their headers, and a stacked table."""

from app.files.cells.grid import Allowance
from app.files.notation.names import header_key
from app.files.profiles.mapping import matches_of
from app.files.profiles.model import ProfileColumn, ProfileTable, Stack, StackGroup
from app.files.tables.stacked import STACKED, Spread, Stacked
from app.files.tables.table import Table


def as_in_the_file(profile: ProfileTable) -> ProfileTable:
    """With the columns that are stacked in place of those that the stack makes."""
    if profile.stack is None:
        return profile
    names = [*profile.stack.cells, *(name for one in profile.stack.groups for name in one.columns.values())]
    own = [column for column in profile.columns if not column.header.startswith(STACKED)]
    return profile.model_copy(update={"columns": own + [ProfileColumn(header=n, role="key") for n in names]})


def stacked(table: Table, profile: ProfileTable, allowance: Allowance) -> Stacked:
    stack, headers = profile.stack or Stack(), table.headers()
    places = {header_key(header): place for place, header in reversed(headers.items())}
    spread = Spread(
        groups=[
            {field: places[header_key(name)] for field, name in one.columns.items()} for one in stack.groups
        ],
        machines=[one.machine or "" for one in stack.groups] if any(g.machine for g in stack.groups) else [],
        cells=[places[header_key(name)] for name in stack.cells],
        numbered_machines=stack.numbered_machines,
        numbered_jobs=stack.numbered_jobs,
        steps=stack.steps,
    )
    keys = [place for column, place in matches_of(headers, profile)[0] if column.role in ("job", "product")]
    return Stacked(table, spread, keys if stack.steps == "columns" else [], allowance)


def stack_of(table: Stacked) -> Stack:
    spread, headers = table.spread, table.original.headers()
    machines = spread.machines or [""] * len(spread.groups)
    return Stack(
        groups=[
            StackGroup(
                columns={field: headers[place] for field, place in group.items()}, machine=name or None
            )
            for group, name in zip(spread.groups, machines, strict=True)
        ],
        cells=[headers[place] for place in spread.cells],
        numbered_machines=spread.numbered_machines,
        numbered_jobs=spread.numbered_jobs,
        steps=spread.steps,
    )
