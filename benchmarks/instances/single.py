"""Random single-machine requests that always have a schedule."""

from typing import Any

import numpy as np

SLACKS = (0.05, 0.2, 0.6)


def generate(jobs: int, slack: float, seed: int = 0) -> dict[str, Any]:
    """Durations are 1–100. A deadline is up to `slack` × the total work after its job ends in one order."""
    random = np.random.default_rng([seed, jobs, round(100 * slack)])
    durations = random.integers(1, 101, jobs)
    deadlines = np.cumsum(durations) + random.integers(0, int(slack * durations.sum()) + 1, jobs)
    pairs = random.permutation(np.column_stack([durations, deadlines])).tolist()
    return {"jobs": [{"duration": duration, "deadline": deadline} for duration, deadline in pairs]}
