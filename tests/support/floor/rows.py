"""From a Result's rows to a plan, and back."""

from collections import Counter, defaultdict

from tests.support.floor.blocks import Block, Changeover
from tests.support.floor.placing import facts, in_order
from tests.support.floor.ways import Use, of_run
from tests.support.plant_oracle import length, number


def key_of(row):
    return row["job"], row["operation"]


def read_rows(floor, rows):
    """Their plan. A row's times are taken as they are, but for those of reported work."""
    groups = defaultdict(list)
    for row in rows:
        key, machine = key_of(row), row["machine"]
        assert machine in floor.machines, f"{key}: there is no machine {machine}"
        shared = (machine, length(row["start"]), floor.past.reports.get(key))
        groups[shared if floor.is_oven(machine) else key].append(row)
    blocks = [_block(floor, group) for group in groups.values()]
    reported = {block.load: block for block in blocks if block.load.keys[0] in floor.past.reports}
    timed = facts(floor, reported)
    for fact in timed:
        shown = reported[fact.load]
        assert shown[1:4] == fact[1:4], f"{fact.load}: its report gives {fact[1:4]}, and not {shown[1:4]}"
    return in_order(floor, [*timed, *(block for block in blocks if block.load not in reported)])


def write_rows(plan):
    """As a Result has them."""
    floor, rows = plan.floor, []
    for count, block in enumerate(plan.blocks):
        for way in block.load.ways:
            row = {"job": way.key[0], "operation": way.key[1], "machine": way.machine, "changeover": 0}
            row |= {"start": number(block.start), "end": number(block.end)}
            row["fixed"] = way.key in floor.past.fixed
            if has_alternatives(floor, way):
                row["alternative"] = way.alternative
            if floor.is_oven(way.machine):
                row["oven_load"] = count
            if way is block.load.ways[0]:
                if block.changeover:
                    names = ("changeover", "changeover_start", "changeover_end")
                    row |= dict(zip(names, map(number, block.changeover), strict=True))
                if uses := shown_uses(block):
                    row["uses"] = [use._asdict() | {"quantity": float(use.quantity)} for use in uses]
            rows.append(row)
    return rows


def shown_uses(block):
    return block.load.uses if block.changeover else of_run(block.load.uses)


def has_alternatives(floor, way):
    """Whether its machine is in several."""
    return len({one.alternative for one in floor.ways[way.key] if one.machine == way.machine}) > 1


def _block(floor, rows):
    keys = [key_of(row) for row in rows]
    assert len({length(row["end"]) for row in rows}) == 1, f"{keys}: the rows of a load end together"
    showing = [row for row in rows if row.get("changeover") or row.get("uses")]
    assert len(showing) <= 1, f"{keys}: a load's changeover and uses show on one of its rows"
    head = (showing or rows)[0]
    first = _way(floor, head, head)
    load = floor.load(first, *(_way(floor, row, head, first) for row in rows if row is not head))
    changeover = None
    if duration := length(head.get("changeover", 0)):
        assert "changeover_start" in head, f"{load}: its changeover has no start"
        start = length(head["changeover_start"])
        end = load.changeover_hours.end(start, duration)
        changeover = Changeover(duration, start, length(head.get("changeover_end", number(end))))
    for row in rows:
        has_times = "changeover_start" in row or "changeover_end" in row
        assert row.get("changeover") or not has_times, f"{load}: it has times of no changeover"
    return Block(load, length(head["start"]), length(head["end"]), changeover)


def _way(floor, row, head, like=None):
    key, past = key_of(row), floor.past
    ways = [way for way in floor.ways[key] if way.machine == row["machine"]]
    assert ways, f"{key}: the machine {row['machine']} is not among its choices"
    ways = [way for way in ways if way.alternative == row.get("alternative", way.alternative)]
    assert ways, f"{key}: its alternative is not on its machine"
    shown = [Use.of(use) for use in head.get("uses", [])]
    if key in past.reports:
        # It may still show what its changeover used, and if it is done it need show nothing.
        if shown or past.reports[key].remaining is not None:
            ways = [way for way in ways if Counter(of_run(way.uses)) == Counter(of_run(shown))]
    else:
        is_changed = head.get("changeover")
        ways = [
            way for way in ways if Counter(way.uses if is_changed else of_run(way.uses)) == Counter(shown)
        ]
    assert ways, f"{key}: its uses do not meet its needs"
    if key in past.fixed:
        ways = [way for way in ways if past.keeps(way)]
        assert ways, f"{key}: a fixed row keeps its machine, its alternative and its uses"

    def doubts(way):
        is_in_order = list(way.uses if head.get("changeover") else of_run(way.uses)) == shown
        return way not in floor.choices[key], bool(like) and way.uses != like.uses, not is_in_order

    return min(ways, key=doubts)
