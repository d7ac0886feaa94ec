"""A service under the documented ACL, whose store's address passes from one redis-server to another."""

import socket
from contextlib import ExitStack

from benchmarks.deployment import ROOT, Command, eventually
from tests.support.programs import RedisServer
from tests.support.runs import SMALL, assert_succeeded, hard, problem_document, searching, stopped
from workers.store.suitability import ACL


def lead(address, server):
    address.unlink(missing_ok=True)
    address.symlink_to(server.socket)


def test_every_connection_follows_a_failover(tmp_path_factory):
    assert ACL in (ROOT / "docs/running/store.md").read_text(encoding="utf-8")
    directory = tmp_path_factory.mktemp("failover")
    address = directory / "store"
    user = ["--user", "planner", "on", ">acl-secret", "resetchannels", *ACL.split()]
    with ExitStack() as stack:
        old, new = (stack.enter_context(RedisServer(directory / name, *user)) for name in ("old", "new"))
        new.client.replicaof("127.0.0.1", old.port)
        lead(address, old)
        url = f"unix://planner:acl-secret@{address}"
        service = stack.enter_context(Command("serve", directory, redis_url=url, workers=2))
        reader = stack.enter_context(Command("api", directory, redis_url=url))
        assert_succeeded(service.ready().solve("flow-shop", SMALL), SMALL)
        run_id = service.submit("flow-shop", hard())
        searching(reader.ready(), run_id)
        eventually(lambda: new.client.info()["master_link_status"] == "up")

        # The old one follows a primary that says nothing, so whoever stays with it reads stale runs.
        silent = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        old.client.replicaof(*silent.getsockname())
        assert "replica" in problem_document(service.client.get("/readyz"), 503)["detail"]
        new.client.replicaof("no", "one")
        lead(address, new)

        later = service.ready().solve("flow-shop", SMALL)
        assert_succeeded(later, SMALL)
        eventually(lambda: reader.client.get(f"/v1/runs/{later['id']}").status_code == 200)
        assert_succeeded(stopped(service, run_id), hard())
        assert len(service.starts(run_id)) == 1
        eventually(lambda: old.client.pubsub_numsub("taktline:changes")[0][1] == 0)
    said = service.log_file.read_text()
    assert "read only replica" in said
    assert "may not run INFO" in said
    assert "acl-secret" not in said
