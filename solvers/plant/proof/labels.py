"""The kernel of the dynamic programme over the sets of jobs.

A *label* is a partial plan, as a row of numbers. Labels of one *state* have placed the same jobs and left the
machines set up alike. One beats another if none of its times is later and it is no dearer, whatever follows.

A *line* adds whole jobs, and its labels follow every machine. *Lists* of one-operation jobs fill one machine
after another, and their labels follow only the machine in hand, in slot 0.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Lanes
from solvers.core.kernels.jit import helper, kernel, routine

NONE = -1
NEVER = 2**62

# A label. From SETTINGS on it has a setting for each slot, then the last operation with a row for each, then
# the open ticks used in each, and then, where jobs wait for others, when each job is ready.
PARENT, MOVE, NEXT, BOUND, COST, MAKESPAN, MAX_TARDINESS, PLACED, STAGE, SETTINGS = range(10)
# The counters
EXPANDED, STORED, LEVEL_END, LEVEL_BOUND, NEXT_BOUND, BEST, BEST_PARENT, BEST_MOVE, WORK = range(9)


class Tables(NamedTuple):
    is_line: bool
    slots: int
    first_operation: Ints
    release: Ints
    due: Ints
    after: Ints
    """[job]: a bit for each job."""
    predecessors: Ints
    wait: Ints
    unbroken: Ints
    old_machine: Ints
    old_previous: Ints
    tail: Ints
    """[operation]: the least time from its end to its job's."""
    first_choice: Ints
    machine: Ints
    duration: Ints
    setting: Ints
    """[choice]: what it leaves its machine set up for."""
    changeover: Ints
    """[setting, choice]"""
    least_changeover: Ints
    """[choice]"""
    alone: Ints
    """[choice]: its earliest end."""
    first_setting: Ints
    """[machine]"""
    first_used: Ints
    stretches: Ints
    """[machine]: how many it has."""
    starts: Ints
    """[machine, stretch]"""
    counts: Ints
    """[machine, stretch + 1]: the open ticks before it."""
    job_rates: Ints
    """[job, 3]: of tardiness, of being late and of the end."""
    makespan_rate: int
    max_tardiness_rate: int
    changeover_rate: int
    changes_rate: int


@helper
def _last_up_to(rising: Ints, machine: int, size: int, key: int) -> int:
    low = 0
    while size > 1:
        half = size >> 1
        low += half if rising[machine, low + half] <= key else 0
        size -= half
    return low


@helper
def _moment_after(tables: Tables, machine: int, used: int) -> int:
    stretch = _last_up_to(tables.counts, machine, tables.stretches[machine], used - 1)
    return int(tables.starts[machine, stretch] + used - tables.counts[machine, stretch])


@routine
def _run(tables: Tables, operation: int, choice: int, first: int, ready: int) -> tuple[int, int]:
    """From open tick `first` and the moment `ready`: the open ticks by its end, and its end."""
    machine, duration, counts = tables.machine[choice], tables.duration[choice], tables.counts
    size = tables.stretches[machine]
    if ready > 0:
        stretch = _last_up_to(tables.starts, machine, size, ready)
        inside = max(0, ready - tables.starts[machine, stretch])
        first = max(first, min(counts[machine, stretch] + inside, counts[machine, stretch + 1]))
    if tables.unbroken[operation]:
        stretch = _last_up_to(counts, machine, size, first)
        while first + duration > counts[machine, stretch + 1]:
            stretch += 1
            first = counts[machine, stretch]
    return first + duration, _moment_after(tables, machine, first + duration)


@helper
def _charge(tables: Tables, label: Ints, job: int, end: int) -> int:
    """The job's own cost. The two terms that are maxima go into the label."""
    tardiness = max(0, end - tables.due[job])
    label[MAKESPAN] = max(label[MAKESPAN], end)
    label[MAX_TARDINESS] = max(label[MAX_TARDINESS], tardiness)
    rates = tables.job_rates
    return int(rates[job, 0] * tardiness + rates[job, 1] * (tardiness > 0) + rates[job, 2] * end)


@helper
def _ready(tables: Tables, label: Ints, job: int) -> int:
    at = SETTINGS + 3 * tables.slots + job
    return int(max(tables.release[job], label[at] if at < len(label) else 0))


@helper
def _place(tables: Tables, label: Ints, operation: int, choice: int, ready: int) -> int:
    machine = tables.machine[choice]
    setting = SETTINGS + (machine if tables.is_line else 0)
    previous, used = setting + tables.slots, setting + 2 * tables.slots
    changeover = tables.changeover[label[setting], choice]
    label[used], end = _run(
        tables, operation, choice, label[used] + changeover, ready + tables.wait[operation]
    )
    label[setting] = tables.setting[choice]
    label[COST] += tables.changeover_rate * changeover
    if tables.changes_rate and tables.old_machine[operation] != NONE:
        kept = tables.old_machine[operation] == machine and tables.old_previous[operation] == label[previous]
        label[COST] += 0 if kept else tables.changes_rate
        label[previous] = operation
    return end


@helper
def _add_job(tables: Tables, label: Ints, job: int) -> bool:
    """False if it cannot come next."""
    if label[PLACED] >> job & 1 or tables.predecessors[job] & ~label[PLACED]:
        return False
    end = _ready(tables, label, job)
    for operation in range(tables.first_operation[job], tables.first_operation[job + 1]):
        choice = tables.first_choice[operation]
        while not tables.is_line and tables.machine[choice] != label[STAGE]:
            choice += 1
            if choice == tables.first_choice[operation + 1]:
                return False
        end = _place(tables, label, operation, choice, end)
    label[COST] += _charge(tables, label, job, end)
    label[PLACED] |= 1 << job
    readiness = SETTINGS + 3 * tables.slots
    for other in range(len(label) - readiness):
        if other == job:
            label[readiness + other] = 0
        elif tables.after[other] >> job & 1:
            label[readiness + other] = max(label[readiness + other], end)
    return True


@helper
def _next_machine(tables: Tables, label: Ints) -> bool:
    stage = label[STAGE] + 1
    if tables.is_line or stage == len(tables.first_used):
        return False
    label[STAGE] = stage
    label[SETTINGS] = tables.first_setting[stage]
    label[SETTINGS + 1] = NONE
    label[SETTINGS + 2] = tables.first_used[stage]
    return True


@helper
def _rest_of_lists(tables: Tables, label: Ints) -> int:
    """The least that the other jobs cost, each as if it came next on this machine or first on a later one."""
    cost = 0
    own_work = 0
    for job in range(len(tables.release)):
        if label[PLACED] >> job & 1:
            continue
        end = changeover = NEVER
        for choice in range(tables.first_choice[job + 1] - 1, tables.first_choice[job] - 1, -1):
            if tables.machine[choice] < label[STAGE]:
                break
            least = tables.least_changeover[choice]
            changeover = min(changeover, least)
            if tables.machine[choice] > label[STAGE]:
                end = min(end, tables.alone[choice])
            elif end > tables.alone[choice]:
                own_work += least + tables.duration[choice] if end == NEVER else 0
                ready = tables.release[job] + tables.wait[job]
                end = min(end, _run(tables, job, choice, label[SETTINGS + 2] + least, ready)[1])
        if end == NEVER:
            return NEVER
        cost += _charge(tables, label, job, end) + tables.changeover_rate * changeover
    if own_work:
        end = _moment_after(tables, label[STAGE], label[SETTINGS + 2] + own_work)
        label[MAKESPAN] = max(label[MAKESPAN], end)
    return cost


@helper
def _rest_of_line(tables: Tables, label: Ints, loads: Ints) -> int:
    """The least that the other jobs cost, each as if it came next. `loads` is [machine, 3], to work in."""
    cost = 0
    used = SETTINGS + 2 * tables.slots
    for machine in range(tables.slots):
        loads[machine, 0] = label[used + machine]
        loads[machine, 1] = loads[machine, 2] = NEVER
    for job in range(len(tables.release)):
        if label[PLACED] >> job & 1:
            continue
        end = _ready(tables, label, job)
        for operation in range(tables.first_operation[job], tables.first_operation[job + 1]):
            machine, least = tables.machine[operation], tables.least_changeover[operation]
            first = label[used + machine] + least
            end = _run(tables, operation, operation, first, end + tables.wait[operation])[1]
            cost += tables.changeover_rate * least
            loads[machine, 0] += least + tables.duration[operation]
            loads[machine, 1] = min(loads[machine, 1], tables.tail[operation])
            loads[machine, 2] = min(loads[machine, 2], tables.tail[operation] - tables.due[job])
        cost += _charge(tables, label, job, end)
    for machine in range(tables.slots):
        if loads[machine, 1] != NEVER:
            end = _moment_after(tables, machine, loads[machine, 0])
            label[MAKESPAN] = max(label[MAKESPAN], end + loads[machine, 1])
            label[MAX_TARDINESS] = max(label[MAX_TARDINESS], end + loads[machine, 2])
    return cost


@helper
def _beats(tables: Tables, one: Ints, other: Ints) -> bool:
    dearer = tables.makespan_rate * max(0, one[MAKESPAN] - other[MAKESPAN])
    dearer += tables.max_tardiness_rate * max(0, one[MAX_TARDINESS] - other[MAX_TARDINESS])
    if one[COST] + dearer > other[COST]:
        return False
    at = SETTINGS + 2 * tables.slots
    while at < len(one) and one[at] <= other[at]:
        at += 1
    return at == len(one)


@helper
def _bucket(tables: Tables, labels: Ints, buckets: Lanes, label: Ints, level: int) -> int:
    """Where the list of the label's state begins. Labels before `level` are expanded, and count as gone."""
    code = np.uint64(0)
    last = SETTINGS + 2 * tables.slots
    for at in range(PLACED, last):
        code = (code + np.uint64(label[at])) * np.uint64(0x9E3779B97F4A7C15)
        code ^= code >> np.uint64(32)
    bucket = np.int64(code >> np.uint64(1)) & (len(buckets) - 1)
    while buckets[bucket] >= level:
        at = PLACED
        while at < last and labels[buckets[bucket], at] == label[at]:
            at += 1
        if at == last:
            break
        bucket = (bucket + 1) & (len(buckets) - 1)
    return bucket  # type: ignore[return-value]


@helper
def _store(tables: Tables, labels: Ints, buckets: Lanes, counters: Ints) -> None:
    """Keeps the label behind the stored ones, unless one of its state beats it."""
    new = counters[STORED]
    label = labels[new]
    bucket = _bucket(tables, labels, buckets, label, counters[LEVEL_END])
    label[NEXT] = buckets[bucket] if buckets[bucket] >= counters[LEVEL_END] else NONE
    rival = label[NEXT]
    while rival != NONE:
        counters[WORK] += 1
        if _beats(tables, labels[rival], label):
            return
        rival = labels[rival, NEXT]
    kept = new
    while labels[kept, NEXT] != NONE:
        rival = labels[kept, NEXT]
        if _beats(tables, label, labels[rival]):
            labels[rival, BOUND] = NEVER
            labels[kept, NEXT] = labels[rival, NEXT]
        else:
            kept = rival
    buckets[bucket] = new
    counters[STORED] += 1
    counters[NEXT_BOUND] = min(counters[NEXT_BOUND], label[BOUND])


@kernel
def expand(tables: Tables, labels: Ints, buckets: Lanes, loads: Ints, counters: Ints, work: int) -> None:
    """Goes on, level by level, until it has done this work, or has no labels left or no room for more.

    A move is a job, or the number of jobs for going on to the next machine. Only plans below BEST are sought.
    `buckets` has a power of two of places, more than there are labels.
    """
    jobs = len(tables.release)
    counters[WORK] = 0
    while counters[EXPANDED] < counters[STORED] < len(labels) - jobs - 1 and counters[WORK] < work:
        parent = counters[EXPANDED]
        if parent == counters[LEVEL_END]:
            counters[LEVEL_END] = counters[STORED]
            counters[LEVEL_BOUND] = counters[NEXT_BOUND]
            counters[NEXT_BOUND] = NEVER
        counters[EXPANDED] += 1
        counters[WORK] += 1
        for move in range(jobs + 1 if labels[parent, BOUND] < counters[BEST] else 0):
            label = labels[counters[STORED]]
            for at in range(len(label)):
                label[at] = labels[parent, at]
            if not (_add_job(tables, label, move) if move < jobs else _next_machine(tables, label)):
                continue
            counters[WORK] += len(tables.wait) + len(label) // 8
            rest = _rest_of_line(tables, label, loads) if tables.is_line else _rest_of_lists(tables, label)
            maxima = tables.makespan_rate * label[MAKESPAN] + tables.max_tardiness_rate * label[MAX_TARDINESS]
            label[BOUND] = label[COST] + maxima + rest
            label[PARENT] = parent
            label[MOVE] = move
            if label[BOUND] >= counters[BEST]:
                continue
            if label[PLACED] == (1 << jobs) - 1:
                counters[BEST] = label[BOUND]
                counters[BEST_PARENT] = parent
                counters[BEST_MOVE] = move
            else:
                _store(tables, labels, buckets, counters)
