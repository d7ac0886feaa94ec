"""Small plants of five kinds, each with shifts, changeovers and tight due dates, in minutes."""

from collections.abc import Callable
from random import Random
from typing import Any

Json = dict[str, Any]

OBJECTIVES: dict[str, Json] = {
    "default": {"tardiness": 100, "makespan": 1},
    "makespan": {"makespan": 1},
    "tardiness and changeover": {"tardiness": 1, "changeover": 5},
    "flow time": {"flow_time": 1},
    "late jobs": {"late_jobs": 1},
    "max tardiness": {"max_tardiness": 1},
}

_FAMILIES = ["A", "B", "C", "D", "E"]
_SHIFTS = {
    "day": [("06:00", "11:00"), ("11:30", "14:30")],
    "two shifts": [("06:00", "11:00"), ("11:30", "18:00"), ("18:30", "22:00")],
    "three shifts": [("06:00", "06:00")],
}


def generate(kind: str, jobs: int, seed: int, objective: str = "default") -> Json:
    random = Random(f"{kind} {jobs} {seed}")
    fields, route = KINDS[kind](random)
    orders: list[Json] = [{"family": random.choice(_FAMILIES), "operations": route()} for _ in range(jobs)]
    for order in orders:
        order |= {"due": random.choice([240, 480, 480, 960, 1920]), "weight": random.choice([1, 1, 2, 5])}
    days = ["mon", "tue", "wed", "thu", "fri"]
    cleaning = [[random.randint(10, 90) * (one != other) for other in _FAMILIES] for one in _FAMILIES]
    return {
        "clock": {"origin": "2027-03-25T06:00:00+01:00", "unit": "minutes", "timezone": "Europe/Berlin"},
        "calendars": [
            {"id": name, "shifts": [{"days": days, "start": start, "end": end} for start, end in shifts]}
            for name, shifts in _SHIFTS.items()
        ],
        "changeovers": [{"id": "table", "families": _FAMILIES, "durations": cleaning}],
        "jobs": orders,
        "objective": OBJECTIVES[objective],
        **fields,
    }


Kind = tuple[Json, Callable[[], list[Json]]]
"""A request's machines, and what draws the operations of a job."""


def _centre(name: str, size: int, calendar: str, changeovers: bool = True) -> list[Json]:
    table = {"changeovers": "table", "family": "A"} if changeovers else {}
    return [{"id": f"{name} {one + 1}", "group": name, "calendar": calendar, **table} for one in range(size)]


def _step(random: Random, centre: str, **rules: Any) -> Json:
    return {"machine": centre, "duration": random.randint(15, 130), **rules}


def _machining(random: Random) -> Kind:
    machines = [
        *_centre("saw", 1, "day", False),
        *_centre("lathe", 2, "two shifts"),
        *_centre("mill", 2, "two shifts"),
        *_centre("oven", 1, "three shifts", False),
        *_centre("grinder", 1, "two shifts"),
        *_centre("bench", 1, "day", False),
    ]

    def route() -> list[Json]:
        middle = [_step(random, centre) for centre in random.sample(["lathe", "mill", "grinder"], 3)]
        if random.random() < 0.5:
            middle[1] = _step(random, "oven", unbroken=True)
            middle[2]["wait_before"] = 120
        return [_step(random, "saw"), *middle, _step(random, "bench")]

    return {"machines": machines}, route


def _tablets(random: Random) -> Kind:
    stages = {"mix": 2, "press": 2, "coat": 1, "blister": 2, "pack": 1}
    machines = [
        machine
        for name, size in stages.items()
        for machine in _centre(
            name, size, "three shifts" if name in ("mix", "press", "coat") else "two shifts"
        )
    ]
    rules: list[Json] = [{"unbroken": True}, {"wait_before": 60}, {"unbroken": True}, {"wait_before": 60}, {}]
    return {"machines": machines}, lambda: [
        _step(random, name, **rule) for name, rule in zip(stages, rules, strict=True)
    ]


def _painting(random: Random) -> Kind:
    stations = ["blast", "wash", "coat", "cure", "pack"]
    machines = [one for name in stations for one in _centre(name, 1, "two shifts", name in ("blast", "coat"))]
    return {"machines": machines, "same_order": True}, lambda: [
        _step(random, name, unbroken=name == "cure") for name in stations
    ]


def _packaging(random: Random, lines: int) -> Kind:
    machines = _centre("line", lines, "three shifts")
    machines[0]["calendar"] = "two shifts"
    for machine in machines:
        machine["downtime"] = [{"start": (start := random.randint(200, 1500)), "end": start + 240}]
    slowness = [random.uniform(1, 1.6) for _ in machines]

    def route() -> list[Json]:
        work = random.randint(30, 150 * lines)
        able = sorted(random.sample(range(lines), random.randint((lines + 1) // 2, lines)))
        ways = [{"machine": f"line {line + 1}", "duration": round(work * slowness[line])} for line in able]
        return [{"alternatives": ways}]

    return {"machines": machines}, route


KINDS: dict[str, Callable[[Random], Kind]] = {
    "machining": _machining,
    "tablets": _tablets,
    "painting": _painting,
    "one line": lambda random: _packaging(random, 1),
    "four lines": lambda random: _packaging(random, 4),
}
