"""Plants of any size, drawn afresh, and the plants and published sets that are kept as files."""

import csv
import gzip
import json
import re
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.shops import Json

PLANTS = Path(__file__).with_name("plants")

_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
_CENTRES = 8
_FAMILIES = 12
_MEAN_DURATION = 90
_OPEN_SHARE = 5 * 16 / (7 * 24)


class Known(NamedTuple):
    name: str
    path: Path
    reference: float
    proved: bool = False
    due_date_order: float | None = None

    @property
    def has_floor_rules(self) -> bool:
        """Of a made-up plant."""
        return self.name.startswith(("moulding", "fabrication", "bakery"))

    def request(self, **options: object) -> Json:
        data = self.path.read_bytes()
        sent: Json = json.loads(gzip.decompress(data) if self.path.suffix == ".gz" else data)
        return sent | {"options": options}


def made_up_plants(folder: Path = PLANTS) -> list[Known]:
    """Its README has a row for each: name, operations, machines, due-date order and reference."""
    rows = re.findall(
        r"^\| (\S+) \| \d+ \| \d+ \| (\d+) \| (\d+) \|", (folder / "README.md").read_text(), re.M
    )
    return [
        Known(name, next(folder.glob(f"{name}.json*")), int(reference), due_date_order=int(by_due_date))
        for name, by_due_date, reference in rows
    ]


def made_up_plant(name: str, folder: Path = PLANTS) -> Known:
    return next(plant for plant in made_up_plants(folder) if plant.name == name)


def published_set(data: Path, name: str) -> list[Known]:
    with (data / "plant" / "best_known.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == name]
    return [
        Known(
            row["instance"],
            data / "plant" / name / f"{row['instance']}.json.gz",
            float(row["best_known"]),
            row["proved"] == "yes",
        )
        for row in rows
    ]


def workshop(jobs: int, steps: int, machines_per_centre: int, seed: int = 0) -> Json:
    """Routes through eight work centres on two shifts, with every rule but `same_order`.

    The due dates are spread over less time than the work takes, so even a good plan has late jobs.
    """
    random = Random(seed)
    machines: list[Json] = [
        {"id": f"{centre}.{number}", "group": f"centre {centre}", "calendar": "two shifts"}
        | ({"changeovers": "tooling"} if centre % 2 else {})
        for centre in range(_CENTRES)
        for number in range(machines_per_centre)
    ]
    span = round(0.8 * jobs * steps * _MEAN_DURATION / len(machines) / _OPEN_SHARE)
    for machine in machines[::7]:
        start = random.randrange(span)
        machine["downtime"] = [{"start": start, "end": start + 480}]
    families = [f"F{number}" for number in range(_FAMILIES)]
    durations = [[0 if one == other else random.randint(10, 60) for other in families] for one in families]
    orders: list[Json] = []
    for number in range(jobs):
        due = random.randrange(span) + steps * 2 * _MEAN_DURATION
        order = {
            "id": f"order {number}",
            "family": random.choice(families),
            "release": random.randrange(due // 2) if number % 3 == 0 else 0,
            "due": due,
            "weight": random.choice([1, 1, 1, 2, 4]),
            "operations": [_operation(random, step) for step in range(steps)],
        }
        if number % 10 == 9:
            order |= {"after": [orders[-1]["id"]], "due": max(due, orders[-1]["due"] + 1440)}
        orders.append(order)
    return {
        "clock": {"origin": "2027-03-01T06:00:00+01:00", "unit": "minutes", "timezone": "Europe/Berlin"},
        "calendars": [
            {"id": "two shifts", "shifts": [{"days": _WEEKDAYS, "start": "06:00", "end": "22:00"}]}
        ],
        "changeovers": [{"id": "tooling", "families": families, "durations": durations}],
        "machines": machines,
        "jobs": orders,
    }


def _operation(random: Random, step: int) -> Json:
    centre = random.randrange(_CENTRES)
    operation: Json = {
        "id": str(10 * (step + 1)),
        "machine": f"centre {centre}",
        "duration": random.randint(10, 2 * _MEAN_DURATION - 10),
    }
    if centre == 0:
        operation["unbroken"] = True
    if step and random.random() < 0.2:
        operation["wait_before"] = 60
    return operation
