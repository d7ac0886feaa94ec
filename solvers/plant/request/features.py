"""Which features a request uses. A test fails if a field of the request is in no line here."""

from collections.abc import Sequence
from typing import Any

from solvers.plant.fields import Fields
from solvers.plant.names import all_operations
from solvers.plant.request.dates import is_never
from solvers.plant.rules.features import BASIC, Feature

FIELDS: dict[str, dict[Feature, str]] = {
    "request": {
        Feature.ROUTINGS: "jobs machines same_order objective metadata",
        Feature.CALENDARS: "calendars",
        Feature.CHANGEOVERS: "changeovers",
        Feature.REPLANNING: "initial_schedule previous_run progress now freeze_until",
        Feature.RESOURCES: "resources",
        Feature.MATERIALS: "materials",
    },
    "machine": {
        Feature.ROUTINGS: "id group metadata",
        Feature.CALENDARS: "calendar downtime",
        Feature.CHANGEOVERS: "changeovers family",
        Feature.RESOURCES: "needs",
        Feature.UNLIMITED_MACHINES: "unlimited",
        Feature.OVENS: "capacity",
        Feature.START_CALENDARS: "start_calendar",
    },
    "job": {
        Feature.ROUTINGS: "id operations release due weight after quantity metadata",
        Feature.CHANGEOVERS: "family",
        Feature.DEADLINES: "deadline",
    },
    "operation": {
        Feature.ROUTINGS: "id machine duration per_piece alternatives wait_before metadata",
        Feature.CALENDARS: "unbroken",
        Feature.CHANGEOVERS: "family",
        Feature.SETUPS: "setup",
        Feature.RESOURCES: "needs",
        Feature.OPERATION_PARTS: "after",
        Feature.OPERATION_RELEASES: "release",
        Feature.TRANSFER_BATCHES: "transfer_quantity",
        Feature.OVENS: "size",
        Feature.MATERIALS: "consumes",
        Feature.LONGEST_WAITS: "max_wait",
        Feature.PINS: "pin",
    },
    "alternative": {
        Feature.ROUTINGS: "machine duration per_piece",
        Feature.SETUPS: "setup",
        Feature.RESOURCES: "needs",
        Feature.COSTS: "cost",
    },
    "objective": {
        # Without a cost or a limit, those two terms are 0.
        Feature.ROUTINGS: "makespan tardiness late_jobs max_tardiness flow_time cost excess",
        Feature.CHANGEOVERS: "changeover",
        Feature.REPLANNING: "changes",
        Feature.EARLINESS: "earliness",
    },
}

_IDLE_AT_ZERO = {"setup", "earliness"}


def features_of(fields: Fields) -> Feature:
    """The basic ones, and each floor rule of which a field is given."""
    operations = list(all_operations(fields))
    items: dict[str, Sequence[Any]] = {
        "request": [fields],
        "machine": fields["machines"],
        "job": fields["jobs"],
        "operation": operations,
        "alternative": [way for one in operations for way in one.get("alternatives") or ()],
        "objective": [fields["objective"] or {}],
    }
    features = BASIC
    for kind, own in items.items():
        feature_of = {name: feature for feature, names in FIELDS[kind].items() for name in names.split()}
        for name in set().union(*own):
            if feature_of[name] not in features and any(_counts(name, one.get(name)) for one in own):
                features |= feature_of[name]
    return features


def _counts(name: str, value: Any) -> bool:
    is_zero = value == 0 and value is not False
    if name == "deadline" and is_never(value):
        return False
    return bool(value) or (is_zero and name not in _IDLE_AT_ZERO)
