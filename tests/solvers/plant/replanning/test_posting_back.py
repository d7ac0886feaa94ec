"""A Result's operations as the next request's initial schedule."""

import json
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.deployment import ROOT
from benchmarks.instances.plant import workshop
from tests.support.plant_oracle import check_result
from tests.support.plant_requests import dispatched, evaluated, period, solved, times
from tests.support.plants import tiny_plants


@settings(max_examples=120)
@given(tiny_plants(operations=8), st.integers(0, 40), st.sampled_from([1, 0.1, 3]))
def test_a_result_posted_back_later_has_its_own_value_as_the_baseline(request, steps, size):
    # Against itself a plan has no changes, so that term alone cannot come back.
    terms = {term: weight for term, weight in request.get("objective", {}).items() if term != "changes"}
    request = request | {"objective": terms or None}
    result = dispatched(request)
    later = request.get("now", 0) + round(steps * size, 1)
    again = evaluated(request | {"initial_schedule": result["operations"], "now": round(later, 6)})
    assert (again["baseline"], again["value"]) == (result["value"], result["value"])
    assert (times(again), again["changed"], again["kpis"]["changes"]) == (times(result), [], 0)


def test_with_everything_fixed_the_run_ends_at_once_and_is_proved():
    request = workshop(40, 5, 2)
    plan = dispatched(request)
    result = solved(
        request | {"initial_schedule": plan["operations"], "now": plan["makespan"]}, time_limit=600
    )
    assert (result["status"], result["stop_reason"], result["value"]) == ("optimal", "proved", plan["value"])
    assert (result["statistics"]["iterations"], result["statistics"]["nodes"]) == (0, 0)


def test_in_a_week_of_troubles_what_has_happened_never_changes():
    random = Random(3)
    request = json.loads((ROOT / "examples/plant.json").read_text())
    templates = [one for one in request["jobs"] if "after" not in one]
    plan, history, reports = solved(request, work_limit=20_000, time_limit=600), {}, []
    for now in range(200, 5 * 1440, 360):
        rows = [dict(one) for one in plan["operations"]]
        for one in rows:
            key = one["job"], one["operation"]
            if one["end"] <= now:
                one["actual_end"] = one["end"]
                history.setdefault(key, (one["machine"], one["start"], one["end"]))
            elif one["start"] < now:
                one["remaining"] = random.randint(10, 120)
                reports.append(key)
        if random.random() < 0.5:
            machine = random.choice(request["machines"])
            machine["downtime"] = [*machine.get("downtime", []), period(now, now + random.randint(60, 400))]
        if random.random() < 0.5:
            order = {"id": f"rush {now}", "release": now, "due": now + 1440, "weight": 3}
            request["jobs"].append(random.choice(templates) | order)
        request |= {"initial_schedule": rows, "now": now, "freeze_until": now + 60}
        request["objective"] = {"tardiness": 10, "makespan": 1, "changes": 50}
        plan = solved(request, work_limit=20_000, time_limit=600)
        check_result(request, plan)
        found = {
            (one["job"], one["operation"]): (one["machine"], one["start"], one["end"])
            for one in plan["operations"]
        }
        assert history.items() <= found.items()
        begun = {
            (one["job"], one["operation"]): (one["machine"], one["start"])
            for one in rows
            if one["start"] < now
        }
        assert {key: placed[:2] for key, placed in found.items() if placed[1] < now} == begun
    assert len(history) > 50 and len(reports) > 10 and len(request["jobs"]) > 15
