"""Headers of what exports carry beside the work, and no plan depends on."""

import re

from app.files.notation.names import one_of, plain, within
from app.files.words.meanings import meaning

_ASIDE = within("""
    desc description text notes? comments? remarks? customer client vendor supplier buyer planner owner
    project company warehouse currency tax vat discount invoice account po stock on_?hand inventory drawing
    dwg rev revision version serial barcode ean uuid guid phone zip postcode mass length width height depth
    thickness diameter temp temperature actual real deviation variance kunde bezeichnung beschreibung
    zeichnung kostenstelle descripción descrição descrizione""")
_A_RULE = within("""
    priority prio release* penalty late due wait* set_?up lead max min minimum maximum rush urgent must
    before after hold""")
_A_POSITION = one_of("line(_item|_no|_number)? pos item_no")
_COUNTED = re.compile(r".* per .*|.*[(\[] ?(%|pcs|stk|шт)\.? ?[)\]]", re.IGNORECASE)
_PAST = within("""
    created? creation entered entry ordered (order|posting|document|invoice|booking|transaction|print)_date
    updated? modif* changed exported? printed timestamp actual real act valid effective erfasst angelegt
    (auftrags|bestell|erstell*|beleg)datum""")
_BEGINNING = within("arriv* ready avail* receiv* release* earliest from start* material in")
_A_VERSION = one_of("""
    plan(ned)? std standard est(imated)? expected target actual real act ist soll min(imum)? max(imum)? avg
    average mean total remaining confirmed labou?r machine operator unit piece""")
_LATER = within("parent next assembly superior top used feeds goes blocks precedes succ* übergeordnet* kopf*")
_CLEAN_UP = within("clean_?up tear_?down")
_PEOPLE = within("persons? people man crew workers? operators?")
_PERIOD = within("weeks? wk cw kw woche months? monat")


def is_harmless(label: str) -> bool:
    """Such as a customer, a price, a size or what has already happened."""
    text = plain(label)
    if _A_RULE.fullmatch(text) and not re.match(r"(actual|real|size|act) ", text):
        return False
    if _ASIDE.fullmatch(text) or _A_POSITION.fullmatch(text):
        return True
    money = re.search("cost|price|rate|value", text)
    return meaning(label) in ("label", "measure") and bool(money or not _COUNTED.fullmatch(label))


def tells_of_the_past(label: str) -> bool:
    return bool(_PAST.fullmatch(plain(label)))


def tells_of_a_beginning(label: str) -> bool:
    return bool(_BEGINNING.fullmatch(plain(label)))


def names_a_later_job(label: str) -> bool:
    return bool(_LATER.fullmatch(plain(label)))


def names_a_period(label: str) -> bool:
    """A week or a month of the calendar."""
    return bool(_PERIOD.fullmatch(plain(label)))


def may_head_a_group(name: str) -> bool:
    """Whether the word before `setup` and `run` may name a machine, as `Planned` and `Actual` do not."""
    return not _A_VERSION.fullmatch(plain(name)) and meaning(name) not in ("setup", "duration", "unit")


def means_clean_up(label: str) -> bool:
    return bool(_CLEAN_UP.fullmatch(plain(label)))


def is_per_person(label: str) -> bool:
    """Whether it counts people, or what one of them does."""
    return bool(_PEOPLE.fullmatch(plain(label)))
