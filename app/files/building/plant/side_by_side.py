"""Parts a job whose steps run side by side into several jobs, since one job does one thing at a time."""

from typing import Any

Json = dict[str, Any]
PART = " / "
_OF_THE_END = ("due", "deadline", "weight", "metadata")
_OF_THE_BEGINNING = ("release", "after")


def parted(job: Json, beside: list[bool]) -> list[list[Json]]:
    """The jobs of each stage. `beside` says of each operation whether it runs beside the one before it.

    The first job of the last stage keeps the id.
    """
    stages: list[list[list[Json]]] = []
    for at, operation in enumerate(job["operations"]):
        if beside[at] and stages:
            stages[-1].append([operation])
        elif stages and len(stages[-1]) == 1 and not any(beside[at + 1 : at + 2]):
            stages[-1][0].append(operation)
        else:
            stages.append([[operation]])
    jobs: list[list[Json]] = []
    for stage in stages:
        last = stage is stages[-1]
        dropped = (() if last else _OF_THE_END) + (_OF_THE_BEGINNING if jobs else ())
        shared = {name: value for name, value in job.items() if name not in dropped}
        shared |= {"after": [one["id"] for one in jobs[-1]]} if jobs else {}
        ids = [job["id"] if last and own is stage[0] else f"{job['id']}{PART}{own[0]['id']}" for own in stage]
        jobs.append([shared | {"id": name, "operations": own} for name, own in zip(ids, stage, strict=True)])
    return jobs
