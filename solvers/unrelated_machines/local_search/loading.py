"""An assignment of jobs to windows that may overrun a target makespan."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints, Lanes
from solvers.core.kernels.jit import helper, kernel, routine
from solvers.unrelated_machines.windows import BARRED, Windows

NONE = -1

_JOB = np.dtype(
    [
        ("duration", "i8"),
        ("regret", "f8"),
        ("escape", "f8"),  # the least regret that it could have in another window
        ("window", "i8"),
        ("next", "i4"),  # a window's jobs form a ring
        ("previous", "i4"),
    ]
)
_BIN = np.dtype(
    [
        ("capacity", "i8"),
        ("excess", "i8"),  # load − capacity
        ("weight", "f8"),  # the penalty for a tick of excess, in the machine's price
        ("listed", "i8"),  # its place in `overloaded`, or NONE
        ("head", "i4"),
        ("count", "i4"),
    ]
)


class Choices(NamedTuple):
    """What the prices say of each job. All threads share it."""

    prices: Floats
    durations: Ints
    """[job, machine]"""
    regrets: Floats
    """[job, machine]: the priced duration above the job's cheapest, infinite where it is barred."""
    ranked: Lanes
    """[job, rank]: machines by rising regret."""


class Loading(NamedTuple):
    choices: Choices
    windows: Windows
    jobs: Lanes
    bins: Lanes
    """The windows, cut off at the target."""
    open_count: Ints
    """[machine]: how many of its windows start before the target."""
    overloaded: Ints
    overloaded_count: Ints
    """[1]"""


def choices_at(prices: Floats, durations: Ints, seed: int) -> Choices:
    costs = np.where(durations == BARRED, np.inf, durations * prices)
    regrets = costs - costs.min(axis=1, keepdims=True)
    # Each job breaks ties in its own way, or all would try the same of many equal machines first.
    costs *= np.random.default_rng(seed % 2**64).uniform(1, 1.0002, costs.shape)
    return Choices(prices, durations, regrets, np.argsort(costs, axis=1).astype(np.int32))


def empty_loading(choices: Choices, windows: Windows) -> Loading:
    jobs, machines = choices.durations.shape
    return Loading(
        choices,
        windows,
        np.zeros(jobs, _JOB),
        np.zeros(len(windows.start), _BIN),
        open_count=np.zeros(machines, np.int64),
        overloaded=np.zeros(len(windows.start), np.int64),
        overloaded_count=np.zeros(1, np.int64),
    )


@kernel
def load(loading: Loading, window_of: Ints, target: int) -> None:
    """Start from an assignment. The weights stay as they are."""
    windows = loading.windows
    loading.overloaded_count[0] = 0
    for machine in range(len(loading.open_count)):
        loading.open_count[machine] = 0
    for window in range(len(loading.bins)):
        bin = loading.bins[window]
        bin.capacity = max(0, min(target, windows.end[window]) - windows.start[window])
        bin.excess = -bin.capacity
        bin.count = 0
        bin.listed = NONE
        if bin.capacity > 0:
            loading.open_count[windows.machine[window]] += 1
    for job in range(len(window_of)):
        put(loading, job, window_of[job])


@routine
def put(loading: Loading, job: int, window: int) -> None:
    choices = loading.choices
    machine = loading.windows.machine[window]
    entry = loading.jobs[job]
    entry.window = window
    entry.duration = choices.durations[job, machine]
    entry.regret = choices.regrets[job, machine]
    other = choices.ranked[job, 0]
    if other == machine and loading.open_count[machine] <= 1 and len(loading.open_count) > 1:
        other = choices.ranked[job, 1]
    entry.escape = choices.regrets[job, other]
    bin = loading.bins[window]
    if bin.count == 0:
        bin.head = job
        entry.previous = job
    entry.next = bin.head
    entry.previous = loading.jobs[bin.head].previous
    loading.jobs[entry.previous].next = job
    loading.jobs[bin.head].previous = job
    bin.count += 1
    bin.excess += entry.duration
    if bin.excess > 0 and bin.listed == NONE:
        bin.listed = loading.overloaded_count[0]
        loading.overloaded[bin.listed] = window
        loading.overloaded_count[0] += 1


@helper
def take(loading: Loading, job: int) -> None:
    entry = loading.jobs[job]
    bin = loading.bins[entry.window]
    loading.jobs[entry.previous].next = entry.next
    loading.jobs[entry.next].previous = entry.previous
    bin.head = entry.next
    bin.count -= 1
    bin.excess -= entry.duration
    if bin.excess <= 0 and bin.listed != NONE:
        loading.overloaded_count[0] -= 1
        last = loading.overloaded[loading.overloaded_count[0]]
        loading.overloaded[bin.listed] = last
        loading.bins[last].listed = bin.listed
        bin.listed = NONE


@helper
def overrun_end(loading: Loading, record: int) -> int:
    """When the last overloaded window ends, if that beats the record and no job runs into a downtime.

    Otherwise the record.
    """
    latest = 0
    for window in loading.overloaded[: loading.overloaded_count[0]]:
        end = loading.windows.start[window] + loading.bins[window].capacity + loading.bins[window].excess
        if end >= record or end > loading.windows.end[window]:
            return record
        latest = max(latest, end)
    return latest
