"""A plant's daily loop with `taktline solve`."""

import json
import subprocess
import sys

from benchmarks.deployment import ROOT


def test_the_command_replans_from_progress_and_promises(tmp_path):
    def solved(*flags):
        command = [
            sys.executable,
            "-m",
            "app",
            "solve",
            str(tmp_path / "plant.json"),
            "--algorithm",
            "dispatch",
        ]
        named = [str(tmp_path / flag) if flag.endswith(".json") else flag for flag in flags]
        return subprocess.run([*command, *named], cwd=ROOT, capture_output=True, text=True, check=True).stdout

    files = {
        "plant": {"jobs": [{"id": name, "operations": [{"machine": "m", "duration": 10}]} for name in "AB"]},
        "progress": [{"job": "A", "operation": "1", "state": "done", "end": 99}],
        "new": [{"id": "N", "operations": [{"machine": "m", "duration": 5}]}],
    }
    for name, content in files.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(content))
    solved("--out", "first.json")
    today = ["--previous", "first.json", "--progress", "progress.json", "--now", "30"]
    assert "has its end after now" in solved(*today)
    promise = json.loads(solved(*today, "--promise", "new.json", "--json"))
    assert promise["jobs"] == [{"id": "N", "end": 45, "limited_by": "m"}]
