"""Reads a stored checkpoint, which an earlier release may have made under rules that are corrected since."""

import numpy as np

from solvers.core.requests.base import Request
from solvers.core.search.checkpoint import Checkpoint


def read_checkpoint(stored: bytes, request: Request, *, to_resume: bool = False) -> Checkpoint:
    """An earlier release's plan of a plant gets today's value, in one more record.

    Its bound is dropped if that value is another, and before the search goes on, since it may be false.
    """
    checkpoint = Checkpoint.model_validate_json(stored)
    # Every checkpoint has this field but those of 48d4baa and before.
    if "warning_codes" in checkpoint.model_fields_set or request.problem != "plant":
        return checkpoint
    instance, last = request.instance, checkpoint.improvements[-1]
    value = instance.value(np.array(checkpoint.plan, np.int64))
    if to_resume or value != last.value:
        today = last._replace(
            value=value, lower_bound=instance.root_bound(), algorithm="root_bound", step=None
        )
        if today[1:3] != last[1:3]:
            checkpoint.improvements.append(today)
    return checkpoint
