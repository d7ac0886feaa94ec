"""Promises a date for new jobs."""

from collections.abc import Sequence
from typing import Any

from solvers.core.schedules.result import Result
from solvers.core.values.faults import Refusal, refuse
from solvers.plant.problem import Plant
from solvers.plant.promising.answering import Answer
from solvers.plant.promising.board import Board
from solvers.plant.promising.insertion import Insertion
from solvers.plant.promising.question import located, question_of
from solvers.plant.promising.schema import MayDelay, Promise, PromiseRequest
from solvers.plant.request.building import past_calendar
from solvers.plant.request.ticks import ROUNDED
from solvers.plant.rules.builder import PastCalendar
from solvers.plant.rules.precedence import in_order


def promise(problem: Plant, result: Result, jobs: Sequence[Any], may_delay: MayDelay = "none") -> Promise:
    """When new jobs can end beside a Result of this problem. Raises ValidationError for faulty jobs.

    It does not search, and the same question always gets the same answer.
    """
    try:
        return answered(problem, result, PromiseRequest(jobs=list(jobs), may_delay=may_delay))
    except Refusal as refusal:
        refuse(PromiseRequest.__name__, refusal.faults)
        raise


def answered(plant: Plant, result: Result, asked: PromiseRequest) -> Promise:
    """It does not need the plant's instance. Raises Refusal."""
    question = question_of(
        plant, result.operations, asked.jobs, is_rounded=ROUNDED.code in result.warning_codes
    )
    names, rest = question.plant.names, question.plant.rest
    places = {names.jobs[job]: place for place, job in enumerate(rest.jobs.tolist())}
    new = {places[text] for text in question.new_jobs if text in places}
    jobs = [job for job in in_order(rest.shop.predecessors) if job in new]
    sequence = [places[text] for text in result.sequence if text in places] if rest.shop.same_order else None
    board = Board(rest.shop, question.rows)
    try:
        in_gaps = _inserted(board, jobs, sequence, may_push=False)
        if asked.may_delay == "within_due" and jobs:
            board.undo(0)
            by_pushing = _inserted(board, jobs, sequence, may_push=True)
            # Nothing is pushed for no gain, nor at the cost of another new job.
            if by_pushing == in_gaps or any(map(int.__gt__, by_pushing, in_gaps)):
                board.undo(0)
                _inserted(board, jobs, sequence, may_push=False)
    except PastCalendar as past:
        refusal = past_calendar(
            question.plant.ticks.shop, names, rest.operations.item(past.operation), past.machine
        )
        raise Refusal(located(refusal.faults[0], len(names.jobs) - len(jobs))) from None
    return Answer(question, board, result.operations, plant.clock).promise()


def _inserted(board: Board, jobs: list[int], sequence: list[int] | None, *, may_push: bool) -> list[int]:
    """Returns the jobs' ends."""
    insertion = Insertion(board, None if sequence is None else list(sequence), may_push=may_push)
    for job in jobs:
        insertion.add(job)
    return [int(board.end[board.shop.first_operation[job + 1] - 1]) for job in jobs]
