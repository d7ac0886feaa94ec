"""Runs and changeovers work only in the joint open time of their machines and resources."""

from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import Domain

from solvers.plant.proof.constraints import moment_of
from solvers.plant.proof.floor.relaxation import Calendar, FloorRelaxation
from solvers.plant.proof.floor.tasks import Period, Task


class Ticks(NamedTuple):
    """A period in a calendar's open ticks. It means nothing unless the work follows that calendar."""

    calendar: Calendar
    start: Any
    end: Any
    least: int
    most: int
    """The range of `start`."""


def add_calendars(model: Any, relaxation: FloorRelaxation, task: Task) -> dict[int, Ticks]:
    """Gives the ticks of its run, by the `id` of each calendar in which that has room."""
    shop, calendars, runs = relaxation.shop, relaxation.calendars, {}
    known = {id(calendar): calendar for calendar in calendars.values()}
    for key, chosen in task.by(lambda mode: id(calendars[mode.demand.run_time])).items():
        if ticks := _add_work(model, known[key], task.run, task.work, (task.head, task.latest), [chosen]):
            runs[key] = ticks
    if shop.unbroken[task.operation]:
        model.add(task.run.size == task.work)
    if task.changeover:
        window = task.free, task.latest
        for key, chosen in task.by(lambda mode: id(calendars[mode.demand.changeover_time])).items():
            condition = [chosen, task.changes_over]
            _add_work(model, known[key], task.changeover, task.changeover_work, window, condition)
        for mode, chosen in task.modes:
            if not mode.demand.can_change_over:
                model.add_implication(chosen, ~task.changes_over)
    for machine, chosen in task.leads.items():
        if time := shop.start_times[machine]:
            starts, ends, *_ = calendars[time].stretches
            moments = Domain.from_intervals(np.column_stack([starts, ends - 1]).tolist())
            model.add_linear_expression_in_domain(task.start, moments).only_enforce_if(chosen)
    return runs


def _add_work(
    model: Any, calendar: Calendar, period: Period, work: Any, window: tuple[int, int], condition: list[Any]
) -> Ticks | None:
    stretches, (earliest, latest) = calendar.stretches, window
    least, past = stretches.open_before(np.array(window)).tolist()
    if least == past:
        model.add_bool_or([~literal for literal in condition])
        return None
    if past - least == latest - earliest:
        start, end, size = period.start + (least - earliest), period.end + (least - earliest), period.size
    else:
        start, last = (model.new_int_var(least, past - 1, "") for _ in range(2))
        end, size = last + 1, last + 1 - start
        for tick, moment in ((start, period.start), (last, period.end - 1)):
            model.add(moment == moment_of(model, stretches, tick, least, past - 1)).only_enforce_if(condition)
        model.add(size >= work).only_enforce_if(condition)
    if latest > calendar.exact_until:
        may_pause = model.new_bool_var("")
        model.add(period.end > calendar.exact_until).only_enforce_if(may_pause)
        condition = [*condition, ~may_pause]
    model.add(size == work).only_enforce_if(condition)
    return Ticks(calendar, start, end, least, past - 1)
