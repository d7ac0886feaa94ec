"""How long the daily loop takes in large plants: a promise, and a replan from `previous_run`."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import harness
from benchmarks.deployment import Command
from benchmarks.instances.floor import multiplied
from benchmarks.instances.plant import made_up_plant, workshop
from benchmarks.shops import Json

_OPERATIONS, _QUICK_OPERATIONS = 5_000, 500
_REPEATS = 5
_BY_HAND = {"options": {"algorithm": "earliest_due_date"}}


def _plants(operations: int) -> dict[str, Json]:
    plants = {"workshop": workshop(operations // 5, 5, 5)}
    for name in ("moulding", "fabrication"):
        request = made_up_plant(f"{name}-40").request()
        plants[name] = multiplied(
            request, -(-operations // sum(len(job["operations"]) for job in request["jobs"]))
        )
        # A new order needs material too.
        for material in plants[name]["materials"]:
            material.setdefault("unlimited_from", 30 * 1440)
    return plants


def _reports(rows: list[Json], now: float) -> list[Json]:
    """One for each operation: it is done, running or waiting."""
    reports = []
    for row in rows:
        entry = {"job": row["job"], "operation": row["operation"], "state": "waiting"}
        if row["start"] < now:
            entry |= {"state": "running", "machine": row["machine"], "start": row["start_at"]}
        reports.append(entry | ({"state": "done", "end": row["end_at"]} if row["end"] <= now else {}))
    return reports


def _seconds(ask: Callable[[], Any]) -> float:
    began = time.perf_counter()
    ask().raise_for_status()
    return time.perf_counter() - began


def _row(service: Command, name: str, request: Json) -> list[str]:
    run = service.solve("plant", request | _BY_HAND)
    rows, post = run["result"]["operations"], service.client.post
    orders = Random(0).sample([job for job in request["jobs"] if not job.get("after")], _REPEATS + 1)
    figures = []
    for may_delay in ("none", "within_due"):
        questions = [
            {"jobs": [job | {"id": "new", "family": job.get("family", job["id"])}], "may_delay": may_delay}
            for job in orders
        ]
        figures.append(
            [_seconds(partial(post, f"/v1/runs/{run['id']}/promise", json=one)) for one in questions][1:]
        )
    now = median(row["end"] for row in rows)
    replan = request | {
        "previous_run": run["id"],
        "now": now,
        "progress": _reports(rows, now),
        "options": {"algorithm": "dispatch"},
    }
    ask = partial(post, "/v1/plant/runs", json=replan, headers={"Prefer": "wait=60"})
    figures.append([_seconds(ask) for _ in orders][1:])
    return [name, f"{len(rows):,}", *(f"{median(own):.2f} s ({max(own):.2f})" for own in figures)]


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    plants = _plants(_QUICK_OPERATIONS if flags.quick else _OPERATIONS)
    with TemporaryDirectory() as folder, Command("serve", Path(folder)) as command:
        service = command.ready()
        rows = [_row(service, name, plants[name]) for name in harness.progress(list(plants), "plants")]
    harness.publish(
        flags,
        "plant-daily",
        "Plant: the daily loop",
        "plant.daily",
        f"Each figure is the median of {_REPEATS} requests over "
        "HTTP, after one that is not counted, with "
        "the longest in brackets. A promise is for a copy of one of the plant's orders. A replan names its "
        "`previous_run` and has a report for each operation, half of them done. It runs `dispatch`, so its "
        "time, from the request to the Result, is all outside the search. The targets are 1 s, 3 s and 1 s.",
        harness.table(["Plant", "Operations", "Promise, `none`", "Promise, `within_due`", "Replan"], rows),
    )


if __name__ == "__main__":
    main()
