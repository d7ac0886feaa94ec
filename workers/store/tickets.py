"""A ticket is the RQ job that sends one worker to one run.

RQ carries tickets to the workers. It retries nothing: a run that must be taken up again gets a
new ticket, and the old one is void. The store's script queues it in the same step as it changes the run.
"""

import secrets
from itertools import chain
from typing import Any

from redis import Redis
from rq import Queue
from rq.job import Job, JobStatus
from rq.utils import now

# Both are written into stored tickets.
QUEUE = "taktline"
TASK = "workers.task.execute"


def queue(client: Redis) -> Queue:
    return Queue(QUEUE, connection=client, serializer="json")


def run_of(ticket: str) -> str:
    return ticket.partition("-")[0]


def new_ticket(client: Redis, run_id: str) -> list[Any]:
    """The ticket's id, followed by the names and values of its fields."""
    job = Job.create(
        TASK,
        args=(run_id,),
        connection=client,
        id=f"{run_id}-{secrets.token_hex(4)}",
        origin=QUEUE,
        description=run_id,
        status=JobStatus.QUEUED,
        timeout=-1,
        result_ttl=0,
        failure_ttl=1,
        serializer="json",
    )
    job.enqueued_at = now()
    return [job.id, *chain.from_iterable(job.to_dict().items())]
