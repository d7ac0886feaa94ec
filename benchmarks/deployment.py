"""Real `taktline` processes on loopback, for the service's benchmarks and tests."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import psutil

Value = TypeVar("Value")

ROOT = Path(__file__).resolve().parents[1]


def eventually(attempt: Callable[[], Value | None], seconds: float = 60, pause: float = 0.05) -> Value:
    """The first true value that `attempt` returns."""
    deadline = time.monotonic() + seconds
    while not (value := attempt()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Still not so after {seconds} s.")
        time.sleep(pause)
    return value


def free_port() -> int:
    """On Linux it is given to nobody else while this process lives, even while its server is down.

    A socket that is bound but does not listen keeps the port out of the kernel's choices. A server that asks
    for it by number still gets it, if it sets SO_REUSEADDR as all of ours do.
    """
    holder = socket.socket()
    holder.bind(("127.0.0.1", 0))
    port: int = holder.getsockname()[1]
    if sys.platform == "linux":
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.detach()
    else:
        holder.close()
    return port


def alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def kill(*processes: psutil.Process) -> None:
    """All are frozen first, so that none sees another die."""
    for act in (psutil.Process.suspend, psutil.Process.kill):
        for process in processes:
            with contextlib.suppress(psutil.NoSuchProcess):
                act(process)


def children(parents: list[psutil.Process], word: str = "") -> list[psutil.Process]:
    young, found = [], []
    for parent in parents:
        with contextlib.suppress(psutil.NoSuchProcess):
            young += parent.children()
    for child in young:
        with contextlib.suppress(psutil.NoSuchProcess):
            if alive(child) and word in " ".join(child.cmdline()):
                found.append(child)
    return found


class Command:
    """One `taktline` command. Keywords are settings; `directory` gets its log and its data.

    `launcher` is a command that becomes the service, such as `nsenter`.
    """

    def __init__(
        self,
        role: str,
        directory: Path,
        environment: dict[str, str] | None = None,
        launcher: Sequence[str] = (),
        **settings: Any,
    ):
        directory.mkdir(parents=True, exist_ok=True)
        self.role = role
        self._launcher = launcher
        self.directory = directory
        self.settings = {"port": free_port(), "data_dir": directory / "data", **settings}
        self.url = f"http://127.0.0.1:{self.settings['port']}"
        self.log_file = directory / f"{role}-{self.settings['port']}.log"
        self.client = self.connect(str(settings.get("api_keys", "")).partition(",")[0])
        self._environment = {name: value for name, value in os.environ.items() if "TAKTLINE_" not in name}
        self._environment |= {"PYTHONPATH": str(ROOT), **(environment or {})}
        self.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        family = self.family()
        try:
            self.stop()
        finally:
            kill(*family)
            self.client.close()

    def connect(self, key: str = "") -> httpx.Client:
        headers = {"X-API-Key": key} if key else {}
        return httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)

    def start(self) -> None:
        settings = {f"TAKTLINE_{name.upper()}": str(value) for name, value in self.settings.items()}
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen(
                [*self._launcher, sys.executable, "-P", "-m", "app", *self.role.split()],
                cwd=self.directory,
                env=self._environment | settings,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self._root = psutil.Process(self.process.pid)

    def stop(self) -> int:
        self.process.terminate()
        return self.process.wait(60)

    def ready(self, path: str = "/readyz") -> Self:
        """Wait for a 200, through a first compilation if need be."""

        def answers() -> bool:
            if self.process.poll() is not None:
                raise RuntimeError(f"taktline {self.role} ended:\n{self.log_file.read_text()}")
            with contextlib.suppress(httpx.TransportError):
                return self.client.get(path).status_code == 200
            return False

        eventually(answers, 900)
        return self

    def log(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.log_file.read_text().split("\n")[:-1]]

    def family(self) -> list[psutil.Process]:
        try:
            return [self._root, *self._root.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []

    def stores(self) -> list[psutil.Process]:
        return children([self._root], "valkey-server")

    def apis(self) -> list[psutil.Process]:
        return [self._root] if self.role == "api" else children([self._root], "app.http.process")

    def helpers(self) -> list[psutil.Process]:
        return children(children(self.apis(), "app.http.helpers"))

    def pools(self) -> list[psutil.Process]:
        return [self._root] if self.role == "worker" else children([self._root], "workers.processes.pool")

    def workers(self) -> list[psutil.Process]:
        compilers = self.compilers()
        return [child for child in children(self.pools()) if child not in compilers]

    def compilers(self) -> list[psutil.Process]:
        return children(self.pools(), "solvers.warm_up")

    def worker_of(self, run_id: str, execution: int = 1) -> psutil.Process:
        """Waits until the run has been started so many times."""
        return psutil.Process(eventually(lambda: self.starts(run_id)[execution - 1 :], pause=0.01)[0])

    def starts(self, run_id: str) -> list[int]:
        """The process id of each worker that has taken the run."""
        lines = (line for line in self.log() if line.get("run_id") == run_id)
        return [line["pid"] for line in lines if line["message"] == "Run started"]

    def submit(self, problem: str, request: Any) -> str:
        """Returns the run's id."""
        answer = self.client.post(f"/v1/{problem}/runs", json=request)
        run_id: str = answer.raise_for_status().json()["id"]
        return run_id

    def run(self, run_id: str, wait: int = 0) -> dict[str, Any]:
        answer = self.client.get(f"/v1/runs/{run_id}", headers={"Prefer": f"wait={wait}"})
        run: dict[str, Any] = answer.raise_for_status().json()
        return run

    def finished(self, run_id: str) -> dict[str, Any]:
        return eventually(lambda: run if (run := self.run(run_id, 30))["finished_at"] else None, 60)

    def clear(self) -> None:
        """Delete the runs that are not finished."""
        for status in ("queued", "running"):
            for run in self.client.get("/v1/runs", params={"status": status, "limit": 1000}).json()["runs"]:
                self.client.delete(f"/v1/runs/{run['id']}")

    def solve(self, problem: str, request: Any) -> dict[str, Any]:
        """Returns the finished Run."""
        return self.finished(self.submit(problem, request))
