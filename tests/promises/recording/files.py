"""What the reader makes of each file that the release's tests give it, and of each example and case."""

import hashlib
import json
import os
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic_core import to_json
from pytest import ExitCode

from app.files import reader
from app.files.errors import Unreadable
from app.files.hints import Hints
from solvers.problems import PROBLEMS
from workers.settings import Settings

_FOLDERS = ("examples", "tests/app/files/cases")
_READS_FILES = re.compile(r'support\.files|files\.reader|/import|playwright|"solve"')

# Goes into a copy of the release, so that it also sees what the tests send to a service or a command.
_LOGGER = """

_unlogged = read


def read(data, problem=None, hints=None, *limits, **named):
    import pickle, uuid

    with open({log!r} + "/" + uuid.uuid4().hex, "wb") as file:
        pickle.dump((data, problem, hints.model_dump(exclude_none=True) if hints else {{}}), file)
    return _unlogged(data, problem, hints, *limits, **named)
"""


def outcome(data, problem, hints):
    """Under the service's default limits. Warnings are left out, since they may come, go and be reworded."""
    settings = Settings.model_construct()
    try:
        reading = reader.read(data, problem, Hints(**hints), settings.limits, settings.max_workbook_bytes)
    except (Unreadable, _refusal()) as error:
        return {"refused": str(error)[:200]}
    request = json.loads(to_json(reading.body))
    request.pop("warnings", None)
    return {"problem": reading.request.problem, "request": request}


def _refusal():
    """The error for a faulty JSON request, which is not in the same module in every release."""
    return sys.modules[reader.check.__module__].Refusal


def record():
    """Bytes are kept as Latin-1 text, and several files as a list of names and contents."""
    contents, readings = {}, {}
    for data, problem, hints in [*_examples_and_cases(), *_read_by_tests()]:
        if isinstance(data, bytes):
            content = data.decode("latin-1")
        else:
            content = [[file.name, file.data.decode("latin-1")] for file in data]
        given = {"file": _digest(content), "problem": problem, "hints": hints}
        if _digest(given) not in readings:
            contents[given["file"]] = content
            readings[_digest(given)] = given | {"outcome": outcome(data, problem, hints)}
    by_file = sorted(readings.items(), key=lambda pair: (pair[1]["file"], pair[0]))
    return {"files": dict(sorted(contents.items())), "readings": dict(by_file)}


def _digest(value):
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def _examples_and_cases():
    for folder in _FOLDERS:
        for path in Path(folder).glob("*.*"):
            if path.suffix != ".md":
                yield from ((path.read_bytes(), problem, {}) for problem in (None, *PROBLEMS))


def _read_by_tests():
    tests = [
        path
        for path in sorted(Path("tests/app").rglob("test_*.py"))
        if _READS_FILES.search(path.read_text("utf-8"))
    ]
    with TemporaryDirectory() as log, TemporaryDirectory() as copy:
        shutil.copytree(".", copy, ignore=shutil.ignore_patterns(".git", ".venv"), dirs_exist_ok=True)
        with Path(copy, "app/files/reader.py").open("a") as file:
            file.write(_LOGGER.format(log=log))
        # With CI=true no test is skipped for want of a program.
        environment = os.environ | {"PYTHONPATH": copy, "CI": "true"}
        done = subprocess.run([sys.executable, "-m", "pytest", "-q", *tests], cwd=copy, env=environment)
        # A release is recorded as it is, even where one of its own tests fails.
        if done.returncode != ExitCode.TESTS_FAILED:
            done.check_returncode()
        return [pickle.loads(path.read_bytes()) for path in Path(log).iterdir()]
