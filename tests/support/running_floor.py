"""What must hold from `now` on in any plan, whatever was booked. It reads only the request and the Result."""

from collections import defaultdict
from itertools import pairwise


def check_future(request, result, now):
    rows = [row for row in result["operations"] if row["end"] > now]
    for row in rows:
        if row.get("state") != "running":
            assert row.get("changeover_start", row["start"]) >= now, f"It begins before now: {row}"
    _check_machines(request, rows, now)
    _check_resources(request, rows)
    blocked = {one["job"] for one in result.get("blocked", ())}
    planned = [(row["job"], row["operation"]) for row in result["operations"] if row["job"] not in blocked]
    wanted = [
        (job["id"], operation.get("id") or str(place))
        for job in request["jobs"]
        for place, operation in enumerate(job["operations"], 1)
        if job["id"] not in blocked
    ]
    assert sorted(planned) == sorted(wanted)


def _is_out(owner):
    return any("end" not in period for period in owner.get("downtime") or ())


def _check_machines(request, rows, now):
    machines = {machine["id"]: machine for machine in request.get("machines") or ()}
    loads = defaultdict(dict)
    for place, row in enumerate(rows):
        machine = machines.get(row["machine"], {})
        assert not _is_out(machine), f"Its machine is down: {row}"
        if not machine.get("unlimited"):
            own, load = loads[row["machine"]], row.get("oven_load", -place)
            begin = max(now, row.get("changeover_start", row["start"]))
            own[load] = min(own.get(load, (begin, row["end"])), (begin, row["end"]))
    for machine, own in loads.items():
        for earlier, later in pairwise(sorted(own.values())):
            assert earlier[1] <= later[0], f"{machine} is booked twice: {earlier} and {later}"


def _check_resources(request, rows):
    """A running row does not say when it waits for its resources, so it counts only in its last moment."""
    changes = defaultdict(list)
    running = [row for row in rows if row.get("state") == "running"]
    for row in rows:
        for use in row.get("uses", ()):
            first, last = row["start"], row["end"]
            if row.get("state") == "running":
                if "oven_load" in row or sum(one["end"] == last for one in running) > 1:
                    continue
                first = last - 1e-7
            elif use["during"] != "run" and row["changeover"]:
                first, last = (
                    row["changeover_start"],
                    row["changeover_end" if use["during"] == "changeover" else "end"],
                )
            changes[use["resource"]] += [(first, use["quantity"]), (last, -use["quantity"])]
    for resource in request.get("resources") or ():
        held, count = 0, 0 if _is_out(resource) else resource.get("count") or 1
        for moment, quantity in sorted(changes[resource["id"]]):
            held += quantity
            assert held <= count + 1e-9, f"{resource['id']} is booked twice at {moment}"
