"""One page with all that a planner needs of a result. It loads nothing and runs no script."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from app.exports import wording
from app.exports.charts.convergence import convergence
from app.exports.charts.gantt import USUAL_WIDTH, gantt, labelled_width
from solvers import Result
from solvers.core.requests.base import Request

MOST_LISTED = 2_000
"""Longer lists are cut. The CSV file and the workbook have all of them."""


@cache
def template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("app.exports", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["visible"] = wording.visible
    return environment.get_template(name)


def report(request: Request, result: Result) -> str:
    wide = labelled_width(request, result)
    return template("report.html").render(
        request=request,
        result=result,
        wording=wording,
        most=MOST_LISTED,
        problem=wording.PROBLEM_NAMES[request.problem],
        chart=gantt(request, result),
        wide_chart=gantt(request, result, wide) if wide > 1.5 * USUAL_WIDTH else None,
        convergence=convergence(result) if result.records else None,
    )
