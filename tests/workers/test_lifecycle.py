import subprocess
import sys

from benchmarks.deployment import ROOT

PROGRAM = """
import time
from workers.lifecycle import Leaving, fork

leaving = Leaving()
leaving.listen()
for _ in range(20):
    child = fork(lambda: time.sleep(3))
    child.terminate()
    child.join()
    assert child.exitcode == -15
assert not leaving
"""


def test_a_signal_right_after_a_fork_is_not_lost():
    assert subprocess.run([sys.executable, "-c", PROGRAM], cwd=ROOT).returncode == 0
