"""How each shape of plant is annealed. The figures come from trials on a sample of plants of that shape."""

from typing import NamedTuple


class Style(NamedTuple):
    """Temperatures are in units of what it costs to delay one job, or the last, by one operation."""

    hot: float
    cold: float
    """Where the terms that add up over the jobs matter most."""
    last_hot: float
    last_cold: float
    """Where the makespan, the largest tardiness or the changeovers do."""
    thrift: float
    """A move that wastes an operation's length of machine time is e to this power less likely to pass."""
    lead: float
    """How many operations' lengths the targets are below the record's figures."""
    ample: float
    """The work for each operation from which a cooling starts at the highest temperature."""
    longest: float
    """The work for each operation past which several coolings do better than one."""


ROUTES = Style(hot=2, cold=0.03, last_hot=0.15, last_cold=0.01, thrift=2, lead=0, ample=20_000, longest=1e5)
LINE = Style(hot=1, cold=0.03, last_hot=0.15, last_cold=0.01, thrift=2, lead=0, ample=1, longest=1e5)
PARALLEL = Style(hot=2, cold=0.05, last_hot=0.15, last_cold=0.01, thrift=0, lead=0, ample=1, longest=1e5)
INSERTION = Style(hot=0, cold=0, last_hot=0.15, last_cold=0.02, thrift=0, lead=0, ample=2_000, longest=1e5)
STAGES = Style(hot=0, cold=0, last_hot=0.08, last_cold=0.01, thrift=0, lead=0, ample=1, longest=1e5)
POLISH = LINE._replace(hot=0.2)
"""After a beam, whose sequence a hot walk would lose."""
