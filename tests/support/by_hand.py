"""A plant's Result by a hand rule, which needs no compiled kernel."""

from solvers import Plant
from solvers.core.solver import Solver


def by_hand(request, rule="earliest_due_date"):
    """As JSON data. It is the rule's own plan, also where the request's rows are better."""
    plant = Plant.model_validate(request)
    solver = Solver(plant, threads=1)
    solver.search.lower_bound = min(0, plant.instance.root_bound())
    solver.search.offer(*getattr(plant.instance, "dispatched" if rule == "dispatch" else rule), rule)
    return solver._report("completed").model_dump(mode="json")


def rows_of(result):
    """By job and operation."""
    return {(row["job"], row["operation"]): row for row in result["operations"]}
