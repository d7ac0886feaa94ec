"""Rewrites the local ways to spell a date or a length of time in the few that the reader parses."""

import re
from functools import lru_cache

_WEEKDAYS = (
    "(mon|tues?|wed|wednes|thu|thurs|fri|sat|satur|sun)(day)?|mo|di|mi|do|fr|sa|so"
    "|(mon|diens|donners|frei|sams|sonn)tag|mittwoch|lun|mar|mer|jeu|ven|sam|dim|пн|вт|ср|чт|пт|сб|вс"
)
_DATE_RULES = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        # "Mar 3, 2026" has no weekday, so a whole date must follow.
        (rf"^(?:{_WEEKDAYS})\.?,? (?=\d+[-/.] ?\d|\d\d?\.? [^\W\d]|[^\W\d]+ \d)", ""),
        (r"^(\d{4}) ?[年년.] ?(\d\d?) ?[月월.] ?(\d\d?)(?:[日일.] ?| |$)", r"\1-\2-\3 "),
        (r"(?:오전|上午|午前) ?([\d:]+)$", r"\1 AM"),
        (r"(?:오후|下午|午後) ?([\d:]+)$", r"\1 PM"),
        (r"(?<=\d) ?([ap])\. ?m\.$", r" \1M"),
        (r"(?<=\d) (?:uhr|h)$", ""),
        (r"(?<=\d) (?:GMT|UTC)(?=[-+]\d\d)", " "),
        (r"(?<=\d) GMT$", " UTC"),
        (r"^(\d+[-/.]\d+[-/.]\d+,? \d\d?)[h.](\d\d)$", r"\1:\2"),
    )
]
ISO_DATE = re.compile(r"20\d\d-\d\d-\d\d([ T]\d\d:[\d:Z+-]{2,12})?")
"""By far the commonest, and worth a short cut."""
_HOURS_AND_MINUTES = re.compile(r"(\d{1,6}) ?(?:h|hrs?|std\.?|ч) ?([0-5]?\d) ?(?:m|mins?|мин)?\.?")


@lru_cache(maxsize=4096)
def plain_date(text: str) -> str:
    """`Fr, 13.03.2026 6.00 Uhr` is `13.03.2026 6:00`."""
    if ISO_DATE.fullmatch(text):
        return text
    text = " ".join(text.split())
    for pattern, plain in _DATE_RULES:
        text = pattern.sub(plain, text)
    return text.strip()


def minutes_in(text: str) -> int | None:
    """`1h30` and `1 h 30 min` are 90."""
    match = _HOURS_AND_MINUTES.fullmatch(text)
    return 60 * int(match[1]) + int(match[2]) if match else None
