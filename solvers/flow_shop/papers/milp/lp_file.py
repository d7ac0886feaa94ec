"""The mixed-integer model as a file in the CPLEX LP format."""

import json
from collections.abc import Iterator
from decimal import Context, Decimal

import numpy as np

from solvers.core.values.faults import refuse
from solvers.core.values.scaling import Scale
from solvers.flow_shop.papers.milp.model import Formulation, Rows, size_faults
from solvers.flow_shop.problem import FlowShop
from solvers.flow_shop.schedule import makespan

_LONGEST_ID = 200
_TERMS = 5
_EXACT = Context(prec=40)


def lp_file(request: FlowShop) -> str:
    """Times are in the request's unit. Raises ValidationError if the shop is too large."""
    instance = request.instance
    jobs, machines = instance.durations.shape
    refuse(type(request).__name__, size_faults(jobs, machines, ("jobs",)))
    model = Formulation(instance.durations)
    horizon = makespan(instance.durations, np.arange(jobs))
    starts = [f"x_{job + 1}_{machine + 1}" for job in range(jobs) for machine in range(machines)]
    orders = [f"y_{j + 1}_{k + 1}" for j, k in zip(model.earlier, model.later, strict=True)]
    names = [*starts, *orders, "z"]
    lines = [
        "\\ A permutation flow shop, after Prilutsky and Vlasov 2008. z is the makespan,",
        "\\ x_j_i the start of job j on machine i, and y_j_k is 1 if job j runs before job k.",
        "\\ The load rows are not the paper's. They cut off no schedule and tighten the relaxation.",
        *_legend("job", instance.job_ids),
        *_legend("machine", instance.machine_ids),
        "Minimize",
        " makespan: z",
        "Subject To",
        *(line for rows in model.rows(horizon) for line in _constraints(rows, names, instance.scale)),
        *(["Binary"] if orders else []),
        *(f" {name}" for name in orders),
        "End",
    ]
    return "\n".join(lines) + "\n"


def _legend(kind: str, ids: list[str]) -> Iterator[str]:
    """Ids appear only here, in comments, as printable ASCII on lines short enough for every reader."""
    for number, text in enumerate(ids, 1):
        shown = json.dumps(text)
        yield f"\\ {kind} {number}: {shown if len(shown) <= _LONGEST_ID else shown[:_LONGEST_ID] + '...'}"


def _constraints(rows: Rows, names: list[str], scale: Scale) -> Iterator[str]:
    for at, least in enumerate(rows.least.tolist()):
        terms = [names[rows.first[at]]]
        if rows.second is not None:
            terms.append(f"- {names[rows.second[at]]}")
        for order, factor in zip(rows.orders[at].tolist(), rows.factors[at].tolist(), strict=True):
            if factor:
                terms.append(f"{'-' if factor < 0 else '+'} {_exact(abs(factor), scale)} {names[order]}")
        lines = (" ".join(terms[first : first + _TERMS]) for first in range(0, len(terms), _TERMS))
        yield f" {rows.name}_{at + 1}: " + "\n   ".join(lines) + f" >= {_exact(least, scale)}"


def _exact(ticks: int, scale: Scale) -> str:
    return f"{_EXACT.divide(Decimal(ticks * scale.numerator), scale.denominator):f}"
