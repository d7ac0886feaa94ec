"""Times the fixed operations of a request with progress. Their rows come in an order that can be kept."""

from operator import attrgetter

from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.replanning.fixed import Fixed
from solvers.plant.replanning.fixed_floor import FixedFloor
from solvers.plant.replanning.rows import Row, by_machine, loads_of
from solvers.plant.rules.shop import Shop


class FixedProgress(Fixed):
    """Reported work leaves no family on its machine: the shop's `first_family` is what is mounted now."""

    follows_progress = True

    def _time_all(self) -> None:
        rows = sorted(self.rows.values(), key=attrgetter("order_start"))
        facts = [row for row in rows if row.is_fact]
        for row in facts:
            self._time(row)
        self._wait_for_feeders([row for row in facts if row.under_way])
        for row in facts:
            self.builder.hold(row.machine, self.builder.end[row.operation])
        for job in {self._shop.job_of.item(row.operation) for row in facts}:
            self._note_ends(job)
        for row in rows[len(facts) :]:
            self._time(row)
            for one in self._load(row.operation):
                self._note_ends(self._shop.job_of.item(one.operation))
        for row in rows:
            if not self._shop.unlimited[row.machine]:
                self.free_from[row.machine] = max(
                    self.free_from[row.machine], self.builder.end[row.operation]
                )

    def _wait_for_feeders(self, running: list[Row]) -> None:
        """No running step ends before an earlier one of its job, and an oven's load ends together."""
        shop, end = self._shop, self.builder.end
        worked = {row.operation: end[row.operation] for row in running}
        running = sorted(running, key=attrgetter("operation"))
        has_moved = True
        while has_moved:
            has_moved = False
            jobs: dict[int, int] = {}
            ovens = {
                row.machine: end[row.operation] for row in sorted(running, key=lambda row: end[row.operation])
            }
            for row in running:
                job, with_load = (
                    shop.job_of.item(row.operation),
                    ovens[row.machine] * bool(shop.capacity[row.machine]),
                )
                jobs[job] = max(jobs.get(job, 0), end[row.operation], with_load)
                has_moved |= jobs[job] > end[row.operation]
                end[row.operation] = jobs[job]
        self.worked_until = {
            operation: until for operation, until in worked.items() if until < end[operation]
        }

    def _note_ends(self, job: int) -> None:
        """The latest end so far along the job's route, among the operations that have their times."""
        builder, latest = self.builder, None
        for operation in range(*self._shop.first_operation[job : job + 2].tolist()):
            if builder.choice[operation] >= 0:
                latest = builder.end[operation] if latest is None else max(latest, builder.end[operation])
                builder.job_end[job] = latest
                if isinstance(builder, FloorBuilder):
                    builder.ended[operation] = latest


class FixedFloorProgress(FixedProgress, FixedFloor):
    def _prepare(self, shop: Shop, lists: list[list[Row]]) -> None:
        self.builder = FloorBuilder(shop)
        rows = [row for own in lists for row in own]
        # Work in `setup` is timed before the frozen rows, so it shares no load with them.
        kinds = [row for row in rows if row.is_setting_up], [row for row in rows if not row.is_setting_up]
        self._loads = {
            load[0].operation: load
            for kind in kinds
            for own in by_machine(kind, shop.machines)
            for load in loads_of(self.builder, own)
        }
