import pytest

from tests.support.files import FLOW, UNRELATED, matrix, question, reading, refusal

ROWS = [[5, 9], [7, 2], [3, 6]]
TAILLARD = """number of jobs, number of machines, initial seed, upper bound and lower bound :\r
           3           2   873654221        20        18\r
processing times :\r
  {}  7  3\r
  9  2  6\r
"""
OR_LIBRARY = """This file holds 2 instances, from
   an author (1978), pages 333-351.
 +++++++++++++++++++++++++++++

 instance car1

 +++++++++++++++++++++++++++++
 A 1x2 instance
 1 2
 0 1 1 1
 +++++++++++++++++++++++++++++

 instance reC05

 +++++++++++++++++++++++++++++
 A 3x2 instance (exemple 2)
 3 2
 0 5 1 9
 0 7 1 2
 0 3 1 6
 +++++ END OF DATA +++++
"""


def durations(content, problem=FLOW, **hints):
    return list(matrix(content, problem, **hints)[1].values())


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (TAILLARD.format(5), FLOW),
        ("3 2 873654221 20 18\n5 7 3\n9 2 6\n", FLOW),
        ("3 2\n5 7 3\n9 2 6\n", FLOW),
        ("3  2\n  0  5  1  9\n  0  7  1  2\n  0  3  1  6\n", FLOW),
        ("3\n2\n5\t9\t\n7\t2\t\n3\t6\t\n", UNRELATED),
        ("3 2\n2\n\t0\t5\t1\t9\n\t0\t7\t1\t2\n\t0\t3\t1\t6\n", UNRELATED),
        ("3 2 0\n5.0\n9.0\n7.0\n2.0\n3.0\n6.0\n", UNRELATED),
    ],
)
def test_formats(content, problem):
    assert durations(content, None) == ROWS
    assert reading(content, None).request.problem == problem


def test_one_of_several_instances_is_picked():
    content = TAILLARD.format(1) + TAILLARD.format(5)
    assert question(content) == question(content, instance="3") == "instance"
    assert durations(content, instance="2") == ROWS
    assert refusal(OR_LIBRARY).question.choices == ["car1", "reC05"]
    assert durations(OR_LIBRARY, instance="rec05") == durations(OR_LIBRARY, instance="2") == ROWS


def test_a_first_row_that_may_be_the_size_is_not_guessed():
    content = "3 2\n5 9\n7 2\n3 6\n"
    assert question(content) == "layout"
    assert durations(content, layout="benchmark") == ROWS
    assert durations(content, layout="jobs-down") == [[3, 2], *ROWS]


def test_a_square_matrix_is_not_guessed():
    content = "3 3\n1 9 3\n7 5 6\n4 8 2\n"
    assert question(content) == "layout"
    assert durations(content, layout="machines-down")[0] == [1, 7, 4]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TAILLARD.format(""), "Row 4, column 3: the row has 2 numbers, not 3"),
        (TAILLARD.format("o"), "Row 4, column 1: 'o' is not a number"),
        ("3 2\n0 5 1 9\n0 7 1 2\n", "states 3 jobs, but 2 rows follow"),
        ("2 2\n0 5 1 9\n1 7 0 2\n", "Row 3, column 1: the job's machines are not in the order"),
        ("3\n2\n5 9\n7 2\n", "states 3 jobs"),
    ],
)
def test_a_damaged_file_is_refused(content, words):
    assert words in str(refusal(content))


def test_instances_with_a_remark_and_no_rule_of_plus_signs():
    text = "Two of them, from 0.\n\ninstance a (opt 9)\n1 2\n0 4 1 5\n\ninstance b\n1 2\n0 1 1 2\n"
    assert matrix(text, instance="a")[1] == {"J1": [4, 5]}
