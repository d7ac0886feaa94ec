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
