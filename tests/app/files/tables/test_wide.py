"""Tables with a job's whole route along one row."""

import pytest

from tests.support.files import FLOW, PLANT, UNRELATED, following, matrix, reading, refusal, routes, workbook

OWN = {"A": "Saw 5 > Mill 3", "B": "Mill 4 > Saw 2"}
NUMBERED = {"A": "M1 5 > M2 3", "B": "M2 4 > M1 2"}


@pytest.mark.parametrize(
    "text",
    [
        "Job,Op 1,Op 2,Op 3\nA,Saw 5,Mill 3,\nB,Mill 4,-,Saw 2\n",
        "Week 3\nJob,Op 1,Op 2,Customer\nA,Saw(5),Mill(3),Ash\nB,Mill (4),Saw: 2,Elm\n",
        "A,Saw(5),Mill(3)\nB,Mill(4),Saw(2)\n",
        'Job,Op 1,Op 2\nA,"(Saw, 5)","(Mill, 3)"\nB,4 (Mill),2 on Saw\n',
        'Job,Route\nA,Saw (5) > Mill (3)\nB,"Mill 4, Saw 2"\n',
        "Job,Machine,Time,Machine,Time\nA,Saw,5,Mill,3\nB,Mill,4,Saw,2\n",
        "Job,Machine,Time,Machine.1,Time.1\nA,Saw,5,Mill,3\nB,Mill,4,Saw,2\n",
        "Job,Machine 1,Machine 2,Time 1,Time 2\nA,Saw,Mill,5,3\nB,Mill,Saw,4,2\n",
        "Job,Op 1,Time 1,Op 2,Time 2\nA,Saw,5,Mill,3\nB,Mill,4,Saw,2\n",
        "Job,Machine 1,Setup 1,Time 1,Machine 2,Setup 2,Time 2\nA,Saw,1,4,Mill,2,1\nB,Mill,3,1,Saw,,2\n",
        "Job,Qty,Op1 WC,Op1 Run/pc,Op2 WC,Op2 Run/pc\nA,10,Saw,0.5,Mill,0.3\nB,2,Mill,2,Saw,1\n",
        "     task 1   task 2\njob id  machine  dur  machine  dur\nA  Saw  5  Mill  3\nB  Mill  4  Saw  2\n",
        "Job,Op 1,,Op 2,\n,Machine,Time,Machine,Time\nA,Saw,5,Mill,3\nB,Mill,4,Saw,2\n",
    ],
)
def test_own_routes_along_rows(text):
    assert routes(text) == OWN
    assert reading(text, None).body["jobs"] == reading(text, PLANT).body["jobs"]
    assert refusal(text, FLOW).better_problem == PLANT


def test_a_cell_may_give_a_choice_and_the_row_a_due_date():
    text = "Job,Op 1,Op 2,Due\nA,M1(5)/M3(6),M2(3),20\nB,M2(4),,9\n"
    assert routes(text) == {"A": "M1 5 | M3 6 > M2 3", "B": "M2 4"}
    assert [job["due"] for job in reading(text, None).body["jobs"]] == [20, 9]


def test_names_with_numbers_stay_names_where_the_file_has_times():
    book = workbook(
        Times=[["Job", "Op 1", "Op 2"], ["A", 5, 3], ["B", 4, 2]],
        Routes=[["Job", "Op 1", "Op 2"], ["A", "Saw 1", "Saw 2"], ["B", "Saw 2", "Saw 1"]],
    )
    assert routes(book)["B"] == "Saw 2 4 > Saw 1 2"
    assert "'Saw 1'" in reading("Job,Op 1,Op 2\nA,Saw 1,Mill 2\nB,Mill 1,Saw 2\n", PLANT).warnings[0]


def test_two_numbers_in_a_cell():
    assert routes('Job,Op 1,Op 2\nA,"(1, 5)","(2, 3)"\nB,"(2, 4)","(1, 2)"\n') == NUMBERED
    text = 'Job,Op 1,Op 2\nA,"1,5","2,3"\nB,"2,4","1,2"\n'
    error = refusal(text, None)
    assert matrix(text, **following(error))[1] == {"A": [1.5, 2.3], "B": [2.4, 1.2]}
    assert routes(text, **following(error, 1)) == NUMBERED


def test_two_times_beside_two_machines():
    text = 'Job,Machines,Times\nA,"M1,M2","4,3"\nB,M2,6\n'
    error = refusal(text, PLANT)
    assert routes(text, **following(error))["A"] == "M1 4 | M2 3"
    assert routes(text, **following(error, 1))["A"] == "M1 4.3 | M2 4.3"
    assert routes('Job,Route,Times\nA,"M1,M2","5,3"\nB,"M2,M1","4,2"\n') == NUMBERED


def test_letters_for_machine_and_time_need_numbers_of_machines():
    assert routes("Job,M1,T1,M2,T2\nA,2,5,1,3\nB,1,4,2,7\n") == {"A": "2 5 > 1 3", "B": "1 4 > 2 7"}
    assert len(matrix("Job,M1,T1,M2,T2\nA,9,5,6,3\nB,4,4,8,7\n")[0]) == 4


@pytest.mark.parametrize(
    "header",
    [
        ",Saw,,Mill,\nJob,Setup,Run,Setup,Run",
        "Job,Saw,Saw,Mill,Mill\n,Setup (min),Run (min),Setup (min),Run (min)",
        "Job,Saw setup,Saw run,Mill setup,Mill run",
        "Job,Setup Saw,Run time Saw,Setup Mill,Run time Mill",
    ],
)
def test_a_setup_and_a_run_for_each_machine(header):
    text = f"{header}\nA,1,4,2,1\nB,,,3,1\n"
    assert routes(text) == {"A": "Saw 5 > Mill 3", "B": "Mill 4"}
    found = matrix(text, UNRELATED, **following(refusal(text, UNRELATED)))
    assert found == (["Saw", "Mill"], {"A": [5, 3], "B": [None, 4]})


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,Saw,5,Mill,soon\n", "Row 2, column 5 ('Time 2'): 'soon'"),
        ("A,Saw,5,Mill,3\nA,Saw,1,Mill,1\n", "Row 3, column 1 ('Job'): 'A' is already in row 2"),
        ("A,Saw,5,Mill,\n", "'Mill' has no time"),
    ],
)
def test_a_fault_names_the_cell_of_the_file(rows, words):
    assert words in str(refusal(f"Job,Machine 1,Time 1,Machine 2,Time 2\n{rows}", PLANT))
