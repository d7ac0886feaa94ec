"""What HTTP expects of every route: HEAD wherever there is GET, a whole `Allow`, and a word on caching."""

from starlette.datastructures import MutableHeaders
from starlette.routing import Match, Router
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_METHODS = ("GET", "POST", "DELETE")


class KeepConventions:
    def __init__(self, app: ASGIApp, router: Router) -> None:
        self._app = app
        self._router = router

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        head_only = scope["method"] == "HEAD"
        # Routing writes into the scope.
        unrouted = dict(scope)

        async def amend(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._complete(MutableHeaders(scope=message), message["status"], unrouted)
                await send(message)
                if head_only:
                    # A stream that has no end sees its client gone.
                    await send({"type": "http.response.body"})
            elif not head_only:
                await send(message)

        return await self._app({**scope, "method": "GET"} if head_only else scope, receive, amend)

    def _complete(self, headers: MutableHeaders, status: int, scope: Scope) -> None:
        # Only Swagger UI's files have a tag.
        if "cache-control" not in headers and "etag" not in headers:
            headers["Cache-Control"] = "no-store"
        if status == 405:
            # The router names only the first route of the path, and a folder of files matches any method.
            methods = [method for method in _METHODS if self._serves({**scope, "method": method})]
            methods = ["GET"] if len(methods) == len(_METHODS) else methods
            headers["Allow"] = ", ".join(methods).replace("GET", "GET, HEAD")

    def _serves(self, scope: Scope) -> bool:
        return any(route.matches(scope)[0] == Match.FULL for route in self._router.routes)
