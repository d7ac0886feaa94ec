"""What an operator is told of a redis-server that is set up wrongly."""

import logging

import pytest
from redis import ReadOnlyError, RedisError, ResponseError

from app.cli import main
from benchmarks.deployment import Command, eventually
from tests.support.programs import PASSWORD, RedisServer
from tests.support.runs import SMALL, problem_document
from workers.logs import log, start_logging
from workers.settings import Settings
from workers.store.clients import _Parser, connect
from workers.store.suitability import ACL, risks
from workers.store.troubles import diagnosis


@pytest.fixture(autouse=True)
def _own_logging(monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])


def user(acl):
    return ["--user", "planner", "on", f">{PASSWORD}", "resetchannels", *acl.split()]


@pytest.mark.parametrize("role", ["serve", "api", "worker"])
@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        # Redis before 6.2 has no such command.
        ([*user(ACL), "--rename-command", "LMOVE", ""], "Redis 6.2 or later"),
        (user("~* +@all"), f"publish to the channel taktline:changes. Give it the ACL `{ACL}`"),
        (user("~taktline:* &* +@all"), "use the keys taktline:* and rq:*"),
        (user("~* &* +@all -@scripting"), "run scripts"),
    ],
    ids=["old", "channels", "keys", "scripts"],
)
def test_a_store_that_cannot_serve_is_refused_at_the_start(
    tmp_path, monkeypatch, capsys, role, flags, advice
):
    monkeypatch.setattr("workers.lifecycle.Leaving.listen", lambda _: None)
    with RedisServer(tmp_path, *flags) as redis:
        monkeypatch.setenv("TAKTLINE_REDIS_URL", redis.url.replace("//:", "//planner:"))
        monkeypatch.setenv("TAKTLINE_PORT", "0")
        assert main([role]) == 1
    assert advice in capsys.readouterr().err


def test_a_store_that_comes_later_is_checked_then_and_can_be_mended(tmp_path):
    with RedisServer(tmp_path, *user("~* +@all"), "--maxmemory-policy", "volatile-lru") as redis:
        redis.stop()
        url = redis.url.replace("//:", "//planner:")
        with Command("api", tmp_path, redis_url=url, purge_seconds=1) as api:
            api.ready("/healthz")
            redis.start()
            eventually(lambda: ACL in api.client.get("/readyz").text)
            problem_document(api.client.post("/v1/flow-shop/runs", json=SMALL), 503)
            assert redis.client.keys() == []
            redis.client.execute_command("ACL", "SETUSER", "planner", "&taktline:*")
            eventually(lambda: "Set `maxmemory-policy noeviction`" in api.log_file.read_text())
            assert api.submit("flow-shop", SMALL)
            eventually(lambda: "cmdstat_bgrewriteaof" in redis.client.info("all"))


def test_only_settings_that_lose_runs_are_warned_of(tmp_path):
    with RedisServer(tmp_path) as redis:
        assert risks(redis.client) == []
        redis.client.config_set("appendonly", "no")
        redis.client.config_set("maxmemory-policy", "allkeys-lru")
        eviction, crash = risks(redis.client)
    assert "allkeys-lru" in eviction
    assert "appendonly yes" in crash


def test_a_stores_message_is_logged_without_the_command_or_the_password(tmp_path, capsys):
    with RedisServer(tmp_path) as redis:
        settings = Settings(redis_url=redis.url)
        start_logging("api", settings)
        client = connect(settings)
        for attempt in (
            lambda: client.execute_command("NOTHING", "confidential"),
            client.pipeline().set("key", "confidential").hset("key", "name", "confidential").execute,
            lambda: client.eval("return redis.error_reply('ERR not ' .. ARGV[1])", 0, PASSWORD),
        ):
            with pytest.raises(ResponseError) as caught:
                attempt()
            log("As a cause", cause=caught.value)
            log("As an error", error=caught.value)
    said = capsys.readouterr().err
    assert [said.count(words) for words in ("unknown command", "wrong kind of value", '"not ')] == [2, 2, 2]
    assert "confidential" not in said
    assert PASSWORD not in said


def test_a_store_that_cannot_save_is_named(tmp_path):
    with RedisServer(tmp_path) as redis:
        redis.client.config_set("save", "3600 1")
        (tmp_path / "dump.rdb").mkdir()
        redis.client.bgsave()
        eventually(lambda: redis.client.info()["rdb_last_bgsave_status"] == "err")
        settings = Settings(redis_url=redis.url)
        with pytest.raises(RedisError) as caught:
            connect(settings).set("key", 1)
    assert "cannot write to its disk" in diagnosis(caught.value, settings)


def test_an_error_in_a_script_of_redis_6_is_known_by_its_code():
    reply = (
        "ERR Error running script (call to f_1): @user_script:1: @user_script: 1: -READONLY You can't write"
    )
    assert isinstance(_Parser.parse_error(reply), ReadOnlyError)
