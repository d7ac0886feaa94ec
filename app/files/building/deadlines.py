"""Reads a list of jobs with deadlines, for one machine."""

from collections import Counter

from app.files.building.draft import Draft, id_list
from app.files.errors import PLANT, needs
from app.files.notation.names import folded
from app.files.profiles.mapping import Mapped


def read_deadlines(table: Mapped) -> Draft:
    machines = None
    for column in table.having("machine", "group")[:1]:
        names = Counter(id_list(table.series(column), "machine", unique=False))
        machines = [names.most_common(1)[0][0]]
        if len(set(map(folded, names))) > 1:
            raise needs(PLANT, f"There are several machines in {table.named(column)}.")
    ids = table.first("job")
    return Draft(
        "one column for each job" if table.turned else "a list of durations and deadlines",
        ids and id_list(ids, "job"),
        machines,
        [table.needed("duration")],
        lambda at: table.place(table.rows[at]),
        table.moments("due") or table.needed("due"),
        [[table.series(column) for column in table.having("setup")]],
    )
