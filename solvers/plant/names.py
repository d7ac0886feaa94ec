"""The ids of a plant, and what each refers to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from solvers.core.requests import as_sent
from solvers.core.values.faults import Location, quoted
from solvers.plant.fields import Fields
from solvers.plant.fields.jobs import Alternative, PlantJob, PlantOperation
from solvers.plant.fields.resources import PlantMachine

Item = TypeVar("Item")


def ways(operation: PlantOperation) -> Sequence[Alternative]:
    """An operation that names its machine is its own only alternative."""
    return operation.get("alternatives") or [operation]  # type: ignore[list-item]


def implied_machines(jobs: Iterable[PlantJob]) -> list[PlantMachine]:
    """For a request that lists none: each name that an operation gives."""
    names = (way.get("machine") for job in jobs for one in job["operations"] for way in ways(one))
    return [{"id": name} for name in dict.fromkeys(names) if name is not None]


def places(ids: Iterable[str]) -> dict[str, int]:
    return {text: place for place, text in enumerate(ids)}


def listing(items: Sequence[Item], most: int = 5, shown: Callable[[Item], str] = str) -> str:
    """As a phrase."""
    names = [*map(shown, items[:most])]
    if len(items) > most:
        return f"{', '.join(names)} and {len(items) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def named(kind: str, ids: Sequence[str], most: int = 5) -> str:
    """Such as: jobs 'A' and 'B'."""
    plural = f"{kind[:-1]}ies" if kind.endswith("y") else f"{kind}s"
    return f"{kind if len(ids) == 1 else plural} {listing(ids, most, quoted)}"


class Names:
    """Operations are numbered job after job."""

    def __init__(self, fields: Fields) -> None:
        jobs = fields["jobs"]
        self.jobs = as_sent.ids(jobs, "J")
        self.machines = as_sent.ids(fields["machines"], "M")
        self.operations = [
            str(place) if (text := operation.get("id")) is None else text
            for job in jobs
            for place, operation in enumerate(job["operations"], 1)
        ]
        self.job_of = [place for place, job in enumerate(jobs) for _ in job["operations"]]
        self.first_operation = [0]
        for job in jobs:
            self.first_operation.append(self.first_operation[-1] + len(job["operations"]))
        self.centres = [
            text if (group := machine.get("group")) is None else group
            for machine, text in zip(fields["machines"], self.machines, strict=True)
        ]
        """[machine]: its group, or else its own id."""
        self.groups: dict[str, list[int]] = {}
        for place, machine in enumerate(fields["machines"]):
            if (group := machine.get("group")) is not None:
                self.groups.setdefault(group, []).append(place)
        self.job_places, self.machine_places = places(self.jobs), places(self.machines)
        self.pools = self.groups | {text: [place] for text, place in self.machine_places.items()}
        """The machines that a name in an operation stands for."""
        self.resources = [resource["id"] for resource in fields["resources"]]
        self.materials = [material["id"] for material in fields["materials"]]
        self.resource_places, self.material_places = places(self.resources), places(self.materials)
        self.skills: dict[str, list[int]] = {}
        for place, resource in enumerate(fields["resources"]):
            for skill in dict.fromkeys(resource.get("skills") or ()):
                self.skills.setdefault(skill, []).append(place)
        self.providers = self.skills | {text: [place] for text, place in self.resource_places.items()}
        """The resources that a name in a need stands for."""

    @cached_property
    def operation_places(self) -> dict[tuple[int, str], int]:
        """By the job's number and the operation's id."""
        return {key: place for place, key in enumerate(zip(self.job_of, self.operations, strict=True))}

    def operation(self, number: int) -> str:
        """For a sentence."""
        return f"operation {quoted(self.operations[number])} of job {quoted(self.jobs[self.job_of[number]])}"

    def machine(self, number: int) -> str:
        return f"machine {quoted(self.machines[number])}"

    def resource(self, number: int) -> str:
        return f"resource {quoted(self.resources[number])}"

    def location(self, operation: int) -> Location:
        job = self.job_of[operation]
        return "jobs", job, "operations", operation - self.first_operation[job]


def all_operations(fields: Fields) -> Iterator[PlantOperation]:
    return (operation for job in fields["jobs"] for operation in job["operations"])


def families(fields: Fields, names: Names) -> list[str]:
    """[operation]"""
    found = []
    for job, text in zip(fields["jobs"], names.jobs, strict=True):
        own = text if (family := job.get("family")) is None else family
        found += [own if (family := one.get("family")) is None else family for one in job["operations"]]
    return found


def sentence(text: str) -> str:
    """`str.capitalize` would change the caller's ids too."""
    return text[0].upper() + text[1:]
