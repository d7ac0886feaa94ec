"""What a header says that its column holds: a role, or a meaning that the values or the user must settle.

A header is first cut to its core, so that `Planned setup time (min)` is `setup`. A pattern must match all of
the core, which leaves `Release coating` and `Transfer press` to be machines.
"""

import re
from functools import lru_cache

from app.files.notation.names import LONGEST_LABEL, any_of, one_of, plain, within
from app.files.notation.units import unit_of, without_unit
from app.files.words.headers import CENTRE, DURATION, ID, JOB, MACHINE, PRODUCT, QUANTITY, STEP, bare, role
from app.files.words.names import trade
from app.files.words.qualifiers import qualified
from app.files.words.template import exact_role
from app.files.words.units import heads_units, names_a_measure, unit_within

_FILLERS = one_of("""
    times? dates? datetime at duration planned plan scheduled standard std estimated est expected required
    target of the in is de di du des da do d la job order op operation id ids no nr number num code key value
    mins? minutes? hours? hrs? h secs? seconds? days? tiempo tempo temps czas fecha data datum время
    дата""")
_PIECE = any_of("""
    units? pieces? pcs? parts? items? each ea qty stück stk st pièces? unité piezas? pza unidade? uds? und
    pezzo pz peça stuks? sztukę szt kus ks adet шт штуку ед единицу 件 個 개 kg m""")
_PER = any_of("per pro je par por na за на")
_BASES = {"hundred": 100, "c": 100, "thousand": 1000, "k": 1000, "dozen": 12}
_PER_MILLE = re.compile(r"(/| per) ?M\)?$")
"""The Roman numeral. A small m is a metre."""
_PER_PIECE = re.compile(
    rf"(.* )?{_PER} (?:(?P<base>\d{{1,7}}|{'|'.join(_BASES)})( ?{_PIECE})?|{_PIECE})( .*)?"
)
_OF_WORK = re.compile(rf"(.* )?({DURATION}|{any_of('run cycle mins? hrs? h secs?')})( .*)?")
_PER_TIME = re.compile(rf"(?P<what>.*) (?:{_PER}|в) (?P<unit>\w+)")
_PER_SHIFT = re.compile(
    rf"(?P<what>.*) (?:{_PER}|в) (?:(?P<hours>\d\d?) ?(?:h|hrs?|hours?) )?"
    rf"{any_of('shift schicht turno équipe смену 班')}(?: (?P<after>\d\d?) ?(?:h|hrs?|hours?))?"
)
_OUTPUT = re.compile(rf"(.* )?({_PIECE}|{QUANTITY}|output|rate|production|capacity|leistung)")
_MONEY = within(
    "costs? price value revenue profit margin penalty wage eur usd kosten preis coût costo energy kwh"
)
_SETUP = within("""
    set_?ups? set_(hours|hrs) change_?over *rüst* tr vgw01 réglage préparation preparación preparação
    preparazione attrezzaggio omstel* insteltijd przezbroj* tpz seřízení hazırlık *наладк* тпз налагодження
    准备* 换型* 段取* 준비*""")
_INCLUDING = within("incl* with plus")
_COMPONENT = within(
    "components? required_(items|materials?) raw_materials? material_(qty|quantity) move_raw bom komponente* "
    "composants? componentes?"
)
_OF_THE_ORDER = re.compile(r"(work ?orders|operations|workorder_ids|operation_ids) ?/ ?(?=\w)", re.IGNORECASE)
_OF_A_RECORD = re.compile(
    r"(?<=\w)( ?[/:] ?(\.?id|(display )?name|external id|internal reference|default_code))$", re.IGNORECASE
)
_SHORT = {
    short: word
    for word, shorts in {
        "center": "cntr ctr cent cen",
        "work": "wrk",
        "work center": "wkctr workctr wrkctr wkcntr workcntr",
        "machine": "mach mchn",
        "group": "grp",
        "operation": "oper opr opn",
        "latest": "lat",
        "earliest": "earl",
        "quantity": "quant qnty qtd",
        "code": "cd",
        "date": "dt",
        "time": "tm",
        "each": "ea",
        "setup": "su",
        "start": "strt",
        "release": "rel",
        "priority": "prty",
        "efficiency": "eff",
    }.items()
    for short in shorts.split()
}
_AT_MOST = any_of("max maxim* longest limit allow(ed|able) höchst* макс*")
_A_WAIT = any_of("""
    wait(ing)? delay lag dwell queue hold(ing)? rest(ing)? transfer wartezeit liegezeit attente espera attesa
    wachttijd oczekiwania ожидани[ея]""")
_OF_NO_PLAN = any_of("""
    no_wait (latest|late)_(possible_)?(start|begin)(_.*)? (start|begin)_(by|deadline|no_later_than)(_.*)?
    spätester_(start|beginn)* (earliest|early)_(finish|end|completion|delivery)(_.*)?
    (early|earliness)_(penalty|weight|cost) (forbidden|excluded|barred|ineligible)_(machines?|lines?)""")
_SIDE = rf"((part |product )?({JOB}|famil\w+|colou?r|farbe|type|group|setup|grade|recipe|tool))( {ID})?"

# These match the whole label, since their words would be fillers or mean something else in a core.
_WHOLE = {
    "job": one_of("(mo|so|po)_(id|no|nr|num|number|#)"),
    "actual_end": one_of("actual_(end|finish)(_date|_time|_at)? ist_?ende? (finished|completed)_(at|on)"),
    "unkept": re.compile(rf"{_OF_NO_PLAN}|(?=(.* )?{_AT_MOST}\b)(.* )?{_A_WAIT}( .*)?"),
    **{
        name: one_of(name)
        for name in ("changeover_start", "reported_at", "reported_remaining", "order_start")
    },
    "label": one_of("""
        (actual|real|ist)_.* changeover_(start|end)_at row(_id|_no|_number)? unnamed(_.*)? s_no sr_no
        (order|creation|posting|entry|document)_date created(_.*)? effective_.* valid_(from|to)
        (earliness|tardiness|lateness|slack|critical|completion|turnaround|flow|makespan)(_time)?
        size_(minimum|multiple|maximum) hour(ly)?_rate batch_size_operations"""),
    "measure": one_of("length_(m|ft|yds?|metres|meters)"),
    "per": one_of(
        "(base|basis|reference)_(quantity|qty) per basismenge bmsch quantité_de_base "
        "(cantidad|quantidade|quantità)_base"
    ),
    "piece_time": one_of("""
        (unit|piece)_(run_|processing_|process_)?(time|duration|minutes|hours|seconds)(_\\w+)?
        time_cycle(_manual)? stückzeit* einzelzeit te temps_unitaire (tiempo|tempo)_unitario stuktijd
        czas_jednostkowy kusový_čas birim_süre* штучное_время тшт 单件* 単位時間 개당*"""),
    "group": re.compile(
        rf"({ID} (de |of )?)?{CENTRE}( ?{ID})?|{MACHINE} ?(group|type|class|pool|category|gruppe|typ)( {ID})?"
        rf"|(required |groupe de |tipo de |grupo de ){MACHINE}( type)?"
    ),
    "family": re.compile(rf"{JOB} (type|group|class|category)( {ID})?"),
    "count": re.compile(
        rf"((number|no|num|nb|nr|n|qty|count|anzahl|nombre|numero|количество)"
        r"( of| de| di)?|parallel|identical|#)"
        rf" (parallel )?(machines|resources|stations|maschinen|maquinas|macchine|станков)"
        rf"|{MACHINE} (count|qty|quantity|available)|count|instances|copies|maximum|台数"
    ),
    "operation": re.compile(
        rf"({STEP}|task|process|activity) (name|description|desc|short text|text|type)|activity|process|ltxa1"
        r"|kurztext vorgang|vorgangs(kurz)?text"
    ),
    "step": re.compile(
        rf"(({STEP}|process|routing|route|task|stage) )+(seq|sequence|order|step|activity|act)( {ID})?"
        rf"|seq {ID}|phase|oper|opr|op ?nr|reihenfolge|secuencia|sequencia|sequenza|idx"
    ),
    "route": re.compile(rf"{MACHINE} order|order of {MACHINE}|maschinen(reihen)?folge"),
    "delivery": one_of("target"),
    "wait_after": one_of("post_op(eration)?_time"),
    "break_start": one_of("(break|lunch|pause)_(start|from|begin|von)(_time)? pausenbeginn"),
    "break_end": one_of("(break|lunch|pause)_(end|to|until|bis)(_time)? pausenende"),
    "days": one_of("""
        (week_?|work_?|working_)?days? dow days?_of_(the_)?week (wochen|arbeits)?tage? jours? días? giorni
        dias dagen dni dny günler дни(_недели)? день 星期 曜日 요일"""),
    "date": one_of("dates? datum fecha data tarih дата 日期 日付 날짜 holidays?(_date)? feiertag"),
    "hours": one_of("(working|opening|shift|open)_(hours|times?) arbeitszeit horaires? horario"),
    "due": one_of("""
        (basic|order)_(finish|end)(_date)? gltrp eckend*
        (required|requested|promised?|need|target)_(by_)?date (required|need)_by date_(required|deadline)
        promised_by
        lieferdatum date_de_livraison (fecha|data)_fi[nm]_extrem[ao] leverdatum дата_(отгрузки|сдачи)"""),
    "start": one_of("""
        (basic|planned|scheduled|shift)_start(_.*)? gstrp eckstart* starttermin schicht(beginn|anfang)
        opens?"""),
    "end": one_of("(planned|scheduled|shift)_(end|finish)(_.*)? schichtende closes?"),
    "from": re.compile(rf"(from|previous|prev|preceding|von|desde) {_SIDE}|{_SIDE} (from|before)|previous"),
    "to": re.compile(rf"(to|next|following|nach|vers|para) {_SIDE}|{_SIDE} (to|after)|nach|next"),
}
_CORES = {
    "release": one_of("""
        released? arrival arrives? ready earliest(_start)? available(_from)? availability not_before
        start_after material_(available|ready|availability|arriv*) bereit_ab disponible(_desde)? rj
        freigabe* frühester_(start|beginn) ankunft*
        verfügbar_ab arrivée disponibilité début_au_plus_tôt llegada liberación chegada liberação rilascio
        arrivo aankomst поступления готовности 到达* 释放* 到着* 도착*"""),
    "delivery": one_of("delivery deliver ship shipping promised? entrega livraison consegna lieferzeit"),
    "priority": one_of("""
        priority(_level|_class)? prio urgency priorität priorité prioridad priorità prioridade prioriteit
        priorytet priorita öncelik приоритет пріоритет 优先级 優先度 우선_?순위"""),
    "weight": one_of("""
        (priority_|tardiness_)?weights? wj importance ((tardiness|late|lateness)_)?penalty gewichtung poids
        peso waga váha вес 权重 重み 가중치"""),
    "rank": one_of("rank ranking rang"),
    "family": one_of("""
        ((setup|changeover|product|part|item)_)?(family|families) (setup|changeover)_(group|class|type)
        familie rüst(gruppe|familie) famille familia famiglia rodzina семейство 产品族"""),
    "trait": one_of("colou?r farbe couleur colore cor kleur kolor цвет 颜色"),
    "done": re.compile(
        rf"({QUANTITY} )?(done|completed?|produced|confirmed|finished|delivered|yield|manufactured)"
        rf"( yield)?( {QUANTITY})?|lmnga|gutmenge|ruckgemeldete menge"
        rf"|{QUANTITY} (produite|producida|produzida)"
    ),
    "quantity": re.compile(
        rf"{QUANTITY} (to (produce|manufacture|make|be produced)|ordered|ord|remaining|open)"
        rf"|{QUANTITY} a (produire|producir)|demand|amount|volume|gamng|mgvrg|for quantity"
    ),
    "status": one_of("""
        sttxt (system_|user_|work_)?status state systemstatus zustand statut état estado stato situação stan
        stav durum статус состояние стан 状态 状態 상태"""),
    "wait_before": one_of("(wait|waiting|delay|lag)_before queue warteschlange"),
    "wait_after": one_of("(wait|waiting|delay|lag)_after (liege|transport|übergangs)zeit"),
    "wait": one_of("""
        (\\w+_)?wait(ing)? delay lag dwell wartezeit attente espera attesa wachttijd oczekiwania čekání
        bekleme ожидани[ея] пролеживание очікування 等待* 待ち* 대기*"""),
    "rest": one_of("""
        move transport transfer travel cool(ing|_?down)? dry(ing)? cur(e|ing) rest(ing)? trocknungszeit
        (ab)?kühlzeit séchage refroidissement secado enfriamiento secagem"""),
    "after": one_of("""
        after (immediate_)?predecessors? depends(_on)? dependenc(y|ies) prerequisites? precedences? blocked_by
        vorgänger prédécesseurs? predecesor* предшественник* 紧前* 先行*"""),
    "before": one_of("(immediate_)?successors? nachfolger successeurs? sucesor* 紧后* 後続*"),
    "unbroken": one_of("unbroken no_pause uninterrupt* non_?preempt* ununterbrochen"),
    "alternative": re.compile(rf"(alt|alternat\w+|backup|secondary|ausweich) ?{MACHINE}?( \d)?"),
    "machine": re.compile(
        rf"(eligible|allowed|possible|compatible|candidate|capable|assigned|primary|preferred|production)"
        rf" {MACHINE}|{MACHINE} (options|eligibility)|mach|mc"
    ),
    "route": re.compile(rf"rout(e|ing)|{MACHINE} (sequence|route)|process (route|flow)|arbeitsfolge|маршрут"),
    "product": re.compile(
        rf"{PRODUCT} to (manufacture|produce)|(production|finished) {PRODUCT}|model|variant"
    ),
    "rate": one_of("""
        ((production|run|output|machine)_)?(rate|speed) throughput pph uph leistung cadenc(e|ia)(_\\w+)? débit
        velocidade? производительность 产能"""),
    "efficiency": one_of("efficiency(_pct|_percent)? oee (leistungs|nutzungs)grad rendement eficiencia"),
    "capacity": one_of("capacity kapazität capacité capacidade? capacità мощность"),
    "calendar": one_of("""
        calendar shifts?(_name|_pattern|_model|_plan|_calendar)? kalender schicht(modell|plan)? calendrier
        équipe calendario turno ploeg zmiana směna vardiya календарь смена график 班次 日历 シフト"""),
    "cycle": one_of("cycle takt taktzeit zykluszeit ciclo цикла 节拍 サイクルタイム"),
    "total": one_of("total(_processing|_run|_work)? gesamt(zeit|dauer) totale? lead"),
    "unkept": one_of("""
        transfer_(batch|lot|qty|quantity)(_size)? overlap(ping)? send_?ahead(_qty|_quantity)? weitergabemenge
        (oven|batch|furnace|load)_(capacity|size_max) max(imum)?_(wait|waiting|lag|delay|batch(_size)?|load)
        no_wait shelf_life operators?(_needed|_count|_skill)? workers? crew(_size)? labou?r manpower skills?
        personenzeit tools? fixtures? werkzeug bediener scrap(_rate|_factor)? ausschuss outsourced
        subcontract(ed|or)? cavities on_hold tear_?down cleanup (break|lunch|pause)
        (daily|weekly|available|max)_(capacity|work)"""),
    "remaining": one_of("remaining restzeit"),
    "started": one_of("started"),
    "fixed": one_of("fixed frozen locked pinned"),
    "tag": one_of("""
        type kind class category group department dept area cell run week year month period version revision
        seed instance scenario plant site location size width height thickness diameter temperature distance
        score level frequency repetitions? typ gruppe abteilung werk"""),
}
_SOME_ID = re.compile(r"(?!m |mc )\w\w.* (id|no|nr|number|code)")
_PRODUCT_ID = re.compile(rf"({ID} (de |of )?)?{PRODUCT}( ?{ID})?")
_PROCESSING = one_of("""
    process(ing)? proc run(ning)? runtime work(ing)? task production machine machining execution burst
    service cycle total length dur p pj pt bearbeitungs(zeit|dauer) dauer zeit durée duración durata duração
    traitement proceso procesamiento processamento lavorazione длительность обработки 加工时间 时间 工时""")


def _symbol(label: str) -> str | None:
    """A textbook's `p_j` is `pj`."""
    return label[0] + "j" if re.fullmatch("[prdw]_[ij]", label) else None


def _text(label: str) -> str:
    """Without the `Work Orders/` and `/id` that Odoo puts around a field, and with short forms spelt out."""
    label = _symbol(label) or label
    match = _OF_THE_ORDER.match(label)
    field = label[match.end() if match else 0 :][:LONGEST_LABEL]
    if match and plain(field) in ("name", "work order"):
        return "Operation"
    named = _OF_A_RECORD.sub("", field)
    field = named if role(named.replace("_tmpl", "")) in ("job", "machine") else field
    if " " not in plain(field):
        return field
    field = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", field.replace("product_tmpl", "product"))
    return re.sub(r"[^\W\d_]+", lambda word: _SHORT.get(word[0].lower(), word[0]), field)


def _core(text: str) -> str:
    return " ".join(word for word in text.split() if not _FILLERS.fullmatch(word))


@lru_cache(maxsize=4096)
def meaning(label: str) -> str | None:
    return exact_role(without_unit(label)[0]) or qualified(_by_words(label := _text(label)), label)


def is_whole(label: str) -> bool:
    """Whether all of a header is known, and not just one of its words."""
    text = bare(label := _text(label))
    core, spelt = _core(text), plain(label.replace("/", " per "))
    if " " not in core or role(label) in ("job", "machine", "step") or is_bare_duration(label):
        return True
    known = any(one.fullmatch(text) for one in _WHOLE.values()) or any(
        one.fullmatch(core) for one in _CORES.values()
    )
    meanings = {_by_words(word) for word in core.split()}
    return known or bool(_per_something(spelt)) or (len(meanings) == 1 and None not in meanings)


def _by_words(label: str) -> str | None:
    spelt, text = plain(label.replace("/", " per ")), bare(label)
    if _COMPONENT.fullmatch(plain(label)) and trade(label) is None:
        return "component"
    if _WHOLE["unkept"].fullmatch(plain(label)):
        return "unkept"
    if _MONEY.fullmatch(spelt) and not _CORES["weight"].fullmatch(_core(text)) and "std value" not in text:
        return "label" if trade(label) is None else None
    if found := _per_something(spelt):
        return found
    for name, pattern in _WHOLE.items():
        if pattern.fullmatch(plain(label)) or pattern.fullmatch(text):
            return name
    core = _core(text)
    named = next((name for name, pattern in _CORES.items() if pattern.fullmatch(core)), None)
    if names_a_measure(label) and role(label) != "quantity":
        return named if named in ("quantity", "done", "efficiency", "capacity", "unkept") else "measure"
    if named == "tag" and (role(label) == "duration" or without_unit(label)[1]):
        return "duration" if core == "run" or role(label) else None
    if named is None and text.startswith("total ") and _INCLUDING.fullmatch(text):
        return "total"
    return named or ("setup" if _SETUP.fullmatch(text) else _broadly(label, text))


def _per_something(spelt: str) -> str | None:
    if match := _PER_SHIFT.fullmatch(spelt):
        counted = _OUTPUT.fullmatch(match["what"])
        return "rate" if counted else "unkept"
    if (match := _PER_TIME.fullmatch(spelt)) and unit_of(match["unit"]):
        if _CORES["weight"].fullmatch(match["what"]):
            return "weight"
        return "unkept" if unit_of(match["what"].split()[-1]) or "shift" in spelt else "rate"
    if re.match(rf"({QUANTITY}|parts|units) {_PER} ", spelt):
        return (
            "per" if spelt.endswith(" cycle") else "unkept" if spelt.endswith(("batch", "load")) else "label"
        )
    if spelt.endswith(" each") and (unit_within(spelt[:-5]) or role(spelt[:-5]) == "duration"):
        return "piece_time"
    match = _PER_PIECE.fullmatch(spelt)
    # `G21 S/124` is a name.
    base = match["base"] or "" if match else ""
    named = base.isdecimal() and base.rstrip("0") not in ("1", "12") and not _OF_WORK.fullmatch(spelt)
    return "piece_time" if match and not named and not _SETUP.fullmatch(spelt) else None


def _broadly(label: str, text: str) -> str | None:
    broad = role(label)
    if heads_units(label):
        return "unit"
    if broad == "job":
        return "id" if re.fullmatch(ID, text) else "product" if _PRODUCT_ID.fullmatch(text) else "job"
    if broad == "other":
        return "label" if trade(label) is None else None
    if broad is None and (text == "vgw02" or unit_of(text)) and len(text) > 1:
        return "duration"
    if broad is None and re.fullmatch(r"(qty|quantity) \w+", text):
        return "quantity"
    if broad is None and _SOME_ID.fullmatch(text):
        return "tag"
    return "due" if broad == "deadline" else broad


def is_bare_duration(label: str) -> bool:
    """`Process time` is, and `Sawing time` is not: that names a machine."""
    core = _core(bare(_symbol(label) or label)).split()
    return all(_PROCESSING.fullmatch(word) or (len(core) == 1 and _is_short(word)) for word in core)


def _is_short(word: str) -> bool:
    return bool(re.fullmatch(DURATION.replace("[^ ]*", ""), word))


def base_quantity(label: str) -> int:
    """For how many pieces a time is: 100 for `min/100`."""
    if _PER_MILLE.search(label):
        return 1000
    match = _PER_PIECE.fullmatch(plain(label.replace("/", " per ")))
    base = match and match["base"]
    return (_BASES.get(base) or int(base) or 1) if base else 1


def rate_unit(label: str) -> int | None:
    """The seconds in which a rate's pieces are made."""
    text = plain(label.replace("/", " per "))
    if match := _PER_SHIFT.fullmatch(text):
        return 3600 * int(match["hours"] or match["after"] or 0) or None
    match = _PER_TIME.fullmatch(text)
    return unit_of(match["unit"]) if match else 3600 if text in ("pph", "uph") else None


def is_per_shift(label: str) -> bool:
    return bool(_PER_SHIFT.fullmatch(plain(label.replace("/", " per "))))
