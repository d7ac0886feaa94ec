"""The plant's request."""

from collections.abc import Iterator
from typing import Annotated, cast

from pydantic import Field

from solvers.core.requests import as_sent
from solvers.core.requests.base import KernelSet, Request
from solvers.core.requests.parsing import Bulk
from solvers.core.search.options import Options, algorithm_field
from solvers.core.values.faults import Fault
from solvers.core.values.fields import SignedMoment, Text
from solvers.core.values.limits import Limits
from solvers.plant import hand_over, kernel_sets
from solvers.plant.algorithms import ALGORITHMS
from solvers.plant.fields import Fields
from solvers.plant.fields.calendars import Calendar
from solvers.plant.fields.changeovers import ChangeoverTable
from solvers.plant.fields.jobs import PlantJob
from solvers.plant.fields.objective import PlantObjective
from solvers.plant.fields.progress import ProgressEntry
from solvers.plant.fields.resources import Material, PlantMachine, Resource
from solvers.plant.fields.rows import ScheduleRow
from solvers.plant.fields.values import Flag, Metadata
from solvers.plant.instance import PlantInstance
from solvers.plant.names import Names, implied_machines
from solvers.plant.request import sizes
from solvers.plant.request.building import build
from solvers.plant.request.floor.references import floor_faults
from solvers.plant.request.references import reference_faults
from solvers.plant.request.rows import row_faults


class PlantOptions(Options):
    """How to search, and when to stop."""

    algorithm: str = algorithm_field(ALGORITHMS)


class Plant(Request):
    """Orders with routings, with shifts, changeovers, people, tools, ovens and materials."""

    problem = "plant"
    algorithms = ALGORITHMS
    initial_field = "initial_schedule"

    calendars: list[Calendar] | None = None
    changeovers: list[ChangeoverTable] | None = None
    machines: Annotated[list[PlantMachine], Field(min_length=1)] | None = None
    """By default, each name that an operation gives is a machine that is always open."""
    resources: list[Resource] | None = None
    """The people and tools that operations need beside their machines."""
    materials: list[Material] | None = None
    jobs: Annotated[list[PlantJob], Field(min_length=1)]
    same_order: Flag | None = None
    """All machines take the jobs in one order, as on a conveyor. No operation may then have a choice."""
    objective: PlantObjective | None = None
    """By default 100 × tardiness + makespan with due dates, and otherwise the makespan; plus any `cost`."""
    initial_schedule: list[ScheduleRow] | None = None
    """Your present plan, for all operations or some. With all of them, the answer is never worse."""
    previous_run: Text | None = None
    """The id of one of your plant runs, whose schedule becomes the `initial_schedule`. Not in the library."""
    progress: list[ProgressEntry] | None = None
    """All that has begun. With it, even if it is empty, the old plan is only a wish. With `previous_run` it
    is by default empty."""
    now: SignedMoment | None = None
    """Rows that begin before it are fixed, and nothing else begins before it. By default 0."""
    freeze_until: SignedMoment | None = None
    """Rows that begin before it are fixed."""
    metadata: Metadata | None = None
    options: PlantOptions = PlantOptions()

    @property
    def instance(self) -> PlantInstance:
        return cast(PlantInstance, self._instance)

    @classmethod
    def kernel_sets(cls) -> list[KernelSet]:
        return kernel_sets.ALL

    def needed_kernels(self) -> list[KernelSet]:
        if self.options.algorithm != "auto":
            return [kernel_sets.BOUNDS]
        if twin := hand_over.twin(self.instance):
            return [*twin.request.needed_kernels(), kernel_sets.BOUNDS]
        return kernel_sets.of_auto(self.instance.shop)

    @classmethod
    def bulk(cls, limits: Limits) -> Bulk:
        return sizes.bulk(limits)

    @classmethod
    def _size_faults(cls, sent: as_sent.Sent, limits: Limits) -> Iterator[Fault]:
        return sizes.size_faults(sent, limits)

    @classmethod
    def _shape_faults(cls, sent: as_sent.Sent) -> Iterator[Fault]:
        return as_sent.duplicate_faults(sent)

    def _faults(self) -> Iterator[Fault]:
        fields = self.fields()
        names = Names(fields)
        if self.previous_run is not None:
            detail = "Only the service knows runs. Give the earlier Result's operations as initial_schedule."
            yield Fault(("previous_run",), detail)
        yield from reference_faults(fields, names, self.clock is not None)
        yield from floor_faults(fields, names)
        if self.progress is None:
            yield from row_faults(fields, names)
        yield from super()._faults()

    def _build(self) -> PlantInstance:
        return build(self.fields(), self.clock)

    def fields(self) -> Fields:
        return Fields(
            jobs=self.jobs,
            machines=self.machines or implied_machines(self.jobs),
            resources=self.resources or [],
            materials=self.materials or [],
            calendars=self.calendars or [],
            changeovers=self.changeovers or [],
            initial_schedule=self.initial_schedule or [],
            previous_run=self.previous_run,
            progress=self.progress,
            same_order=bool(self.same_order),
            objective=self.objective,
            now=0 if self.now is None else self.now,
            freeze_until=self.freeze_until,
            metadata=self.metadata,
        )
