"""Every field belongs to a feature, so that no search or proof takes on a rule that it does not know."""

import pytest

from solvers import Plant
from solvers.core.requests.base import Request
from solvers.plant.fields import Fields
from solvers.plant.fields.jobs import Alternative, PlantJob, PlantOperation
from solvers.plant.fields.objective import PlantObjective
from solvers.plant.fields.resources import PlantMachine
from solvers.plant.request.features import FIELDS
from solvers.plant.rules.features import BASIC, Feature
from tests.support.plant_requests import checked, dispatched, job, step

KINDS = {
    "request": Fields,
    "machine": PlantMachine,
    "job": PlantJob,
    "operation": PlantOperation,
    "alternative": Alternative,
    "objective": PlantObjective,
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_field_is_in_one_feature(kind):
    assert sorted(" ".join(FIELDS[kind].values()).split()) == sorted(KINDS[kind].__annotations__)


def test_each_field_of_the_request_is_among_the_fields():
    assert Plant.model_fields.keys() - {*Request.model_fields, "options"} <= Fields.__annotations__.keys()


@pytest.mark.parametrize(
    ("fields", "feature"),
    [
        ({"jobs": [job("A", deadline=0)]}, Feature.DEADLINES),
        ({"jobs": [job("A", step(), step(max_wait=0))]}, Feature.LONGEST_WAITS),
        ({"jobs": [job("A", step(pin={"start": 0}))]}, Feature.PINS),
        ({"jobs": [job("A", {"alternatives": [step(cost=0)]})]}, Feature.COSTS),
        ({"jobs": [job("A", step(setup=0, needs=[], after=[], consumes=[], pin={}))]}, Feature(0)),
        ({"jobs": [job("A", {"machine": "m", "per_piece": 2}, quantity=3)], "resources": []}, Feature(0)),
        ({"jobs": [job("A")], "machines": [{"id": "m", "unlimited": False}]}, Feature(0)),
    ],
)
def test_a_limit_of_0_is_a_rule_and_an_empty_field_is_none(fields, feature):
    assert checked(fields).instance.whole.features == BASIC | feature


def test_null_stands_for_any_field_that_is_left_out():
    def nulls(kind, **given):
        return dict.fromkeys(KINDS[kind].__annotations__) | given

    way = nulls("alternative", machine="m", duration=2)
    plain = {"jobs": [job("J1", step(duration=2))]}
    request = nulls(
        "request",
        jobs=[nulls("job", operations=[nulls("operation", alternatives=[way])])],
        machines=[nulls("machine", id="m")],
        objective=nulls("objective", makespan=1),
    )
    assert checked(request).instance.whole.is_basic
    assert dispatched(request)["operations"] == dispatched(plain)["operations"]


def test_metadata_decides_nothing_and_comes_back():
    tags = [{"text": f"=A{n}", "number": n + 0.5, "flag": True, "none": None} for n in range(5)]
    result = dispatched(
        {
            "metadata": tags[0],
            "machines": [{"id": "m", "metadata": tags[1]}],
            "resources": [{"id": "Ann", "metadata": tags[2]}],
            "jobs": [job("A", step(), due=9), job("B", step(metadata=tags[4]), due=1, metadata=tags[3])],
        }
    )
    holders = [
        result,
        result["machines"][0],
        result["resources"][0],
        result["jobs"][1],
        result["operations"][0],
    ]
    assert [one["metadata"] for one in holders] == tags
    assert "metadata" not in result["jobs"][0] | result["operations"][1]
