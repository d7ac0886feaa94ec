"""Gives the roles that need no guess: those of the template's headers, and of known systems' fields."""

from app.files import words
from app.files.notation.names import header_key
from app.files.notes import Notes
from app.files.profiles.mapping import matches_of
from app.files.profiles.roles import WORK
from app.files.systems.shipped import shipped
from app.files.tables.table import KNOWN, Table
from app.files.words.template import METADATA, exact_role, exact_table


def apply_exact_headers(table: Table) -> None:
    """Before any guess at the table."""
    adapter = table.sheet.adapter
    for own in (own for one in shipped().values() if one.adapter == adapter for own in one.tables):
        # Which table holds the work depends on the others, unless an adapter made them all.
        fixed = table.header and not table.role_is_given and (adapter or own.role not in (*WORK, "orders"))
        if fixed and not matches_of(table.headers(), own)[1]:
            table.role, table.role_is_given = own.role, True
    for column in table.columns() if table.header else ():
        label = words.without_unit(table.label(column))[0]
        if (role := exact_role(label)) and not table.is_given(column):
            table.give(column, role, KNOWN)
            if role == "metadata":
                table.options[column] = {"name": table.label(column)[len(METADATA) :].strip()}
            if not table.role_is_given and (kind := exact_table(label)):
                table.role, table.role_is_given = kind, True


def apply_systems(tables: list[Table], notes: Notes) -> None:
    """A table that has all the needed headers of a shipped profile takes the roles of those that it lists."""
    for table in tables:
        headers = table.headers()
        present = set(map(header_key, headers.values()))
        profiles = [(name, one) for name, one in shipped().items() if one.adapter == table.sheet.adapter]
        for name, own in ((name, own) for name, profile in profiles for own in profile.tables):
            matches, missing = matches_of(headers, own)
            if missing:
                continue
            notes.add(f"Read the headers by the shipped profile {name}.")
            if own.same_step:
                table.settled["same_step"] = own.same_step
            for column, place in matches:
                if not table.is_given(place):
                    table.give(place, column.role, KNOWN)
                    unused = {"unit_column"} if header_key(column.unit_column or "") not in present else set()
                    excluded = {"header", "role", "also", "optional", *unused}
                    table.options[place] = column.model_dump(exclude_defaults=True, exclude=excluded)
            break
