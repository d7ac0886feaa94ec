"""Gives all the tables of a plant their columns' roles."""

from app.files import words
from app.files.guessing.columns.evidence import WORK_TIMES
from app.files.guessing.columns.names import names_of
from app.files.guessing.columns.periods import give_period_roles
from app.files.guessing.plant import changeovers, other_tables
from app.files.guessing.plant.matrices import give_order_roles, give_setup_roles
from app.files.guessing.plant.shapes import settle_shape
from app.files.guessing.plant.steps import settle_names, settle_rows_of_a_step
from app.files.guessing.plant.work import give_work_roles, note_unkept
from app.files.guessing.tables.exact import apply_systems
from app.files.guessing.tables.kinds import is_exported
from app.files.hints import Hints
from app.files.notes import Notes
from app.files.profiles.roles import PERIODS
from app.files.tables.table import Table


def give_plant_roles(table: Table, every: list[Table], hints: Hints, notes: Notes) -> None:
    tables = [one for one in every if one.rows and one.role != "unused"]

    def of(*roles: str) -> list[Table]:
        return [one for one in tables if one.role in roles]

    apply_systems(tables, notes)
    families: set[str] = set()
    for one in of("changeovers"):
        changeovers.give_roles(one)
        families |= changeovers.families_of(one)
    if is_exported(table) and not table.having(*WORK_TIMES):
        table.role = "schedule"
    else:
        places = tables.index(table), every.index(table)
        table = tables[places[0]] = every[places[1]] = give_work_roles(table, tables, families, hints, notes)
    for one in of("schedule"):
        other_tables.give_schedule_roles(one)
    for one in of("eligibility"):
        other_tables.give_eligibility_roles(one)
    names = _machine_names(table)
    for one in of("machines")[1:]:
        # Beside a table of the machines, one that names none of them is about something else.
        own = set().union(*(names_of(one, column) for column in one.columns()[:20]))
        known = names.union(
            *(names_of(of("machines")[0], column) for column in of("machines")[0].columns()[:20])
        )
        one.role = one.role if one.role_is_given or own & known else "unused"
    for one in of("machines"):
        other_tables.give_machine_roles(one, names, notes)
        names = names.union(*(names_of(one, column) for column in one.having("machine", "group")))
    for one in of(*PERIODS):
        give_period_roles(
            one, names.union(*(names_of(t, c) for t in of("resources") for c in t.having("resource"))), notes
        )
        for column in one.having("unkept"):
            note_unkept(one, column, notes)
    for one in of("resources", "materials", "progress"):
        other_tables.give_floor_roles(one, notes)
    for one in of("changeovers"):
        changeovers.settle_meanings(one, names, notes)
    for one in of("setups"):
        give_setup_roles(one)
    for one in of("machine_order") if table.having("times") else ():
        give_order_roles(one, table)
    if table.role != "schedule":
        settle_names(table, notes, listed=bool(of("machines")))
        settle_rows_of_a_step(table, notes)
        settle_shape(table, tables, notes)


def _machine_names(table: Table) -> set[str]:
    """As keys. With no column of machines, the operations' names are machines."""
    columns = table.having("machine", "group") or table.having("operation", "step")
    names = {words.key(table.series(column).label) for column in table.having("times", "flag")}
    return names.union(*(names_of(table, column) for column in columns))
