"""Exact numbers, and the finest decimal place of a request."""

from tests.support.plant_oracle import MILLION, exact

_LENGTHS = {"duration", "durations", "per_piece", "setup", "wait_before", "max_wait"}
_MOMENTS = {"start", "end", "release", "due", "deadline", "at", "unlimited_from", "now", "freeze_until"}
_OF_ROWS = {"changeover_start", "order_start", "actual_end", "remaining", "reported_at", "reported_remaining"}
_TIMES = _LENGTHS | _MOMENTS | _OF_ROWS


def amount(sent):
    """A fraction, or an int if it is whole, which is quicker."""
    value = exact(sent)
    return value.numerator if value.denominator == 1 else value


def fields(sent, name=None):
    """Each (name, value) at any depth, less what is no part of the plant or is ignored."""
    if isinstance(sent, list):
        for one in sent:
            yield from fields(one, name)
    elif isinstance(sent, dict):
        for key, value in sent.items():
            ignored = name == "initial_schedule" and key in ("end", "uses")
            if not ignored and key not in ("metadata", "options", "objective", "shifts"):
                yield from fields(value, key)
    else:
        yield name, sent


def finest_place(floor):
    """In millionths."""
    times = {floor.moment(value) for name, value in set(fields(floor.request)) if name in _TIMES}
    times |= {way.run for ways in floor.ways.values() for way in ways}
    for calendar in floor.request.get("calendars", []):
        if calendar.get("shifts"):
            times |= {edge for shift in floor.clock.shifts(calendar["shifts"], 7) for edge in shift}
    tick = MILLION
    while any(time % tick for time in times):
        tick //= 10
    return tick
