"""Reads a list of jobs with deadlines, for one machine."""

from collections import Counter

from app.files import words
from app.files.errors import PLANT, suited_to
from app.files.hints import Hints
from app.files.requests.draft import Draft, id_list
from app.files.tables.given import ask_to_ignore
from app.files.tables.lists import lengths, moments
from app.files.tables.table import Table, Turned


def read_deadlines(table: Table, hints: Hints) -> Draft:
    machines = None
    for column in table.having("machine", "group")[:1]:
        names = Counter(id_list(table.series(column), "machine", unique=False))
        machines = [names.most_common(1)[0][0]]
        if len(set(map(words.folded, names))) > 1:
            cause = (
                f"There are several machines in {table.column_name(column)}. For that, the problem is plant."
            )
            raise suited_to(PLANT, ask_to_ignore(table, column, f"{cause} Or do all jobs share one?", hints))
    ids = table.first("job")
    return Draft(
        "one column for each job" if isinstance(table, Turned) else "a list of durations and deadlines",
        ids and id_list(ids, "job"),
        machines,
        [lengths(table, table.having("duration")[0])],
        lambda at: table.place(table.rows[at]),
        moments(table, "due"),
        [[lengths(table, column) for column in table.having("setup")]],
    )
