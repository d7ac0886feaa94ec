"""Makes every link, redirect and page of the service use the address that a proxy gives it."""

from urllib.parse import urlsplit

from starlette.types import ASGIApp, Receive, Scope, Send

_OWN_FOLDERS = ("v1", "page", "docs")


class UsePublicAddress:
    """The proxy may cut the prefix off the path or leave it on, unless it looks like one of our own paths."""

    def __init__(self, app: ASGIApp, public_url: str) -> None:
        self._app = app
        url = urlsplit(public_url)
        self._scheme, self._host, self._prefix = url.scheme, url.netloc.encode(), url.path.rstrip("/")
        self._distinct = self._prefix[1:].partition("/")[0] not in _OWN_FOLDERS

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            headers = [(b"host", self._host), *(pair for pair in scope["headers"] if pair[0] != b"host")]
            scope.update(scheme=self._scheme, headers=headers, root_path=self._prefix)
            if not (self._distinct and f"{scope['path']}/".startswith(f"{self._prefix}/")):
                scope["path"] = self._prefix + scope["path"]
                scope["raw_path"] = self._prefix.encode() + scope["raw_path"]
        await self._app(scope, receive, send)
