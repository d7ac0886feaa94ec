"""Real processes that share one cache of kernels."""

import os
import subprocess
import sys

import pytest

from benchmarks.deployment import ROOT

# It waits until its rivals, too, are about to store their kernels.
PROGRAM = """
import os, sys, time
from pathlib import Path
import numpy
from solvers.core.kernels.jit import kernel

def total(numbers):
    return numbers[0] + numbers[1]

total.__module__ = "solvers.core.arrays"
total = kernel(total)
replace, meeting = os.replace, Path("meeting")

def together(*paths):
    (meeting / str(os.getpid())).touch()
    while len(list(meeting.iterdir())) < int(sys.argv[1]):
        time.sleep(0.01)
    replace(*paths)

os.replace = together
print(*(total(numpy.array([1, 2], kind)) for kind in sys.argv[2:]), total.stats.cache_hits.total())
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "meeting").mkdir()
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT)}

    def start(*kinds, rivals=1):
        command = [sys.executable, "program.py", str(rivals), *kinds]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True)

    return start


def said(process):
    """The sums, and how many kernels came from the cache."""
    return process.communicate(timeout=120)[0].strip()


def test_processes_that_compile_at_once_each_keep_their_own_code(start):
    rivals = [start(kind, rivals=2) for kind in ("int64", "float64")]
    assert list(map(said, rivals)) == ["3 0", "3.0 0"]
    assert said(start("int64", "float64")) == "3 3.0 2"


def test_damaged_files_are_compiled_again_and_mended(start, tmp_path):
    kinds = ("int64", "int32", "int16", "int8")
    said(start(*kinds))
    emptied, cut, holed, _ = (tmp_path / "cache").rglob("*.nbc")
    emptied.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:-100])
    with holed.open("r+b") as file:
        file.seek(1024)
        file.write(bytes(1024))
    assert said(start(*kinds)) == "3 3 3 3 1"
    assert said(start(*kinds)) == "3 3 3 3 4"
