"""The flags, settings, library names and modules of commit 851701a. These lists never lose an entry."""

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
    """,
}

# Each with a value that is not its default.
SETTINGS = {
    "TAKTLINE_ALLOW_ANONYMOUS": "true",
    "TAKTLINE_API_KEYS": "first-secret-key, second-secret-key",
    "TAKTLINE_DATA_DIR": "runs",
    "TAKTLINE_HOST": "localhost",
    "TAKTLINE_LEASE_SECONDS": "1.5",
    "TAKTLINE_LOG_FORMAT": "json",
    "TAKTLINE_MAX_ATTEMPTS": "1",
    "TAKTLINE_MAX_BODY_BYTES": "1000",
    "TAKTLINE_MAX_DOWNTIME_PERIODS": "10",
    "TAKTLINE_MAX_DURATIONS": "10",
    "TAKTLINE_MAX_ID_CHARACTERS": "10",
    "TAKTLINE_MAX_JOBS": "10",
    "TAKTLINE_MAX_MACHINES": "10",
    "TAKTLINE_MAX_QUEUED_RUNS": "0",
    "TAKTLINE_MAX_RUN_MEMORY_BYTES": "67108864",
    "TAKTLINE_MAX_SINGLE_MACHINE_JOBS": "10",
    "TAKTLINE_MAX_THREADS": "1",
    "TAKTLINE_MAX_TIME_LIMIT": "0.5",
    "TAKTLINE_MAX_WAIT_SECONDS": "0.5",
    "TAKTLINE_MAX_WORKBOOK_BYTES": "1000",
    "TAKTLINE_PORT": "0",
    "TAKTLINE_REDIS_URL": "redis://127.0.0.1:6379/0",
    "TAKTLINE_RETENTION_SECONDS": "0.5",
    "TAKTLINE_THREADS": "1",
    "TAKTLINE_WORKERS": "0",
}

FIELDS = {
    "FlowShop": "name clock machines jobs initial_sequence options",
    "UnrelatedMachines": "name clock machines jobs initial_assignment initial_sequence options",
    "SingleMachine": "name clock machines jobs start initial_sequence options",
    "Result": """
        status objective value lower_bound gap start makespan stop_reason sequence operations machines records
        critical_path baseline moves s_optimal conflict statistics warnings
    """,
}

# The OpenAPI file gives these only in prose.
ALGORITHMS = {
    "FlowShop": """
        auto neh iterated_greedy beam_search branch_and_bound annealing genetic ant_colony assignment frontal
        johnson combined milp s_optimal
    """,
    "UnrelatedMachines": "auto list_scheduling local_search branch_and_bound",
    "SingleMachine": "auto latest_start backward_greedy branch_and_bound",
}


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


def test_the_library_has_its_names_and_fields():
    assert {*FIELDS, "solve", "evaluate"} <= set(solvers.__all__)
    for name, fields in FIELDS.items():
        assert set(fields.split()) <= set(getattr(solvers, name).model_fields)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_algorithms_have_their_names(name):
    request = {"jobs": [{"duration": 1, "deadline": 2}]} if name == "SingleMachine" else SMALL
    for algorithm in ALGORITHMS[name].split():
        assert (
            getattr(solvers, name)(**request, options={"algorithm": algorithm}).options.algorithm == algorithm
        )
    with pytest.raises(pydantic.ValidationError):
        getattr(solvers, name)(**request, options={"algorithm": "none such"})


def test_the_functions_are_called_as_they_were():
    shop = solvers.FlowShop(**SMALL, initial_sequence=["B", "A"])
    assert inspect.signature(solvers.solve).parameters["stop"].default is None
    for result in solvers.solve(shop), solvers.solve(problem=shop, stop=Event()):
        assert (result.status, result.value, result.sequence) == ("optimal", 8.5, ["A", "B"])
    for result in solvers.evaluate(shop), solvers.evaluate(problem=shop):
        assert isinstance(result, solvers.Result)
        assert result.value == 12
        assert result.operations[0].items() >= {"job": "B", "start": 0, "end": 4}.items()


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
