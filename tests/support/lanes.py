"""Flow shops that need each width of vector lane."""

import numpy as np

EDGE_SIZES = [31, 32, 33, 64, 65]
LANE_FACTORS = {np.uint16: 1, np.int32: 2**14, np.int64: 2**40}


def stretched(rows, lane):
    """Times of up to 99 made long enough for the lane. The remainders keep them from being scaled back."""
    factor = LANE_FACTORS[lane]
    if factor == 1:
        return rows
    return [
        [time * factor + (job + machine) % 3 for machine, time in enumerate(row)]
        for job, row in enumerate(rows)
    ]
