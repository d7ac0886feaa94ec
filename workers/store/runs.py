"""Runs in Valkey or Redis. Every change goes through runs.lua, which also describes the layout."""

import hashlib
import json
import logging
import uuid
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from importlib.resources import files
from itertools import chain
from typing import Any, Literal, NamedTuple

import zstandard
from redis import Redis
from redis.exceptions import RedisError
from rq.job import Job

from workers.logs import log
from workers.settings import Settings
from workers.store import tickets
from workers.store.clients import connect, connect_async
from workers.store.embedded import SPARE_BYTES, free_bytes
from workers.store.run_fields import FORMAT, Callback, Progress, RunError, StoredRun
from workers.store.troubles import DiskFull

CHANNEL = "taktline:changes"
"""Carries the id of each run whose status or record has changed."""

PROBE = "taktline:probe"
"""A key that never exists, to try commands on."""

_WAKE = "taktline:workers:wake"
_COMPILING = "taktline:workers:compiling"
_SCRIPTS = ("runs.lua", "turns.lua", "owners.lua", "callbacks.lua")

_SECONDS = ("0.01", "0.03", "0.1", "0.3", "1", "3", "10", "30", "100", "300", "1000", "3600")
BUCKETS = {
    "wait_seconds": _SECONDS,
    "run_seconds": _SECONDS,
    "gap": ("0", "0.001", "0.003", "0.01", "0.03", "0.1", "0.3"),
}

_SMALL_FIELDS = ("format", *StoredRun.model_fields)
_PLAIN_BYTES = 2**12
_WRITE_BYTES = 2**20


class NewerFormat(RedisError):
    """The run was stored by a later version."""


class Submission(NamedTuple):
    problem: str
    name: str | None
    body: bytes
    digest: str
    """The same for two bodies that say the same."""
    tags: Sequence[str] = ()
    callback_url: str | None = None
    kernels: Sequence[str] | None = None
    """The names of the kernel sets that it needs. None stands for all."""

    def small_fields(self) -> dict[str, str]:
        fields = {"problem": self.problem, "name": json.dumps(self.name)}
        if self.tags:
            fields["tags"] = json.dumps(self.tags)
        if self.callback_url is not None:
            fields["callback"] = Callback(url=self.callback_url).model_dump_json()
        if self.kernels is not None:
            fields["kernels"] = json.dumps(self.kernels)
        return fields


class Census(NamedTuple):
    queued: int
    running: int
    workers: int
    counters: dict[str, float]


def _source(client: Redis) -> str:
    queue = tickets.queue(client)
    constants = {
        "FORMAT": FORMAT,
        "CHANNEL": CHANNEL,
        "WAKE": _WAKE,
        "COMPILING": _COMPILING,
        "QUEUE": queue.key,
        "QUEUES": queue.redis_queues_keys,
        "TAKEN": queue.intermediate_queue_key,
        "JOB_PREFIX": Job.redis_job_namespace_prefix,
    }
    lines = [f"local {name} = {value!r}" for name, value in constants.items()]
    buckets = (f"{name} = {{{', '.join(map(repr, bounds))}}}" for name, bounds in BUCKETS.items())
    lines.append(f"local BUCKETS = {{{', '.join(buckets)}}}")
    texts = (files("workers.store").joinpath(name).read_text(encoding="utf-8") for name in _SCRIPTS)
    return " ".join([*lines, *texts, "return operations[ARGV[1]](unpack(ARGV, 2))"])


def _key(run_id: str) -> str:
    return f"taktline:run:{run_id}"


def _pointer(owner: str, idempotency_key: str | None) -> str:
    if idempotency_key is None:
        return ""
    return f"taktline:idempotency:{owner}:{hashlib.sha256(idempotency_key.encode()).hexdigest()}"


def _packed(part: bytes) -> bytes:
    return zstandard.compress(part, 1) if len(part) > _PLAIN_BYTES else part


def _unpacked(part: bytes) -> bytes:
    """A frame's header holds a byte that UTF-8 never does."""
    return zstandard.decompress(part) if part.startswith(zstandard.FRAME_HEADER) else part


def _decoded(values: list[Any]) -> StoredRun | None:
    if values[0] is None:
        return None
    if int(values[0]) > FORMAT:
        raise NewerFormat
    fields = zip(_SMALL_FIELDS, values, strict=True)
    return StoredRun.model_validate({name: value.decode() for name, value in fields if value is not None})


class Store:
    """Its methods block, and raise RedisError when the store does not answer. Threads may share one."""

    def __init__(self, settings: Settings, *, patient: bool = False) -> None:
        self.settings = settings
        self.client = connect(settings, patient=patient)
        self._script = self.client.register_script(_source(self.client))
        self._lease = round(settings.lease_seconds * 1e6)
        self._retention = round(settings.retention_seconds * 1e6)

    @cached_property
    def _async_client(self) -> Any:
        return connect_async(self.settings)

    async def get(self, run_id: str) -> StoredRun | None:
        """The one method that does not block: it serves status polls, which are most of all requests."""
        return _decoded(await self._async_client.hmget(_key(run_id), _SMALL_FIELDS))

    def fields(self, run_id: str, *names: str) -> list[Any]:
        """The bytes of each field, or None."""
        return list(self.client.hmget(_key(run_id), names))

    def get_with_records(self, run_id: str) -> tuple[StoredRun | None, bytes]:
        *small, records = self.fields(run_id, *_SMALL_FIELDS, "records")
        return _decoded(small), records or b"[]"

    def result_part(self, run_id: str, part: int) -> bytes | None:
        [found] = self.fields(run_id, f"result:{part}")
        return None if found is None else _unpacked(found)

    def get_many(self, run_ids: Iterable[str]) -> list[StoredRun]:
        """Those of the runs that exist."""
        reads = self.client.pipeline(transaction=False)
        for run_id in run_ids:
            reads.hmget(_key(run_id), _SMALL_FIELDS)
        return [run for run in map(_decoded, reads.execute()) if run]

    def hand_over(self, old_owner: str, new_owner: str) -> None:
        """Give all of an owner's runs to another, with their idempotency keys."""
        while self.call("hand_over", old_owner, new_owner):
            pass

    def census(self) -> Census:
        queued, running, workers, flat = self.call("census")
        counters = {name.decode(): float(value) for name, value in zip(flat[::2], flat[1::2], strict=True)}
        return Census(queued, running, workers, counters)

    def probe(self) -> None:
        """Raises what a small submission would, and changes nothing."""
        self.client.set(PROBE, "", xx=True)
        self._require_room(0)

    def _require_room(self, size: int) -> None:
        if (
            self.settings.store_is_embedded
            and (free := free_bytes(self.settings.data_dir)) < size + SPARE_BYTES
        ):
            raise DiskFull(f"{free:,} bytes are free in {self.settings.data_dir}.")

    def submit(
        self, owner: str, submission: Submission, idempotency_key: str | None, synonym: str | None = None
    ) -> tuple[Literal["accepted", "repeated", "mismatch", "full"], str]:
        """Store and queue a run in one step. Returns what became of it, and the id of the run concerned.

        A run that was stored under `synonym` counts as one under `idempotency_key`.
        """
        run_id = uuid.uuid4().hex
        fields = submission.small_fields()
        if most_running := self.settings.max_running_runs or (
            self.settings.has_several_owners and "all_but_one"
        ):
            fields["most_running"] = str(most_running)
        self._require_room(len(submission.body))
        outcome, found = self.call(
            "submit",
            *(run_id, owner, json.dumps(fields), submission.body, submission.digest),
            *(_pointer(owner, idempotency_key), _pointer(owner, synonym), self.settings.max_queued_runs),
            *tickets.new_ticket(self.client, run_id),
        )
        return outcome.decode(), found.decode()

    def repeated(self, owner: str, digest: str, idempotency_key: str, synonym: str | None) -> str | None:
        """The id of the run that this key has made from the same request."""
        found = self.call("repeated", digest, _pointer(owner, idempotency_key), _pointer(owner, synonym))
        return found.decode() if found else None

    def stop(self, run_id: str) -> None:
        self.call("stop", run_id, self._retention)

    def delete(self, run_id: str) -> None:
        self.call("delete", run_id)

    def take(self, kernels: Collection[str] | None = None) -> str | None:
        """The ticket whose turn it is, among runs that need only these kernel sets. None stands for all."""
        ticket = self.call("take", self._lease, "" if kernels is None else json.dumps(list(kernels)))
        return ticket.decode() if ticket else None

    def await_tickets(self, seconds: int) -> None:
        """Returns sooner if there may be a ticket to take."""
        self.client.blpop([_WAKE], seconds)

    def claim(self, run_id: str, ticket: str) -> "Claim | None":
        """Become the run's only writer, unless the ticket is void."""
        claim = Claim(self, run_id, uuid.uuid4().hex)
        return claim if self.call("claim", run_id, ticket, claim.holder, self._lease) else None

    def release(self, ticket: str, cause: Literal["handed_back", "died", "overdue"]) -> None:
        """Queue the run again, or fail it after too many deaths. A void ticket does nothing."""
        run_id, attempts = tickets.run_of(ticket), self.settings.max_attempts
        detail = (
            f"The run's worker died on each of {attempts} attempts, perhaps for lack of memory. "
            "The best schedule found, if any, is at the run's /best."
        )
        failure = RunError(code="worker_lost", detail=detail).model_dump_json()
        fresh = tickets.new_ticket(self.client, run_id)
        if status := self.call("release", run_id, ticket, cause, attempts, failure, self._retention, *fresh):
            level = logging.INFO if cause == "handed_back" else logging.WARNING
            message = "Run queued again" if status == b"queued" else "Run finished"
            log(message, level, run_id=run_id, status=status.decode(), cause=cause)

    def sweep(self, workers: Iterable[str]) -> None:
        """Register warmed workers, forget expired runs, and release those whose lease has run out."""
        for ticket in self.call("sweep", self._lease, *workers):
            self.release(ticket.decode(), "overdue")

    def workers(self) -> list[str]:
        names: Any = self.client.zrangebyscore("taktline:workers", self.client.time()[0] * 1e6, "+inf")
        return [name.decode() for name in names]

    def unregister(self, workers: list[str] | None = None) -> None:
        """Forget these workers, or all."""
        if workers is None:
            self.client.delete("taktline:workers")
        elif workers:
            self.client.zrem("taktline:workers", *workers)

    def wanted_kernels(self) -> list[str]:
        """The kernel sets that queued runs wait for, the oldest run's first."""
        return list(dict.fromkeys(name.decode() for name in self.call("wanted_kernels")))

    def report_compiling(self, sentence: str) -> None:
        self.call("report_compiling", self._lease, sentence)

    def compiling(self) -> str:
        """What a pool of workers has lately reported of its first start, if anything."""
        sentence: Any = self.client.get(_COMPILING)
        return sentence.decode() if sentence else ""

    def call(self, operation: str, *arguments: Any) -> Any:
        """Run one of the operations of the .lua files."""
        return self._script(args=(operation, *arguments))


class Claim(NamedTuple):
    """One execution's right to write to a run. Once it has passed to another, writes return False."""

    store: Store
    run_id: str
    holder: str

    def standing(self) -> Literal["held", "stop", "lost"]:
        holder, stop = self.store.fields(self.run_id, "holder", "stop")
        return "lost" if holder != self.holder.encode() else "stop" if stop else "held"

    def write(self, fields: Mapping[str, str | bytes], *, announce: bool = False) -> bool:
        """Also renews the lease."""
        return self._call("write", self.store._lease, int(announce), fields=fields)

    def succeed(self, progress: Progress, records: bytes, parts: Iterable[bytes]) -> bool:
        """A large result goes in several writes, so that it holds up neither this process nor the store."""
        count = size = 0
        held_back: dict[str, bytes] = {}
        for part in parts:
            if sum(map(len, held_back.values())) >= _WRITE_BYTES:
                if not self.write(held_back):
                    return False
                held_back = {}
            held_back[f"result:{count}"] = _packed(part)
            count += 1
            size += len(part)
        fields = {"progress": progress.model_dump_json(), "records": records, **held_back}
        fields |= {"result_parts": str(count), "result_bytes": str(size)}
        gap = "" if progress.gap is None else progress.gap
        return self._call("finish", "succeeded", self.store._retention, gap, fields=fields)

    def fail(self, error: RunError) -> bool:
        fields = {"error": error.model_dump_json()}
        return self._call("finish", "failed", self.store._retention, "", fields=fields)

    def _call(self, operation: str, *arguments: Any, fields: Mapping[str, Any]) -> bool:
        flat = chain.from_iterable(fields.items())
        return bool(self.store.call(operation, self.run_id, self.holder, *arguments, *flat))
