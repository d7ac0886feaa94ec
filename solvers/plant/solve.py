"""Runs the algorithm that a plant's request names."""

from solvers.core.search.shared_state import Search
from solvers.plant import proof
from solvers.plant.problem import Plant


def search(request: Plant, search: Search) -> None:
    instance = request.instance
    if instance.kept_orders and request.options.algorithm == "auto":
        search.offer(*instance.kept_orders, "initial")
    search.offer(*instance.dispatched, "dispatch")
    if request.options.algorithm == "auto" and (steps := proof.steps(instance, search)):
        search.run(steps)


def warm_up() -> None:
    proof.warm_up()
