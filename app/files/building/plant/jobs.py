"""Joins orders, routes and machines into the jobs of a request."""

import math
from collections import Counter
from typing import Any, NamedTuple

from app.files.building.plant.orders import Order
from app.files.building.plant.resources import Resources
from app.files.building.plant.shop import Shop
from app.files.building.plant.side_by_side import parted
from app.files.building.plant.values import Values
from app.files.building.plant.work import Share, Step, Way, Work
from app.files.cells.lists import names_in
from app.files.cells.numbers import Number, is_gap, tidy
from app.files.errors import Unreadable
from app.files.notation.names import name_key
from app.files.notes import Notes, counted, some
from solvers.core.values.faults import quoted, suggestion
from solvers.core.values.limits import Limits

Json = dict[str, Any]


class Floor(NamedTuple):
    resources: Resources
    materials: dict[str, Json]
    in_detail: bool = False
    """Whether setups and quantities are fields of their own, because some rule needs them."""


class Jobs:
    def __init__(
        self, work: Work, shop: Shop, values: Values, limits: Limits, notes: Notes, floor: Floor | None = None
    ) -> None:
        self._work, self._shop, self._values, self._limits, self._notes = work, shop, values, limits, notes
        self._floor = floor or Floor(Resources([], values), {})
        self._beside: dict[str, list[bool]] = {}
        self._waiting: list[tuple[Order, Json, str]] = []
        """The operations that wait for other jobs, with the cell that names those."""
        self._routes = {name_key(key): route for key, route in work.routes.items()}
        self._groups = shop.settle_groups()
        self._choices: dict[str, list[tuple[str, str]]] = {}
        self._counts = Counter[str]()
        self.places: list[str] = []
        self.left_out: set[str] = set()
        """The keys of the orders that are done."""

    def build(self, orders: list[Order], by: str, families: dict[str, str] | None) -> list[Json]:
        """`by` is the field that finds an order's route. `families` are the changeovers', by key."""
        jobs = []
        for order in orders:
            key = getattr(order, by) if by else ""
            route = self._work.routes.get(key) or self._routes.get(name_key(key or ""))
            if not order.finished and not route:
                self._lacks_a_route(order, key or "", by)
            elif not order.finished and route and (operations := self._operations(order, route, families)):
                jobs.append((order, self._job(order, families) | {"operations": operations}))
                self.places.append(order.place)
            else:
                self.left_out.add(name_key(order.id))
        self._values.finish()
        if not jobs:
            raise Unreadable("The file has no work left to plan: all of it is done, or takes no time.")
        if self.left_out or self._counts["done"]:
            parts = (
                counted(count, noun)
                for count, noun in ((len(self.left_out), "order"), (self._counts["done"], "operation"))
                if count
            )
            self._notes.append(
                f"Left out what is done or cancelled, or takes no time: {' and '.join(parts)}."
            )
        self._link(jobs)
        return self._parted([job for _, job in jobs]) if self._beside else [job for _, job in jobs]

    def _parted(self, jobs: list[Json]) -> list[Json]:
        """What waits for a job waits for all of its last stage."""
        stages = [
            parted(job, self._beside[job["id"]]) if job["id"] in self._beside else [[job]] for job in jobs
        ]
        ends = {job["id"]: [one["id"] for one in own[-1]] for job, own in zip(jobs, stages, strict=True)}
        pairs = [
            (place, job) for place, own in zip(self.places, stages, strict=True) for one in own for job in one
        ]
        for one in (one for _, job in pairs for one in (job, *job["operations"]) if "after" in one):
            one["after"] = [end for name in one["after"] for end in ends.get(name, [name])]
        self._notes.add("Steps that run side by side are jobs of their own, named by their order and step.")
        self.places = [place for place, _ in pairs]
        return [job for _, job in pairs]

    def _lacks_a_route(self, order: Order, key: str, by: str) -> None:
        if by != "id" and key:
            detail = (
                f"there is no routing for {quoted(key)}.{suggestion(key, list(self._work.routes)[:2000])}"
            )
        else:
            detail = (
                f"job {quoted(order.id)} has no {by if by not in ('id', '') else 'operation with a time'}."
            )
        self._values.fault(order.place, detail, "missing_routing")

    def _job(self, order: Order, families: dict[str, str] | None) -> Json:
        job = {"id": order.id, "family": _family(order, families), "release": order.release, "due": order.due}
        quantity = self._left(order, None) if self._floor.in_detail else None
        more = {"weight": order.weight, "deadline": order.deadline, "quantity": quantity or None}
        return {
            name: one for name, one in (job | more | {"metadata": order.metadata}).items() if one is not None
        }

    def _operations(self, order: Order, route: list[Step], families: dict[str, str] | None) -> list[Json]:
        self._counts["all"] += len(route)
        if self._counts["all"] > 2 * self._limits.max_operations:
            raise Unreadable(
                f"The file has more than {self._limits.max_operations:,} operations, which is the limit."
            )
        order.family = order.family or next((step.family for step in route if step.family), None)
        operations: list[Json] = []
        wait: float = 0
        stages: list[int] = []
        stage = 0
        for step, name in zip(route, _ids(route), strict=True):
            stage += not step.beside
            if step.is_wait and not step.finished:
                wait += (
                    step.wait_before
                    + step.wait_after
                    + sum(
                        way.setup + (self._run(order, step, way) or 0)
                        for way in step.ways[:1]
                        if self._left(order, step)
                    )
                )
                continue
            ways = [] if step.finished else self._ways(order, step)
            if not ways:
                self._counts["done"] += 1
                wait = 0 if step.finished or step.done else wait + step.wait_before + step.wait_after
                continue
            single = len(ways) == 1 and "cost" not in ways[0]
            operation: Json = {"id": name} | (ways[0] if single else {"alternatives": ways})
            if wait + step.wait_before:
                operation["wait_before"] = _rounded(wait + step.wait_before)
            if step.unbroken:
                operation["unbroken"] = True
            if step.family and step.family != order.family:
                operation["family"] = (families or {}).get(name_key(step.family), step.family)
            self._add_rules(operation, order, step)
            operations.append(operation)
            stages.append(stage)
            wait = step.wait_after
        if len(set(stages)) < len(stages):
            self._beside[order.id] = [at > 0 and one == stages[at - 1] for at, one in enumerate(stages)]
        if wait and operations:
            self._notes.rule(
                "A wait after a job's last operation is not kept: the job counts as ended before it."
            )
        return operations

    def _add_rules(self, operation: Json, order: Order, step: Step) -> None:
        operation |= ({"size": order.size} if order.size else {}) | step.fields
        if "machine" in (pin := step.fields.get("pin", {})):
            found = self._shop.find(pin["machine"]) or []
            operation["pin"] = pin | ({"machine": found[0]} if len(found) == 1 else {})
        if order.needs:
            needs = self._floor.resources.needs(order.needs, order.place)
            operation["needs"] = operation.get("needs", []) + needs
        if step.after:
            self._waiting.append((order, operation, step.after))
        for name, (whole, each) in step.consumes.items():
            material, quantity = self._floor.materials.get(name_key(name)), self._quantity(order, step)
            if material is None:
                cause = f"there is no material {quoted(name)}. List it in a table of materials."
                self._values.fault(self._work.place(step.row), cause, "unknown_name")
            elif each and quantity is None:
                self._values.fault(order.place, f"job {quoted(order.id)} has no quantity.", "missing_value")
            else:
                amount = _rounded((whole / (quantity or 1) + each) * self._left(order, step))
                operation.setdefault("consumes", []).append({"material": material["id"], "quantity": amount})

    def _quantity(self, order: Order, step: Step | None) -> Number | None:
        return (
            order.quantity
            if step is None or step.quantity is None or self._work.by_product
            else step.quantity
        )

    def _left(self, order: Order, step: Step | None) -> Number:
        """The pieces that are still to be made. With no quantity, the job is one piece."""
        quantity = self._quantity(order, step)
        whole = 1 if quantity is None else quantity
        if not order.done and not (step and step.done):
            return whole
        counts = [
            one * whole if isinstance(one, Share) else one or 0 for one in (order.done, step and step.done)
        ]
        return max(0, whole - max(counts))

    def _run(self, order: Order, step: Step, way: Way, batch: float = 0) -> float | None:
        """Without its setup. None if all its pieces are made. `batch` is the machine's own."""
        quantity, left = self._quantity(order, step), self._left(order, step)
        if quantity is None and (
            way.each or any(one and type(one) is not Share for one in (step.done, order.done))
        ):
            self._values.fault(order.place, f"job {quoted(order.id)} has no quantity.", "missing_value")
        if quantity == 0:
            self._notes.wish("Left out the work whose quantity is 0.")
        if not left:
            return None
        if step.done or order.done:
            self._notes.add("Planned only the pieces that are not yet done, with the whole setup.")
        pieces = math.ceil(round(left / (batch or way.batch), 9)) * way.batch if way.batch else left
        return way.whole * left / (quantity or 1) + way.each * pieces

    def _ways(self, order: Order, step: Step) -> list[Json]:
        ways: dict[tuple[str, object], Json] = {}
        for way in step.ways:
            for machine, one in self._allowed(order, self._machines(way.machine, step)):
                if found := self._way(order, step, way, one):
                    ways.setdefault((machine, way.needs), {"machine": machine} | found)
        if order.machines and (allowed := self._limited(order)):
            # A step that none of them can do is not limited.
            ways = {key: way for key, way in ways.items() if key[0] in allowed} or ways
        self._counts["choices"] += len(ways)
        if self._counts["choices"] > self._limits.max_choices:
            raise Unreadable(
                f"The file has more than {self._limits.max_choices:,} pairs of operation and machine, "
                "which is the limit."
            )
        if len(ways) > 1 and any(name not in self._shop.machines for name, _ in ways):
            # A machine may be named by itself and by its group.
            pairs = [
                ((one, needs), way)
                for (name, needs), way in ways.items()
                for one in self._shop.find(name) or ()
            ]
            if len(dict(pairs)) < len(pairs):
                return [way | {"machine": one} for (one, _), way in dict(reversed(pairs)).items()]
        return list(ways.values())

    def _way(self, order: Order, step: Step, way: Way, machine: str) -> Json:
        """Its fields but for its machine. Nothing if it takes no time."""
        shop = self._shop
        run = self._run(order, step, way, shop.batches.get(machine, 0))
        if run is None or not (run or way.setup):
            return {}
        run, setup = run / shop.speeds.get(machine, 1), way.setup + shop.setups.get(machine, 0)
        apart = self._floor.in_detail and setup and run
        found: Json = (
            {"duration": _rounded(run), "setup": _rounded(setup)}
            if apart
            else {"duration": _rounded(setup + run)}
        )
        if way.needs:
            found["needs"] = self._floor.resources.needs(way.needs, self._work.place(step.row))
        return found if way.cost is None else found | {"cost": way.cost}

    def _limited(self, order: Order) -> set[str]:
        found = self._shop.find(order.machines or "")
        if found is None:
            self._values.fault(order.place, self._shop.unknown(order.machines or ""), "unknown_name")
        return set(found or ())

    def _allowed(self, order: Order, machines: list[tuple[str, str]]) -> list[tuple[str, str]]:
        """An order that is limited to some machines cannot name their group."""
        if not order.machines:
            return machines
        return [(one, one) for name, _ in machines for one in self._shop.find(name) or ()]

    def _machines(self, name: str, step: Step) -> list[tuple[str, str]]:
        """The request's names for them, each with a machine that has its times."""
        if name not in self._choices:
            shop = self._shop
            ids = shop.find(name) if name else list(shop.machines)
            if ids is None:
                self._values.fault(self._work.place(step.row), shop.unknown(name), "unknown_name")
            ids = ids or []
            kinds = {(shop.speeds.get(one, 1), shop.setups.get(one), shop.batches.get(one)) for one in ids}
            group = self._groups.get(tuple(ids)) if len(kinds) == 1 else None
            named = group and (len(ids) > 1 or name_key(group) == name_key(name))
            self._choices[name] = [(group, ids[0])] if group and named else [(one, one) for one in ids]
        return self._choices[name]

    def _link(self, jobs: list[tuple[Order, Json]]) -> None:
        known = {name_key(order.id): job for order, job in jobs}
        pairs: list[tuple[str, str]] = []
        earlier: list[str] = []
        later: list[str] = []
        for order, _ in jobs:
            own = name_key(order.id)
            pairs += [(other, own) for other in self._named(order.after, order, known, earlier)]
            pairs += [(own, other) for other in self._named(order.before, order, known, later)]
        for first, second in dict.fromkeys(pairs):
            known[second].setdefault("after", []).append(known[first]["id"])
        for order, operation, text in self._waiting:
            if named := self._named(text, order, known, earlier):
                operation["after"] = [known[key]["id"] for key in dict.fromkeys(named)]
        for unknown, verb in ((earlier, "wait for"), (later, "come before")):
            if unknown:
                names = some([*map(quoted, unknown[:7])])
                self._notes.rule(f"Some jobs {verb} {names}, which no job is called. That is not kept.")

    def _named(self, text: str | None, order: Order, known: dict[str, Json], unknown: list[str]) -> list[str]:
        """The keys of the other jobs in a cell. Names that mean nothing are added to `unknown`."""
        if not text:
            return []
        job = known[name_key(order.id)]
        names = [text] if name_key(text) in known else [name for name in names_in(text) if not is_gap(name)]
        own = {name_key(operation["id"]) for operation in job["operations"]} | {name_key(order.id), "0"}
        own.update(name_key(step.name) for step in self._work.routes.get(order.id, ()))
        keys = [name_key(name) for name in names]
        if self._work.has_steps and all(key in own for key in keys):
            return []
        unknown += [
            name
            for name, key in zip(names, keys, strict=True)
            if key not in known and key not in self.left_out and key not in own
        ]
        return [key for key in keys if key in known and known[key] is not job]


def _family(order: Order, families: dict[str, str] | None) -> str | None:
    """In the changeovers' spelling. With none of its own, a job's family is its product."""
    if families is None:
        return order.family
    names = [name for name in (order.family, order.product, order.id) if name]
    return next(
        (
            families[name_key(name)]
            for name in names[: 1 if order.family else None]
            if name_key(name) in families
        ),
        names[0],
    )


def _ids(route: list[Step]) -> list[str]:
    """Its steps' numbers, or else their names, or else their places."""
    for ids in ([step.number for step in route], [step.name for step in route]):
        if all(ids) and len(set(ids)) == len(ids):
            return ids
    return [str(place) for place in range(1, len(route) + 1)]


def _rounded(time: float) -> Number:
    return time if isinstance(time, int) else tidy(max(round(time, 6), 1e-6))
