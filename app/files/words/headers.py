"""The broad meaning of a header, which is enough to find a table. `meanings` refines it."""

import re
from functools import lru_cache
from typing import Literal

from app.files.notation.names import LONGEST_LABEL, any_of, plain
from app.files.notation.units import without_unit

BroadRole = Literal["job", "machine", "duration", "deadline", "start", "end", "step", "quantity", "other"]

ORDER = any_of("""
    jobs? orders? tasks? lots? batch(es)? wo
    (works?|shop|sales|production|prod|manufacturing|planned)_?orders? auftr[aä]e?g[se]?
    (fertigungs|produktions)auftrag aufnr los tâches? travail commandes? of ordre(_de_fabrication)? trabajos?
    tareas? pedidos? orden(_de_(producción|fabricación|trabajo))? lote ordine(_di_produzione)? lavoro commessa
    lotto ordem(_de_(produção|fabrico))? tarefa trabalho taak opdracht productieorder zlecenie(_produkcyjne)?
    zadanie (výrobní_)?zakázka úloha jobb iş(_emri)? sipariş üretim_emri (производственный_)?заказ[аы]?
    работ[аы] задани[ея] задача партия замовлення робота завдання 工件 作业 (生产|制造)?订单 工单 任务 ジョブ
    作業 注文 製造指図 指図 オーダー 작업 주문 (생산_?)?오더 작업_?지시""")
PRODUCT = any_of("""
    items? parts? products? sku nomenclature articles? artikel teile? produkt material matnr produit pièce
    producto pieza artículo prodotto articolo materiale produto artigo materiaal materiał wyrób výrobek ürün
    malzeme деталь изделие материал продукт номенклатура виріб матеріал 产品 物料 零件 品目 製品 제품 품목
    자재""")
JOB = f"(?:{ORDER}|{PRODUCT})"
CENTRE = any_of("""
    work_?cent(er|re)s? work_ctr wc arbeitsplatz arbpl (poste|centre)_de_(travail|charge)
    (centro|puesto)_(de_|di_)?(trabajo|trabalho|lavoro) werkplek stanowisko(_robocze)? gniazdo pracoviště
    iş_(merkezi|yeri) рабочий_центр рабочее_место робочий_центр 工作中心 作業区 작업장""")
_MACHINE = any_of("""
    machines? machine_tools? resources? stations? work_?stations? stages? lines? equipment eqpt?
    maschinen? anlage poste ressource máquinas? recurso estación macchin[ae] maszyna stroj
    maskin makine станок станки станка машин[аы] оборудование верстат
    机器 设备 机床 機械 設備 マシン 기계 설비""")
MACHINE = f"(?:{_MACHINE}|{CENTRE})"
ID = any_of("""
    id ids no n num nr number nummer numéro name nom nombre nome code codigo ref reference index pos #
    номер код название наименование 编号 号 名 番号""")
DURATION = any_of("""
    dur durations? times? processing length hours minutes seconds p pj pt *dauer *zeit durée temps duración
    tiempo durata tempo duração duur *tijd czas* doba trvání tid süre* длительность продолжительность время
    трудоемкость тривалість час *时间 *時間 工时 *时长 *시간""")
_DEADLINE = any_of("""
    deadlines? due* d dj delivery_date latest* needed finish_by ship*_(date|by)
    *termin *frist fällig* échéance délai limite
    plazo vencimiento de_entrega scadenza di_consegna prazo teslim_tarihi срок дедлайн термін
    截止* 交期 交货* 納期 締切 期限 납기* 마감*""")
_START = any_of("""
    starts? from begins? since von beginn anfang ab début de du inicio desde inizio da van od začátek
    başlangıç начало с від початок 开始* 開始* 시작*""")
_END = any_of("""
    ends? to until till finish stop bis ende fin au hasta fine fim tot einde do koniec konec bitiş
    конец окончание по до кінець 结束* 終了* 종료*""")
STEP = any_of("""
    steps? op operations? seq sequence position schritt vorgang vornr arbeitsgang avo étape paso fase
    operación operação operazione bewerking operacja operace operasyon шаг операци[яи] опер операці[яї] 工序
    工程 공정""")
QUANTITY = any_of("""
    qty quantity pieces pcs (lot|batch)_?size *menge stück* stk anzahl losgrösse quantité qté cantidad
    quantità quantidade qtde? aantal ilość množství miktar adet количество кол_во кількість
    *数量 [^_]+数 수량""")
_OTHER = any_of("""
    priority prio weight release* customer client price cost notes? comments? remarks? description reason
    priorität kunde bemerkung grund priorité prioridad cliente приоритет клиент примечание причина""")

_ROLES: tuple[tuple[BroadRole, re.Pattern[str]], ...] = (
    ("machine", re.compile(rf"({ID} (de |of )?)?{MACHINE}( ?{ID})?")),
    ("job", re.compile(rf"({ID} (de |of )?)?{JOB}( ?{ID})?|{ID}")),
    ("step", re.compile(rf"({ID} (de |of )?)?{STEP}( ?{ID})?")),
    ("quantity", re.compile(rf"(.* )?{QUANTITY}")),
    ("other", re.compile(rf"{_OTHER}( .*)?")),
    ("deadline", re.compile(rf"(\w\w+ )*{_DEADLINE}( \w\w+)*")),
    ("start", re.compile(rf"{_START}( .*)?|.* (start|from|inicio|debut|начала)")),
    ("end", re.compile(rf"{_END}( .*)?|.* (end|to|until|fin|окончания)")),
    ("duration", re.compile(rf"(\w\w+ )*{DURATION}( \w\w+)*")),
)


def bare(label: str) -> str:
    """The plain label, without its unit and what stands in brackets."""
    return plain(re.sub(r"\s*[(\[（［].*", "", without_unit(label[:LONGEST_LABEL])[0]))


@lru_cache(maxsize=4096)
def role(label: object) -> BroadRole | None:
    if not isinstance(label, str):
        return None
    text = bare(label)
    return next((found for found, pattern in _ROLES if pattern.fullmatch(text)), None)


def corner_role(label: object) -> BroadRole | None:
    """What the rows are, by the top left cell. `Job \\ Machine` names the rows first."""
    return role(label) or role(re.split(r"[\\/|]", str(label))[0].strip())


def id_rank(label: str) -> int:
    """Of several columns that may hold the jobs' ids, the highest does. `No.` only counts the rows."""
    text = plain(label)
    return 0 if len(text) <= 2 else 1 if "material" in text else 2
