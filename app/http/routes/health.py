"""What orchestrators and Prometheus ask."""

from asyncio import to_thread
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from fastapi import APIRouter, Depends
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from pydantic import BaseModel

from app.http.dependencies import TheService, authenticate
from app.http.errors import ApiError, documented
from workers.store.runs import BUCKETS, Census

router = APIRouter(tags=["operations"])

_HISTOGRAMS = {
    "wait_seconds": ("taktline_run_wait_seconds", "From a run's submission to its first start."),
    "run_seconds": ("taktline_run_duration_seconds", "From a run's first start to its end."),
    "gap": ("taktline_run_gap", "The gap of each finished schedule."),
}


class Health(BaseModel):
    status: str


@router.get("/healthz", summary="Is the API alive?")
async def get_health() -> Health:
    """Asks nothing of the store or the workers."""
    return Health(status="ok")


@router.get("/readyz", summary="Can the service solve?", responses=documented(503))
async def get_readiness(service: TheService) -> Health:
    """200 only when the store takes submissions and a warmed worker is registered."""
    service.monitor.require_suitable()
    await to_thread(service.store.probe)
    if not (await to_thread(service.store.census)).workers:
        detail = await to_thread(service.store.compiling) or "No worker is ready."
        raise ApiError(503, detail, {"Retry-After": "2"})
    if not service.helpers.started:
        raise ApiError(503, "The API is still starting its helper processes.", {"Retry-After": "1"})
    return Health(status="ready")


@router.get(
    "/metrics",
    summary="Get Prometheus metrics",
    response_class=PlainTextResponse,
    dependencies=[Depends(authenticate)],
    responses=documented(401, 503),
)
async def get_metrics(service: TheService) -> PlainTextResponse:
    """They are kept in the store, so every API process gives the figures of the whole service."""
    census = await to_thread(service.store.census)
    return PlainTextResponse(generate_latest(_Collector(census)), media_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Collector(NamedTuple):
    census: Census

    def collect(self) -> Iterator[Metric]:
        queued, running, workers, counters = self.census
        yield GaugeMetricFamily("taktline_queue_depth", "Runs that wait for a worker.", queued)
        yield GaugeMetricFamily("taktline_runs_running", "Runs that a worker has taken.", running)
        yield GaugeMetricFamily("taktline_workers", "Warmed workers, idle or busy.", workers)
        for name, meaning in (
            ("submitted", "Runs accepted."),
            ("recovered", "Times that a run's worker died."),
            ("handed_back", "Times that a stopping worker gave a run back."),
        ):
            yield CounterMetricFamily(f"taktline_runs_{name}", meaning, counters.get(name, 0))
        outcomes = CounterMetricFamily("taktline_runs_finished", "Runs ended, by how.", labels=["status"])
        for status in ("succeeded", "failed", "canceled", "deleted"):
            outcomes.add_metric([status], counters.get(status, 0))
        yield outcomes
        for stored, (name, meaning) in _HISTOGRAMS.items():
            bounds = [*BUCKETS[stored], "+Inf"]
            counts = accumulate(counters.get(f"{stored}:{bound}", 0) for bound in bounds)
            buckets = list(zip(bounds, counts, strict=True))
            yield HistogramMetricFamily(name, meaning, buckets, counters.get(f"{stored}:sum", 0))
