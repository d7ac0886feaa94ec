"""All machines' lists as one chain, in which a *head* stands for a machine's beginning.

Every move exchanges two stretches, of which one may be empty. No machine ever waits, so each piece between
two joins only shifts in time. Its cost is convex in the shift, and so never below its tangent.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper, routine
from solvers.core.kernels.records import Records, item, layout, records
from solvers.core.kernels.vectors import (
    at,
    from_lane,
    lanes,
    lanes_of,
    load,
    maximum,
    put,
    select,
    splat,
    total,
)
from solvers.plant.rules.shop import Shop

_NODE = layout(wide="duration due tardiness per_end position")
_LINK = layout(wide="node end changeover slope stop")


class Chain(NamedTuple):
    """The nodes are the jobs, then a head for each machine, then one more that ends the chain."""

    nodes: Records
    """A head's `duration` is when its machine is free."""
    changeovers: Ints
    """[node × node]"""
    jobs: int
    rate: int
    """What a tick of changeover costs."""
    order: Ints
    """[position]: its node. The first is a head."""
    links: Records
    """[position]. `slope` is a sum up to and with it, and `stop` is the position of the next head."""
    edges: Ints
    """[3, position]: how far it ends from its due date, and its rate if it is in time, and if it is late."""


def changeovers_of(shop: Shop) -> Ints:
    """[node, node]"""
    table, own, size = shop.changeovers, shop.first_choice[:-1], shop.jobs + shop.machines + 1
    rows, families = np.append(table.row[own], shop.first_row), np.append(shop.family, shop.first_family)
    lengths = np.zeros((size, size), np.int64)
    lengths[:-1, : shop.jobs] = np.where(
        families[:, None] == shop.family, table.stay[own], table.cells[rows[:, None] + table.column[own]]
    )
    return lengths


def make_chain(shop: Shop, changeovers: Ints) -> Chain:
    size, costs = len(changeovers), shop.costs
    nodes = records(_NODE, size)
    nodes["duration"][:-1] = np.append(shop.duration[shop.first_choice[:-1]], shop.free_from)
    jobs = nodes[: shop.jobs]
    jobs["due"] = np.where(costs.tardiness > 0, shop.due, 0)
    jobs["tardiness"], jobs["per_end"] = costs.tardiness, costs.end
    order, edges = np.zeros(size, np.int64), np.zeros((3, size + lanes_of(np.int64)), np.int64)
    return Chain(nodes, changeovers.ravel(), shop.jobs, costs.changeover, order, records(_LINK, size), edges)


def order_of(shop: Shop, order: Ints, choice: Ints) -> Ints:
    heads = np.arange(shop.machines + 1)
    machines = np.append(heads, shop.machine[choice[order]])
    return np.append(shop.jobs + heads, order)[np.argsort(machines, kind="stable")]


def decisions_of(shop: Shop, order: Ints) -> tuple[Ints, Ints]:
    is_head = order >= shop.jobs
    machines = order[is_head][np.cumsum(is_head) - 1] - shop.jobs
    return order[~is_head], shop.first_choice[:-1] + machines[np.argsort(order)[: shop.jobs]]


@routine
def retime(chain: Chain) -> int:
    """Makes the links follow the order. Returns the cost."""
    size = len(chain.order)
    cost = end = slope = before = 0
    for position in range(size):
        number = at(chain.order, position)
        node, link = item(chain.nodes, number), item(chain.links, position)
        link.changeover = at(chain.changeovers, before * size + number)
        end = node.duration + (end + link.changeover if number < chain.jobs else 0)
        owed = node.tardiness if end > node.due else 0
        slope += node.per_end + owed
        cost += owed * (end - node.due) + node.per_end * end + chain.rate * link.changeover
        link.node = before = number
        link.end = end
        for row, value in enumerate((abs(end - node.due), node.tardiness - owed, owed)):
            put(chain.edges, row * chain.edges.shape[1] + position, value)
        link.slope = slope
        node.position = position
    stop = size
    for position in range(size - 1, -1, -1):
        item(chain.links, position).stop = stop
        stop = position if at(chain.order, position) >= chain.jobs else stop
    return cost


@helper
def _join(chain: Chain, before: int, end: int, low: int, high: int) -> tuple[int, int, int, int]:
    """Of a piece behind a node that ends then: its shift, added changeover, last node and end."""
    if low == high:
        return 0, 0, before, end
    first, last = item(chain.links, low), item(chain.links, high - 1)
    added = at(chain.changeovers, before * len(chain.order) + first.node) - first.changeover
    shift = end + added - item(chain.links, low - 1).end
    return shift, added, last.node, last.end + shift


@helper
def _tangent(chain: Chain, low: int, high: int, shift: int) -> int:
    cost: int = shift * (item(chain.links, high - 1).slope - item(chain.links, low - 1).slope)
    return cost


@helper
def _above_tangent(chain: Chain, low: int, high: int, shift: int) -> int:
    """From the jobs that the shift takes across their due dates."""
    edges, rates = chain.edges, (1 + (shift < 0)) * chain.edges.shape[1]
    cost = zero = splat(edges, 0)
    for position in range(low, high, lanes(edges)):
        past = maximum(zero, splat(edges, abs(shift)) - load(edges, position))
        cost = cost + select(from_lane(high - position), zero, past * load(edges, rates + position))
    return int(total(cost))


@helper
def price(chain: Chain, a: int, b: int, c: int, d: int, most_changeover: int, most: int) -> int:
    """What it adds to exchange [a, b) with the later [c, d). It is exact only below `most`."""
    start, other = item(chain.links, a - 1), item(chain.links, c - 1)
    middle_end, rest_end = min(c, start.stop), other.stop
    second, added, node, end = _join(chain, start.node, start.end, c, d)
    middle, more, node, end = _join(chain, node, end, b, middle_end)
    added += more
    if start.stop < c:
        node, end = other.node, other.end
    first, more, node, end = _join(chain, node, end, a, b)
    added += more
    rest, more, node, end = _join(chain, node, end, d, rest_end)
    added += more
    if added > most_changeover:
        return most
    cost = chain.rate * added + _tangent(chain, a, b, first) + _tangent(chain, b, middle_end, middle)
    cost += _tangent(chain, c, d, second) + _tangent(chain, d, rest_end, rest)
    if cost >= most:
        return cost
    for low, high, shift in ((a, b, first), (c, d, second), (b, middle_end, middle), (d, rest_end, rest)):
        cost += _above_tangent(chain, low, high, shift)
        if cost >= most:
            break
    return cost


@helper
def exchange(chain: Chain, a: int, b: int, c: int, d: int) -> None:
    """In the order alone."""
    position = a
    for low, high in ((c, d), (b, c), (a, b)):
        for source in range(low, high):
            put(chain.order, position, item(chain.links, source).node)
            position += 1
