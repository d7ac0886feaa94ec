"""Small cases on unrelated machines, and their answers by plain enumeration."""

from functools import cache
from itertools import product
from math import inf
from typing import NamedTuple

from hypothesis import strategies as st

from solvers import UnrelatedMachines


class Case(NamedTuple):
    durations: list
    """[job][machine], None where barred"""
    downtime: list
    """[machine]: (start, end) pairs"""

    def request(self, **options):
        return {
            "jobs": [{"durations": list(row)} for row in self.durations],
            "machines": [{"downtime": [{"start": a, "end": b} for a, b in own]} for own in self.downtime],
            "options": {"threads": 1, "time_limit": 300, **options},
        }

    def problem(self, fields=None, **options):
        return UnrelatedMachines(**self.request(**options), **fields or {})


@st.composite
def cases(draw, most_jobs=7, most_machines=3, longest=(4, 30, 1000, 10**15)):
    """With equal jobs, equal machines, barred pairs, and downtime in any order that may touch or overlap."""
    random = draw(st.randoms(use_true_random=True))
    longest = random.choice(longest)
    shortest = random.choice([1, 1 + longest // 3])
    jobs = max(random.randint(1, most_jobs) for _ in range(2))
    machines = random.randint(1, most_machines)
    barred, alike = random.choice([0, 0.3]), random.choice([0, 0.5, 1])
    durations = []
    for _ in range(jobs):
        row = [random.randint(shortest, longest) for _ in range(machines)]
        row = [row[0]] * machines if alike == 1 else row
        able = random.randrange(machines)
        row = [None if at != able and random.random() < barred else time for at, time in enumerate(row)]
        durations.append(random.choice(durations) if durations and random.random() < alike / 2 else row)
    most_stops = random.choice([0, 2, 4])
    downtime = []
    for _ in range(machines):
        starts = [
            random.randint(0, longest * (1 + jobs // machines)) for _ in range(random.randint(0, most_stops))
        ]
        if random.random() < 0.3:
            starts = [longest * 2 * (stop + 1) for stop in range(most_stops)]
        downtime.append([(start, start + random.choice([1, shortest, longest])) for start in starts])
    return Case(durations, downtime)


def earliest_start(busy, ready, duration):
    for start, end in sorted(busy):
        if ready < end and ready + duration > start:
            ready = end
    return ready


def optimum(case):
    """Over every order of every set of jobs on each machine, and every way to share the jobs out."""
    jobs = range(len(case.durations))

    @cache
    def end(machine, chosen):
        ends = (
            earliest_start(case.downtime[machine], end(machine, chosen ^ 1 << job), duration) + duration
            for job in jobs
            if chosen >> job & 1 and (duration := case.durations[job][machine])
        )
        return min(ends, default=inf) if chosen else 0

    @cache
    def best(machine, left):
        if machine == 0:
            return end(0, left)
        subsets = (chosen for chosen in range(left + 1) if chosen & left == chosen)
        return min(max(end(machine, chosen), best(machine - 1, left ^ chosen)) for chosen in subsets)

    return best(len(case.downtime) - 1, 2 ** len(jobs) - 1)


def list_schedule(case, order):
    """Algorithm 1 as the paper words it: {job: (start, machine)}."""
    busy = [list(own) for own in case.downtime]
    places = {}
    for job in order:
        row = case.durations[job]
        start, machine = min((earliest_start(busy[at], 0, time), at) for at, time in enumerate(row) if time)
        busy[machine].append((start, start + row[machine]))
        places[job] = start, machine
    return places


def assignments(node):
    """Every way to put the jobs in a tree's windows."""
    durations = node.columns.durations[node.machine].tolist()
    capacities = node.capacity.tolist()
    found = [((), capacities)]
    for job in range(len(node.placed_at)):
        found = [
            ((*windows, at), [*room[:at], room[at] - durations[at][job], *room[at + 1 :]])
            for (windows, room), at in product(found, range(len(capacities)))
            if durations[at][job] <= room[at]
        ]
    return [windows for windows, _ in found]


def check(case, result):
    """The result's operations obey the case as it was sent."""
    busy = [list(own) for own in case.downtime]
    assert sorted(int(row["job"][1:]) - 1 for row in result.operations) == list(range(len(case.durations)))
    for row in result.operations:
        job, machine = int(row["job"][1:]) - 1, int(row["machine"][1:]) - 1
        assert row["end"] - row["start"] == case.durations[job][machine]
        assert row["start"] >= 0
        assert all(row["end"] <= start or end <= row["start"] for start, end in busy[machine])
        busy[machine].append((row["start"], row["end"]))
    assert result.value == max(row["end"] for row in result.operations)
