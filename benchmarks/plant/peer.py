"""Ten seconds of ours beside sixty of PyJobShop, which starts from our `dispatch` schedule."""

from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context

from benchmarks import harness
from benchmarks.instances.plant import Known, made_up_plants, published_set
from benchmarks.plant import common
from benchmarks.plant.published import TARGETS
from benchmarks.shops import Json
from solvers import Plant, evaluate

_HEADER = ("Plant or set", "Instance", "Operations", "`dispatch`", "PyJobShop", "Ours", "No worse")


def _ask(request: Json, seconds: float) -> list[Json] | None:
    peer = import_module("benchmarks.peers.plant")
    rows: list[Json] | None = peer.solve_pyjobshop(request, seconds, common.THREADS)
    return rows


def _row(name: str, case: Known, seconds: float) -> list[str]:
    request = case.request()
    ours = common.solved(request, seconds)
    assert ours.dispatch
    # OR-Tools carries a copy of HiGHS that clashes with highspy's.
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        rows = process.submit(_ask, request, 6 * seconds).result()
    theirs = None
    if rows:
        theirs = common.value_of(evaluate(Plant.model_validate(request | {"initial_schedule": rows})))
    return [
        name,
        case.name if case.name != name else "",
        f"{len(ours.operations):,}",
        f"{ours.dispatch['value']:,}",
        "no schedule" if theirs is None else f"{theirs:,}",
        f"{ours.value:,}",
        common.yes_or_no(theirs is None or common.value_of(ours) <= theirs),
    ]


def main() -> None:
    parser = harness.parser(__doc__, data=True)
    common.add_plants_flag(parser)
    parser.add_argument("--only", nargs="+", help="measure these plants or sets, and keep the other rows")
    flags = parser.parse_args()
    cases = {plant.name: plant for plant in made_up_plants(flags.plants)}
    cases |= {name: published_set(flags.data, name)[0] for name in TARGETS}
    usual = ["job-shop"] if flags.quick else [name for name in cases if not name.endswith("-1000")]
    seconds = 0.5 if flags.quick else 10
    method = (
        f"`auto` has {seconds:g} s. PyJobShop on CP-SAT has {6 * seconds:g} s besides the time to build its "
        "model, and our `dispatch` schedule as its hint. Both have 2 threads. The model is in "
        "`benchmarks/peers/plant.py`. It cannot state every rule, so its machines' orders are timed again by "
        "`evaluate`. Each set is stood for by its first instance. Target: never worse."
    )
    command = "plant.peer --data DIR"
    for name in harness.progress(common.chosen(parser, flags.only or usual, list(cases)), "beside PyJobShop"):
        row = _row(name, cases[name], seconds)
        rows = common.earlier_rows(flags, "plant-peer", _HEADER) | {name: row}
        table = harness.table(_HEADER, [rows[one] for one in cases if one in rows])
        harness.publish(flags, "plant-peer", "Plant: beside PyJobShop", command, method, table)


if __name__ == "__main__":
    main()
