"""The API role."""

import gc
import socket
import sys

import uvicorn

from app.api import create_app
from app.service import Service
from workers.logs import start_logging
from workers.processes import Leaving, follow
from workers.settings import Settings


class _Server(uvicorn.Server):
    def __init__(self, service: Service) -> None:
        # The access log is off because addresses and paths are the caller's data.
        config = uvicorn.Config(
            create_app(service), log_config=None, access_log=False, timeout_graceful_shutdown=3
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
