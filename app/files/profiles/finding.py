"""Finds a profile's tables in the files by their headers, since the names of files change."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import dropwhile, pairwise
from typing import NamedTuple

from app.files.cells.grid import Allowance, Row, Sheet, as_text, is_value
from app.files.errors import Unreadable, detail, fault
from app.files.notation.names import header_key
from app.files.notes import Notes, capital, rows_named
from app.files.profiles.mapping import matches_of
from app.files.profiles.model import Profile, ProfileColumn, ProfileTable
from app.files.profiles.roles import WORK
from app.files.profiles.rows import data_rows, without_size
from app.files.profiles.stacks import as_in_the_file, stacked
from app.files.tables.table import Table, Turned, check_widths, merged_header, name_of, parted, source_of
from solvers.core.values.faults import quoted

_MOST_FITS = 20_000


class _Fit(NamedTuple):
    """How well a row fits as the header of a profile's table. The greatest is the best."""

    complete: bool
    share: float
    named: int
    table: int
    header: int


class _Header(NamedTuple):
    sheet: int
    at: int
    """Its place among the sheet's rows."""


def find_tables(
    sheets: list[Sheet], profile: Profile, allowance: Allowance, notes: Notes
) -> list[tuple[ProfileTable, Table]]:
    """Raises Unreadable for a table or a column that is missing. Warns of those that are new."""
    sheets = list(map(without_size, sheets))
    bare = any(not one.header_rows and one.role != "unused" for one in profile.tables)
    if profile.format.side_by_side:
        sheets = [part for sheet in sheets for part in parted(sheet, _empty_columns(sheet), allowance)]
    headers = _headers_of(sheets, profile)
    found: dict[int, Table] = {}
    free = []
    for number, sheet in enumerate(sheets):
        starts = sorted((one.at, table) for table, one in headers.items() if one.sheet == number)
        tops = [at - (profile.tables[table].header_rows == 2 and at > 0) for at, table in starts]
        free += _blocks(sheet, sheet.rows[: tops[0] if tops else None])
        for (at, index), end in zip(starts, [*tops[1:], len(sheet.rows)], strict=False):
            found[index] = _table(sheet, at, profile.tables[index])
            # With no header to show it, a table begins at a title.
            titles = (row for row in range(at + 2, end or 0) if bare and _is_a_title(sheet.rows[row]))
            found[index].rows = sheet.rows[at + 1 : (title := next(titles, end))]
            free += _blocks(sheet, sheet.rows[title:end])
    for index, own in enumerate(profile.tables):
        if own.turned or not own.header_rows:
            found |= {index: table} if (table := _among_blocks(free, own)) else {}
    _check_found(found, profile)
    for block in free:
        if len(block.rows) > 1 and len(block.rows[-1].filled) > 1:
            notes.warn(f"{block.top}: the profile has no table with these headers, so it was ignored.")
    pairs = []
    for index, table in sorted(found.items()):
        own = profile.tables[index]
        table.key, table.role, table.alone = own.name, own.role, len(found) == 1
        pairs.append((own, table if own.role == "unused" else _read(table, own, allowance, notes)))
    return pairs


def _empty_columns(sheet: Sheet) -> list[int]:
    used = sorted({at for row in sheet.rows for at, cell in enumerate(row.cells) if cell != ""})
    return [left + 1 for left, right in pairwise(used) if right > left + 1]


def _table(sheet: Sheet, at: int, profile: ProfileTable) -> Table:
    header, above = sheet.rows[at], sheet.rows[at - 1] if at else None
    if profile.header_rows == 2 and above:
        return Table(sheet, merged_header(above, header), above=above)
    following = sheet.rows[at + 1 : at + 2]
    if (
        header.width
        and following
        and following[0].width == header.width + 1
        and profile.columns[0].header == "#1"
    ):
        # Some programs write no name for the column of ids, not even an empty one.
        header = Row(header.number, ["", *header.cells], header.width + 1)
    return Table(sheet, header, title=as_text(above.filled[0]) if above and len(above.filled) == 1 else "")


def _headers_of(sheets: list[Sheet], profile: Profile) -> dict[int, _Header]:
    """For each table of the profile, by its place, the row that heads it."""
    wanted = {
        at: as_in_the_file(one) for at, one in enumerate(profile.tables) if one.header_rows and not one.turned
    }
    candidates: list[_Header] = []
    fits: list[_Fit] = []
    for one, tables in _candidates(sheets, wanted):
        tried = (
            _fit(_table(sheets[one.sheet], one.at, wanted[at]), wanted[at], at, len(candidates))
            for at in tables
        )
        fits += filter(None, tried)
        candidates.append(one)
        if len(fits) > _MOST_FITS:
            raise Unreadable("The files have too many rows that look like the profile's headers.")
    fits.sort(key=lambda fit: (not fit.complete, -fit.share, -fit.named, fit.table, fit.header))
    chosen: dict[int, _Fit] = {}
    taken: dict[int, _Fit] = {}
    for fit in fits:
        if fit.table not in chosen and fit.header not in taken:
            chosen[fit.table] = taken[fit.header] = fit
    for fit in fits:
        best = chosen.get(fit.table)
        if best is None or fit == best or fit[:3] != best[:3] or wanted[fit.table].role == "unused":
            continue
        one, other = candidates[best.header], candidates[fit.header]
        rival = taken.get(fit.header)
        # In one sheet their order tells them apart, and for one role it does not matter.
        if source_of(sheets[one.sheet]) != source_of(sheets[other.sheet]) and (
            rival is None or (rival[:3] <= fit[:3] and wanted[rival.table].role != wanted[fit.table].role)
        ):
            sources = " and ".join(source_of(sheets[own.sheet]) for own in (one, other))
            name = quoted(wanted[fit.table].name)
            cause = (
                f"{capital(sources)} both have the headers of the table {name}. Give the right one that name."
            )
            raise fault("", cause, "ambiguous_table")
    return {at: candidates[fit.header] for at, fit in chosen.items()}


def _candidates(sheets: list[Sheet], tables: dict[int, ProfileTable]) -> Iterator[tuple[_Header, list[int]]]:
    """Rows with half of a table's headers, with those tables. A header that each page repeats counts once."""
    key = cache(header_key)
    owners: dict[str, set[int]] = {}
    least = {}
    for index, table in tables.items():
        named = [column for column in table.columns if not column.header.startswith(("#", "*"))]
        needed = sum(map(_is_needed, named)) or len(named)
        least[index] = max(min(needed, 2), needed // 2)
        for name in (name for column in named for name in (column.header, *column.also)):
            for part in (name, re.sub(r".* / | #\d+$", "", name)):
                owners.setdefault(key(part), set()).add(index)
    for number, sheet in enumerate(sheets):
        last = None
        for at, row in enumerate(sheet.rows):
            hits = [index for cell in row.cells if cell != "" for index in owners.get(key(as_text(cell)), ())]
            if hits and (own := [index for index, count in Counter(hits).items() if count >= least[index]]):
                titled = at > 0 and len(sheet.rows[at - 1].filled) == 1
                if row.cells != last or titled or row.number > sheet.rows[at - 1].number + 1:
                    yield _Header(number, at), own
                last = row.cells


def _fit(table: Table, profile: ProfileTable, at: int, number: int) -> _Fit | None:
    headers = table.headers()
    matches, missing = matches_of(headers, profile)
    missing = [column for column in missing if not column.header.startswith("#")]
    found = len({place for _, place in matches})
    if len(missing) > found or found < min(2, len(headers), len(profile.columns)) or not found:
        return None
    if (profile.optional or profile.role == "unused") and (missing and 2 * len(missing) >= found):
        return None
    names = {header_key(one) for one in (name_of(table.sheet), table.title) if one}
    name = header_key(profile.name)
    named = 2 if name in names else int(_undated(name) in {*map(_undated, names)} - {""})
    whole = not missing and (profile.role != "unused" or found == len(headers))
    # Under its own name, a table is itself whatever columns it has gained or lost.
    share = found / (len(headers) + len(missing)) + (named > 0 and found > 1)
    return _Fit(whole or (named > 0 and found > 1), share, named, at, number)


def _undated(name: str) -> str:
    return re.sub(r"[\d·]+", "", name)


def _is_a_title(row: Row) -> bool:
    return len(row.filled) == 1 and not is_value(row.filled[0])


def _blocks(sheet: Sheet, rows: list[Row]) -> list[Table]:
    """Runs of rows between titles. A row of words after an empty row starts another."""
    wide = any(len(row.filled) > 1 for row in rows)
    blocks = [Table(sheet)]
    for row in rows:
        worded, last = not any(map(is_value, row.cells)), blocks[-1].rows[-1:]
        title = worded and (len(row.filled) == 1 or not wide)
        if last and worded and (title or row.number > last[0].number + 1):
            blocks.append(Table(sheet))
        blocks[-1].rows += [row] * (not title)
    return [block for block in blocks if block.rows]


def _among_blocks(free: list[Table], profile: ProfileTable) -> Table | None:
    """A table with no row of headers is the first block that has its columns, or else the largest."""
    options = []
    for block in free:
        # Spaces part the words of a title as they part cells.
        spaced = block.sheet.delimiter == "space" and not profile.header_rows
        rows = (
            list(dropwhile(lambda row: sum(not is_value(c) for c in row.cells) > 2, block.rows))
            if spaced
            else block.rows
        )
        rows = rows or block.rows
        if len(rows) <= profile.header_rows:
            continue
        table = (
            Table(block.sheet, rows[0], rows[1:]) if profile.header_rows else Table(block.sheet, None, rows)
        )
        if profile.turned:
            first, *others = table.columns()
            labelled = not all(column.header.startswith("#") for column in profile.columns)
            table = Turned(table, first, others) if labelled else Turned(table, None, [first, *others])
        options.append(
            (len(matches_of(table.headers(), as_in_the_file(profile))[1]), len(rows) < 2, table, block)
        )
    if not options:
        return None
    *_, table, block = min(options, key=lambda option: option[:2])
    free.remove(block)
    return table


def _check_found(found: dict[int, Table], profile: Profile) -> None:
    faults = []
    for index, own in enumerate(profile.tables):
        table, plain = found.get(index), as_in_the_file(own)
        if own.role == "unused" or (table is None and own.optional):
            continue
        if table is None:
            headers = ", ".join(quoted(one.header) for one in plain.columns[:8] if _is_needed(one))
            faults.append(
                detail("missing_table", f"No file has the table {quoted(own.name)}, with {headers}.")
            )
            faults[-1].table = own.name
            continue
        table.key = own.name
        for column in matches_of(table.headers(), plain)[1]:
            cause = f"the table {quoted(own.name)} has no column {quoted(column.header)}."
            faults.append(detail("missing_column", cause, table.top, column.header))
    if faults:
        raise Unreadable([*faults])


def _is_needed(column: ProfileColumn) -> bool:
    return not column.optional and column.role != "skip"


def _read(table: Table, profile: ProfileTable, allowance: Allowance, notes: Notes) -> Table:
    """Without the rows that are no data, and stacked if the profile says so."""
    kept = data_rows(table, profile.skip_rows)
    if skipped := sorted(Counter(row.number for row in table.rows) - Counter(row.number for row in kept)):
        where = f" of {table.source}" if table.source else ""
        notes.add(f"Skipped {rows_named(skipped)}{where}." if not profile.turned else "Skipped some columns.")
    table.rows = kept
    allowance.check(len(kept) * len(table.columns()))
    if profile.role in WORK and not kept:
        raise fault(table.top, f"the table {quoted(profile.name)} has no rows.", "empty_table")
    headers = table.headers()
    matches = matches_of(headers, as_in_the_file(profile))[0]
    if profile.role in WORK:
        timed = ("times", "duration", "piece_time", "rate", "machine", "group")
        check_widths(table, max((place for column, place in matches if column.role in timed), default=0))
    known = {place for _, place in matches}
    new = [place for place in headers if place not in known]
    for start in range(0, min(len(new), 60), 6):
        notes.warn(f"The profile does not list {table.named(*new[start : start + 7])}, so it was ignored.")
    return stacked(table, profile, allowance) if profile.stack else table
