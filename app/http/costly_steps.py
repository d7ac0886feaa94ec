"""The costly steps of the routes, as functions that another process can run."""

import hashlib
import json

from pydantic import ValidationError
from pydantic_core import to_json

from app.http.answers import in_parts
from solvers.core.requests.parsing import parse
from solvers.core.requests.reading import check, explained
from solvers.core.solver import evaluate
from solvers.core.values.limits import Limits
from solvers.flow_shop.papers.milp.lp_file import lp_file
from solvers.flow_shop.problem import FlowShop
from solvers.problems import PROBLEMS
from workers.store.results import Snapshot, final_progress, json_parts
from workers.store.run_fields import Progress
from workers.store.runs import Submission


def admit(problem: str, body: bytes, limits: Limits, with_digest: bool) -> Submission:
    """Check a submission. Its digest ignores spacing and the order of fields.

    Its `body` is left empty, since the caller has that.
    """
    sent = parse(body, limits, PROBLEMS[problem].bulk)
    request = check(PROBLEMS[problem], sent, limits)
    digest = _digest(problem, sent) if with_digest else ""
    kernels = [needed.name for needed in request.needed_kernels()]
    return Submission(problem, request.name, b"", digest, request.tags or (), request.callback_url, kernels)


def digest_of(problem: str, body: bytes) -> str:
    """Of a body that is known to be within the limits."""
    return _digest(problem, parse(body))


def _digest(problem: str, sent: object) -> str:
    return hashlib.sha256(json.dumps([problem, sent], sort_keys=True).encode()).hexdigest()


def evaluation(problem: str, body: bytes, limits: Limits) -> list[bytes]:
    sent = parse(body, limits, PROBLEMS[problem].bulk)
    try:
        return list(json_parts(evaluate(check(PROBLEMS[problem], sent, limits))))
    except ValidationError as error:
        raise explained(error, PROBLEMS[problem], sent) from None


def mixed_integer_model(body: bytes, limits: Limits) -> list[bytes]:
    sent = parse(body, limits)
    try:
        return in_parts(lp_file(check(FlowShop, sent, limits)).encode())
    except ValidationError as error:
        raise explained(error, FlowShop, sent) from None


def best_so_far(snapshot: Snapshot) -> list[bytes]:
    return in_parts(snapshot.final) if snapshot.final else list(json_parts(snapshot.result()))


def stopped(snapshot: Snapshot) -> tuple[Progress, bytes, list[bytes]]:
    """The arguments of `Claim.succeed` for a run that ends at its checkpoint."""
    result = snapshot.result(stop_reason="stopped")
    return final_progress(result), to_json(result.records), list(json_parts(result))
