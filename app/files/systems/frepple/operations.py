"""A frePPLe model's operations: their steps, and which of them feed which."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from graphlib import CycleError, TopologicalSorter

from app.files.cells.grid import Cell, as_text
from app.files.cells.numbers import as_number, time_of_day
from app.files.errors import Unreadable, ask
from app.files.notes import Notes
from app.files.systems.frepple.model import Model, Record
from app.files.systems.frepple.resources import is_switched_off
from solvers.core.values.faults import quoted

ROUTING_HEADER: list[Cell] = [
    "Product", "Step", "Operation", "Machine", "Fixed time (s)", "Time per piece (s)", "Wait after (s)",
    "Wait before (s)",
]  # fmt: skip
_TIMES = ("duration", "durationperunit", "durationper", "postoptime", "posttime")
_UNKEPT = {
    "transferbatch": "transfer batches",
    "fixedquantity": "fixed quantities of material",
    "offset": "offsets of materials",
    "available": "calendars of operations",
    "sizeminimum": "lot sizes",
    "sizemaximum": "lot sizes",
}
_TOO_MANY_DAYS = 60
"""For one operation."""
_DAYS = re.compile(r"(\d{1,5})(?: ?d(?:ays?)?,?(?: |$)| )(?:(\d\d?)(:\d\d:\d\d))?")


class Operations:
    """An operation that has no owner is known by its name."""

    def __init__(self, model: Model, plain_durations: str | None, notes: Notes) -> None:
        self._notes, self._model, self._plain = notes, model, plain_durations
        self._loads, self._flows = (
            model.by(f"operation{one}", "operation") for one in ("resource", "material")
        )
        self._blockers = model.by("operationdependencie", "operation") or model.by(
            "operationdependency", "operation"
        )
        self._skilled, self._members = model.by("resourceskill", "skill"), model.by("resource", "owner")
        ranked = sorted(
            filter(model.in_effect, model.records("operation")),
            key=lambda one: as_number(one["priority"]) or 0,
        )
        cells = (one[field] for one in ranked for field in _TIMES)
        self._longest_number = max((cell for cell in cells if isinstance(cell, int | float)), default=0)
        self._parts: dict[Cell, list[Record]] = defaultdict(list)
        for one in ranked:
            self._parts[one["owner"]].append(one)
        self._tops = {one["name"]: one for one in self._parts[""]}
        self._owners = {one["name"]: one["owner"] or one["name"] for one in ranked}
        self._makers: dict[Cell, list[Record]] = defaultdict(list)
        for top in self._tops.values():
            made = [flow["item"] for flow in self._flows_of(top) if _amount(flow["quantity"]) > 0]
            # Priority 0 switches an operation off.
            for item in dict.fromkeys(
                filter(None, [top["item"], *made]) if as_number(top["priority"]) != 0 else ()
            ):
                self._makers[item].append(top)

    def first_for(self, order: Record) -> Cell | None:
        """The operation that delivers the order, or else makes its item."""
        named = order["deliveryoperation"] or order["operation"]
        return named if named in self._tops else self._maker(order["item"])

    def _maker(self, item: Cell) -> Cell | None:
        return self._makers[item][0]["name"] if self._makers[item] else None

    def _flows_of(self, top: Record) -> list[Record]:
        own = {one["name"]: one for one in (top, *self._steps(self._ways(top)[0]))}
        return [flow for name in own for flow in self._flows[name]]

    def _ways(self, top: Record) -> list[Record]:
        ways = [one for one in self._parts[top["name"]] if as_number(one["priority"]) != 0]
        return ways if top["type"] in ("alternate", "split") and ways else [top]

    def _steps(self, way: Record) -> list[Record]:
        return self._parts[way["name"]] or [way]

    def needs(self, name: Cell) -> dict[Cell, float]:
        """The operations that must end first, with how many of their pieces go into one of its own."""
        top = self._tops[name]
        flows, needs = self._flows_of(top), dict[Cell, float]()
        made = next((n for flow in flows if (n := _amount(flow["quantity"])) > 0), 1)
        for flow in flows:
            if (used := -_amount(flow["quantity"])) > 0 and (maker := self._maker(flow["item"])):
                needs[maker] = needs.get(maker, 0) + used / made
        for step in (top, *self._steps(top)):
            for blocker in self._blockers.get(step["name"], ()):
                other = self._owners.get(blocker["blockedbyoperation"] or blocker["blockedby"], "")
                needs.setdefault(other, _amount(blocker["quantity"]) or 1)
        return {other: count for other, count in needs.items() if other != name and other in self._tops}

    def tree(self, root: Cell) -> dict[Cell, float]:
        """All that one piece needs, each after those that it goes into."""
        graph, waiting = dict[Cell, dict[Cell, float]](), [root]
        while waiting:
            if (name := waiting.pop()) not in graph:
                graph[name] = self.needs(name)
                waiting += graph[name]
        try:
            counts = dict.fromkeys([*TopologicalSorter(graph).static_order()][::-1], 0.0) | {root: 1.0}
        except CycleError as error:
            raise Unreadable(f"The operation {quoted(error.args[1][0])} needs what it makes.") from None
        for name, count in counts.items():
            for other, each in graph[name].items():
                counts[other] += count * each
        return counts

    def has_a_machine(self, name: Cell) -> bool:
        way = self._ways(self._tops[name])[0]
        return any(self._loads[one["name"]] for one in (way, *self._steps(way)))

    def takes_time(self, name: Cell) -> bool:
        steps = self._steps(self._ways(self._tops[name])[0])
        return any(as_number(one[field]) != 0 and one[field] != "" for one in steps for field in _TIMES)

    def rows(self, name: Cell) -> Iterator[tuple[Record, list[Cell]]]:
        """Under ROUTING_HEADER. Ways of one step each are that step's alternatives."""
        top = self._tops[name]
        rivals = self._makers[top["item"]] if self._maker(top["item"]) == name else [top]
        ways = [way for one in rivals for way in self._ways(one)]
        resources = {tuple(load["resource"] for load in self._loads[way["name"]][:1]) for way in ways}
        simple = len(resources - {()}) == len(ways) and not any(self._parts[way["name"]] for way in ways)
        if len(ways) > 1 and (not simple or top["type"] == "split"):
            self._notes.rule(f"Only the first way to make {quoted(top['item'] or name)} is kept.")
            ways = ways[:1]
        self._warn_of_the_rest(top)
        for way in ways:
            for number, step in enumerate(self._steps(way), 1):
                loads = self._loads[step["name"]] or self._loads[way["name"]]
                fixed, *times = (self._seconds(step[field]) for field in _TIMES)
                each = 0 if step["type"] == "fixed_time" else times[0] or times[1] or 0
                before = self._lead_time(top, step, first=number == 1)
                for machine in self._machines(loads):
                    what = step["name"] if machine else "Wait"
                    yield step, [name, number, what, machine, fixed, each, times[2] or times[3], before]

    def _lead_time(self, top: Record, step: Record, *, first: bool) -> Cell:
        """The wait after the operations that block it."""
        names = dict.fromkeys([step["name"], *[top["name"]] * first])
        waits = [
            self._seconds(one["hardsafetyleadtime"]) for name in names for one in self._blockers.get(name, ())
        ]
        return max(
            waits,
            key=lambda wait: as_number(wait) or (time_of_day(wait) or timedelta()).total_seconds(),
            default="",
        )

    def _seconds(self, cell: Cell) -> Cell:
        """A length of time is a number, `30 d`, or `days hours:minutes:seconds`."""
        if isinstance(cell, int | float) and cell:
            return cell * self._seconds_in_a_number(cell)
        match = _DAYS.fullmatch(as_text(cell))
        return f"{24 * int(match[1]) + int(match[2] or 0)}{match[3] or ':00:00'}" if match else cell

    def _seconds_in_a_number(self, cell: Cell) -> int:
        """In a workbook that depends on a parameter of the model."""
        in_days = as_text(self._model.parameters.get("excel_duration_in_days", "")).lower()
        if not self._plain and not in_days and self._longest_number >= _TOO_MANY_DAYS:
            said = "Read plain durations as seconds. If they are days, set plain_durations=days."
            self._notes.assume("value", said)
        elif not self._plain and not in_days:
            cause = f"The duration {cell} may be days or seconds: excel_duration_in_days is not set."
            raise ask(cause, "plain_durations", ("days", "seconds"))
        return 86_400 if (self._plain or in_days) in ("days", "true") else 1

    def _warn_of_the_rest(self, top: Record) -> None:
        flows = self._flows_of(top)
        if any(_amount(flow["quantity"]) < 0 and not self._maker(flow["item"]) for flow in flows):
            self._notes.rule(
                "What sheet 'operation material' lists and no operation makes counts as in stock."
            )
        for record in (top, *self._steps(top), *flows):
            for field, what in _UNKEPT.items():
                if as_text(record[field]) not in ("", "0", "1" if field == "sizeminimum" else ""):
                    self._notes.rule(f"The model's {what} are not kept.")

    def _machines(self, loads: list[Record]) -> list[Cell]:
        if not loads:
            return [""]
        first = loads[0]
        if len(loads) > 1 or (_amount(first["quantity"]) or 1) != 1:
            self._notes.rule("An operation takes one unit of its first resource. Any more is not kept.")
        able = {one["resource"] for one in self._skilled[first["skill"]]} if first["skill"] else set()
        members = [
            one["name"]
            for one in self._members[first["resource"]]
            if one["name"] in able and not is_switched_off(one)
        ]
        return members or [first["resource"]]


def _amount(cell: Cell) -> float:
    return min(max(as_number(cell) or 0, -1e9), 1e9)
