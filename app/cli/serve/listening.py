"""Opens the API's socket, unless that would expose a service without keys."""

import errno
import socket
import time
from ipaddress import ip_address

from workers.settings import CannotStart, Settings

_PORT_WAIT = 2


def listen(settings: Settings) -> socket.socket:
    place = f"{settings.host}:{settings.port}"
    try:
        found = socket.getaddrinfo(
            settings.host or None, settings.port, 0, socket.SOCK_STREAM, 0, socket.AI_PASSIVE
        )
    except (OSError, UnicodeError):
        raise CannotStart(f"Cannot listen on {place}: the host is not known.") from None
    family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    if not (ip_address(address[0]).is_loopback or settings.has_keys or settings.allow_anonymous):
        raise CannotStart(
            f"Refusing to listen on {place} without API keys: anyone who reaches it could read every run. "
            "Set TAKTLINE_API_KEYS, or TAKTLINE_ALLOW_ANONYMOUS=true if something else guards it."
        )
    # The API of a service that was just killed takes a moment to let go of the port.
    deadline = time.monotonic() + _PORT_WAIT
    while True:
        try:
            return socket.create_server(address, family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise CannotStart(f"Cannot listen on {place}: {error.strerror}.") from None
            if time.monotonic() > deadline:
                raise CannotStart(
                    f"Cannot listen on {place}: the port is in use. Give another --port."
                ) from None
            time.sleep(0.05)


def url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
