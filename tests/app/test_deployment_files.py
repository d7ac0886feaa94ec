"""What can be checked of the Docker files without an engine, and that the manual knows every setting."""

import json
import os
import re
import shlex
import subprocess
import sys

import pytest
import yaml

from app.cli import main
from app.cli.serve import roles
from benchmarks.deployment import ROOT, free_port
from tests.support.runs import metrics
from tests.support.store import bare_store, store_of
from workers.settings import PREFIX, Settings

DOCKERFILE = (ROOT / "Dockerfile").read_text()
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
MANUAL = (ROOT / "docs/running/operations.md").read_text(encoding="utf-8")
SETTINGS = {PREFIX + name.upper() for name in Settings.model_fields}


def probe(command, **settings):
    assert command[0] == "python"
    environment = os.environ | {PREFIX + name.upper(): str(value) for name, value in settings.items()}
    return subprocess.run(
        [sys.executable, *command[1:]], cwd=ROOT, env=environment, capture_output=True
    ).returncode


def test_the_image_copies_only_what_the_build_context_has():
    allowed = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    copied = [
        name
        for line in re.findall(r"^COPY (?!--)(.*)", DOCKERFILE, re.MULTILINE)
        for name in line.split()[:-1]
    ]
    assert sorted(copied) == sorted(allowed)
    assert all((ROOT / name).exists() for name in copied)


def test_the_image_warms_its_kernels_as_the_user_that_runs_them():
    [user] = re.findall(r"^USER (\d+)", DOCKERFILE, re.MULTILINE)
    assert int(user) > 0
    assert DOCKERFILE.index("USER ") < DOCKERFILE.index("RUN python -m solvers.warm_up")


def test_the_store_is_persistent_and_not_published():
    store = COMPOSE["services"]["store"]
    assert "ports" not in store
    assert all(COMPOSE["networks"][network]["internal"] for network in store["networks"])
    assert "--appendonly yes --appendfsync always" in shlex.join(store["command"])
    assert store["volumes"] == ["runs:/data"]
    assert not {"ports", "container_name"} & COMPOSE["services"]["worker"].keys()


@pytest.mark.parametrize("role", ["api", "worker"])
def test_the_compose_commands_and_settings_exist(role, capsys):
    service = COMPOSE["services"][role]
    assert (
        set(service["environment"]) - {"FORWARDED_ALLOW_IPS"} | set(re.findall(r"TAKTLINE_\w+", DOCKERFILE))
        <= SETTINGS
    )
    assert main(service["command"]) == 1
    assert "Set TAKTLINE_REDIS_URL" in capsys.readouterr().err


def test_the_compose_file_passes_on_every_setting_and_what_its_page_names():
    page = (ROOT / "docs/running/docker.md").read_text(encoding="utf-8")
    read = set(re.findall(r"\$\{(\w+)", (ROOT / "docker-compose.yml").read_text()))
    assert set(re.findall(r"[A-Z]+_[A-Z_]+", page)) - SETTINGS == read - SETTINGS
    api, worker = (COMPOSE["services"][role]["environment"] for role in ("api", "worker"))
    assert api.keys() == SETTINGS | {"FORWARDED_ALLOW_IPS"}
    assert all(api[name].startswith(f"${{{name}:-") for name in SETTINGS - {"TAKTLINE_REDIS_URL"})
    assert worker.items() <= api.items()
    assert {name for name in SETTINGS if "_MAX_" in name} <= worker.keys()
    assert not any("KEYS" in name or "SECRET" in name for name in worker)


@pytest.mark.parametrize(("cores", "threads"), [(2, 1), (5, 2), (64, 8)])
def test_the_compose_workers_share_the_cores(monkeypatch, cores, threads):
    started = []
    monkeypatch.setattr(roles, "available_cores", lambda: cores)
    monkeypatch.setattr(roles, "start_logging", lambda *_: None)
    monkeypatch.setattr(roles, "worker", started.append)
    worker = COMPOSE["services"]["worker"]
    for name, value in worker["environment"].items():
        if default := re.fullmatch(r"\$\{\w+:-(.*)}", value):
            monkeypatch.setenv(name, default[1])
    assert main(worker["command"]) == 0
    assert [(settings.workers, settings.threads) for settings in started] == [(2, threads)]


def test_the_health_checks_tell_a_ready_service_from_none(service, tmp_path):
    of_api = json.loads(re.search(r"^HEALTHCHECK .* CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
    assert probe(of_api, port=service.settings["port"]) == 0
    assert probe(of_api, port=free_port()) == 1
    of_worker = COMPOSE["services"]["worker"]["healthcheck"]["test"][1:]
    assert probe(of_worker, redis_url=store_of(service).settings.redis_url.get_secret_value()) == 0
    with bare_store(tmp_path) as store:
        store.sweep(["another-host.1"])
        assert probe(of_worker, redis_url=store.settings.redis_url.get_secret_value()) == 1


def test_the_manual_has_every_setting_and_metric(service):
    assert set(re.findall(r"TAKTLINE_\w+", MANUAL)) == SETTINGS
    served = {re.sub(r"(_bucket|_count|_sum)?(\{.*)?$", "", name) for name in metrics(service)}
    assert set(re.findall(r"taktline_\w+", MANUAL)) == served
