"""A plan of chance posted back, after something may have gone otherwise."""

from tests.support.floor.model import Floor
from tests.support.floor.plans import some_plan
from tests.support.floor.rows import key_of, write_rows
from tests.support.plant_oracle import number


def replan(drawing, request):
    """Adds `initial_schedule`, `now`, and perhaps `freeze_until` and a breakdown."""
    random = drawing.random
    plan = some_plan(Floor(request), random)
    blocks = sorted(plan.blocks, key=lambda block: block.start)
    now = drawing.later(number(random.choice(blocks[: len(blocks) // 2 + 1]).start), 0, 2)
    request["now"] = now = now * drawing.chance(0.8)
    if drawing.chance(0.3):
        request["freeze_until"] = drawing.later(now, 0, 8)
    if drawing.chance(0.4):
        broken = random.choice(request["machines"] + request.get("resources", []))
        broken["downtime"] = [*broken.get("downtime", []), {"start": now, "end": drawing.later(now, 1, 6)}]
    rows = {key_of(row): row for row in write_rows(plan)}
    for block in blocks:
        marks = _marks(drawing, plan.floor, block, rows, now)
        dropped = [
            "fixed",
            "changeover_end",
            *(one for one in ("uses", "changeover_start") if drawing.chance(0.4)),
        ]
        for key in block.load.keys:
            rows[key] = {field: sent for field, sent in rows[key].items() if field not in dropped} | marks
    request["initial_schedule"] = random.sample([*rows.values()], len(rows))
    fixed, share = Floor(request).past.fixed, random.choice([1, 1, 0.7])
    kept = [row for row in request["initial_schedule"] if key_of(row) in fixed or drawing.chance(share)]
    request["initial_schedule"] = kept or request["initial_schedule"]


def _marks(drawing, floor, block, rows, now):
    """The rows of one load get the same."""
    start = number(block.start)
    if start < now and drawing.chance(0.6) and all(_is_plain(floor, key, rows) for key in block.load.keys):
        done = {"actual_end": min(now, drawing.later(start, 1, 9))}
        under_way = {"remaining": drawing.time(1, 6)}
        return drawing.random.choice([done, done, under_way, under_way, {"started": False}])
    return {"fixed": True} if drawing.chance(0.05) else {}


def _is_plain(floor, key, rows):
    """Where a job has transfer batches, a report follows only reports, so that it breaks no chain of them."""
    if not any("transfer_quantity" in floor.operations[one] for one in floor.routes[key[0]]):
        return True
    return all({"actual_end", "remaining"} & rows[one].keys() for one in floor.earlier[key])
