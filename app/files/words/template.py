"""The template's own headers. Each is known only as a whole."""

from app.files.notation.names import header_key

_ROLES = {
    "Hard deadline": "hard_deadline",
    "Routing used": "routing",
    "Needs for run": "resource",
    "Needs for setup": "setup_resource",
    "Needs for both": "tool",
    "Units needed": "resource_quantity",
    "Material used": "material",
    "Amount used": "consumption",
    "Amount used per piece": "piece_consumption",
    "Pieces per transfer": "transfer_quantity",
    "Size in oven": "size",
    "Longest wait before": "max_wait",
    "Step release": "step_release",
    "Step waits for": "step_after",
    "Pinned machine": "pin_machine",
    "Pinned start": "pin_start",
    "Cost of choice": "cost",
    "Oven holds": "oven_capacity",
    "Unlimited capacity": "unlimited",
    "Start calendar": "start_calendar",
    "Has skills": "skills",
    "Unlimited from": "unlimited_from",
}
_OF_A_TABLE = {
    "Person or tool": ("resource", "resources"),
    "Material supplied": ("material", "materials"),
    "Reported state": ("status", "progress"),
    "Hours open": ("open_hours", "shifts"),
}
METADATA = "info:"
"""It begins the header of a column of metadata, as in `Info: Customer`."""

_COLUMNS = {header_key(name): role for name, role in _ROLES.items()}
_COLUMNS |= {header_key(name): role for name, (role, _) in _OF_A_TABLE.items()}
_TABLES = {header_key(name): role for name, (_, role) in _OF_A_TABLE.items()}


def exact_role(header: str) -> str | None:
    return "metadata" if header.casefold().startswith(METADATA) else _COLUMNS.get(header_key(header))


def exact_table(header: str) -> str | None:
    """The role of a table that has this header."""
    return _TABLES.get(header_key(header))
