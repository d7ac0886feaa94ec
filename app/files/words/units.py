"""Units of time and of other things."""

import re
from functools import lru_cache

from app.files.words.patterns import LONGEST_LABEL, any_of, plain

_UNITS = {
    1: re.compile(
        any_of("s secs? seconds? sek sekunden? secondes segundos seg secondi с сек секунд[ыа]? 秒")
    ),
    60: re.compile(any_of("mins? minutes? minuten minutos minuti minuty мин минут[ыа]? хв 分 分钟 분 mm_ss")),
    3600: re.compile(any_of("h hrs? hours? std stunden? heures? horas? ore uur godz ч час(ы|а|ов) год 小时")),
    86_400: re.compile(any_of("days? tage? jours? días? giorni дн дни дней 天")),
}
_MEASURE = re.compile(r".*[(\[] ?(k?g|lbs?|[cm]m|m[²³]|pcs|stk|eur|usd|[%€$£]|кг|мм|шт)\.? ?[)\]]", re.I)
_TIME_OF_DAY = re.compile(any_of("time time_of_day uhrzeit zeit heure hora ora godzina время 时刻 時刻"))
_UNIT_HEADING = re.compile(
    any_of(
        "(time_|duration_|setup_|std_)?units? uo_?m vge0[1-6] (zeit)?einheit unité unidade? unità ед_изм "
        "单位 単位"
    )
)
_CLOCK_FACE = re.compile("hh? mm( ss)?")
_TRAILING_WORDS = re.compile(r"(.*?)(?:\s*[(\[（](?:in )?([^()\[\]]*)[)\]）]|(?:\s+in\s+|[\s,_/]+)(\w+)\.?)")


def unit(label: object) -> int | None:
    """The seconds in the unit of time that the label is."""
    text = plain(label)
    if _CLOCK_FACE.fullmatch(text):
        return 3600
    return next((seconds for seconds, pattern in _UNITS.items() if pattern.fullmatch(text)), None)


def names_a_measure(label: str) -> bool:
    """Whether its unit is not one of time, as in `Length [mm]`."""
    return bool(_MEASURE.fullmatch(label[:LONGEST_LABEL]))


def means_time_of_day(label: str) -> bool:
    return bool(_TIME_OF_DAY.fullmatch(plain(label)))


def heads_units(label: str) -> bool:
    return bool(_UNIT_HEADING.fullmatch(plain(label)))


def without_unit(label: str) -> tuple[str, int | None]:
    """`Saw (min)` is `Saw` and 60."""
    match = _TRAILING_WORDS.fullmatch(label) if len(label) <= LONGEST_LABEL else None
    # "Line H" is a line and not hours.
    if not match or not match[1] or match[3] in ("H", "S", "С"):
        return label, None
    seconds = unit(match[2] or match[3])
    return (match[1], seconds) if seconds else (label, None)


@lru_cache(maxsize=4096)
def unit_within(label: str) -> int | None:
    """The unit of a label such as `run_hours_per_unit` or `Time (min/pc)`."""
    names = plain(label).split()
    # `Std` is an hour in German, but "standard" before another unit.
    names.sort(key=lambda name: name == "std")
    # "Min. wait" is no count of minutes.
    found = (unit(name) for at, name in enumerate(names) if at or name != "min" or "wait" not in names)
    return next(filter(None, found), None)
