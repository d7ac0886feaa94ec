"""The fields of a plant's request."""

from typing_extensions import TypedDict

from solvers.plant.fields.calendars import Calendar
from solvers.plant.fields.changeovers import ChangeoverTable
from solvers.plant.fields.jobs import PlantJob
from solvers.plant.fields.objective import PlantObjective
from solvers.plant.fields.progress import ProgressEntry
from solvers.plant.fields.resources import Material, PlantMachine, Resource
from solvers.plant.fields.rows import ScheduleRow
from solvers.plant.fields.values import Metadata


class Fields(TypedDict):
    """A request's fields once their types are right, with every list present."""

    jobs: list[PlantJob]
    machines: list[PlantMachine]
    resources: list[Resource]
    materials: list[Material]
    calendars: list[Calendar]
    changeovers: list[ChangeoverTable]
    initial_schedule: list[ScheduleRow]
    previous_run: str | None
    progress: list[ProgressEntry] | None
    same_order: bool
    objective: PlantObjective | None
    now: int | float | str
    freeze_until: int | float | str | None
    metadata: Metadata | None
