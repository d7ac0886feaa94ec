"""Names for the kinds of array that the solvers pass around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

Lanes: TypeAlias = NDArray[Any]
"""Times in the lane width chosen for the instance: int16, int32 or int64."""

Plan: TypeAlias = Ints
"""The decisions that fix a schedule. Each problem's `Instance` gives the layout, and stored runs hold it."""
