"""Yes and no, and the days of the week, as cells write them."""

import re
from functools import lru_cache

from app.files.notation.names import one_of, plain

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


_YES = one_of("1 1_0 x y yes true ok j ja wahr oui vrai si sim tak ano evet да так 是 예")


_NO = one_of("0 0_0 n no false nein falsch non faux não nee nie ne hayır нет ні 否")


_DAY_NAMES = (
    "mon? monday montag lun lundi lunes lunedì seg segunda ma maandag pon пн понедельник (周|星期)一 月 월",
    "tue?s? tuesday di dienstag mar mardi martes martedì ter terça dinsdag wt вт вторник (周|星期)二 火 화",
    "wed? wednesday mi mittwoch mer mercredi mié miércoles mercoledì qua quarta wo woensdag śr ср среда "
    "(周|星期)三 水 수",
    "thu?r?s? thursday do donnerstag jeu jeudi jue jueves gio giovedì qui quinta donderdag czw чт четверг "
    "(周|星期)四 木 목",
    "fri? friday freitag ven vendredi vie viernes venerdì sex sexta vr vrijdag пт пятница (周|星期)五 金 금",
    "sat? saturday samstag sam samedi sáb sábado sabato za zaterdag sob сб суббота (周|星期)六 土 토",
    "sun? sunday so sonntag dim dimanche dom domingo domenica zo zondag nd вс воскресенье (周|星期)日 日 일",
)


_DAYS = [one_of(names) for names in _DAY_NAMES]


_SETS_OF_DAYS = (
    (one_of("all daily every_?day all_days täglich tous_les_jours diario ежедневно 每天"), range(7)),
    (one_of("week_?days? work(ing)?_?days? werktags будни 工作日 平日"), range(5)),
    (one_of("week_?ends? wochenende выходные 周末"), range(5, 7)),
)


@lru_cache(maxsize=1024)
def yes_or_no(text: str) -> bool | None:
    if text in ("✓", "✔", "√", "×"):
        return True
    word = plain(text)
    return False if not word or _NO.fullmatch(word) else True if _YES.fullmatch(word) else None


def weekday(text: str) -> int | None:
    """0 is Monday."""
    return next((at for at, names in enumerate(_DAYS) if names.fullmatch(plain(text))), None)


def weekdays(text: str, monday: int = 1) -> list[int] | None:
    """`Mon-Wed, Fri`, `weekdays` or `1-5`, where `monday` is Monday's number. None if it is none of them."""
    for names, days in _SETS_OF_DAYS:
        if names.fullmatch(plain(text)):
            return list(days)
    found: list[int] = []
    spans = re.sub(r"\.?\s*(?:[-–—~]|\.\.| (?:to|bis|au?|à) )\s*", "-", text[:200].casefold())
    for span in re.findall(r"[\w-]+", re.sub(r"(?<=\d)(?=\d)|\b[au]nd\b", " ", spans)):
        ends = [
            (int(end) - monday) % 7 if re.fullmatch("[0-7]", end) else weekday(end) for end in span.split("-")
        ]
        known = [end for end in ends if end is not None]
        if len(known) < len(ends):
            return None
        if len(known) == 2:
            known = [(known[0] + at) % 7 for at in range((known[1] - known[0]) % 7 + 1)]
        found += known
    return sorted(set(found)) or None
