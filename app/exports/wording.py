"""A result in plain words, for the chart, the report, the workbook and the terminal."""

import re
from decimal import Decimal

from solvers import Result
from solvers.core.requests.base import Request
from solvers.core.schedules.result import Operation

PROBLEM_NAMES = {
    "flow-shop": "Flow shop",
    "unrelated-machines": "Unrelated machines",
    "single-machine": "One machine with deadlines",
    "plant": "Plant",
}

_STOPS = {
    None: "The search is still going on.",
    "proved": "The search ended with a proof.",
    "completed": "The chosen method ran to its end.",
    "time_limit": "The search reached its time limit.",
    "work_limit": "The search reached its work limit.",
    "target_gap": "The search reached the gap that was asked for.",
    "stopped": "The search was stopped.",
}
_SHORT_UNITS = {"seconds": "s", "minutes": "min", "hours": "h"}
_UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str, most: int | None = None) -> str:
    """A caller's text with its control codes spelt out, so that neither XML nor a terminal acts on them."""
    if most is not None and len(text) > most:
        text = text[: most - 1] + "…"
    return _UNSEEN.sub(lambda code: ascii(code[0])[1:-1], text)


def figure(number: float) -> str:
    """With grouped thousands, and never an exponent."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.6f}".rstrip("0").rstrip(".")


def difference(larger: float, smaller: float) -> int | float:
    """Exact for decimals: 0.3 − 0.1 is 0.2."""
    if isinstance(larger, int) and isinstance(smaller, int):
        return larger - smaller
    exact = Decimal(str(larger)) - Decimal(str(smaller))
    return int(exact) if exact == int(exact) else float(exact)


def percent(share: float) -> str:
    """A gap that is not zero never looks like zero."""
    return "under 0.01%" if 0 < share < 0.0001 else f"{share:.2%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def length(request: Request, number: float) -> str:
    return f"{figure(number)} {_SHORT_UNITS[request.clock.unit]}" if request.clock else figure(number)


def moment(request: Request, number: float) -> str:
    """A local date and time if the request has a clock."""
    if request.clock is None or not request.clock.reaches(number):
        return figure(number)
    local = request.clock.moment(number)
    return f"{local:%a} {local.day} {local:%b %Y, %H:%M}" + (f":{local:%S}" if local.second else "")


def uses(row: Operation) -> str | None:
    """Such as `M07 (both), setter (changeover), 0.25 × operator`."""
    texts = (
        f"{figure(use['quantity'])} × " * (use["quantity"] != 1)
        + use["resource"]
        + f" ({use['during']})" * (use["during"] != "run")
        for use in row.get("uses", ())
    )
    return ", ".join(texts) or None


def title(request: Request) -> str:
    return visible(request.name or PROBLEM_NAMES[request.problem], 90)


def size(request: Request) -> str:
    instance = request.instance
    return f"{counted(len(instance.job_ids), 'job')} on {counted(len(instance.machine_ids), 'machine')}"


def objective(result: Result) -> str:
    return result.objective.replace("_", " ").capitalize()


def verdict(request: Request, result: Result) -> str:
    """One sentence on how good the schedule is."""
    if result.value is None or result.lower_bound is None:
        jobs, excess = (result.conflict.jobs, result.conflict.excess) if result.conflict else ([], 0)
        cause = f"{counted(len(jobs), 'job')} alone would need {length(request, excess)} more"
        return f"No schedule meets all the deadlines: {cause}."
    value = f"{objective(result)} {length(request, result.value)}"
    if result.status == "optimal":
        return f"{value}, proved optimal."
    bound = length(request, result.lower_bound)
    return f"{value}. No schedule is below {bound}, so the gap is {percent(result.gap or 0)}."


def figures(request: Request, result: Result) -> dict[str, str]:
    shown: dict[str, str] = {"Status": result.status}
    if result.value is not None:
        shown[objective(result)] = length(request, result.value)
        shown["Lower bound"] = length(request, result.lower_bound or 0)
        shown["Gap"] = percent(result.gap or 0)
        if request.clock or result.objective != "makespan":
            shown["First start"] = moment(request, result.start or 0)
            shown["Last end"] = moment(request, result.makespan or 0)
    if result.baseline is not None:
        shown["Initial plan"] = length(request, result.baseline)
    return shown


def stop(result: Result) -> str:
    return f"{_STOPS[result.stop_reason]} Time: {result.statistics.elapsed:.2f} s."


def saving(request: Request, result: Result) -> str | None:
    """What the schedule gains over the caller's own plan."""
    if result.baseline is None or result.value is None:
        return None
    if result.value >= result.baseline:
        return "The schedule is no better than the initial plan, which can stay as it is."
    gain = difference(result.baseline, result.value)
    by = f", by moving {counted(len(result.moves), 'job')}" if result.moves else ""
    return f"It saves {length(request, gain)} ({gain / result.baseline:.1%}) on the initial plan{by}."


def moves(result: Result) -> list[str]:
    """To be made in this order."""
    return [
        f"Move {visible(move['job'], 80)} to "
        + ("the front." if move["after"] is None else f"right after {visible(move['after'], 80)}.")
        for move in result.moves or ()
    ]
