"""The plan that a planner would make on a board: job after job, each at the back of its machines."""

from solvers.plant.floor.builder import builder_for
from solvers.plant.rules.builder import ScheduleBuilder
from solvers.plant.rules.precedence import in_order, inherited
from solvers.plant.rules.shop import Shop


def due_date_order(shop: Shop) -> list[int]:
    """Parts come before their assemblies, and jobs with no due date last."""
    return in_order(shop.predecessors, inherited(shop.predecessors, shop.due.tolist()))


def dispatch(shop: Shop) -> ScheduleBuilder:
    """Job after job by due date, each operation at the back of the machine where it ends soonest."""
    builder = builder_for(shop)
    first_operation = shop.first_operation.tolist()
    for job in due_date_order(shop):
        for operation in range(first_operation[job], first_operation[job + 1]):
            builder.add(operation)
    return builder
