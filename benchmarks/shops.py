"""Random requests for the service's benchmarks and tests, and a check that trusts nothing of the service."""

from itertools import accumulate
from random import Random
from typing import Any

Json = dict[str, Any]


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
