"""Checks the plan with the new jobs in it, and writes the answer of a promise."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.schedules.result import Operation
from solvers.core.values.clock import Clock
from solvers.core.values.warnings import warning_fields
from solvers.plant.answer.floor_tables import FloorTables
from solvers.plant.answer.metadata import Metadata, with_metadata
from solvers.plant.answer.timetable import timetable_of
from solvers.plant.answer.units import Units
from solvers.plant.check import check
from solvers.plant.floor.schedule import FloorSchedule
from solvers.plant.promising.board import Board
from solvers.plant.promising.limiting import limited_by
from solvers.plant.promising.question import Question
from solvers.plant.promising.schema import Displaced, Promise, PromisedJob
from solvers.plant.request.rows import operation_of
from solvers.plant.rules.shop import NONE


class Answer:
    def __init__(self, question: Question, board: Board, planned: Sequence[Any], clock: Clock | None) -> None:
        """Raises Unsound."""
        self._question, self._board = question, board
        _, self._names, ticks, fixed, self._rest, *_ = question.plant
        board.order.sort(key=board.start.__getitem__)
        timetable = timetable_of(ticks.shop, fixed, self._rest, board.plan(), board)
        self._schedule = FloorSchedule(ticks.shop, timetable)
        check(self._schedule, fixed, ticks.now)
        self._units = Units.reaching(ticks.scale, clock, int(timetable.end.max()))
        self._tables = FloorTables(self._schedule, self._names, self._units)
        self._planned = {operation_of(row, self._names): row for row in planned}
        """By the number in the whole plant."""

    def promise(self) -> Promise:
        board, question, names = self._board, self._question, self._names
        old = {row.operation: row for row in question.rows}
        new = [one for one in board.order if one not in old]
        moved = [one for one in board.order if one in old and self._has_moved(one, old[one].start)]
        rows = self._rows([*new, *moved])
        self._keep_orders(new, rows, {one: row.start for one, row in old.items()})
        ids, progress = set(question.new_jobs), question.plant.ticks.progress
        places = {names.jobs[job]: place for place, job in enumerate(self._rest.jobs.tolist())}
        return Promise.model_construct(
            jobs=self._jobs([places[text] for text in question.new_jobs if text in places]),
            operations=rows[: len(new)],
            displaced=self._displaced(moved),
            moved=rows[len(new) :],
            violations=[one for one in self._tables.violations() if one["job"] in ids],
            blocked=[one for one in progress.blocked if one["job"] in ids] if progress else [],
            **warning_fields(question.warnings),
        )

    def _has_moved(self, operation: int, old_start: int) -> bool:
        board, number = self._board, self._units.scale.number
        row = self._planned[self._rest.operations.item(operation)]
        changeover_start = (
            number(board.slot[operation].changeover_start) if board.changeover[operation] else None
        )
        is_as_planned = (number(board.changeover[operation]), changeover_start) == (
            row["changeover"],
            row.get("changeover_start"),
        )
        return board.start[operation] != old_start or not is_as_planned

    def _jobs(self, jobs: list[int]) -> list[PromisedJob]:
        whole = self._rest.jobs[jobs]
        ends = self._schedule.job_end[whole]
        rows = [
            PromisedJob(
                id=self._names.jobs[number], end=end, limited_by=limited_by(self._board, self._names, job)
            )
            for job, number, end in zip(jobs, whole.tolist(), self._units.scale.numbers(ends), strict=True)
        ]
        self._units.stamp(rows, "end_at", ends)
        return rows

    def _displaced(self, moved: list[int]) -> list[Displaced]:
        names, rows = self._names, []
        jobs = sorted({names.job_of[one] for one in self._rest.operations[moved].tolist()})
        later = []
        for job in jobs:
            last = max(
                (self._planned[one] for one in range(*names.first_operation[job : job + 2])),
                key=lambda row: row["end"],
            )
            if (end := self._units.scale.number(self._schedule.job_end[job])) != last["end"]:
                rows.append(Displaced(job=names.jobs[job], old_end=last["end"], end=end))
                later.append(job)
                if "end_at" in last:
                    rows[-1]["old_end_at"] = last["end_at"]
        self._units.stamp(rows, "end_at", self._schedule.job_end[later])
        return rows

    def _rows(self, places: list[int]) -> list[Operation]:
        """As a Result would have them."""
        names, schedule, scale = self._names, self._schedule, self._units.scale
        operations: Ints = self._rest.operations[np.array(places, np.int64)]
        rows = [
            Operation(
                job=names.jobs[names.job_of[one]],
                machine=names.machines[schedule.machine[one]],
                start=scale.number(schedule.start[one]),
                end=scale.number(schedule.end[one]),
            )
            for one in operations.tolist()
        ]
        self._units.stamp(rows, "start_at", schedule.start[operations])
        self._units.stamp(rows, "end_at", schedule.end[operations])
        self._tables.extend_operations(rows, operations, {})
        last = max((row.get("oven_load", 0) for row in self._planned.values()), default=0)
        for row, leader in zip(rows, schedule.times.leader[operations].tolist(), strict=True):
            if "oven_load" in row:
                row["oven_load"] = (
                    self._planned[leader]["oven_load"] if leader in self._planned else last + row["oven_load"]
                )
        return with_metadata(rows, Metadata(self._question.plant.fields).operations, operations.tolist())

    def _keep_orders(self, new: list[int], rows: list[Operation], old_starts: dict[int, int]) -> None:
        """So that a new row is ahead of the work that it pushed, if it is posted with the old rows."""
        board = self._board
        for operation, row in zip(new, rows, strict=False):
            following = (
                board.following.get(operation, NONE) if board.load[operation][0] == operation else NONE
            )
            while following != NONE and following not in old_starts:
                following = board.following[following]
            if following != NONE and old_starts[following] <= board.start[operation]:
                row["order_start"] = self._units.scale.number(old_starts[following] - 1)
