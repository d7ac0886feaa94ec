"""Results on their way into the store and out of it."""

from collections.abc import Iterator
from typing import NamedTuple

from pydantic_core import to_json

from solvers.core.report import report
from solvers.core.requests.base import Request
from solvers.core.requests.reading import read
from solvers.core.schedules.result import Result, StopReason
from solvers.problems import PROBLEMS
from workers.store.checkpoints import read_checkpoint
from workers.store.run_fields import Progress

_PART_BYTES = 2**20
_OPERATIONS_AT_ONCE = 1_000


def json_parts(result: Result) -> Iterator[bytes]:
    """Pieces of about a megabyte that, joined, are the result's JSON. The operations come last."""
    pending = bytearray(to_json(result, exclude={"operations"})[:-1] + b',"operations":[')
    for first in range(0, len(result.operations), _OPERATIONS_AT_ONCE):
        pending += b"," * bool(first) + to_json(result.operations[first : first + _OPERATIONS_AT_ONCE])[1:-1]
        while len(pending) > _PART_BYTES:
            yield bytes(pending[:_PART_BYTES])
            del pending[:_PART_BYTES]
    yield bytes(pending + b"]}")


def final_progress(result: Result) -> Progress:
    elapsed = result.statistics.elapsed
    return Progress(elapsed=elapsed, value=result.value, lower_bound=result.lower_bound, gap=result.gap)


class Snapshot(NamedTuple):
    """A run's stored bytes, cheap to pass to another process. Its methods do the costly parsing."""

    problem: str
    body: bytes
    checkpoint: bytes | None
    final: bytes | None

    @property
    def light(self) -> bool:
        """Whether it is small enough that work on it should take milliseconds."""
        return len(self.body) <= 4_096 and len(self.final or b"") <= 2**18

    def request(self) -> Request:
        return read(PROBLEMS[self.problem], self.body)

    def result(self, request: Request | None = None, stop_reason: StopReason | None = None) -> Result:
        """The final result, or else the best so far. Passing the request saves reading it again."""
        if self.final is not None:
            return Result.model_validate_json(self.final)
        request = request or self.request()
        return report(request, read_checkpoint(self.checkpoint or b"", request), stop_reason)
