"""The flow shop's algorithms and their parameters. `pipeline/stages.py` says where each is."""

from typing import Annotated, Literal

from pydantic import Field

from solvers.core.search.options import Algorithm, Parameters
from solvers.core.values.fields import Real, Whole

Count = Annotated[Whole, Field(ge=1, le=10**9)]


class FlowShopParameters(Parameters):
    """Settings of the named algorithms. One that the chosen algorithm does not read is refused."""

    beam_width: Annotated[Whole, Field(ge=1, le=2**30)] | None = None
    """End after a pass this wide. By default the width grows as far as time and memory allow."""

    removed_jobs: Annotated[Whole, Field(ge=1, le=1000)] = 4
    """How many jobs each iteration takes out and puts back."""

    temperature: Annotated[Real, Field(ge=0, le=1e6)] = 0.4
    """How readily a longer schedule is accepted, in tenths of the mean duration."""

    initial_temperature: Annotated[Real, Field(gt=0, le=1e6)] = 1.5
    """Where annealing starts, in tenths of the mean duration."""

    cooling: Annotated[Real, Field(gt=0, lt=1)] | None = None
    """What each cooling multiplies the temperature by. By default it is fitted to the time limit."""

    steps_per_job: Annotated[Whole, Field(ge=1, le=10**6)] = 10
    """Annealing cools after this many steps for each job."""

    patience: Count = 200
    """Annealing ends after this many temperatures in a row at which no step shortened the schedule."""

    population: Annotated[Whole, Field(ge=2, le=10_000)] = 24
    """The sequences that each thread breeds from."""

    generations: Count | None = None
    """End after `population` × this many children. By default the search uses all its time."""

    crossover: Literal["order", "position", "both"] = "both"
    """A child takes from one parent the jobs before a cut (`order`) or at random places (`position`)."""

    mutation: Literal["swap", "reversal", "both"] = "both"
    """A mutation swaps two jobs, or reverses the segment between them."""

    mutation_rate: Annotated[Real, Field(ge=0, le=1)] = 0.5
    """The share of children that mutate."""

    insertions: Annotated[Whole, Field(ge=0, le=100)] = 20
    """How many random jobs of each new sequence move to their best place. 0 is the paper's plain method."""

    ants: Annotated[Whole, Field(ge=1, le=10_000)] = 5
    """The sequences built in each round."""

    rounds: Count | None = None
    """End the ant colony after this many rounds. By default it uses all its time."""

    evaporation: Annotated[Real, Field(gt=0, le=1)] = 0.25
    """The share of the pheromone that each round replaces."""

    ties: Annotated[Whole, Field(ge=1, le=10_000)] = 20
    """How often the assignment problem is solved, each time with its ties broken anew."""

    keep: Annotated[Whole, Field(ge=1, le=100)] = 5
    """How many of the best sequences by Johnson's rule pass to the next stage."""

    s: Count | None = None
    """End once no sequence within this many moves is shorter. By default it grows as time allows."""


_PAPER = "Prilutsky and Vlasov 2008"
_ANNEALING = ("initial_temperature", "cooling", "steps_per_job", "patience")
_GENETIC = ("population", "generations", "crossover", "mutation", "mutation_rate")
_ANTS = ("ants", "rounds", "evaporation", "insertions")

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
    "annealing": Algorithm(
        "Moves random jobs, and accepts a longer schedule less and less readily.", f"{_PAPER}, A1", _ANNEALING
    ),
    "genetic": Algorithm(
        "Breeds a population of sequences by crossover and mutation.",
        f"{_PAPER}, A2",
        (*_GENETIC, "insertions"),
    ),
    "ant_colony": Algorithm(
        "Builds sequences by the pheromone that good ones left on pairs of job and position.",
        f"{_PAPER}, A3",
        _ANTS,
    ),
    "assignment": Algorithm(
        "Gives the jobs the positions with the most pheromone in all. Runs the ant colony first if need be.",
        f"{_PAPER}, A4",
        (*_ANTS, "ties"),
    ),
    "frontal": Algorithm("Orders the jobs by their total work, rising and falling.", f"{_PAPER}, A5"),
    "johnson": Algorithm(
        "Tries Johnson's two-machine rule on every pair of machines.", f"{_PAPER}, A6", ("keep",)
    ),
    "combined": Algorithm(
        "Seeds genetic with the sequences of annealing, ant_colony, assignment, frontal and johnson.",
        _PAPER,
        (*_ANNEALING, *_GENETIC, *_ANTS, "ties", "keep"),
    ),
    "milp": Algorithm("Exact, for small shops. Solves the mixed-integer model with HiGHS.", _PAPER),
    "s_optimal": Algorithm(
        "Descends until no sequence within s moved jobs is shorter, and reports the s that it proved.",
        "Miretsky",
        ("s",),
    ),
}
