"""A small plant with floor rules and a plan that was worked out by hand, for the exports and the page."""

from tests.support.exports import MONDAY, row


def _route(*operations):
    return [{"id": str(place), **one} for place, one in enumerate(operations, 1)]


def floor_request(**fields):
    """Hours from Monday 06:00. The setter leaves at 1, and the resin for B comes at 3."""
    moulded = {
        "machine": "press",
        "per_piece": 0.5,
        "needs": [{"resource": "mould", "during": "both"}],
        "consumes": [{"material": "PP", "quantity": 10}],
    }
    baked, dried = {"machine": "oven", "duration": 2, "family": "f"}, {"machine": "floor", "duration": 3}
    first = moulded | {"setup": 0.5, "release": 2, "metadata": {"drawing": "=1+1"}}
    jobs = [
        {"id": "A", "quantity": 2, "operations": _route(first, baked, dried), "metadata": {"part": "Cap"}},
        {
            "id": "B",
            "quantity": 2,
            "due": 8,
            "deadline": 9,
            "operations": _route(moulded, baked | {"size": 2}, dried | {"pin": {"start": 7}}),
        },
    ]
    plan = [
        *(row("A", "1", "press", 2), row("B", "1", "press", 3)),
        *(row(job, "2", "oven", 4) for job in "AB"),
        *(row("A", "3", "floor", 6), row("B", "3", "floor", 7)),
    ]
    request = {
        "clock": MONDAY,
        "resources": [{"id": "setter", "downtime": [{"start": 1, "end": 99}]}, {"id": "mould"}],
        "materials": [{"id": "PP", "supplies": [{"quantity": 15}, {"at": 3, "quantity": 10}]}],
        "machines": [
            {"id": "press", "needs": [{"resource": "setter", "during": "changeover"}]},
            {"id": "oven", "capacity": 4},
            {"id": "floor", "unlimited": True},
        ],
        "jobs": jobs,
        "initial_schedule": plan,
    }
    return request | fields
