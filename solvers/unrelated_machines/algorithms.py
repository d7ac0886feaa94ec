"""The algorithms for unrelated machines. `solve.py` runs them."""

from solvers.core.search.options import Algorithm

ALGORITHMS = {
    "auto": Algorithm("Local search and branch and bound, sharing one record and one bound.", "Taktline"),
    "list_scheduling": Algorithm(
        "Puts each job of a permutation in the earliest gap that holds it. Decodes initial_sequence if that "
        "is given, and otherwise searches permutations. No permutation need give an optimum.",
        "Hulianytskyi and Turinsky, Algorithm 1",
    ),
    "local_search": Algorithm(
        "Moves jobs between free windows by ejection chains, guided by machine prices.",
        "Taktline, after Yagiura, Ibaraki and Glover 2004",
    ),
    "branch_and_bound": Algorithm(
        "Exact. Assigns jobs to free windows and bounds with a knapsack for each window. "
        "Returns its record and bound if time runs out.",
        "Taktline, after Fisher, Jaikumar and Van Wassenhove 1986",
    ),
}
