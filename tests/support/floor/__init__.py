"""A slow, plain reading of a plant with all its floor rules. It shares no code with the solver.

An operation is a pair (job id, operation id). Times are whole millionths of the request's unit, and
quantities and values are fractions.
"""

from tests.support.floor.drawing import floor_plant
from tests.support.floor.result import check_result
from tests.support.floor.schedule import check_schedule
from tests.support.floor.search import optimum

__all__ = ["check_result", "check_schedule", "floor_plant", "optimum"]
