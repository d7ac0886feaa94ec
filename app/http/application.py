"""Puts the HTTP application together."""

import asyncio
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import Any

from fastapi import APIRouter, Depends, FastAPI
from fastapi.routing import APIRoute
from fastapi_offline import FastAPIOffline

from app.http.callbacks import Sender
from app.http.dependencies import Service, authenticate
from app.http.description.completion import complete
from app.http.errors import answer_errors, documented
from app.http.middleware.compression import Compress
from app.http.middleware.conventions import KeepConventions
from app.http.middleware.other_sites import RefuseOtherSites
from app.http.middleware.public_address import UsePublicAddress
from app.http.routes import (
    algorithms,
    events,
    exports,
    health,
    imports,
    operations,
    page,
    plant_runs,
    problems,
    runs,
    what_ifs,
)
from workers.settings import Settings

V1_ROUTERS: list[APIRouter] = [
    problems.router,
    plant_runs.router,
    imports.router,
    runs.router,
    operations.router,
    exports.router,
    what_ifs.router,
    events.router,
    algorithms.router,
]
"""Served under /v1, behind the API keys."""

ROOT_ROUTERS: list[APIRouter] = [
    health.router,
    page.router,
]

_THREADS = 40

_DESCRIPTION = """\
Post jobs, poll the run, and get a checked schedule with a proved bound on its distance from the optimum.

To try it, open a problem's **Start a run**, pick an example and set `Prefer` to `wait=10`."""


def _add_middleware(app: FastAPI, settings: Settings) -> None:
    """The last one sees a request first."""
    app.add_middleware(Compress)
    app.add_middleware(KeepConventions, app.router)
    if settings.public_url:
        app.add_middleware(UsePublicAddress, str(settings.public_url))
    if not settings.has_keys:
        app.add_middleware(RefuseOtherSites, settings)


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    service: Service = app.state.service
    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_THREADS, "store"))
    service.monitor.start()
    service.watches.start()
    tasks = [asyncio.create_task(work) for work in (service.helpers.start(), Sender(service.store).run())]
    yield
    for task in tasks:
        task.cancel()
    service.monitor.close()
    service.watches.close()
    service.helpers.close()


def _operation_id(route: APIRoute) -> str:
    return route.name


def create_app(service: Service | None) -> FastAPI:
    """Without a service, the application can only describe itself."""
    app = FastAPIOffline(
        title="Taktline",
        version="1",
        description=_DESCRIPTION,
        license_info={"name": "MIT"},
        redoc_url=None,
        lifespan=_lifespan,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
        generate_unique_id_function=_operation_id,
        separate_input_output_schemas=False,
        swagger_ui_parameters={"tryItOutEnabled": True, "validatorUrl": None, "displayRequestDuration": True},
    )
    app.state.service = service
    answer_errors(app)
    if service:
        _add_middleware(app, service.settings)
    for router in ROOT_ROUTERS:
        app.include_router(router)
    for router in V1_ROUTERS:
        guard = [Depends(authenticate)]
        app.include_router(router, prefix="/v1", dependencies=guard, responses=documented(400, 401, 403, 503))
    generate = app.openapi

    def describe() -> dict[str, Any]:
        app.openapi_schema = app.openapi_schema or complete(generate())
        return app.openapi_schema

    app.openapi = describe  # type: ignore[method-assign]
    return app
