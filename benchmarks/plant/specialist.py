"""Hybrid flow shops beside MOAIG (github.com/wangyuting9836/HFSP_MOAIG), which is made for them alone."""

import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import harness
from benchmarks.instances.plant import published_set
from benchmarks.plant import common
from benchmarks.plant.published import distance
from benchmarks.shops import Json

_HEADER = ("Instance", "Jobs × stages", "Reference", "MOAIG", "Ours", "Our bound")


def in_its_format(request: Json) -> str:
    """The numbers of jobs and stages, each stage's machines, and then a row of times for each stage."""
    widths = Counter(machine["group"] for machine in request["machines"])
    routes = [job["operations"] for job in request["jobs"]]
    stages = [[step["duration"] for step in steps] for steps in zip(*routes, strict=True)]
    rows = [[len(routes), len(stages)], [widths[step["machine"]] for step in routes[0]], *stages]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def _moaig(program: Path, request: Json, seconds: float) -> int:
    """It has one thread, so the best of one run on each core counts."""
    with TemporaryDirectory() as folder, ThreadPoolExecutor(common.THREADS) as pool:
        Path(folder, "shop.txt").write_text(in_its_format(request))
        command = [str(program.resolve()), "shop.txt", str(seconds)]
        runs = [pool.submit(subprocess.check_output, command, cwd=folder) for _ in range(common.THREADS)]
        return min(int(run.result().split()[-1]) for run in runs)


def main() -> None:
    parser = harness.parser(__doc__, data=True)
    parser.add_argument(
        "--moaig",
        type=Path,
        required=True,
        help="a program that runs MOAIG on a file for so many seconds, and prints the makespan last",
    )
    flags = parser.parse_args()
    instances = published_set(flags.data, "hybrid-flow-shop")

    instances, seconds = (instances[:1], 0.5) if flags.quick else (instances, 10)
    rows, theirs, ours = [], [], []
    for instance in harness.progress(instances, "beside MOAIG"):
        request = instance.request()
        result = common.solved(request, seconds)
        ours.append(common.value_of(result))
        theirs.append(_moaig(flags.moaig, request, seconds))
        size = f"{len(request['jobs'])}×{len(request['jobs'][0]['operations'])}"
        figures = (instance.reference, theirs[-1], ours[-1], result.lower_bound)
        rows.append([instance.name, size, *(f"{one:,.0f}" for one in figures)])
    references = [instance.reference for instance in instances]
    above = [f"{distance(values, references, 'makespan'):.2f}%" for values in (theirs, ours)]
    method = (
        "MOAIG is an iterated greedy for hybrid flow shops (github.com/wangyuting9836/HFSP_MOAIG), here with "
        f"its authors' settings. Its figure is the better of two runs of {seconds:g} s, one on each core. "
        f"`auto` has {seconds:g} s and 2 threads. The cells are makespans."
    )
    table = harness.table(_HEADER, [*rows, ["**Above the reference**", "", "", *above, ""]])
    command = "plant.specialist --data DIR --moaig PROGRAM"
    harness.publish(flags, "plant-specialist", "Plant: beside a specialist", command, method, table)


if __name__ == "__main__":
    main()
