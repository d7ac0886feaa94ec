"""Guesses what the names in a list of operations stand for, and what rows with one step are."""

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.lists import filled_down, names_in, stops_in
from app.files.notes import Notes
from app.files.tables.stacked import Stacked
from app.files.tables.table import Table
from app.files.words.values import needs_no_machine


def settle_names(table: Table, notes: Notes, *, listed: bool) -> None:
    """Which names are waits, and which list several machines. `listed`: a table names the machines."""
    columns = table.having("machine", "group") or table.having("operation") or table.having("step")
    waits = []
    for column in columns:
        names = list(dict.fromkeys(map(as_text, table.series(column).cells)))
        waits += [name for name in names if len(name) < 20 and words.meaning(name) == "wait"]
        if not listed:
            _settle_lists(table, column, names)
    if table.having("machine", "group") and table.having("operation"):
        rows = zip(*map(table.texts, ("operation", "machine", "group")), strict=True)
        waits += filter(needs_no_machine, dict.fromkeys(name for name, *own in rows if not any(own)))
    table.settled.setdefault("waits", waits)
    for column in table.having("route")[:1] if table.having("times") else ():
        numbered = all(
            stop.isdecimal() for text in table.series(column).texts()[:20] for stop in stops_in(text)
        )
        labels = [table.series(other).label for other in table.having("times")]
        if numbered and all(labels) and not all(map(words.names_a_machine, labels)):
            said = (
                f"Read the numbers in {table.named(column)} as the columns of times, each of which is "
                "a machine. If they are steps, use the columns Machine 1, Time 1, Machine 2, Time 2."
            )
            notes.assume("value", said, table.key, [table.column_key(column)])


def _settle_lists(table: Table, column: int, names: list[str]) -> None:
    """`Saw 1/Mill 2` are two machines. `DMU 50|2` is one, since a bare number is not named like the rest."""
    slashed = {name: [part.strip() for part in name.split("/")] for name in names if "/" in name}
    lists = {
        name: "|".join(parts)
        for name, parts in slashed.items()
        if all(words.names_a_machine(part) and part[-1].isdigit() for part in parts)
    }
    options = table.options.setdefault(column, {})
    if lists:
        options["values"] = lists
    parted = [parts for name in names if len(parts := names_in(name)) > 1]
    if parted and all(len({part.isdecimal() for part in parts}) > 1 for parts in parted):
        options["split"] = False


def settle_rows_of_a_step(table: Table, notes: Notes) -> None:
    """They are alternatives, unless they name different operations."""
    keys = table.first("job") or table.first("routing", "product")
    named = table.having("step", "operation") and table.having("machine", "group")
    if not named or "same_step" in table.settled:
        return
    jobs = filled_down(keys.cells) if keys else [""] * len(table.rows)
    steps = table.texts("step") if table.having("step") else table.texts("operation")
    columns = (
        table.texts("product"),
        table.texts("sequence"),
        table.texts("operation"),
        table.texts("machine", "group"),
    )
    rows: dict[tuple[object, ...], set[tuple[str, str]]] = {}
    for job, step, product, sequence, name, machine in zip(jobs, steps, *columns, strict=True):
        rows.setdefault((job, product, sequence, step), set()).add((words.key(name), machine))
    several = [own for own in rows.values() if len(own) > 1]
    if not several:
        return
    apart = any(len({name for name, _ in own} - {""}) > 1 for own in several)
    table.settled["same_step"] = "side_by_side" if apart else "alternatives"
    said = (
        "rows of one step that name different operations are all done, side by side"
        if apart
        else "rows of one step are alternatives, of which only one is done"
    )
    if not isinstance(table, Stacked):
        notes.assume("rows_of_a_step", f"{table.top}: {said}. If not, set same_step in a profile.", table.key)
