"""Plants of chance that mix the floor rules with the older ones."""

from contextlib import suppress
from random import Random

from tests.support.floor.model import Floor
from tests.support.floor.reports import replan
from tests.support.plant_oracle import Impossible
from tests.support.plants import ORIGINS, Drawing

TINY = 6

_RULES = {
    1: ("resources", "skills", "setup", "pieces", "cost", "unlimited", "joins", "step_release", "transfer"),
    2: ("ovens", "start_calendar", "materials", "max_wait", "pin", "deadline", "earliness"),
}


def floor_plant(seed, *, part=1, replanned=False, operations=5, fine=False):
    """A valid request of this many operations, or one fewer.

    Part 1 has people, tools and routings, and part 2 adds ovens, materials, limits and earliness. If it is
    `fine`, its times have six decimals, and its weights are large. So that `optimum` can take each plant of
    up to TINY operations, those have `max_wait` or `earliness` only with whole times.
    """
    random = Random(seed)
    while True:
        with suppress(Impossible):
            return _FloorDrawing(random, fine, part, operations).floor(replanned)


class _FloorDrawing(Drawing):
    def __init__(self, random, fine, part, operations):
        super().__init__(random, fine)
        self.size, self.scale = operations, 1 + operations // 15
        share = random.choice([0.3, 0.5, 0.8])
        self.rules |= {rule for number in range(part) for rule in _RULES[number + 1] if self.chance(share)}
        self.rules |= {"resources"} if self.chance(0.6) else set()
        if fine and operations <= TINY:
            self.rules -= {"max_wait", "earliness"}
        self.is_whole = not fine and bool(self.rules & {"max_wait", "earliness"})
        if self.is_whole:
            self.step = 1
        self.request = {"same_order": True} if self.chance(0.15) else {}

    def floor(self, replanned):
        random, request = self.random, self.request
        if self.rules & {"calendars", "start_calendar"}:
            request["calendars"] = [self.calendar(name) for name in ("early", "late")]
            if self.chance(0.5):
                zone = "Europe/Berlin"
                request["clock"] = {"origin": random.choice(ORIGINS), "unit": "hours", "timezone": zone}
            else:
                request["calendars"] = [{"id": name, "closed": self.periods()} for name in ("early", "late")]
        if "changeovers" in self.rules:
            request["changeovers"] = self.tables()
        if "resources" in self.rules:
            request["resources"] = [
                self.resource(place) for place in range(random.randint(1, 2 + self.scale))
            ]
        self.add_machines()
        request["jobs"], left = [], random.randint(max(1, self.size - 1), self.size)
        while left:
            size = random.randint(1, min(3, left))
            request["jobs"].append(self.job(request, size))
            left -= size
        random.shuffle(request["jobs"])
        self.add_materials()
        self.add_pins()
        if replanned:
            replan(self, request)
        self.choose_objective(request)
        return request

    def resource(self, place):
        resource = {"id": f"R{place}"}
        if self.chance(0.3):
            resource["count"] = self.random.choice([2, 2, 1.5, 3])
        if self.uses("skills", 0.8):
            resource["skills"] = self.random.choice([["weld"], ["weld"], ["weld", "set"], ["set"]])
        if self.uses("calendars"):
            resource["calendar"] = self.random.choice(["early", "late"])
        if self.uses("downtime", 0.3):
            resource["downtime"] = self.periods()
        return resource

    def needs(self, share):
        """As fields to add."""
        if not self.uses("resources", share):
            return {}
        names = [name for one in self.request["resources"] for name in (one["id"], *one.get("skills", []))]
        needs = [{"resource": self.random.choice(names)} for _ in range(self.random.choice([1, 1, 1, 2]))]
        for need in needs:
            if self.chance(0.35):
                need["quantity"] = self.random.choice([0.5, 0.5, 0.25, 2])
            if self.chance(0.6):
                need["during"] = self.random.choice(["run", "changeover", "both", "both"])
        return {"needs": needs}

    def add_machines(self):
        machines = [self.machine(place) for place in range(self.random.randint(2, 3) * self.scale)]
        if "unlimited" in self.rules:
            outside = self.machine(0) | {"id": "outside", "group": "suppliers", "unlimited": True}
            machines.append(
                {field: outside[field] for field in outside if field not in ("changeovers", "family")}
            )
        if "ovens" in self.rules and "same_order" not in self.request:
            capacity = self.random.choice([2, 3, 4])
            machines.append(self.machine(0) | {"id": "oven", "group": "ovens", "capacity": capacity})
        for machine in machines:
            machine |= self.needs(0.3)
            if self.uses("start_calendar", 0.4):
                machine["start_calendar"] = self.random.choice(["early", "late"])
        self.request["machines"] = machines

    def job(self, request, size):
        self.pieces = self.random.choice([2, 3, 5, 12, 250]) if self.rules & {"pieces", "transfer"} else 1
        job = super().job(request, size) | ({"quantity": self.pieces} if self.pieces > 1 else {})
        if "due" in job or self.uses("earliness", 0.8):
            job["due"] = self.time(-2, 30 * self.scale)
        if self.uses("deadline", 0.4):
            job["deadline"] = self.time(4, 30 * self.scale)
        for operation in job["operations"][1:]:
            if self.uses("max_wait", 0.6):
                operation["max_wait"] = self.later(operation.get("wait_before", 0), 0, 3)
        return job | ({"metadata": {"part": "Cap 40", "urgent": True}} if self.chance(0.05) else {})

    def operation(self, request):
        random = self.random
        operation = super().operation(request)
        if any(machine["id"] == "oven" for machine in request["machines"]) and self.chance(0.4):
            operation.pop("alternatives", None)
            operation |= {"machine": "oven", "duration": self.time(1, 8)}
        ways = operation.get("alternatives", [operation])
        if any(way["machine"] == "oven" for way in ways):
            operation |= {"size": random.choice([1, 1, 2, 1.5])} if self.chance(0.6) else {}
            operation |= {"family": "a"} if self.chance(0.7) else {}
        else:
            self.add_needs(operation)
        for way in operation.get("alternatives", []):
            way |= {"cost": random.choice([0, 1, 4, 2.5])} if self.uses("cost", 0.6) else {}
            way |= {"setup": self.time(0, 4)} if self.uses("setup", 0.3) else {}
        for way in operation.get("alternatives", [operation]):
            self.add_pieces(way)
        if self.uses("setup", 0.6):
            operation["setup"] = self.time(1, 4)
        if request["jobs"] and self.uses("joins", 0.2):
            operation["after"] = [random.choice(request["jobs"])["id"]]
        if self.uses("step_release", 0.25):
            operation["release"] = self.time(0, 14)
        if self.uses("transfer", 0.7):
            operation["transfer_quantity"] = random.choice([1, 1, 2, 5, 100])
        if self.uses("materials", 0.5):
            taken = random.sample(["resin", "steel"], random.choice([1, 1, 2]))
            operation["consumes"] = [
                {"material": one, "quantity": random.choice([1, 2, 2.5])} for one in taken
            ]
        return operation

    def add_needs(self, operation):
        """Also a second alternative on one machine, as with two moulds."""
        operation |= self.needs(0.5)
        for way in operation.get("alternatives", []):
            way |= self.needs(0.25)
        resources = self.request.get("resources", [])
        if "machine" in operation and len(resources) > 1 and self.chance(0.15):
            machine, during = operation.pop("machine"), self.random.choice(["run", "both"])
            del operation["duration"]
            operation["alternatives"] = [
                {
                    "machine": machine,
                    "duration": self.time(1, 8),
                    "needs": [{"resource": one["id"], "during": during}],
                }
                for one in self.random.sample(resources, 2)
            ]

    def add_pieces(self, way):
        if self.uses("pieces") and not (self.is_whole and self.pieces > 5):
            usual = 1 if self.is_whole else self.random.choice([1, 0.5, 0.25]) if self.pieces < 99 else 0.02
            way["per_piece"] = round(self.time(1, 5) / self.pieces, 6) if self.fine else usual
            if self.chance(0.5):
                del way["duration"]

    def add_materials(self):
        random, materials = self.random, []
        taken = [
            one
            for job in self.request["jobs"]
            for step in job["operations"]
            for one in step.get("consumes", [])
        ]
        for name in sorted({one["material"] for one in taken}):
            total = sum(one["quantity"] for one in taken if one["material"] == name)
            stock = random.randint(0, int(total) - 1)
            material = {"id": name, "supplies": [{"quantity": stock}] if stock else []}
            if self.chance(0.3):
                material["unlimited_from"] = self.time(3, 20)
            else:
                parts = random.choice([1, 2])
                material["supplies"] += [
                    {"at": self.time(1, 20 * self.scale), "quantity": (total - stock) / parts}
                    for _ in range(parts)
                ]
            materials.append(material)
        self.request |= {"materials": materials} if materials else {}

    def add_pins(self):
        floor = Floor(self.request)
        for (job, step), ways in floor.choices.items():
            if self.uses("pin", 0.2):
                pin = {"machine": self.random.choice(ways).machine, "start": self.time(0, 20 * self.scale)}
                sides = self.random.choice([["machine"], ["start"], ["machine", "start"]])
                sent = next(one for one in self.request["jobs"] if one["id"] == job)
                sent["operations"][int(step) - 1]["pin"] = {side: pin[side] for side in sides}

    def choose_objective(self, request):
        super().choose_objective(request)
        floor = Floor(request)
        ways = [way for own in floor.choices.values() for way in own]
        may_count = {
            "changeover": any(way.setup for way in ways) and self.chance(0.3),
            "cost": any(way.cost for way in ways) and self.chance(0.7),
            "earliness": "earliness" in self.rules and any(floor.weight[name] for name in floor.due),
            "excess": (floor.max_wait or floor.pin or floor.deadline) and self.chance(0.3),
        }
        if "objective" in request:
            request["objective"] |= {term: self.term_weight() for term in may_count if may_count[term]}
            if self.fine and (floor.max_wait or floor.pin or floor.deadline):
                # Ten thousand times a large weight would pass the limit of the objective.
                request["objective"].setdefault("excess", 1_000_000)
