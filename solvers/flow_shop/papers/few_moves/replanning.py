"""`options.max_moves`: the best sequence within so many moved jobs of the initial one."""

from math import comb, perm

from solvers.core.arrays import Plan
from solvers.core.schedules.instance import require
from solvers.core.search.options import Options
from solvers.core.search.shared_state import Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.move_distance import distance
from solvers.flow_shop.papers.few_moves import local_search
from solvers.flow_shop.papers.few_moves.neighbourhood import Neighbourhood
from solvers.flow_shop.portfolio import auto
from solvers.flow_shop.prepared_shop import Shop

_FIRST_SHARE = 0.1
_BOUND_SHARE = 0.1
_LOCAL_SHARE = 0.15
_OPTIMISM = 4
"""The sets with the best δ come first and take longest, so the exhaustive search speeds up as it goes."""
_HOPELESS = 10**30


def run(shop: Shop, search: Search, initial: Plan, max_moves: int) -> None:
    if max_moves >= shop.jobs - 1:
        auto.run(shop, search, FlowShopParameters())
        return
    exhaustion = _Exhaustion(shop, search, initial, max_moves)
    with search.stage(_FIRST_SHARE):
        exhaustion.go_on()
    if not exhaustion.complete and not search.done:
        with search.stage(_LOCAL_SHARE):
            local_search.improve(shop, search, initial, max_moves)
        with search.stage(_BOUND_SHARE):
            _lift_bound(shop, search, initial, max_moves)
        if exhaustion.seconds_needed() <= _OPTIMISM * search.budget.remaining:
            exhaustion.go_on()
        if not exhaustion.complete:
            local_search.improve(shop, search, initial, max_moves)
    moved = distance(initial, search.plan)
    require(moved <= max_moves, "The sequence has more moves than max_moves.")
    if exhaustion.searched > moved:
        search.prove_s_optimal(search.plan, exhaustion.searched - moved)


class _Exhaustion:
    """Tries one move, then two and so on, so that it makes no more moves than its makespan needs."""

    def __init__(self, shop: Shop, search: Search, initial: Plan, max_moves: int) -> None:
        self.searched = 0
        self._jobs = shop.jobs
        self._search = search
        self._initial = initial
        self._max_moves = max_moves
        self._seconds = 0.0
        self._neighbourhood = Neighbourhood(shop, search)
        self._neighbourhood.begin(initial, 1)

    @property
    def complete(self) -> bool:
        return self.searched == self._max_moves

    def go_on(self) -> None:
        began = self._search.budget.clock
        while not self.complete and not self._search.done:
            self._neighbourhood.search()
            if self._neighbourhood.exhausted:
                self.searched += 1
                if not self.complete:
                    self._neighbourhood.begin(self._initial, self.searched + 1)
        self._seconds += self._search.budget.clock - began

    def seconds_needed(self) -> float:
        """At the pace so far."""
        sizes: list[int] = []
        for s in range(1, self._max_moves + 1):
            sizes.append(comb(self._jobs, s) * perm(self._jobs - 1, s - 1))
            if sizes[-1] > _HOPELESS:
                return _HOPELESS
        done = sum(sizes[: self.searched]) + self._neighbourhood.share_done * sizes[self.searched]
        return self._seconds * (sum(sizes) - done) / done if done else _HOPELESS


def _lift_bound(shop: Shop, search: Search, initial: Plan, max_moves: int) -> None:
    """The bound speaks of the whole problem, so it comes from a search with a record of its own."""
    if search.done:
        return
    whole = Search(Options(seed=search.seed), search.budget, search.threads, search.memory)
    whole.prove(search.lower_bound, "root_bound")
    whole.offer(*search.best(), "initial")
    auto.run(shop, whole, FlowShopParameters())
    if distance(initial, whole.plan) <= max_moves:
        search.offer(*whole.best(), "auto")
    search.prove(whole.lower_bound, "branch_and_bound")
