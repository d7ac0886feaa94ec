"""Jobs with deadlines, and downtime."""

import pytest

from tests.support.files import FLOW, SINGLE, UNRELATED, question, reading, refusal, workbook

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
    assert reading(content, SINGLE).body == {"jobs": DUE}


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
