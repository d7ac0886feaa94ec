"""How long a plant's workbook and CSV file take to import, at three sizes."""

import csv
import io
import time
from datetime import datetime, timedelta
from random import Random
from typing import Any

import xlsxwriter

from app.files.reader import read
from benchmarks import harness
from solvers.core.values.limits import Limits

_STEPS, _CENTRES, _PRODUCTS, _TRIES = 5, 20, 200, 3
_ORIGIN = datetime(2027, 3, 1, 6)

Sheets = dict[str, list[list[Any]]]


def plant(operations: int, *, flat: bool) -> Sheets:
    """As one list with an order's details in each of its rows, or as orders and routings."""
    random = Random(1)
    routings = {
        f"P{product}": [
            [10 * step, f"Centre {centre}", random.randint(0, 40), random.randint(5, 400) / 100]
            for step, centre in enumerate(random.sample(range(_CENTRES), _STEPS), 1)
        ]
        for product in range(_PRODUCTS)
    }
    orders: list[list[Any]] = [
        [f"A{order}", f"P{order % _PRODUCTS}", random.randint(1, 200), _ORIGIN + timedelta(hours=order + 50)]
        for order in range(operations // _STEPS)
    ]
    top: list[list[Any]] = [["Plan start", _ORIGIN], ["Time zone", "UTC"], []]
    details = ["Order", "Product", "Quantity", "Due date"]
    times = ["Step", "Work centre", "Setup (min)", "Time per piece (min)"]
    if flat:
        rows = [[*order, *step] for order in orders for step in routings[order[1]]]
        sheets = {"Operations": [*top, details + times, *rows]}
    else:
        rows = [[product, *step] for product, steps in routings.items() for step in steps]
        sheets = {"Orders": [*top, details, *orders], "Routings": [["Product", *times], *rows]}
    return sheets | {
        "Machines": [["Work centre", "Count"], *([f"Centre {centre}", 3] for centre in range(_CENTRES))],
        "Shifts": [["Days", "Shift start", "Shift end"], ["Mon-Fri", "06:00", "22:00"]],
    }


def as_workbook(sheets: Sheets) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def as_csv(sheets: Sheets) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(row for name, rows in sheets.items() for row in ([name], *rows, []))
    return file.getvalue().encode()


def seconds(data: bytes, operations: int) -> float:
    began = time.perf_counter()
    jobs = read(data, "plant", limits=Limits()).body["jobs"]
    took = time.perf_counter() - began
    assert sum(len(job["operations"]) for job in jobs) == operations
    return took


def main() -> None:
    flags = harness.parser(__doc__).parse_args()
    sizes, tries = ((500, 1_000), 1) if flags.quick else ((10_000, 20_000, 40_000), _TRIES)
    kinds = (
        ("Workbook, one list of operations", as_workbook, True),
        ("Workbook, orders and routings", as_workbook, False),
        ("CSV, one list of operations", as_csv, True),
    )
    rows = []
    for name, write, flat in harness.progress(kinds, "files"):
        files = [(write(plant(size, flat=flat)), size) for size in sizes]
        rows.append([name, *(f"{min(seconds(*file) for _ in range(tries)):.2f} s" for file in files)])
    method = (
        f"From the bytes to a checked plant request, in one process; the best of {tries} tries. "
        "Each order has "
        f"{_STEPS} operations, among {_CENTRES} work centres of 3 machines."
    )
    table = harness.table(["File", *(f"{size:,} operations" for size in sizes)], rows)
    harness.publish(flags, "imports", "Importing a plant", "imports", method, table)


if __name__ == "__main__":
    main()
