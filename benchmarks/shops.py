"""Random requests for the service's benchmarks and tests, and checks that trust nothing of the service."""

from collections.abc import Callable
from itertools import accumulate, pairwise
from random import Random
from typing import Any

Json = dict[str, Any]

_DAY, _SHIFT, _CHANGEOVER = 24 * 60, 16 * 60, 15


def flow_shop(random: Random, jobs: int, machines: int, **options: Any) -> Json:
    """Also a request for unrelated machines."""
    rows = [random.choices(range(1, 100), k=machines) for _ in range(jobs)]
    return {"jobs": [{"durations": row} for row in rows], "options": options}


def single_machine(random: Random, jobs: int, **options: Any) -> Json:
    """Each deadline is up to a fifth of all the work later than in a feasible order."""
    durations = random.choices(range(1, 101), k=jobs)
    slack = sum(durations) // 5
    pairs = zip(durations, accumulate(durations), strict=True)
    listed = [{"duration": duration, "deadline": end + random.randint(0, slack)} for duration, end in pairs]
    return {"jobs": listed, "options": options}


def plant(random: Random, jobs: int, steps: int, **options: Any) -> Json:
    """Each job visits every work centre, in its own order. A centre has two machines on daily shifts."""
    centres = [f"centre {number}" for number in range(steps)]
    machines = [
        {"id": f"{centre}{side}", "group": centre, "calendar": "shifts", "changeovers": "tools"}
        for centre in centres
        for side in "ab"
    ]
    orders = [
        {
            "id": str(number),
            "family": random.choice("ABCD"),
            "due": random.randint(0, 40 * (jobs + steps)),
            "operations": [
                {"machine": centre, "duration": random.randint(1, 99)}
                for centre in random.sample(centres, steps)
            ],
        }
        for number in range(jobs)
    ]
    return {
        "clock": {"origin": "2027-03-01T06:00:00Z", "unit": "minutes", "timezone": "UTC"},
        "calendars": [{"id": "shifts", "shifts": [{"start": "06:00", "end": "22:00"}]}],
        "changeovers": [{"id": "tools", "rules": [{"duration": _CHANGEOVER}]}],
        "machines": machines,
        "jobs": orders,
        "options": options,
    }


def with_operators(request: Json) -> Json:
    """A `plant` with floor rules: each machine needs an operator, and there are only half as many."""
    machines = [machine | {"needs": [{"resource": "operator"}]} for machine in request["machines"]]
    return request | {"machines": machines, "resources": [{"id": "operator", "count": len(machines) // 2}]}


def replan(request: Json, result: Json) -> Json:
    """The same plant a third of the way through its plan, with a new order that is due at once."""
    now = result["makespan"] // 3
    rush = request["jobs"][0] | {"id": "rush", "due": now}
    objective = {"tardiness": 100, "makespan": 1}
    fields = {"jobs": [*request["jobs"], rush], "initial_schedule": result["operations"], "now": now}
    return request | fields | {"objective": objective}


def _check_operators(request: Json, rows: list[Json]) -> None:
    changes = sorted([(row["start"], 1) for row in rows] + [(row["end"], -1) for row in rows])
    for resource in request.get("resources", []):
        assert max(accumulate(change for _, change in changes)) <= resource["count"]


def _check_begun_work(request: Json, rows: list[Json]) -> None:
    def begun(schedule: list[Json]) -> set[tuple[str, str, str, int]]:
        early = (row for row in schedule if row["start"] < request.get("now", 0))
        return {(row["job"], row["operation"], row["machine"], row["start"]) for row in early}

    assert begun(rows) == begun(request.get("initial_schedule", []))


def check_plant(request: Json, result: Json) -> None:
    """Raises AssertionError unless the schedule keeps the rules of a `plant` above, and has its value."""

    def open_time(start: int, end: int) -> int:
        before, after = (moment // _DAY * _SHIFT + min(moment % _DAY, _SHIFT) for moment in (start, end))
        return after - before

    rows = {(row["job"], row["operation"]): row for row in result["operations"]}
    assert len(rows) == len(result["operations"]) == sum(len(job["operations"]) for job in request["jobs"])
    queues: dict[str, list[tuple[int, int, str]]] = {machine["id"]: [] for machine in request["machines"]}
    tardiness = makespan = 0
    for job in request["jobs"]:
        ready = 0
        for step, operation in enumerate(job["operations"], 1):
            row = rows[job["id"], str(step)]
            assert row["machine"][:-1] == operation["machine"]
            assert row["start"] >= ready
            assert open_time(row["start"], row["end"]) == operation["duration"]
            queues[row["machine"]].append((row["start"], row["end"], job["family"]))
            ready = row["end"]
        tardiness, makespan = tardiness + max(0, ready - job["due"]), max(makespan, ready)
    for queue in queues.values():
        for (_, end, family), (start, _, following) in pairwise(sorted(queue)):
            assert start >= end
            assert family == following or open_time(end, start) >= _CHANGEOVER
    _check_operators(request, result["operations"])
    _check_begun_work(request, result["operations"])
    assert result["lower_bound"] <= result["value"] == 100 * tardiness + makespan


def check_flow_shop(request: Json, result: Json) -> None:
    """Raises AssertionError unless the operations and the value are those of the result's sequence."""
    jobs = {job.get("id", f"J{place}"): job["durations"] for place, job in enumerate(request["jobs"], 1)}
    assert sorted(result["sequence"]) == sorted(jobs)
    free = [0] * len(request["jobs"][0]["durations"])
    expected = []
    for job in result["sequence"]:
        end = 0
        for machine, duration in enumerate(jobs[job]):
            start = max(end, free[machine])
            end = free[machine] = start + duration
            expected.append((job, start, end))
    assert [(one["job"], one["start"], one["end"]) for one in result["operations"]] == expected
    assert result["lower_bound"] <= result["value"] == free[-1]


MAKERS: dict[str, Callable[..., Json]] = {"flow-shop": flow_shop} | {"plant": plant}
CHECKS = {"flow-shop": check_flow_shop, "plant": check_plant}
