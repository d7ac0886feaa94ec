"""How each shape of plant is annealed. The figures come from short trials on a few plants of that shape."""

from typing import NamedTuple


class Style(NamedTuple):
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
    thrift: float = 0
    """A move that wastes an operation's length of machine time is e to this power less likely to pass."""
    lead: float = 0
    """How many operations' lengths the targets are below the record's figures."""
    ample: float = 1
    """The work for each operation from which a cooling starts at the highest temperature."""
    longest: float = 20_000
    """The work for each operation past which several coolings do better than one."""


ROUTES = Style(hot=1, cold=0.05, thrift=1.5, lead=0.5, ample=20_000, longest=30_000)
LINE = Style(hot=0.5, cold=0.05, thrift=1, longest=10_000)
POLISH = LINE._replace(hot=0.2)
"""After a beam, whose sequence a hot walk would lose."""
PARALLEL = Style(
    hot=1.2, cold=0.04, last_hot=0.25, last_cold=0.035, changeovers=0.25, job_changeovers=4, thrift=3
)
INSERTION = Style(last_hot=0.045, last_cold=0.018, changeovers=3)
STAGES = Style(last_hot=0.08, last_cold=0.01)
