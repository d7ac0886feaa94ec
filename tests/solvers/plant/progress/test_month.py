"""A month on a careless floor, for each kind of made-up plant. The origin moves every day."""

from copy import deepcopy
from random import Random

import pytest

from benchmarks.instances.plant import made_up_plant
from solvers import Plant, solve
from solvers.core.values.clock import Clock
from solvers.plant.between_runs.previous import with_schedule
from tests.support.running_floor import check_future

KINDS = ["machining", "tablets", "painting", "packaging", "moulding", "fabrication", "bakery"]
DAYS, LAST_NEWS = 30, 14
"""Orders come, change and go, and machines break, up to the second of these days."""
MOMENTS = {"release", "due", "deadline", "start", "end", "at", "unlimited_from"}


def dated(item, clock, field=None):
    """With timestamps for numbers, as an ERP holds them."""
    if isinstance(item, dict):
        return {name: dated(value, clock, name) for name, value in item.items()}
    if isinstance(item, list):
        return [dated(value, clock) for value in item]
    return clock.timestamp(item) if field in MOMENTS and isinstance(item, int | float) else item


class CarelessFloor:
    """It follows each plan for a day. Its bookings are lost, late, doubled and out of order."""

    def __init__(self, kind):
        self.random, sent = Random(kind), made_up_plant(f"{kind}-40").request(work_limit=3_000, threads=1)
        self.first_clock = Clock(**sent["clock"])
        self.day_length = {"minutes": 1440, "hours": 24}[self.first_clock.unit]
        self.plant = dated(sent, self.first_clock)
        self.coming, self.orders = self.plant.pop("jobs")[:24], []
        for job in self.coming:
            for place, operation in enumerate(job["operations"], 1):
                operation.setdefault("id", str(place))
        self.bookings, self.late, self.outages, self.ended, self.cancelled = {}, [], [], set(), set()

    def request(self, day):
        origin = self.first_clock.timestamp(day * self.day_length)
        self._orders_change(day)
        self._machines_break(day, origin)
        progress = [
            entry for entry in self.bookings.values() for _ in range(self.random.choice([1] * 9 + [2]))
        ]
        self.random.shuffle(progress)
        request = deepcopy(self.plant | {"jobs": self.orders, "progress": progress})
        known = {job["id"] for job in self.orders}
        for item in (one for job in request["jobs"] for one in (job, *job["operations"])):
            item["after"] = [part for part in item.get("after", ()) if part in known]
        request["clock"]["origin"] = origin
        return request | {"freeze_until": self.day_length // 8}

    def work(self, result, clock):
        for entry in self.late:
            self.bookings[entry["job"], entry["operation"]] = entry
        self.late = []
        for row in result["operations"]:
            if row.get("state") != "done" and row.get("changeover_start", row["start"]) < self.day_length:
                self._book(row, clock)
        for job in self.orders:
            if self.bookings.get((job["id"], job["operations"][-1]["id"]), {}).get("state") == "done":
                self.ended.add(job["id"])
        # The ERP closes an order some days after it has ended, and the MES keeps its bookings.
        self.orders = [
            job for job in self.orders if job["id"] not in self.ended or self.random.random() < 0.5
        ]

    def _book(self, row, clock):
        state = (
            "done"
            if row["end"] <= self.day_length
            else "running"
            if row["start"] < self.day_length
            else "setup"
        )
        entry = {"job": row["job"], "operation": row["operation"], "state": state}
        if self.random.random() < 0.7:
            entry["machine"] = row["machine"]
        if state == "running" or (state == "done" and self.random.random() < 0.5):
            entry["start"] = row["start_at"]
        if state == "done" and self.random.random() < 0.8:
            entry["end"] = clock.timestamp(row["end"] + self.random.choice([0, 0, 0, 7.5]))
        fate = self.random.choices(["kept", "late", "lost"], [8, 1, 1])[0]
        if fate == "kept":
            self.bookings[row["job"], row["operation"]] = entry
        elif fate == "late":
            self.late.append(entry)

    def _orders_change(self, day):
        count = 10 if day == 0 else len(self.coming) if day == LAST_NEWS else 1
        self.orders, self.coming = self.orders + self.coming[:count], self.coming[count:]
        if 0 < day < LAST_NEWS and self.orders:
            job = self.random.choice(self.orders)
            change = self.random.choice(["due", "step", "cancelled"])
            if change == "due":
                job["due"] = self.first_clock.timestamp((day + 1) * self.day_length)
            elif change == "step":
                job["operations"].insert(
                    0, job["operations"][0] | {"id": f"added on day {day}", "consumes": None}
                )
            else:
                self.orders.remove(job)
                self.cancelled.add(job["id"])

    def _machines_break(self, day, now):
        for period in self.outages:
            if "end" not in period and (day >= LAST_NEWS or self.random.random() < 0.5):
                period["end"] = now
        if 0 < day < LAST_NEWS and self.random.random() < 0.5:
            owner = self.random.choice(self.plant["machines"] + self.plant.get("resources", []))
            self.outages.append({"start": self.first_clock.timestamp((day - 0.25) * self.day_length)})
            owner.setdefault("downtime", []).append(self.outages[-1])


@pytest.mark.parametrize("kind", KINDS)
def test_no_day_is_refused_nothing_is_booked_twice_and_every_order_ends(kind):
    floor, before, repairs = CarelessFloor(kind), None, set()
    wanted = {job["id"] for job in floor.coming}
    for day in range(DAYS):
        request = floor.request(day)
        if not request["jobs"]:
            continue
        plant = Plant(**(with_schedule(request, *before) if before else request))
        result = solve(plant).model_dump(mode="json")
        check_future(request, result, 0)
        assert result["value"] <= result["baseline"]
        repairs |= {repair["code"] for repair in result["repairs"]}
        floor.work(result, plant.clock)
        before = result["operations"], plant.clock
    assert floor.ended | floor.cancelled == wanted
    assert repairs >= {"repeated", "unknown_work"}
