"""Progress that is drawn at random, and so disagrees with itself in every way."""

from copy import deepcopy
from random import Random

STATES = ["done", "done", "running", "running", "setup", "interrupted", "waiting"]


def with_chaos(request, rows, seed):
    """The request at a later `now`, with most of these rows, any bookings, and perhaps an outage."""
    random, request = Random(seed), deepcopy(request)
    last = int(max(row["end"] for row in rows)) + 1
    now = random.randint(0, last)
    machines = sorted({row["machine"] for row in rows})
    resources = [resource["id"] for resource in request.get("resources") or ()]
    share, progress = random.choice([0.15, 0.5, 1]), []
    for row in random.choices(rows, k=int(share * len(rows))):
        entry = {"job": row["job"], "operation": row["operation"], "state": random.choice(STATES)}
        optional = {
            "machine": random.choice([row["machine"]] * 5 + [random.choice(machines), "no such machine"]),
            "start": random.randint(-3, now + 2),
            "end": random.randint(-3, now + 2),
            "remaining": random.randint(-1, last // 2),
            "quantity_done": random.choice([-1, 0.5, 1, 2, 1000]),
            "uses": [{"resource": random.choice([*resources, "nobody"])}],
        }
        progress.append(entry | {field: value for field, value in optional.items() if random.random() < 0.4})
    request |= {"now": now, "progress": progress}
    request["initial_schedule"] = [dict(row) for row in rows if random.random() < 0.9]
    for row in request["initial_schedule"]:
        if random.random() < 0.05:
            row |= {"machine": random.choice(machines), "start": random.randint(-3, last)}
    if random.random() < 0.4:
        request["freeze_until"] = now + random.randint(0, last)
    if (
        owners := (request.get("machines") or []) + (request.get("resources") or [])
    ) and random.random() < 0.3:
        owner = random.choice(owners)
        owner["downtime"] = [*(owner.get("downtime") or ()), {"start": now}]
    return request
