"""Jobs with deadlines, and downtime."""

from datetime import UTC, date, datetime, time

import pytest

from tests.support.files import FLOW, SINGLE, UNRELATED, plain, question, reading, refusal, workbook

DUE = [{"id": "1", "duration": 3, "deadline": 10}, {"id": "2", "duration": 4.5, "deadline": 8}]
JOBS = "Job,Old,New\nA,3,5\nB,,1\n"
JOB_ROWS = [["Job", "Old", "New"], ["A", 3, 5], ["B", None, 1]]
MACHINES = [{"id": "Old"}, {"id": "New", "downtime": [{"start": 2, "end": 4}, {"start": 8, "end": 9}]}]


@pytest.mark.parametrize(
    "content",
    [
        "job,duration,deadline\n1,3,10\n2,4.5,8\n",
        "DUE_DATE,ProcessingTime,Order No.\n10,3,1\n8,4.5,2\n",
        "Auftragsnummer;Kunde;Bearbeitungszeit [Std];Liefertermin\n1;X;3;10\n2;Y;4,5;8\nSumme;;7,5;\n",
        "Заказ\tДлительность, ч\tСрок\n1\t3\t10\n2\t4,5\t8\n",
        "Tilaus;Kesto;Määräaika\n1;3;10\n2;4,5;8\n",
        "j p d\n1 3 10\n2 4.5 8\n",
        "1 3 10\n2 4.5 8\n",
    ],
)
def test_one_machine(content):
    assert plain(reading(content, SINGLE).body) == {"jobs": DUE}


def test_one_machine_needs_no_ids():
    for content in ("deadline,duration\n10,3\n", "3,10\n"):
        assert reading(content, SINGLE).body["jobs"] == [{"id": "J1", "duration": 3, "deadline": 10}]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("1,10,3\n2,8,4.5\n", "job,deadline,duration"),
        ("a,b,c,e\n1,7,3,10\n2,7,4.5,8\n", "job,skip,duration,deadline"),
        ("job,setup time,run time,due\n1,7,3,10\n2,7,4.5,8\n", "job,skip,duration,deadline"),
    ],
)
def test_unclear_columns_are_not_guessed(content, columns):
    assert question(content, SINGLE) == "columns"
    assert reading(content, SINGLE, columns=columns).body == {"jobs": DUE}


@pytest.mark.parametrize("content", ["job,duration\n1,3\n2,4\n", "job,duration\nA,3\n", "A,3\nB,4\n"])
def test_a_list_without_deadlines_is_refused(content):
    assert "deadline" in str(refusal(content, SINGLE))


def test_a_list_with_deadlines_is_no_flow_shop():
    assert "single-machine" in str(refusal("job,duration,deadline\nA,3,10\n", FLOW))


@pytest.mark.parametrize(
    "content",
    [
        JOBS + "\nMachine,Start,End\nNew,2,4\nNew,8,9\n",
        JOBS + "machine,from,to\nnew,2,4\nNEW,8,9\n",
        "Machine,Start,End\nNew,2,4\nNew,8,9\n\n" + JOBS,
        JOBS + "\nDowntime\nNew,2,4\nNew,8,9\n",
        JOBS + "\n# downtime\nNew,2,4\nNew,8,9\n",
        JOBS + "\nKone,Alku,Loppu\nNew,2,4\nNew,8,9\n",
        JOBS + "\nReason,Start,Duration,Machine\nOil,2,2,New\nBelt,8,1,New\n",
        "Job,Old,New,,Machine,Start,End\nA,3,5,,New,2,4\nB,,1,,New,8,9\n",
        workbook(Jobs=JOB_ROWS, Stops=[["Maschine", "Von", "Bis"], ["New", 2, 4], ["New", 8, 9]]),
        workbook(Downtime=[["New", 2, 4], ["New", 8, 9]], Plan=JOB_ROWS),
        workbook(Sheet1=JOB_ROWS, Sheet2=[["New", 2, 4], ["New", 8, 9]]),
    ],
    ids=range(11),
)
def test_downtime(content):
    body = reading(content, UNRELATED).body
    assert body["machines"] == MACHINES
    assert [job["durations"] for job in body["jobs"]] == [[3, 5], [None, 1]]


def test_downtime_of_all_machines():
    machines = reading(JOBS + "\nMachine,Start,End\n*,2,4\n", UNRELATED).body["machines"]
    assert [machine["downtime"] for machine in machines] == [[{"start": 2, "end": 4}]] * 2


@pytest.mark.parametrize(
    ("row", "problem", "words"),
    [
        (
            "Neww,2,4",
            UNRELATED,
            "Row 6, column 1 ('Machine'): there is no machine 'Neww'. Did you mean 'New'?",
        ),
        ("New,4,2", UNRELATED, "Row 6, column 3 ('End'): the downtime must end after it starts."),
        ("New,2,4", FLOW, "Row 5 starts a table of downtime"),
    ],
)
def test_faulty_downtime(row, problem, words):
    assert words in str(refusal(f"{JOBS}\nMachine,Start,End\n{row}\n", problem))


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (JOBS, FLOW),
        (JOBS + "\nMachine,Start,End\nNew,2,4\n", UNRELATED),
        ("job,duration,deadline\nA,3,10\n", SINGLE),
        ('{"jobs": [{"durations": [1, null]}]}', UNRELATED),
        ('{"jobs": [{"duration": 1, "deadline": 2}]}', SINGLE),
    ],
)
def test_the_file_can_show_its_problem(content, problem):
    assert reading(content, None).request.problem == problem


ORIGIN = {"origin": "2026-03-02T06:00:00+01:00", "unit": "hours"}


@pytest.mark.parametrize(
    "written",
    [
        "13.03.26 14:00 Uhr",
        "Fr, 13.03.2026 14.00",
        "Fri, 13 Mar 2026 14:00",
        "Mar 13, 2026 2:00 p.m.",
        "3/13/2026 2:00\u202fPM",
        "13/03/2026 14h00",
        "2026. 03. 13. 14:00",
        "2026年3月13日 14:00",
        "2026-03-13 오후 2:00",
        "2026-03-13 14:00 GMT+01:00",
    ],
)
def test_local_spellings_of_a_date(written):
    jobs = reading(f"Job;Duration;Deadline\nA;3;{written}\n", SINGLE, **ORIGIN).body["jobs"]
    assert jobs[0]["deadline"] == "2026-03-13T14:00:00+01:00"


def test_eight_digits_are_a_date():
    content = "Job,Duration,Deadline\nA,3,20260313\n"
    assert question(content, SINGLE) == "origin"
    assert reading(content, SINGLE, **ORIGIN).body["jobs"][0]["deadline"] == "2026-03-13T00:00:00+01:00"
    assert reading(content, SINGLE, dates="numbers").body["jobs"][0]["deadline"] == 20260313


@pytest.mark.parametrize("header", ["Job;Duration;Due date;Due time", "Auftrag;Dauer;Termin;Uhrzeit"])
def test_a_deadline_in_two_columns(header):
    jobs = reading(f"{header}\nA;3;13.03.2026;14:00\n", SINGLE, **ORIGIN).body["jobs"]
    assert jobs == [{"id": "A", "duration": 3, "deadline": "2026-03-13T14:00:00+01:00"}]


def test_the_only_column_of_times_holds_durations():
    jobs = reading("Job;Due date;Time\nA;13.03.2026;1:30\n", SINGLE, **ORIGIN).body["jobs"]
    assert jobs == [{"id": "A", "duration": 1.5, "deadline": "2026-03-13T00:00:00+01:00"}]


@pytest.mark.parametrize(
    "stops",
    [
        [["Machine", "Date", "From", "To"], ["New", date(2026, 3, 28), time(22), time(7)]],
        [["Datum", "Presse", "Von", "Bis"], ["28.03.2026", "New", "22:00", "7:00"]],
        [["Machine", "Start", "End"], ["New", "2026-03-28 22:00", "07:00"]],
        [["Machine", "Date", "Start", "Duration"], ["New", "2026-03-28", "22:00", 8]],
        [
            ["Machine", "Start date", "Start time", "End date", "End time"],
            ["New", "2026-03-28", "22:00", "2026-03-29", "07:00"],
        ],
    ],
)
def test_downtime_through_the_night_with_its_date_apart(stops):
    body = reading(workbook(Jobs=JOB_ROWS, Stops=stops), UNRELATED, timezone="Europe/Berlin", **ORIGIN).body
    (period,) = body["machines"][1]["downtime"]
    assert datetime.fromisoformat(period["start"]) == datetime(2026, 3, 28, 21, tzinfo=UTC)
    assert datetime.fromisoformat(period["end"]) == datetime(2026, 3, 29, 5, tzinfo=UTC)


def test_each_row_may_have_its_own_unit():
    for content in ("Job,Machine,Time,Unit\nA,Saw,5,MIN\nA,Oven,1.5,H\n", "Job,Saw,Oven\nA,5 min,1h30\n"):
        assert reading(content).body["jobs"] == [{"id": "A", "durations": [5, 90]}]


def test_deadlines_across():
    assert reading("Job,1,2\nDuration,3,4.5\nDue date,10,8\n", SINGLE).body == {"jobs": DUE}


def test_the_long_form_with_numbered_machines_in_an_unknown_language():
    jobs = reading("Työ;Kone;Kesto\nA;1;5\nA;2;9\nB;1;4\nB;2;7\n").body["jobs"]
    assert jobs == [{"id": "A", "durations": [5, 9]}, {"id": "B", "durations": [4, 7]}]
    assert "already" in str(refusal("Family;Saw;Lathe\nA;1;5\nA;2;9\nB;1;4\nB;2;7\n"))


def test_the_one_machine_may_be_spelt_loosely():
    content = "Job,Machine,Duration,Deadline\nA,BOOTH,1,9\nB,Booth,1,9\nC,Booth,1,9\n"
    assert reading(content, SINGLE).body["machines"] == [{"id": "Booth"}]
    assert question(content.replace("BOOTH", "Oven"), SINGLE) == "ignore"


def test_a_few_chinese_signs_are_not_taken_for_thai():
    rows = "".join(f"{'舱荐艰碘' * count},3\n" for count in (3, 4))
    assert question(f"Job,Saw\n{rows}".encode("gbk")) == "encoding"
