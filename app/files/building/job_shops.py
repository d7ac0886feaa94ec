"""Reads the published formats of job shops and flexible job shops, which only a plant can hold."""

import re
from typing import Any, NamedTuple

from app.files.building.benchmarks import INSTANCE, OWN_ROUTES
from app.files.building.built import Built, summary
from app.files.cells.grid import Row, Sheet, as_text
from app.files.hints import Parameters, choose

Route = list[list[tuple[int, float]]]
"""For each operation, its choices of a machine's number and a time."""

_PAIRS = "pairs of machine and time"
_TAILLARD = re.compile(r"nb of jobs\W+nb of machines", re.IGNORECASE)
_NUMBERS = re.compile(r"(?:-?\d{1,15}(?:\.\d{1,9})?\s+)+", re.ASCII)


class Line(NamedTuple):
    number: int
    values: list[float]


class JobShop(NamedTuple):
    layout: str
    machines: int
    routes: list[Route]
    rows: list[int]
    name: str | None = None

    def own_routes(self) -> str:
        """Where it shows that it is no flow shop."""
        for row, route in zip(self.rows, self.routes, strict=True):
            for at, (choices, first) in enumerate(zip(route, self.routes[0], strict=False)):
                if len(choices) == len(first) == 1 and choices[0][0] != first[0][0] and self.layout == _PAIRS:
                    return f"Row {row}, column {2 * at + 1}: {OWN_ROUTES}"
        return f"The file is in {self.layout}, so each job has its own route."


def read_job_shop(sheet: Sheet, hints: Parameters) -> JobShop | None:
    """None for any other file, and for one in which all jobs have the same route: that is a flow shop's."""
    if sheet.name is not None or hints.layout not in (None, "benchmark") or hints.header is not None:
        return None
    parts = _parts(sheet.rows)
    shops = [(name, _shop(lines)) for name, lines in (parts if hints.instance else parts[:1])]
    if not any(shop for _, shop in shops):
        return None
    names = [name or str(number) for number, (name, _) in enumerate(parts, 1)]
    name, shop = shops[choose(names, hints.instance, "instance", "instances")]
    return shop and shop._replace(name=name)


def _parts(rows: list[Row]) -> list[tuple[str | None, list[Line]]]:
    """The lines of numbers of each instance. Without headings, the file must begin with numbers."""
    parts: list[tuple[str | None, list[Line]]] = []
    for at, row in enumerate(rows):
        text = " ".join(map(as_text, row.filled))
        if _NUMBERS.fullmatch(text + " "):
            parts += [(None, [])] * (at == 0)
            if parts:
                parts[-1][1].append(
                    Line(row.number, [float(word) if "." in word else int(word) for word in text.split()])
                )
        elif (named := INSTANCE.fullmatch(text)) or _TAILLARD.match(text):
            parts.append((named[1] if named else None, []))
    return parts


def _shop(lines: list[Line]) -> JobShop | None:
    if len(lines) < 2 or not 2 <= len(lines[0].values) <= 6:
        return None
    (jobs, machines, *_), body = lines[0].values, lines[1:]
    if (
        not isinstance(jobs, int)
        or not isinstance(machines, int)
        or machines < 1
        or len(body) not in (jobs, 2 * jobs)
    ):
        return None
    rows = [line.values for line in body]
    if len(body) == 2 * jobs:
        readings = [("Taillard's job-shop format", _times_then_machines(rows, machines))]
    else:
        paired = (_PAIRS, _pairs(rows))
        flexible = ("the flexible job-shop format", _flexible(rows))
        whole = paired[1] and all(
            len({one[0][0] for one in route}) == len(route) == machines for route in paired[1]
        )
        readings = [paired] if whole else [flexible] if len(lines[0].values) > 2 else [flexible, paired]
        if whole and paired[1] and len({tuple(one[0][0] for one in route) for route in paired[1]}) == 1:
            return None
        if all(len(row) == machines for row in rows) or (
            len(body) == machines and len(rows[0]) == jobs and not whole
        ):
            return None  # a plain matrix of that size
    for layout, routes in readings:
        numbers = {machine for route in routes or () for choices in route for machine, _ in choices}
        if routes and numbers and min(numbers) >= 0 and max(numbers) < machines + (min(numbers) > 0):
            first = int(min(numbers) > 0)
            routes = [[[(m - first, time) for m, time in choices] for choices in route] for route in routes]
            return JobShop(layout, machines, routes, [line.number for line in body[:jobs]])
    return None


def _pairs(rows: list[list[float]]) -> list[Route] | None:
    """Machine, time, machine, time. Some files end each job with -1 -1."""
    rows = [row[:-2] if row[-2:] == [-1, -1] else row for row in rows]
    if any(len(row) % 2 or not row or not all(isinstance(one, int) for one in row[::2]) for row in rows):
        return None
    return [
        [[(int(machine), time)] for machine, time in zip(row[::2], row[1::2], strict=True)] for row in rows
    ]


def _times_then_machines(rows: list[list[float]], machines: int) -> list[Route] | None:
    times, orders = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    if (
        any(len(row) != machines for row in rows)
        or any(len(set(row)) < machines for row in orders)
        or machines < 2
    ):
        return None
    return _pairs(
        [
            [one for pair in zip(*both, strict=True) for one in pair]
            for both in zip(orders, times, strict=True)
        ]
    )


def _flexible(rows: list[list[float]]) -> list[Route] | None:
    """The number of operations, and for each the number of its machines and as many pairs."""
    routes = []
    for row in rows:
        route: Route = []
        at = 1
        while at < len(row):
            count = row[at]
            if not isinstance(count, int) or count < 1 or at + 2 * count >= len(row):
                return None
            choices = _pairs([row[at + 1 : at + 1 + 2 * count]])
            if choices is None:
                return None
            route.append([choice for [choice] in choices[0]])
            at += 1 + 2 * count
        if len(route) != row[0] or not route:
            return None
        routes.append(route)
    return routes


def build_job_shop(shop: JobShop) -> Built:
    """Machines are named from M1, however the file counts them. An operation of no time is left out."""
    used = sorted({machine for route in shop.routes for choices in route for machine, _ in choices})
    jobs = []
    for number, route in enumerate(shop.routes, 1):
        operations: list[dict[str, Any]] = []
        for step, choices in enumerate(route, 1):
            ways = [{"machine": f"M{machine + 1}", "duration": time} for machine, time in choices]
            if all(time != 0 for _, time in choices):
                operations.append({"id": str(step)} | (ways[0] if len(ways) == 1 else {"alternatives": ways}))
        jobs.append({"id": f"J{number}", "operations": operations})
    counts = {
        "job": len(jobs),
        "operation": sum(len(job["operations"]) for job in jobs),
        "machine": len(used),
    }
    body = {"machines": [{"id": f"M{machine + 1}"} for machine in used], "jobs": jobs}
    return Built(body, summary(counts, shop.layout), lambda job: f"Row {shop.rows[job]}")
