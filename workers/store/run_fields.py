"""What is known of a run, apart from its request and its result."""

from datetime import UTC, datetime, timedelta
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator
from pydantic.json_schema import SkipJsonSchema
from pydantic_core import from_json

from solvers.core.values.fields import Number

FORMAT = 2
"""The version of the layout in runs.lua. Code that changes the layout must still read the older ones."""

Status = Literal["queued", "running", "succeeded", "failed", "canceled"]

_EPOCH = datetime.fromtimestamp(0, UTC)


def as_microseconds(moment: datetime) -> int:
    """A time as it is stored."""
    return (moment - _EPOCH) // timedelta(microseconds=1)


class Progress(BaseModel):
    """The figures of the best schedule so far. They are null before there is one."""

    elapsed: float = 0
    value: Number | None = None
    lower_bound: Number | None = None
    gap: float | None = None


class RunError(BaseModel):
    """Why a run failed."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    code: str
    """`worker_lost` or `solver_error`."""
    detail: str


class Callback(BaseModel):
    """How the delivery of a run's callback has gone."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    url: str
    status: Literal["pending", "delivered", "failed"] = "pending"
    """`failed` once no more attempts will be made."""
    attempts: int = 0
    first_attempt_at: datetime | None = None
    last_attempt_at: datetime | None = None
    """When the last attempt ended."""
    next_attempt_at: datetime | None = None
    response_status: int | None = None
    """The HTTP status that the last attempt got, if any."""
    error: str | None = None
    """Why the last attempt failed."""


class RunSummary(BaseModel):
    """A run without its result."""

    id: str
    problem: str
    name: str | None = None
    tags: list[str] = []
    status: Status
    created_at: datetime
    started_at: datetime | None = None
    finished_at: datetime | None = None
    progress: Progress = Progress()
    error: RunError | SkipJsonSchema[None] = Field(None, exclude_if=lambda error: error is None)
    callback: Callback | SkipJsonSchema[None] = Field(None, exclude_if=lambda callback: callback is None)

    @property
    def finished(self) -> bool:
        return self.status not in ("queued", "running")


class StoredRun(RunSummary):
    """The small fields of a run's hash. It serialises as a RunSummary."""

    owner: str = Field(exclude=True)
    ticket: str = Field("", exclude=True)
    result_parts: int = Field(0, exclude=True)
    result_bytes: int = Field(0, exclude=True)

    @field_validator("created_at", "started_at", "finished_at", mode="before")
    @classmethod
    def _from_microseconds(cls, stored: str) -> datetime:
        return _EPOCH + timedelta(microseconds=int(stored))

    @field_validator("progress", "error", "name", "tags", "callback", mode="before")
    @classmethod
    def _from_json(cls, stored: str) -> Any:
        return from_json(stored)
