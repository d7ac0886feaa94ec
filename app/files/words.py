"""What the labels of a table mean, in the languages of most plants.

Patterns are matched against `plain` text: lower case, without accents, with single spaces between words.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Role = Literal["job", "machine", "duration", "deadline", "start", "end", "step", "quantity", "other"]

_LONGEST_LABEL = 120


@lru_cache(maxsize=4096)
def plain(label: object) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(label)[:_LONGEST_LABEL])
    return " ".join(re.findall(r"[^\W_]+|#", _unaccented(spaced.casefold())))


def _unaccented(text: str) -> str:
    letters = (sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return unicodedata.normalize("NFC", "".join(letters))


def _any(words: str) -> str:
    """A pattern for any of these words, in which `_` stands for a space and `*` for any further letters."""
    choices = "|".join(_unaccented(words).split())
    return f"(?:{choices.replace('_', ' ').replace('*', '[^ ]*')})"


_JOB = _any("""
    jobs? orders? tasks? items? parts? products? lots? batch(es)? sku wo work_?orders? production_order
    auftr[aä]e?g[se]? fertigungsauftrag artikel teile? produkt los tâches? travail commandes? ordre of
    produit pièce trabajos? tareas? pedidos? orden producto lote pieza ordine lavoro commessa lotto prodotto
    material ordem tarefa trabalho produto taak opdracht zlecenie zadanie zakázka úloha jobb iş sipariş
    заказ[аы]? работ[аы] задани[ея] задача деталь изделие партия замовлення робота завдання
    工件 作业 订单 工单 任务 ジョブ 作業 注文 작업 주문""")
_MACHINE = _any("""
    machines? resources? stations? work_?cent(er|re)s? work_?stations? stages? lines? equipment
    maschinen? arbeitsplatz anlage poste ressource máquinas? recurso estación macchin[ae] maszyna stroj
    maskin makine станок станки станка машин[аы] оборудование рабочий_центр верстат
    机器 设备 机床 機械 設備 マシン 기계 설비""")
_ID = _any("""
    id ids no n num nr number nummer numéro name nom nombre nome code codigo ref reference index pos #
    номер код название наименование 编号 号 名 番号""")
_DURATION = _any("""
    dur durations? times? processing length hours minutes seconds p pj pt *dauer *zeit durée temps duración
    tiempo durata tempo duração duur *tijd czas* doba trvání tid süre* длительность продолжительность время
    трудоемкость тривалість час *时间 *時間 工时 *时长 *시간""")
_DEADLINE = _any("""
    deadlines? due* d dj delivery_date latest* needed finish_by ship*_(date|by)
    *termin *frist fällig* échéance délai limite
    plazo vencimiento de_entrega scadenza di_consegna prazo teslim_tarihi срок дедлайн термін
    截止* 交期 交货* 納期 締切 期限 납기* 마감*""")
_START = _any("""
    starts? from begins? since von beginn anfang ab début de du inicio desde inizio da van od začátek
    başlangıç начало с від початок 开始* 開始* 시작*""")
_END = _any("""
    ends? to until till finish stop bis ende fin au hasta fine fim tot einde do koniec konec bitiş
    конец окончание по до кінець 结束* 終了* 종료*""")
_STEP = _any("step op operation seq sequence position schritt vorgang avo étape paso fase шаг операция 工序")
_QUANTITY = _any("""
    qty quantity pieces pcs (lot|batch)_?size *menge stück* stk anzahl losgrösse quantité qté cantidad
    quantità quantidade qtde? aantal ilość množství miktar adet количество кол_во кількість 数量 수량""")
_OTHER = _any("""
    priority prio weight release* customer client price cost notes? comments? remarks? description reason
    priorität kunde bemerkung grund priorité prioridad cliente приоритет клиент примечание причина""")
_TOTAL = _any("""
    totals? sub_?total sum average mean summe zwischensumme gesamt* insgesamt somme totaux totales? suma somma
    soma totaal totalt summa razem celkem součet toplam итого итог всего сумма разом всього σ
    合计 总计 合計 総計 합계""")
_SUMMARY = _any("""
    max maximum min minimum capacity available utili[sz]ation kapazität auslastung durchschnitt mittelwert
    moyenne capacité promedio capacidad среднее загрузка""")
_DOWNTIME = _any("""
    down_?times? maintenance unavailab* outages? stops breaks stillst* wartung* ausfall* arrêts? indispon*
    paradas? mantenimiento fermi manuten* przestoj* odstávk* просто[ий] ремонт* 停机* 停止*""")
_TRADES = _any("""
    saw* cut* lathe* turning mill* drill* grind* press* weld* paint* coat* oven* furnace assembl* pack* cnc*
    laser* bend* polish* wash* dry* mix* fill* sand* print* inspect* test* sew* mou?ld* cast* robot*
    *säge* dreh* *fräs* bohr* schleif* schwei* lackier* montage scie* tour frais* perç* soud* peinture
    sierra torno fres* corte sega tornio пил[аы] резка токар* фрезер* сверл* шлиф* сварка сборка 车床 铣床""")

_ROLES: tuple[tuple[Role, re.Pattern[str]], ...] = (
    ("machine", re.compile(rf"({_ID} (de |of )?)?{_MACHINE}( ?{_ID})?")),
    ("job", re.compile(rf"({_ID} (de |of )?)?{_JOB}( ?{_ID})?|{_ID}")),
    ("step", re.compile(rf"{_STEP}( ?{_ID})?")),
    ("quantity", re.compile(rf"(.* )?{_QUANTITY}")),
    ("other", re.compile(rf"{_OTHER}( .*)?")),
    ("deadline", re.compile(rf"(\w\w+ )*{_DEADLINE}( \w\w+)*")),
    ("start", re.compile(rf"{_START}( .*)?|.* (start|from|inicio|debut|начала)")),
    ("end", re.compile(rf"{_END}( .*)?|.* (end|to|until|fin|окончания)")),
    ("duration", re.compile(rf"(\w\w+ )*{_DURATION}( \w\w+)*")),
)

_UNITS = {
    1: re.compile(_any("s secs? seconds? sek sekunden? secondes segundos seg secondi с сек секунд[ыа]? 秒")),
    60: re.compile(_any("mins? minutes? minuten minutos minuti minuty мин минут[ыа]? хв 分 分钟 분 mm_ss")),
    3600: re.compile(_any("h hrs? hours? std stunden? heures? horas? ore uur godz ч час(ы|а|ов) год 小时")),
    86_400: re.compile(_any("days? tage? jours? días? giorni дн дни дней 天")),
}
_MEASURE = re.compile(r".*[(\[] ?(k?g|lbs?|[cm]m|m[²³]|pcs|stk|eur|usd|[%€$£]|кг|мм|шт)\.? ?[)\]]", re.I)
_TIME_OF_DAY = re.compile(_any("time time_of_day uhrzeit zeit heure hora ora godzina время 时刻 時刻"))
_UNIT_HEADING = re.compile(_any("(time_)?units? uom (zeit)?einheit unité unidade? unità ед_изм 单位 単位"))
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
    return bool(_MEASURE.fullmatch(label[:_LONGEST_LABEL]))


def means_time_of_day(label: str) -> bool:
    return bool(_TIME_OF_DAY.fullmatch(plain(label)))


def heads_units(label: str) -> bool:
    return bool(_UNIT_HEADING.fullmatch(plain(label)))


def without_unit(label: str) -> tuple[str, int | None]:
    """`Saw (min)` is `Saw` and 60."""
    match = _TRAILING_WORDS.fullmatch(label) if len(label) <= _LONGEST_LABEL else None
    # "Line H" is a line and not hours.
    if not match or not match[1] or match[3] in ("H", "S", "С"):
        return label, None
    seconds = unit(match[2] or match[3])
    return (match[1], seconds) if seconds else (label, None)


@lru_cache(maxsize=4096)
def role(label: object) -> Role | None:
    if not isinstance(label, str):
        return None
    text = plain(re.sub(r"\s*[(\[].*", "", without_unit(label[:_LONGEST_LABEL])[0]))
    return next((found for found, pattern in _ROLES if pattern.fullmatch(text)), None)


def corner_role(label: object) -> Role | None:
    """What the rows are, by the top left cell. `Job \\ Machine` names the rows first."""
    return role(label) or role(re.split(r"[\\/|]", str(label))[0].strip())


_JOB_NAME = re.compile(rf"(j|{_JOB}) ?#? ?\d[\d ]*")
_MACHINE_NAME = re.compile(rf"(m|mc|м|{_MACHINE}) ?#? ?(\d+|(?<= )\w)|{_TRADES}( \w{{1,3}})?")
_TOTAL_LABEL = re.compile(rf"((grand|row|column|job|machine) )?{_TOTAL}( (per|pro|par|по) .*| {_DURATION})?")
_DOWNTIME_TITLE = re.compile(rf"(.* )?{_DOWNTIME}( .*)?")


def names_a_job(label: object) -> bool:
    return bool(_JOB_NAME.fullmatch(plain(label)))


def names_a_machine(label: object) -> bool:
    return bool(_MACHINE_NAME.fullmatch(plain(without_unit(str(label))[0])))


def means_total(label: object) -> bool:
    return isinstance(label, str) and bool(_TOTAL_LABEL.fullmatch(plain(without_unit(label)[0])))


def means_summary(label: object) -> bool:
    """Such as `Capacity` or `Load %`, which only its place tells from an id."""
    text = without_unit(str(label))[0]
    return text.endswith(("%", "%)")) or re.fullmatch(_SUMMARY, plain(text)) is not None


def id_rank(label: str) -> int:
    """Of several columns that may hold the jobs' ids, the highest does. `No.` only counts the rows."""
    text = plain(label)
    return 0 if len(text) <= 2 else 1 if "material" in text else 2


def means_downtime(label: object) -> bool:
    return bool(_DOWNTIME_TITLE.fullmatch(plain(label)))
