"""The API role."""

import gc
import socket
import sys

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from app.http.application import create_app
from app.http.dependencies import Service
from app.http.errors import MEDIA_TYPE, document
from workers.lifecycle import Leaving, follow
from workers.logs import start_logging
from workers.settings import Settings


class _Protocol(H11Protocol):
    """Uvicorn's faster parser has no limit on headers, and drops the body of an `Upgrade: h2c` request."""

    def send_400_response(self, msg: str) -> None:
        body = bytes(
            document(400, "The request is not valid HTTP, or its address and headers are too long.").body
        )
        head = f"Content-Type: {MEDIA_TYPE}\r\nContent-Length: {len(body)}\r\nConnection: close"
        self.transport.write(f"HTTP/1.1 400 Bad Request\r\n{head}\r\n\r\n".encode() + body)
        self.transport.close()

    def _unsupported_upgrade_warning(self) -> None:
        """Going on in HTTP/1.1 is all that such a client expects."""


class _Server(uvicorn.Server):
    def __init__(self, service: Service) -> None:
        config = uvicorn.Config(
            create_app(service),
            http=_Protocol,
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
