"""Taktline's solvers as a plain library.

The names in `__all__` are the public interface. Every submodule is private and may change in any release.
"""

from solvers.core.schedules.result import Result
from solvers.core.solver import evaluate, solve
from solvers.flow_shop.problem import FlowShop
from solvers.plant.problem import Plant
from solvers.plant.promising.promise import promise
from solvers.plant.promising.schema import Promise
from solvers.single_machine.problem import SingleMachine
from solvers.unrelated_machines.problem import UnrelatedMachines

__all__ = [
    "FlowShop",
    "Plant",
    "Promise",
    "Result",
    "SingleMachine",
    "UnrelatedMachines",
    "evaluate",
    "promise",
    "solve",
]
