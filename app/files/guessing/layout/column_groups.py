"""Finds groups of columns that repeat: `Machine 1, Time 1, …`, or a setup and a run for each machine."""

import re
from collections import Counter
from dataclasses import replace

from app.files import words
from app.files.cells.grid import as_text
from app.files.cells.numbers import as_number, is_gap
from app.files.guessing.columns.evidence import WORK_TIMES, values_of
from app.files.tables.stacked import Spread
from app.files.tables.table import Table

Parts = dict[int, tuple[str, str]]
"""For a column, the name of its group and what is left of its header."""
Groups = dict[str, dict[str, int]]

_NUMBERING = re.compile(
    r"(?:\b(?:op(?:eration)?|step))?[ _.#]*(\d+)(?:st|nd|rd|th|\.)?(?![a-z\d])|(\d+)"
    r"|\b(first|second|third|fourth|fifth|last)\b(?= \w)",
    re.IGNORECASE,
)
_FIRST_CHOICE = ("primary", "preferred", "main")
_QUALIFIER = re.compile(
    rf"\b(alt\b\.?|alternat\w+|backup|secondary|option|{'|'.join(_FIRST_CHOICE)}|\d\b)", re.IGNORECASE
)
_PLACES = ("machine", "group")
_WAITS = ("wait", "wait_before", "wait_after")
_LETTERS = {"m": "Machine", "t": "Time", "p": "Time", "pt": "Time"}
_MOST_COLUMNS = 600


def spread_in_groups(table: Table) -> Spread | None:
    if table.header is None or len(table.columns()) > _MOST_COLUMNS:
        return None
    if spread := _of_steps(table, _grouped(_qualified(table))):
        note = "Read the columns of an alternative machine and its time as a choice for their row."
        return replace(spread, note=note, steps="rows")
    for parts in (_under_headings(table), _repeated(table), _numbered(table)):
        if spread := _of_steps(table, _grouped(parts)):
            return spread
    if any(words.meaning(table.label(column)) in _PLACES for column in table.columns()):
        return None
    return _of_machines(table, _grouped(_under_headings(table))) or _of_machines(
        table, _grouped(_named(table))
    )


def _meaning(field: str) -> str | None:
    """None for `Sawing time`, which is a machine's."""
    meaning = words.meaning(field)
    return meaning if meaning != "duration" or words.is_bare_duration(field) else None


def _field(text: str) -> str:
    field = " ".join(text.replace("_", " ").strip(" -:/.").split())
    return "Run time" if words.plain(field) in ("run", "process", "proc") else field


def _under_headings(table: Table) -> Parts:
    """A heading holds up to the next one. Either row may be the one that names the groups."""
    parts: Parts = {}
    heading = ""
    for column in table.columns() if table.above else ():
        upper, lower = as_text(table.above.cell(column)) if table.above else "", table.label(column)
        heading = "" if upper == lower else upper or heading
        if heading:
            turned = _meaning(_field(heading)) in ("setup", *WORK_TIMES) and not _meaning(_field(lower))
            parts[column] = (lower, _field(heading)) if turned else (heading, _field(lower))
    return parts


def _repeated(table: Table) -> Parts:
    fields = {column: _field(table.label(column)) for column in table.columns()}
    counts, seen = Counter(fields.values()), Counter[str]()
    parts: Parts = {}
    for column, field in fields.items():
        seen[field] += 1
        if field and counts[field] > 1:
            parts[column] = str(seen[field]), field
    return parts


def _numbered(table: Table) -> Parts:
    parts: Parts = {}
    for column in table.columns():
        label = table.label(column)[:200].replace("_", " ")
        if match := _NUMBERING.search(label):
            field = _field(f"{label[: match.start()]} {label[match.end() :]}") or "Operation"
            parts[column] = (match[1] or match[2] or match[3]).lower(), field
    # The first group may lack its number, as in `Machine, Time, Machine.1, Time.1`.
    counts = Counter(field for _, field in parts.values())
    bare = {c: ("", _field(table.label(c))) for c in table.columns() if _field(table.label(c)) in counts}
    parts |= bare if len(bare) > 1 else {}
    counts = Counter(field for _, field in parts.values())
    known = (*_PLACES, *WORK_TIMES, *_WAITS, "setup")
    return {c: part for c, part in sorted(parts.items()) if counts[part[1]] > 1 or _meaning(part[1]) in known}


def _qualified(table: Table) -> Parts:
    """`Machine, Time, Alt machine, Alt time`."""
    parts: Parts = {}
    for column in table.columns():
        label = table.label(column)[:200].replace("_", " ")
        marks = [mark.lower().rstrip(".") for mark in _QUALIFIER.findall(label)]
        name = " ".join(mark for mark in marks if mark not in _FIRST_CHOICE)
        parts[column] = name, _field(_QUALIFIER.sub(" ", label)).capitalize()
    counts = Counter(field for _, field in parts.values())
    labels = " ".join(
        table.label(column)[:200].replace("_", " ") for column in parts if counts[parts[column][1]] > 1
    )
    qualified = any(not mark.isdecimal() for mark in _QUALIFIER.findall(labels))
    return {column: part for column, part in parts.items() if qualified and counts[part[1]] > 1}


def _named(table: Table) -> Parts:
    """`Saw setup`, `Run time Saw` and `Line 1 (pcs/h)`."""
    parts: Parts = {}
    for column in table.columns():
        label = table.label(column)[:200].replace("_", " ")
        stem, unit = match.groups() if (match := re.fullmatch(r"(.+?) ?([(\[].*)", label)) else (label, "")
        names = stem.split()
        cuts = [(names[:at], names[at:]) for at in range(1, len(names) + 1)]
        for name, rest in cuts + [(name, rest) for rest, name in cuts[::-1] if name]:
            group, field = " ".join(name).strip(" -:"), _field(" ".join([*rest, unit]))
            if _is_a_time(field) and group and words.may_head_a_group(group):
                parts[column] = group, field
                break
    return parts


def _is_a_time(field: str) -> bool:
    """With no name left in it, and more than a unit."""
    stem = re.sub(r"\s*[(\[/].*| per .*", "", field)
    meaning = words.meaning(field)
    if meaning == "setup":
        return all(
            words.meaning(word) in ("setup", "duration") for word in stem.replace("et up", "etup").split()
        )
    if meaning == "rate":
        return len(stem.split()) < 2 and not any(map(str.isdigit, stem))
    return meaning in WORK_TIMES and bool(stem) and words.is_bare_duration(stem) and not stem[0].isdigit()


def _grouped(parts: Parts) -> Groups:
    """Nothing if two columns claim one place."""
    groups: Groups = {}
    spelt: dict[str, str] = {}
    for column, (name, field) in parts.items():
        if (
            groups.setdefault(name, {}).setdefault(spelt.setdefault(words.plain(field), field), column)
            != column
        ):
            return {}
    return groups


def _has(group: dict[str, int], *meanings: str) -> bool:
    return any(_meaning(field) in meanings for field in group)


def _of_steps(table: Table, groups: Groups) -> Spread | None:
    """Each group names its machine in a column."""
    lettered = bool(groups) and all(
        len(group) == 2 and {_LETTERS.get(field.lower()) for field in group} == {"Machine", "Time"}
        for group in groups.values()
    )
    if lettered:
        groups = {name: {_LETTERS[f.lower()]: at for f, at in own.items()} for name, own in groups.items()}
        if not _hold_machines(table, [group["Machine"] for group in groups.values()]):
            return None
    for group in groups.values():
        for field in [field for field in group if _meaning(field) in ("step", "operation")]:
            if values_of(table, group[field]).kind != "numbers":
                group["Operation name" if _has(group, *_PLACES) else "Machine"] = group.pop(field)
    steps = [group for group in groups.values() if _has(group, *_PLACES) and _has(group, *WORK_TIMES)]
    if len(steps) < 2 or any(_has(one, *_PLACES, *WORK_TIMES) for one in groups.values() if one not in steps):
        return None
    note = "Read each group of columns such as Machine 1 and Time 1 as one operation, from left to right."
    return Spread(steps, note=note, sure=not lettered)


def _hold_machines(table: Table, columns: list[int]) -> bool:
    """Names, or a few whole numbers of which no row has one twice."""
    if all(values_of(table, column).kind == "text" for column in columns):
        return True
    rows = [[as_number(row.cell(c)) for c in columns if not is_gap(row.cell(c))] for row in table.rows[:200]]
    numbers = {number for row in rows for number in row}
    return numbers <= set(range(len(numbers) + 1)) and all(len(set(row)) == len(row) for row in rows)


def _of_machines(table: Table, groups: Groups) -> Spread | None:
    """Each group is named after its machine. With one time each, they are a plain matrix."""
    timed = {
        name: group
        for name, group in groups.items()
        if _has(group, *WORK_TIMES) and words.may_head_a_group(name)
    }
    several = sum(_has(group, "setup", *_WAITS) for group in timed.values()) > 1
    rated = all(_has(group, "rate") for group in timed.values())
    if len(timed) < 2 or not (several or rated):
        return None
    if any(
        values_of(table, at).kind not in ("numbers", "empty") for one in timed.values() for at in one.values()
    ):
        return None
    note = "Read the columns that are named after one machine as one operation on it."
    machines = [f"M{name}" if name.isdecimal() else name for name in timed]
    return Spread([*timed.values()], machines, steps=None, note=note)
