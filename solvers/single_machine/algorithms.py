"""The single machine's algorithms. None has parameters."""

from solvers.core.search.options import Algorithm

ALGORITHMS = {
    "auto": Algorithm(
        "Branch and bound on the whole problem and on stretches of the best sequence. Exact.", "Taktline"
    ),
    "latest_start": Algorithm(
        "Runs the jobs in deadline order, which allows the latest start.",
        "Zgurovsky, Pavlov and Khalus, Algorithm A",
    ),
    "backward_greedy": Algorithm(
        "Fills the positions from the last, each with the shortest job that is on time there. Not exact.",
        "Zgurovsky, Pavlov and Khalus, Algorithm A1",
    ),
    "branch_and_bound": Algorithm(
        "Exact. Fills the positions from the last, keeping one state for each set of jobs, in a beam that "
        "widens until nothing is cut.",
        "Taktline; the bound is Schrage's shortest-remaining-time rule",
    ),
}
