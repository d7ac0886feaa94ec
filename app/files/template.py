"""A workbook for a plant, to be filled in: a small shop, with a line of help over each sheet."""

import io
from datetime import datetime
from functools import cache
from typing import Any

_SHEETS: dict[str, tuple[str, list[list[Any]]]] = {
    "Plan": (
        "Say when the plan begins and where the plant is. "
        "Times are in this unit unless their header names one.",
        [["Plan start", datetime(2027, 3, 1, 6)], ["Time zone", "Europe/Berlin"], ["Unit", "minutes"]],
    ),
    "Orders": (
        "One row for each order. A due date with no time of day is the end of that day. A higher weight "
        "matters more. After lists the orders that must end first.",
        [
            ["Order", "Product", "Quantity", "Quantity done", "Release", "Due date", "Weight", "After"],
            ["1001", "Shaft", 40, None, None, datetime(2027, 3, 2), 1, None],
            ["1002", "Hub", 100, 20, None, datetime(2027, 3, 1, 14), 3, None],
            ["1003", "Shaft", 60, None, datetime(2027, 3, 1, 9), datetime(2027, 3, 3), 1, "1002"],
        ],
    ),
    "Routings": (
        "One row for each step of a product. It takes setup + quantity × time per piece. Two rows with one "
        "step are alternatives. A wait needs no machine.",
        [
            ["Product", "Step", "Work centre", "Setup", "Time per piece", "Wait after", "Unbroken"],
            ["Shaft", 10, "Turning", 15, 4, None, "no"],
            ["Shaft", 20, "Paint", 0, 1.5, None, "yes"],
            ["Hub", 10, "Turning", 20, 2.5, 30, "no"],
            ["Hub", 20, "Paint", 0, 1, None, "yes"],
        ],
    ),
    "Machines": (
        "One row for each machine, or for several like ones. "
        "A step may run on any machine of its work centre. "
        "With no calendar, a machine is always open.",
        [
            ["Machine", "Work centre", "Count", "Calendar"],
            ["Lathe", "Turning", 2, "Day"],
            ["Booth", "Paint", 1, "Day"],
        ],
    ),
    "Shifts": (
        "When each calendar is open, week after week. Leave a gap for a break. "
        "A night shift ends on the next day.",
        [
            ["Calendar", "Days", "Shift start", "Shift end"],
            ["Day", "Mon-Fri", "06:00", "10:00"],
            ["Day", "Mon-Fri", "10:30", "14:30"],
        ],
    ),
    "Holidays": (
        "Whole days on which the plant is closed. For a single day, leave its last day empty.",
        [["From", "To", "Reason"], [datetime(2027, 3, 26), datetime(2027, 3, 29), "Easter"]],
    ),
    "Downtime": (
        "When one machine or work centre cannot work. Like machines are numbered, as in Lathe 1 and Lathe 2.",
        [
            ["Machine", "From", "To", "Reason"],
            ["Lathe 2", datetime(2027, 3, 1, 12), datetime(2027, 3, 1, 13, 30), "Service"],
        ],
    ),
    "Changeovers": (
        "The time to go from one product to another. A star stands for any. "
        "Delete the rows of any sheet that "
        "you do not need.",
        [["Work centre", "From", "To", "Duration"], ["Paint", "Shaft", "Hub", 45], ["Paint", "*", "*", 10]],
    ),
}


_MORE_COLUMNS = {
    "Orders": ["Hard deadline", "Info: Customer"],
    "Routings": [
        *("Needs for run", "Units needed", "Needs for setup", "Needs for both", "Material used"),
        *("Amount used per piece", "Pieces per transfer", "Size in oven", "Longest wait before"),
        *("Step release", "Step waits for", "Pinned machine", "Pinned start", "Cost of choice"),
    ],
    "Machines": ["Needs for run", "Needs for setup", "Oven holds", "Unlimited capacity", "Start calendar"],
}
"""Those that the small shop leaves empty."""
_MORE_SHEETS: dict[str, tuple[str, list[list[Any]]]] = {
    "People and tools": (
        "Those that the columns Needs name, by their id or by a skill. The count is 1 if it is empty.",
        [["Person or tool", "Count", "Has skills", "Calendar"]],
    ),
    "Materials": (
        "One row for the stock of each material, and one for each delivery, with its arrival.",
        [["Material supplied", "Quantity", "Arrival", "Unlimited from"]],
    ),
    "Hours by date": (
        "For a machine with no weekly shifts: on each date, when it opens and for how many hours.",
        [["Machine", "Date", "Start", "Hours open"]],
    ),
    "Progress": (
        "What the floor has reported. A state is done, running, setup, interrupted or waiting.",
        [["Order", "Step", "Reported state", "Machine", "Start", "End", "Remaining", "Quantity done"]],
    ),
}


@cache
def template() -> bytes:
    import xlsxwriter  # slow to import

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        helping = book.add_format({"italic": True, "font_color": "#5d6878"})
        heading = book.add_format({"bold": True, "bg_color": "#f4f6f9", "bottom": 1})
        day, moment = (book.add_format({"num_format": f"yyyy-mm-dd{time}"}) for time in ("", " hh:mm"))
        for name, (help_line, rows) in (_SHEETS | _MORE_SHEETS).items():
            cells = [rows[0] + _MORE_COLUMNS.get(name, []), *rows[1:]]
            sheet = book.add_worksheet(name)
            sheet.set_column(0, len(cells[0]) - 1, 20)
            sheet.write(0, 0, help_line, helping)
            listed = name != "Plan"
            sheet.freeze_panes(3 * listed, 0)
            for number, row in enumerate(cells, 2):
                for column, cell in enumerate(row):
                    dated = (moment if cell.hour else day) if isinstance(cell, datetime) else None
                    sheet.write(number, column, cell, heading if listed and number == 2 else dated)
    return file.getvalue()
