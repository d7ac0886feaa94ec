"""The rules that a plant can use. A search, a bound or a proof takes on only those that it names."""

from enum import Flag, auto


class Feature(Flag):
    ROUTINGS = auto()
    """Jobs, operations, machines, waits, `after`, `same_order`, and the terms that rise with time."""
    CALENDARS = auto()
    CHANGEOVERS = auto()
    REPLANNING = auto()

    SETUPS = auto()
    COSTS = auto()
    RESOURCES = auto()
    UNLIMITED_MACHINES = auto()
    OPERATION_PARTS = auto()
    OPERATION_RELEASES = auto()
    TRANSFER_BATCHES = auto()

    OVENS = auto()
    START_CALENDARS = auto()
    MATERIALS = auto()
    LONGEST_WAITS = auto()
    PINS = auto()
    DEADLINES = auto()
    EARLINESS = auto()


BASIC = Feature.ROUTINGS | Feature.CALENDARS | Feature.CHANGEOVERS | Feature.REPLANNING
"""All others are floor rules."""

LIMITS = Feature.LONGEST_WAITS | Feature.PINS | Feature.DEADLINES
"""Those that the term `excess` counts."""

FLOOR_RULES = (
    Feature.SETUPS
    | Feature.COSTS
    | Feature.RESOURCES
    | Feature.UNLIMITED_MACHINES
    | Feature.OPERATION_PARTS
    | Feature.OPERATION_RELEASES
    | Feature.TRANSFER_BATCHES
    | Feature.OVENS
    | Feature.START_CALENDARS
    | Feature.MATERIALS
    | LIMITS
    | Feature.EARLINESS
)
"""Those that all the code for floor rules knows today. A new one is not added here until it does."""
