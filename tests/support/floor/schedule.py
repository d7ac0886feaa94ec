"""Holds a schedule to every rule."""

from collections import Counter

from tests.support.floor.model import Floor
from tests.support.floor.one_order import keeps_one_order
from tests.support.floor.rows import key_of, read_rows
from tests.support.floor.terms import value
from tests.support.plant_oracle import number, without_nulls


def check_schedule(request, rows):
    """The exact value of a Result's `operations`. An AssertionError names the rule that they break.

    `changeover_end`, `alternative`, `oven_load` and `fixed` are checked where a row has them.
    """
    return value(checked_plan(Floor(request), without_nulls(rows)))


def checked_plan(floor, rows):
    assert Counter(map(key_of, rows)) == Counter([*floor.operations]), "each operation has one row"
    plan = read_rows(floor, rows)
    _check_marks(plan, rows)
    check_blocks(plan)
    return plan


def check_blocks(plan):
    planned = [block for block in plan.blocks if block.resumed is None]
    for check in (_check_load, _check_run, _check_bounds, _check_changeover, _check_resources):
        for block in planned:
            check(plan, block)
    assert keeps_one_order(plan), "same_order: the machines take the jobs in different orders"


def _check_marks(plan, rows):
    floor, numbers = plan.floor, set()
    for row in rows:
        key = key_of(row)
        is_fixed = key in floor.past.fixed
        assert row.get("fixed", is_fixed) == is_fixed, f"{key}: `fixed` should be {is_fixed}"
        if "oven_load" in row:
            assert floor.is_oven(row["machine"]), f"{key}: it has an oven_load and no oven"
            numbers.add((row["oven_load"], (row["machine"], row["start"])))
    loads = {load for _, load in numbers}
    assert len(numbers) == len(loads) == len(dict(numbers)), "each load has an oven_load of its own"


def _check_load(plan, block):
    load, past = block.load, plan.floor.past
    for way in load.ways:
        flaw = plan.floor.load(way).flaw()
        assert not flaw, f"{load}: it is not among the choices, since {flaw}"
    assert not load.flaw(), f"{load}: {load.flaw()}"
    for key in past.fixed.intersection(load.keys):
        mates = {one for one in past.mates(key) if one not in past.reports}
        assert mates == set(load.keys), f"{load}: a fixed row keeps its load"


def _check_run(plan, block):
    load, start, end = block[:3]
    assert load.hours.first(start) == start, f"{load}: it starts while its machine or a resource is closed"
    assert load.start_hours.first(start) == start, f"{load}: it starts outside its start_calendar"
    due = load.hours.end(start, load.run)
    assert end == due, f"{load}: its run ends at {number(due)}, and not at {number(end)}"
    assert not load.unbroken or end == start + load.run, f"{load}: it is unbroken, and pauses"


def _check_bounds(plan, block):
    for rule, moment in plan.bounds(block.load):
        assert block.start >= moment, f"{block.load}: it starts before {number(moment)}, against {rule}"


def _check_changeover(plan, block):
    load, due = block.load, plan.changeover(block.load)
    duration, start, end = block.changeover or (0, None, None)
    assert duration == due, f"{load}: its changeover takes {number(due)}, and not {number(duration)}"
    if duration:
        hours = load.changeover_hours
        assert hours.first(start) == start, f"{load}: its changeover starts at a closed moment"
        assert hours.end(start, duration) == end, f"{load}: its changeover_end is not where its work ends"
        assert start >= plan.free(load), f"{load}: its changeover starts before its machine is free, or now"
        assert end <= block.start, f"{load}: its changeover ends after its start"


def _check_resources(plan, block):
    if found := plan.overload(block):
        raise AssertionError(f"{block.load}: more of {found[0]} than its count is held at {number(found[1])}")
