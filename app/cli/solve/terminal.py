"""What `taktline solve` shows. The answer goes to standard output, and all else to standard error."""

import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from threading import Event, Thread
from typing import Self

from app.exports import wording
from app.exports.plant import summary, words
from app.exports.plant.plan import PlantPlan
from app.exports.wording import figure, visible
from solvers import Plant, Promise, Result
from solvers.core.requests.base import Request
from solvers.core.schedules.result import gap
from solvers.core.search.shared_state import NO_VALUE, Search

_MOST_IDS, _MOST_LINES, _MOST_REASONS, _BAR = 30, 12, 5, 16
_SLOW_START = 5
_COMPILING = "Loading the solver. The first time, compiling it takes a minute or two."


def say(line: str) -> None:
    print(visible(line), file=sys.stderr, flush=True)


def _print(content: bytes) -> None:
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_json(result: Result | Promise) -> None:
    # JSON lets these control codes stand as they are, but a terminal would act on them.
    controls = "[\x7f-\x9f\u2028-\u202e\u2066-\u2069]"
    text = re.sub(controls, lambda code: f"\\u{ord(code[0]):04x}", result.model_dump_json())
    _print(text.encode() + b"\n")


def print_summary(request: Request, result: Result) -> None:
    lines = (
        _plant_summary(PlantPlan(request, result))
        if isinstance(request, Plant)
        else _summary(request, result)
    )
    print_lines(lines)


def print_lines(lines: Iterator[str]) -> None:
    text = "".join(f"{visible(line)}\n" for line in lines)
    _print(text.encode(sys.stdout.encoding or "utf-8", "backslashreplace"))


def _summary(request: Request, result: Result) -> Iterator[str]:
    yield f"{wording.title(request)}: {wording.size(request)}"
    for name, shown in wording.figures(request, result).items():
        yield f"  {name:<16}{shown}"
    if result.conflict:
        yield result.conflict.message
    elif request.problem == "unrelated-machines":
        yield from _few([f"{use['id'][:40]}: {_ids(use['sequence']) or 'no job'}" for use in result.machines])
    else:
        yield f"Sequence: {_ids(result.sequence)}"
    if saving := wording.saving(request, result):
        yield saving
        yield from _few([f"  {move}" for move in wording.moves(result)])
    yield wording.stop(result)
    yield from (f"Warning: {warning}" for warning in result.warnings)


def _plant_summary(plan: PlantPlan) -> Iterator[str]:
    yield f"{wording.title(plan.request)}: {words.size(plan)}"
    for name, shown in summary.figures(plan).items():
        yield f"  {name:<30}{shown}"
    if blocked := plan.result.blocked:
        yield "Blocked orders:"
        yield from _few([f"  {one['job'][:40]}: by {one['by'][:40]}" for one in blocked], _MOST_REASONS)
    if repairs := plan.result.repairs:
        yield "Repaired bookings:"
        yield from _few([f"  {one['message']}" for one in repairs], _MOST_REASONS)
    if plan.violations:
        yield "Broken limits:"
        yield from _few([f"  {one['message']}" for one in plan.violations], _MOST_REASONS)
    if plan.late:
        yield "Late orders:"
        yield from _few([f"  {order['id'][:40]}: {order['reason']}" for order in plan.late], _MOST_REASONS)
    yield from filter(None, (words.changes(plan), words.proof(plan), wording.stop(plan.result)))
    yield from _few([f"Warning: {warning}" for warning in plan.result.warnings])


def _ids(ids: list[str]) -> str:
    more = f" and {len(ids) - _MOST_IDS:,} more" if len(ids) > _MOST_IDS else ""
    return ", ".join(visible(name, 40) for name in ids[:_MOST_IDS]) + more


def _few(lines: list[str], most: int = _MOST_LINES) -> list[str]:
    more = [f"  and {len(lines) - most:,} more; --out gives them all"]
    return lines[:most] + more * (len(lines) > most)


class Progress:
    """One line that is drawn over and over, if standard error is a terminal."""

    def __init__(self, request: Request, stop: Event) -> None:
        self._request = request
        self._stop = stop
        self._search: Search | None = None
        self._live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._done = Event()
        self._thread = Thread(target=self._show, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()
        self._draw("")

    def follow(self, search: Search) -> None:
        self._search = search

    def _show(self) -> None:
        slow = time.monotonic() + _SLOW_START
        while not self._done.wait(0.1):
            if self._search is None and time.monotonic() > slow:
                slow = float("inf")
                self._draw("")
                say(_COMPILING)
            self._draw(self._line())

    def _line(self) -> str:
        search = self._search
        if self._stop.is_set():
            return "Stopping. Press Ctrl-C again to quit with no schedule."
        if search is None or search.value == NO_VALUE:
            return "Preparing..."
        value, bound, number = search.value, search.lower_bound, self._request.instance.value_scale.number
        elapsed, limit = search.budget.elapsed, self._request.options.time_limit
        bar = "#" * round(_BAR * min(1, elapsed / limit))
        return (
            f"[{bar:-<{_BAR}}] {elapsed:.1f}/{limit:g} s  best {figure(number(value))}"
            f"  bound {figure(number(bound))}  gap {wording.percent(gap(value, bound))}"
        )

    def _draw(self, line: str) -> None:
        if self._live:
            sys.stderr.write(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K")
            sys.stderr.flush()
