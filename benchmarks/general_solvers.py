"""One second of ours against ten of CP-SAT on all three problems, and of HiGHS on unrelated machines."""

from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from typing import Any, NamedTuple

from benchmarks import harness
from benchmarks.instances import flow_shop, single, unrelated
from solvers import solve
from solvers.problems import PROBLEMS

_MODELS = {"flow-shop": "flow_shop", "unrelated-machines": "unrelated", "single-machine": "single"}


class Case(NamedTuple):
    problem: str
    label: str
    request: dict[str, Any]


def _sample() -> list[Case]:
    shops = [("uniform", 20, 10), ("uniform", 20, 20), ("uniform", 50, 20), ("uniform", 100, 10)]
    shops += [(family, 30, 10) for family in flow_shop.FAMILIES if family != "uniform"]
    cases = [
        Case("flow-shop", f"{family}, {n}×{m}", flow_shop.request(flow_shop.FAMILIES[family](n, m, 0)))
        for family, n, m in shops
    ]
    plants = [("uniform", 500, 20), *((family, 60, 8) for family in unrelated.FAMILIES)]
    cases += [
        Case("unrelated-machines", f"{family}, {n}×{m}", unrelated.structured(family, n, m))
        for family, n, m in plants
    ]
    cases += [
        Case("unrelated-machines", f"with downtime, {n}×{m}", unrelated.with_downtime(n, m, 1))
        for n, m in [(30, 5), (100, 10)]
    ]
    cases += [
        Case("single-machine", f"{n} jobs, slack {slack:.0%}", single.generate(n, slack))
        for n, slack in [(20, 0.6), (50, 0.2), (100, 0.05), (500, 0.2)]
    ]
    return cases


def _ask(case: Case, solver: str, seconds: float) -> tuple[float | None, float | None]:
    model = import_module(f"benchmarks.peers.{_MODELS[case.problem]}")
    answer: tuple[float | None, float | None] = getattr(model, solver)(case.request, seconds, 2)
    return answer


def _peer(case: Case, solver: str, seconds: float) -> tuple[float | None, float | None]:
    """In a process of its own, because OR-Tools carries a copy of HiGHS that clashes with highspy's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_ask, case, solver, seconds).result()


def _cell(value: float | None, bound: float | None) -> str:
    if value is None:
        return "no schedule"
    return f"{value:,} (proved)" if value == bound else f"{value:,} (≥ {bound or 0:,})"


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    cases, seconds = (_sample()[::9], 0.1) if flags.quick else (_sample(), 1)
    rows, leads = [], []
    for case in harness.progress(cases, "against CP-SAT and HiGHS"):
        options = {"time_limit": seconds, "threads": 2}
        ours = solve(PROBLEMS[case.problem].model_validate({**case.request, "options": options}))
        cp_sat = _peer(case, "solve_cp_sat", 10 * seconds)
        highs = (
            _cell(*_peer(case, "solve_highs", 10 * seconds)) if case.problem == "unrelated-machines" else ""
        )
        rows.append((case.problem, case.label, _cell(ours.value, ours.lower_bound), _cell(*cp_sat), highs))
        leads.append(1 if cp_sat[0] is None else cp_sat[0] - (ours.value or 0))
    harness.publish(
        flags,
        "general-solvers",
        "All three problems against CP-SAT and HiGHS",
        "general_solvers",
        f"Freshly drawn instances. `auto` has {seconds:g} s and the peers {10 * seconds:g} s, "
        "besides the time to build their models; all have 2 threads. Each cell gives the value and its "
        "bound. The models are in `benchmarks/peers/`. Target: never worse than CP-SAT.",
        harness.table(("Problem", "Instance", "Ours", "CP-SAT", "HiGHS"), rows),
        f"Our value is better than CP-SAT's on {sum(lead > 0 for lead in leads)}, equal on {leads.count(0)} "
        f"and worse on {sum(lead < 0 for lead in leads)}.",
    )


if __name__ == "__main__":
    main()
