"""How a run is to search, and the table entry that describes an algorithm."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from solvers.core.values.faults import Fault, quoted, suggestion
from solvers.core.values.fields import Model, Real, Whole


class Algorithm(NamedTuple):
    summary: str
    source: str
    parameters: tuple[str, ...] = ()
    """The fields of the problem's `Parameters` that it reads."""


class Parameters(Model):
    """Settings of the named algorithms."""


class Options(Model):
    """How to search, and when to stop."""

    time_limit: Annotated[Real, Field(gt=0)] = 10
    """Seconds from the moment a worker takes the run, preparation included."""

    algorithm: str = "auto"
    """A name from `GET /v1/algorithms`. `auto` is the strongest."""

    parameters: Parameters = Parameters()

    target_gap: Annotated[Real, Field(ge=0, le=1)] = 0
    """Stop once `gap` is no greater. 0.01 is 1%."""

    seed: Annotated[Whole, Field(ge=-(2**63), lt=2**64)] = 0

    threads: Annotated[Whole, Field(ge=1, le=1024)] | None = None
    """By default, the worker's."""

    work_limit: Annotated[Whole, Field(ge=1, le=2**62)] | None = None
    """A budget in units of work, each roughly a microsecond of one core. If it is what ends the run, the
    same request and `threads` give the same schedule."""

    def chosen(self) -> list[str]:
        """The algorithms that the caller picked."""
        return [self.algorithm]

    def label(self) -> str | None:
        """The name that all records carry, or None where each carries that of the method behind it."""
        return None if self.algorithm == "auto" else self.algorithm

    def faults(self, algorithms: Mapping[str, Algorithm]) -> Iterator[Fault]:
        if self.algorithm not in algorithms:
            yield Fault(("options", "algorithm"), unknown_algorithm(self.algorithm, algorithms))
            return
        chosen = [name for name in self.chosen() if name in algorithms]
        for name in self.parameters.model_dump(exclude_unset=True, exclude_none=True):
            users = [user for user, algorithm in algorithms.items() if name in algorithm.parameters]
            if not set(users) & set(chosen):
                detail = f"{name} does not apply to {', '.join(chosen)}. It applies to {', '.join(users)}."
                yield Fault(("options", "parameters", name), detail)


def algorithm_field(algorithms: Mapping[str, Algorithm]) -> Any:
    """The `algorithm` field of one problem's options, which lists that problem's names."""
    names = ", ".join(f"`{name}`" for name in algorithms)
    return Field("auto", description=f"One of {names}. `auto` is the strongest.")


def unknown_algorithm(name: str, algorithms: Mapping[str, Algorithm]) -> str:
    known = ", ".join(algorithms)
    return f"There is no algorithm {quoted(name)}.{suggestion(name, algorithms)} This problem has {known}."
