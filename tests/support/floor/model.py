"""A plant's JSON request, read."""

from datetime import datetime
from functools import cache

from tests.support.floor.hours import Calendar, Hours
from tests.support.floor.numbers import amount, finest_place
from tests.support.floor.replanning import Past
from tests.support.floor.ways import Load, ways_of
from tests.support.plant_oracle import Clock, Impossible, Machine, length, without_nulls


def _by_id(listed, prefix=""):
    return {str(one.get("id", f"{prefix}{place}")): one for place, one in enumerate(listed, 1)}


class Floor:
    def __init__(self, request):
        """Raises Impossible if an operation has no choice, or a fixed row waits for one with no row."""
        self.request = request = without_nulls(request)
        self.clock = Clock(request["clock"]) if "clock" in request else None
        self.load = cache(lambda *ways: Load(self, ways))
        self.usual = cache(Hours.usual)
        self._joint = cache(lambda *names: Hours(self.clock, [self._calendars[name] for name in names]))
        self._read_jobs()
        self._read_means()
        self.ways = {key: list(ways_of(self, key)) for key in self.operations}
        self.choices = {
            key: [way for way in ways if not self.load(way).flaw()] for key, ways in self.ways.items()
        }
        self.tick = finest_place(self)
        self.now = self.moment(request.get("now", 0))
        self.past = Past(self)
        if hopeless := [key for key, own in self.choices.items() if not own and key not in self.past.reports]:
            raise Impossible(f"{hopeless} could never work.")
        self._read_objective()

    def moment(self, sent):
        return self.clock.moment(datetime.fromisoformat(sent)) if isinstance(sent, str) else length(sent)

    def hours(self, machine, uses):
        """The joint open time."""
        return self._joint(("machine", machine), *sorted({("resource", use.resource) for use in uses}))

    def resource_hours(self, name):
        return self._joint(("resource", name))

    def is_oven(self, machine):
        return "capacity" in self.machines[machine]

    def is_unlimited(self, machine):
        return bool(self.machines[machine].get("unlimited"))

    def _read_jobs(self):
        self.jobs = _by_id(self.request["jobs"], "J")
        self.operations, self.routes = {}, {}
        for name, job in self.jobs.items():
            own = {(name, step): one for step, one in _by_id(job["operations"]).items()}
            self.operations |= {key: {"family": job.get("family", name), **one} for key, one in own.items()}
            self.routes[name] = list(own)
        self.weight = {name: amount(job.get("weight", 1)) for name, job in self.jobs.items()}
        self.release = {name: max(0, self.moment(job.get("release", 0))) for name, job in self.jobs.items()}
        self.due, self.deadline = (self._times(self.jobs, field) for field in ("due", "deadline"))
        self.wait = dict.fromkeys(self.operations, 0) | self._times(self.operations, "wait_before")
        self.own_release = self._times(self.operations, "release")
        self.pin = self._times({key: one.get("pin", {}) for key, one in self.operations.items()}, "start")
        self.earlier = {key: own[:place] for own in self.routes.values() for place, key in enumerate(own)}
        waits = self._times(self.operations, "max_wait")
        self.max_wait = {key: longest for key, longest in waits.items() if self.earlier[key]}
        self.parts = {
            key: operation.get("after", [])
            + ([] if self.earlier[key] else self.jobs[key[0]].get("after", []))
            for key, operation in self.operations.items()
        }
        # A job with parts and no release waits from their ends alone.
        self.first_wait_from = {
            name: self.moment(job["release"])
            if "release" in job
            else -self.wait[first] * bool(self.parts[first])
            for name, job in self.jobs.items()
            for first in self.routes[name][:1]
        }
        self.waits_for = {
            key: self.earlier[key] + [one for part in parts for one in self.routes[part]]
            for key, parts in self.parts.items()
        }

    def _read_means(self):
        request = self.request
        named = [way["machine"] for one in self.operations.values() for way in one.get("alternatives", [one])]
        self.machines = _by_id(request.get("machines") or [{"id": name} for name in named], "M")
        self.tables = {name: Machine(self, sent) for name, sent in self.machines.items()}
        self.resources = _by_id(request.get("resources", []))
        self.counts = {name: amount(one.get("count", 1)) for name, one in self.resources.items()}
        self._calendars = {
            (kind, name): self._calendar(one.get("calendar"), one.get("downtime", []))
            for kind, owners in (("machine", self.machines), ("resource", self.resources))
            for name, one in owners.items()
        }
        self.start_hours = {
            name: Hours(self.clock, [self._calendar(machine.get("start_calendar"), [])])
            for name, machine in self.machines.items()
        }
        materials = _by_id(request.get("materials", []))
        self.unlimited_from = self._times(materials, "unlimited_from")
        self.supplies = {
            name: [
                (max(0, self.moment(supply.get("at", 0))), amount(supply["quantity"]))
                for supply in material.get("supplies", [])
            ]
            for name, material in materials.items()
        }

    def _read_objective(self):
        alternatives = [way for one in self.operations.values() for way in one.get("alternatives", [])]
        self.has_cost = any("cost" in way for way in alternatives)
        usual = {"tardiness": 100 * bool(self.due), "makespan": 1, "cost": int(self.has_cost)}
        weights = {term: amount(weight) for term, weight in self.request.get("objective", usual).items()}
        self.objective = {"excess": 10_000 * max(weights.values())} | weights
        counted = self.objective.get("earliness")
        self.just_in_time = {name for name in self.due if counted and self.weight[name]}

    def _times(self, owners, field):
        return {name: self.moment(one[field]) for name, one in owners.items() if field in one}

    def _calendar(self, name, downtime):
        sent = _by_id(self.request.get("calendars", [])).get(name, {})
        exceptions = (
            [(self.moment(period["start"]), self.moment(period["end"])) for period in periods]
            for periods in (sent.get("closed", []), sent.get("overtime", []), downtime)
        )
        return Calendar(sent.get("shifts", []), *exceptions)
