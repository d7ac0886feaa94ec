import pytest

from tests.support.files import FLOW, PLANT, question, reading, refusal, routes

SHOP = {"J1": "M1 4 > M2 2", "J2": "M2 5 > M1 3"}
LIBRARY = (
    "Two instances.\n instance a\n ++++++\n A shop\n 1 2\n 0 1 1 1\n ++++++\n instance b\n 2 2\n 0 4 1 2\n"
    " 1 5 0 3\n"
)
TAILLARD = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n2 2 84 39 8 8\n"


@pytest.mark.parametrize(
    "content",
    [
        "2 2\n0 4 1 2\n1 5 0 3\n",
        "# instance x\n2\t2\n1 4 2 2\n2 5 1 3\n",
        "2 2\n0 4 1 2 -1 -1\n1 5 0 3 -1 -1\n",
        TAILLARD + "Times\n4 2\n5 3\nMachines\n1 2\n2 1\n",
        "2 2\n4 2\n5 3\n1 2\n2 1\n",
        "2 2 1\n2 1 1 4 1 2 2\n2 1 2 5 1 1 3\n",
    ],
)
def test_job_shops(content):
    assert routes(content) == SHOP
    assert reading(content, None).request.problem == PLANT
    assert refusal(content, FLOW).better_problem == PLANT


@pytest.mark.parametrize(
    "content", ["2 3 1.5\n2 2 1 4 3 6 1 2 2\n1 1 3 5\n", "2 3\n2 2 0 4 2 6 1 1 2\n1 1 2 5\n"]
)
def test_flexible_job_shops_count_machines_from_0_or_1(content):
    assert routes(content) == {"J1": "M1 4 | M3 6 > M2 2", "J2": "M3 5"}


def test_one_of_several_is_picked():
    assert question(LIBRARY, PLANT) == "instance"
    assert routes(LIBRARY, instance="b") == SHOP


def test_a_flow_shops_file_keeps_its_one_order():
    assert reading("2 2\n0 4 1 2\n0 5 1 3\n", PLANT).body["same_order"] is True
