"""Time zones, from the `tzdata` package alone. The system's own may be older, and differ between machines."""

import re
from functools import cache
from importlib.resources import files
from typing import Any
from zoneinfo import ZoneInfo

from pydantic_core import PydanticCustomError

from solvers.core.values.faults import quoted, suggestion

_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-])(\d\d?)(?::?(\d\d))?")

# Other names for zones, as abbreviations and as Windows has them.
_MEANT = {
    "America/Chicago or Asia/Shanghai": "cst",
    "Asia/Kolkata, Europe/Dublin or Asia/Jerusalem": "ist",
    "America/Chicago": "cdt, ct, central",
    "America/New_York": "edt, et, eastern",
    "America/Denver": "mdt, mt, mountain",
    "America/Los_Angeles": "pst, pdt, pt, pacific",
    "America/Mexico_City": "central (mexico)",
    "America/Sao_Paulo": "brt, e. south america",
    "Europe/London": "bst, gmt",
    "Europe/Berlin": "cest, mez, mesz, w. europe",
    "Europe/Paris": "romance",
    "Europe/Budapest": "central europe",
    "Europe/Warsaw": "central european",
    "Europe/Helsinki": "eest, fle",
    "Europe/Bucharest": "gtb",
    "Europe/Istanbul": "turkey",
    "Europe/Moscow": "msk, russian",
    "Asia/Kolkata": "india",
    "Asia/Shanghai": "china",
    "Asia/Bangkok": "se asia",
    "Asia/Singapore": "sgt, singapore",
    "Asia/Tokyo": "jst, tokyo",
    "Asia/Seoul": "kst, korea",
    "Australia/Sydney": "aest, aedt, aus eastern",
}


class _Zone(ZoneInfo):
    def __reduce__(self) -> Any:
        """A zone that was read from a file cannot be pickled as it is."""
        return zone_named, (self.key,)


@cache
def zone_named(name: str) -> ZoneInfo:
    """For a name that has passed `known_zone`."""
    with files("tzdata").joinpath("zoneinfo", *name.split("/")).open("rb") as file:
        return _Zone.from_file(file, key=name)


def known_zone(name: str) -> str:
    if name not in _names():
        detail = f"There is no time zone {quoted(name)}.{_advice(name)}"
        raise PydanticCustomError("fault", "{detail}", {"detail": detail})
    return name


@cache
def _names() -> frozenset[str]:
    return frozenset(files("tzdata").joinpath("zones").read_text("utf-8").split()) - {"Factory"}


def _advice(name: str) -> str:
    """The nearest spelling of an abbreviation or an offset is often another continent's zone."""
    text = name.strip().casefold()
    place = " Use the IANA name of the plant's place, such as"
    if _OFFSET.fullmatch(text):
        return (
            f"{place} Europe/Berlin. For an offset that never "
            "changes, leave timezone out: the origin's offset holds."
        )
    bare = re.sub(r" (standard|daylight) time", "", text)
    if meant := next((zone for zone, others in _MEANT.items() if bare in others.split(", ")), None):
        return f"{place} {meant}."
    cities = (
        zone
        for zone in sorted(_names())
        if text.replace(" ", "_") in (zone.casefold(), zone.casefold().rpartition("/")[2])
    )
    if city := next(cities, None):
        return f" Did you mean {quoted(city)}?"
    return ("/" in name and suggestion(name, _names())) or " Use an IANA name such as Europe/Berlin."
