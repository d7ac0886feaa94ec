"""A dynamic programme over the sets of jobs, for `same_order` and for jobs of one operation."""

from collections.abc import Generator

import numpy as np

from solvers.core.arrays import Ints, Plan
from solvers.core.search.shared_state import Search, Steps
from solvers.plant.instance import PlantInstance
from solvers.plant.proof import labels as at
from solvers.plant.proof.labels import NEVER, Tables, expand
from solvers.plant.proof.relaxation import Relaxation, offer
from solvers.plant.rules.features import BASIC
from solvers.plant.rules.shop import NONE, Shop

NAME = "dynamic_programme"
KNOWN = BASIC

_MOST_JOBS = 20
_MOST_CHOICES = 600
_EXACT = 2**60
_MOST_BYTES = 2**28
_FIRST_LABELS = 2**14
_STEPS_PER_WORK = 35


def suits(shop: Shop) -> bool:
    is_line = shop.same_order or (shop.operations == shop.jobs and len(set(shop.machine.tolist())) == 1)
    small = shop.jobs <= _MOST_JOBS and len(shop.machine) <= _MOST_CHOICES
    return shop.keeps_to(KNOWN) and small and (is_line or _is_lists(shop))


def _is_lists(shop: Shop) -> bool:
    return shop.operations == shop.jobs and not any(shop.predecessors)


def steps(instance: PlantInstance, search: Search, until: float) -> Steps:
    """Gives up when the budget's clock reaches `until`, or when its memory is full."""
    relaxation = Relaxation(instance, search.value, instance.horizon)
    if relaxation.fits([relaxation.horizon] * instance.shop.jobs, _EXACT):
        tables = _tables(relaxation)
        root = _root(instance.shop, tables)
        most = min(search.memory // 2, _MOST_BYTES) // (root.nbytes + 16)
        # Most plants need few labels, and should not wait for a large table to be cleared.
        for room in sorted({min(_FIRST_LABELS, most), most}):
            if not (yield from _search(instance.shop, search, tables, root, room, until)):
                return


def _search(
    shop: Shop, search: Search, tables: Tables, root: Ints, room: int, until: float
) -> Generator[int, None, bool]:
    """Says whether it ran out of room."""
    labels = np.empty((room + 1, len(root)), np.int64)
    labels[0] = root
    buckets = np.zeros(2 << room.bit_length(), np.int32)
    loads, counters = np.zeros((shop.machines, 3), np.int64), np.zeros(at.WORK + 1, np.int64)
    counters[at.STORED], counters[at.BEST] = 1, NEVER
    constant = shop.costs.constant
    while search.budget.clock < until:
        best = counters[at.BEST] = min(int(counters[at.BEST]), search.value - constant)
        expanded = counters[at.EXPANDED]
        expand(tables, labels, buckets, loads, counters, search.budget.slice * _STEPS_PER_WORK)
        search.count(nodes=counters[at.EXPANDED] - expanded)
        if counters[at.BEST] < best:
            offer(shop, search, _plan(shop, tables, labels, counters), NAME)
        finished = counters[at.EXPANDED] == counters[at.STORED]
        search.prove(
            int(min(counters[at.BEST], NEVER if finished else counters[at.LEVEL_BOUND])) + constant, NAME
        )
        yield int(counters[at.WORK]) // _STEPS_PER_WORK
        if finished or counters[at.EXPANDED] == expanded:
            return not finished
    return False


def _plan(shop: Shop, tables: Tables, labels: Ints, counters: Ints) -> Plan:
    jobs, machines = [], np.zeros(shop.jobs, np.int64)
    parent, move = counters[at.BEST_PARENT], counters[at.BEST_MOVE]
    while parent != NONE:
        if move < shop.jobs:
            jobs.append(move)
            machines[move] = labels[parent, at.STAGE]
        parent, move = labels[parent, [at.PARENT, at.MOVE]]
    order = shop.operations_of(np.array(jobs[::-1], np.int64))
    return np.concatenate([order, shop.machine if tables.is_line else machines])


def _root(shop: Shop, tables: Tables) -> Ints:
    head, slots = np.zeros(at.SETTINGS, np.int64), tables.slots
    head[at.PARENT] = NONE
    head[at.MAKESPAN], head[at.MAX_TARDINESS] = (
        max(0, shop.costs.least_makespan),
        shop.costs.least_max_tardiness,
    )
    ready = np.zeros(shop.jobs * any(shop.after), np.int64)
    return np.concatenate(
        [head, tables.first_setting[:slots], [NONE] * slots, tables.first_used[:slots], ready]
    )


def _tables(relaxation: Relaxation) -> Tables:
    shop, costs, calendars = relaxation.shop, relaxation.shop.costs, relaxation.calendars
    setting, least, alone = np.zeros((3, len(shop.machine)), np.int64)
    first_setting, first_used = np.zeros((2, shop.machines), np.int64)
    changeover = np.zeros((max(map(len, relaxation.changeovers)), len(shop.machine)), np.int64)
    stretches = np.array([len(calendar.starts) for calendar in calendars], np.int64)
    starts, counts = np.zeros((2, shop.machines, stretches.max() + 1), np.int64)
    for machine, (own, table) in enumerate(zip(relaxation.choices, relaxation.changeovers, strict=True)):
        calendar = calendars[machine]
        starts[machine, : stretches[machine]] = calendar.starts
        counts[machine, : stretches[machine] + 1] = calendar.counts
        first_used[machine] = calendar.open_before(shop.free_from[[machine]])[0]
        # Two families are one setting if every changeover from them is the same.
        settings: dict[bytes, int] = {}
        *setting[own], first_setting[machine] = [
            settings.setdefault(row.tobytes(), place) for place, row in enumerate(table)
        ]
        changeover[: len(table), own] = table
        least[own] = np.where(np.eye(*table.shape), NEVER, table).min(axis=0)
        operations = shop.operation_of[own]
        begun = np.maximum(
            calendar.open_before(relaxation.paths.heads[operations]), first_used[machine] + least[own]
        )
        alone[own] = calendar.moments_of(begun + shop.duration[own] - 1) + 1

    def bits(lists: list[list[int]]) -> Ints:
        return np.array([sum(1 << job for job in set(own)) for own in lists], np.int64)

    def plain(array: np.ndarray) -> Ints:
        return np.array(array, np.int64, order="C")

    is_line = not _is_lists(shop)
    return Tables(
        is_line=is_line,
        slots=shop.machines if is_line else 1,
        first_operation=plain(shop.first_operation),
        release=plain(shop.release),
        due=plain(shop.due),
        after=bits(shop.after),
        predecessors=bits(shop.predecessors),
        wait=plain(shop.wait),
        unbroken=plain(shop.unbroken),
        old_machine=plain(shop.old_machine),
        old_previous=plain(shop.old_previous),
        tail=plain(relaxation.paths.tails),
        first_choice=plain(shop.first_choice),
        machine=plain(shop.machine),
        duration=plain(shop.duration),
        setting=setting,
        changeover=changeover,
        least_changeover=least,
        alone=alone,
        first_setting=first_setting,
        first_used=first_used,
        stretches=stretches,
        starts=starts,
        counts=counts,
        job_rates=plain(np.column_stack([costs.tardiness, costs.late, costs.end])),
        makespan_rate=costs.makespan,
        max_tardiness_rate=costs.max_tardiness,
        changeover_rate=costs.changeover,
        changes_rate=costs.changes,
    )
