"""Units of time, as cells and headers write them."""

import re
from functools import lru_cache

from app.files.notation.names import LONGEST_LABEL, any_of, plain

_UNITS = {
    1: re.compile(
        any_of("s secs? seconds? sek sekunden? secondes segundos seg secondi с сек секунд[ыа]? 秒")
    ),
    60: re.compile(any_of("mins? minutes? minuten minutos minuti minuty мин минут[ыа]? хв 分 分钟 분 mm_ss")),
    3600: re.compile(any_of("h hrs? hours? std stunden? heures? horas? ore uur godz ч час(ы|а|ов) год 小时")),
    86_400: re.compile(any_of("days? tage? jours? días? giorni дн дни дней 天")),
}


_CLOCK_FACE = re.compile("hh? mm( ss)?")


_TRAILING_WORDS = re.compile(r"(.*?)(?:\s*[(\[（](?:in )?([^()\[\]]*)[)\]）]|(?:\s+in\s+|[\s,_/]+)(\w+)\.?)")


@lru_cache(maxsize=4096)
def unit_of(label: object) -> int | None:
    """The seconds in the unit of time that the label is."""
    text = plain(label)
    if _CLOCK_FACE.fullmatch(text):
        return 3600
    return next((seconds for seconds, pattern in _UNITS.items() if pattern.fullmatch(text)), None)


def without_unit(label: str) -> tuple[str, int | None]:
    """`Saw (min)` is `Saw` and 60."""
    match = _TRAILING_WORDS.fullmatch(label) if len(label) <= LONGEST_LABEL else None
    # "Line H" is a line and not hours.
    if not match or not match[1] or match[3] in ("H", "S", "С"):
        return label, None
    seconds = unit_of(match[2] or match[3])
    return (match[1], seconds) if seconds else (label, None)
