import pytest
from hypothesis import given, settings

from tests.support.plant_oracle import Oracle, length
from tests.support.plant_requests import MONDAY, dispatched, job, on_shifts, row, step
from tests.support.plants import tiny_plants

CAUSES = ("work", "waits", "parts", "queue", "changeover", "closed", "held")
HOURS = {"clock": MONDAY}
TOOLS = {
    "changeovers": [{"id": "t", "rules": [{"duration": 2}]}],
    "machines": [{"id": "m", "changeovers": "t"}],
}

REASONS = [
    (
        on_shifts(("08:00", "16:00")) | {"jobs": [job("A", step(duration=9.5), due=16)]},
        "It is 17 h 30 min late: even alone in the plant it would be at least 17 h 30 min late; it had 16 h "
        "and took 1 d 9 h 30 min (1 d with its machines closed, 9 h 30 min of work).",
    ),
    (
        HOURS | TOOLS | {"jobs": [job("A", step(duration=3), due=3), job("B", due=6), job("C", due=7)]},
        "It is 2 h late: it waited 6 h at 'm', behind 'B' and 'A'; it had 7 h and took 9 h "
        "(6 h in queues, 2 h waiting for changeovers, 1 h of work).",
    ),
    (
        HOURS
        | {"jobs": [job("shaft", step("n", 5)), job("pump", step(wait_before=2), after=["shaft"], due=7)]},
        "It is 1 h late: even alone in the plant it would be at least 1 h late; it waited 5 h for its part "
        "'shaft'; it had 7 h and took 8 h (5 h waiting for parts, 2 h of required waits, 1 h of work).",
    ),
    (
        HOURS | {"now": 4, "jobs": [job("A", due=2)]},
        "It is 3 h late: even if it went first from now on, it would be at least 3 h late; it had 2 h and "
        "took 5 h (4 h held back, 1 h of work).",
    ),
    (
        HOURS
        | {"now": 9, "jobs": [job("A"), job("B", due=1)], "initial_schedule": [row("A", 0), row("B", 1)]},
        "It is 1 h late: all its work is done or fixed; it waited 1 h at 'm', behind 'A'; it had 1 h and "
        "took 2 h (1 h of work, 1 h in queues).",
    ),
    (
        {"jobs": [job("A", due=-1.5)]},
        "It is 2.5 units late: even alone in the plant it would be at least 2.5 units late; it was due "
        "1.5 units before it could begin, and took 1 unit (1 unit of work).",
    ),
]


@pytest.mark.parametrize(("plant", "reason"), REASONS)
def test_a_reason_in_words(plant, reason):
    assert dispatched(plant)["jobs"][-1]["reason"] == reason


@settings(max_examples=200)
@given(tiny_plants(operations=9))
def test_the_figures_add_up_and_come_from_the_schedule(request):
    result, plant = dispatched(request), Oracle(request)
    for outcome in result["jobs"]:
        assert ("reason" in outcome) == ("delay" in outcome) == (outcome["tardiness"] > 0)
        if not (delay := outcome.get("delay")):
            continue
        assert all(delay[cause] >= 0 for cause in CAUSES)
        assert sum(delay[cause] for cause in CAUSES) == delay["allowed"] + outcome["tardiness"]
        assert delay["late_alone"] <= outcome["tardiness"]
        own = [one for one in result["operations"] if one["job"] == outcome["id"]]
        assert delay["changeover"] <= sum(one["changeover"] for one in own)
        if not any(name == outcome["id"] for name, _ in plant.facts):
            keys = [(one["job"], one["operation"]) for one in own]
            work = sum(plant.choices[key][one["machine"]] for key, one in zip(keys, own, strict=True))
            assert length(delay["work"]) == work
            first, *others = (plant.operations[key].get("wait_before", 0) for key in keys)
            sent = plant.jobs[outcome["id"]]
            # Only the first wait can have begun before the origin, and that part of it is not counted.
            may_begin_early = sent.get("after") or plant.moment(sent.get("release", 0)) < 0
            assert sum(others) + (0 if may_begin_early else first) <= delay["waits"] <= sum(others) + first
        assert ("part" in delay, "work_centre" in delay) == (delay["parts"] > 0, delay["queue"] > 0)
        if "part" in delay:
            ends = {one["id"]: one["end"] for one in result["jobs"]}
            assert ends[delay["part"]] == max(ends[part] for part in plant.jobs[outcome["id"]]["after"])
        if "work_centre" in delay:
            [centre] = [one for one in result["work_centres"] if one["id"] == delay["work_centre"]]
            there = [one for one in own if one["machine"] in centre["machines"]]
            assert 0 < delay["queue_there"] <= delay["queue"]
            assert set(delay["behind"]) <= {
                other["job"]
                for one in there
                for other in result["operations"]
                if other["machine"] == one["machine"] and other["start"] <= one["start"]
            }
