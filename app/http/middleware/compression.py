"""Compresses large answers for clients that accept gzip."""

from starlette.datastructures import Headers
from starlette.middleware.gzip import DEFAULT_EXCLUDED_CONTENT_TYPES, GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from app.http.headers import accepts_gzip

_LEAST_BYTES = 2**14
_LEVEL = 3
"""Higher levels take twice as long or more, and save little on a schedule."""
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Compress:
    def __init__(self, app: ASGIApp) -> None:
        self._plain = app
        excluded = (*DEFAULT_EXCLUDED_CONTENT_TYPES, _WORKBOOK)
        self._compressing = GZipMiddleware(app, _LEAST_BYTES, _LEVEL, exclude_content_types=excluded)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Starlette alone would take `gzip;q=0` for a yes.
        wanted = scope["type"] == "http" and accepts_gzip(Headers(scope=scope).getlist("accept-encoding"))
        await (self._compressing if wanted else self._plain)(scope, receive, send)
