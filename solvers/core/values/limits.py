"""How large a request may be. The service passes its limits to the check; the library sets none."""

from pydantic import BaseModel, PositiveFloat, PositiveInt


class Limits(BaseModel):
    max_jobs: PositiveInt = 10_000
    max_single_machine_jobs: PositiveInt = 100_000
    max_machines: PositiveInt = 1_000
    max_durations: PositiveInt = 1_000_000
    """Jobs × machines."""
    max_operations: PositiveInt = 100_000
    """Of a plant, like the four below."""
    max_choices: PositiveInt = 2_000_000
    """Pairs of an operation and a machine that can do it."""
    max_changeover_cells: PositiveInt = 5_000_000
    max_resources: PositiveInt = 10_000
    """Resources, and as many materials."""
    max_needs: PositiveInt = 1_000_000
    """Needs of all operations, those of their machines included, and as many skills, supplies and uses of
    materials."""
    max_downtime_periods: PositiveInt = 100_000
    max_id_characters: PositiveInt = 100_000_000
    """The ids of a result's operations, added up: each operation repeats its job's and its machine's."""
    max_time_limit: PositiveFloat = 3_600
    max_threads: PositiveInt = 64
