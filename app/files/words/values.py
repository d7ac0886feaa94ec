"""What the words in cells mean: yes and no, a status, a priority, the days of the week."""

import re
from functools import lru_cache
from typing import Literal

from app.files.words.patterns import one_of, plain, within

Status = Literal["done", "running", "held", "open", "unknown"]

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

_YES = one_of("1 1_0 x y yes true ok j ja wahr oui vrai si sim tak ano evet да так 是 예")
_NO = one_of("0 0_0 n no false nein falsch non faux não nee nie ne hayır нет ні 否")
_NOT_YET = within("not un nicht non no não partially partly teil* pcnf trück pdlv не 未*")
_DONE = within("""
    done completed? finished closed cancell?ed cancel cnf teco clsd dlv dlfl rück tabg fertig erledigt
    abgeschlossen storniert terminée? fait annulée? terminad[oa] completad[oa] hecho cancelad[oa]
    finalizad[oa] concluíd[oa] encerrad[oa] completat[oa] annullat[oa] gereed voltooid zakończon* dokončen*
    hotovo tamamlandı выполнен* завершен* готово? отменен* виконано 已?完成 已?取消 已?关闭 完了 取消 中止
    완료 취소 geannuleerd anulowan* zrušen* iptal скасован*""")
_RUNNING = within("progress process running started wip pcnf trück arbeit cours curso proceso работе 进行中")
_HELD = within("""
    hold blocked stopped suspended lkd gesperrt bloquée? bloquead[oa] sospes[oa] wstrzyman* pozastav*
    приостановлен* 暂停 保留 보류""")
_OPEN = within("""
    open new planned plan released? rel crtd confirmed draft ready pending waiting scheduled queued todo to_do
    firm approved proposed quote submitted active available 0 offen neu geplant frei freigegeben eröf ouverte?
    planifiée? abiert[oa] pendiente planificad[oa] abert[oa] aber lib pendente apert[oa] gepland otwart*
    uvolněn* nov[áéý] açık нов* открыт* запланирован* 待* 计划* 已?下达""")
_PRIORITIES = (
    one_of("""
        low lowest not_urgent niedrig basse baja baixa bassa laag nisk[ia] nízk[áý] düşük низкий низький 低
        낮음"""),
    one_of("""
        normal medium standard regular mittel moyenne normale media média normaal normaln[ya] normální střední
        orta средний обычный середній 中 普通 보통"""),
    one_of("high important hoch haute alta hoog wysok[ia] vysok[áý] yüksek высокий високий 高 높음"),
    one_of("""
        urgent rush critical highest very_(high|urgent) hot dringend eilig urgente spoed piln[ya] naléhav[áý]
        acil срочный терміновий 紧急 至急 긴급"""),
)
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
_EVERYTHING = one_of("all any alle tous todos todas tutti все all_machines")
_BREAK = within("breaks? lunch *pause descanso almuerzo almoço pausa pauze przerwa перерыв обед 休息 休憩")
_NO_MACHINE = within("""
    wait* dry* cool* cur(e|ing) rest* transport* outsourc* subcontract* external extern* fremd* warten
    trockn*""")
_HEADING = within(
    "group line hall area section family customer week shift department cell gruppe linie woche"
)


@lru_cache(maxsize=1024)
def yes_or_no(text: str) -> bool | None:
    if text in ("✓", "✔", "√", "×"):
        return True
    word = plain(text)
    return False if not word or _NO.fullmatch(word) else True if _YES.fullmatch(word) else None


@lru_cache(maxsize=1024)
def status(text: str) -> Status:
    """Cancelled work is as good as done. SAP writes several statuses in one cell."""
    word = plain(text)
    if _DONE.fullmatch(word) and not _NOT_YET.fullmatch(word):
        return "done"
    if _RUNNING.fullmatch(word) and not word.startswith("not "):
        return "running"
    if _HELD.fullmatch(word):
        return "held"
    return "open" if not word or _OPEN.fullmatch(word) or _NOT_YET.fullmatch(word) else "unknown"


def priority(text: str) -> float | None:
    """As a weight, where normal is 1."""
    named = zip((0.5, 1, 2, 4), _PRIORITIES, strict=True)
    return next((weight for weight, names in named if names.fullmatch(plain(text))), None)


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


def means_everything(text: str) -> bool:
    return text in ("", "*") or bool(_EVERYTHING.fullmatch(plain(text)))


def means_a_break(text: str) -> bool:
    return bool(_BREAK.fullmatch(plain(text)))


def needs_no_machine(text: str) -> bool:
    """Such as drying, or work that is sent out."""
    return bool(_NO_MACHINE.fullmatch(plain(text)))


def heads_a_group(text: str) -> bool:
    return bool(_HEADING.fullmatch(plain(text)))
