"""Labels that name a job, a machine or a total."""

import re
from functools import lru_cache

from app.files.notation.names import any_of, one_of, plain, within
from app.files.notation.units import without_unit
from app.files.words.headers import DURATION, JOB, MACHINE

_TOTAL = any_of("""
    totals? sub_?total sum average mean summe zwischensumme gesamt* insgesamt somme totaux totales? suma somma
    soma totaal totalt summa razem celkem součet toplam итого итог всего сумма разом всього σ 合计 总计 合計
    総計 합계""")
_SUMMARY = any_of("""
    max maximum min minimum capacity available utili[sz]ation kapazität auslastung durchschnitt mittelwert
    moyenne capacité promedio capacidad среднее загрузка""")
_TRADES = (
    "saw* cut* *säge* scie* sierra corte sega пил[аы] резка",
    "lathe* turning dreh* tour torno tornio токар* 车床",
    "mill* *fräs* frais* fres* фрезер* 铣床",
    "drill* bohr* perç* сверл*",
    "grind* schleif* шлиф*",
    "weld* schwei* soud* сварка",
    "paint* coat* lackier* peinture",
    "oven* furnace kiln* ofen",
    "assembl* montage сборка",
    "inspect* test*",
    *("press*", "pack*", "cnc*", "laser*", "bend*", "polish*", "wash*", "dry*", "mix*", "fill*", "sand*"),
    *("print*", "sew*", "mou?ld*", "cast*"),
    "robot*",
)
_OTHER_WORK = within("""
    *ing finish heat* treat* harden* anneal* temper cure bake cool cook boil brew ferment* deburr hone lap
    plate glue bond stamp form forge trim clean rinse dye iron label pick
    place(ment)? prep check qc qa transport delivery ship""")
_ALSO_MACHINES = one_of("""
    cell area plant level run size tool fixture operator worker labou?r shift break cleanup teardown
    department location site score fixed lock(ed)? count pack(age)? process preparation preparación preparação
    preparazione""")
_PLACES = re.compile(rf"{any_of('ready wait queue delay dwell *_shift set_?up_*')}|{MACHINE}")
_OF_TIME = re.compile(
    rf"(.* )?({any_of('dates? at by from until till since before after to wait*')}|{DURATION})( .*)?"
)
_OF_A_JOB = within("""
    days? weeks? late early due qty quantity count number percent(age)? pct max(imum)? min(imum)? score
    priority rank date limit factor ratio needed required ordered remaining left allowed demand forecast""")
_TRADE_NAMES = [within(words) for words in _TRADES]
_JOB_NAME = re.compile(rf"(j|{JOB}) ?#? ?\d[\d ]*")
_MACHINE_NAME = re.compile(
    rf"(m|mc|м|{MACHINE}) ?#? ?(\d+|(?<= )\w)|{any_of(' '.join(_TRADES))}( \w{{1,3}})?"
)
_TOTAL_LABEL = re.compile(rf"((grand|row|column|job|machine) )?{_TOTAL}( (per|pro|par|по) .*| {DURATION})?")


def may_name_a_machine(label: str) -> bool:
    """Such as `Operator` or `Cell`, which may also head a column of something else."""
    return bool(_ALSO_MACHINES.fullmatch(plain(without_unit(label)[0])))


def hardly_names_a_machine(label: str) -> bool:
    """A phrase such as `Days late` or `Number of pallets`, which counts something and tells of no work."""
    text = plain(label)
    counts = "%" in label or (" " in text and bool(_OF_A_JOB.fullmatch(text)))
    return counts and not names_a_machine(label) and trade(label) is None


def names_work(label: str) -> bool:
    """Whether it tells of something that is done to a part."""
    return trade(label) is not None or bool(_OTHER_WORK.fullmatch(plain(label)))


def names_a_job(label: object) -> bool:
    return bool(_JOB_NAME.fullmatch(plain(label)))


def names_a_machine(label: object) -> bool:
    return bool(_MACHINE_NAME.fullmatch(plain(without_unit(str(label))[0])))


@lru_cache(maxsize=4096)
def trade(label: str) -> int | None:
    """A number for the kind of work that the name tells of. `Old press` and `Press 2` have the same."""
    text = plain(label)
    return next((at for at, names in enumerate(_TRADE_NAMES) if names.fullmatch(text)), None)


@lru_cache(maxsize=4096)
def means_total(label: object) -> bool:
    return isinstance(label, str) and bool(_TOTAL_LABEL.fullmatch(plain(without_unit(label)[0])))


def means_summary(label: object) -> bool:
    """Such as `Capacity` or `Load %`, which only its place tells from an id."""
    text = without_unit(str(label))[0]
    return text.endswith(("%", "%)")) or re.fullmatch(_SUMMARY, plain(text)) is not None


def names_a_place(label: str) -> bool:
    """Such as `Ready` or `Queue`: where parts may stand, though it may also head a detail."""
    return bool(_PLACES.fullmatch(plain(label)))


def tells_of_time(label: str) -> bool:
    return bool(_OF_TIME.fullmatch(plain(label)))
