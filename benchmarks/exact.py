"""Time to the proof: our branch and bound against pbb (github.com/jangmys/pbb), both from scratch."""

import re
import subprocess
import time
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from benchmarks import harness
from benchmarks.flow_shop import solved
from benchmarks.instances import flow_shop as shops
from solvers.core.arrays import Ints
from solvers.core.schedules.instance import require

_SIZES = [(20, 20), (50, 10)]
_LASTING = 0.1
_PBB_FLAGS = ("--branch", "3", "--sortDFS", "0")
"""As in pbb's own multi-core configuration. Its built-in defaults are several times slower on ta030."""


def _pbb(executable: Path, durations: Ints, seconds: float) -> tuple[float, int] | None:
    """Its seconds and its optimum on one thread, or None if it takes longer."""
    with TemporaryDirectory() as folder:
        rows = [durations.shape, *durations.T.tolist()]
        Path(folder, "shop.txt").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        command = [str(executable.resolve()), "-t", "1", *_PBB_FLAGS, "-z", "p=fsp,i=./shop.txt"]
        began = time.monotonic()
        try:
            run = subprocess.run(
                command, cwd=folder, timeout=seconds, capture_output=True, text=True, check=True
            )
        except subprocess.TimeoutExpired:
            return None
    return time.monotonic() - began, int(re.findall(r"Min Cmax:\s*(\d+)", run.stdout)[-1])


def _ours(durations: Ints, optimum: int, repeats: int) -> tuple[float, float]:
    """The seconds on one thread and on two. The runs alternate, so that the machine's moods fall on both."""
    results = [
        solved(durations, 600, algorithm="branch_and_bound", threads=threads, seed=seed)
        for seed in range(repeats)
        for threads in (1, 2)
    ]
    require(all(one.value == one.lower_bound == optimum for one in results), "The two optima differ.")
    seconds = [one.statistics.elapsed for one in results]
    return median(seconds[::2]), median(seconds[1::2])


def main() -> None:
    parser = harness.parser(__doc__, data=True)
    parser.add_argument("--pbb", type=Path, required=True, help="pbb's multi-core executable")
    parser.add_argument("--skip", nargs="*", default=[], help="instances known to be out of pbb's reach")
    flags = parser.parse_args()
    names = [one.instance for one in harness.references(flags.data, "taillard") if one[1:3] in _SIZES]
    names = [name for name in names if name not in flags.skip]
    least, most, repeats = 5.0, 120.0, 11
    if flags.quick:
        names, least, most, repeats = ["ta030"], 0, 60, 1
    rows, speed_ups, scalings, lasting, quick, slow = [], [], [], [], [], []
    for name in harness.progress(names, "against pbb"):
        durations = shops.taillard(flags.data, name)
        theirs = _pbb(flags.pbb, durations, most)
        if theirs is None:
            slow.append(name)
        elif theirs[0] < least:
            quick.append(name)
        else:
            one, two = _ours(durations, theirs[1], repeats)
            speed_ups.append(theirs[0] / one)
            scalings.append(one / two)
            if one >= _LASTING:
                lasting.append(one / two)
            times = f"{theirs[0]:.1f}", f"{one:.3f}", f"{two:.3f}"
            rows.append((name, *times, f"{speed_ups[-1]:.1f}×", f"{scalings[-1]:.2f}×"))
    means = f"{geometric_mean(speed_ups):.1f}×", f"{geometric_mean(scalings):.2f}×"
    header = (
        "Instance",
        "pbb, s",
        "Ours, s",
        "Ours on 2 threads, s",
        "Faster than pbb",
        "Gain from 2 threads",
    )
    harness.publish(
        flags,
        "exact",
        "Flow shop: proofs against pbb",
        "exact --pbb EXECUTABLE",
        f"Taillard's 20×20 and 50×10 instances that take pbb {least:g}–{most:g} s on one thread. "
        f"pbb is in its default build and starts from NEH, with `{' '.join(_PBB_FLAGS)}` as in its own "
        "multi-core configuration. "
        "`branch_and_bound` finds its own records with "
        f"its heuristics, within the time shown, which is the median of {repeats} seeds. "
        "Target: 10× faster, and 1.7× more on two threads.",
        harness.table(header, [*rows, ("**Geometric mean**", "", "", "", *means)]),
        f"On the {len(lasting)} proofs that take one thread {_LASTING} s or more, two threads gain "
        f"{geometric_mean(lasting or [1]):.2f}×. "
        f"pbb needed less time for: {', '.join(quick) or 'none'}. "
        f"It needed more for: {', '.join(slow) or 'none'}."
        + (f" Skipped: {', '.join(flags.skip)}." if flags.skip else ""),
    )


if __name__ == "__main__":
    main()
