import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from solvers.core.requests.parsing import Malformed, parse
from solvers.core.requests.reading import read
from solvers.core.values.faults import Refusal
from solvers.core.values.limits import Limits
from solvers.problems import PROBLEMS

JOB = {"durations": [1]}


def faults(problem, sent, **limits):
    body = sent if isinstance(sent, bytes) else json.dumps(sent).encode()
    with pytest.raises(Refusal) as caught:
        read(PROBLEMS[problem], body, Limits(**limits))
    return dict(pickle.loads(pickle.dumps(caught.value)).faults)


def test_each_fault_names_its_job_or_machine():
    found = faults(
        "unrelated-machines",
        {
            "machines": [{"id": "saw", "downtime": [{"start": 1, "ends": 2}]}, {"id": "lathe"}],
            "jobs": [{"id": "axle", "durations": [1, "2"]}, {}, 7],
            "options": {"timelimit": 1, "colour": 2},
        },
    )
    assert found[("jobs", 0, "durations", 1)].startswith("Job 'axle' on machine 'lathe': ")
    assert found[("jobs", 1, "durations")] == "Job 'J2': The field 'durations' is required."
    assert found[("jobs", 2)] == "Job 'J3': Input should be an object."
    assert found[("machines", 0, "downtime", 0, "ends")] == (
        "Machine 'saw', downtime 1: There is no field 'ends'. Did you mean 'end'?"
    )
    assert "Did you mean 'time_limit'?" in found[("options", "timelimit")]
    assert "The fields here are time_limit, " in found[("options", "colour")]


def test_faults_far_apart_in_a_long_list_keep_their_places():
    jobs = [JOB] * 1000
    for place in (0, 31, 32, 999):
        jobs[place] = {"durations": [-1]}
    assert list(faults("flow-shop", {"jobs": jobs})) == [
        ("jobs", at, "durations", 0) for at in (0, 31, 32, 999)
    ]


def test_only_the_first_fifty_faults_are_listed():
    assert list(faults("flow-shop", {"jobs": [{}] * 500})) == [("jobs", at, "durations") for at in range(50)]


def test_a_repeated_field_is_not_silently_dropped():
    found = faults("flow-shop", b'{"jobs": [{"durations": [1], "durations": [2]}]}')
    assert found == {("jobs", 0): "The field 'durations' is given more than once."}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_any_encoding_of_unicode_is_read(encoding):
    assert parse('{"name": "Größe"}'.encode(encoding)) == {"name": "Größe"}


def test_broken_json_is_located():
    with pytest.raises(Malformed, match="line 2, column 10"):
        parse(b'{\n "jobs": ]')


def test_punctuation_in_ids_does_not_count_towards_the_limits():
    jobs = [{"id": f'{place}\\"' + "[{," * 3000, "durations": [1]} for place in range(200)]
    assert len(read(PROBLEMS["flow-shop"], json.dumps({"jobs": jobs}).encode(), Limits()).jobs) == 200


@pytest.mark.parametrize(
    ("problem", "sent", "words"),
    [
        ("flow-shop", {"jobs": [JOB] * 10_001}, "10,001 jobs"),
        ("single-machine", {"jobs": [{"duration": 1, "deadline": 9}] * 100_001}, "100,001 jobs"),
        ("flow-shop", {"jobs": [{"durations": [1] * 1001}]}, "1,001 machines"),
        ("unrelated-machines", {"jobs": [{"durations": [1] * 1000}] * 1001}, "1,001,000 durations"),
        (
            "unrelated-machines",
            {"jobs": [JOB], "machines": [{"downtime": [{"start": 1, "end": 2}] * 100_001}]},
            "100,001 downtime periods",
        ),
        ("flow-shop", {"jobs": [{"durations": [2**61 + 1] * 3}]}, "add up to more than"),
        ("flow-shop", {"jobs": [JOB], "options": {"time_limit": 3601}}, "at most 3600"),
    ],
)
def test_each_limit_is_enforced(problem, sent, words):
    assert words in " ".join(faults(problem, sent).values())


FLOODS = """
import resource
from solvers.core.values.faults import Refusal
from solvers.core.values.limits import Limits
from solvers.core.requests.reading import read
from solvers.problems import PROBLEMS

def many(item, count):
    return b"[" + (item + b",") * (count - 1) + item + b"]"

def unknown(count):
    return b"{" + b",".join(b'"%x":0' % field for field in range(count)) + b"}"

def floods():
    yield "flow-shop", b'{"jobs":%b}' % many(b"[]", 11_000_000)
    yield "flow-shop", b'{"jobs":[{"durations":%b}]}' % many(b"0.5", 8_000_000)
    yield "flow-shop", b'{"jobs":%b}' % many(b'{"durations":%b}' % many(b"-1", 100), 10_000)
    yield "flow-shop", b'{"machines":[{}],"jobs":[{"durations":%b}]}' % many(b"-1", 1_000_000)
    yield "flow-shop", b'{"jobs":[{"durations":[1]}],"initial_sequence":%b}' % many(b"null", 3_000_000)
    yield "flow-shop", b'{"options":{"pipeline":[%b]}}' % many(b"0", 3_000_000)
    yield "flow-shop", b'{"options":{"pipeline":%b}}' % many(b"0", 3_000_000)
    yield "flow-shop", unknown(2_000_000)
    yield "single-machine", b'{"jobs":%b}' % many(unknown(20), 100_000)
    yield "unrelated-machines", b'{"machines":[{"downtime":%b}]}' % many(unknown(20), 100_000)

resource.setrlimit(resource.RLIMIT_DATA, (600 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for problem, body in floods():
    try:
        read(PROBLEMS[problem], body, Limits())
    except Refusal as refusal:
        print(len(refusal.faults), flush=True)
"""


def test_millions_of_faults_are_refused_under_a_cap_on_memory_and_time():
    root = Path(__file__).parents[4]
    environment = {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, "-c", FLOODS], cwd=root, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr[-2000:]
    counts = [int(count) for count in done.stdout.split()]
    assert len(counts) == 10
    assert max(counts) == 50
