"""Tiny plants as JSON requests, over mixes of all rules, terms and replanning."""

from contextlib import suppress
from random import Random

from hypothesis import strategies as st

from solvers import Plant, solve
from tests.support.plant_oracle import DAYS, MILLION, Impossible, Oracle, check_result, number

SHAPES = ("routes", "one_operation", "same_order")
FAMILIES = ("a", "b", "c")

_MACHINE_RULES = ("calendars", "downtime", "changeovers")
_RULES = (*_MACHINE_RULES, "release", "due", "weight", "after", "wait", "unbroken", "choice", "family")
ORIGINS = ("2027-03-01T06:00:00+01:00", "2027-03-27T15:00:00+01:00", "2027-10-30T18:00:00+02:00")
_SHIFTS = (
    [("06:00", "12:00"), ("13:00", "22:00")],
    [("22:00", "07:00")],
    [("06:00", "14:00"), ("14:00", "19:00"), ("20:00", "23:00")],
    [("00:00", "24:00")],
)


def tiny_plant(seed, *, shape=None, replanned=None, operations=6, fine=False):
    """A valid request of at most this many operations. What is None is drawn.

    If it is `fine`, its times have six decimals, and its weights are large.
    """
    return Drawing(Random(seed), fine).plant(shape, replanned, operations)


def tiny_plants(**wishes):
    """A Hypothesis strategy, with the arguments of `tiny_plant`."""
    return st.integers(0, 2**32).map(lambda seed: tiny_plant(seed, **wishes))


def solved(request, **options):
    """Its Result, which the oracle has checked."""
    result = solve(Plant(**request, options={"threads": 1, "time_limit": 300, **options}))
    check_result(request, result.model_dump(mode="json"))
    return result


def _has_one_order(plant):
    """An operation with no row goes behind the fixed ones, though its job's rows may be ahead of them."""
    if not plant.request.get("same_order") or len(plant.rows) == len(plant.operations):
        return True
    return any(
        plant.old_orders == {name: [key for key in own if key in plant.rows] for name, own in orders.items()}
        for orders in plant.all_orders()
    )


class Drawing:
    def __init__(self, random, fine=False):
        self.random, self.fine = random, fine
        self.step = random.choice([1, 1, 1, 0.25])
        share = random.choice([0.2, 0.6, 0.9])
        self.rules = {rule for rule in _RULES if self.chance(share)}

    def chance(self, share):
        return self.random.random() < share

    def uses(self, rule, share=0.5):
        return rule in self.rules and self.chance(share)

    def time(self, least, most):
        if self.fine:
            return number(self.random.randint(least * MILLION, most * MILLION))
        return self.random.randint(least, most) * self.step

    def later(self, moment, least, most):
        return round(moment + self.time(least, most), 6)

    def job_weight(self):
        return self.random.choice([0, 1, 7, 60, 250] if self.fine else [0, 0.5, 2, 3, 4])

    def term_weight(self):
        return self.random.choice([1, 5, 100, 6000, 48000] if self.fine else [1, 1, 0.5, 3, 10])

    def periods(self):
        starts = [self.time(0, 25) for _ in range(self.random.randint(1, 2))]
        return [{"start": start, "end": self.later(start, 1, 6)} for start in starts]

    def plant(self, shape, replanned, operations):
        random = self.random
        shape = shape or random.choice(["routes", *SHAPES])
        request = {"same_order": True} if shape == "same_order" else {}
        if "calendars" in self.rules:
            request["clock"] = {
                "origin": random.choice(ORIGINS),
                "unit": "hours",
                "timezone": "Europe/Berlin",
            }
            request["calendars"] = [self.calendar(name) for name in ("early", "late")]
        if "changeovers" in self.rules:
            request["changeovers"] = self.tables()
        request["machines"] = [self.machine(place) for place in range(random.randint(1, 3))]
        request["jobs"] = jobs = []
        left = random.randint(max(1, operations - 3), operations)
        while left:
            size = 1 if shape == "one_operation" else random.randint(1, min(3, left))
            jobs.append(self.job(request, size))
            left -= size
        random.shuffle(jobs)
        if self.chance(0.4) if replanned is None else replanned:
            self.replan(request)
        self.choose_objective(request)
        return request

    def calendar(self, name):
        random = self.random
        calendar = {"id": name}
        if self.chance(0.85):
            days = random.choice([DAYS, DAYS[:5], [*DAYS[:5], "sun"]])
            shifts = random.choice(_SHIFTS)
            calendar["shifts"] = [{"days": days, "start": start, "end": end} for start, end in shifts]
        return calendar | {field: self.periods() for field in ("closed", "overtime") if self.chance(0.3)}

    def tables(self):
        random = self.random
        stays = self.chance(0.3)
        durations = [[self.time(0, 9) * (stays or one != other) for other in FAMILIES] for one in FAMILIES]
        rules = [
            {side: random.choice(FAMILIES) for side in ("from_family", "to_family") if self.chance(0.5)}
            | {"duration": self.time(0, 8)}
            for _ in range(random.randint(1, 3))
        ]
        return [
            {"id": "matrix", "families": [*FAMILIES], "durations": durations},
            {"id": "rules", "rules": rules},
        ]

    def machine(self, place):
        machine = {"id": f"M{place}", "group": "any" if place < 2 or self.chance(0.5) else "other"}
        if self.uses("calendars", 0.8):
            machine["calendar"] = self.random.choice(["early", "early", "late"])
        if self.uses("changeovers", 0.8):
            machine["changeovers"] = self.random.choice(["matrix", "rules"])
            if self.chance(0.5):
                machine["family"] = self.random.choice(FAMILIES)
        if self.uses("downtime"):
            machine["downtime"] = self.periods()
        return machine

    def job(self, request, size):
        random, earlier = self.random, [job["id"] for job in request["jobs"]]
        job = {"id": f"J{len(earlier)}", "family": random.choice(FAMILIES)}
        job["operations"] = [self.operation(request) for _ in range(size)]
        if self.uses("release"):
            job["release"] = self.time(-2, 12)
        if self.uses("due", 0.85):
            job["due"] = self.time(-2, 30)
        if self.uses("weight", 0.8):
            job["weight"] = self.job_weight()
        if earlier and self.uses("after", 0.3):
            job["after"] = random.sample(earlier, random.randint(1, min(2, len(earlier))))
        return job

    def operation(self, request):
        random, names = self.random, [machine["id"] for machine in request["machines"]]
        operation = {"machine": random.choice(names), "duration": self.time(1, 8)}
        if "same_order" not in request and self.uses("choice", 0.7):
            chosen = random.sample(names, random.randint(1, len(names)))
            ways = [{"machine": name, "duration": self.time(1, 8)} for name in chosen]
            operation = {"alternatives": ways} if self.chance(0.5) else {**operation, "machine": "any"}
        if self.uses("wait", 0.3):
            operation["wait_before"] = self.time(1, 5)
        if self.uses("unbroken", 0.4):
            operation["unbroken"] = True
        if self.uses("family", 0.2):
            operation["family"] = random.choice(FAMILIES)
        return operation

    def choose_objective(self, request):
        random, terms = self.random, ["makespan"]
        weighty = [job for job in request["jobs"] if job.get("weight", 1)]
        terms += ["flow_time"] * bool(weighty)
        terms += ["tardiness", "late_jobs"] * any("due" in job for job in weighty)
        terms += ["max_tardiness"] * any("due" in job for job in request["jobs"])
        terms += ["changeover"] * any("changeovers" in machine for machine in request["machines"])
        terms += ["changes"] * ("initial_schedule" in request)
        if self.chance(0.9):
            chosen = random.sample(terms, min(len(terms), random.choice([1, 1, 2, 3, 7])))
            request["objective"] = {term: self.term_weight() for term in chosen}

    def some_orders(self, plant):
        orders, placed = {name: [] for name in plant.machines}, []
        while left := [key for key in plant.operations if key not in placed]:
            ready = [key for key in left if all(one in placed for one in plant.waits_for(key))]
            if plant.request.get("same_order") and placed:
                ready = [key for key in ready if key[0] == placed[-1][0]] or ready
            placed.append(self.random.choice(ready))
            orders[self.random.choice([*plant.choices[placed[-1]]])].append(placed[-1])
        return orders

    def replan(self, request):
        """Posts back a plan of chance, after something may have gone otherwise."""
        plant = Oracle(request)
        slots = plant.timing(self.some_orders(plant))
        starts = sorted(slot.start for slot in slots.values())
        if self.chance(0.4):
            machine = self.random.choice(request["machines"])
            machine["downtime"] = machine.get("downtime", []) + self.periods()
        while True:
            now = self.later(number(self.random.choice(starts[: len(starts) // 2 + 1])), 0, 2)
            request["now"] = now = now * self.chance(0.75)
            request["freeze_until"] = round(now + self.time(0, 8) * self.chance(0.3), 6)
            share = self.random.choice([1, 1, 0.7])
            rows = [self.row(key, slot, now) for key, slot in slots.items() if self.chance(share)]
            request["initial_schedule"] = self.random.sample(rows, len(rows))
            with suppress(Impossible):
                if (plant := Oracle(request)).rows and _has_one_order(plant):
                    return

    def row(self, key, slot, now):
        start = number(slot.start)
        row = {"job": key[0], "operation": key[1], "machine": slot.machine, "start": start}
        if start < now and self.chance(0.5):
            done = {"actual_end": min(now, self.later(start, 1, 9))}
            return row | self.random.choice([done, {"remaining": self.time(1, 6)}, {"started": False}])
        if slot.changeover and self.chance(0.3):
            row["changeover_start"] = (slot.start - slot.changeover) / MILLION
        return row | ({"fixed": True} if self.chance(0.05) else {})


def like_machines(random, jobs):
    """One operation a job, on one to three like machines that are always open."""
    machines = [{"id": f"M{number}", "group": "M"} for number in range(random.randint(1, 3))]
    orders = [
        {
            "family": random.choice(FAMILIES),
            "weight": random.randint(0, 4),
            "due": random.choice([None, *range(3, 3 * jobs + 4)]),
            "operations": [{"machine": "M", "duration": random.randint(1, 9)}],
        }
        for _ in range(jobs)
    ]
    orders[0] |= {"due": 3, "weight": 1}
    objective = {"tardiness": 3} | random.choice([{}, {"flow_time": 1}])
    sent = {"jobs": orders, "machines": machines, "now": random.choice([0, 2]), "objective": objective}
    if random.random() < 0.7:
        durations = [[random.randint(0, 6) for _ in FAMILIES] for _ in FAMILIES]
        sent["changeovers"] = [{"id": "T", "families": list(FAMILIES), "durations": durations}]
        objective |= random.choice([{}, {"changeover": 2}])
        for machine in machines:
            machine |= {"changeovers": "T", "family": random.choice([None, *FAMILIES])}
    return sent
