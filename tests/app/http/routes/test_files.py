"""Import and export over real HTTP."""

import io
import json
import zipfile

import pytest

from benchmarks.deployment import ROOT, eventually
from solvers.problems import PROBLEMS
from tests.support import taillard

EXPORTS = {
    "schedule.csv": ("text/csv", b"\xef\xbb\xbfjob,"),
    "schedule.xlsx": ("application/vnd.openxmlformats", b"PK"),
    "gantt.svg": ("image/svg+xml", b"<svg"),
    "report": ("text/html", b"<!doctype html>"),
}


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_workbook_becomes_a_schedule_and_its_exports(service, client, problem):
    answer = client.post(f"/v1/{problem}/import", content=(ROOT / f"examples/{problem}.xlsx").read_bytes())
    assert json.loads(answer.headers["Import-Notes"])[0].startswith("Read ")
    name = 'x"\r\nSet-Cookie: a=b'
    brief = {"options": {"algorithm": "dispatch"}} if problem == "plant" else {}
    run = service.solve(problem, answer.json() | {"name": name} | brief)
    assert run["result"]["status"] == "optimal" or problem == "plant"
    for path, (media_type, start) in EXPORTS.items():
        export = client.get(f"/v1/runs/{run['id']}/{path}")
        assert export.headers["Content-Type"].startswith(media_type)
        assert export.content.startswith(start)
        assert "Cookie" not in str(export.headers)
    assert b'width="3000"' in client.get(f"/v1/runs/{run['id']}/gantt.svg?width=3000").content
    assert b";machine;start" in client.get(f"/v1/runs/{run['id']}/schedule.csv?delimiter=semicolon").content


def test_a_doubt_names_the_parameter_that_settles_it(client):
    answer = client.post("/v1/flow-shop/import", content="3 5\n4 1\n9 2\n")
    assert (answer.status_code, answer.headers["Content-Type"]) == (422, "application/problem+json")
    assert (answer.json()["parameter"], answer.json()["choices"]) == (
        "layout",
        ["jobs-down", "machines-down"],
    )
    answer = client.post("/v1/flow-shop/import?layout=machines-down", content="3 5\n4 1\n9 2\n")
    assert answer.json()["jobs"][0] == {"id": "J1", "durations": [3, 4, 9]}


def test_the_answer_gives_the_roles(client):
    answer = client.post("/v1/flow-shop/import", content="Job,Saw,Due\nA,1,9\n")
    assert answer.json() == {"machines": [{"id": "Saw"}], "jobs": [{"id": "A", "durations": [1]}]}
    columns = {"Job": "job", "Saw": "times", "Due": "unkept"}
    assert json.loads(answer.headers["Import-Roles"]) == [{"table": "1", "role": "jobs", "columns": columns}]
    refused = client.post("/v1/flow-shop/import", content="Job,Saw,Wait\nA,1,9\n").json()["reading"]
    assert (refused["better_problem"], refused["tables"][0]["columns"][2].get("role")) == ("plant", None)


def test_the_problem_is_worked_out_from_several_files(client):
    orders, routings = "Order,Product,Qty\n7,Hub,3\n", "Product,Step,Machine,Time per piece\nHub,10,Saw,2\n"
    form = [("file", ("orders.csv", orders)), ("file", ("routings.csv", routings))]
    found = client.post("/v1/import", files=form).json()
    assert (found["problem"], [table["role"] for table in found["tables"]]) == ("plant", ["orders", "jobs"])
    assert found["request"]["jobs"] == [
        {"id": "7", "operations": [{"id": "10", "machine": "Saw", "duration": 6}]}
    ]
    assert client.post("/v1/plant/import", files=form).json() == found["request"]
    assert client.post("/v1/import?problem=flow-shop", files=form).status_code == 422


def test_a_rule_that_was_not_kept_reaches_the_report(service, client):
    request = client.post("/v1/flow-shop/import", content="Job,Saw,Release\nA,1,9\n").json()
    run = service.solve("flow-shop", request)
    assert "release dates are not kept" in run["result"]["warnings"][0]
    assert "release dates are not kept" in client.get(f"/v1/runs/{run['id']}/report").text


def test_an_unknown_parameter_is_refused(client):
    answer = client.post("/v1/flow-shop/import?layuot=long", content="Job,Saw\nA,1\n")
    assert answer.status_code == 422
    assert "layuot" in answer.json()["detail"]


def test_the_notes_are_a_short_safe_header(client):
    names = [f'"{"Ж" * 70}\r\nX-Evil: {number}"' for number in range(60)]
    content = f"Job,Saw,{','.join(names)}\nA,1{',text' * 60}\n"
    answer = client.post("/v1/flow-shop/import", content=content)
    assert "X-Evil" not in answer.headers
    assert len(answer.headers["Import-Notes"]) <= 3000
    assert len(answer.headers["Import-Notes"] + answer.headers["Import-Roles"]) <= 3500
    assert json.loads(answer.headers["Import-Notes"])[0].startswith("Read 1 job")


def test_a_workbook_that_unpacks_past_the_limit_is_too_large(client):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(129 * 2**20))
    assert client.post("/v1/flow-shop/import", content=file.getvalue()).status_code == 413


def test_a_run_that_is_still_searching_exports_its_best(service, client):
    run_id = service.submit("flow-shop", taillard.request("ta082", time_limit=300, threads=1))
    try:
        eventually(lambda: service.run(run_id)["progress"]["value"])
        assert "still going on" in client.get(f"/v1/runs/{run_id}/report").text
    finally:
        client.delete(f"/v1/runs/{run_id}")


def test_files_need_a_key_and_exports_their_owners(guarded):
    request = guarded.client.post("/v1/flow-shop/import", content="Job,Saw\nA,1\n").json()
    run_id = guarded.solve("flow-shop", request)["id"]
    with guarded.connect() as stranger, guarded.connect("second-secret-key") as other:
        assert stranger.post("/v1/flow-shop/import", content="Job,Saw\nA,1\n").status_code == 401
        for path in EXPORTS:
            assert stranger.get(f"/v1/runs/{run_id}/{path}").status_code == 401
            assert other.get(f"/v1/runs/{run_id}/{path}").status_code == 404
        assert stranger.get("/").status_code == 200
        assert stranger.get("/page/..%2Fapi.py").status_code == 404


def test_a_profile_is_answered_and_taken_back(client):
    text = "Order,Step,Machine,Time,Status\nA,1,Saw,4,Open\nA,1,Mill,5,Open\n"
    first = client.post("/v1/import", content=text).json()
    assert [one["code"] for one in first["assumptions"]] == ["rows_of_a_step"]
    assert first["request"].pop("warnings") == [first["assumptions"][0]["message"]]
    profile = json.dumps(first["profile"])
    again = client.post(
        "/v1/import", files={"file": ("Aufträge.csv", text)}, data={"profile": profile}
    ).json()
    assert (again["request"], again["profile"], again["assumptions"]) == (
        first["request"],
        first["profile"],
        [],
    )
    form = {"file": ("b.csv", text.replace("5,Open", "5,Parked")), "profile": ("p.json", profile)}
    answer = client.post("/v1/plant/import", files=form)
    [fault] = answer.json()["errors"]
    assert (answer.status_code, fault["code"], fault["row"], fault["column"]) == (
        422,
        "unknown_status",
        3,
        "Status",
    )


def test_a_refusal_has_all_questions_and_a_profile_to_edit(client):
    text = "Order,Quantity,Priority,Step,Machine,Time\nA,5,1,1,Saw,4\nB,2,2,1,Saw,3\n"
    answer = client.post("/v1/import", content=text).json()
    assert (answer["parameter"], [one["column"] for one in answer["questions"]]) == (
        "roles",
        ["Priority", "Time"],
    )
    form = {"file": ("a.csv", text), "profile": ("p.json", json.dumps(answer["profile"]))}
    assert client.post("/v1/plant/import", files=form).json()["jobs"][0]["weight"] == 2
