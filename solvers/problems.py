"""The table of problems, by the name that each has in a route."""

from solvers.core.requests.base import Request
from solvers.flow_shop.problem import FlowShop
from solvers.plant.problem import Plant
from solvers.single_machine.problem import SingleMachine
from solvers.unrelated_machines.problem import UnrelatedMachines

_REQUESTS: list[type[Request]] = [
    FlowShop,
    UnrelatedMachines,
    SingleMachine,
    Plant,
]

PROBLEMS = {request.problem: request for request in _REQUESTS}
