"""The flow-shop request."""

from collections.abc import Iterator
from itertools import chain
from typing import Annotated, NotRequired, cast

from pydantic import Field, with_config
from typing_extensions import TypedDict

from solvers.core.requests import as_sent
from solvers.core.requests.base import Machine, Request
from solvers.core.schedules.instance import indices
from solvers.core.values.faults import Fault
from solvers.core.values.fields import CLOSED, Id, Time
from solvers.core.values.scaling import to_ticks
from solvers.core.values.warnings import Coded
from solvers.flow_shop.algorithms import ALGORITHMS
from solvers.flow_shop.options import FlowShopOptions
from solvers.flow_shop.papers.milp import model
from solvers.flow_shop.schedule import FlowShopInstance

_SKIPS = Coded(
    "zero_durations",
    "Some jobs skip a machine. In a flow shop they still keep their place in its order, and wait there. "
    "To let them pass, the problem is plant.",
)


@with_config(CLOSED)
class FlowShopJob(TypedDict):
    id: NotRequired[Id | None]
    """Any text. By default J1, J2 and so on."""
    durations: Annotated[list[Time], Field(min_length=1)]
    """One for each machine, in route order. 0 skips a machine but keeps the job's place in its order."""


class FlowShop(Request):
    """Every job visits the machines in one order, and every machine takes the jobs in one order."""

    problem = "flow-shop"
    algorithms = ALGORITHMS

    machines: Annotated[list[Machine], Field(min_length=1)] | None = None
    """In route order."""
    jobs: Annotated[list[FlowShopJob], Field(min_length=1)]
    initial_sequence: list[Id] | None = None
    """Your present plan, as job ids. The answer is never longer."""
    options: FlowShopOptions = FlowShopOptions()

    @property
    def instance(self) -> FlowShopInstance:
        return cast(FlowShopInstance, self._instance)

    @classmethod
    def _shape_faults(cls, sent: as_sent.Sent) -> Iterator[Fault]:
        yield from as_sent.duration_count_faults(sent)
        yield from super()._shape_faults(sent)

    def _faults(self) -> Iterator[Fault]:
        yield from super()._faults()
        if self.options.max_moves is not None and self.initial_sequence is None:
            yield Fault(("options", "max_moves"), "max_moves needs an initial_sequence to count moves from.")
        if "milp" in self.options.chosen():
            location = ("options", "pipeline" if self.options.pipeline else "algorithm")
            yield from model.size_faults(len(self.jobs), len(self.jobs[0]["durations"]), location)

    def _build(self) -> FlowShopInstance:
        ticks, scale = to_ticks(list(chain.from_iterable(job["durations"] for job in self.jobs)))
        job_ids = as_sent.job_ids(vars(self))
        return FlowShopInstance(
            job_ids=job_ids,
            machine_ids=as_sent.machine_ids(vars(self)),
            scale=scale,
            initial_plan=indices(self.initial_sequence, job_ids) if self.initial_sequence else None,
            durations=ticks.reshape(len(self.jobs), -1),
            warnings=(_SKIPS,) if 1 < len(self.jobs) < len(ticks) and not ticks.all() else (),
        )
