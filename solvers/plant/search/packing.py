"""A basic shop as the kernels read it."""

from itertools import chain
from typing import NamedTuple, Protocol

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.records import Records, layout, records
from solvers.plant.rules.features import BASIC
from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.shop import Shop

_JOB = layout(
    wide="release due tardiness late per_end",
    narrow="first_operation last_operation first_part first_assembly first_earlier first_later links_end",
)
_OPERATION = layout(wide="wait", narrow="job family unbroken first_choice choices old_machine old_previous")
_CHOICE = layout(wide="duration stay", narrow="operation machine row column")
_MACHINE = layout(wide="free first_bucket buckets shift", floats="pace", narrow="family row")
_STRETCH = layout(wide="start end count count_end")
_BUCKET = layout(narrow="by_moment by_count")

_BUCKETS_A_STRETCH = 3
_MOST_BUCKETS = 2**21
_FAR = 2**63 - 1


class Rates(NamedTuple):
    """The shop's `Costs` that are not by job."""

    makespan: int
    max_tardiness: int
    changeover: int
    changes: int
    constant: int
    least_makespan: int
    least_max_tardiness: int


class Packed(NamedTuple):
    jobs: Records
    links: Ints
    """For each job: its parts, its assemblies, the jobs that it is behind, and those behind it."""
    operations: Records
    choices: Records
    cells: Ints
    machines: Records
    """`free` is in open ticks, and `pace` is the elapsed time for each. No `buckets` means always open."""
    stretches: Records
    """Each calendar ends with one that is open for ever, past the horizon."""
    buckets: Records
    """The first stretch that can hold a moment, or an open tick, by its high bits."""
    beyond: int
    """The first tick past the horizon. Later times are cut to it, and a plan that reaches it is no plan."""
    rates: Rates


class Tables(Protocol):
    """What the kernels that basic shops and the general search share read of either's packing."""

    @property
    def operations(self) -> Records: ...
    @property
    def choices(self) -> Records: ...
    @property
    def cells(self) -> Ints: ...
    @property
    def beyond(self) -> int: ...
    @property
    def rates(self) -> Rates: ...


def pack(shop: Shop, horizon: int) -> Packed:
    assert shop.keeps_to(BASIC)
    beyond, costs = horizon + 1, shop.costs
    lists = [shop.after, _reverse(shop.after), shop.predecessors, _reverse(shop.predecessors)]
    by_job = [own for four in zip(*lists, strict=True) for own in four]
    edges = np.append(0, np.cumsum([*map(len, by_job)]))
    cells, row, column, stay = shop.changeovers
    machines, stretches, buckets = _machines(shop, beyond)
    return Packed(
        jobs=records(
            _JOB,
            shop.jobs,
            release=shop.release,
            due=shop.due,
            tardiness=costs.tardiness,
            late=costs.late,
            per_end=costs.end,
            first_operation=shop.first_operation[:-1],
            last_operation=shop.first_operation[1:] - 1,
            first_part=edges[0:-1:4],
            first_assembly=edges[1::4],
            first_earlier=edges[2::4],
            first_later=edges[3::4],
            links_end=edges[4::4],
        ),
        links=np.fromiter(chain.from_iterable(by_job), np.int64),
        operations=records(
            _OPERATION,
            shop.operations,
            wait=shop.wait,
            job=shop.job_of,
            family=shop.family,
            unbroken=shop.unbroken,
            first_choice=shop.first_choice[:-1],
            choices=np.diff(shop.first_choice),
            old_machine=shop.old_machine,
            old_previous=shop.old_previous,
        ),
        choices=records(
            _CHOICE,
            len(shop.machine),
            duration=np.minimum(shop.duration, beyond),
            stay=np.minimum(stay, beyond),
            operation=shop.operation_of,
            machine=shop.machine,
            row=row,
            column=column,
        ),
        cells=np.minimum(cells, beyond),
        machines=machines,
        stretches=stretches,
        buckets=buckets,
        beyond=beyond,
        rates=Rates(*(int(getattr(costs, name)) for name in Rates._fields)),
    )


def _reverse(lists: list[list[int]]) -> list[list[int]]:
    reverse: list[list[int]] = [[] for _ in lists]
    for job, others in enumerate(lists):
        for other in others:
            reverse[other].append(job)
    return reverse


def _machines(shop: Shop, beyond: int) -> tuple[Records, Records, Records]:
    machines = records(_MACHINE, shop.machines, family=shop.first_family, row=shop.first_row, pace=1)
    distinct = [time for time in dict.fromkeys(shop.open_times) if not time.always]
    stretches, buckets = [records(_STRETCH, 0)], [records(_BUCKET, 0)]
    places = {}
    first_stretch = first_bucket = 0
    for time in distinct:
        own = _stretches(time, beyond)
        wanted = min(_BUCKETS_A_STRETCH * len(own), _MOST_BUCKETS // len(distinct))
        shift = (beyond // wanted).bit_length()
        edges = np.arange((beyond >> shift) + 1) << shift
        by_moment, by_count = (np.searchsorted(own[field], edges, "right") for field in ("end", "count_end"))
        stretches.append(own)
        buckets.append(
            records(
                _BUCKET, len(edges), by_moment=first_stretch + by_moment, by_count=first_stretch + by_count
            )
        )
        since = int(shop.free_from.min())
        pace = (beyond - since) / max(1, time.open_before(beyond) - time.open_before(since))
        places[time] = first_bucket, len(edges), shift, min(max(pace, 1), 10)
        first_stretch, first_bucket = first_stretch + len(own), first_bucket + len(edges)
    for machine, time, free in zip(machines, shop.open_times, shop.free_from.tolist(), strict=True):
        machine["free"] = time.open_before(free) if free < beyond else beyond
        if time in places:
            machine["first_bucket"], machine["buckets"], machine["shift"], machine["pace"] = places[time]
    return machines, np.concatenate(stretches, dtype=_STRETCH), np.concatenate(buckets, dtype=_BUCKET)


def _stretches(time: OpenTime, beyond: int) -> Records:
    known = time.stretches(beyond - 1)
    count = int(np.searchsorted(known.starts, beyond - 1))
    starts, ends = known.starts[:count], np.minimum(known.ends[:count], beyond - 1)
    counts = np.append(0, np.cumsum(ends - starts))
    return records(
        _STRETCH,
        count + 1,
        start=np.append(starts, beyond),
        end=np.append(ends, _FAR),
        count=counts,
        count_end=np.append(counts[1:], _FAR),
    )
