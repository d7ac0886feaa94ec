"""The roles that a table, a column or a row can have. The parameter `roles` sets any of them."""

TABLE_ROLES = {
    "jobs": "The work to do: jobs against machines, or a list of operations",
    "routings": "As jobs, where each job or product visits its machines in turn",
    "alternatives": "As jobs, where each job runs on one of its machines",
    "orders": "Quantities, dates and other details of jobs, whose times are in another table",
    "products": "Details of products, such as their family",
    "machines": "Machines, with their work centres, counts and calendars",
    "eligibility": "The machines that can do each operation or product",
    "machine_order": "For each job, the machines of its steps, whose times are in a table of the same shape",
    "setups": "For each job, its setup on each machine, beside a table of times of the same shape",
    "shifts": "When machines are open",
    "holidays": "Days on which they are closed",
    "overtime": "When they are open outside their shifts",
    "downtime": "When they cannot work",
    "changeovers": "Times between two families, as a list or a matrix",
    "schedule": "The present plan, with what has been done",
    "resources": "People, crews and tools, with their counts, skills and calendars",
    "materials": "Stock and deliveries",
    "progress": "What the floor has reported: work that is done or under way",
    "details": "More columns for another table, joined to it by a key",
    "unused": "Left out",
}

COLUMN_ROLES = {
    "job": "The id of the job or order",
    "product": "What is made. It finds the order's routing.",
    "family": "What decides changeovers",
    "step": "The operation's place in the route, such as 10, 20, 30",
    "operation": "The operation's name",
    "machine": "A machine, or several to choose from",
    "group": "A work centre",
    "alternative": "Another machine that can do it",
    "route": "The job's machines in order, in one cell",
    "times": "Times on the machine that the header names",
    "flag": "Whether the machine that the header names can do it",
    "duration": "The time for the whole job",
    "setup": "A time that is added once",
    "piece_time": "The time for one piece, or for as many as the header or per says",
    "rate": "Pieces in an hour, or in the time that the header names",
    "per": "For how many pieces the time is",
    "unit": "The unit of the times to its left",
    "quantity": "How many pieces. It multiplies the times for a piece.",
    "done": "How many pieces are already made",
    "status": "Work that is done or cancelled is left out",
    "wait_before": "A wait before the operation, on no machine",
    "wait_after": "A wait after the operation, on no machine",
    "unbroken": "Whether the operation may not pause",
    "release": "The earliest start",
    "due": "When it should end; on one machine, its deadline",
    "time_of_day": "The time of day of the date to its left",
    "weight": "How much lateness matters: more is more",
    "rank": "How much lateness matters: 1 is most",
    "after": "Jobs that must end first",
    "before": "Jobs that must wait for it, such as its assembly",
    "count": "How many like machines there are",
    "efficiency": "A machine's speed, where 100% or 1 is the stated time",
    "calendar": "The name of a set of shifts",
    "days": "Days of the week, such as Mon-Fri",
    "weekday": "Whether, or when, it is open on the day that the header names",
    "date": "A day",
    "start": "When it begins",
    "end": "When it ends",
    "hours": "Both in one cell, such as 06:00-14:00",
    "break_start": "When a shift's break begins",
    "break_end": "When a shift's break ends",
    "from": "The family before a changeover",
    "to": "The family after a changeover",
    "changeover_start": "When a scheduled operation's changeover begins",
    "fixed": "Whether a scheduled operation must stay",
    "started": "Whether a scheduled operation has begun",
    "remaining": "The time that an operation under way still needs",
    "actual_end": "When an operation really ended",
    "order_start": "In our exported schedule: what stands for the start in the machine's order",
    "reported_at": "In our exported schedule: when progress was last reported",
    "reported_remaining": "In our exported schedule: the time that was then left",
    "component": "A part that is used. Rows that differ only in it are one operation.",
    "routing": "The id of a routing, by which an order finds its steps",
    "sequence": "A part of a routing. Steps are ordered by it first.",
    "labour_time": "The time for one piece where piece_time is empty or 0",
    "crew": "How many people work on it. It divides the time for a piece.",
    "resource": "People, skills or tools that the run needs. In other tables, a resource's id.",
    "setup_resource": "Those that only the setup needs",
    "tool": "Those that the setup and the run need",
    "resource_quantity": "How much it takes of each resource in the column before",
    "skills": "What a resource can do",
    "material": "A material's id",
    "consumption": "How much of the material to its left the whole job takes",
    "piece_consumption": "How much of it one piece takes",
    "unlimited_from": "When any amount of a material can be had",
    "transfer_quantity": "How many pieces move on together, so that the next step can overlap",
    "oven_capacity": "How much an oven holds in one load",
    "size": "The room that an operation takes in an oven",
    "unlimited": "Whether a machine does any number of operations at once, as a supplier does",
    "start_calendar": "The shifts in which operations may start",
    "max_wait": "The longest wait before the operation",
    "hard_deadline": "When the job must end",
    "step_release": "The earliest start of one operation",
    "step_after": "Jobs that must end before one operation starts",
    "pin_machine": "The machine that the operation must run on",
    "pin_start": "When the operation should start",
    "cost": "What choosing this machine costs",
    "metadata": "Text that decides nothing, and comes back in the result",
    "open_hours": "For how long a machine works on the row's date",
    "shift": "A shift's name. It holds for all machines, unless some name it as their calendar.",
    "kind": "Whether a row of shifts is work or a break",
    "start_at": "In our exported schedule: the start as a date",
    "key": "Only joins its table to another",
    "unkept": "A rule that the plan will not keep. The result warns of it.",
    "skip": "Left out",
}

ROW_ROLES = ("keep", "skip")
"""Where jobs run across, a row takes a column's role."""

WORK = ("jobs", "routings", "alternatives")
"""The tables that hold the times of operations."""


NEEDS = {"resource": "run", "setup_resource": "changeover", "tool": "both"}
"""For each role that names resources, when an operation holds them."""

FLOOR_ROLES = (
    *(*NEEDS, "resource_quantity", "material", "consumption", "piece_consumption", "transfer_quantity"),
    *("size", "max_wait", "hard_deadline", "step_release", "step_after", "pin_machine", "pin_start", "cost"),
    *("metadata", "routing", "sequence", "labour_time", "crew"),
)
"""The roles in a list of work that a guess gives only for an exact header."""

LENGTHS = (
    *("duration", "setup", "piece_time", "labour_time", "wait_before", "wait_after", "max_wait"),
    *("remaining", "reported_remaining"),
)
MOMENTS = (
    *("release", "due", "start", "end", "date", "actual_end", "changeover_start", "reported_at"),
    *("hard_deadline", "step_release", "pin_start", "unlimited_from", "order_start"),
)

OF_AN_ORDER = (
    *("job", "product", "routing", "family", "quantity", "done", "status", "release", "due", "hard_deadline"),
    *("weight", "rank", "after", "before", "component", "metadata", *NEEDS, "resource_quantity", "size"),
)
OF_AN_OPERATION = (
    *("sequence", "step", "operation", "machine", "group", "alternative", "route", "times", "flag"),
    *("duration", "setup", "piece_time", "labour_time", "rate", "crew", "per", "wait_before", "wait_after"),
    *("unbroken", "count", "calendar", "efficiency", "actual_end", "material", "consumption", "cost"),
    *("piece_consumption", "transfer_quantity", "max_wait", "step_release", "step_after", "pin_machine"),
    "pin_start",
)
_OF_HOURS = ("start", "end", "hours", "days", "weekday", "break_start", "break_end")
OF_A_MACHINE = (
    *("machine", "group", "count", "calendar", "family", "efficiency", "release", *_OF_HOURS, "setup"),
    *(*NEEDS, "resource_quantity", "oven_capacity", "unlimited", "start_calendar", "metadata", "per"),
)
OF_A_PERIOD = (
    *("machine", "group", "resource", "calendar", "shift", "kind", "duration", "date", *_OF_HOURS),
    "open_hours",
)
OF_A_SCHEDULE = (
    *("job", "step", "machine", "start", "start_at", "end", "date", "changeover_start", "fixed", "started"),
    *("remaining", "actual_end", "reported_at", "reported_remaining", "order_start"),
)
PERIODS = ("shifts", "holidays", "overtime", "downtime")

ANYWHERE = ("skip", "unkept", "unit", "time_of_day", "key")
READ_IN: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(WORK, OF_AN_ORDER + OF_AN_OPERATION),
    **dict.fromkeys(PERIODS, OF_A_PERIOD),
    "orders": (*OF_AN_ORDER, "machine"),
    "products": ("product", "family", "weight", "rank", *NEEDS, "resource_quantity", "size"),
    "machines": OF_A_MACHINE,
    "eligibility": ("job", "product", "step", "operation", "machine", "group", "flag"),
    "machine_order": ("job", "machine", "route"),
    "setups": ("job", "times"),
    "changeovers": ("machine", "group", "from", "to", "duration", "times"),
    "schedule": OF_A_SCHEDULE,
    "resources": ("resource", "count", "skills", "calendar", "metadata"),
    "materials": ("material", "quantity", "release", "unlimited_from"),
    "progress": ("job", "step", "status", "machine", "start", "end", "remaining", "done"),
    "unused": (),
}
"""The roles that each kind of table reads. A table of details has those of the table that it joins."""
