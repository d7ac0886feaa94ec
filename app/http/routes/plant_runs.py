"""A plant's run under the plant's own path, where OpenAPI can give its Result the plant's schema."""

from fastapi import APIRouter, Depends

from app.http.answers import Run
from app.http.dependencies import OwnRun
from app.http.errors import ApiError, documented
from app.http.routes.runs import get_run

router = APIRouter(prefix="/plant/runs", tags=["plant"])


async def _is_a_plant(run: OwnRun) -> None:
    if run.problem != "plant":
        raise ApiError(404, f"This run's problem is {run.problem}, not plant. Get it from /v1/runs/{run.id}.")


router.get(
    "/{id}",
    name="get_plant_run",
    summary="Get a plant's run",
    description="The answer of `/v1/runs/{id}`, with the plant's own schema for a typed client.",
    response_model=Run,
    responses=documented(404),
    dependencies=[Depends(_is_a_plant)],
)(get_run)
