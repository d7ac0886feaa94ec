"""A shop with floor rules, as the general search's kernels read it.

A *block* is what the search moves as one: an operation, those that longest waits tie together, or under
`same_order` a whole job. It goes by its first operation.
"""

from typing import NamedTuple

from solvers.core.arrays import Ints
from solvers.core.kernels.records import Records, layout
from solvers.plant.search.packing import Rates

FAR = 2**62
ALWAYS = 0
"""The calendar that never closes."""
MATERIAL_BITS = 0x7FFF << 48
"""Resources that share skills have one bit of a mask, as has each material. Many may have the same."""

JOB = layout(wide="due deadline tardiness late per_end earliness", narrow="first_operation last_operation")
OPERATION = layout(
    wide="wait not_before pin wait_until max_wait size batch_whole unbroken",
    narrow="job family is_first is_last tied block block_last first_choice choices old_machine "
    "old_previous first_use uses first_part first_earlier first_later links_end batches first_arrival "
    "first_consumed consumed_end",
)
CHOICE = layout(
    wide="duration stay setup cost begins begins_rest leaves leaves_rest",
    narrow="operation machine row column first_need needs",
)
"""The work for one batch is `begins` + `begins_rest` / `batch_whole`, and for the next operation's `leaves`.
"""
NEED = layout(wide="quantity", narrow="during first_provider providers first_use")
MACHINE = layout(wide="capacity", narrow="calendar start_calendar unlimited has_batches")
CALENDAR = layout(narrow="first_bucket shift")
STRETCH = layout(wide="start end")
CONSUMPTION = layout(wide="quantity", narrow="profile")


class Model(NamedTuple):
    jobs: Records
    operations: Records
    """Then an empty one for each machine's head."""
    links: Ints
    """For each operation: its parts' last operations; and for a block, the blocks before it and after it."""
    arrivals: Ints
    consumed: Records
    choices: Records
    needs: Records
    providers: Ints
    cells: Ints
    machines: Records
    calendars: Records
    stretches: Records
    """Each calendar's begin with one before the origin, and end with one from `beyond` on."""
    buckets: Ints
    """The first stretch that can hold a moment, by its high bits."""
    by_family: Ints
    beyond: int
    """The first tick past the horizon. Later times are cut to it, and a plan that reaches it is no plan."""
    excess: int
    """What a tick past a limit costs."""
    rates: Rates
