"""Holds a whole Result to its request."""

from fractions import Fraction

from pytest import approx

from tests.support.floor.just_in_time import check_late
from tests.support.floor.model import Floor
from tests.support.floor.numbers import fields
from tests.support.floor.placing import earliest, with_latest_changeover
from tests.support.floor.rows import has_alternatives, key_of, shown_uses
from tests.support.floor.schedule import checked_plan
from tests.support.floor.terms import breaches, job_ends, terms, times, value
from tests.support.floor.ways import Use
from tests.support.plant_oracle import MILLION, length, number, without_nulls

_CAUSES = ("work", "waits", "parts", "queue", "changeover", "closed", "held")
_NAMED_CAUSES = ("resource", "material", "load")
_NEW_FIELDS = {
    *("setup", "cost", "resource", "unlimited", "transfer_quantity"),
    *("capacity", "start_calendar", "material", "max_wait", "deadline"),
}


def check_result(request, result):
    """Holds a JSON Result to every rule of its JSON request, and gives its exact value."""
    result = without_nulls(result)
    plan = checked_plan(Floor(request), result["operations"])
    for check in (_check_rows, _check_figures, _check_violations, _check_resources, _check_jobs):
        check(plan, result)
    check_tight(plan)
    # Once the jobs whose earliness counts are all fixed, nothing is left to plan backwards for.
    if any(plan.floor.routes[name][-1] not in plan.floor.past.fixed for name in plan.floor.just_in_time):
        check_late(plan)
    return value(plan)


def check_tight(plan):
    """With `max_wait` or `earliness` a run may be later than it could, but a changeover is never early."""
    floor, past = plan.floor, plan.floor.past
    for block in plan.blocks:
        load, is_fixed = block.load, block.load.keys[0] in past.fixed
        if not (is_fixed or floor.max_wait or floor.just_in_time):
            start = earliest(plan, load).start
            assert start == block.start, f"{load}: it could start earlier, at {number(start)}"
        if not (is_fixed and any("changeover_start" in past.rows[key] for key in load.keys)):
            later = with_latest_changeover(plan, block)
            assert later == block, f"{load}: its changeover could lie later, at {number(later[3].start)}"


def _about(millionths):
    return approx(float(Fraction(millionths, MILLION)), rel=1e-12, abs=1e-6)


def _uses_a_new_rule(floor):
    return (
        any(name in _NEW_FIELDS and sent for name, sent in fields(floor.request))
        or any(one.get("after") or one.get("release") or one.get("pin") for one in floor.operations.values())
        or bool(floor.max_wait or floor.just_in_time)
    )


def _check_rows(plan, result):
    floor, is_new = plan.floor, _uses_a_new_rule(plan.floor)
    for row in result["operations"]:
        key = key_of(row)
        block = plan.of[key]
        way = block.load.ways[block.load.keys.index(key)]
        assert "fixed" in row and "changeover" in row, f"{key}: a row has `fixed` and `changeover`"
        assert "changeover_end" in row or not (is_new and row["changeover"]), f"{key}: no changeover_end"
        assert ("oven_load" in row) == floor.is_oven(way.machine), f"{key}: no oven_load"
        is_named = has_alternatives(floor, way)
        assert ("alternative" in row) == is_named, f"{key}: `alternative` shows if its machine is in several"
        if row.get("uses") and block.resumed is None:
            assert tuple(map(Use.of, row["uses"])) == shown_uses(block), f"{key}: its uses are out of order"


def _check_figures(plan, result):
    floor, figures, kpis = plan.floor, terms(plan), result["kpis"]
    named = {term for term, weight in (floor.request.get("objective") or {}).items() if weight}
    expected = figures.keys() - ({"cost", "earliness", "excess"} - named)
    # A field that is given and has no effect, such as a `size` with no oven, may count as a new rule.
    if _uses_a_new_rule(floor) or kpis.keys() == figures.keys():
        expected = figures.keys()
    assert kpis.keys() == expected, f"the kpis should be {sorted(expected)}"
    for term, shown in kpis.items():
        assert shown == _about(figures[term]), f"the kpi {term} is {_about(figures[term])}, and not {shown}"
    worth = _about(value(plan) * MILLION)
    assert result["value"] == worth, f"the value is {worth}, and not {result['value']}"
    assert result["lower_bound"] <= result["value"], "the lower_bound is above the value"
    is_proved = result["lower_bound"] == result["value"]
    assert is_proved or result["status"] != "optimal", "the status is optimal, and the bound is not reached"


def _check_violations(plan, result):
    floor, listed = plan.floor, result.get("violations", [])
    shown = {
        ((one["job"], one.get("operation", floor.routes[one["job"]][-1][1])), one["limit"]): length(one["by"])
        for one in listed
    }
    broken = breaches(floor, *times(plan))
    assert shown == broken and len(listed) == len(broken), f"the violations are {broken}, and not {shown}"
    assert all(one.get("message") for one in listed), "each of the violations has a message"


def _check_resources(plan, result):
    floor, listed = plan.floor, result.get("resources", [])
    assert sorted(one["id"] for one in listed) == sorted(floor.resources), "resources[] lists each resource"
    for one in listed:
        worked = floor.resource_hours(one["id"]).worked
        busy = sum(hold.quantity * (worked(hold.end) - worked(hold.start)) for hold in plan.holds[one["id"]])
        assert one["busy"] == _about(busy), f"{one['id']} is busy for {_about(busy)}, and not {one['busy']}"


def _check_jobs(plan, result):
    floor, (_, ends) = plan.floor, times(plan)
    ends = job_ends(floor, ends)
    assert sorted(job["id"] for job in result["jobs"]) == sorted(floor.jobs), "jobs[] lists each job"
    for job in result["jobs"]:
        name, end = job["id"], ends[job["id"]]
        late = max(0, end - floor.due.get(name, end))
        assert (length(job["end"]), length(job["tardiness"])) == (end, late), f"{name}: its end or tardiness"
        assert ("delay" in job) == (late > 0), f"{name}: a late job has a delay, and no other"
        if late:
            delay = {cause: length(one) for cause, one in job["delay"].items() if type(one) in (int, float)}
            waits = [delay.get(cause, 0) for cause in _CAUSES + _NAMED_CAUSES]
            assert min(waits) >= 0, f"{name}: a figure of its delay is negative: {job['delay']}"
            named = [(one["kind"], length(one["time"])) for one in job["delay"].get("waited_for", [])]
            lengths = [time for _, time in named]
            assert lengths == sorted(filter(None, lengths), reverse=True), (
                f"{name}: waited_for is out of order"
            )
            for cause in _NAMED_CAUSES:
                total = sum(time for kind, time in named if kind == cause)
                assert total == delay.get(cause, 0), f"{name}: its waits for a {cause} do not add up"
            down = sum(time for kind, time in named if kind == "downtime")
            assert down <= delay.get("closed", 0), f"{name}: its downtime is not within closed"
            is_whole = sum(waits) == delay["allowed"] + late
            assert is_whole, f"{name}: its delay does not add up: {job['delay']}"
