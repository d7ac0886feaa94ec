"""What the initial schedule says: its orders, its reports, and what is fixed."""

from collections import Counter
from typing import NamedTuple

from tests.support.floor.ways import Use, of_run
from tests.support.plant_oracle import Impossible, length


class Report(NamedTuple):
    """Done at `moment` if `remaining` is None, and otherwise under way then."""

    moment: int
    remaining: int | None


class Past:
    def __init__(self, floor):
        self.floor = floor
        rows = floor.request.get("initial_schedule", [])
        self.rows = {(row["job"], row["operation"]): row for row in rows}
        self.starts = {key: floor.moment(row["start"]) for key, row in self.rows.items()}
        self.reports = {key: report for key, row in self.rows.items() if (report := self._report(row))}
        self.order = sorted(self.rows, key=self._place)
        self.orders = {
            name: [key for key in self.order if self.rows[key]["machine"] == name] for name in floor.machines
        }
        self.fixed = self._fixed()

    def mates(self, key):
        """The rows of its load, its own too."""
        machine = self.rows[key]["machine"]
        if not self.floor.is_oven(machine):
            return [key]
        return [one for one in self.orders[machine] if self.starts[one] == self.starts[key]]

    def keeps(self, way):
        """Whether the way has its row's machine, alternative and uses, as far as the row names them."""
        row = self.rows[way.key]
        named = [Use.of(use) for key in self.mates(way.key) for use in self.rows[key].get("uses", [])]
        if way.machine != row["machine"] or way.alternative != row.get("alternative", way.alternative):
            return False
        return not named or Counter(named) in (Counter(way.uses), Counter(of_run(way.uses)))

    def _place(self, key):
        row = self.rows[key]
        return self.floor.moment(row.get("order_start", row["start"]))

    def _report(self, row):
        floor = self.floor
        if "actual_end" in row:
            return Report(floor.moment(row["actual_end"]), None)
        if "remaining" in row:
            return Report(floor.now, length(row["remaining"]))
        if "reported_at" in row and row.get("started") is not False:
            return Report(floor.moment(row["reported_at"]), length(row["reported_remaining"]))
        return None

    def _fixed(self):
        floor, pending, fixed = self.floor, [], set()
        freeze = floor.moment(floor.request.get("freeze_until", 0))
        for key, row in self.rows.items():
            begins = min(floor.moment(row[field]) for field in ("start", "changeover_start") if field in row)
            has_begun = begins < floor.now and row.get("started") is not False
            if row.get("fixed") or key in self.reports or has_begun or begins < freeze:
                pending.append(key)
        while pending:
            if (key := pending.pop()) not in self.rows:
                raise Impossible(f"{key} is fixed and has no row.")
            if key not in fixed:
                fixed.add(key)
                pending += floor.waits_for[key] + self.mates(key)
                if not floor.is_unlimited(machine := self.rows[key]["machine"]):
                    pending += self.orders[machine][: self.orders[machine].index(key)]
        return fixed
