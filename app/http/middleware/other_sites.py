"""Keeps other sites' pages away from a service without keys, which any browser on its machine can reach."""

from functools import lru_cache
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.http.errors import document
from solvers.core.values.faults import quoted
from workers.settings import Settings

_DEFAULT_PORTS = {"http": 80, "https": 443}


@lru_cache(64)
def _place(address: str) -> tuple[str, int | None]:
    """The host and the port of a URL. The host is empty if it cannot be read."""
    try:
        parts = urlsplit(address)
        name = "" if "@" in parts.netloc or parts.path.strip("/") else parts.hostname or ""
        return name.rstrip("."), parts.port or _DEFAULT_PORTS.get(parts.scheme)
    except ValueError:
        return "", None


@lru_cache(64)
def _is_loopback(name: str) -> bool:
    try:
        return ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")


class RefuseOtherSites:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._any_host = settings.allow_anonymous
        self._listed = {host.strip("[]") for host in settings.allowed_hosts}
        public = settings.public_url
        self._public = _place(f"{public.scheme}://{public.host}:{public.port}") if public else None
        self._own = {*self._listed, settings.host.lower(), self._public[0] if self._public else ""} - {""}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        objection = self._objection(scope) if scope["type"] == "http" else None
        await (document(403, objection) if objection else self._app)(scope, receive, send)

    def _objection(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host, origin, site = headers.get("host"), headers.get("origin"), headers.get("sec-fetch-site")
        # A page can make its own name lead to loopback, and is then of the same origin as the service.
        if host and not self._any_host:
            name, _ = _place(f"//{host}")
            if not (name in self._own or _is_loopback(name)):
                return (
                    f"Without API keys, the service does not answer to the host {quoted(host)}. "
                    "Add it to TAKTLINE_ALLOWED_HOSTS, or set TAKTLINE_API_KEYS."
                )
        crossing = site == "cross-site" and scope["method"] not in ("GET", "HEAD")
        # A browser's word for the same origin holds even where a proxy has replaced Host.
        if crossing or (origin is not None and site != "same-origin" and self._foreign(origin, host)):
            return (
                "Without API keys, the service takes no requests from other sites' pages. "
                "If this is its own page behind a proxy, set TAKTLINE_PUBLIC_URL."
            )
        return None

    def _foreign(self, origin: str, host: str | None) -> bool:
        place = _place(origin)
        asked = _place(f"{origin.partition(':')[0]}://{host or ''}")
        return not place[0] or not (place in (asked, self._public) or place[0] in self._listed)
