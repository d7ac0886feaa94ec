"""The catalogue of algorithms, read from the problems' own tables."""

from functools import cache
from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict

from solvers.core.requests.base import Request
from solvers.core.values.fields import Number
from solvers.problems import PROBLEMS

router = APIRouter(tags=["algorithms"])


class ParameterInfo(BaseModel):
    """A field of `options.parameters`."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    name: str
    type: str
    """Its JSON type."""
    description: str
    default: Any
    """Null where the algorithm chooses for itself."""
    minimum: Number | None
    maximum: Number | None
    exclusive_minimum: Number | None
    exclusive_maximum: Number | None
    choices: list[str] | None


class AlgorithmInfo(BaseModel):
    name: str
    summary: str
    source: str
    parameters: list[ParameterInfo]


class ProblemAlgorithms(BaseModel):
    problem: str
    algorithms: list[AlgorithmInfo]


class Catalogue(BaseModel):
    problems: list[ProblemAlgorithms]


@router.get("/algorithms", summary="List the algorithms")
async def list_algorithms() -> Catalogue:
    """Each problem's algorithms, with their parameters and sources."""
    return _catalogue()


@cache
def _catalogue() -> Catalogue:
    return Catalogue(problems=[_algorithms(request) for request in PROBLEMS.values()])


def _algorithms(request: type[Request]) -> ProblemAlgorithms:
    options = request.model_fields["options"].get_default(call_default_factory=True)
    fields = options.parameters.model_json_schema()["properties"]
    algorithms = [
        AlgorithmInfo(
            name=name,
            summary=algorithm.summary,
            source=algorithm.source,
            parameters=[_parameter(parameter, fields[parameter]) for parameter in algorithm.parameters],
        )
        for name, algorithm in request.algorithms.items()
    ]
    return ProblemAlgorithms(problem=request.problem, algorithms=algorithms)


def _parameter(name: str, schema: dict[str, Any]) -> ParameterInfo:
    schema = schema | schema.get("anyOf", [{}])[0]
    return ParameterInfo(
        name=name,
        type=schema["type"],
        description=" ".join(schema.get("description", "").split()),
        default=schema.get("default"),
        minimum=schema.get("minimum"),
        maximum=schema.get("maximum"),
        exclusive_minimum=schema.get("exclusiveMinimum"),
        exclusive_maximum=schema.get("exclusiveMaximum"),
        choices=schema.get("enum"),
    )
