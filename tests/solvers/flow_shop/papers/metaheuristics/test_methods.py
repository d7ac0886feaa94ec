import subprocess
import sys
from itertools import combinations, permutations
from threading import Event

import numpy as np
import pytest
from hypothesis import given, settings
from pydantic import ValidationError

from solvers import FlowShop, solve
from solvers.core.kernels.random import seeded
from solvers.core.solver import Solver
from solvers.flow_shop.bounds import johnson_order, root_bound
from solvers.flow_shop.papers.metaheuristics import assignment, breeding
from solvers.flow_shop.pipeline import stages
from solvers.flow_shop.pipeline.handover import Handover
from solvers.flow_shop.prepared_shop import make_shop
from tests.support import taillard
from tests.support.sequences import makespan, optimum, order_of, problem, random_shop, shops

METHODS = ["annealing", "genetic", "ant_colony", "assignment", "frontal", "johnson", "combined", "s_optimal"]
TA041 = taillard.durations("ta041")


def names(result):
    return [record["algorithm"] for record in result.records]


@settings(max_examples=30)
@given(shops())
def test_every_method_is_sound_on_small_shops(rows):
    best = optimum(rows)
    for method in METHODS:
        result = solve(problem(rows, algorithm=method, work_limit=2_000, threads=2))
        assert result.lower_bound <= best <= result.value == makespan(rows, order_of(result))
        assert set(names(result)) == {method}


@pytest.mark.parametrize("method", METHODS)
def test_every_method_repeats_stops_and_keeps_a_good_plan(method):
    first, second = (solve(problem(TA041, algorithm=method, work_limit=20_000, threads=2)) for _ in range(2))
    assert first.sequence == second.sequence
    stop = Event()
    stop.set()
    assert len(solve(problem(TA041, algorithm=method), stop=stop).sequence) == 50
    assert (
        solve(problem(TA041, order_of(first), algorithm=method, time_limit=0.02, threads=2)).value
        <= first.value
    )


@pytest.mark.parametrize("method", METHODS)
def test_times_near_the_limit_of_64_bits(method):
    rows = [[duration * 2**50 + 1 for duration in row] for row in random_shop(6, 5)]
    result = solve(problem(rows, algorithm=method, work_limit=5_000))
    assert result.lower_bound <= optimum(rows) <= result.value == makespan(rows, order_of(result))


@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("annealing", {"cooling": 0.99, "patience": 20}),
        ("ant_colony", {"rounds": 2_000}),
        ("genetic", {"generations": 300, "crossover": "order", "mutation": "swap"}),
        ("genetic", {"generations": 300, "crossover": "position", "mutation": "reversal"}),
        ("genetic", {"generations": 10_000, "insertions": 0}),
        ("combined", {"cooling": 0.99, "rounds": 100, "generations": 100}),
    ],
)
def test_the_searches_end_by_their_own_rules_near_the_optimum(method, parameters):
    result = solve(problem(TA041, range(50), algorithm=method, parameters=parameters, work_limit=10**8))
    assert result.stop_reason == "completed"
    assert result.value <= 1.05 * taillard.optimum("ta041")


def test_frontal_takes_the_better_order_by_total_work():
    assert order_of(solve(problem([[2, 1], [5, 1], [9, 2]], algorithm="frontal"))) == (2, 1, 0)
    assert order_of(solve(problem([[1, 2], [1, 5], [2, 9]], algorithm="frontal"))) == (0, 1, 2)


@given(shops())
def test_johnson_is_exact_on_each_pair_and_takes_the_best(rows):
    values = []
    for pair in combinations(np.array(rows).T, 2):
        order, two = johnson_order(*pair), np.column_stack(pair).tolist()
        assert len(rows) > 4 or makespan(two, order) == optimum(two)
        values.append(makespan(rows, order))
    assert solve(problem(rows, algorithm="johnson")).value == min(
        values, default=makespan(rows, range(len(rows)))
    )


@given(shops())
def test_the_root_bound_is_never_weaker_than_the_papers(rows):
    durations = np.array(rows)
    assert durations[:, :-1].min(axis=0).sum() + durations[:, -1].sum() <= root_bound(durations)


@pytest.mark.parametrize("crossover", [breeding.order_crossover, breeding.position_crossover])
def test_a_crossover_keeps_places_of_the_mother_and_the_order_of_the_father(crossover, monkeypatch):
    draw = np.random.default_rng(0)
    monkeypatch.setattr(breeding, "below", lambda _, limit: draw.integers(limit))
    monkeypatch.setattr(breeding, "_fill_from", breeding._fill_from.py_func)
    prefixes = []
    for _ in range(50):
        mother, father, child, taken = (draw.permutation(9) for _ in range(4))
        crossover.py_func(mother, father, child, taken, seeded(0))
        kept = taken[mother] == 1
        assert (child[kept] == mother[kept]).all()
        assert child[~kept].tolist() == [job for job in father if not taken[job]]
        prefixes.append(kept.tolist() == sorted(kept, reverse=True))
    assert all(prefixes) == (crossover is breeding.order_crossover)


def test_the_mutations(monkeypatch):
    points = iter([4, 1, 4, 1])
    monkeypatch.setattr(breeding, "below", lambda *_: next(points))
    swapped, turned = np.arange(6), np.arange(6)
    breeding.swap_mutation.py_func(swapped, None)
    breeding.reversal_mutation.py_func(turned, None)
    assert (swapped.tolist(), turned.tolist()) == ([0, 4, 2, 3, 1, 5], [0, 4, 3, 2, 1, 5])


def richest(pheromone, random):
    steps = assignment.richest(pheromone.astype(np.float32), random)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return tuple(end.value.tolist())


def test_assignment_finds_the_tied_optima_and_no_others():
    random = np.random.default_rng(0)
    for _ in range(10):
        marks = random.integers(0, 3, (5, 5))
        totals = {order: marks[range(5), order].sum() for order in permutations(range(5))}
        tied = {order for order, total in totals.items() if total == max(totals.values())}
        assert {richest(marks / 4, random) for _ in range(100)} == tied


def test_long_sequences_share_bands_of_pheromone_and_are_assigned_in_blocks():
    rows = random_shop(1_100, 20)
    options = {"parameters": {"rounds": 2, "ties": 1}, "pipeline": [["ant_colony"], ["assignment"]]}
    result = solve(problem(rows, range(1_100), **options))
    assert (result.stop_reason, result.statistics.iterations) == ("completed", 2 * 5 + 1)
    assert result.value < result.baseline


def test_stages_pass_on_sequences_and_pheromone():
    request = problem(
        TA041, pipeline=[["frontal", "johnson"], ["ant_colony"]], parameters={"keep": 3, "rounds": 5}
    )
    shop, search = make_shop(np.array(TA041)), Solver(request).search
    handover, parameters = Handover(shop, search), request.options.parameters
    stages.run_stages([["frontal", "johnson"]], shop, search, parameters, handover)
    values = [makespan(TA041, sequence) for sequence in handover.starts()]
    assert (len(values), values[0], values) == (2 + 3, search.value, sorted(values))
    stages.run_stages([["ant_colony"]], shop, search, parameters, handover)
    laid, before = handover.pheromone, search.statistics().iterations
    stages.run_stages([["assignment"]], shop, search, parameters, handover)
    assert handover.pheromone is laid
    assert search.statistics().iterations == before + parameters.ties


@pytest.mark.parametrize("name", FlowShop.algorithms)
def test_every_algorithm_can_be_a_stage_and_leaves_time_for_the_next(name):
    rows = taillard.durations("ta014")
    result = solve(problem(rows, pipeline=[["frontal"], [name], ["branch_and_bound"]], work_limit=300_000))
    assert (result.status, result.value) == ("optimal", taillard.optimum("ta014"))
    assert names(result)[0] == "frontal"
    assert name in names(result) or name == "milp"  # HiGHS needs more work than this to improve
    assert set(names(result)) <= {"frontal", name, "branch_and_bound"}


def test_combined_names_its_inner_methods_as_steps():
    result = solve(problem(TA041, algorithm="combined", work_limit=50_000))
    assert {"frontal", "johnson", "annealing"} <= {record["step"] for record in result.records}


@pytest.mark.parametrize(
    ("options", "location", "words"),
    [
        ({"pipeline": [["neh"], ["genetc"]]}, ("pipeline", 1, 0), "Did you mean 'genetic'?"),
        ({"pipeline": [[]]}, ("pipeline", 0), "at least 1"),
        ({"pipeline": [["neh"]], "algorithm": "genetic"}, ("pipeline",), "either a pipeline or"),
        ({"pipeline": [["neh"]], "parameters": {"ants": 3}}, ("parameters", "ants"), "does not apply to neh"),
        ({"algorithm": "annealing", "parameters": {"s": 2}}, ("parameters", "s"), "applies to s_optimal"),
        ({"algorithm": "genetic", "parameters": {"crossover": "x"}}, ("parameters", "crossover"), "'order'"),
        ({"max_moves": 1}, ("max_moves",), "needs an initial_sequence"),
        ({"max_moves": 1, "initial": [0, 1], "algorithm": "neh"}, ("max_moves",), "neh cannot keep to"),
        ({"max_moves": 1, "initial": [0, 1], "pipeline": [["auto"]]}, ("max_moves",), "A pipeline cannot"),
        (
            {"max_moves": 1, "initial": [0, 1], "algorithm": "s_optimal", "parameters": {"s": 1}},
            ("parameters", "s"),
            "either s or max_moves",
        ),
    ],
)
def test_contradictory_options_are_refused(options, location, words):
    with pytest.raises(ValidationError) as caught:
        problem([[1, 2], [2, 1]], **options)
    (error,) = caught.value.errors()
    assert error["loc"] == ("options", *location)
    assert words in error["msg"]


def test_warming_up_leaves_no_kernel_to_compile_and_no_thread():
    code = """
import sys, threading
from solvers import FlowShop
from solvers import SingleMachine
for problem in FlowShop, SingleMachine:
    problem.searches().warm_up()
assert threading.active_count() == 1 and "highspy" in sys.modules
cold = [
    f"{name}.{attribute}"
    for name, module in list(sys.modules.items())
    if name.startswith(("solvers.flow_shop", "solvers.single_machine"))
    for attribute, kernel in vars(module).items()
    if attribute.startswith("_") and getattr(kernel, "targetoptions", {}).get("nogil")
    if not kernel.signatures
]
sys.exit(" ".join(cold) or None)
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_threads_are_cut_to_what_the_memory_holds():
    request = problem(TA041, threads=64, work_limit=20_000)
    roomy, tight = Solver(request).solve(), Solver(request, memory=2**19).solve()
    assert (roomy.statistics.threads, roomy.warnings) == (64, [])
    assert tight.statistics.threads == 4
    assert "threads were cut to 4" in tight.warnings[0]
