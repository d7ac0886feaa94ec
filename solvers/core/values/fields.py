"""The kinds of value that requests and results are made of."""

from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    WithJsonSchema,
    WrapValidator,
    field_validator,
)
from pydantic_core import CoreSchema, core_schema

from solvers.core.values.faults import check_in_slices

LARGEST_TIME = 2**62
"""The most that all of a request's times may add up to, in ticks. Twice as much still fits 64 bits."""

CLOSED = ConfigDict(extra="forbid", use_attribute_docstrings=True, hide_input_in_errors=True)


class Model(BaseModel):
    """A part of a request: it refuses unknown fields."""

    model_config = ConfigDict(**CLOSED, frozen=True)

    _in_slices = field_validator("*", mode="wrap")(check_in_slices)


IN_SLICES = WrapValidator(check_in_slices)
"""For a list that may be long and is not itself a field of a Model."""


def _one_of(message: str, *choices: CoreSchema) -> GetPydanticSchema:
    """A union that fails with one plain message, where pydantic would give one for each choice."""
    schema = core_schema.union_schema(
        list(choices), mode="left_to_right", custom_error_type="time", custom_error_message=message
    )
    return GetPydanticSchema(lambda _type, _handler: schema)


def _numbers(least: float) -> tuple[CoreSchema, CoreSchema]:
    return (
        core_schema.int_schema(strict=True, ge=1 if least else 0, le=LARGEST_TIME),
        core_schema.float_schema(strict=True, ge=least, le=LARGEST_TIME, allow_inf_nan=False),
    )


def number_between(least: float, most: int, words: str) -> tuple[GetPydanticSchema, WithJsonSchema]:
    """What annotates a number in this range, which `words` spell out."""
    whole = core_schema.int_schema(strict=True, ge=1 if least else 0, le=most)
    real = core_schema.float_schema(strict=True, ge=least, le=most, allow_inf_nan=False)
    schema = WithJsonSchema({"type": "number", "minimum": least, "maximum": most})
    return _one_of(f"Input should be a number from {words}", whole, real), schema


def _number_as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


Number = Annotated[int | float, WithJsonSchema({"type": "number"})]

Time = Annotated[
    int | float,
    _one_of("Input should be a number from 0 to 2^62", *_numbers(0)),
    WithJsonSchema({"type": "number", "minimum": 0}),
]

PositiveTime = Annotated[
    int | float,
    _one_of("Input should be a number from 0.000001 to 2^62", *_numbers(1e-6)),
    WithJsonSchema({"type": "number", "minimum": 1e-6}),
]

Moment = Annotated[
    int | float | str,
    _one_of(
        "Input should be a number from 0 to 2^62, or a timestamp if the request has a clock",
        *_numbers(0),
        core_schema.str_schema(strict=True, max_length=64),
    ),
    WithJsonSchema({"anyOf": [{"type": "number", "minimum": 0}, {"type": "string", "format": "date-time"}]}),
]
"""A point in time: a number, or a timestamp that the request's clock turns into one."""

SignedMoment = Annotated[
    int | float | str,
    _one_of(
        "Input should be a number from −2^62 to 2^62, or a timestamp if the request has a clock",
        core_schema.int_schema(strict=True, ge=-LARGEST_TIME, le=LARGEST_TIME),
        core_schema.float_schema(strict=True, ge=-LARGEST_TIME, le=LARGEST_TIME, allow_inf_nan=False),
        core_schema.str_schema(strict=True, max_length=64),
    ),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string", "format": "date-time"}]}),
]
"""A point in time that may be before the origin."""

SignedNumber = Annotated[
    int | float,
    _one_of(
        "Input should be a number from −2^62 to 2^62",
        core_schema.int_schema(strict=True, ge=-LARGEST_TIME, le=LARGEST_TIME),
        core_schema.float_schema(strict=True, ge=-LARGEST_TIME, le=LARGEST_TIME, allow_inf_nan=False),
    ),
    WithJsonSchema({"type": "number"}),
]

Text = Annotated[str, Field(strict=True, max_length=10_000)]
Id = Annotated[Text, BeforeValidator(_number_as_text)]
Whole = Annotated[int, Field(strict=True)]
Real = Annotated[float, Field(strict=True, allow_inf_nan=False)]
