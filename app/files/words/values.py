"""What the words in cells mean: yes and no, a status, a priority, the days of the week."""

from functools import lru_cache
from typing import Literal

from app.files.notation.names import one_of, plain, within

Status = Literal["done", "running", "held", "open", "unknown"]


_NOT_YET = within("not un nicht non no não partially partly teil* pcnf trück pdlv не 未*")
_DONE = within("""
    done completed? finished closed cancell?ed cancel cnf teco clsd dlv dlfl rück tabg fertig erledigt
    abgeschlossen storniert terminée? fait annulée? terminad[oa] completad[oa] hecho cancelad[oa]
    finalizad[oa] concluíd[oa] encerrad[oa] completat[oa] annullat[oa] gereed voltooid zakończon* dokončen*
    hotovo tamamlandı выполнен* завершен* готово? отменен* виконано 已?完成 已?取消 已?关闭 完了 取消 中止
    완료 취소 geannuleerd anulowan* zrušen* iptal скасован*""")
_FINAL = within("cnf teco clsd dlt dlfl rück tabg")
"""Those of SAP that hold whatever stands beside them."""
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
_EVERYTHING = one_of("all any alle tous todos todas tutti все all_machines")
_BREAK = within("breaks? lunch *pause descanso almuerzo almoço pausa pauze przerwa перерыв обед 休息 休憩")
_NO_MACHINE = within("""
    wait* dry* cool* cur(e|ing) rest* transport* outsourc* subcontract* external extern* fremd* warten
    trockn*""")
_HEADING = within(
    "group line hall area section family customer week shift department cell gruppe linie woche"
)


@lru_cache(maxsize=1024)
def status(text: str) -> Status:
    """Cancelled work is as good as done. SAP writes several statuses in one cell."""
    word = plain(text)
    if _FINAL.fullmatch(word) or (_DONE.fullmatch(word) and not _NOT_YET.fullmatch(word)):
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


def means_everything(text: str) -> bool:
    return text in ("", "*") or bool(_EVERYTHING.fullmatch(plain(text)))


def means_a_break(text: str) -> bool:
    return bool(_BREAK.fullmatch(plain(text)))


def needs_no_machine(text: str) -> bool:
    """Such as drying, or work that is sent out."""
    return bool(_NO_MACHINE.fullmatch(plain(text)))


def heads_a_group(text: str) -> bool:
    return bool(_HEADING.fullmatch(plain(text)))
