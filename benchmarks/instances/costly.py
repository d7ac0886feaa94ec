"""Plants that are small to send, but costly to check or to prepare unless care is taken."""

from random import Random
from typing import Any

Json = dict[str, Any]

_DAY = 24 * 60


def dense_shifts(machines: int = 8, years: int = 24) -> Json:
    """100 shifts a day, machines that differ in their downtime, and one job that is released years ahead."""

    def time(minute: int) -> str:
        return f"{minute // 60:02}:{minute % 60:02}"

    starts = [shift * _DAY // 100 for shift in range(100)]
    return {
        "clock": {"origin": "2027-03-01T06:00:00+01:00", "unit": "minutes", "timezone": "Europe/Berlin"},
        "calendars": [
            {"id": "c", "shifts": [{"start": time(start), "end": time(start + 5)} for start in starts]}
        ],
        "machines": [
            {
                "id": f"m{number}",
                "group": "g",
                "calendar": "c",
                "downtime": [{"start": number, "end": number + 1}],
            }
            for number in range(machines)
        ],
        "jobs": [{"release": years * 365 * _DAY, "operations": [{"machine": "g", "duration": 5}]}],
    }


def _similar(count: int) -> list[str]:
    random = Random(0)
    return ["".join(random.choices("ab", k=150)) for _ in range(count)]


def similar_names() -> Json:
    """50 machines, and 50 operations on others whose names are much like theirs."""
    names = _similar(100)
    jobs = [{"operations": [{"machine": name, "duration": 1}]} for name in names[50:]]
    return {"machines": [{"id": name} for name in names[:50]], "jobs": jobs}


def mistyped_families() -> Json:
    """Each of 600 changeover tables names a family that no job has."""
    names = _similar(650)
    return {
        "changeovers": [
            {"id": str(number), "rules": [{"to_family": name, "duration": 1}]}
            for number, name in enumerate(names[50:])
        ],
        "jobs": [{"family": name, "operations": [{"machine": "saw", "duration": 1}]} for name in names[:50]],
    }


def narrow_gaps(gaps: int = 20_000, jobs: int = 1_000) -> Json:
    """One machine with many short periods of downtime, and unbroken operations that fit between none."""
    downtime = [{"start": 10 * gap + 9, "end": 10 * gap + 10} for gap in range(gaps)]
    return {
        "machines": [{"id": "saw", "downtime": downtime}],
        "jobs": [
            {
                "due": 10 * gaps + 7 * job,
                "operations": [{"machine": "saw", "duration": 10 + job, "unbroken": True}],
            }
            for job in range(jobs)
        ],
    }
