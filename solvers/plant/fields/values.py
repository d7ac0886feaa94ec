"""The kinds of value that only a plant has."""

import math
import re
from typing import Annotated, Any

from pydantic import AfterValidator, Field, WithJsonSchema

from solvers.core.values.faults import quoted
from solvers.core.values.fields import Time, number_between

MOST_METADATA, LONGEST_KEY, LONGEST_METADATA = 50, 100, 1_000
_SURROGATE = re.compile("[\ud800-\udfff]")

Flag = Annotated[bool, Field(strict=True)]
Weight = Time
Quantity = Annotated[int | float, *number_between(1e-6, 10**9, "0.000001 to 1,000,000,000")]
Amount = Annotated[int | float, *number_between(0, 10**12, "0 to 10^12")]


def _flat(metadata: dict[str, Any]) -> dict[str, Any]:
    if len(metadata) > MOST_METADATA:
        raise ValueError(f"metadata may have at most {MOST_METADATA} entries, not {len(metadata):,}")
    for key, value in metadata.items():
        if len(key) > LONGEST_KEY:
            raise ValueError(f"A name in metadata may have at most {LONGEST_KEY} characters")
        if _SURROGATE.search(f"{key}{value}" if isinstance(value, str) else key):
            raise ValueError("A text in metadata has half of a character. Check its encoding")
        if isinstance(value, str):
            if len(value) > LONGEST_METADATA:
                raise ValueError(f"{quoted(key)} has more than {LONGEST_METADATA:,} characters")
        elif not (value is None or isinstance(value, int | float)):
            raise ValueError(f"{quoted(key)} must be a text, a number or a flag. metadata is flat")
        elif value is not None and not (
            abs(value) < 2**63 or (type(value) is float and math.isfinite(value))
        ):
            raise ValueError(f"{quoted(key)} is too large for a number. Send it as a text")
    return metadata


Metadata = Annotated[
    dict[str, Any],
    AfterValidator(_flat),
    WithJsonSchema(
        {
            "type": "object",
            "maxProperties": MOST_METADATA,
            "additionalProperties": {
                "anyOf": [
                    {"type": "string", "maxLength": LONGEST_METADATA},
                    {"type": "number"},
                    {"type": "boolean"},
                    {"type": "null"},
                ]
            },
        }
    ),
]
"""Texts, numbers and flags of the caller's own. They decide nothing, and come back in the Result."""
