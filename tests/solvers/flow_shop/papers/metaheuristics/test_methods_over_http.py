import pytest

from tests.support.sequences import optimum, random_shop

ROWS = random_shop(7, 5)


@pytest.mark.parametrize(
    "options",
    [
        {"algorithm": "milp"},
        {"algorithm": "s_optimal"},
        {"pipeline": [["ant_colony"], ["assignment"], ["branch_and_bound"]], "parameters": {"rounds": 3}},
        {"max_moves": 5},
    ],
)
def test_a_forked_worker_runs_them(client, options):
    request = {
        "jobs": [{"durations": row} for row in ROWS],
        "initial_sequence": [f"J{job}" for job in range(1, 8)],
        "options": {"time_limit": 50, **options},
    }
    result = client.post("/v1/flow-shop/runs", json=request, headers={"Prefer": "wait=60"}).json()["result"]
    assert result["value"] == optimum(ROWS) < result["baseline"]
