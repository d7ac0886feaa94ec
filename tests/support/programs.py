"""The programs that .ci/run installs for the tests."""

import os
import shutil
import subprocess

import pytest
from redis import ConnectionError, Redis

from benchmarks.deployment import eventually, free_port

PASSWORD = "redis-password"


def do_without(what):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"This test needs {what}.")


def program(name):
    return shutil.which(name) or shutil.which(name, path="/usr/sbin") or do_without(name)


class RedisServer:
    """Debian's redis-server on a port of loopback and on a socket, with a password."""

    def __init__(self, directory, *flags):
        directory.mkdir(exist_ok=True)
        self.directory = directory
        self.port = free_port()
        self.url = f"redis://:{PASSWORD}@127.0.0.1:{self.port}/1"
        self.socket = directory / "redis.sock"
        self.client = Redis.from_url(self.url, protocol=2)
        options = {
            "bind": "127.0.0.1",
            "port": self.port,
            "unixsocket": self.socket.name,
            "requirepass": PASSWORD,
            "masterauth": PASSWORD,
            "repl-diskless-sync-delay": 0,
            "appendonly": "yes",
            "dir": directory,
        }
        self._flags = [
            *(text for name, value in options.items() for text in (f"--{name}", str(value))),
            *flags,
        ]
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()
        self.client.close()

    def start(self):
        self._process = subprocess.Popen([program("redis-server"), *self._flags], stdout=subprocess.DEVNULL)
        eventually(self._answers, pause=0.01)

    def stop(self):
        self._process.terminate()
        self._process.wait(60)

    def _answers(self):
        try:
            return self.client.ping()
        except ConnectionError:
            return False
