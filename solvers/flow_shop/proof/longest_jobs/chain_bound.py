"""A bound on all sequences in which the longest jobs, the spine, run in a given order.

A chain of operations leads from the first job's first to the last job's last, and no schedule is shorter than
any of its chains. The chains used here move to later machines along the first job, the spine's jobs and the
last job, and stay on one machine in each gap between those. Draw one at random. Whatever the sequence, every
other job then adds its mean time on the machine of its gap, and so at least the least of those means. The
mean length of the chain under these least choices is the bound.

Any way of drawing gives a true bound. Finding the best is a game: the chain chooses where to turn, the jobs
choose their gaps, and both learn by regret matching+ (Tammelin 2014), which has no step size to tune.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, routine
from solvers.core.kernels.vectors import (
    aligned,
    from_lane,
    lanes,
    least,
    load,
    maximum,
    minimum,
    select,
    splat,
    store,
    total,
    whole_vectors,
)
from solvers.flow_shop.prepared_shop import Shop

Singles = NDArray[np.float32]
Doubles = NDArray[np.float64]

_OWN, _BEFORE, _AFTER = range(3)
_ONWARD, _STAY = range(2)
_ENDS = 2
_TINY = 1e-12
_NEVER = 1e30


class Game(NamedTuple):
    """Jobs are numbered from the longest, so a spine of size k holds those below k and has k + 1 gaps.

    Arrays that begin with `size` keep one spine of each size, from which the next learns.
    """

    original: Ints
    """[job]: its number in the shop."""
    times: Singles
    """[3, machine, job]: the job's time on the machine, before it and after it."""
    ticks: float
    """In one unit of `times`, less a share for rounding."""
    spines: Ints
    """[size, position]"""
    turns: Doubles
    """[size, gap, machine, 2]: regrets for moving on and for staying, on the job before the gap."""
    places: Singles
    """[size, 2 + gap, job]: regrets for the job's being first, last, and in each gap."""
    loads: Doubles
    """[size, gap, machine]: what the jobs' latest choices add to a chain."""
    flow: Doubles
    """[gap, machine]: the chance that the chain is there."""
    costs: Singles
    """[gap, job]: scratch."""
    lengths: Doubles
    """[machine]: scratch."""


def make_game(shop: Shop, largest: int) -> Game:
    """For spines of up to `largest` jobs. Equal jobs are neighbours."""
    original = shop.grouped[np.argsort(-shop.durations.sum(axis=1)[shop.grouped], kind="stable")]
    durations = shop.durations[original].T
    through = np.cumsum(durations, axis=0)
    slots = whole_vectors(shop.jobs, np.float32)
    unit = 2.0 ** shop.longest_job.bit_length()
    times = aligned((3, shop.machines, slots), np.float32)
    for kind, values in enumerate((durations, through - durations, through[-1] - through)):
        times[kind, :, : shop.jobs] = values / unit
    # A bound is made of sums, products and minima of numbers that are not negative, so its relative error is
    # at most 2**-24 for each rounding to single precision on the way: the machines and fewer than 10 more.
    # This allows twice that, which also covers the steps in double precision.
    rounding = (shop.machines + 10) * 2.0**-23
    return Game(
        original=original,
        times=times,
        ticks=unit * (1 - rounding),
        spines=np.zeros((largest + 1, largest), np.int64),
        turns=np.zeros((largest + 1, largest + 1, shop.machines, 2)),
        places=aligned((largest + 1, _ENDS + largest + 1, slots), np.float32),
        loads=np.zeros((largest + 1, largest + 1, shop.machines)),
        flow=np.zeros((largest + 1, shop.machines)),
        costs=aligned((largest + 1, slots), np.float32),
        lengths=np.zeros(shop.machines),
    )


def game_bytes(shop: Shop, largest: int) -> int:
    return 12 * shop.durations.size + (largest + 3) ** 2 * (4 * shop.jobs + 24 * shop.machines)


@helper
def play_work(game: Game, size: int) -> float:
    _, machines, slots = game.times.shape
    return float((size + 3) * machines * (0.012 + 0.00008 * slots))


@helper
def _spine_time(game: Game, size: int, gap: int, machine: int) -> float:
    """Of the job before the gap. The first job's are among the loads."""
    return float(game.times[_OWN, machine, game.spines[size, gap - 1]]) if gap else 0.0


@helper
def _chance_onward(game: Game, size: int, gap: int, machine: int) -> float:
    onward = game.turns[size, gap, machine, _ONWARD]
    return float(onward / (onward + game.turns[size, gap, machine, _STAY] + _TINY))


@helper
def _learn_turns(game: Game, size: int) -> None:
    """From the end backwards, with the mean length from each machine onwards in `lengths`."""
    lengths = game.lengths
    last = len(lengths) - 1
    for machine in range(last + 1):
        lengths[machine] = 0
    for gap in range(size, -1, -1):
        onward = lengths[last] + game.loads[size, gap, last] + _spine_time(game, size, gap, last)
        lengths[last] = onward
        # The last machine's regrets stay 0, so no chain moves past it.
        for machine in range(last - 1, -1, -1):
            stay = lengths[machine] + game.loads[size, gap, machine]
            chance = _chance_onward(game, size, gap, machine)
            regrets = game.turns[size, gap, machine]
            regrets[_ONWARD] = max(0.0, regrets[_ONWARD] + (1 - chance) * (onward - stay))
            regrets[_STAY] = max(0.0, regrets[_STAY] + chance * (stay - onward))
            onward = stay + _chance_onward(game, size, gap, machine) * (onward - stay)
            onward += _spine_time(game, size, gap, machine)
            lengths[machine] = onward


@helper
def _draw(game: Game, size: int) -> float:
    """Set `flow`, and return the chain's mean time on the spine's jobs."""
    length = 0.0
    for gap in range(size + 1):
        here = 0.0 if gap else 1.0
        for machine in range(len(game.lengths)):
            if gap:
                here += game.flow[gap - 1, machine]
            length += here * _spine_time(game, size, gap, machine)
            chance = _chance_onward(game, size, gap, machine)
            game.flow[gap, machine] = here * (1 - chance)
            here *= chance
    return length


@routine
def _set_costs(game: Game, kind: int, gap: int) -> None:
    """Each job's mean time of a kind on the chain's machine in the gap."""
    _, machines, slots = game.times.shape
    for block in range(0, slots, lanes(game.costs)):
        store(game.costs, gap * slots + block, splat(game.costs, 0))
    for machine in range(machines):
        if game.flow[gap, machine] > _TINY:
            chance = splat(game.costs, game.flow[gap, machine])
            for block in range(0, slots, lanes(game.costs)):
                times = load(game.times, (kind * machines + machine) * slots + block)
                store(game.costs, gap * slots + block, load(game.costs, gap * slots + block) + chance * times)


@routine
def _add_loads(game: Game, kind: int, size: int, gap: int, factor: float) -> None:
    """Add to a gap's loads the jobs' times of a kind, in the shares that have replaced its `costs`."""
    _, machines, slots = game.times.shape
    for machine in range(machines):
        times = splat(game.costs, 0)
        for block in range(0, slots, lanes(game.costs)):
            share = load(game.costs, gap * slots + block)
            times = times + share * load(game.times, (kind * machines + machine) * slots + block)
        game.loads[size, gap, machine] += factor * total(times)


@helper
def _free(game: Game, size: int, block: int) -> int:
    """The mask of the jobs from `block` on that are not in the spine."""
    return from_lane(size - block) & ~from_lane(len(game.original) - block)


@helper
def _place_row(game: Game, size: int, place: int) -> int:
    return int((size * game.places.shape[1] + place) * game.places.shape[2])


@helper
def _choose_gaps(game: Game, size: int) -> float:
    """Returns the least that the free jobs add."""
    slots = game.costs.shape[1]
    zero, tiny = splat(game.costs, 0), splat(game.costs, _TINY)
    for gap in range(size + 1):
        _set_costs(game, _OWN, gap)
    length = 0.0
    for block in range(0, slots, lanes(game.costs)):
        free = _free(game, size, block)
        cheapest = splat(game.costs, _NEVER)
        paid = before = after = zero
        for gap in range(size + 1):
            cost = load(game.costs, gap * slots + block)
            weight = load(game.places, _place_row(game, size, _ENDS + gap) + block) + tiny
            cheapest, paid, before = minimum(cheapest, cost), paid + weight * cost, before + weight
        length += total(select(free, cheapest, zero))
        paid = paid / before
        for gap in range(size + 1):
            row = _place_row(game, size, _ENDS + gap) + block
            regret = maximum(zero, load(game.places, row) + paid - load(game.costs, gap * slots + block))
            store(game.places, row, regret)
            after = after + regret + tiny
        scale = select(free, splat(game.costs, 1) / after, zero)
        for gap in range(size + 1):
            weight = load(game.places, _place_row(game, size, _ENDS + gap) + block) + tiny
            store(game.costs, gap * slots + block, weight * scale)
    for gap in range(size + 1):
        for machine in range(len(game.lengths)):
            game.loads[size, gap, machine] = 0
        _add_loads(game, _OWN, size, gap, 1.0)
    return length


@helper
def _may_end(game: Game, size: int, end: int, block: int) -> int:
    """The mask of the jobs that may be first (0) or last (1): the free ones and the spine's own end."""
    lane = game.spines[size, end * (size - 1)] - block
    return _free(game, size, block) | (from_lane(lane) & ~from_lane(lane + 1))


@helper
def _choose_end(game: Game, size: int, end: int) -> float:
    """Returns the least that the first job adds before the chain's machine, or the last job after it."""
    slots = game.costs.shape[1]
    gap, row = end * size, _place_row(game, size, end)
    zero, tiny, never = splat(game.costs, 0), splat(game.costs, _TINY), splat(game.costs, _NEVER)
    _set_costs(game, _BEFORE + end, gap)
    cheapest = never
    paid = before = after = zero
    for block in range(0, slots, lanes(game.costs)):
        allowed = _may_end(game, size, end, block)
        cost = load(game.costs, gap * slots + block)
        weight = select(allowed, load(game.places, row + block) + tiny, zero)
        cheapest = minimum(cheapest, select(allowed, cost, never))
        paid, before = paid + weight * cost, before + weight
    paid = splat(game.costs, total(paid) / total(before))
    for block in range(0, slots, lanes(game.costs)):
        regret = maximum(zero, load(game.places, row + block) + paid - load(game.costs, gap * slots + block))
        store(game.places, row + block, regret)
        weight = select(_may_end(game, size, end, block), regret + tiny, zero)
        store(game.costs, gap * slots + block, weight)
        after = after + weight
    _add_loads(game, _BEFORE + end, size, gap, 1 / total(after))
    return float(least(cheapest))


@routine
def play(game: Game, size: int) -> float:
    """One turn for each side. Returns a bound in ticks on every sequence that has the spine of this size."""
    _learn_turns(game, size)
    length = _draw(game, size) + _choose_gaps(game, size)
    for end in range(_ENDS):
        length += _choose_end(game, size, end)
    return length * game.ticks


@helper
def longest_chain(game: Game, size: int, loads: Doubles) -> float:
    """In ticks, under loads[gap, machine] that the jobs could choose. No bound for the spine is higher."""
    lengths = game.lengths
    longest = 0.0
    for gap in range(size + 1):
        reached = longest = 0.0
        for machine in range(len(lengths)):
            if gap:
                reached = max(reached, lengths[machine]) + _spine_time(game, size, gap, machine)
            lengths[machine] = reached + loads[gap, machine]
            longest = max(longest, lengths[machine])
    return longest * game.ticks


@helper
def extend(game: Game, size: int, into: int) -> None:
    """Make the spine of the next size by putting the longest free job into a gap. It keeps the regrets."""
    slots = game.costs.shape[1]
    for position in range(size):
        game.spines[size + 1, position + (position >= into)] = game.spines[size, position]
    game.spines[size + 1, into] = size
    for place in range(_ENDS + size + 2):
        source = place - (place > _ENDS + into)
        share = splat(game.places, 0.5 if source == _ENDS + into else 1)
        for block in range(0, slots, lanes(game.places)):
            regrets = load(game.places, _place_row(game, size, source) + block)
            store(game.places, _place_row(game, size + 1, place) + block, share * regrets)
    for gap in range(size + 2):
        source = gap - (gap > into)
        for machine in range(len(game.lengths)):
            whole = game.loads[size, source, machine]
            game.loads[size + 1, gap, machine] = whole / 2 if source == into else whole
            for turn in range(2):
                regret = game.turns[size, source, machine, turn]
                game.turns[size + 1, gap, machine, turn] = 0.0 if gap == into + 1 else regret
