"""Packs a shop for the general search."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import chain

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.random import Random
from solvers.core.kernels.records import Records, records
from solvers.plant.rules.open_time import OpenTime
from solvers.plant.rules.precedence import Circle, circles, in_order
from solvers.plant.rules.resources import Steps
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.families import family_groups
from solvers.plant.search.floor import board, model
from solvers.plant.search.floor.board import Board
from solvers.plant.search.floor.model import ALWAYS, FAR, Model
from solvers.plant.search.guide import BEST
from solvers.plant.search.packing import Rates

MOST_STEPS = 64

_BUCKETS_A_STRETCH, _MOST_BUCKETS = 3, 2**21
_MOST_HOLDS = 1_000_000
"""Profiles have room for all that could use them up to about this many, and beyond it for several shares."""
_RESOURCE_BITS, _MATERIAL_BITS = 48, 15


class Packing:
    def __init__(self, shop: Shop, horizon: int) -> None:
        self.shop, self._beyond = shop, horizon + 1
        own = [*shop.open_times, *filter(None, shop.start_times), *shop.resources.open_times]
        self._times = [time for time in dict.fromkeys(own) if not time.always]
        self._calendar = {time: number for number, time in enumerate(self._times, ALWAYS + 1)}
        is_first = np.isin(np.arange(shop.operations), shop.first_operation)
        begins = is_first if shop.same_order else ~shop.tied
        self.blocks = np.flatnonzero(begins)
        self._block = self.blocks[np.cumsum(begins) - 1]
        self.model = self._model(is_first)
        self._profiles, self._segments = self._first_profiles()
        rates = shop.costs.tardiness + shop.costs.end
        self.cost_ticks = 1 / float(rates.mean() or shop.costs.makespan or 1)
        """About how many ticks of delay are worth one unit of a choice's cost."""
        since = int(shop.free_from.min())
        paces = [
            (horizon - since) / max(1, time.open_before(horizon) - time.open_before(since))
            for time in shop.open_times
        ]
        self.pace = float(np.clip(paces, 1, 10).mean())

    def with_changes_at(self, price: int) -> "Packing":
        other = copy(self)
        other.shop = replace(self.shop, costs=replace(self.shop.costs, changes=price))
        other.model = self.model._replace(rates=self.model.rates._replace(changes=price))
        return other

    def block_order(self, order: Ints, choice: Ints) -> Ints:
        """The blocks for an order of the operations, with the machines' orders if blocks can keep them."""
        shop, own, links = self.shop, self.model.operations, self.model.links.tolist()
        blocks = self._block[order]
        in_a_row = blocks[np.diff(blocks, prepend=NONE) != 0]
        if len(in_a_row) == len(self.blocks) and not shop.same_order:
            return np.asarray(in_a_row)
        edges = zip(own["first_earlier"].tolist(), own["first_later"].tolist(), strict=True)
        earlier = [links[first:end] for first, end in edges][: shop.operations]
        on_machines, last = [list(one) for one in earlier], dict[int, int]()
        for block, machine in zip(blocks.tolist(), shop.machine[choice[order]].tolist(), strict=True):
            if last.setdefault(machine, block) != block and not shop.unlimited[machine]:
                on_machines[block].append(last[machine])
            last[machine] = block
        keys = np.argsort(order).tolist()
        try:
            found = np.array(in_order(on_machines, keys))
        except Circle:
            found = np.array(in_order(earlier, keys))
        return np.asarray(found[self._block[found] == found])

    def board(self, random: Random) -> Board:
        """An empty one."""
        shop = self.shop
        count, uses = shop.operations + shop.machines, int(shop.first_use[-1])
        width = int(np.diff(shop.first_use).max())
        own = Board(
            nodes=records(board.NODE, count),
            saved=records(board.NODE, count),
            uses=np.zeros(uses, np.int64),
            saved_uses=np.zeros(uses, np.int64),
            notes=records(board.NOTE, count + 1),
            entries=records(board.ENTRY, len(self.blocks)),
            saved_entries=records(board.ENTRY, len(self.blocks)),
            hints=np.zeros(shop.machines, np.int64),
            profiles=self._profiles.copy(),
            segments=records(board.SEGMENT, int(self._profiles["room"].sum())),
            dirty=np.zeros(64, np.int64),
            touched=np.zeros(count, np.int64),
            retimed=np.zeros(count, np.int64),
            ends=np.zeros(shop.jobs, np.int64),
            steps=records(board.STEP, MOST_STEPS),
            tried=records(board.NODE, 2),
            tried_uses=np.zeros((2, width), np.int64),
            demands=records(board.DEMAND, width),
            sets=np.zeros((4, width + 2), np.int64),
            state=records(board.STATE, 1),
            best=records(BEST, 1),
            best_plan=np.zeros(4 * shop.operations + uses, np.int64),
            random=random,
        )
        self.clear(own)
        return own

    def clear(self, own: Board) -> None:
        shop = self.shop
        own.nodes[:], own.notes[:], own.entries[:], own.state[:] = 0, 0, 0, 0
        own.nodes["next"], own.nodes["last_with_row"], own.nodes["cause"] = NONE, NONE, len(own.nodes)
        own.nodes["choice"] = board.SOONEST
        heads = own.nodes[shop.operations :]
        heads["end"], heads["family"], heads["row"] = (
            shop.free_from.clip(max=self._beyond),
            shop.first_family,
            shop.first_row,
        )
        own.notes["position"][shop.operations :] = NONE
        own.hints[:] = shop.operations + np.arange(shop.machines)
        own.profiles[:] = self._profiles
        places, segments = self._segments
        own.segments[places] = segments
        own.state["trial"] = 1

    def _model(self, is_first: np.ndarray) -> Model:
        shop, costs, beyond = self.shop, self.shop.costs, self._beyond
        lasts = shop.first_operation[1:] - 1
        edges, links = _flat([own for three in self._links() for own in three])
        consumed_edges = np.append(0, np.cumsum([*map(len, shop.consumes)]))
        consumed = np.array([*chain.from_iterable(shop.consumes)], np.int64).reshape(-1, 2)
        first_arrival = np.full(shop.operations, NONE)
        arrival_edges, arrivals = _flat([*shop.arrivals.values()])
        first_arrival[list(shop.arrivals)] = arrival_edges[:-1]
        operations = records(
            model.OPERATION,
            shop.operations,
            wait=shop.wait.clip(max=beyond),
            not_before=shop.not_before.clip(max=beyond),
            pin=shop.pin,
            wait_until=shop.wait_until,
            max_wait=shop.max_wait,
            size=shop.size,
            batch_whole=shop.batch_share[:, 1],
            job=shop.job_of,
            family=shop.family,
            unbroken=shop.unbroken,
            is_first=is_first,
            is_last=np.roll(is_first, -1),
            tied=shop.tied,
            block=self._block,
            block_last=np.searchsorted(self._block, self._block, "right") - 1,
            first_choice=shop.first_choice[:-1],
            choices=np.diff(shop.first_choice),
            old_machine=shop.old_machine,
            old_previous=shop.old_previous,
            first_use=shop.first_use[:-1],
            uses=np.diff(shop.first_use),
            first_part=edges[0:-1:3],
            first_earlier=edges[1::3],
            first_later=edges[2::3],
            links_end=edges[3::3],
            batches=shop.batches,
            first_arrival=first_arrival,
            first_consumed=consumed_edges[:-1],
            consumed_end=consumed_edges[1:],
        )
        heads = records(model.OPERATION, shop.machines, block=shop.operations + np.arange(shop.machines))
        needs, providers, choices = self._choices()
        has_table = np.bincount(shop.machine, shop.changeovers.row, shop.machines) > 0
        return Model(
            records(
                model.JOB,
                shop.jobs,
                due=shop.due,
                deadline=shop.deadline,
                tardiness=costs.tardiness,
                late=costs.late,
                per_end=costs.end,
                earliness=costs.earliness,
                first_operation=shop.first_operation[:-1],
                last_operation=lasts,
            ),
            np.concatenate([operations, heads], dtype=model.OPERATION),
            links,
            arrivals.clip(0, beyond),
            records(
                model.CONSUMPTION,
                len(consumed),
                profile=len(shop.available) + consumed[:, 0],
                quantity=consumed[:, 1],
            ),
            choices,
            needs,
            providers,
            np.minimum(shop.changeovers.cells, beyond),
            records(
                model.MACHINE,
                shop.machines,
                capacity=shop.capacity,
                calendar=self._calendars_of(shop.open_times),
                start_calendar=self._calendars_of(shop.start_times),
                unlimited=shop.unlimited,
                has_batches=has_table | (shop.capacity > 0),
            ),
            *self._calendars(),
            family_groups(shop.family * shop.machines + shop.machine[shop.first_choice[:-1]]),
            beyond,
            costs.excess,
            Rates(*(int(getattr(costs, name)) for name in Rates._fields)),
        )

    def _links(self) -> list[tuple[list[int], list[int], list[int]]]:
        shop, block = self.shop, self._block.tolist()
        firsts = shop.first_operation.tolist()
        links: list[tuple[list[int], list[int], list[int]]] = [([], [], []) for _ in block]
        arcs = {(block[one - 1], one) for one in np.setdiff1d(self.blocks, shop.first_operation).tolist()}
        for operation, parts in shop.parts.items():
            links[operation][0].extend(firsts[part + 1] - 1 for part in parts)
            arcs.update((block[last], block[operation]) for last in links[operation][0])
        if shop.same_order:
            arcs.update(
                (firsts[one], firsts[job]) for job, own in enumerate(shop.predecessors) for one in own
            )
        for earlier, later in sorted(arcs):
            links[later][1].append(earlier)
            links[earlier][2].append(later)
        return links

    def _choices(self) -> tuple[Records, Ints, Records]:
        """The needs, their providers, and the choices."""
        shop, beyond, lists = self.shop, self._beyond, self.shop.resources.need_lists
        listed = [need for own in lists for need in own.needs]
        distinct = list(dict.fromkeys(need.providers for need in listed))
        edges, providers = _flat(distinct)
        first_provider = dict(zip(distinct, edges.tolist(), strict=False))
        needs = records(
            model.NEED,
            len(listed),
            quantity=[need.quantity for need in listed],
            during=[need.during for need in listed],
            first_provider=[first_provider[need.providers] for need in listed],
            providers=[len(need.providers) for need in listed],
            first_use=[one for own in lists for one in own.uses],
        )
        lengths = np.array([len(own.needs) for own in lists])
        duration = shop.duration.clip(max=beyond)
        choices = records(
            model.CHOICE,
            len(duration),
            duration=duration,
            stay=shop.changeovers.stay.clip(max=beyond),
            setup=shop.setup.clip(max=beyond),
            cost=shop.cost * shop.costs.cost,
            operation=shop.operation_of,
            machine=shop.machine,
            row=shop.changeovers.row,
            column=shop.changeovers.column,
            first_need=(np.cumsum(lengths) - lengths)[shop.needs],
            needs=lengths[shop.needs],
        )
        for field, receiver in (
            ("begins", shop.operation_of),
            ("leaves", (shop.operation_of + 1) % shop.operations),
        ):
            own = np.flatnonzero(shop.batches[receiver] > 1)
            part, whole = shop.batch_share[receiver[own]].astype(object).T
            work = duration[own].astype(object) * part
            choices[field][own], choices[f"{field}_rest"][own] = work // whole, work % whole
        return needs, providers, choices

    def _calendars_of(self, times: Sequence[OpenTime | None]) -> list[int]:
        return [ALWAYS if time is None else self._calendar.get(time, ALWAYS) for time in times]

    def _calendars(self) -> tuple[Records, Records, Ints]:
        beyond, calendars = self._beyond, records(model.CALENDAR, len(self._times) + 1)
        stretches, buckets = [np.zeros((0, 2), np.int64)], [np.zeros(0, np.int64)]
        first_stretch = first_bucket = 0
        for time, number in self._calendar.items():
            known = time.stretches(beyond - 1)
            inside = np.column_stack(known[:2])[: np.searchsorted(known.starts, beyond - 1)].clip(
                max=beyond - 1
            )
            own = np.vstack([[-FAR, -1], inside, [beyond, FAR]])
            shift = (
                beyond // min(_BUCKETS_A_STRETCH * len(own), _MOST_BUCKETS // len(self._times))
            ).bit_length()
            stretches.append(own)
            buckets.append(
                first_stretch + np.searchsorted(own[:, 1], np.arange((beyond >> shift) + 1) << shift, "right")
            )
            calendars[number] = first_bucket, shift
            first_stretch, first_bucket = first_stretch + len(own), first_bucket + len(buckets[-1])
        start, end = np.concatenate(stretches).T
        return calendars, records(model.STRETCH, len(start), start=start, end=end), np.concatenate(buckets)

    def _first_profiles(self) -> tuple[Records, tuple[Ints, Records]]:
        """The profiles, and the segments that the fixed work leaves, with their places."""
        shop, resources = self.shop, len(self.shop.available)
        steps = [self._cut(own) for own in (*shop.available, *shop.stock)]
        sizes = np.array([len(own) for own in steps], np.int64)
        room, bits = sizes.copy(), _RESOURCE_BITS + np.arange(len(steps)) % _MATERIAL_BITS
        room[:resources] += 2 * self._most_holds() + 4
        bits[:resources] = self._skill_groups() % _RESOURCE_BITS
        first = np.cumsum(room) - room
        profiles = records(
            board.PROFILE, len(steps), bit=bits, first=first, finger=first, size=sizes, room=room
        )
        profiles["count"][:resources] = shop.resources.count
        profiles["calendar"][:resources] = self._calendars_of(shop.resources.open_times)
        moment, free = np.concatenate([np.zeros((0, 2), np.int64), *steps]).T
        places = np.arange(len(free)) + np.repeat(first - (np.cumsum(sizes) - sizes), sizes)
        return profiles, (places, records(board.SEGMENT, len(free), moment=moment, free=free, owner=NONE))

    def _cut(self, steps: Steps) -> Ints:
        """[segment, 2]. From `beyond` on all is free, and a last segment closes the list."""
        own = np.array(steps, np.int64).T
        return np.vstack([own[own[:, 0] < self._beyond], [[self._beyond, own[-1, 1]], [FAR, FAR]]])

    def _most_holds(self) -> Ints:
        """[resource]"""
        shop, lists = self.shop, self.shop.resources.need_lists
        operations = np.bincount(
            np.unique(shop.operation_of * len(lists) + shop.needs) % len(lists), minlength=len(lists)
        )
        counts: dict[tuple[int, ...], int] = {}
        for own, count in zip(lists, operations.tolist(), strict=True):
            for need in own.needs:
                counts[need.providers] = counts.get(need.providers, 0) + count
        could, shares = np.zeros((2, len(shop.available)))
        for providers, count in counts.items():
            could[list(providers)] += count
            shares[list(providers)] += count / len(providers)
        factor = max(4, _MOST_HOLDS / max(1, shares.sum()))
        return np.asarray(
            np.minimum(could, 100 + factor * shares).astype(np.int64) + 2 * np.diff(shop.first_use).max()
        )

    def _skill_groups(self) -> Ints:
        """[resource]: a number that it shares with those that can stand in for it, directly or not."""
        arcs: list[list[int]] = [[] for _ in self.shop.available]
        for first, *others in {
            need.providers for own in self.shop.resources.need_lists for need in own.needs
        }:
            arcs[first] += others
            for other in others:
                arcs[other].append(first)
        return np.unique(np.array(circles([sorted(own) for own in arcs]), np.int64), return_inverse=True)[1]


def _flat(lists: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Where each list begins and the last ends, and all their items."""
    edges = np.cumsum([0, *map(len, lists)])
    return edges, np.fromiter(chain.from_iterable(lists), np.int64)
