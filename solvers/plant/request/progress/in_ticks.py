"""The part of progress that no field of a request can express, which is put into the shop itself."""

from dataclasses import replace

from solvers.plant.fields.progress import State
from solvers.plant.names import Names
from solvers.plant.replanning.freezing import arranged
from solvers.plant.replanning.progress import Down, Progress
from solvers.plant.replanning.rows import Row
from solvers.plant.request.progress.bookings import repair_of
from solvers.plant.request.times import Times
from solvers.plant.rules.features import Feature
from solvers.plant.rules.shop import Shop


class ProgressInTicks:
    """For a request without progress, it is empty."""

    def __init__(self, progress: Progress | None, names: Names) -> None:
        self._progress, self._names = progress, names
        self.down = progress.down if progress else Down()
        facts = set(self.having("done", "running"))
        self._ahead = [
            one for one in facts if one - 1 not in facts and one > names.first_operation[names.job_of[one]]
        ]
        """Reported operations whose step before is still to be done."""
        # The steps behind them wait for a moment, as for a release of their own.
        self.features = Feature.OPERATION_RELEASES if self._ahead else Feature(0)

    def having(self, *states: State) -> list[int]:
        return self._progress.having(*states) if self._progress else []

    def add_times(self, times: Times) -> None:
        self._changeovers = times.lengths(
            [*self._progress.changeover_left.values()] if self._progress else []
        )

    def applied(self, shop: Shop, rows: list[Row], now: int) -> tuple[Shop, list[Row], Progress]:
        progress = self._progress
        assert progress
        rows, unfrozen = arranged(shop, rows, progress, now)
        problem = "begins before freeze_until, but its row cannot be kept. It is planned afresh."
        repairs = progress.repairs + [repair_of(self._names, "unfrozen", one, problem) for one in unfrozen]
        shop = self._with_changeovers_left(shop, rows, [*progress.changeover_left])
        return self._without_batches_behind_rework(shop), rows, progress._replace(repairs=repairs)

    def _with_changeovers_left(self, shop: Shop, rows: list[Row], operations: list[int]) -> Shop:
        """The machine counts as set up for the operation's family, and what is left as the changeover within
        it.
        """
        if not operations:
            return shop
        left = dict(zip(operations, self._changeovers.tolist(), strict=True))
        stay, setup, family = shop.changeovers.stay.copy(), shop.setup.copy(), shop.first_family.copy()
        firsts: dict[int, Row] = {}
        for row in sorted((row for row in rows if row.is_setting_up), key=lambda row: row.order_start):
            first = firsts.setdefault(row.machine, row)
            if row.operation in left and shop.unlimited[row.machine]:
                # It has no table, and so no family.
                stay[row.choice], setup[row.choice] = 0, left[row.operation]
            elif row.operation in left and shop.family[row.operation] == shop.family[first.operation]:
                stay[row.choice], setup[row.choice] = left[row.operation], 0
                family[row.machine] = shop.family[row.operation]
        return replace(
            shop, changeovers=shop.changeovers._replace(stay=stay), setup=setup, first_family=family
        )

    def _without_batches_behind_rework(self, shop: Shop) -> Shop:
        """The first step that has not begun waits for the end of all the steps before it."""
        batches, facts = shop.batches.copy(), set(self.having("done", "running"))
        for operation in self._ahead:
            while operation in facts:
                operation += 1
            batches[operation : operation + 1] = 1
        return replace(shop, batches=batches)
