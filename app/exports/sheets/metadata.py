"""The `metadata` of jobs and operations, as columns."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

_MOST_COLUMNS = 100
_EXACT = 10**15
"""A spreadsheet rounds whole numbers from here on."""


def metadata_columns(owner: str, rows: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Named like `job.part`, so that no name is that of one of our columns, or a formula.

    Names past the first hundred share the column `job metadata`, as JSON.
    """
    given = [row.get("metadata") or {} for row in rows]
    names = list(dict.fromkeys(name for own in given for name in own))
    columns = {f"{owner}.{name}": [_cell(own.get(name)) for own in given] for name in names[:_MOST_COLUMNS]}
    if others := set(names[_MOST_COLUMNS:]):
        rests = ({name: value for name, value in own.items() if name in others} for own in given)
        columns[f"{owner} metadata"] = [
            json.dumps(rest, ensure_ascii=False) if rest else None for rest in rests
        ]
    return columns


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value) if isinstance(value, int) and abs(value) >= _EXACT else value
