"""The request bodies that Swagger UI offers. Each runs as it is."""

from typing import Any

from solvers.problems import PROBLEMS

_LINE = {
    "name": "line 2, week 51",
    "machines": [{"id": "saw"}, {"id": "lathe"}, {"id": "grinder"}],
    "jobs": [
        {"id": "axle", "durations": [5, 9, 4]},
        {"id": "bush", "durations": [7, 2, 1.5]},
        {"id": "cam", "durations": [2, 6, 8]},
        {"id": "dowel", "durations": [4, 0, 3]},
        {"id": "flange", "durations": [8, 7, 6]},
    ],
    "options": {"time_limit": 5},
}

_PRESSES = {
    "name": "press shop",
    "machines": [
        {"id": "old press", "downtime": [{"start": 60, "end": 90}]},
        {"id": "new press", "downtime": [{"start": 30, "end": 45}, {"start": 120, "end": 150}]},
    ],
    "jobs": [
        {"id": "bracket", "durations": [40, 25]},
        {"id": "cover", "durations": [55, 35]},
        {"id": "hinge", "durations": [20, 20]},
        {"id": "panel", "durations": [None, 50]},
    ],
    "options": {"time_limit": 5},
}

_OVEN = {
    "name": "oven",
    "jobs": [
        {"id": "rye", "duration": 50, "deadline": 180},
        {"id": "rolls", "duration": 20, "deadline": 200},
        {"id": "brioche", "duration": 35, "deadline": 200},
    ],
    "options": {"time_limit": 5},
}

_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]

_JOINERY = {
    "name": "joinery, week 9",
    "clock": {"origin": "2027-03-01T06:00:00+01:00", "unit": "minutes", "timezone": "Europe/Berlin"},
    "calendars": [{"id": "day", "shifts": [{"days": _WEEKDAYS, "start": "06:00", "end": "14:00"}]}],
    "changeovers": [
        {
            "id": "colours",
            "rules": [{"from_family": "black", "to_family": "white", "duration": 45}, {"duration": 10}],
        }
    ],
    "machines": [
        {"id": "saw", "calendar": "day"},
        {"id": "booth 1", "group": "paint", "calendar": "day", "changeovers": "colours", "family": "black"},
        {"id": "booth 2", "group": "paint", "calendar": "day", "changeovers": "colours", "family": "black"},
    ],
    "jobs": [
        {
            "id": job,
            "family": colour,
            "due": due,
            "operations": [
                {"id": "10", "machine": "saw", "duration": sawing},
                {"id": "20", "machine": "paint", "duration": painting, "wait_before": 30, "unbroken": True},
            ],
        }
        for job, colour, due, sawing, painting in (
            ("4101", "white", "2027-03-02T14:00:00+01:00", 300, 200),
            ("4102", "black", "2027-03-01T14:00:00+01:00", 120, 240),
            ("4103", "white", "2027-03-02T10:00:00+01:00", 180, 90),
        )
    ],
    "options": {"time_limit": 5},
}

_AT_NINE = {
    "now": "2027-03-01T09:00:00+01:00",
    "objective": {"tardiness": 100, "makespan": 1, "changes": 30},
    "initial_schedule": [
        {"job": "4102", "operation": "10", "machine": "saw", "start": 0, "actual_end": 135},
        {"job": "4101", "operation": "10", "machine": "saw", "start": 135, "remaining": 280},
        {"job": "4103", "operation": "10", "machine": "saw", "start": 420},
        {"job": "4102", "operation": "20", "machine": "booth 1", "start": 150, "started": False},
        {"job": "4101", "operation": "20", "machine": "booth 2", "start": 1440},
        {"job": "4103", "operation": "20", "machine": "booth 2", "start": 1640},
    ],
}

_MOULDING = {
    "name": "moulding, week 9",
    "clock": _JOINERY["clock"],
    "calendars": _JOINERY["calendars"],
    "resources": [
        {"id": "mould 7"},
        {"id": "mould 9"},
        {"id": "Ann", "skills": ["setter"], "calendar": "day"},
        {"id": "Bo", "skills": ["setter"], "calendar": "day"},
    ],
    "materials": [
        {"id": "PP", "supplies": [{"quantity": 200}, {"at": "2027-03-01T12:00:00+01:00", "quantity": 500}]}
    ],
    "machines": [
        {"id": "press 1", "group": "press", "needs": [{"resource": "setter", "during": "changeover"}]},
        {"id": "press 2", "group": "press", "needs": [{"resource": "setter", "during": "changeover"}]},
        {"id": "packing", "calendar": "day"},
    ],
    "jobs": [
        {
            "id": job,
            "quantity": pieces,
            "due": "2027-03-02T10:00:00+01:00",
            "metadata": {"part": part},
            "operations": [
                {
                    "machine": "press",
                    "setup": 45,
                    "per_piece": 0.5,
                    "transfer_quantity": 100,
                    "needs": [{"resource": mould, "during": "both"}],
                    "consumes": [{"material": "PP", "quantity": pieces // 5}],
                },
                {"machine": "packing", "per_piece": 0.25},
            ],
        }
        for job, part, mould, pieces in (
            ("4101", "Cap 40", "mould 7", 400),
            ("4102", "Cap 40", "mould 7", 200),
            ("4103", "Lid 90", "mould 9", 600),
        )
    ],
    "options": {"time_limit": 5},
}

_HARDENING = {
    "name": "hardening shop",
    "machines": [{"id": "washer"}, {"id": "oven", "capacity": 6}, {"id": "cooling", "unlimited": True}],
    "jobs": [
        {
            "id": job,
            "family": "anneal",
            "due": due,
            "deadline": due + 120,
            "operations": [
                {"machine": "washer", "duration": 20},
                {"machine": "oven", "duration": 300, "size": size, "max_wait": 60},
                {"machine": "cooling", "duration": 90},
            ],
        }
        for job, size, due in (("gears", 2, 600), ("shafts", 4, 600), ("pins", 3, 1440))
    ],
    "objective": {"tardiness": 10, "earliness": 1},
    "options": {"time_limit": 5},
}

EXAMPLES: dict[str, dict[str, tuple[str, dict[str, Any]]]] = {
    "flow-shop": {
        "line": ("Five jobs on a line of three machines", _LINE),
        "present_plan": (
            "The same, compared with the present plan",
            _LINE | {"initial_sequence": ["axle", "bush", "cam", "dowel", "flange"]},
        ),
        "smallest": ("Nothing but durations", {"jobs": [{"durations": [3, 5]}, {"durations": [4, 1]}]}),
    },
    "unrelated-machines": {
        "presses": ("Two presses with downtime; one job fits only one of them", _PRESSES),
        "present_plan": (
            "The same, compared with the present plan",
            _PRESSES
            | {
                "initial_assignment": [
                    {"job": "cover", "machine": "old press"},
                    {"job": "bracket", "machine": "old press"},
                    {"job": "hinge", "machine": "new press"},
                    {"job": "panel", "machine": "new press"},
                ]
            },
        ),
    },
    "single-machine": {
        "oven": ("Three batches, each as late as its deadline allows", _OVEN),
        "present_plan": (
            "The same, compared with the present plan",
            _OVEN | {"initial_sequence": ["rolls", "rye", "brioche"]},
        ),
        "timestamps": (
            "Deadlines as timestamps",
            {
                "clock": {"origin": "2026-03-02T04:00:00+01:00", "unit": "minutes"},
                "jobs": [
                    {"id": "rye", "duration": 50, "deadline": "2026-03-02T07:00:00+01:00"},
                    {"id": "rolls", "duration": 20, "deadline": "2026-03-02T07:20:00+01:00"},
                ],
            },
        ),
    },
    "plant": {
        "joinery": ("Three orders through a saw and two paint booths, on a day shift", _JOINERY),
        "present_plan": (
            "The same at nine o'clock, with what the shop floor has reported",
            _JOINERY | _AT_NINE,
        ),
        "people_and_tools": ("Moulds, setters, resin and transfer batches", _MOULDING),
        "oven": ("Oven loads, a longest wait and deadlines, just in time", _HARDENING),
        "smallest": (
            "One machine and due dates",
            {
                "jobs": [
                    {"due": 7, "operations": [{"machine": "saw", "duration": 6}]},
                    {"due": 6, "operations": [{"machine": "saw", "duration": 4}]},
                ]
            },
        ),
    },
}


def request_body(problem: str, *, with_plan: bool = False) -> dict[str, Any]:
    """The `openapi_extra` of a route that reads the problem's request from its raw body."""
    request = PROBLEMS[problem]
    examples = {
        name: {"summary": summary, "value": body}
        for name, (summary, body) in EXAMPLES[problem].items()
        if not with_plan or request.initial_field in body
    }
    schema = {"$ref": f"#/components/schemas/{request.__name__}"}
    return {
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": schema, "examples": examples}},
        }
    }
