"""How a walk is annealed. Each search has its own figures, from short trials on a few plants of its shape."""

from typing import NamedTuple


class Cooling(NamedTuple):
    """Temperatures are in units of what it costs to delay one job, or the last, by a usual operation."""

    hot: float = 0
    cold: float = 0
    """Where the terms that add up over the jobs matter most."""
    last_hot: float = 0.15
    last_cold: float = 0.015
    """Where the makespan, the largest tardiness or the changeovers do."""
    changeovers: float = 0
    """How many mean changeovers count into the usual operation."""
    job_changeovers: float = 0
    """How many more count for `hot` and `cold`, since a changeover delays every job behind it."""
    busy_penalty: float = 0
    """A move that wastes an operation's length of machine time is e to this power less likely to pass."""
    blur: float = 0
    """Over how many operations' lengths a cooling first spreads closed time, where the shop has any."""
    lead: float = 0
    """How many operations' lengths the targets are below the incumbent's figures."""
    full_heat_work: float = 1
    """The work for each operation from which a cooling starts at the highest temperature."""
    longest: float = 20_000
    """The work for each operation past which several coolings do better than one."""


WITH_ROUTES = Cooling(
    hot=1,
    cold=0.05,
    last_hot=0.4,
    last_cold=0.025,
    busy_penalty=1.5,
    lead=1.5,
    full_heat_work=20_000,
    longest=30_000,
)
"""For the two walks that move single operations: that of plants with routes, and the general one."""
