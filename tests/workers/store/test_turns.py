"""Whose run a free worker gets."""

from benchmarks.deployment import Command
from tests.support.runs import SMALL, assert_succeeded, hard, problem_document, searching
from workers.store import tickets
from workers.store.runs import Submission


def submit(store, owner, kernels=None):
    return store.submit(owner, Submission("flow-shop", None, b"{}", "", kernels=kernels), None)[1]


def take(store, kernels=None):
    """The id of the run that a worker would start."""
    ticket = store.take(kernels)
    return ticket and store.claim(tickets.run_of(ticket), ticket).run_id


def test_with_one_worker_owners_take_turns_and_each_keeps_its_order(store):
    a = [submit(store, "a") for _ in range(4)]
    assert take(store) == a[0]
    b, c = [submit(store, "b") for _ in range(2)], submit(store, "c")
    store.delete(a[0])
    order = []
    while run_id := take(store):
        order.append(run_id)
        store.delete(run_id)
    assert order == [b[0], c, a[1], b[1], a[2], a[3]]
    assert not store.client.exists("taktline:turns")


def test_the_owner_with_fewer_runs_under_way_goes_first(store):
    a = [submit(store, "a") for _ in range(3)]
    assert [take(store), take(store)] == a[:2]
    b = [submit(store, "b") for _ in range(3)]
    assert [take(store) for _ in range(4)] == [b[0], b[1], a[2], b[2]]


def test_a_ticket_that_is_taken_but_not_yet_claimed_counts_against_the_limit(store):
    store.settings.max_running_runs = 1
    first, second = submit(store, "a"), submit(store, "a")
    assert store.take()
    assert store.take() is None
    store.delete(first)
    assert take(store) == second


def test_a_worker_passes_over_runs_whose_kernels_it_lacks(store):
    unknown = submit(store, "a")
    waiting = [submit(store, "a", ["one", "two"]) for _ in range(20)]
    ready = submit(store, "a", ["one"])
    assert store.wanted_kernels() == ["one", "two"]
    assert take(store, []) is None
    assert [take(store, ["one"]), take(store, ["one"])] == [ready, None]
    assert [take(store, ["two", "one"]), take(store)] == [waiting[0], unknown]


def test_one_key_fills_neither_the_queue_nor_the_workers(tmp_path):
    settings = {"api_keys": "greedy", "named_api_keys": "erp=modest", "workers": 2, "max_queued_runs": 3}
    with Command("serve", tmp_path, **settings) as service, service.connect("modest") as other:
        searching(service.ready(), service.submit("flow-shop", hard()))
        queued = [service.submit("flow-shop", hard()) for _ in range(3)]
        refusal = problem_document(service.client.post("/v1/flow-shop/runs", json=SMALL), 429)
        assert "3 runs for each API key" in refusal["detail"]
        answer = other.post("/v1/flow-shop/runs", json=SMALL, headers={"Prefer": "wait=60"})
        assert_succeeded(answer.json(), SMALL)
        assert {service.run(run_id)["status"] for run_id in queued} == {"queued"}


def test_a_single_owner_may_use_every_worker(service):
    runs = [service.submit("flow-shop", hard()) for _ in range(4)]
    try:
        for run_id in runs:
            searching(service, run_id)
    finally:
        service.clear()
