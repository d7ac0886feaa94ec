"""Each file that a release's tests read still gives the request that it gave then."""

import pytest

from app.files.cells.uploads import File
from tests.promises.differences import differences
from tests.promises.recording.files import outcome
from tests.promises.records import GONE, RELEASES, change, recorded

# What a release got wrong, by release and reading: each place in the outcome, with its right value.
CORRECTED = {
    # A row that is commented out was a job. 48d4baa leaves it out, and warns of that.
    ("851701a", "924850a91272"): {"request jobs #1": GONE},
    # A sheet that declares XML entities was read, against the release's own test. 48d4baa refuses it.
    ("851701a", "ac20676b1854"): {"refused": "The file is damaged."},
    # A due date of frePPLe at midnight is that moment, and was taken for the end of the day.
    **{
        ("48d4baa", name): {f"request jobs #{job} due": "2027-03-05T00:00:00+00:00"}
        for name, job in (("b6fba40587da", 0), ("4c2a5f283c99", 1), ("96547aeb86f4", 0), ("d606d83c8339", 0))
    },
}

SCHEMAS = {
    "flow-shop": "FlowShop",
    "unrelated-machines": "UnrelatedMachines",
    "single-machine": "SingleMachine",
    "plant": "Plant",
}


def knows(schemas, schema, path):
    """Whether the schema has a field at this path."""
    if not path:
        return True
    if "$ref" in schema:
        return knows(schemas, schemas[schema["$ref"].rpartition("/")[2]], path)
    if "anyOf" in schema:
        return any(knows(schemas, one, path) for one in schema["anyOf"])
    if isinstance(path[0], int):
        inner = schema.get("items")
    else:
        inner = schema.get("properties", {}).get(path[0], schema.get("additionalProperties"))
    return isinstance(inner, dict) and knows(schemas, inner, path[1:])


def losses(now, then, schemas):
    """A refused file may now be read, and a request may gain the fields that the release did not have."""
    if "refused" in then:
        return []
    if "refused" in now:
        return [f"It is now refused: {now['refused']}"]
    if now["problem"] != then["problem"]:
        return [f"It was read as {then['problem']}, and is read as {now['problem']}"]
    request = schemas[SCHEMAS[then["problem"]]]
    return list(differences(now["request"], then["request"], lambda path: not knows(schemas, request, path)))


def data_of(content):
    if isinstance(content, str):
        return content.encode("latin-1")
    return [File(name, text.encode("latin-1")) for name, text in content]


@pytest.mark.parametrize("release", RELEASES)
def test_each_file_is_read_as_it_was(release):
    record = recorded(release, "files.json.xz")
    schemas = recorded(release, "openapi.json")["components"]["schemas"]
    assert any("request" in one["outcome"] for one in record["readings"].values())
    faults = []
    for name, one in record["readings"].items():
        data, then = data_of(record["files"][one["file"]]), one["outcome"]
        for path, value in CORRECTED.get((release, name), {}).items():
            change(then, path.split(), value)
        given = f"Reading {name}, with problem={one['problem']} and {one['hints']}, of {data!r:.300}"
        try:
            found = losses(outcome(data, one["problem"], one["hints"]), then, schemas)
        except Exception as error:
            found = [f"It raises {error!r}"]
        if found:
            faults.append("\n    ".join([given, *found[:5]]))
    assert not faults, f"{len(faults)} readings differ:\n" + "\n".join(faults[:20])


def pin():
    step = {"alternatives": [{"machine": "saw", "duration": 3}]}
    return {"problem": "plant", "request": {"jobs": [{"id": "Pin", "operations": [step]}]}}


JOB = "request jobs #0"
WAY = f"{JOB} operations #0 alternatives #0"
AT = "/jobs/0/operations/0/alternatives/0"


@pytest.mark.parametrize(
    ("path", "value", "found"),
    [
        (f"{WAY} duration", 4, [f"{AT}/duration: was 3, is 4"]),
        (f"{WAY} duration", GONE, [f"{AT}/duration: was 3, is gone"]),
        (f"{WAY} duration", None, [f"{AT}/duration: was 3, is None"]),
        (f"{JOB} release", 5, ["/jobs/0/release: was left out, is 5"]),
        ("request jobs +", {}, ["/jobs: had 1 entries, has 2"]),
        ("problem", "flow-shop", ["It was read as plant, and is read as flow-shop"]),
        ("refused", "No.", ["It is now refused: No."]),
        (f"{WAY} duration", 3.0, []),
        (f"{WAY} new", 1, []),
        ("request new", [1], []),
    ],
)
def test_the_check(path, value, found):
    now = pin()
    change(now, path.split(), value)
    assert losses(now, pin(), recorded("48d4baa", "openapi.json")["components"]["schemas"]) == found
