"""The container's health check. It exits with 0 if the API is ready or, given `worker`, if a worker is."""

import os
import socket
import sys
from http.client import HTTPConnection


def api_is_ready() -> bool:
    port = os.environ.get("TAKTLINE_PORT", "")
    connection = HTTPConnection("127.0.0.1", int(port) if port.isdecimal() else 8000, timeout=8)
    connection.request("GET", "/readyz")
    return connection.getresponse().status == 200


def worker_is_ready() -> bool:
    from workers.settings import Settings
    from workers.store.runs import Store

    return any(name.startswith(f"{socket.gethostname()}.") for name in Store(Settings()).workers())


if __name__ == "__main__":
    sys.exit(not (worker_is_ready() if sys.argv[1:] == ["worker"] else api_is_ready()))
