"""The races that are too narrow to hit with signals, played step by step against a real store."""

import random
import time

import pytest
from redis import OutOfMemoryError

from benchmarks.deployment import eventually
from tests.support.store import keys_of_runs
from workers.store import tickets
from workers.store.run_fields import FORMAT, Progress, RunError
from workers.store.runs import NewerFormat, Submission


def stored(store, run_id):
    return store.get_with_records(run_id)[0]


def submit(store, key=None):
    _, run_id = store.submit("owner", Submission("flow-shop", None, b"{}", "digest"), key)
    return stored(store, run_id)


def claim(store, run):
    return store.claim(run.id, stored(store, run.id).ticket)


def succeed(holder, text):
    return holder.succeed(Progress(), b"[]", [text])


def test_a_run_and_its_ticket_appear_together(store):
    run = submit(store)
    [ticket] = tickets.queue(store.client).jobs
    assert (ticket.id, ticket.func_name, list(ticket.args)) == (run.ticket, tickets.TASK, [run.id])


def test_a_ticket_gives_one_claim(store):
    run = submit(store)
    assert store.claim(run.id, "another ticket") is None
    assert store.claim(run.id, run.ticket)
    assert store.claim(run.id, run.ticket) is None


def test_an_earlier_execution_can_change_nothing(store):
    run = submit(store)
    earlier = claim(store, run)
    store.release(run.ticket, "died")
    later = claim(store, run)
    assert later.write({"checkpoint": "better"})
    assert not earlier.write({"checkpoint": "worse"})
    assert not succeed(earlier, b"worse")
    store.release(run.ticket, "died")
    assert (earlier.standing(), later.standing()) == ("lost", "held")
    assert store.fields(run.id, "checkpoint", "result:0") == [b"better", None]


def test_a_final_result_is_final_even_if_its_reply_was_lost(store):
    run = submit(store)
    holder = claim(store, run)
    assert succeed(holder, b"first")
    final = stored(store, run.id)
    succeed(holder, b"second")
    holder.fail(RunError(code="solver_error", detail="late"))
    store.release(run.ticket, "died")
    store.stop(run.id)
    assert (stored(store, run.id), store.result_part(run.id, 0)) == (final, b"first")
    assert store.census().counters["succeeded"] == 1


def test_a_deleted_run_stays_deleted_and_leaves_no_keys(store):
    queued, running = submit(store, "one"), submit(store, "two")
    holder = claim(store, running)
    for run in (queued, running):
        store.delete(run.id)
        assert store.claim(run.id, run.ticket) is None
        store.release(run.ticket, "died")
        store.stop(run.id)
    assert not holder.write({"checkpoint": "late"})
    assert not succeed(holder, b"late")
    assert keys_of_runs(store) == []


def test_a_ticket_lost_between_the_queue_and_the_claim_is_replaced(store):
    run = submit(store)
    queue = tickets.queue(store.client)
    store.client.lmove(queue.key, queue.intermediate_queue_key)
    [fresh] = eventually(lambda: store.sweep([]) or queue.job_ids)
    assert fresh == stored(store, run.id).ticket != run.ticket
    assert store.client.llen(queue.intermediate_queue_key) == 0


def test_a_lease_outlasts_a_time_when_nobody_could_renew_it(store):
    run = submit(store)
    holder = claim(store, run)
    store.sweep([])
    time.sleep(1.1)
    store.sweep([])
    assert holder.standing() == "held"
    assert eventually(lambda: store.sweep([]) or holder.standing() == "lost")
    assert stored(store, run.id).status == "queued"


def test_only_deaths_count_as_attempts_and_a_retried_run_goes_first(store):
    run, _ = submit(store), submit(store)
    for cause in ("handed_back", "handed_back", "died", "died"):
        assert stored(store, run.id).ticket == tickets.queue(store.client).job_ids[0]
        claim(store, run)
        store.release(stored(store, run.id).ticket, cause)
    assert stored(store, run.id).error.code == "worker_lost"


def test_a_full_store_takes_no_half_of_a_run_and_can_be_emptied(store):
    run = submit(store)
    store.client.config_set("maxmemory", 1)
    with pytest.raises(OutOfMemoryError):
        submit(store, "refused")
    store.delete(run.id)
    assert keys_of_runs(store) == []


def test_a_later_format_is_not_misread(store):
    run = submit(store)
    store.client.hset(f"taktline:run:{run.id}", "format", FORMAT + 1)
    with pytest.raises(NewerFormat):
        stored(store, run.id)


def test_a_large_result_is_stored_compressed_and_comes_back_whole(store):
    run = submit(store)
    parts = [random.Random(seed).randbytes(2**19).hex().encode() for seed in range(5)] + [b"]}"]
    assert claim(store, run).succeed(Progress(), b"[]", parts)
    size = sum(map(len, parts))
    assert (stored(store, run.id).result_parts, stored(store, run.id).result_bytes) == (len(parts), size)
    assert [store.result_part(run.id, number) for number in range(len(parts))] == parts
    assert store.client.memory_usage(f"taktline:run:{run.id}", samples=0) < 0.75 * size
