"""Words that turn a known header into something else: `Setup crew` is no setup, and `Amount due` no date."""

import re

from app.files.notation.names import any_of, plain, within
from app.files.words.headers import DURATION
from app.files.words.units import unit_within

_TIMES = ("setup", "wait", "wait_before", "wait_after", "rest", "release", "delivery", "due")
_CODE = re.compile(rf".+ {any_of('no nr num number # id code pos position')}")
_COUNT = within("(no|nr|number|#)_of count crew operators? workers? people staff qty quantity pcs pieces")
_PHYSICAL = re.compile(r"°|\b(rpm|temp|temperature|mm ?/ ?(min|s|rev))\b", re.IGNORECASE)
_CURRENCY = re.compile(r"[$€£]")
_A_TIME = within(f"{DURATION} dates?")
_NOT_OURS = within("payment invoice amount balance calibration maintenance")
_SUPPLY = re.compile(rf"{any_of('materials? components? raw_materials?')} (due|delivery)( date)?")
_NOT_ORDERED = within("scrap* reject* stock on_?hand safety reorder min minimum max maximum moq")


def qualified(meaning: str | None, label: str) -> str | None:
    text = plain(label)
    if meaning in (*_TIMES, "rate") and (_PHYSICAL.search(label) or _CURRENCY.search(label)):
        return "label"
    if meaning == "quantity" and _NOT_ORDERED.fullmatch(text):
        return "unkept"
    if meaning == "due" and text in ("qty due", "quantity due"):
        return "quantity"
    if meaning == "due" and _SUPPLY.fullmatch(text):
        return "release"
    if meaning == "due" and _NOT_OURS.fullmatch(text):
        return "unkept"
    if meaning not in _TIMES or ("%" not in label and (unit_within(label) or _A_TIME.fullmatch(text))):
        return meaning
    if "%" in label or _COUNT.fullmatch(text):
        return "unkept"
    if _CODE.fullmatch(text):
        return "family" if meaning == "setup" else "tag"
    return meaning
