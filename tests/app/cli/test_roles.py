import fcntl
import signal
import subprocess
import sys
from random import Random

import pytest

from app.cli import main
from benchmarks.deployment import ROOT, Command, alive, eventually
from benchmarks.shops import plant
from solvers.core.machine import available_cores
from solvers.warm_up import KERNEL_SETS, _marks
from tests.support.runs import SMALL
from workers.settings import Settings


def refusal(role, directory, **settings):
    with Command(role, directory, **settings) as command:
        assert command.process.wait(60) == 1
        return command.log_file.read_text()


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "app", "--help"], cwd=ROOT, capture_output=True
    )
    assert b"serve" in done.stdout
    assert b"argparse" in done.stderr
    assert not any(name in done.stderr for name in (b"pydantic", b"numpy", b"redis"))


def test_a_first_start_says_that_it_compiles_and_can_be_interrupted(tmp_path):
    compilers = min(len(KERNEL_SETS), available_cores())
    with Command("serve", tmp_path, {"NUMBA_CACHE_DIR": str(tmp_path / "empty")}) as command:
        eventually(
            lambda: "Compiling" in command.log_file.read_text() and len(command.compilers()) == compilers
        )
        assert command.client.get("/readyz").status_code == 503
        assert command.run(command.submit("flow-shop", SMALL))["status"] == "queued"
        family = command.family()
        command.process.send_signal(signal.SIGINT)
        assert command.process.wait(60) == 0
        eventually(lambda: not any(map(alive, family)), 15)


def test_on_a_first_start_a_run_waits_only_for_its_own_kernels(service, tmp_path):
    """The cache is that of `service`, but two sets lack their marks, and one of those is locked meanwhile."""
    marks = _marks()
    own_marks = tmp_path / "cache" / marks["flow-shop"].parent.name
    own_marks.mkdir(parents=True)
    for folder in marks["flow-shop"].parents[1].iterdir():
        if folder.name != own_marks.name:
            (tmp_path / "cache" / folder.name).symlink_to(folder)
    for name in marks.keys() - {"flow-shop", "plant routes"}:
        (own_marks / marks[name].name).touch()
    with (own_marks / marks["flow-shop"].name).with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with Command("serve", tmp_path, {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}, workers=1) as command:
            waiting = command.ready("/healthz").submit("flow-shop", SMALL)
            assert command.solve("plant", plant(Random(0), 3, 2))["result"]["status"] == "optimal"
            assert command.run(waiting)["status"] == "queued"
            progress = f"Compiled {len(marks) - 1} of {len(marks)} kernel sets"
            detail = eventually(lambda: progress in (text := command.client.get("/readyz").text) and text)
            assert "Now compiling: flow-shop." in detail
            assert progress in command.log_file.read_text()
            lock.close()
            assert command.ready().finished(waiting)["status"] == "succeeded"


def test_a_taken_port_is_named(service, tmp_path):
    assert "the port is in use" in refusal("serve", tmp_path, port=service.settings["port"])


def test_a_data_directory_serves_one_service(service, tmp_path):
    assert "in use by another Taktline" in refusal("serve", tmp_path, data_dir=service.settings["data_dir"])
    assert service.client.get("/readyz").status_code == 200


def test_damaged_data_is_reported_and_left_alone(tmp_path):
    manifest = tmp_path / "data" / "appendonlydir" / "appendonly.aof.manifest"
    manifest.parent.mkdir(parents=True)
    manifest.write_text("damaged\n")
    assert "valkey.log" in refusal("serve", tmp_path)
    assert manifest.read_text() == "damaged\n"


def test_a_single_role_needs_a_store_and_a_misspelt_setting_is_named(tmp_path):
    said = refusal("worker", tmp_path, redis_uri="anything")
    assert "Set TAKTLINE_REDIS_URL" in said
    assert "Did you mean 'TAKTLINE_REDIS_URL'?" in said


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MAX_JOBS", "many"),
        ("API_KEYS", " , "),
        ("ALLOWED_HOSTS", "*.example.org"),
        ("ALLOWED_HOSTS", "https://example.org"),
        ("PUBLIC_URL", "example.org/plan"),
        ("PUBLIC_URL", "https://user:secret@example.org"),
        ("REDIS_URL", "secret"),
        ("REDIS_URL", "redis://:secret@127.0.0.1:1/0?ssl=true"),
    ],
)
def test_a_bad_setting_is_named_but_not_shown(monkeypatch, capsys, name, value):
    monkeypatch.setenv(f"TAKTLINE_{name}", value)
    assert main(["api"]) == 1
    said = capsys.readouterr().err
    assert f"TAKTLINE_{name}: " in said
    assert value not in said


def test_the_port_variable_of_a_kubernetes_service_is_not_a_setting(monkeypatch):
    monkeypatch.setenv("TAKTLINE_PORT", "tcp://127.0.0.1:80")
    assert Settings().port == 8000


def test_a_flag_overrides_a_bad_variable_in_every_process(tmp_path):
    with Command("serve --workers 0", tmp_path, workers="many") as command:
        assert command.ready("/healthz").submit("flow-shop", SMALL)


@pytest.mark.parametrize("nohup", [False, True])
def test_a_closed_terminal_is_an_orderly_stop_unless_under_nohup(tmp_path, nohup):
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN if nohup else signal.SIG_DFL)
    try:
        command = Command("serve", tmp_path, workers=0)
    finally:
        signal.signal(signal.SIGHUP, before)
    with command:
        eventually(lambda: "Listening" in command.log_file.read_text())
        command.process.send_signal(signal.SIGHUP)
        if nohup:
            assert command.ready("/healthz").submit("flow-shop", SMALL)
            assert "Stopping" not in command.log_file.read_text()
        else:
            assert command.process.wait(60) == 0
