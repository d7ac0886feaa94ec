"""The default: the heuristics lead while the proof is out of reach, and the proof once it is not."""

from solvers.core.schedules.result import gap
from solvers.core.search.budget import WORK_PER_SECOND
from solvers.core.search.shared_state import Search
from solvers.flow_shop.algorithms import FlowShopParameters
from solvers.flow_shop.insertion import neh
from solvers.flow_shop.portfolio import shares, time_sharing
from solvers.flow_shop.prepared_shop import Shop
from solvers.flow_shop.proof.rounds import Rounds


def run(shop: Shop, search: Search, parameters: FlowShopParameters) -> None:
    def proof_share(rounds: Rounds, record_clock: float) -> float:
        has_settled = search.budget.clock > shares.SETTLED_AFTER * record_clock
        work_left = search.budget.remaining * search.threads * WORK_PER_SECOND
        in_reach = rounds.work_to_finish() < shares.REACH * work_left
        if in_reach and has_settled:
            return shares.PROOF_WHEN_CLOSING
        if in_reach or has_settled:
            return shares.PROOF_WHEN_PROMISING
        is_near = gap(search.value, search.lower_bound) < shares.NEAR_GAP
        return shares.PROOF_WHEN_NEAR if is_near else shares.PROOF_WHEN_FAR

    neh.run_first(shop, search)
    time_sharing.run(shop, search, proof_share)
