import importlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from openapi_schema_validator import OAS30Validator
from openapi_spec_validator import OpenAPIV30SpecValidator, OpenAPIV31SpecValidator

from app.http.description.examples import EXAMPLES
from app.openapi import DIRECTORY, outdated
from solvers.problems import PROBLEMS
from tests.support.programs import do_without
from tests.support.runs import SMALL

NEWER, OLDER = DIRECTORY / "openapi.json", DIRECTORY / "openapi-3.0.json"


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def tool(name, *arguments, cwd):
    """Tools call one another by name, so they are found beside the interpreter."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "NO_PROXY": "*", "no_proxy": "*"}
    done = subprocess.run(
        [name, *map(str, arguments)], cwd=cwd, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-8000:] + done.stderr[-2000:]
    return done.stdout


def test_the_files_have_not_drifted(client, tmp_path):
    assert not outdated(DIRECTORY), "Run `python -m app.openapi`."
    assert client.get("/openapi.json").json() == load(NEWER)
    (tmp_path / NEWER.name).write_text("{}")
    assert outdated(tmp_path) == [NEWER.name, OLDER.name]


def test_both_files_are_valid():
    OpenAPIV31SpecValidator(load(NEWER)).validate()
    OpenAPIV30SpecValidator(load(OLDER)).validate()


def test_operation_ids_are_stable():
    ids = {operation["operationId"] for path in load(OLDER)["paths"].values() for operation in path.values()}
    problems = ("flow_shop", "unrelated_machines", "single_machine")
    assert ids >= {f"{verb}_{problem}" for verb in ("submit", "evaluate") for problem in problems}
    assert ids >= {"list_runs", "get_run", "get_result", "get_best", "stop_run", "delete_run", "follow_run"}
    assert ids >= {"list_algorithms", "get_health", "get_readiness", "get_metrics"}


@pytest.mark.parametrize("problem", PROBLEMS)
def test_requests_and_answers_fit_the_older_file(service, problem):
    def validator(name):
        return OAS30Validator(
            {"$ref": f"#/components/schemas/{name}", "components": load(OLDER)["components"]}
        )

    requests = validator(PROBLEMS[problem].__name__)
    for _, request in EXAMPLES[problem].values():
        requests.validate(request)
        assert not requests.is_valid(request | {"options": {"time_limit": 0}})
        run = service.solve(problem, request)
        validator("Run").validate(run)
        assert validator("PlantRun").is_valid(run) == (problem == "plant")
        assert run["status"] == "succeeded" and not run["result"].get("violations")
        assert problem != "plant" or run["result"]["warnings"] == []


def test_a_planned_operation_has_every_field_that_a_row_needs():
    schemas = load(NEWER)["components"]["schemas"]
    assert set(schemas["ScheduleRow"]["required"]) <= set(schemas["PlannedOperation"]["required"])
    assert schemas["Use"]["properties"].keys() == schemas["Need"]["properties"].keys()


def test_swagger_ui_needs_no_other_host(client):
    addresses = re.findall(r'(?:src|href)="([^"]*)"', client.get("/docs").text)
    assert len(addresses) >= 2
    for address in addresses:
        assert re.match("/[^/]", address)
        assert client.get(address).status_code == 200


def check_posting_back(call, models, service):
    plant = models.Plant.from_dict(
        EXAMPLES["plant"]["people_and_tools"][1] | {"options": {"time_limit": 0.2}}
    )
    run = call("plant.submit_plant", body=plant)
    service.finished(run.id)
    result = call("plant.get_plant_run", run.id).result
    assert (type(result), type(result.operations[0])) == (models.PlantResult, models.PlannedOperation)
    declared = [models.ScheduleRow.from_dict(row.to_dict()) for row in result.operations]
    for row in declared:
        # A strictly typed client drops what the schema of a row does not name.
        row.additional_properties.clear()
    for rows in (result.operations, declared):
        plant.initial_schedule = rows
        again = call("plant.evaluate_plant", body=plant)
        assert (again.value, again.changed, again.warnings) == (result.value, [], [])
        assert [row.uses for row in again.operations] == [row.uses for row in result.operations]
    other = call("flow_shop.submit_flow_shop", body=models.FlowShop.from_dict(SMALL))
    assert "flow-shop, not plant" in call("plant.get_plant_run", other.id).detail


def test_a_client_generated_from_the_older_file_works(guarded, tmp_path, monkeypatch):
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    flags = ("--meta", "none", "--output-path", "generated", "--config", "config.json")
    tool("openapi-python-client", "generate", "--path", OLDER, *flags, cwd=tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    models = importlib.import_module("generated.models")
    client = importlib.import_module("generated").AuthenticatedClient(
        guarded.url, token="first-secret-key", httpx_args={"trust_env": False}
    )

    def call(operation, *arguments, **named):
        return importlib.import_module(f"generated.api.{operation}").sync(*arguments, client=client, **named)

    with client:
        for problem, request in PROBLEMS.items():
            name = problem.replace("-", "_")
            body = getattr(models, request.__name__).from_dict(EXAMPLES[problem]["present_plan"][1])
            run = call(f"{name}.submit_{name}", body=body)
            guarded.finished(run.id)
            result = call("runs.get_run", run.id).result
            assert result.status == "optimal"
            assert result.operations[0].end > result.operations[0].start
            assert call("runs.list_runs", limit=1).runs[0].id == run.id
        check_posting_back(call, models, guarded)
        tuned = models.FlowShop.from_dict(SMALL)
        parameters = models.FlowShopParameters(beam_width=4)
        tuned.options = models.FlowShopOptions(algorithm="beam_search", parameters=parameters)
        assert guarded.finished(call("flow_shop.submit_flow_shop", body=tuned).id)["status"] == "succeeded"
        assert call("flow_shop.submit_flow_shop", body=models.FlowShop(jobs=[])).errors[0].pointer == "/jobs"


def test_a_generated_typescript_client_is_strictly_typed_and_works(service, tmp_path):
    project = Path(__file__).with_name("typescript")
    if not (project / "node_modules").exists():
        do_without("`npm install` in tests/app/typescript")
    (tmp_path / "node_modules").symlink_to(project / "node_modules")
    for name in ("package.json", "daily_loop.ts"):
        shutil.copy(project / name, tmp_path)
    tools = tmp_path / "node_modules" / ".bin"
    flags = ("--default-non-nullable", "false", "-o", "taktline.ts")
    tool(tools / "openapi-typescript", OLDER.with_name("openapi.json"), *flags, cwd=tmp_path)
    tool(
        tools / "tsc", "--strict", "--module", "nodenext", "--target", "es2022", "daily_loop.ts", cwd=tmp_path
    )
    script = "import('./daily_loop.js').then(loop => loop.day(...process.argv.slice(1))).then(JSON.stringify)"
    printed = tool("node", "-e", f"{script}.then(console.log)", service.url, "typescript", cwd=tmp_path)
    assert json.loads(printed) == {"runs": 2, "makespan": 100, "late": 0, "lathe": ["A", "B"]}


def test_schemathesis_finds_no_500_and_no_answer_outside_the_schema(service, tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    run_id = service.solve("flow-shop", SMALL)["id"]
    # Every route of a run is tried on one that exists. Deleting it would leave the others nothing to find.
    (tmp_path / "schemathesis.toml").write_text(f'[parameters]\n"path.id" = "{run_id}"\n')
    report = tool(
        *("schemathesis", "run", NEWER, "--url", service.url, "--checks", checks, "--seed", 1),
        *("--phases", "examples,fuzzing", "--max-examples", 15, "--exclude-method", "DELETE"),
        *("--generation-database", "none", "--suppress-health-check", "all", "--header", "Prefer: wait=1"),
        cwd=tmp_path,
    )
    assert int(re.search(r"(\d+) generated", report)[1]) > 100
    service.clear()
    assert not [line for line in service.log() if line["level"] == "error"]
