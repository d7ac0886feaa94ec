"""Each rule of progress on a plant that is small enough to work out in a comment."""

from itertools import permutations

import pytest
from pydantic import ValidationError

from solvers import Plant
from tests.support.progress import CLOCK, DAYS, OUTAGE, baseline, entry, job, repairs, row, times


def test_the_open_time_since_a_start_follows_the_shifts_before_the_origin():
    # It ran from 13:00 to 14:00 yesterday, so 40 of its 100 minutes are left.
    result = baseline(
        clock=CLOCK,
        calendars=DAYS,
        machines=[{"id": "m", "calendar": "day"}],
        jobs=[job("A", ("m", 100))],
        progress=[entry("A", 1, "running", start="2027-03-01T13:00:00")],
    )
    assert times(result) == {"A1": (-1020, 40)}


def test_a_share_that_has_no_end_of_decimals_is_rounded_up():
    progress = [entry("A", 1, "running", quantity_done=1)]
    assert baseline(jobs=[job("A", ("m", 100), quantity=3)], progress=progress)["value"] == 67


def test_a_forgotten_step_ended_before_the_next_one_so_that_no_wait_starts_again():
    jobs = [job("A", ("saw", 10), ("paint", 10), ("pack", 5, {"wait_before": 100}))]
    result = baseline(now=90, jobs=jobs, progress=[entry("A", 2, "done", end=30)])
    assert (times(result)["A3"], repairs(result)) == ((130, 135), [("assumed_done", "A1")])


def test_a_part_is_done_once_its_assembly_has_begun():
    jobs = [job("part", ("saw", 10), ("mill", 10)), job("pump", ("bench", 10), after=["part"])]
    result = baseline(now=50, jobs=jobs, progress=[entry("pump", 1, "running", start=45)])
    assert sorted(repairs(result)) == [("assumed_done", "part1"), ("assumed_done", "part2")]
    assert (times(result)["part2"][1], result["value"]) == (45, 55)


def test_an_interrupted_lot_has_the_same_share_left_on_a_slower_machine_and_takes_no_more_material():
    ways = [{"machine": "fast", "duration": 100}, {"machine": "slow", "duration": 300}]
    result = baseline(
        machines=[{"id": "fast", "downtime": [{"start": 0}]}, {"id": "slow"}],
        materials=[{"id": "steel"}],
        jobs=[
            {
                "id": "A",
                "operations": [
                    {"alternatives": ways, "setup": 7, "consumes": [{"material": "steel", "quantity": 1}]}
                ],
            }
        ],
        progress=[entry("A", 1, "interrupted", machine="fast", remaining=20)],
    )
    assert times(result) == {"A1": (7, 67)}
    assert result["operations"][0]["reported_machine"] == "fast"


def test_an_ovens_running_entries_are_one_load():
    result = baseline(
        now=10,
        machines=[{"id": "oven", "capacity": 2}],
        jobs=[job("A", ("oven", 50)), job("B", ("oven", 50))],
        progress=[
            entry("A", 1, "running", start=2, remaining=5),
            entry("B", 1, "running", start=4, remaining=30),
        ],
    )
    assert (times(result), result["repairs"]) == ({"A1": (2, 40), "B1": (2, 40)}, [])


def test_a_step_that_waits_for_its_feeder_keeps_its_machine_but_not_its_operator():
    operator = {"needs": [{"resource": "Ann"}]}
    result = baseline(
        resources=[{"id": "Ann"}],
        jobs=[
            job("A", ("saw", 100), ("mill", 10, operator)),
            job("B", ("lathe", 5, operator)),
            job("C", ("mill", 1)),
        ],
        progress=[entry("A", 1, "running"), entry("A", 2, "running")],
    )
    assert times(result) == {"A1": (0, 100), "A2": (0, 100), "B1": (10, 15), "C1": (100, 101)}


@pytest.mark.parametrize(("welders", "stopped"), [(["Ann"], ["A1"]), (["Ann", "Bob"], [])])
def test_no_more_runs_than_the_resources_hold(welders, stopped):
    # B started later, and may have any welder. A needs Ann.
    result = baseline(
        now=10,
        resources=[{"id": name, "skills": ["weld"]} for name in welders],
        jobs=[
            job("A", ("m", 50, {"needs": [{"resource": "Ann"}]})),
            job("B", ("n", 50, {"needs": [{"resource": "weld"}]})),
        ],
        progress=[entry("B", 1, "running", start=5), entry("A", 1, "running", start=0)],
    )
    assert repairs(result) == [("assumed_interrupted", one) for one in stopped]
    assert result["value"] == (95 if stopped else 55)


def test_work_under_way_with_no_machine_and_several_choices_is_interrupted():
    machines = [{"id": "m1", "group": "g"}, {"id": "m2", "group": "g"}]
    progress = [entry("A", 1, "running", machine="m3", remaining=-4)]
    result = baseline(machines=machines, jobs=[job("A", ("g", 50))], progress=progress)
    assert [code for code, _ in repairs(result)] == ["ignored_field", "ignored_field", "assumed_machine"]
    assert result["value"] == 1


def test_a_frozen_row_behind_a_new_step_is_freed_with_all_that_waits_for_it():
    jobs = [
        job("A", ("saw", 5, {"id": "new"}), ("m", 10, {"id": "1"})),
        job("B", ("m", 10)),
        job("C", ("n", 10)),
    ]
    rows = [row("A", 1, "m", 0), row("B", 1, "m", 10), row("C", 1, "n", 7)]
    result = baseline(jobs=jobs, initial_schedule=rows, freeze_until=20, progress=[])
    assert repairs(result) == [("unfrozen", "A1"), ("unfrozen", "B1")]
    assert [(one["job"], one["start"]) for one in result["operations"] if one["fixed"]] == [("C", 7)]


def test_rows_that_wait_for_each_other_in_a_circle_are_only_a_wish():
    jobs = [job("A", ("m", 1), ("n", 1)), job("B", ("n", 1), ("m", 1))]
    rows = [row("A", 2, "n", 0), row("B", 1, "n", 1), row("B", 2, "m", 0), row("A", 1, "m", 1)]
    assert baseline(jobs=jobs, initial_schedule=rows, progress=[])["baseline"] == 4


@pytest.mark.parametrize(
    ("objective", "value", "status"),
    [
        ({"tardiness": 1, "makespan": 1}, 60 + 100, "optimal"),
        ({"flow_time": 1, "late_jobs": 5}, 100 + 5, "optimal"),
        ({"tardiness": 1, "max_tardiness": 1}, 60 + 60, None),
    ],
)
def test_a_job_with_rework_ends_with_its_running_last_step(objective, value, status):
    result = baseline(
        jobs=[job("A", ("bench", 10), ("mill", 100), due=40)],
        progress=[entry("A", 1, "waiting"), entry("A", 2, "running")],
        objective=objective,
    )
    assert (result["value"], result["jobs"][0]["end"]) == (value, 100)
    # Where the rework is held back, a warning says so.
    assert (times(result)["A1"], bool(result["warnings"])) == (
        ((0, 10), False) if status else ((90, 100), True)
    )


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"now": 4}, "Downtime 1 of machine 'm' has no end, so it must start at or before now"),
        ({"progress": [entry("free", 1, "done", end="today")]}, "The end in entry 1 of progress"),
        ({"jobs": [job("A", ("n", 5, {"needs": [{"resource": "mould", "quantity": 2}]}))]}, "its count is 1"),
        (
            {"calendars": [{"id": "c", "closed": [{"start": 1}]}]},
            "Closed period 1 of calendar 'c' needs an end",
        ),
        ({"previous_run": "a868f4834a1d4903bb883a046b3b4917"}, "Only the service knows runs"),
    ],
)
def test_what_is_no_booking_is_still_refused(fields, words):
    with pytest.raises(ValidationError, match=words):
        Plant(**OUTAGE | fields)


def test_a_time_that_the_clocks_skip_is_ignored():
    progress = [entry("A", 1, "done", end="2027-03-28T02:30:00")]
    result = baseline(clock=CLOCK, now="2027-03-28T06:00:00", jobs=[job("A", ("m", 5))], progress=progress)
    assert repairs(result) == [("ignored_field", "A1")]


@pytest.mark.parametrize("order", list(permutations(range(3))))
@pytest.mark.parametrize("shared", ["machine", "resource"])
def test_the_later_start_goes_on_beside_an_entry_that_has_no_start(order, shared):
    tool = {"needs": [{"resource": "tool"}]}
    jobs = [job("A", ("m", 10, tool)), job("B", ("n", 10))]
    jobs.append(job("C", ("m", 10)) if shared == "machine" else job("C", ("k", 10, tool)))
    entries = [entry("A", 1, "running", start=8), entry("B", 1, "running"), entry("C", 1, "running", start=2)]
    result = baseline(resources=[{"id": "tool"}], jobs=jobs, progress=[entries[at] for at in order], now=9)
    assert repairs(result) == [("assumed_interrupted", "C1")]


@pytest.mark.parametrize("clock", [CLOCK, CLOCK | {"timezone": None}])
@pytest.mark.parametrize(
    ("moment", "code"),
    [
        ("9999-12-31T23:59:59", "clipped_time"),
        ("0001-01-01T00:00:00", "ignored_field"),
        ("1753-01-01T00:00:00Z", "ignored_field"),
    ],
)
def test_a_database_s_date_for_an_empty_field_is_repaired(clock, moment, code):
    progress = [entry("A", 1, "running", start=moment), entry("B", 1, "done", end=moment)]
    result = baseline(clock=clock, jobs=[job("A", ("m", 10)), job("B", ("n", 3))], progress=progress, now=5)
    assert repairs(result) == [(code, "A1"), (code, "B1")]
    assert times(result) == {"A1": (5, 15), "B1": (2, 5)}


@pytest.mark.parametrize(("used", "found"), [("tool", []), ("spare", [("ignored_field", "A1")])])
def test_a_reported_resource_that_serves_no_need_is_not_dropped_in_silence(used, found):
    result = baseline(
        resources=[{"id": "tool"}, {"id": "spare"}],
        jobs=[job("A", ("m", 10, {"needs": [{"resource": "tool"}]}))],
        progress=[entry("A", 1, "running", uses=[{"resource": used}])],
    )
    assert repairs(result) == found
    assert [use["resource"] for use in result["operations"][0]["uses"]] == ["tool"]


@pytest.mark.parametrize("state", ["running", "setup"])
def test_work_on_an_unplanned_machine_keeps_the_needs_of_its_shortest_alternative(state):
    tool = {"needs": [{"resource": "t"}]}
    ways = [{"machine": "n", "duration": 20}, {"machine": "m", "duration": 10, **tool}]
    result = baseline(
        machines=[{"id": name} for name in "mnk"],
        resources=[{"id": "t"}],
        jobs=[{"id": "A", "operations": [{"alternatives": ways}]}, job("B", ("n", 5, tool))],
        progress=[entry("A", 1, state, machine="k", uses=[{"resource": "t"}])],
    )
    assert (times(result), repairs(result)) == (
        {"A1": (0, 10), "B1": (10, 15)},
        [("unplanned_machine", "A1")],
    )


@pytest.mark.parametrize("state", ["running", "interrupted", "setup"])
def test_an_absurd_remaining_is_clipped(state):
    plant = {"clock": CLOCK, "calendars": DAYS, "machines": [{"id": "m", "calendar": "day"}]}
    absurd, long = (
        baseline(**plant, jobs=[job("A", ("m", 100))], progress=[entry("A", 1, state, remaining=remaining)])
        for remaining in (99_999_999, 365 * 1440)
    )
    assert (times(absurd), repairs(absurd)) == ({"A1": (0, 100)}, [("ignored_field", "A1")])
    assert repairs(long) == []


@pytest.mark.parametrize("first", ["done", "running", "interrupted"])
@pytest.mark.parametrize("second", ["waiting", "setup"])
@pytest.mark.parametrize("part", ["running", "interrupted", "waiting"])
def test_steps_that_have_not_begun_wait_for_a_part_that_an_earlier_step_passed(first, second, part):
    jobs = [job("A", ("m", 100)), job("B", ("n", 5), ("k", 5), ("n", 5), after=["A"])]
    result = baseline(jobs=jobs, progress=[entry("A", 1, part), entry("B", 1, first), entry("B", 2, second)])
    is_interrupted = ("assumed_interrupted", "B2") in repairs(result)
    assert times(result)["B3" if is_interrupted else "B2"] == (100, 105)
