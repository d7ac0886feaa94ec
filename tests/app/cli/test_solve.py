import json
import os
import pty
import signal
import subprocess
import sys

import pytest

from app.cli import main
from app.cli.solve.flags import HINTS, PROBLEM_NAMES
from app.files.hints import Hints
from benchmarks.deployment import ROOT
from solvers.problems import PROBLEMS
from tests.support import taillard
from tests.support.exports import row

# B before A ends at 6, and A before B at 9.
LINE = "Job,Saw,Lathe\nA,4,1\nB,1,4\n"


@pytest.fixture
def solve(tmp_path, capsys, monkeypatch):
    """Runs the command on a file with this content, and gives its exit code and its two streams."""
    monkeypatch.chdir(tmp_path)

    def run(content, *flags):
        (tmp_path / "plant.csv").write_text(content, encoding="utf-8")
        return main(["solve", "plant.csv", *flags]), *capsys.readouterr()

    return run


def test_the_flags_match_the_reader_and_the_problems():
    assert list(HINTS) == list(Hints.model_fields)
    assert set(PROBLEM_NAMES) == set(PROBLEMS)


def test_help_imports_nothing_slow():
    command = [sys.executable, "-X", "importtime", "-m", "app", "solve", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "exit codes" in done.stdout
    assert not [name for name in ("numpy", "pydantic", "fastapi") if name in done.stderr]


def test_the_summary(solve):
    code, out, err = solve(LINE)
    assert code == 0
    assert {"Status optimal", "Makespan 6", "Sequence: B, A"} <= {
        " ".join(one.split()) for one in out.split("\n")
    }
    assert "--problem unrelated-machines" in err
    assert "\r" not in err


def test_the_summary_of_a_plant_leads_with_the_gain_over_planning_by_hand(solve):
    # A before B costs 100 × (1 + 10 × 1) + 5, and B before A 100 × 2 + 5.
    jobs = [
        {"id": "A\x1b", "due": 3, "operations": [{"machine": "saw", "duration": 4}]},
        {"id": "B", "due": 4, "weight": 10, "operations": [{"machine": "saw", "duration": 1}]},
    ]
    rows = [row("B", "1", "saw", 0), row("A\x1b", "1", "saw", 1)]
    code, out, _ = solve(json.dumps({"jobs": jobs, "initial_schedule": rows}), "--problem", "plant")
    lines = [" ".join(line.split()) for line in out.split("\n")]
    assert (code, lines[1]) == (0, "Against planning by hand 1 fewer late order")
    assert {"Orders on time 1 of 2", "No operation has moved."} <= set(lines)
    assert "A\\x1b: It is 2 units late: " in out


def test_json_is_all_that_goes_to_standard_output(solve):
    code, out, _ = solve(LINE, "--json", "--problem", "unrelated-machines", "--out", "copy.json")
    assert (code, json.loads(out)["value"]) == (0, 1)


def test_the_roles_are_printed_and_a_rule_that_was_not_kept_is_in_the_result(solve, tmp_path):
    flags = ("--problem", "flow-shop", "--json", "--out", "plan.html")
    _, out, err = solve("Job,Saw,Release,Due\nA,4,1,9\n", *flags)
    assert "Saw times header and values 4" in {" ".join(line.split()) for line in err.split("\n")}
    assert "use --problem plant" in err
    assert ["are not kept" in warning for warning in json.loads(out)["warnings"]] == [True, True]
    assert "due dates are not kept" in (tmp_path / "plan.html").read_text()


def test_the_advice_can_be_pasted(solve):
    content = "Job,Machine,Time,Due,Job priority\nA,Saw,2,2,2\nB,Saw,2,2,1\n"
    _, _, err = solve(content, "--problem", "plant")
    advice = err.partition("Set ")[2].partition(" or ")[0].split()
    code, out, _ = solve(content, "--problem", "plant", "--json", *advice)
    assert (code, json.loads(out)["sequence"]) == (0, ["B", "A"])


def test_a_plant_may_be_several_files(tmp_path, capsys):
    (tmp_path / "orders.csv").write_text("Order,Product,Qty\n7,Hub,3\n")
    (tmp_path / "routings.csv").write_text("Product,Step,Machine,Time per piece\nHub,10,Saw,2\n")
    names = [str(tmp_path / name) for name in ("orders.csv", "routings.csv")]
    assert main(["solve", *names, "--check"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["jobs"][0]["operations"] == [{"id": "10", "machine": "Saw", "duration": 6}]
    assert "Problem: plant, because it has a table of orders." in err
    assert main(["solve", *names, "--out", names[1]]) == 2


def test_flags_win_over_a_requests_options(solve):
    request = {
        "jobs": [{"durations": [4, 1]}, {"durations": [1, 4]}],
        "options": {"algorithm": "beam_search"},
    }
    _, out, _ = solve(json.dumps(request), "--json", "--algorithm", "neh")
    assert {record["algorithm"] for record in json.loads(out)["records"]} == {"neh"}


def test_the_extension_picks_the_format(solve, tmp_path):
    starts = {
        "a.json": b"{",
        "a.CSV": b"\xef\xbb\xbf",
        "a.xlsx": b"PK",
        "a.svg": b"<svg",
        "a.html": b"<!doctype",
    }
    assert solve(LINE, *(f"--out={name}" for name in starts))[0] == 0
    for name, start in starts.items():
        assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        ("4 1\n1 4\n2 2\n", [], "Set --layout jobs-down or --layout machines-down."),
        (LINE + "C,1,?\n", [], "Row 4, column 3"),
        ('{"jobs": [{"id": "A", "durations": [-1]}]}', [], "Job 'A'"),
        (LINE, ["--layout", "up"], "--layout: Input should be"),
        (LINE, ["--time-limit", "0"], "time_limit"),
        (LINE, ["--algorithm", "nhe"], "neh"),
        (LINE, ["--out", "plan.pdf"], "must end in one of"),
        (LINE, ["--out", "nowhere/plan.csv"], "no folder"),
        (LINE, ["--out", "./plant.csv"], "would overwrite"),
    ],
)
def test_faults_exit_with_2(solve, content, flags, words):
    code, out, err = solve(content, *flags)
    assert (code, out) == (2, "")
    assert words in err


def test_a_missing_file_exits_with_2(tmp_path, capsys):
    assert main(["solve", str(tmp_path / "none.csv")]) == 2
    assert "none.csv cannot be read" in capsys.readouterr().err


def test_deadlines_that_cannot_be_met_exit_with_3(solve):
    code, out, _ = solve("Job,Duration,Deadline\nA,5,6\nB,4,8\n")
    assert code == 3
    assert "'A'" in out


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_ids_send_no_control_codes(solve, flags):
    name = "\x1b[2J\x9b\u202e"
    _, out, err = solve(json.dumps({"name": name, "jobs": [{"id": name, "durations": [1]}]}), *flags)
    assert "[2J" in out
    assert not set("\x1b\x9b\u202e") & set(out + err)


def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_so_far(tmp_path):
    file = tmp_path / "large.json"
    file.write_text(json.dumps(taillard.request("ta052")))
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "app", "solve", file, "--json", "--time-limit=600", "--threads=1"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"gap" not in shown:
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            result = json.loads(process.communicate(timeout=120)[0])
        finally:
            process.kill()
            os.close(screen)
    assert (process.returncode, result["stop_reason"], len(result["sequence"])) == (0, "stopped", 50)


def test_a_profile_is_saved_and_used(tmp_path, capsys):
    file, profile = tmp_path / "work.csv", str(tmp_path / "profile.json")
    file.write_text("Order,Quantity,Priority,Step,Machine,Time\nA,5,1,1,Saw,4\nB,2,2,1,Saw,3\n")
    assert main(["solve", str(file), "--check"]) == 2
    assert "--roles Time:duration|piece_time" in capsys.readouterr().err
    assert (
        main(
            [
                "solve",
                str(file),
                "--check",
                "--roles",
                "Priority:rank,Time:piece_time",
                "--save-profile",
                profile,
            ]
        )
        == 0
    )
    first = capsys.readouterr().out
    assert main(["solve", str(file), "--check", "--profile", profile]) == 0
    assert capsys.readouterr().out == first
    assert main(["solve", str(file), "--check", "--profile", profile, "--save-profile", str(file)]) == 2


def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "app", "solve", "examples/flow-shop.json", "--check"]
    done = subprocess.run(command, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, "Error" in done.stderr) == (141, False)
