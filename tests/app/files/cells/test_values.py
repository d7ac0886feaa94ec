"""Encodings, numbers, units and dates."""

from datetime import datetime, time, timedelta

import pytest

from tests.support.files import SINGLE, UNRELATED, matrix, question, reading, refusal, workbook

BERLIN = {"origin": "2026-03-02 06:00", "timezone": "Europe/Berlin"}
GERMAN = "Auftrag;Säge;Fräse\nGehäuse;3;4\n"
RUSSIAN = "Заказ;Пила;Токарный\nВал;3;4\n"


def deadlines(*cells, **hints):
    rows = "".join(f"{place};30;{cell}\n" for place, cell in enumerate(cells))
    return [
        job["deadline"] for job in reading("Job;Duration (min);Due\n" + rows, SINGLE, **hints).body["jobs"]
    ]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((GERMAN, name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        *((RUSSIAN, name) for name in ("utf-16-le", "cp1251", "koi8-r", "cp866")),
        ("Zlecenie;Piła;Tokarka\nWałek;3;4\n", "cp1250"),
        ("Job;Saw;Lathe\nGaë Römä-Teçnübé;3;4\n", "cp1252"),
        ("ジョブ;切断;旋盤\n部品A;3;4\n", "cp932"),
        ("工件;车床;铣床\n零件甲;3;4\n", "gbk"),
    ],
)
def test_common_encodings(text, encoding):
    assert matrix(text.encode(encoding)) == matrix(text)


def test_a_guessed_encoding_is_reported_and_can_be_set():
    data = RUSSIAN.encode("cp1251")
    assert any("1251" in note and "'Заказ'" in note for note in reading(data).notes)
    assert matrix(data, encoding="cp1252", layout="jobs-down")[0][0] == "Ïèëà"
    assert question(data, encoding="rot13") == question(data, encoding="utf-8") == "encoding"


def test_one_foreign_name_under_english_headers_is_read_or_asked_about():
    content = "Job,Machine,Time\n{0},Saw,3\n{0},Drill,4\n"
    assert list(matrix(content.format("Сопу Зибугу").encode("cp1251"))[1]) == ["Сопу Зибугу"]
    japanese = content.format("放淋表カイォサ").encode("cp932")
    assert question(japanese) == "encoding"
    assert list(matrix(japanese, encoding="cp932")[1]) == ["放淋表カイォサ"]


def test_damaged_utf_8_is_not_taken_for_a_code_page():
    assert "Row 3 is not valid utf-8" in str(refusal(RUSSIAN.encode() + b"\xe4;1;2\n"))


@pytest.mark.parametrize(
    ("cells", "durations"),
    [
        ("1.234,5;1.000", [1234.5, 1000]),
        ("1,234.5;1,000", [1234.5, 1000]),
        ("1\u202f234,5;0,125", [1234.5, 0.125]),
        ("1'234.5;1.5E+2", [1234.5, 150]),
        ("１２;,5", [12, 0.5]),
        ("90 min;1,5 h", [90, 90]),
        ("1:30;0:45", [90, 45]),
        ("0:01:30;1:00:00", [90, 3600]),
    ],
)
def test_numbers(cells, durations):
    assert matrix(f"Job;Saw;Lathe\nA;{cells}\n")[1] == {"A": durations}


def test_a_mark_that_may_group_thousands_is_not_guessed():
    content = "Job;Saw\nA;1,234\n"
    assert question(content) == "decimal"
    assert matrix(content, decimal="comma")[1] == {"A": [1.234]}
    assert matrix(content, decimal="point")[1] == {"A": [1234]}
    assert matrix("Job,Saw\nA,1.234\n")[1] == {"A": [1.234]}


def test_columns_in_different_units_are_converted():
    content = "Job,Saw (min),Oven (h)\nA,30,1.5\n"
    assert matrix(content) == (["Saw", "Oven"], {"A": [30, 90]})
    assert matrix(content, unit="hours")[1] == {"A": [0.5, 1.5]}
    assert question("Job,Saw,Oven\nA,30,1.5 h\n") == "unit"


def test_a_spreadsheets_times_and_binary_noise():
    rows = [["Job", "Saw", "Oven"], [1001.0, time(0, 45), timedelta(hours=26)]]
    assert matrix(workbook(Jobs=rows))[1] == {"1001": [45, 1560]}
    assert matrix(workbook(Jobs=[["Job", "Saw"], ["A", 0.1 + 0.2]]))[1] == {"A": [0.3]}


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-13 14:30",
        "2026-03-13T14:30:00+01:00",
        "2026/03/13 14:30:00",
        "13.03.2026 14:30",
        "13/03/26 14:30",
        "3/13/2026 2:30 PM",
        "13 Mar 2026 14:30",
        "13. März 2026, 14:30",
        "March 13, 2026 2:30 pm",
    ],
)
def test_dates(cell):
    assert deadlines(cell, **BERLIN) == ["2026-03-13T14:30:00+01:00"]


def test_day_and_month_are_not_guessed():
    content = "Job,Duration (min),Due\nA,30,04/05/2026 10:00\n"
    assert question(content, SINGLE, **BERLIN) == "dates"
    assert deadlines("04/05/2026 10:00", dates="day-first", **BERLIN) == ["2026-05-04T10:00:00+02:00"]
    assert deadlines("04/05/2026 10:00", dates="month-first", **BERLIN) == ["2026-04-05T10:00:00+02:00"]
    assert deadlines("04/05/2026", "13/05/2026", **BERLIN)[0] == "2026-05-04T00:00:00+02:00"


def test_a_time_of_day_is_the_next_one_after_the_origin():
    assert question("Job,Duration (min),Due\nA,30,14:30\n", SINGLE) == "origin"
    assert deadlines("14:30", "2:00", **BERLIN) == ["2026-03-02T14:30:00+01:00", "2026-03-03T02:00:00+01:00"]
    assert deadlines("26:30", dates="numbers") == [1590]


def test_dates_that_lost_their_format_are_not_guessed():
    assert question("Job,Duration,Due\nA,30,46094.5\n", SINGLE) == "dates"
    assert deadlines("46094,5", dates="serial", **BERLIN) == ["2026-03-13T12:00:00+01:00"]
    assert deadlines("46094,5", dates="numbers") == [46094.5]


def test_dates_ask_for_each_part_of_the_clock():
    content = workbook(Jobs=[["Job", "Duration", "Deadline"], ["A", 30, datetime(2026, 3, 2, 10, 20)]])
    assert question(content, SINGLE) == "origin"
    assert question(content, SINGLE, origin="2026-03-02 06:00") == "timezone"
    assert question(content, SINGLE, origin="2026-03-02 06:00", timezone="Berlin") == "timezone"
    assert question(content, SINGLE, **BERLIN) == "unit"
    assert reading(content, SINGLE, unit="minutes", **BERLIN).body == {
        "clock": {"origin": "2026-03-02T06:00:00+01:00", "unit": "minutes", "timezone": "Europe/Berlin"},
        "jobs": [{"id": "A", "duration": 30, "deadline": "2026-03-02T10:20:00+01:00"}],
    }


@pytest.mark.parametrize("origin", ["2026-03-02T06:00:00+05:30", "2026-03-02T06:00:00 05:30"])
def test_without_a_zone_the_origins_offset_holds(origin):
    assert deadlines("2026-03-02 10:00", origin=origin) == ["2026-03-02T10:00:00+05:30"]


def test_downtime_on_a_night_when_the_clocks_change():
    content = (
        "Plan start,2026-03-28 22:00\nTime zone,Europe/Berlin\nUnit,hours\n\nJob,Oven\nA,3\n\n"
        "Machine,From,To\nOven,2026-03-29 00:00,2026-03-29 06:00\n"
    )
    [machine] = reading(content, UNRELATED).body["machines"]
    assert machine["downtime"] == [{"start": "2026-03-29T00:00:00+01:00", "end": "2026-03-29T06:00:00+02:00"}]
    error = refusal(content.replace("06:00", "02:30"), UNRELATED)
    assert "Row 9, column 3 ('To'): 2026-03-29 02:30:00 does not exist" in str(error)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("2026-02-30 10:00", "not a valid date"),
        ("2026-03-01 10:00", "before the clock's origin"),
        ("", "empty"),
    ],
)
def test_a_bad_deadline_names_its_row(cell, words):
    message = str(refusal(f"Job,Duration (h),Due\nA,1,2026-03-04 10:00\nB,1,{cell}\n", SINGLE, **BERLIN))
    assert message.startswith("Row 3")
    assert words in message
