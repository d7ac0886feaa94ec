"""The fixtures that give tests a real service. tests/conftest.py loads them."""

import pytest

from benchmarks.deployment import Command


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `taktline serve` with its defaults, shared by all tests. Leave no run of yours unfinished."""
    with Command("serve", tmp_path_factory.mktemp("service")) as command:
        yield command.ready()


@pytest.fixture(scope="session")
def client(service):
    """An httpx client of the shared service."""
    return service.client


@pytest.fixture(scope="session")
def guarded(tmp_path_factory):
    """A shared service with two API keys, one worker and low limits. Its `client` sends the first key."""
    settings = {
        "api_keys": "first-secret-key, second-secret-key",
        "workers": 1,
        "threads": 1,
        "max_queued_runs": 3,
        "max_wait_seconds": 1,
    }
    with Command("serve", tmp_path_factory.mktemp("guarded"), **settings) as command:
        yield command.ready()


@pytest.fixture(scope="session")
def workerless(tmp_path_factory):
    """A shared service whose runs stay queued. It is quick to cut off a stalled client."""
    settings = {
        "workers": 0,
        "stall_seconds": 0.5,
        "allowed_hosts": "Plan.Example, büro.example:8080",
    }
    with Command("serve", tmp_path_factory.mktemp("workerless"), **settings) as command:
        yield command.ready("/healthz")
