"""One service whose embedded store has little memory, and a small file system of its own."""

import os
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from redis import ConnectionError, OutOfMemoryError

from benchmarks.deployment import Command, alive, eventually
from tests.support.programs import do_without, program
from tests.support.runs import SMALL, assert_succeeded, hard, problem_document, searching, stopped
from workers.settings import Settings
from workers.store.runs import Store

RUNS = "/v1/flow-shop/runs"
MEGABYTE = b'{"jobs": [{"durations": [1]}]}'.ljust(2**20)


@pytest.fixture(scope="module")
def cramped(tmp_path_factory):
    """The file system is mounted in a namespace, so it needs no root and ends with its holder."""
    directory = tmp_path_factory.mktemp("cramped")
    (data := directory / "data").mkdir()
    mount = [
        program("unshare"),
        "-rm",
        "sh",
        "-c",
        'mount -t tmpfs -o size=24m none "$0" && echo && exec cat',
        data,
    ]
    with subprocess.Popen(mount, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            do_without("user namespaces")
        enter = [program("nsenter"), f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        settings = {"workers": 1, "lease_seconds": 2, "store_memory_bytes": 12 * 2**20, "purge_seconds": 1}
        with Command("serve", directory, launcher=enter, **settings) as service:
            service.disk = Path(f"/proc/{holder.pid}/root{data}")
            yield service.ready()


@contextmanager
def filled(disk, leaving=0):
    filler = disk / "filler"
    with suppress(OSError), filler.open("wb", buffering=0) as file:
        while True:
            file.write(bytes(2**20))
    os.truncate(filler, filler.stat().st_size - leaving)
    try:
        yield
    finally:
        filler.unlink()


def stored(service):
    with suppress(FileNotFoundError):
        return b"".join(path.read_bytes() for path in service.disk.glob("appendonlydir/*"))
    return stored(service)


def assert_unready(service, cause):
    for answer in (service.client.get("/readyz"), service.client.post(RUNS, json=SMALL)):
        assert cause in problem_document(answer, 503)["detail"]


def said(service, words):
    return service.log_file.read_text().count(words)


def test_an_idle_service_writes_nothing_as_it_sweeps(cramped):
    def quiet():
        before = stored(cramped)
        time.sleep(1.2)
        return stored(cramped) == before

    eventually(quiet, 10)
    assert cramped.client.get("/readyz").status_code == 200


def test_a_deleted_run_leaves_the_files_and_the_others_stay(cramped):
    kept = cramped.solve("flow-shop", SMALL)
    for _ in range(2):
        # Too short to be compressed in a rewrite, which would hide it.
        run_id = cramped.solve("flow-shop", SMALL | {"name": "confidential"})["id"]
        assert b"confidential" in stored(cramped)
        cramped.client.delete(f"/v1/runs/{run_id}")
        eventually(lambda: b"confidential" not in stored(cramped))
    assert cramped.run(kept["id"]) == kept


def test_a_store_whose_memory_is_full_says_so_and_can_be_emptied(cramped):
    store = Store(Settings(redis_url=f"unix://{cramped.disk}/valkey.sock"))
    run_id = cramped.solve("flow-shop", SMALL)["id"]
    for part in range(12):
        # Unlike a request, this passes through no buffer that counts as used.
        with suppress(OutOfMemoryError):
            store.client.setrange(f"taktline:ballast:{part}", 2**20, "x")
    assert_unready(cramped, "raise TAKTLINE_STORE_MEMORY_BYTES")
    assert cramped.client.delete(f"/v1/runs/{run_id}").status_code == 204
    store.client.unlink(*store.client.keys("taktline:ballast:*"))
    assert_succeeded(cramped.ready().solve("flow-shop", SMALL), SMALL)


def test_a_disk_that_is_nearly_full_takes_no_more_but_finishes_what_it_took(cramped):
    run_id = cramped.submit("flow-shop", hard())
    searching(cramped, run_id)
    with filled(cramped.disk, leaving=5 * 2**19):
        assert "disk is full" in problem_document(cramped.client.post(RUNS, content=MEGABYTE), 503)["detail"]
    with filled(cramped.disk, leaving=2**20):
        assert_unready(cramped, "disk is full")
        assert_succeeded(stopped(cramped, run_id), hard())
    assert said(cramped, "The store ended") == 0


def test_a_disk_that_fills_at_once_loses_nothing_and_is_named(cramped):
    finished = cramped.ready().solve("flow-shop", SMALL)
    running, queued = (cramped.submit("flow-shop", request) for request in (hard(time_limit=1), SMALL))
    searching(cramped, running)
    supervisor, [server] = cramped.family()[0], cramped.stores()
    # Otherwise it might hold the store before a write has failed.
    supervisor.suspend()
    with filled(cramped.disk):
        try:
            with pytest.raises(ConnectionError):
                Store(Settings(redis_url=f"unix://{cramped.disk}/valkey.sock")).client.set(
                    "last", bytes(2**13)
                )
            eventually(lambda: not alive(server))
        finally:
            supervisor.resume()
        eventually(lambda: cramped.client.get(f"/v1/runs/{finished['id']}").json() == finished)
        assert_unready(cramped, "disk is full")
        assert said(cramped, f"The disk of {cramped.settings['data_dir']} is full")
        time.sleep(1)
    assert_succeeded(cramped.ready().finished(running), hard())
    assert_succeeded(cramped.finished(queued), SMALL)
    assert said(cramped, "The store ended") == 1
    assert len(cramped.starts(running)) == 1
    settings = Store(Settings(redis_url=f"unix://{cramped.disk}/valkey.sock")).client.config_get(
        "appendfsync"
    )
    assert settings == {"appendfsync": "always"}


def test_a_service_starts_on_a_full_disk(cramped):
    finished = cramped.solve("flow-shop", SMALL)
    assert cramped.stop() == 0
    del cramped.settings["purge_seconds"]
    with filled(cramped.disk):
        cramped.start()
        assert cramped.ready("/healthz").run(finished["id"]) == finished
        assert_unready(cramped, "disk is full")
    assert_succeeded(cramped.ready().solve("flow-shop", SMALL), SMALL)


def test_deleting_runs_makes_room_on_the_disk(cramped):
    with filled(cramped.disk, leaving=5 * 2**20):
        accepted = []
        while (answer := cramped.client.post(RUNS, content=MEGABYTE)).status_code == 202:
            accepted.append(answer.json()["id"])
        assert "disk is full" in problem_document(answer, 503)["detail"]
        for run_id in accepted:
            assert cramped.client.delete(f"/v1/runs/{run_id}").status_code == 204
        eventually(lambda: cramped.client.post(RUNS, content=MEGABYTE).status_code == 202, 30)
