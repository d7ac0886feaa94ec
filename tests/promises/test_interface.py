"""The flags, settings, library and modules of each release. The samples here never lose an entry."""

import inspect
import os
import re
import subprocess
import sys
from threading import Event

import pydantic
import pytest

import solvers
from app.cli import main
from benchmarks.deployment import ROOT
from tests.promises.interface_losses import losses
from tests.promises.recording.interface import record
from tests.promises.records import GONE, RELEASES, change, recorded
from tests.support.runs import SMALL
from tests.support.store import store_of
from workers.settings import Settings

FLAGS = {
    "": "--version",
    "serve": "--host=localhost --port=8001 --workers=2 --data-dir=runs",
    "api": "--host=localhost --port=8001",
    "worker": "--workers=2",
    "solve": """
        --problem=flow-shop --problem=unrelated-machines --problem=single-machine --json --out=a.csv
        --time-limit=0.5 --algorithm=neh --target-gap=0.01 --work-limit=1000 --seed=-1 --threads=2
        --layout=long --header=0 --ids=true --totals=false --columns=job,skip,duration,deadline --ignore=2
        --route=saw,lathe --sheet=Jobs --instance=3 --encoding=cp1251 --delimiter=tab --decimal=comma
        --dates=day-first --origin=2026-03-02T06:00:00+01:00 --timezone=Europe/Berlin --unit=hours --name=A
        --problem=plant --check --roles=Priority:rank --machines=2 --shift-hours=7.5 --now=0 --freeze-until=60
    """,
}

# Each with a value that is not its default.
SETTINGS = {
    "TAKTLINE_ALLOWED_HOSTS": "plan.example",
    "TAKTLINE_ALLOW_ANONYMOUS": "true",
    "TAKTLINE_API_KEYS": "first-secret-key, second-secret-key",
    "TAKTLINE_DATA_DIR": "runs",
    "TAKTLINE_HOST": "localhost",
    "TAKTLINE_LEASE_SECONDS": "1.5",
    "TAKTLINE_LOG_FORMAT": "json",
    "TAKTLINE_MAX_ATTEMPTS": "1",
    "TAKTLINE_MAX_BODY_BYTES": "1000",
    "TAKTLINE_MAX_CHANGEOVER_CELLS": "10",
    "TAKTLINE_MAX_CHOICES": "10",
    "TAKTLINE_MAX_DOWNTIME_PERIODS": "10",
    "TAKTLINE_MAX_DURATIONS": "10",
    "TAKTLINE_MAX_ID_CHARACTERS": "10",
    "TAKTLINE_MAX_JOBS": "10",
    "TAKTLINE_MAX_MACHINES": "10",
    "TAKTLINE_MAX_NEEDS": "10",
    "TAKTLINE_MAX_OPERATIONS": "10",
    "TAKTLINE_MAX_QUEUED_RUNS": "0",
    "TAKTLINE_MAX_RESOURCES": "10",
    "TAKTLINE_MAX_RUN_MEMORY_BYTES": "67108864",
    "TAKTLINE_MAX_SINGLE_MACHINE_JOBS": "10",
    "TAKTLINE_MAX_THREADS": "1",
    "TAKTLINE_MAX_TIME_LIMIT": "0.5",
    "TAKTLINE_MAX_WAIT_SECONDS": "0.5",
    "TAKTLINE_MAX_WORKBOOK_BYTES": "1000",
    "TAKTLINE_PORT": "0",
    "TAKTLINE_PUBLIC_URL": "https://plan.example/taktline",
    "TAKTLINE_PURGE_SECONDS": "1.5",
    "TAKTLINE_REDIS_URL": "redis://127.0.0.1:6379/0",
    "TAKTLINE_RETENTION_SECONDS": "0.5",
    "TAKTLINE_STALL_SECONDS": "0.5",
    "TAKTLINE_STORE_MEMORY_BYTES": "67108864",
    "TAKTLINE_THREADS": "1",
    "TAKTLINE_WORKERS": "0",
}

REQUESTS = {
    "SingleMachine": {"jobs": [{"duration": 1, "deadline": 2}]},
    "Plant": {"jobs": [{"id": "A", "operations": [{"machine": "saw", "duration": 3}]}]},
}
SOLVE = "commands/taktline solve"


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags_are_listed_and_take_their_values(command, capsys):
    def printed(*flags):
        with pytest.raises(SystemExit) as ended:
            main([*command.split(), *flags, "--help"])
        assert ended.value.code == 0
        return capsys.readouterr().out

    flags = FLAGS[command].split()
    # Values are checked before --help acts, but unknown flags only after.
    printed(*flags)
    assert {flag.partition("=")[0] for flag in flags} <= set(re.findall(r"--[\w-]+", printed()))


@pytest.mark.parametrize("name", SETTINGS)
def test_each_setting_is_read(name, monkeypatch):
    monkeypatch.delenv(name, raising=False)
    default = Settings().model_dump()
    monkeypatch.setenv(name, SETTINGS[name])
    assert Settings().model_dump() != default


@pytest.mark.parametrize("release", RELEASES)
def test_nothing_released_is_lost_or_narrowed(release):
    assert losses(recorded(release, "interface.json"), record()) == []


@pytest.mark.parametrize("release", RELEASES)
def test_each_released_flag_and_setting_has_a_sample(release):
    interface = recorded(release, "interface.json")
    assert interface["settings"].keys() - SETTINGS.keys() == set()
    for command, flags in interface["commands"].items():
        samples = {flag.partition("=")[0] for flag in FLAGS[command.partition(" ")[2]].split()}
        assert {flag for flag in flags if flag.startswith("--")} - samples == {"--help"}


@pytest.mark.parametrize("release", RELEASES)
def test_the_algorithms_have_their_names(release):
    for name, algorithms in recorded(release, "interface.json")["algorithms"].items():
        problem, request = getattr(solvers, name), REQUESTS.get(name, SMALL)
        for algorithm in algorithms:
            assert problem(**request, options={"algorithm": algorithm}).options.algorithm == algorithm
        with pytest.raises(pydantic.ValidationError):
            problem(**request, options={"algorithm": "none such"})


def losses_after(path, value):
    changed = recorded("48d4baa", "interface.json")
    change(changed, path.split("/"), value)
    return losses(recorded("48d4baa", "interface.json"), changed)


@pytest.mark.parametrize(
    ("path", "value", "loss"),
    [
        ("functions/evaluate", GONE, "functions: evaluate is gone"),
        ("functions/solve/#1/name", "halt", "solve: stop is gone"),
        ("functions/solve/#0/kind", "KEYWORD_ONLY", "solve: problem is no longer passed as it was"),
        ("functions/solve/#1/default", "False", "solve: the default of stop has changed"),
        ("functions/solve/+", {"name": "a", "kind": "KEYWORD_ONLY"}, "solve: a is newly required"),
        ("classes/Plant", GONE, "classes: Plant is gone"),
        ("classes/Result/#0", GONE, "Result: status is gone"),
        ("algorithms/Plant/#1", GONE, "Plant: dispatch is gone"),
        ("commands/taktline api", GONE, "commands: taktline api is gone"),
        (f"{SOLVE}/--check", GONE, "taktline solve: --check is gone"),
        (f"{SOLVE}/--problem/choices/#3", GONE, "taktline solve --problem: plant is gone"),
        (f"{SOLVE}/--name/choices", ["a"], "taktline solve --name: only listed values are left"),
        (f"{SOLVE}/--time-limit/type", "int", "taktline solve --time-limit: `type` has changed"),
        (f"{SOLVE}/--seed/default", 1, "taktline solve --seed: `default` has changed"),
        (f"{SOLVE}/--out/repeatable", False, "taktline solve --out: `repeatable` has changed"),
        (f"{SOLVE}/argument 1/values", 1, "taktline solve argument 1: `values` has changed"),
        (f"{SOLVE}/--out/required", True, "taktline solve: --out is newly required"),
        ("settings/TAKTLINE_PUBLIC_URL", GONE, "settings: TAKTLINE_PUBLIC_URL is gone"),
        ("settings/TAKTLINE_PORT/default", 80, "TAKTLINE_PORT: the default has changed"),
        ("settings/TAKTLINE_PORT/minimum", 1, "TAKTLINE_PORT: the minimum is tighter"),
        ("settings/TAKTLINE_NEW", {"required": True}, "settings: TAKTLINE_NEW is newly required"),
    ],
)
def test_the_check_finds(path, value, loss):
    assert losses_after(path, value) == [loss]


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("functions/solve/+", {"name": "a", "kind": "KEYWORD_ONLY", "default": "None"}),
        ("functions/solve/#1/kind", "POSITIONAL_OR_KEYWORD"),
        ("classes/PlantResult", ["status"]),
        ("classes/Result/+", "new"),
        ("algorithms/Plant/+", "new"),
        (f"{SOLVE}/--new", {"required": False}),
        (f"{SOLVE}/--problem/choices/+", "new"),
        ("settings/TAKTLINE_PORT/maximum", GONE),
    ],
)
def test_the_check_allows(path, value):
    assert losses_after(path, value) == []


def test_the_functions_are_called_as_they_were():
    shop = solvers.FlowShop(**SMALL, initial_sequence=["B", "A"])
    assert inspect.signature(solvers.solve).parameters["stop"].default is None
    for result in solvers.solve(shop), solvers.solve(problem=shop, stop=Event()):
        assert (result.status, result.value, result.sequence) == ("optimal", 8.5, ["A", "B"])
    for result in solvers.evaluate(shop), solvers.evaluate(problem=shop):
        assert isinstance(result, solvers.Result)
        assert result.value == 12
        assert result.operations[0].items() >= {"job": "B", "start": 0, "end": 4}.items()


def test_a_plants_result_is_a_result_with_plain_rows():
    result = solvers.solve(solvers.Plant(**REQUESTS["Plant"]))
    assert isinstance(result, solvers.Result)
    assert result.operations[0].items() >= {"job": "A", "machine": "saw", "start": 0, "end": 3}.items()
    assert (result.kpis["late_jobs"], result.jobs[0]["end"]) == (0, 3)
    assert solvers.Result.model_validate_json(result.model_dump_json()).kpis == result.kpis


@pytest.mark.parametrize(
    "command", ["app.probe", "app.probe worker", "app.openapi --check", "solvers.warm_up"]
)
def test_the_modules_run(command, service):
    settings = {
        "TAKTLINE_PORT": str(service.settings["port"]),
        "TAKTLINE_REDIS_URL": store_of(service).settings.redis_url.get_secret_value(),
    }
    done = subprocess.run(
        [sys.executable, "-m", *command.split()], cwd=ROOT, env=os.environ | settings, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
