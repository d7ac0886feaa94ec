"""The options of a flow-shop run."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Annotated

from pydantic import Field

from solvers.core.search.options import Algorithm, Options, algorithm_field, unknown_algorithm
from solvers.core.values.faults import Fault
from solvers.core.values.fields import Text, Whole
from solvers.flow_shop.algorithms import ALGORITHMS, FlowShopParameters

_Stage = Annotated[list[Text], Field(min_length=1, max_length=20)]
_REPLANNERS = ("auto", "s_optimal")


class FlowShopOptions(Options):
    """How to search, and when to stop."""

    algorithm: str = algorithm_field(ALGORITHMS)
    parameters: FlowShopParameters = FlowShopParameters()

    pipeline: Annotated[list[_Stage], Field(min_length=1, max_length=20)] | None = None
    """In place of `algorithm`: stages, each a list of algorithm names. A stage starts from the best
    sequences of all the stages before it."""

    max_moves: Annotated[Whole, Field(ge=0, le=10**9)] | None = None
    """The answer differs from `initial_sequence` by at most this many moved jobs."""

    def chosen(self) -> list[str]:
        return list(dict.fromkeys(chain(*self.pipeline))) if self.pipeline else super().chosen()

    def faults(self, algorithms: Mapping[str, Algorithm]) -> Iterator[Fault]:
        if unknown := list(self._unknown_stages(algorithms)):
            yield from unknown
            return
        yield from super().faults(algorithms)
        if self.algorithm in algorithms:
            yield from self._contradictions()

    def _unknown_stages(self, algorithms: Mapping[str, Algorithm]) -> Iterator[Fault]:
        for stage, names in enumerate(self.pipeline or ()):
            for place, name in enumerate(names):
                if name not in algorithms:
                    yield Fault(("options", "pipeline", stage, place), unknown_algorithm(name, algorithms))

    def _contradictions(self) -> Iterator[Fault]:
        if self.pipeline and self.algorithm != "auto":
            detail = (
                f"Give either a pipeline or the algorithm {self.algorithm}, which can be one of its stages."
            )
            yield Fault(("options", "pipeline"), detail)
        if self.max_moves is None:
            return
        if self.pipeline or self.algorithm not in _REPLANNERS:
            which = "A pipeline" if self.pipeline else self.algorithm
            detail = f"{which} cannot keep to max_moves. Use the algorithm {' or '.join(_REPLANNERS)}."
            yield Fault(("options", "max_moves"), detail)
        elif self.parameters.s is not None:
            detail = (
                "Give either s or max_moves: a descent to an s-optimal sequence may move any number of jobs."
            )
            yield Fault(("options", "parameters", "s"), detail)
