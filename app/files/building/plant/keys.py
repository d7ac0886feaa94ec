"""Tells to which job each row of a table belongs."""

from collections import Counter

from app.files.building.draft import id_list
from app.files.building.long_form import check_spelling
from app.files.cells.lists import filled_down
from app.files.notation.names import name_key
from app.files.notes import Notes
from app.files.profiles.mapping import Mapped
from app.files.profiles.roles import WORK


def keys_of(table: Mapped, notes: Notes, *, one_row_each: bool) -> list[str]:
    """The job of each row, or else its product. With neither, each row is a job."""
    series = (
        table.first("job") or (table.role != "orders" and table.first("routing")) or table.first("product")
    )
    if not series:
        return [f"J{number}" for number in range(1, len(table.rows) + 1)]
    if one_row_each and table.having("job") and table.role != "orders" and not table.having("product"):
        return id_list(series, "job")
    if "" in series.cells and (not one_row_each or table.having("component", "product")):
        notes.add("A row with no job belongs to the job above it.")
        series = series._replace(cells=filled_down(series.cells))
    keys = id_list(series, "job", unique=False)
    check_spelling(keys, series)
    if table.having("job") and table.having("product"):
        return _with_products(keys, table.texts("product"), notes)
    if one_row_each and not table.having("job") and table.role != "products":
        counts, seen = Counter(keys), Counter[str]()
        for at, key in enumerate(keys):
            seen[key] += 1
            keys[at] = f"{key} {seen[key]}" if counts[key] > 1 else key
    return keys


def _with_products(jobs: list[str], products: list[str], notes: Notes) -> list[str]:
    """An order for several products is a job for each."""
    last: dict[str, str] = {}
    pairs = []
    for job, product in zip(jobs, products, strict=True):
        last[job] = product or last.get(job, "")
        pairs.append((job, last[job]))
    counts = Counter(job for job, product in {(job, name_key(product)) for job, product in pairs} if product)
    if any(count > 1 for count in counts.values()):
        notes.add("An order for several products is a job for each, named by both.")
    return [f"{job} {product}" if counts[job] > 1 else job for job, product in pairs]


def of_the_order(table: Mapped, *roles: str) -> list[int]:
    """The columns with these roles that speak of the whole order, and not of their row's operation."""
    listed = table.role in WORK and table.having("machine", "group", "step", "operation")
    return [
        c
        for c in table.having(*roles)
        if (table.columns[c].of or ("operation" if listed else "order")) == "order"
    ]
