"""The API role."""

import gc
import socket
import sys
from functools import partial
from typing import Any

import uvicorn

from app.http.application import create_app
from app.http.connections import Connection
from app.http.dependencies import Service
from workers.lifecycle import Leaving, follow
from workers.logs import start_logging
from workers.settings import Settings


class _Server(uvicorn.Server):
    def __init__(self, service: Service) -> None:
        protocol: Any = partial(Connection, stall_seconds=service.settings.stall_seconds)
        config = uvicorn.Config(
            create_app(service),
            http=protocol,
            ws="none",
            log_config=None,
            # Addresses and paths are the caller's data.
            access_log=False,
            # Longer than load balancers keep a connection, so that they never use one as it closes.
            timeout_keep_alive=75,
            timeout_graceful_shutdown=3,
        )
        super().__init__(config)
        self._service = service

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.watches.close()
        await super().shutdown(sockets)


def run_api(settings: Settings, listener: socket.socket) -> None:
    """Returns after SIGTERM or SIGINT."""
    start_logging("api", settings)
    server = _Server(Service(settings))
    gc.freeze()
    # Uvicorn raises the signal again once it has shut down, which must not turn into a failure.
    Leaving().listen(lambda: setattr(server, "should_exit", True))
    server.run([listener])


if __name__ == "__main__":
    follow(int(sys.argv[1]))
    run_api(Settings(), socket.socket(fileno=int(sys.argv[2])))
