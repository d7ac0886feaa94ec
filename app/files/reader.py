"""The one reader behind the import routes, the page and `taktline solve`."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from app.files.cells import text, workbook
from app.files.cells.decoding import decode
from app.files.cells.grid import Allowance, Sheet
from app.files.cells.numbers import is_gap
from app.files.errors import Unreadable
from app.files.hints import Hints
from app.files.requests.benchmarks import is_benchmark, read_benchmark
from app.files.requests.downtime import Stops, add_downtime, find_stops
from app.files.requests.draft import Draft, drop_total_rows
from app.files.requests.lists import by_role, has_deadlines, read_deadlines
from app.files.requests.long_form import is_long, read_long
from app.files.requests.matrix import read_matrix
from app.files.requests.times import Times
from app.files.tables.choice import Chosen, choose_tables
from app.files.tables.settings import take_settings
from solvers.core.requests import as_sent
from solvers.core.requests.base import Request
from solvers.core.requests.parsing import Malformed, parse
from solvers.core.requests.reading import check
from solvers.core.values.faults import Refusal, quoted
from solvers.core.values.limits import Limits
from solvers.problems import PROBLEMS

FLOW_SHOP, UNRELATED, SINGLE = "flow-shop", "unrelated-machines", "single-machine"

_ASSUMED = "Took it for a flow shop. If each job runs on only one machine, the problem is unrelated-machines."


class Reading(NamedTuple):
    body: dict[str, Any]
    """The request as JSON values."""
    request: Request
    notes: list[str]
    """How the file was read, and what was left out."""


def read(
    data: bytes,
    problem: str | None = None,
    hints: Hints | None = None,
    limits: Limits | None = None,
    unpacked_bytes: int | None = None,
) -> Reading:
    """Raises Unreadable, or Refusal for a file that is a faulty JSON request.

    Without `problem`, it is taken from the file.
    """
    hints = hints or Hints()
    notes: list[str] = []
    allowance = Allowance(limits)
    if workbook.is_workbook(data):
        sheets = workbook.sheets(data, unpacked_bytes, allowance, hints.sheet)
    else:
        content = decode(data, hints.encoding, notes)
        if content.lstrip().startswith("{") or re.search(r'"jobs"\s*:\s*\[', content[:2000]):
            return _from_json(content, problem, hints, limits)
        sheets = [text.split(content, "space" if is_benchmark(content) else hints.delimiter, allowance)]
    sheets = [text.resplit(sheet, allowance) for sheet in sheets]
    if not any(sheet.rows for sheet in sheets):
        raise Unreadable("The file is empty.")
    return _from_sheets(sheets, problem, hints, limits, notes)


def _from_json(content: str, problem: str | None, hints: Hints, limits: Limits | None) -> Reading:
    try:
        body = parse(content.encode(errors="surrogatepass"), limits)
    except Malformed as error:
        raise Unreadable(str(error)) from None
    if not isinstance(body, dict):
        raise Unreadable("The JSON must be one request: an object with jobs.")
    if given := sorted(hints.model_dump(exclude_none=True).keys() - {"name", "encoding"}):
        raise Unreadable(f"The file is a JSON request, to which {', '.join(given)} cannot apply.")
    notes = []
    problem = problem or _problem_of_json(body)
    if problem is None:
        problem, notes = FLOW_SHOP, [_ASSUMED]
    if hints.name:
        body["name"] = hints.name
    return Reading(body, check(PROBLEMS[problem], body, limits), notes)


def _problem_of_json(body: dict[str, Any]) -> str | None:
    jobs = as_sent.listed(body, "jobs")
    if any(isinstance(job, dict) and ("deadline" in job or "duration" in job) for job in jobs):
        return SINGLE
    stops = any(as_sent.listed(machine, "downtime") for machine in as_sent.listed(body, "machines"))
    barred = any(None in as_sent.listed(job, "durations") for job in jobs)
    return UNRELATED if stops or barred or "initial_assignment" in body else None


def _from_sheets(
    sheets: list[Sheet], problem: str | None, hints: Hints, limits: Limits | None, notes: list[str]
) -> Reading:
    sheets, hints = take_settings(sheets, hints)
    stops: list[Stops] = []
    name = hints.name
    if problem != SINGLE and (benchmark := read_benchmark(sheets[0], hints)):
        draft, name = benchmark.draft, name or benchmark.name
        problem = problem or benchmark.problem or _assumed(notes)
    else:
        chosen = choose_tables(sheets, hints, notes)
        problem = problem or _problem_of_tables(chosen, hints) or _assumed(notes)
        draft = _draft(chosen, problem, hints, limits, notes)
        stops = list(_stops(chosen, problem, hints, notes))
    _check_size(draft, problem, limits)
    lengths = [one.ends for one in stops if one.as_lengths]
    moments = [one.starts for one in stops] + [one.ends for one in stops if not one.as_lengths]
    moments += [draft.deadlines] if draft.deadlines else []
    times = Times(draft.durations + lengths, moments, hints, sheets[0].delimiter)
    body = _body(draft, stops, problem, times, limits)
    notes = [_summary(body, draft), *notes, *times.finish()]
    if problem == FLOW_SHOP and (
        idle := [at for at, job in enumerate(body["jobs"]) if not any(job["durations"])]
    ):
        notes.append(f"{draft.place(idle[0])}: the job has no work on any machine.")
    head = {"name": name, "clock": times.clock}
    body = {key: value for key, value in head.items() if value} | body
    return Reading(body, _checked(body, problem, draft, limits), notes)


def _assumed(notes: list[str]) -> str:
    notes.append(_ASSUMED)
    return FLOW_SHOP


def _problem_of_tables(chosen: Chosen, hints: Hints) -> str | None:
    if chosen.downtime:
        return UNRELATED
    listed = "deadline" in hints.columns if hints.columns else has_deadlines(chosen.jobs)
    return SINGLE if listed else None


def _draft(chosen: Chosen, problem: str, hints: Hints, limits: Limits | None, notes: list[str]) -> Draft:
    table = chosen.jobs
    Allowance(limits).check(len(table.rows) * len(table.columns()))
    if hints.totals is not False:
        drop_total_rows(table, notes)
    if problem == SINGLE:
        return read_deadlines(table, hints, notes)
    if is_long(table, hints):
        return read_long(table, hints, notes, routed=problem == FLOW_SHOP, limits=limits)
    if table.header and has_deadlines(table) and len(table.columns()) <= 4 and "duration" in by_role(table):
        cause = "the table has durations and deadlines, which is the problem single-machine"
        raise Unreadable(f"{table.place(table.header)}: {cause}. Choose that, or ignore the deadlines.")
    return read_matrix(table, hints, notes)


def _stops(chosen: Chosen, problem: str, hints: Hints, notes: list[str]) -> Iterator[Stops]:
    for table in chosen.downtime:
        place = table.place(table.header or table.rows[0])
        if problem == UNRELATED:
            drop_total_rows(table, notes)
            yield find_stops(table, notes)
        elif hints.sheet and table.sheet.name != chosen.jobs.sheet.name:
            notes.append(f"{place}: skipped the downtime, which only unrelated machines have.")
        else:
            advice = "Set sheet to read the jobs alone." if table.sheet.name else "Remove it to go on."
            raise Unreadable(
                f"{place} starts a table of downtime, which only unrelated machines have. {advice}"
            )


def _check_size(draft: Draft, problem: str, limits: Limits | None) -> None:
    """Before the cells are read."""
    if limits is None:
        return
    jobs, machines = len(draft.durations[0].cells), len(draft.durations)
    most = limits.max_single_machine_jobs if problem == SINGLE else limits.max_jobs
    faults = [
        *as_sent.past_limit("jobs", jobs, most, "jobs"),
        *as_sent.past_limit("machines", machines, limits.max_machines, "machines"),
        *as_sent.past_limit("jobs", jobs * machines, limits.max_durations, "durations (jobs × machines)"),
    ]
    if faults:
        raise Unreadable([fault.detail for fault in faults])


def _body(
    draft: Draft, stops: list[Stops], problem: str, times: Times, limits: Limits | None
) -> dict[str, Any]:
    columns = [times.durations(series, positive=problem != FLOW_SHOP) for series in draft.durations]
    ids = draft.jobs or as_sent.ids(columns[0], "J")
    machines: list[dict[str, Any]] = [{"id": name} for name in draft.machines or as_sent.ids(columns, "M")]
    if problem != FLOW_SHOP:
        for at, name in enumerate(ids):
            if all(is_gap(series.cells[at]) for series in draft.durations):
                times.fault(draft.place(at), f"job {quoted(name)} has no duration, so no machine can run it.")
    for one in stops:
        add_downtime(machines, one, times, limits.max_downtime_periods if limits else None)
    if draft.deadlines:
        rows = zip(ids, columns[0], times.moments(draft.deadlines), strict=True)
        jobs = [{"id": name, "duration": duration, "deadline": deadline} for name, duration, deadline in rows]
        return {"machines": machines, "jobs": jobs} if draft.machines else {"jobs": jobs}
    if problem == FLOW_SHOP:
        columns = [[duration or 0 for duration in column] for column in columns]
    matrix = zip(ids, zip(*columns, strict=True), strict=True)
    return {"machines": machines, "jobs": [{"id": name, "durations": list(row)} for name, row in matrix]}


def _summary(body: dict[str, Any], draft: Draft) -> str:
    machines = body.get("machines", [{}])
    counts = {
        "job": len(body["jobs"]),
        "machine": len(machines),
        "downtime period": sum(len(machine.get("downtime", ())) for machine in machines),
    }
    found = [f"{count:,} {noun}{'s' * (count > 1)}" for noun, count in counts.items() if count]
    return f"Read {', '.join(found[:-1])} and {found[-1]}: {draft.layout}."


def _checked(body: dict[str, Any], problem: str, draft: Draft, limits: Limits | None) -> Request:
    try:
        return check(PROBLEMS[problem], body, limits)
    except Refusal as refusal:
        details = []
        for location, detail in refusal.faults:
            field, at, *_ = (*location, None, None)
            details.append(
                f"{draft.place(at)}: {detail}" if field == "jobs" and isinstance(at, int) else detail
            )
        raise Unreadable(details) from None
