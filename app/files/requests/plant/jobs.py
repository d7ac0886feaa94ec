"""Joins orders, routes and machines into the jobs of a request."""

from collections import Counter
from typing import Any

from app.files import words
from app.files.cells.lists import names_in
from app.files.cells.numbers import Number, is_gap, tidy
from app.files.errors import Unreadable
from app.files.notes import Notes, counted, some
from app.files.requests.plant.orders import Order
from app.files.requests.plant.shop import Shop
from app.files.requests.plant.values import Values
from app.files.requests.plant.work import Step, Way, Work
from solvers.core.values.faults import quoted, suggestion
from solvers.core.values.limits import Limits

Json = dict[str, Any]


class Jobs:
    def __init__(self, work: Work, shop: Shop, values: Values, limits: Limits, notes: Notes) -> None:
        self._work, self._shop, self._values, self._limits, self._notes = work, shop, values, limits, notes
        self._routes = {words.key(key): route for key, route in work.routes.items()}
        self._groups = shop.settle_groups()
        self._choices: dict[str, list[tuple[str, float]]] = {}
        self._counts = Counter[str]()
        self.places: list[str] = []
        self.left_out: set[str] = set()
        """The keys of the orders that are done."""

    def build(self, orders: list[Order], by: str, families: dict[str, str] | None) -> list[Json]:
        """`by` is the field that finds an order's route. `families` are the changeovers', by key."""
        jobs = []
        for order in orders:
            key = getattr(order, by) if by else ""
            route = self._work.routes.get(key) or self._routes.get(words.key(key or ""))
            if not order.finished and not route:
                self._lacks_a_route(order, key or "", by)
            elif not order.finished and route and (operations := self._operations(order, route, families)):
                jobs.append((order, self._job(order, families) | {"operations": operations}))
                self.places.append(order.place)
            else:
                self.left_out.add(words.key(order.id))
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
        return [job for _, job in jobs]

    def _lacks_a_route(self, order: Order, key: str, by: str) -> None:
        if by == "product" and key:
            detail = (
                f"there is no routing for {quoted(key)}.{suggestion(key, list(self._work.routes)[:2000])}"
            )
        else:
            detail = (
                f"job {quoted(order.id)} has no {'product' if by == 'product' else 'operation with a time'}."
            )
        self._values.fault(order.place, detail)

    def _job(self, order: Order, families: dict[str, str] | None) -> Json:
        job = {"id": order.id, "family": _family(order, families), "release": order.release, "due": order.due}
        return {name: value for name, value in (job | {"weight": order.weight}).items() if value is not None}

    def _operations(self, order: Order, route: list[Step], families: dict[str, str] | None) -> list[Json]:
        self._counts["all"] += len(route)
        if self._counts["all"] > 2 * self._limits.max_operations:
            raise Unreadable(
                f"The file has more than {self._limits.max_operations:,} operations, which is the limit."
            )
        order.family = order.family or next((step.family for step in route if step.family), None)
        operations: list[Json] = []
        wait: float = 0
        for step, name in zip(route, _ids(route), strict=True):
            if step.is_wait and not step.finished:
                wait += (
                    step.wait_before
                    + step.wait_after
                    + sum(self._time(order, step, way) for way in step.ways[:1])
                )
                continue
            ways = [] if step.finished else self._ways(order, step)
            if not ways:
                self._counts["done"] += 1
                wait = 0 if step.finished or step.done else wait + step.wait_before + step.wait_after
                continue
            operation: Json = {"id": name} | (ways[0] if len(ways) == 1 else {"alternatives": ways})
            if wait + step.wait_before:
                operation["wait_before"] = _rounded(wait + step.wait_before)
            if step.unbroken:
                operation["unbroken"] = True
            if step.family and step.family != order.family:
                operation["family"] = (families or {}).get(words.key(step.family), step.family)
            operations.append(operation)
            wait = step.wait_after
        if wait and operations:
            self._notes.rule(
                "A wait after a job's last operation is not kept: the job counts as ended before it."
            )
        return operations

    def _time(self, order: Order, step: Step, way: Way, speed: float = 1) -> float:
        """0 if all its pieces are made."""
        quantity = order.quantity if step.quantity is None or self._work.by_product else step.quantity
        done = max(step.done or 0, order.done or 0)
        if quantity is None:
            if way.each or done:
                self._values.fault(order.place, f"job {quoted(order.id)} has no quantity.")
            return way.setup + (way.whole + way.each) / speed
        if not quantity:
            self._notes.wish("Left out the work whose quantity is 0.")
        if done >= quantity:
            return 0
        if done:
            self._notes.add("Planned only the pieces that are not yet done, with the whole setup.")
        left = quantity - done
        return way.setup + (way.whole * left / quantity + way.each * left) / speed

    def _ways(self, order: Order, step: Step) -> list[Json]:
        ways: dict[str, Json] = {}
        for way in step.ways:
            for machine, speed in self._machines(way.machine, step):
                if time := self._time(order, step, way, speed):
                    ways.setdefault(machine, {"machine": machine, "duration": _rounded(time)})
        self._counts["choices"] += len(ways)
        if self._counts["choices"] > self._limits.max_choices:
            raise Unreadable(
                f"The file has more than {self._limits.max_choices:,} pairs of operation and machine, "
                "which is the limit."
            )
        if len(ways) > 1 and any(name not in self._shop.machines for name in ways):
            # A machine may be named by itself and by its group.
            pairs = [(one, way) for name, way in ways.items() for one in self._shop.find(name) or ()]
            if len(dict(pairs)) < len(pairs):
                return [way | {"machine": one} for one, way in dict(reversed(pairs)).items()]
        return list(ways.values())

    def _machines(self, name: str, step: Step) -> list[tuple[str, float]]:
        """The request's names for them, each with its speed."""
        if name not in self._choices:
            shop = self._shop
            ids = shop.find(name) if name else list(shop.machines)
            if ids is None:
                self._values.fault(self._work.place(step.row), shop.unknown(name))
            speeds = [shop.speeds.get(one, 1) for one in ids or ()]
            group = self._groups.get(tuple(ids or ())) if len(set(speeds)) == 1 else None
            named = group and (len(speeds) > 1 or words.key(group) == words.key(name))
            self._choices[name] = (
                [(group, speeds[0])] if group and named else list(zip(ids or (), speeds, strict=True))
            )
        return self._choices[name]

    def _link(self, jobs: list[tuple[Order, Json]]) -> None:
        known = {words.key(order.id): job for order, job in jobs}
        pairs: list[tuple[str, str]] = []
        earlier: list[str] = []
        later: list[str] = []
        for order, _ in jobs:
            own = words.key(order.id)
            pairs += [(other, own) for other in self._named(order.after, order, known, earlier)]
            pairs += [(own, other) for other in self._named(order.before, order, known, later)]
        for first, second in dict.fromkeys(pairs):
            known[second].setdefault("after", []).append(known[first]["id"])
        for unknown, verb in ((earlier, "wait for"), (later, "come before")):
            if unknown:
                names = some([*map(quoted, unknown[:7])])
                self._notes.rule(f"Some jobs {verb} {names}, which no job is called. That is not kept.")

    def _named(self, text: str | None, order: Order, known: dict[str, Json], unknown: list[str]) -> list[str]:
        """The keys of the other jobs in a cell. Names that mean nothing are added to `unknown`."""
        if not text:
            return []
        job = known[words.key(order.id)]
        names = [text] if words.key(text) in known else [name for name in names_in(text) if not is_gap(name)]
        own = {words.key(operation["id"]) for operation in job["operations"]} | {words.key(order.id), "0"}
        own.update(words.key(step.name) for step in self._work.routes.get(order.id, ()))
        keys = [words.key(name) for name in names]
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
            families[words.key(name)]
            for name in names[: 1 if order.family else None]
            if words.key(name) in families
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
