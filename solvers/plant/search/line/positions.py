"""An order of the jobs, with the machines' state along it, so that timing can begin anywhere."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.kernels.jit import helper
from solvers.core.kernels.random import Random
from solvers.core.kernels.records import Record, Records, item, layout, records
from solvers.core.kernels.vectors import at
from solvers.plant.rules.shop import NONE, Shop
from solvers.plant.search.blur import SHARP, Blur, blur_end, blurred_pace
from solvers.plant.search.families import family_groups
from solvers.plant.search.guide import BEST, Guide, guide_cost, guide_slope
from solvers.plant.search.packing import Packed
from solvers.plant.search.timing import changeover, finish, job_cost, open_before

_STATION = layout(wide="done", floats="flow", narrow="family row last_with_row")
_TOTALS = layout(wide="sums changeover makespan max_tardiness", floats="cost flow")
_JOB = layout(wide="end trial_end blurred_end", floats="pace", narrow="position")
_STATE = layout(wide="stale")


class Positions(NamedTuple):
    """A *mark* is every `stride`-th position, and the end. The last row of a table by mark is for a trial."""

    sequence: Ints
    trial: Ints
    """The same, but for the move on trial."""
    jobs: Records
    stride: int
    stations: Records
    """[mark, machine]: before that position. `flow` is what a tick's delay there costs all that follows."""
    totals: Records
    """[mark]: `sums` is of the objective, and `cost` of the guide. `flow` is of all that follows."""
    same_count: Ints
    """[operation]: whether its job's next has the same open time and no wait, and so needs no look-up."""
    by_machine: Ints
    """[operation]: whether it waited for its machine and not for its job."""
    by_family: Ints
    blur: Blur
    """The guide sees each job's end through it."""
    best_sequence: Ints
    best: Records
    state: Records
    random: Random


def make_positions(shop: Shop, plant: Packed, random: Random) -> Positions:
    # Copying the machines' state must not cost more than timing the jobs between two marks.
    stride = max(1, shop.machines * shop.jobs // shop.operations)
    marks = -(-shop.jobs // stride) + 2
    stations = records(_STATION, marks * shop.machines, last_with_row=NONE)
    for field, source in (("done", "free"), ("family", "family"), ("row", "row")):
        stations[field][: shop.machines] = plant.machines[source]
    calendar = np.array([*map(id, shop.open_times)])[shop.machine]
    same_count = np.append((calendar[1:] == calendar[:-1]) & (shop.wait[1:] == 0), False)
    same_count[shop.first_operation[1:] - 1] = False
    return Positions(
        sequence=np.zeros(shop.jobs, np.int64),
        trial=np.zeros(shop.jobs, np.int64),
        jobs=records(_JOB, shop.jobs),
        stride=stride,
        stations=stations,
        totals=records(_TOTALS, marks),
        same_count=same_count.astype(np.int64),
        by_machine=np.zeros(shop.operations, np.int64),
        by_family=family_groups(shop.family * shop.machines + shop.machine),
        blur=SHARP,
        best_sequence=np.zeros(shop.jobs, np.int64),
        best=records(BEST, 1),
        state=records(_STATE, 1),
        random=random,
    )


@helper
def copy_mark(plant: Packed, line: Positions, source: int, target: int) -> None:
    """All but the flows."""
    machines = len(plant.machines)
    for machine in range(machines):
        old, new = (
            item(line.stations, source * machines + machine),
            item(line.stations, target * machines + machine),
        )
        new.done = old.done
        new.family = old.family
        new.row = old.row
        new.last_with_row = old.last_with_row
    flow = item(line.totals, target).flow
    line.totals[target] = line.totals[source]
    item(line.totals, target).flow = flow


@helper
def _count(
    plant: Packed,
    guide: Guide,
    totals: Record,
    job: Record,
    end: int,
    blurred_end: int,
    length: int,
    changes: int,
) -> None:
    rates = plant.rates
    own = rates.changeover * length + rates.changes * changes
    totals.sums += own + job_cost(job, end)
    totals.changeover += length
    totals.makespan = max(totals.makespan, end)
    totals.max_tardiness = max(totals.max_tardiness, end - job.due)
    totals.cost += (
        own + guide_cost(plant, guide, job, blurred_end) + rates.makespan * max(0, end - guide.makespan)
    )


@helper
def time_job(plant: Packed, line: Positions, guide: Guide, number: int, keep: bool) -> int:
    """Put a job behind the trial's. Returns its end."""
    job, trial = item(plant.jobs, number), len(line.totals) - 1
    end, lengths, changes = job.release, 0, 0
    done = follows = 0
    for link in range(job.first_part, job.first_assembly):
        end = max(end, item(line.jobs, at(plant.links, link)).trial_end)
    for place in range(job.first_operation, job.last_operation + 1):
        operation, choice = item(plant.operations, place), item(plant.choices, place)
        machine = item(plant.machines, choice.machine)
        station = item(line.stations, trial * len(plant.machines) + choice.machine)
        length = changeover(plant, station, operation.family, choice)
        by_job = done if follows else open_before(plant, machine, end + operation.wait)
        by_machine = station.done + length
        follows = at(line.same_count, place)
        done = min(max(by_job, by_machine) + choice.duration, plant.beyond)
        if operation.unbroken or not follows:
            done, end = finish(plant, machine, max(by_job, by_machine), choice.duration, operation.unbroken)
        station.done = done
        station.family = operation.family
        station.row = choice.row
        lengths += length
        if keep:
            line.by_machine[place] = by_machine >= by_job
        if plant.rates.changes and operation.old_machine != NONE:
            changes += operation.old_previous != station.last_with_row
            station.last_with_row = place
    own, last = item(line.jobs, number), item(plant.choices, job.last_operation).machine
    own.trial_end, blurred_end = end, blur_end(plant, line.blur, last, done, end)
    if keep:
        own.blurred_end = blurred_end
        own.pace = blurred_pace(plant, line.blur, last, done) / item(plant.machines, last).pace
    _count(plant, guide, item(line.totals, trial), job, end, blurred_end, lengths, changes)
    return int(end)


@helper
def find_flows(plant: Packed, line: Positions, guide: Guide) -> None:
    machines = len(plant.machines)
    trial = (len(line.totals) - 1) * machines
    for machine in range(machines):
        item(line.stations, trial + machine).flow = 0.0
    total = 0.0
    for position in range(len(line.sequence) - 1, -1, -1):
        job, own = item(plant.jobs, line.sequence[position]), item(line.jobs, line.sequence[position])
        flow = own.pace * guide_slope(plant, guide, job, own.blurred_end)
        flow += plant.rates.makespan * (own.end > guide.makespan)
        total += flow
        for place in range(job.last_operation, job.first_operation - 1, -1):
            station = item(line.stations, trial + item(plant.choices, place).machine)
            flow += station.flow
            station.flow = flow * at(line.by_machine, place)
            flow -= station.flow
        if position % line.stride == 0:
            mark = position // line.stride * machines
            item(line.totals, position // line.stride).flow = total
            for machine in range(machines):
                pace = item(plant.machines, machine).pace
                item(line.stations, mark + machine).flow = item(line.stations, trial + machine).flow * pace
