"""The plant's algorithms. None has parameters."""

from solvers.core.search.options import Algorithm

ALGORITHMS = {
    "auto": Algorithm(
        "A search that suits the plant's shape, beside bounds and, on small plants, a proof by CP-SAT.",
        "Taktline; OR-Tools",
    ),
    "dispatch": Algorithm(
        "Takes the jobs by due date, and puts each operation last on the machine where it ends soonest.",
        "The earliest-due-date rule, Jackson 1955",
    ),
    "earliest_due_date": Algorithm(
        "Each machine, as soon as it is free, takes the waiting operation that is due first.",
        "The earliest-due-date rule as non-delay dispatching",
    ),
}
