"""The headers of SAP, Odoo, ERPNext and frePPLe, over rows of our own."""

from datetime import datetime, time

import pytest

from tests.support.files import PLANT, files, reading, refusal, routes, workbook

CLOCK = {"origin": "2027-03-01T06:00:00Z", "unit": "minutes"}
ROWS = "\n1;P;10;0010;Saw;5;2;15.03.2027\n1;P;10;0020;Mill;0;3;15.03.2027\n"


@pytest.mark.parametrize(
    "content",
    [
        "Order;Material;Order quantity;Operation/Activity;Work center;Setup time;Time per unit;Basic finish "
        "date" + ROWS,
        "Auftrag;Material;Vorgangsmenge;Vorgang;Arbeitsplatz;Rüstzeit;Stückzeit;Eckendtermin" + ROWS,
        "OF;Article;Quantité;Opération;Poste de charge;Temps de réglage;Temps unitaire;Date de livraison"
        + ROWS,
        "Orden;Producto;Cantidad;Operación;Puesto de trabajo;Preparación;Tiempo por pieza;Fecha de entrega"
        + ROWS,
        "Ordine;Articolo;Quantità;Operazione;Centro di lavoro;Attrezzaggio;Tempo unitario;Scadenza" + ROWS,
        "Ordem;Material;Quantidade;Operação;Centro trabalho;Preparação;Tempo por peça;Prazo" + ROWS,
        "Productieorder;Artikel;Aantal;Bewerking;Werkplek;Insteltijd;Stuktijd;Leverdatum" + ROWS,
        "Zlecenie;Wyrób;Ilość;Operacja;Stanowisko;Tpz;Czas jednostkowy;Termin" + ROWS,
        "Zakázka;Výrobek;Množství;Operace;Pracoviště;Seřízení;Kusový čas;Termín" + ROWS,
        "Заказ;Изделие;Количество;Операция;Рабочий центр;Время наладки;Штучное время;Срок" + ROWS,
        "Замовлення;Виріб;Кількість;Операція;Робочий центр;Налагодження;Час на штуку;Термін" + ROWS,
        "İş emri;Ürün;Miktar;Operasyon;İş merkezi;Hazırlık süresi;Birim süre;Teslim tarihi" + ROWS,
        "订单号;产品;数量;工序;工作中心;准备时间;单件工时;交期" + ROWS,
        "製造指図;品目;数量;工程;作業区;段取時間;単位時間;納期" + ROWS,
        "생산오더;품목;수량;공정;작업장;준비시간;개당시간;납기" + ROWS,
        "AUFNR,MATNR,VORNR,ARBPL,MGVRG,BMSCH,VGW01,VGE01,VGW02,VGE02,LMNGA,GLTRP\n"
        "1,P,0010,Saw,20,1,5,MIN,2,MIN,10,20270315\n1,P,0020,Mill,20,40,0,MIN,1,H,0,20270315\n",
        "Order;Operation;Work center;Operation quantity;Base quantity;Machine time;System status;Basic "
        "finish date\n"
        "1;0005;Saw;10;1;9;CNF REL;15.03.2027\n1;0010;Saw;10;2;5;REL;15.03.2027\n"
        "1;0020;Mill;10;1;3;REL;15.03.2027\n",
        "Reference,Product,Quantity To Produce,Deadline,State,Components/Product,Components/To Consume,"
        "Work Orders/Work Order,Work Orders/Work Center,Work Orders/Expected Duration,Work Orders/Real "
        "Duration\n"
        "1,Stool,4,2027-03-15,Confirmed,Leg,16,Cut,Saw,25,0\n,,,,,Seat,4,Shape,Mill,30,0\n,,,,,Screw,40,,,,\n"
        "2,Shelf,1,2027-03-03,Done,Leg,4,Cut,Saw,20,22\n,,,,,,,Shape,Mill,9,9\n",
        "ID,Status,Item To Manufacture,Qty To Manufacture,Expected Delivery Date,ID (Operations),"
        "Operation (Operations),Workstation (Operations),Operation Time (Operations),Completed Qty "
        "(Operations),"
        "Item Code (Required Items),Required Qty (Required Items)\n"
        "1,Not Started,Stool,10,2027-03-15,a1b2,Cutting,Saw,50,5,Leg,40\n"
        ",,,,,c3d4,Shaping,Mill,30,0,Seat,10\n",
        "name,product_id/id,date_deadline,workorder_ids/name,workorder_ids/workcenter_id/id,"
        "workorder_ids/duration_expected\n1,p.stool,2027-03-15,Cut,Saw,25\n,,,Shape,Mill,30\n",
        "Work Order,Work Center,Manufacturing Order,Expected Duration,Deadline\n"
        "Cut,Saw,1,25,2027-03-15\nShape,Mill,1,30,2027-03-15\n",
        "Order|Oper./Act.|Work cntr.|Setup|Unit|Processing|Unit|Lat.finish\n"
        "1|0010|Saw|5,0|MIN|20,0|MIN|15.03.2027\n1|0020|Mill|0,0|MIN|0,5|H|15.03.2027\n",
    ],
    ids=range(22),
)
def test_one_order_in_many_exports(content):
    assert routes(content, **CLOCK) == {"1": "Saw 25 > Mill 30"}
    assert reading(content, None, **CLOCK).body["jobs"][0]["due"] == "2027-03-16T00:00:00+00:00"


WEEK = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
MODEL = {
    "sales order": [
        ["Name", "Item", "Due", "Status", "Quantity"],
        ["S1", "Box", datetime(2027, 3, 5), "open", 10],
    ],
    "operation": [
        ["Name", "Type", "Item", "Owner", "Priority", "Duration", "Duration Per Unit"],
        ["Make box", "routing", "Box"],
        ["Paint", "time_per", None, "Make box", 3, None, 60],
        ["Cut", "time_per", None, "Make box", 1, 300, 120],
        ["Rest", "fixed_time", None, "Make box", 2, "1 00:00:00"],
    ],
    "operation resource": [["Operation", "Resource"], ["Cut", "Saw"], ["Paint", "Booth"]],
    "resource": [["Name", "Maximum", "Available"], ["Saw", 2, "Days"], ["Booth", 1]],
    "calendar bucket": [
        ["Calendar", "Value", *WEEK, "Start time", "End time"],
        ["Days", 1, *[True] * 5, False, False, time(8), time(16, 59, 59)],
        ["Days", 0, *[True] * 5, False, False, time(12), time(12, 59, 59)],
    ],
    "operation material": [["Operation", "Item", "Quantity"], ["Cut", "Board", -1]],
}


def test_a_frepple_model():
    assert routes(workbook(**MODEL), **CLOCK) == {"S1": "Saw 25 > wait 1440 > Booth 10"}
    body = reading(workbook(**MODEL), None, **CLOCK).body
    assert [(one["start"], one["end"]) for one in body["calendars"][0]["shifts"]] == [
        ("08:00", "12:00"),
        ("13:00", "17:00"),
    ]
    assert [machine.get("calendar") for machine in body["machines"]] == ["Days", "Days", None]
    assert "'operation material'" in body["warnings"][0]


def test_a_frepple_model_with_no_resources_is_told_so():
    model = {name: MODEL[name] for name in ("sales order", "operation")}
    assert "no operation has a machine" in str(refusal(workbook(**model), PLANT))


def test_odoo_orders_with_their_bills_of_materials():
    both = files(
        production="name,product_id,product_qty\nMO1,Table,2\nMO2,Chair,4\n",
        bom="id,product_tmpl_id,product_qty,operation_ids/name,operation_ids/workcenter_id,"
        "operation_ids/time_mode,operation_ids/time_cycle_manual\n"
        "b1,Table,1,Cut,Saw,manual,10\nb2,Chair,2,Cut,Saw,manual,6\n,,,Glue,Bench,manual,8\n",
    )
    assert routes(both) == {"MO1": "Saw 20", "MO2": "Saw 12 > Bench 16"}


PARTS = {
    "demand": [["Name", "Item", "Due", "Quantity"], ["S1", "Table", datetime(2027, 3, 5), 2]],
    "operation": [
        ["Name", "Type", "Item", "Duration", "Duration Per Unit"],
        ["Join", "fixed_time", "Table", "1 d"],
        ["Join by hand", "fixed_time", "Table", "2 d"],
        ["Kit", "fixed_time", "Kit", 0],
        ["Turn", "time_per", None, None, 60],
    ],
    "operation resource": [
        ["Operation", "Resource", "Skill"],
        *(["Join", "Press"], ["Join by hand", "Bench"], ["Turn", "Lathes", "Wood"]),
    ],
    "resource": [["Name", "Owner"], ["Press"], ["Bench"], ["Lathes"], ["L1", "Lathes"], ["L2", "Lathes"]],
    "resource skill": [["Resource", "Skill"], ["L2", "Wood"]],
    "operation material": [
        ["Operation", "Item", "Quantity"],
        *(["Join", "Kit", -1], ["Kit", "Leg", -4], ["Turn", "Leg", 1]),
    ],
}


def test_the_parts_of_a_frepple_order_are_made_before_it():
    book = workbook(**PARTS)
    assert routes(book, **CLOCK) == {"S1 / Turn": "L2 8", "S1": "Press 1440 | Bench 2880"}
    assert "plain_durations=days" in reading(book, PLANT, **CLOCK).warnings[0]
    body = reading(book, PLANT, plain_durations="seconds", **CLOCK).body
    assert ([job.get("after") for job in body["jobs"]], body.get("warnings")) == ([None, ["S1 / Turn"]], None)


def test_a_frepple_part_that_needs_itself_is_refused():
    circle = [*PARTS["operation material"], ["Turn", "Table", -1]]
    assert "needs what it makes" in str(refusal(workbook(**PARTS | {"operation material": circle}), PLANT))


def test_a_frepple_transfer_batch_is_warned_of():
    flows = [["Operation", "Item", "Quantity", "Transfer batch"], ["Join", "Kit", -1, 5]]
    found = reading(workbook(**PARTS | {"operation material": flows}), PLANT, **CLOCK)
    assert "transfer batches are not kept" in found.body["warnings"][0]
