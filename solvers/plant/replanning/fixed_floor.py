"""Times the fixed operations under the floor rules."""

from solvers.plant.floor import batches
from solvers.plant.floor.builder import FloorBuilder
from solvers.plant.floor.slots import Slot, Work
from solvers.plant.replanning.fixed import Fixed
from solvers.plant.replanning.rows import Row, loads_of
from solvers.plant.rules.builder import PastCalendar
from solvers.plant.rules.shop import NONE, Shop


class FixedFloor(Fixed):
    """Work under way gets its resources first, and then the other rows do, by their starts."""

    builder: FloorBuilder

    def _prepare(self, shop: Shop, lists: list[list[Row]]) -> None:
        self.builder = FloorBuilder(shop)
        self._loads = {load[0].operation: load for own in lists for load in loads_of(self.builder, own)}

    def _load(self, operation: int) -> list[Row]:
        return self._loads.get(operation, [])

    def _keys(self) -> list[int] | None:
        rows = [self.rows[operation] for operation in self.order]
        ranked = sorted(rows, key=lambda row: (not row.is_fact, row.start, row.place))
        rank = {row.operation: place for place, row in enumerate(ranked)}
        return [key for row in rows for key in (rank[row.operation], NONE, NONE)]

    def _time(self, row: Row) -> None:
        load = self._load(row.operation)
        if load and row.is_fact:
            self._note(load)
        elif load:
            place_rows(self.builder, load, self._now * any(one.waiting for one in load))

    def _note(self, load: list[Row]) -> None:
        """Rows that are all done, or all under way."""
        shop, builder, (row, *_) = self._shop, self.builder, load
        needs, time = int(shop.needs[row.choice]), shop.open_times[row.machine]
        given = given_uses(load)
        uses = tuple(
            first if own == NONE else own
            for own, first in zip(given, shop.resources.need_lists[needs].uses, strict=True)
        )
        reports = [one.under_way for one in load if one.under_way]
        since, remaining = max(reports, key=sum, default=(row.actual_end or 0, 0))
        # It has started, so the machine's start_calendar no longer binds it.
        work, slot = (
            Work(shop.resources.demand(time, None, needs, uses), None, remaining, False, 0),
            Slot(since, since),
        )
        if remaining:
            offer = builder.staffed(work, row.choice, given, since) or builder.staffed(
                work, row.choice, (), since
            )
            if offer is None:
                raise PastCalendar(row.operation, row.machine)
            slot, work, uses = offer
            builder.slots.hold(work.demand, slot)
        operations = [one.operation for one in load]
        builder.slot[row.operation], builder.work[row.operation] = slot, work
        for one in load:
            builder.note(one.operation, one.choice, one.start, slot.end)
            builder.load[one.operation], builder.uses[one.operation] = operations, uses
        if row.operation + 1 < shop.operations and shop.batches[row.operation + 1] > 1:
            builder.left[row.operation] = self._left(row, work, slot, since)

    def _left(self, row: Row, work: Work, slot: Slot, since: int) -> list[int]:
        """When each batch leaves: as planned but by the report's moment, or else after the work that it
        lacks.
        """
        run, time = int(self._shop.duration[row.choice]), work.demand.run_time
        edges = batches.leaving_edges(self._shop, row.operation + 1, run)
        made = [edge for edge in edges if run - edge >= work.run]
        # A run whose calendars never meet cannot have gone as planned.
        planned = batches.done_by(time, row.start, made) if work.demand.longest else [since] * len(made)
        to_make = [edge - (run - work.run) for edge in edges[len(made) :]]
        return [min(since, moment) for moment in planned] + batches.done_by(time, slot.start, to_make)

    def _leave_job(self, row: Row) -> None:
        super()._leave_job(row)
        if row.is_fact:
            self.builder.ended[row.operation] = self.builder.job_end[self._shop.job_of[row.operation]]

    def _overlaps(self, row: Row, end: int) -> bool:
        shop = self._shop
        is_beside = shop.unlimited[row.machine] or (
            shop.capacity[row.machine] and self._starts_with_previous(row)
        )
        return not is_beside and super()._overlaps(row, end)

    def _starts_with_previous(self, row: Row) -> bool:
        return row.operation in self._previous and self.rows[self._previous[row.operation]].start == row.start


def given_uses(load: list[Row]) -> tuple[int, ...]:
    """A load's resources show on any one of its rows."""
    return max((row.uses for row in load), key=lambda uses: len(uses) - uses.count(NONE))


def place_rows(builder: FloorBuilder, load: list[Row], free: int = 0) -> None:
    """As the rows of one load have it, or as soon after as the rules allow."""
    operations, choices = [row.operation for row in load], [row.choice for row in load]
    changeover_start = next((row.changeover_start for row in load if row.changeover_start is not None), None)
    builder.place_load(
        operations,
        choices,
        load[0].start,
        uses=given_uses(load),
        changeover_start=changeover_start,
        free=free,
    )
