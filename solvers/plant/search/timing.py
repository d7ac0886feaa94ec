"""The rules of timing and the jobs' costs, for kernels. `rules/builder.py` is their plain twin."""

from solvers.core.kernels.jit import helper
from solvers.core.kernels.records import Record, item
from solvers.core.kernels.vectors import at
from solvers.plant.search.packing import Packed, Tables


@helper
def open_before(plant: Packed, machine: Record, moment: int) -> int:
    if not machine.buckets:
        return moment
    moment = min(moment, plant.beyond)
    stretch = item(plant.buckets, machine.first_bucket + (moment >> machine.shift)).by_moment
    while item(plant.stretches, stretch).end <= moment:
        stretch += 1
    found = item(plant.stretches, stretch)
    count: int = found.count + max(0, moment - found.start)
    return count


@helper
def finish(plant: Packed, machine: Record, first: int, duration: int, unbroken: int) -> tuple[int, int]:
    """For work that may begin at open tick `first`: the open ticks by its end, and the moment of its end."""
    done = min(first + duration, plant.beyond)
    if not machine.buckets:
        return done, done
    tick = min(first, plant.beyond) if unbroken else done - 1
    stretch = item(plant.buckets, machine.first_bucket + (tick >> machine.shift)).by_count
    while item(plant.stretches, stretch).count_end <= tick:
        stretch += 1
    while item(plant.stretches, stretch).count_end < done:
        stretch += 1
        done = min(item(plant.stretches, stretch).count + duration, plant.beyond)
    found = item(plant.stretches, stretch)
    return done, min(found.start + done - found.count, plant.beyond)


@helper
def changeover(plant: Tables, before: Record, family: int, choice: Record) -> int:
    """`before` is any record with the `family` and the `row` that the machine is set up for."""
    length: int = choice.stay if before.family == family else at(plant.cells, before.row + choice.column)
    return length


@helper
def choice_on(plant: Tables, operation: int, machine: int) -> int:
    """The operation's choice on a machine, or −1."""
    own = item(plant.operations, operation)
    low, high = int(own.first_choice), int(own.first_choice + own.choices)
    # The machines of a group are mostly numbered in a row.
    guess: int = low + machine - item(plant.choices, low).machine
    if low <= guess < high and item(plant.choices, guess).machine == machine:
        return guess
    while high - low > 1:
        middle = (low + high) >> 1
        if item(plant.choices, middle).machine <= machine:
            low = middle
        else:
            high = middle
    return low if item(plant.choices, low).machine == machine else -1


@helper
def job_cost(job: Record, end: int) -> int:
    tardiness = max(0, end - job.due)
    cost: int = job.tardiness * tardiness + job.late * (tardiness > 0) + job.per_end * end
    return cost


@helper
def whole_value(plant: Tables, sums: int, makespan: int, max_tardiness: int) -> int:
    """`sums` has the terms that add up over jobs and machines."""
    rates = plant.rates
    by_makespan = rates.makespan * max(makespan, rates.least_makespan)
    return (
        rates.constant
        + sums
        + by_makespan
        + rates.max_tardiness * max(max_tardiness, rates.least_max_tardiness)
    )
