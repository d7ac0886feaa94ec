"""Unrelated machines with downtime, against CP-SAT with ten times as long."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks import harness
from benchmarks.instances.unrelated import with_downtime
from benchmarks.peers.unrelated import solve_cp_sat
from benchmarks.unrelated import solved

SIZES = [(15, 3), (20, 4), (50, 5), (100, 10), (200, 10), (500, 20)]


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    seconds, sizes, seeds = (0.3, SIZES[:3], 3) if flags.quick else (5, SIZES, 50)
    rows = []
    with ProcessPoolExecutor(1, get_context("spawn")) as peer:
        for jobs, machines in harness.progress(sizes, "against CP-SAT"):
            request = with_downtime(jobs, machines)
            ours = solved(request, seconds)
            value, bound = peer.submit(solve_cp_sat, request, 10 * seconds, 2).result()
            figures = ours.value, ours.lower_bound, f"{ours.gap:.2%}", f"{ours.statistics.elapsed:.2f}"
            rows.append((f"{jobs}×{machines}", *figures, value, bound))
    small = [solved(with_downtime(20, 4, seed), seconds) for seed in harness.progress(range(seeds), "20×4")]
    harness.publish(
        flags,
        "downtime",
        "Unrelated machines with downtime",
        "downtime",
        "Jobs take 20–200, a fifth of the pairs are barred, and each machine stops for 15–90 after every "
        f"120–480. `auto` has {seconds:g} s. CP-SAT has {10 * seconds:g} s on a job-to-window model "
        "with a greedy start. Both have 2 threads. Target: never worse than CP-SAT, a gap of at most 5%, and "
        "up to 20×4 proved.",
        harness.table(("Size", "Makespan", "Bound", "Gap", "Seconds", "CP-SAT", "CP-SAT's bound"), rows),
        f"Of {seeds} instances at 20×4, {sum(result.status == 'optimal' for result in small)} were proved. "
        f"The longest took {max(result.statistics.elapsed for result in small):.2f} s.",
    )


if __name__ == "__main__":
    main()
