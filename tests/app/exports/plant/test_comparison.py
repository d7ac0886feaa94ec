import pytest

from app.exports.plant import summary
from app.exports.plant.plan import PlantPlan
from tests.support.exports import MONDAY, Page, book, chart, evaluated, row
from tests.support.plant_requests import job, step

# `dispatch` leaves the saw idle until A comes at 4, and B ends at 8. The other rule fills that time.
IDLE = [job("A", step("saw", 1), release=4, due=5), job("B", step("saw", 3), due=6)]
# By hand A goes first. B first makes A 2 h late, and saves the weighty B 1 h.
WEIGHTY = [job("A", step("saw", 4), due=4), job("B", step("saw", 2), due=5, weight=10)]
BOTH_LATE = [job("A", step("saw", 4), due=3), job("B", step("saw", 1), due=4)]
UNDATED = [job("A", step("saw", 3), step("mill", 1)), job("B", step("saw", 3), step("mill", 3))]


def in_order(jobs, order):
    routes = {one["id"]: one["operations"] for one in jobs}
    plan = [
        row(name, str(at), one["machine"], 10 * place + at)
        for place, name in enumerate(order)
        for at, one in enumerate(routes[name], 1)
    ]
    return evaluated({"clock": MONDAY, "jobs": jobs, "initial_schedule": plan})


@pytest.mark.parametrize(
    ("jobs", "order", "words"),
    [
        (IDLE, "BA", "the same"),
        (IDLE, "AB", "1 more late order, 2 h more lateness"),
        (WEIGHTY, "BA", "1 h more lateness, better by the objective"),
        (BOTH_LATE, "BA", "1 fewer late order"),
        (UNDATED, "BA", "ends 2 h sooner"),
    ],
)
def test_the_gain_is_over_the_better_hand_rule_in_orders_and_hours(jobs, order, words):
    pair = in_order(jobs, order)
    sentence = f"Against planning by hand: {words}."
    assert summary.headline(PlantPlan(*pair)).startswith(sentence)
    assert sentence in chart(pair).get("aria-label")
    assert sentence in dict(book(pair)["Summary"].values)["in words"]
    assert f"Against planning by hand{words}" in Page(pair).text


def test_a_stored_result_without_a_gain_claims_none():
    plant, result = in_order(IDLE, "BA")
    pair = plant, result.model_copy(update={"gain": None, "earliest_due_date": None})
    text = Page(pair).text
    assert "Against planning by hand" not in text
    assert "By hand (dispatch)" in text
    assert dict(book(pair)["Summary"].values)["value in due-date order"] == result.dispatch["value"]
