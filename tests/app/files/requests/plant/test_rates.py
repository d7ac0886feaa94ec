"""Times for many pieces, and rates for a shift or a day."""

import pytest

from tests.support.files import PLANT, question, reading, routes

LIST = "Order,Qty,Step,Machine,{}\nA,200,1,Saw,400\n"
SHIFTS = "\nShifts\nDays,Start,End,Break start,Break end\nMon-Fri,06:00,14:00,10:00,10:30\n"
CLOCK = {"origin": "2027-03-01T06:00:00Z", "unit": "hours"}


@pytest.mark.parametrize(
    ("text", "hints", "hours"),
    [
        (LIST.format("Pcs/shift"), {"shift_hours": 7}, 3.5),
        (LIST.format("Pcs per 8h shift"), {}, 4),
        ("Shift length,6 h\n" + LIST.format("Output per shift"), {}, 3),
        (LIST.format("Pcs/shift") + SHIFTS, CLOCK, 3.75),
        (LIST.format("Pcs/day"), {}, 12),
        (LIST.format("Pcs/day") + SHIFTS, CLOCK | {"shift_hours": 15}, 7.5),
        (LIST.format("Std hrs/C"), {}, 800),
        (LIST.format("Hrs/M"), {}, 80),
        (LIST.format("Std min/100"), {"unit": "minutes"}, 800),
    ],
)
def test_the_time_of_200_pieces(text, hints, hours):
    assert routes(text, **hints) == {"A": f"Saw {hours}"}


def test_a_length_that_the_file_does_not_give_is_asked_for():
    assert question(LIST.format("Pcs/shift"), None) == "shift_hours"
    assert question(LIST.format("Pcs/day") + SHIFTS, PLANT, **CLOCK) == "shift_hours"


def test_m_may_be_a_metre():
    assert "for 1,000 pieces" in reading(LIST.format("Hrs/M"), PLANT).warnings[0]
