"""Shares out the materials that will never suffice for all jobs."""

import math
from collections import Counter
from collections.abc import Collection

from solvers.core.values.clock import as_number
from solvers.plant.request.floor.quantities import Quantities
from solvers.plant.request.progress.bookings import Bookings


def short_jobs(bookings: Bookings, blocked: Collection[int], new_jobs: int) -> dict[int, str]:
    """By job: the material that it lacks. A job is served whole and with its parts, or it takes nothing.

    The `blocked` jobs take nothing, and the last `new_jobs` only what the others leave.
    """
    names, quantities = bookings.names, Quantities()
    left = {
        place: sum(quantities.supplied(supply["quantity"]) for supply in material.get("supplies") or ())
        for place, material in enumerate(bookings.fields["materials"])
        if material.get("unlimited_from") is None
    }
    jobs = [job for job in range(len(names.jobs)) if job not in blocked]
    unserved = {job: _consumed(bookings, job, left, quantities) for job in jobs}
    parts = {job: bookings.awaited(job) for job in jobs}
    first_new, refused = len(names.jobs) - new_jobs, set[int]()
    for job in sorted(jobs, key=lambda job: (job >= first_new, *_urgency(bookings, job))):
        together, total, pending = set[int](), Counter[int](), [job]
        while pending and pending[-1] not in refused:
            if (one := pending.pop()) in unserved and one not in together:
                together.add(one)
                total.update(unserved[one])
                pending += parts[one]
        if pending or any(quantity > left[material] for material, quantity in total.items()):
            refused.add(job)
            continue
        for material, quantity in total.items():
            left[material] -= quantity
        for one in together:
            del unserved[one]
    return {
        job: names.materials[min(lacking)]
        for job, own in unserved.items()
        if (lacking := [material for material, quantity in own.items() if quantity > left[material]])
    }


def _consumed(bookings: Bookings, job: int, limited: Collection[int], quantities: Quantities) -> Counter[int]:
    """By material: what it has still to take."""
    total = Counter[int]()
    for operation in bookings.unstarted(job):
        for entry in bookings.operations[operation].get("consumes") or ():
            if (material := bookings.names.material_places[entry["material"]]) in limited:
                total[material] += quantities.taken(entry["quantity"])
    return total


def _urgency(bookings: Bookings, job: int) -> tuple[bool, float]:
    """A job in `setup` comes first, and then the earliest due date."""
    is_in_setup = any(bookings.of[one].state == "setup" for one in bookings.route(job) if one in bookings.of)
    due = bookings.fields["jobs"][job].get("due")
    return not is_in_setup, math.inf if due is None else as_number(due, bookings.clock)
