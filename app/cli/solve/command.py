"""What `taktline solve` does: read, search, and write."""

import argparse
import json
import os
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from pydantic import ValidationError

from app.cli.solve import daily
from app.cli.solve.flag_tables import HINTS, OPTIONS
from app.cli.solve.roles_table import say_roles
from app.cli.solve.terminal import Progress, print_json, print_lines, print_summary, say
from app.exports.formats import FORMATS
from app.exports.wording import visible
from app.files.cells.uploads import File
from app.files.errors import Unreadable
from app.files.hints import Hints
from app.files.reader import read
from app.files.reading import Reading
from app.files.systems.shipped import shipped
from app.files.view import QuestionView
from solvers import Plant, Result
from solvers.core.requests.base import Request
from solvers.core.requests.reading import check
from solvers.core.solver import Solver
from solvers.core.values.faults import Refusal
from solvers.plant.promising.promise import answered
from solvers.plant.promising.schema import PromiseRequest
from solvers.problems import PROBLEMS

SOLVED, FAILED, BAD_INPUT, INFEASIBLE = 0, 1, 2, 3

_HINT = "|".join(HINTS)


def run(flags: argparse.Namespace) -> int:
    outputs = [Path(name) for name in flags.out]
    try:
        for output in outputs:
            _check_output(output, flags.files)
        reading = _read(flags)
        if flags.save_profile:
            _save_profile(reading, Path(flags.save_profile), flags.files)
        request = _with_options(reading, flags)
        asked = daily.question(flags, _content)
    except (Unreadable, Refusal) as error:
        details = error.details if isinstance(error, Unreadable) else [fault.detail for fault in error.faults]
        if isinstance(error, Unreadable) and error.view:
            say_roles(error.view)
        for detail in details:
            say(f"taktline solve: {_with_flags(detail)}")
        if isinstance(error, Unreadable) and len(error.questions) > 1:
            _say_questions(error.questions)
        return BAD_INPUT
    say_roles(reading.view)
    for note in reading.notes:
        say(_with_flags(note))
    if flags.check:
        print(json.dumps(reading.warned_body))
        return SOLVED
    with _stopping() as stop:
        result = _search(request, stop)
        written = [_write(output, request, result) for output in outputs]
        if asked and isinstance(request, Plant):
            if not _print_promise(request, result, asked, as_json=flags.json):
                return BAD_INPUT
        elif flags.json:
            print_json(result)
        else:
            print_summary(request, result)
    return FAILED if not all(written) else INFEASIBLE if result.conflict else SOLVED


def _say_questions(questions: list[QuestionView]) -> None:
    say("All open questions, with the likeliest answer first. Join the answers for --roles with commas.")
    for question in questions:
        answers = (
            f"{question.key}:{'|'.join(question.roles[:8])}"
            if question.key
            else "|".join(question.choices[:8])
        )
        say(f"  {_with_flags(question.message)}")
        say(f"    {_flag(question.parameter)} {answers or '…'}")


def _save_profile(reading: Reading, path: Path, sources: list[str]) -> None:
    if reading.profile is None:
        raise Unreadable("There is no profile to save: a JSON request and a published format need none.")
    if path.exists() and any(os.path.exists(source) and path.samefile(source) for source in sources):
        raise Unreadable(f"--save-profile {path} would overwrite the file that is being solved.")
    try:
        path.write_text(
            json.dumps(reading.profile.as_json(), indent=2, ensure_ascii=False) + "\n", "utf-8", "replace"
        )
    except OSError as error:
        raise Unreadable(f"{path} was not written: {error.strerror}.") from None
    say(f"Wrote {path}.")


def _print_promise(request: Plant, result: Result, asked: PromiseRequest, *, as_json: bool) -> bool:
    try:
        promise = answered(request, result, asked)
    except Refusal as refusal:
        for fault in refusal.faults:
            say(f"taktline solve: --promise: {fault.detail}")
        return False
    if as_json:
        print_json(promise)
    else:
        print_lines(daily.promise_lines(request, promise))
    return True


def _with_flags(message: str) -> str:
    """The reader speaks of query parameters, which here are flags."""
    message = re.sub(rf"(?<=[Ss]et )({_HINT})\b(?!=)", lambda hint: _flag(hint[1]), message)
    message = re.sub(rf"(?<= )({_HINT})=", lambda hint: _flag(hint[1]) + " ", message)
    return re.sub(rf"the problem is ({'|'.join(PROBLEMS)})\b", r"use --problem \1", message)


def _flag(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")


def _check_output(output: Path, sources: list[str]) -> None:
    """Before the search, whose time would be lost."""
    if output.suffix.lower() not in FORMATS:
        raise Unreadable(f"--out {output} must end in one of {', '.join(FORMATS)}.")
    if not os.path.isdir(output.parent):
        raise Unreadable(f"--out {output}: there is no folder {output.parent}.")
    exists = os.path.exists(output)
    if os.path.isdir(output) or not os.access(output if exists else output.parent, os.W_OK):
        raise Unreadable(f"--out {output} cannot be written.")
    if exists and any(os.path.exists(source) and output.samefile(source) for source in sources):
        raise Unreadable(f"--out {output} would overwrite the file that is being solved.")


def _read(flags: argparse.Namespace) -> Reading:
    try:
        hints = Hints.model_validate(
            {name: getattr(flags, name) for name in HINTS if name not in daily.moments(flags)}
        )
    except ValidationError as error:
        raise Unreadable([f"--{fault['loc'][0]}: {fault['msg']}." for fault in error.errors()]) from None
    profile = None
    if flags.profile is not None:
        named = flags.profile in shipped() and not os.path.isfile(flags.profile)
        profile = flags.profile.encode() if named else _file(flags.profile).data
    return read([_file(name) for name in flags.files], flags.problem, hints, profile=profile)


def _file(name: str) -> File:
    try:
        return File(Path(name).name, sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes())
    except OSError as error:
        raise Unreadable(f"{name} cannot be read: {error.strerror}.") from None


def _content(name: str) -> bytes:
    return _file(name).data


def _with_options(reading: Reading, flags: argparse.Namespace) -> Request:
    given = {name: getattr(flags, name) for name in OPTIONS if getattr(flags, name) is not None}
    request = reading.request
    fields = daily.daily_fields(flags, request, _content)
    if given or fields:
        request = check(
            type(request), reading.body | fields | {"options": reading.body.get("options", {}) | given}
        )
    if request.name is None and flags.files[0] != "-":
        request = request.model_copy(update={"name": visible(Path(flags.files[0]).name)})
    return request.model_copy(update={"warnings": reading.warnings})


@contextmanager
def _stopping() -> Iterator[Event]:
    """The first Ctrl-C asks the search to stop. A second one ends the command."""
    stop = Event()

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, lambda *_: os._exit(130))

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


def _search(request: Request, stop: Event) -> Result:
    with Progress(request, stop) as progress:
        if request.instance.conflict() is None:
            request.warm_up()
        solver = Solver(request, stop=stop)
        progress.follow(solver.search)
        return solver.solve()


def _write(output: Path, request: Request, result: Result) -> bool:
    try:
        output.write_bytes(FORMATS[output.suffix.lower()](request, result))
    except OSError as error:
        say(f"taktline solve: {output} was not written: {error.strerror}.")
        return False
    say(f"Wrote {output}.")
    return True
