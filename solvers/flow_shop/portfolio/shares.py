"""How the portfolio divides a thread's work: first between proofs and heuristics, then within each.

All of these numbers were chosen by judgement. None was fitted, so the reasons explain a number's direction
and rough size, and not its digits. A change to any of them changes the schedules under a work limit.
"""

from solvers.flow_shop.prepared_shop import Shop

# The proofs' share in `auto`.

PROOF_WHEN_FAR = 0.1
"""The record is still falling and a proof is hopeless. Still, the first rounds lift the bound cheaply."""
PROOF_WHEN_NEAR = 0.25
"""The gap is below NEAR_GAP, so what the bound gains is a large part of it."""
PROOF_WHEN_PROMISING = 0.5
"""The record has settled or the proof is in reach, but not both. Either side may be the one to gain."""
PROOF_WHEN_CLOSING = 0.9
"""Both hold. The heuristics keep a little, because a better record would shorten the proof."""

NEAR_GAP = 0.02
SETTLED_AFTER = 5
"""The record has settled once the run is this many times as old as it was at the last record."""
REACH = 4
"""A proof is in reach if its forecast is below this many times the work left. The forecast is rough, and
falls with each better record."""

# The heuristics' share in `branch_and_bound`.

HEURISTICS_AT_RECORD = 0.5
"""Just after a record, since a tree under a poor record is far larger. It dwindles as the record ages."""
PATIENCE = 0.01
"""The seconds that the heuristics have at the start even if they find nothing."""

# The spine's part of the proofs' share. The search from the ends has the rest.

SPINE_WHEN_LEADING = 0.8
"""It lifted the bound last. The other search keeps enough to take the lead back."""
SPINE_WITH_LONG_JOBS = 0.3
"""It does not lead, but this is the kind of shop on which it tends to."""
SPINE_OTHERWISE = 0.02
"""Enough to find out that a shop suits it after all."""
SPINE_DELAY = 500.0
"""Without long jobs it starts so much work in debt, and an easy shop is proved before it is set up."""

# Iterated greedy's part of the heuristics' share. Beam search has the rest.

GREEDY_MOST = 0.8
"""When it has made all the latest gains. The beam keeps enough to go on widening."""
GAIN_MEMORY = 0.8
"""What is left of earlier gains at each new record, so about the last five count."""
_GREEDY_LEAST = 0.1
"""When the beam has made them all. A walk can still polish the beam's record."""
_GREEDY_LEAST_WITH_LONG_JOBS = 0.5
"""The beam's guide was fitted on uniform shops, which these are not."""
_FEW_JOBS = 20
"""Up to here iterated greedy always has the most. Beyond, that floor falls with the square of the jobs."""


def least_for_greedy(shop: Shop) -> float:
    """With few jobs, or jobs of unlike lengths, iterated greedy does best whoever made the early gains."""
    by_kind = _GREEDY_LEAST_WITH_LONG_JOBS if shop.has_long_jobs else _GREEDY_LEAST
    return max(by_kind, min(GREEDY_MOST, GREEDY_MOST * (_FEW_JOBS / shop.jobs) ** 2))


def for_spine(shop: Shop, *, leads: bool) -> float:
    if leads:
        return SPINE_WHEN_LEADING
    return SPINE_WITH_LONG_JOBS if shop.has_long_jobs else SPINE_OTHERWISE
