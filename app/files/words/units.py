"""Units of time and of other things."""

import re
from functools import lru_cache

from app.files.notation.names import LONGEST_LABEL, any_of, plain
from app.files.notation.units import unit_of

_MEASURE = re.compile(r".*[(\[] ?(k?g|lbs?|[cm]m|m[²³]|pcs|stk|eur|usd|[%€$£]|кг|мм|шт)\.? ?[)\]]", re.I)
_TIME_OF_DAY = re.compile(any_of("time time_of_day uhrzeit zeit heure hora ora godzina время 时刻 時刻"))
_UNIT_HEADING = re.compile(
    any_of(
        "(time_|duration_|setup_|std_)?units? uo_?m vge0[1-6] (zeit)?einheit unité unidade? unità ед_изм "
        "单位 単位"
    )
)


def names_a_measure(label: str) -> bool:
    """Whether its unit is not one of time, as in `Length [mm]`."""
    return bool(_MEASURE.fullmatch(label[:LONGEST_LABEL]))


def means_time_of_day(label: str) -> bool:
    return bool(_TIME_OF_DAY.fullmatch(plain(label)))


def heads_units(label: str) -> bool:
    return bool(_UNIT_HEADING.fullmatch(plain(label)))


@lru_cache(maxsize=4096)
def unit_within(label: str) -> int | None:
    """The unit of a label such as `run_hours_per_unit` or `Time (min/pc)`."""
    names = plain(label).split()
    # `Std` is an hour in German, but "standard" before another unit.
    names.sort(key=lambda name: name == "std")
    # "Min. wait" is no count of minutes.
    found = (unit_of(name) for at, name in enumerate(names) if at or name != "min" or "wait" not in names)
    return next(filter(None, found), None)
