"""What the name of a sheet or a file, or the title above a table, says that the table holds."""

from app.files.notation.names import plain, within

_DOWNTIME = within("""
    down_?times? maintenance unavailab* outages? breakdowns? stops breaks stillst* wartung* ausfall* arrêts?
    indispon* paradas? mantenimiento fermi manuten* przestoj* odstávk* просто[ий] ремонт* 停机* 停止*""")
_TITLES = {
    "downtime": _DOWNTIME,
    "holidays": within("""
        holidays? closed closures? shutdowns? non_?working days_off feiertag* betriebsferien fériés? congés
        festivos? feriados? festività feestdagen święta svátky tatil* праздник* свята 节假日 假期 休日
        휴일"""),
    "overtime": within("overtime extra_shifts? überstunden mehrarbeit horas_extras? straordinari* 加班 残業"),
    "shifts": within("""
        shifts? (working|work|opening|open|operating|business)_(hours|times?) availab* calendar_?buckets?
        schicht* arbeitszeit* öffnungszeit* verfügbar* horaires? équipes disponib* turnos? horarios? turni
        orari ploegen werktijden zmiany směny vardiya* смен[аы] график_работы рабочее_время зміни
        班次 工作时间 シフト 稼働時間 교대 근무_?시간"""),
    "calendar": within("calendars? kalender calendrier calendario календарь 日历 カレンダー"),
    "changeovers": within("""
        change_?overs? set_?ups? transitions? *rüst* umstell* changements? réglages? cambios? attrezzaggi*
        trocas? omstel* przezbroje* seřízení переналад* 换型* 换模* 段取* 교체*"""),
    "machine_order": within("""
        machines?_(order|sequences?|routes?) maschinen(reihen)?folge ordre_des_machines 机器顺序"""),
    "eligibility": within("operation_?resources? eligib* capabilit* compatib*"),
    "unkept": within("""
        boms? bill_of_materials? operation_?(materials?|dependenc*) operators? workers? employees? staff
        labou?r (resource_?)?skills? (?<!machine_)tools? tooling stückliste* personal werkzeuge? precedences?
        dependenc*"""),
    "unused": within("""
        customers? suppliers? inventory stock locations? parameters? read_?me instructions? kunden
        lieferanten"""),
    "routings": within("""
        routings? routes? operations? arbeitspl[aä]ne? gammes? rutas? roteiros? cicli маршрут* 工艺* 工順
        라우팅"""),
    "machines": within("""
        machines? resources? work_?cent(er|re)s? work_?stations? equipment maschinen arbeitsplätze ressourcen
        postes máquinas recursos macchine maszyny stroje makineler станки оборудование 设备 机器 設備
        설비"""),
    "orders": within("""
        orders? demands? jobs *aufträge commandes pedidos órdenes ordini ordens zlecenia zakázky siparişler
        заказы замовлення 订单 注文 주문"""),
    "schedule": within("schedule plan belegung* planning"),
}
_MOST_WORDS = 6


def means_downtime(label: object) -> bool:
    return bool(_DOWNTIME.fullmatch(plain(label)))


def table_meaning(title: str) -> str | None:
    """None for a sentence, which mentions many things."""
    text = plain(title)
    if text.count(" ") >= _MOST_WORDS:
        return None
    return next((name for name, pattern in _TITLES.items() if pattern.fullmatch(text)), None)
