"""The state of a general search: a list of blocks, and the schedule that placing them in that order gives."""

from typing import NamedTuple

from solvers.core.arrays import Ints
from solvers.core.kernels.random import Random
from solvers.core.kernels.records import Records, layout

SOONEST = -2
"""In place of a choice: whichever suits best when it is placed."""
KEEP = -3

NODE = layout(
    wide="start end changeover changeover_start changeover_end run setup filled cost window mask "
    "blocked hold end_from touched",
    narrow="choice machine previous next family row last_with_row cause leads is_linked joins loose",
)
"""An operation's place and times. `run`, `setup` and `filled` are its oven load's, if it is in one.

Its `cause` is the operation that it waited for. It looked at the resources and materials of `mask` from the
moment `window` on, and those of `blocked` were in its way. `hold` is a start that it waits for by choice,
with `joins` the load before it waits for it, and with `loose` its `max_wait` puts nothing off.
"""
ENTRY = layout(wide="mask window least_window", narrow="block")
"""A block in the list. `least_window` is no later than the `window` of any from here on."""
NOTE = layout(
    wide="marked moved retimed carried", floats="flow passed shift", narrow="position manner was_linked"
)
"""The wide fields are the last trial that did so. `flow` is what a tick's delay costs the operations that
wait for it, and `passed` what it has added to its cause's."""
PROFILE = layout(wide="count bit", narrow="first size room finger calendar")
SEGMENT = layout(wide="moment free", narrow="owner")
"""From `moment` on so much is free, since its `owner` has let go."""
DEMAND = layout(wide="run changeover between", narrow="resource")
STEP = layout(wide="hold", narrow="operation choice anchor position joins loose use resource")
STATE = layout(
    wide="trial sums synced first until low high dirty_mask dirty_until steps touched retimed carries "
    "demands is_lost is_retiming is_loading focus fits scanned",
    floats="aversion cost_ticks",
)


class Board(NamedTuple):
    nodes: Records
    """[operation], and then each machine's head, which ends when the machine is free."""
    saved: Records
    """Those that the trial has `touched`, as they were."""
    uses: Ints
    saved_uses: Ints
    notes: Records
    """Like `nodes`, and one more for no cause at all."""
    entries: Records
    saved_entries: Records
    """From the state's `low` to its `high`."""
    hints: Ints
    """[machine]: one of its nodes, near where the last was looked for."""
    profiles: Records
    """The resources, and then the materials. They hold the first `synced` blocks of the list."""
    segments: Records
    dirty: Ints
    """[bit]: until when the trial has changed those profiles."""
    touched: Ints
    retimed: Ints
    ends: Ints
    """[job]"""
    steps: Records
    """The move to try."""
    tried: Records
    """Two nodes: the slot in hand, and the best so far."""
    tried_uses: Ints
    """[2, need], likewise."""
    demands: Records
    sets: Ints
    """Sets of calendars that work together: each is a count, and then so many."""
    state: Records
    best: Records
    best_plan: Ints
    """The arrays of its `Decisions`, one after another."""
    random: Random
