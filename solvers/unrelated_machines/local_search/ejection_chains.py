"""Ejection chains: a job leaves a window and takes the place of another, which does the same, and so on.

The cost of a loading is its jobs' regrets plus a penalty for each overloaded window. A chain is extended only
while what it has gained so far could still pay for placing the job in hand (Lin and Kernighan's criterion).
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints, Lanes
from solvers.core.kernels.jit import helper, routine
from solvers.core.kernels.random import Random, below
from solvers.unrelated_machines.local_search.loading import NONE, Loading, put, take

_EXTENSIONS = 24
"""How many chains one search extends, the most promising first."""
_EFFORT_ONCE_FOUND = 2_000
"""Past this, a search that has a gain settles for it."""
_JOBS_A_WINDOW = 48
_WINDOWS_A_MACHINE = 8
_WINDOWS_A_JOB = 24
_MOST_LINKS = 4096

_LINK = np.dtype(
    [
        ("job", "i8"),  # in hand
        ("window", "i8"),  # that it was taken from
        ("parent", "i8"),  # the link whose job took its place, or NONE
        ("excess", "i8"),  # of that window after the exchange
        ("source_excess", "i8"),  # of the window where the chain began
        ("delta", "f8"),  # the change in cost so far
        ("waste", "f8"),  # the priced room that the chain has left unused on its way
    ]
)
_STATE = np.dtype(
    [
        ("surcharge", "f8"),  # ticks added to any excess, so that the last of it is worth removing
        ("tolerance", "f8"),  # a gain no greater may be a rounding error
        ("source", "i8"),
        ("links", "i8"),
        ("extended", "i8"),
        ("queued", "i8"),
        ("best_delta", "f8"),
        ("best_link", "i8"),
        ("best_window", "i8"),  # where that link's job ends the chain
        ("effort", "i8"),  # a running count of the jobs and windows looked at
        ("raises", "i8"),  # of a weight, since all last faded
    ]
)


class Chains(NamedTuple):
    links: Lanes
    queue: Ints
    """Links by rising `keys`, of which the first `extended` are done."""
    keys: Floats
    state: Lanes
    random: Random


def empty_chains(random: Random) -> Chains:
    queue = np.zeros(_EXTENSIONS, np.int64)
    return Chains(np.zeros(_MOST_LINKS, _LINK), queue, np.zeros(_EXTENSIONS), np.zeros(1, _STATE), random)


@helper
def improve(loading: Loading, chains: Chains, source: int) -> bool:
    """Make the best chain found that starts in a window, if it lowers the cost by `-best_delta`."""
    state = chains.state[0]
    state.source = source
    state.best_delta = -state.tolerance
    state.best_link = NONE
    state.links = 0
    state.queued = 0
    state.extended = 0
    state.effort += 10
    excess = loading.bins[source].excess
    relief = _penalty(_weight(loading, source), excess, state.surcharge)
    _eject(loading, chains, state.best_link, source, excess, -relief)
    enough = state.effort + _EFFORT_ONCE_FOUND
    while state.extended < state.queued and (state.best_link == NONE or state.effort < enough):
        state.extended += 1
        _extend(loading, chains, chains.queue[state.extended - 1])
    window = state.best_window
    at = state.best_link
    while at != NONE:
        link = chains.links[at]
        take(loading, link.job)
        put(loading, link.job, window)
        window = link.window
        at = link.parent
    return bool(state.best_link != NONE)


@helper
def _weight(loading: Loading, window: int) -> float:
    weight: float = loading.bins[window].weight * loading.choices.prices[loading.windows.machine[window]]
    return weight


@helper
def _penalty(weight: float, excess: int, surcharge: float) -> float:
    return weight * (excess + surcharge) if excess > 0 else 0.0


@helper
def _note(chains: Chains, delta: float, link: int, window: int) -> bool:
    """Keep a finished chain if it is the best so far."""
    state = chains.state[0]
    if delta >= state.best_delta:
        return False
    state.best_delta = delta
    state.best_link = link
    state.best_window = window
    return True


@helper
def _extend(loading: Loading, chains: Chains, index: int) -> None:
    """Try a link's job in other windows, cheapest machine first."""
    state = chains.state[0]
    link = chains.links[index]
    tried = 0
    for machine in loading.choices.ranked[link.job]:
        delta = link.delta + loading.choices.regrets[link.job, machine]
        if delta >= state.best_delta or tried >= _WINDOWS_A_JOB:
            break
        duration = loading.choices.durations[link.job, machine]
        count = loading.open_count[machine]
        place = below(chains.random, count) if count > _WINDOWS_A_MACHINE else 0
        for _ in range(min(count, _WINDOWS_A_MACHINE)):
            window = loading.windows.first[machine] + place
            place = place + 1 if place + 1 < count else 0
            state.effort += 2
            if window == link.window or duration > loading.bins[window].capacity:
                continue
            tried += 1
            excess = _excess_after(loading, chains, link.parent, window)
            weight = _weight(loading, window)
            unpenalised = delta - _penalty(weight, excess, state.surcharge)
            excess += duration
            _note(chains, unpenalised + _penalty(weight, excess, state.surcharge), index, window)
            if excess > 0:
                _eject(loading, chains, index, window, excess, unpenalised)


@routine
def _eject(loading: Loading, chains: Chains, parent: int, window: int, excess: int, delta: float) -> None:
    """Try a window's jobs as the next link. `excess` counts the parent's job; `delta` omits its penalty."""
    state = chains.state[0]
    bin = loading.bins[window]
    weight = _weight(loading, window)
    price = loading.choices.prices[loading.windows.machine[window]]
    count = min(bin.count, _JOBS_A_WINDOW)
    state.effort += 4 + count
    following = bin.head
    for _ in range(count):
        if state.links == _MOST_LINKS:
            break
        job = following
        entry = loading.jobs[job]
        following = entry.next
        after = delta + _penalty(weight, excess - entry.duration, state.surcharge) - entry.regret
        if after + entry.escape >= state.best_delta or _in_chain(chains, parent, job):
            continue
        state.effort += 3
        link = chains.links[state.links]
        link.job = job
        link.window = window
        link.parent = parent
        link.excess = excess - entry.duration
        link.delta = after
        link.source_excess = link.excess if window == state.source else chains.links[parent].source_excess
        link.waste = 0.0 if parent == NONE else chains.links[parent].waste
        closes = False
        if window != state.source:
            link.waste += price * max(0, -link.excess)
            closes = _close_cycle(loading, chains, state.links)
        if _enqueue(chains, state.links, after + entry.escape + link.waste) or closes:
            state.links += 1
    # Turning the ring lets the next visit see other jobs, and break ties in another way.
    bin.head = loading.jobs[following].next


@helper
def _close_cycle(loading: Loading, chains: Chains, index: int) -> bool:
    """Try a link's job in the window where its chain began."""
    state = chains.state[0]
    link = chains.links[index]
    machine = loading.windows.machine[state.source]
    duration = loading.choices.durations[link.job, machine]
    if duration > loading.bins[state.source].capacity:
        return False
    weight = _weight(loading, state.source)
    delta = link.delta + loading.choices.regrets[link.job, machine]
    delta += _penalty(weight, link.source_excess + duration, state.surcharge)
    delta -= _penalty(weight, link.source_excess, state.surcharge)
    return _note(chains, delta, index, state.source)


@helper
def _enqueue(chains: Chains, link: int, key: float) -> bool:
    state = chains.state[0]
    at = state.queued
    if at < _EXTENSIONS:
        state.queued += 1
    elif state.extended < at and key < chains.keys[at - 1]:
        at -= 1
    else:
        return False
    while at > state.extended and chains.keys[at - 1] > key:
        chains.keys[at] = chains.keys[at - 1]
        chains.queue[at] = chains.queue[at - 1]
        at -= 1
    chains.keys[at] = key
    chains.queue[at] = link
    state.effort += 8
    return True


@helper
def _in_chain(chains: Chains, link: int, job: int) -> bool:
    while link != NONE and chains.links[link].job != job:
        link = chains.links[link].parent
    return link != NONE


@helper
def _excess_after(loading: Loading, chains: Chains, link: int, window: int) -> int:
    """A window's excess once the chain up to a link is made."""
    while link != NONE and chains.links[link].window != window:
        link = chains.links[link].parent
    excess: int = loading.bins[window].excess if link == NONE else chains.links[link].excess
    return excess
