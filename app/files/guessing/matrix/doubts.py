"""Finds the columns of a matrix that may hold no machine's times, and asks about them.

A machine may have any name and any times. So values alone raise a doubt only about a column that stands out.
"""

import re
from functools import partial
from statistics import median
from typing import NamedTuple

from app.files import words
from app.files.errors import PLANT, suited_to
from app.files.guessing.columns.evidence import values_of
from app.files.guessing.matrix.likeness import (
    has_the_zeros,
    is_a_phrase,
    is_a_series,
    is_alone,
    is_an_extreme,
    is_like_the_machines,
    is_nameless,
    is_the_duration,
    past_the_work,
    standing_out,
    towers,
)
from app.files.notes import capital
from app.files.tables.table import BOTH, VALUES, Table, Turned

_OTHER_SCALE = 10
_CODES = 100_000
_BETWEEN = re.compile(r"(.+) to (\w+)")
_WHEN = re.compile(r".+ (at|by|from|until|till|since|before)")
_LETTERS = {"d": "due", "r": "release", "w": "weight"}
_WAITS = ("wait", "wait_before", "wait_after")
_AS_A_DETAIL = {
    **{role: (role, "skip") for role in ("release", "due", "family", "weight", "rank", "after", "done")},
    "quantity": ("quantity", "skip"),
    "priority": ("weight", "rank", "skip"),
}


class Doubt(NamedTuple):
    cause: str
    """The end of a sentence about the column."""
    roles: tuple[str, ...]
    """The likeliest first."""
    is_a_wait: bool = False


_BY_HEADER = {
    "setup": Doubt("may be a time to add to each operation", ("setup", "skip", "times")),
    "step": Doubt("may number the steps", ("skip", "times")),
    "tag": Doubt("may describe the job", ("skip", "times")),
    "measure": Doubt("names a machine, but no unit of time", ("times", "skip")),
    "start": Doubt("may be the earliest start, or part of an old plan", ("release", "skip", "times")),
    "delivery": Doubt("may hold due dates", ("due", "times")),
    "unkept": Doubt("may be a rule that cannot be kept", ("unkept", "times")),
    **dict.fromkeys(
        (
            "count",
            "capacity",
            "efficiency",
            "calendar",
            "days",
            "date",
            "remaining",
            "fixed",
            "machine",
            "group",
        ),
        Doubt("may hold no times", ("skip", "times")),
    ),
}


def doubts_by_header(table: Table, meanings: dict[int, str], plant: bool) -> dict[int, Doubt]:
    """`meanings` are those of the columns that would else hold times."""
    doubts = {}
    labels = {column: table.series(column).label for column in table.having("times")}
    timed = {column for column, label in labels.items() if words.role(label) == "duration"}
    for column, meaning in meanings.items():
        # `Drying` is a machine like any other, and so is `Drying time` beside `Washing time`.
        odd = column in timed and 2 * len(timed) <= len(labels)
        if meaning in _WAITS and plant:
            table.give(column, "wait_before" if meaning == "wait_before" else "wait_after")
        elif meaning in _WAITS or (meaning == "rest" and odd):
            # `unkept` leads on to a plant unasked, so it needs values that bear a wait out.
            unsure = meaning in _WAITS and is_like_the_machines(table, column)
            wait = "wait_before" if meaning == "wait_before" else "wait_after"
            first = wait if plant or unsure else "unkept"
            doubts[column] = Doubt("may be a wait, which takes no machine", (first, "times"), is_a_wait=True)
        elif meaning == "delivery" and column in timed and past_the_work(table, column):
            table.give(column, "due", BOTH)
        elif meaning == "end" and "start" in meanings.values():
            doubts[column] = Doubt("may be a due date, or part of an old plan", ("due", "skip", "times"))
        elif meaning in _BY_HEADER and _is_suspect(table, column, meaning, column in timed):
            doubts[column] = _BY_HEADER[meaning]
    return doubts


def doubts_about_details(table: Table, details: dict[int, str]) -> dict[int, Doubt]:
    """One word such as `Ready` or `Family` may name a machine too, so the values must bear it out."""
    machines = table.having("times")
    others = [number for column in machines[:50] for number in values_of(table, column).numbers if number]
    doubts = {}
    for column, meaning in details.items():
        label, values = table.series(column).label, values_of(table, column)
        if values.kind != "numbers" or not others or not any(values.numbers):
            continue
        if meaning == "unit":
            doubts[column] = Doubt("may hold quantities", ("quantity", "skip", "times"))
            continue
        # Words such as `Due`, `Priority` and `Order` are sure, except that a row `Order` holds no ids.
        weak = words.role(label) is None or (isinstance(table, Turned) and words.role(label) == "job")
        alike = min(values.numbers) > 0 and min(others) / 2 <= median(values.numbers) <= 2 * max(others)
        # A phrase that is believed is kept or warned of, but one that is left out would vanish.
        short = len(words.plain(label).split()) == 1 or meaning in ("label", "component")
        if weak and alike and short and "%" not in label:
            # Slack says when a job is due, unless another column does.
            slack = words.plain(label) == "slack" and not table.having("due")
            roles = (*_AS_A_DETAIL.get(meaning, ("unkept", "skip") if slack else ("skip",)), "times")
            doubts[column] = Doubt("may describe the job, but its numbers are like a machine's", roles)
    table.give(doubts, "times", VALUES)
    return doubts


def _is_suspect(table: Table, column: int, meaning: str, timed: bool) -> bool:
    label = table.label(column)
    if meaning in ("machine", "group", "step", "unkept", "tag") and words.without_unit(label)[1]:
        return False
    if words.may_name_a_machine(label):
        columns, ids = table.having("times"), table.having("job")
        apart = (len(columns) > 2 and is_alone(table, column, columns)) or column < max(ids, default=0)
        apart = apart or any(is_the_duration(table, other) for other in columns[:50])
        return apart or (len(table.rows) > 2 and len(set(table.series(column).cells)) == 1)
    if meaning == "machine":
        return len(table.having("times")) > 1 and len(set(values_of(table, column).cells)) < len(table.rows)
    return meaning != "delivery" or timed or (len(table.rows) > 2 and past_the_work(table, column))


def doubts_by_values(table: Table, ids: int | None) -> dict[int, Doubt]:
    columns = table.having("times")
    doubts = _doubts_in_a_list(table, columns, ids)
    whole = [column for column in columns[:50] if is_the_duration(table, column)]
    # Among several others, `Processing` may be a station.
    if len(whole) == 1 and (len(columns) == 2 or words.plain(table.label(whole[0])) != "processing"):
        for column in columns[:50]:
            label = table.label(column)
            named = words.names_a_machine(label) or words.role(label) == "duration" or table.is_given(column)
            late = not named and past_the_work(table, column, whole)
            if (late and " " in label) or is_nameless(table, column):
                times, own = (values_of(table, one).numbers for one in (whole[0], column))
                mostly = sum(due >= time for time, due in zip(times, own, strict=False)) >= 0.75 * len(own)
                first = "due" if (len(columns) == 2 and mostly) or (late and not doubts) else "unkept"
                roles = dict.fromkeys((first, "skip", "due", "release", "weight", "times"))
                doubts[column] = Doubt("stands beside the job's whole time", tuple(roles))
    doubts |= _doubts_about_any(table, columns)
    for column in standing_out(table, columns, ids):
        values = values_of(table, column)
        others = [n for other in columns[:50] if other != column for n in values_of(table, other).numbers]
        numbers = values.numbers
        if len(numbers) < 3 or not others:
            continue
        apart = is_alone(table, column, columns) or column < (ids or 0)
        if values.like_steps and (apart or len(set(numbers)) < len(numbers)):
            doubts[column] = Doubt("counts up like the numbers of steps or rows", ("skip", "times"))
        elif set(numbers) == {0, 1} and max(others) > 1:
            doubts[column] = Doubt("holds only 0 and 1", ("skip", "times"))
        elif values.constant and apart:
            doubts[column] = Doubt("has the same number in every row", ("skip", "times"))
        elif min(numbers) >= _OTHER_SCALE * max(others) or (
            is_alone(table, column, columns) and past_the_work(table, column)
        ):
            doubts[column] = Doubt(
                "is on another scale than the rest", ("unkept", "skip", "due", "quantity", "times")
            )
        elif ids is not None and column < ids < columns[-1]:
            doubts[column] = Doubt("stands before the ids, apart from the other times", ("skip", "times"))
    return doubts


def _doubts_about_any(table: Table, columns: list[int]) -> dict[int, Doubt]:
    """What no machine's column looks like, whatever the others are called."""
    doubts = {}
    tops = {column: max(values_of(table, column).numbers, default=0) for column in columns[:50]}
    names = {words.plain(table.label(column)) for column in tops}
    # Such as `Saw order` and `Mill order`, beside `Saw` and `Mill`.
    parted = {column: words.plain(table.label(column)).rpartition(" ") for column in tops}
    echoes = [
        c
        for c, (name, _, word) in parted.items()
        if name in names - {""} and word.isalpha() and len(word) > 2
    ]
    echoes = echoes if len({parted[column][2] for column in echoes}) < len(echoes) else []
    for column in tops if table.header and len(tops) > 1 else ():
        label = table.label(column)
        named = words.names_a_machine(label) and column not in echoes
        if table.is_given(column) or named or table.series(column).unit:
            continue
        least = min(values_of(table, column).numbers, default=0)
        if _WHEN.fullmatch(words.plain(label)):
            doubts[column] = Doubt("may say when, and not for how long", ("release", "due", "skip", "times"))
        elif label in _LETTERS and sum(bool(re.fullmatch(r"[a-z]\d+", name)) for name in names) > 1:
            doubts[column] = Doubt(
                f"may be the {_LETTERS[label].replace('due', 'due date')}", (_LETTERS[label], "skip", "times")
            )
        elif (
            parted[column][2] in ("in", "out")
            and {f"{parted[column][0]} {to}" for to in ("in", "out")} <= names
        ):
            doubts[column] = Doubt("may say when a job came or went in an old plan", ("skip", "times"))
        elif is_an_extreme(table, column, columns):
            doubts[column] = Doubt("repeats the least or the greatest of each row", ("skip", "times"))
        elif column in echoes:
            doubts[column] = Doubt("may tell of the machine that it names", ("unkept", "skip", "times"))
        elif words.hardly_names_a_machine(label) and words.meaning(label) not in ("piece_time", "duration"):
            doubts[column] = Doubt("seems to tell of the job", ("skip", "due", "quantity", "unkept", "times"))
        elif (pair := _BETWEEN.match(words.plain(label))) and set(pair.groups()) <= names:
            doubts[column] = Doubt("may lie between two machines, and take none", ("unkept", "times"))
        elif is_a_phrase(table, column, columns) and (
            has_the_zeros(table, column) or past_the_work(table, column)
        ):
            roles = ("release", "due") if has_the_zeros(table, column) else ("due", "release")
            doubts[column] = Doubt(
                "is unlike the others in its header and its numbers", (*roles, "skip", "times")
            )
        elif (
            towers(table, column, columns, _OTHER_SCALE)
            and tops[column] > 3 * least
            and not is_a_series(table, columns)
        ):
            doubts[column] = Doubt(
                "is on another scale than the rest", ("unkept", "skip", "quantity", "due", "times")
            )
        elif least >= max(_CODES / 10, 100 * max(top for other, top in tops.items() if other != column)):
            doubts[column] = Doubt("may hold codes or dates", ("skip", "times"))
    return doubts


def _doubts_in_a_list(table: Table, columns: list[int], ids: int | None) -> dict[int, Doubt]:
    """With several columns of other things it is no plain matrix, and its unknown numbers earn less trust."""
    if table.header is None or len(table.columns()) - len(columns) < 3 or len(columns) > 20:
        return {}
    numbers = {column: found for column in columns if (found := values_of(table, column).numbers)}
    middles = {column: median(own) for column, own in numbers.items()}
    doubts = {}
    for column in filter(partial(is_nameless, table), numbers):
        others = [middle for other, middle in middles.items() if other != column]
        if all(isinstance(one, int) and one >= _CODES for one in numbers[column]) or column < (ids or 0):
            doubts[column] = Doubt("may hold codes or dates", ("skip", "times"))
        elif others and not min(others) / _OTHER_SCALE < middles[column] < _OTHER_SCALE * max(others):
            doubts[column] = Doubt(
                "is on another scale than the rest", ("unkept", "skip", "quantity", "due", "times")
            )
    return doubts


def ask_about(table: Table, doubts: dict[int, Doubt]) -> None:
    """One question for all. Each choice is a whole answer, so that following one is enough."""
    doubts = {column: doubt for column, doubt in sorted(doubts.items()) if table.roles.get(column) == "times"}
    if not doubts:
        return
    likely = {column: doubt.roles[0] for column, doubt in doubts.items()}
    others = [likely | {column: role} for column, doubt in doubts.items() for role in doubt.roles[1:]]
    settings = [likely, *others[:6], dict.fromkeys(doubts, "times")]
    cause = " ".join(
        f"{capital(table.named(column))} {doubt.cause}." for column, doubt in list(doubts.items())[:8]
    )
    waits = [doubt for doubt in doubts.values() if doubt.is_a_wait]
    for column in doubts:
        del table.roles[column]
    advice = " To keep a wait, the problem is plant." * bool(waits)
    error = table.ask(
        f"{cause}{advice} A machine's column has the role times.", *map(table.setting, settings)
    )
    error.causes = {
        table.column_key(at): f"{capital(table.named(at))} {one.cause}." for at, one in doubts.items()
    }
    raise suited_to(PLANT, error) if any(doubt.roles[0] == "unkept" for doubt in waits) else error
