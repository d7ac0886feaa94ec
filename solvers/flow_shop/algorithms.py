"""The flow shop's algorithms and their parameters. Each is the module of the same name in this package."""

from typing import Annotated

from pydantic import Field

from solvers.core.fields import Real, Whole
from solvers.core.options import Algorithm, Parameters


class FlowShopParameters(Parameters):
    """Settings of the named algorithms. One that the chosen algorithm does not read is refused."""

    beam_width: Annotated[Whole, Field(ge=1, le=2**30)] | None = None
    """End after a pass this wide. By default the width grows as far as time and memory allow."""

    removed_jobs: Annotated[Whole, Field(ge=1, le=1000)] = 4
    """How many jobs each iteration takes out and puts back."""

    temperature: Annotated[Real, Field(ge=0, le=1e6)] = 0.4
    """How readily a longer schedule is accepted, in tenths of the mean duration."""


ALGORITHMS = {
    "auto": Algorithm(
        "Beam search, iterated greedy and branch and bound, sharing one record and one bound.", "Taktline"
    ),
    "neh": Algorithm(
        "Inserts the jobs, longest first, each where it lengthens the schedule least.",
        "Nawaz, Enscore and Ham 1983; Taillard 1990",
    ),
    "iterated_greedy": Algorithm(
        "Takes a few jobs out, puts them back greedily and descends by single moves, again and again.",
        "Ruiz and Stützle 2007",
        ("removed_jobs", "temperature"),
    ),
    "beam_search": Algorithm(
        "Builds schedules from both ends and keeps the most promising, with a wider beam each pass.",
        "Libralesso, Focke, Secardin and Jost 2022",
        ("beam_width",),
    ),
    "branch_and_bound": Algorithm(
        "Exact. Fixes jobs at both ends, and returns its record and bound if time runs out.",
        "Prilutsky and Vlasov 2008; Gmys, Mezmaz, Melab and Tuyttens 2020",
    ),
}
