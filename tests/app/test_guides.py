"""The commands and the files that the docs show."""

import json
import os
import re
import shutil
import subprocess

import pytest

from app.files.hints import Hints
from app.files.profiles.roles import COLUMN_ROLES, TABLE_ROLES
from benchmarks.deployment import ROOT
from tests.support.files import reading

GUIDE = (ROOT / "docs/using/integration.md").read_text(encoding="utf-8")
FILES = (ROOT / "docs/using/files.md").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("curl") and os.environ.get("CI") != "true", reason="It needs curl.")
def test_the_integration_guide_gives_the_output_that_it_shows(service):
    steps = re.findall(r"```sh\n(.*?)```\n```text\n(.*?)```", GUIDE, re.DOTALL)
    assert len(steps) == GUIDE.count("```sh") > 0
    script = "".join(f"{commands}echo; echo =====\n" for commands, _ in steps)
    environment = os.environ | {"TAKTLINE": service.url, "KEY": "", "no_proxy": "127.0.0.1"}
    done = subprocess.run(
        ["bash", "-euc", script],
        cwd=ROOT,
        env=environment,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    assert (done.returncode, done.stderr) == (0, "")
    for (commands, shown), output in zip(steps, done.stdout.split("=====\n")[:-1], strict=True):
        pattern = ".*".join(map(re.escape, shown.strip().split("…")))
        assert re.fullmatch(pattern, output.strip()), f"{commands}gave {output}"


def test_the_readmes_request_has_the_value_that_it_gives(service):
    page = (ROOT / "README.md").read_text(encoding="utf-8")
    problem, body, value = re.search(
        r"/v1/(\S+)/runs .*? -d '(.*?)'.*?`value` (\d+)", page, re.DOTALL
    ).groups()
    result = service.solve(problem, json.loads(body))["result"]
    assert (result["value"], result["status"], result["kpis"]["late_jobs"]) == (int(value), "optimal", 0)


def test_the_librarys_example_prints_what_its_comments_say(capsys):
    [code] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/using/library.md").read_text("utf-8"), re.DOTALL
    )
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code)


def test_the_sample_files_are_read_as_their_headings_say():
    samples = re.findall(r"```csv\n(.*?)```", FILES, re.DOTALL)
    found = [
        (one.request.problem, len(one.body["jobs"])) for one in (reading(text, None) for text in samples)
    ]
    flow_shops = [("flow-shop", 2), ("flow-shop", 3), ("flow-shop", 2)]
    assert found == [*flow_shops, ("single-machine", 2), ("unrelated-machines", 2), ("single-machine", 1)]


def test_the_sample_plants_are_read_as_plants():
    samples = re.findall(
        r"```csv\n(.*?)```", (ROOT / "docs/using/plant-files.md").read_text("utf-8"), re.DOTALL
    )
    assert [reading(text, None).request.problem for text in samples] == ["plant", "plant"]


def test_every_role_is_documented():
    assert [name for name in (*TABLE_ROLES, *COLUMN_ROLES) if f"`{name}`" not in FILES] == []


def test_every_hint_is_documented():
    assert [name for name in Hints.model_fields if f"`{name}`" not in FILES] == []
