"""Serves the page and its files. They hold no one's data, so they need no key."""

from functools import cache
from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from app.files.profiles.roles import COLUMN_ROLES, TABLE_ROLES
from app.files.template import template
from app.http.errors import ApiError

router = APIRouter(include_in_schema=False)

_PAGE = Path(__file__).resolve().parents[2] / "page"
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".csv": "text/csv",
    ".xlsx": "application/octet-stream",
}
_HEADERS = {
    "Cache-Control": "no-cache",
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
}


@cache
def _files() -> dict[str, Path]:
    # A wheel has the examples inside the package, and a clone has them at its root.
    examples = _PAGE / "examples" if (_PAGE / "examples").is_dir() else _PAGE.parents[1] / "examples"
    paths = {path.relative_to(_PAGE).as_posix(): path for path in _PAGE.rglob("*")}
    paths |= {path.name: path for path in (*examples.glob("*.xlsx"), *examples.glob("*.csv"))}
    return {name: path for name, path in paths.items() if path.suffix in _MEDIA_TYPES}


@router.get("/")
def get_page() -> Response:
    return get_page_file("index.html")


@router.get("/page/roles.json")
def get_roles() -> Response:
    return JSONResponse({"tables": TABLE_ROLES, "columns": COLUMN_ROLES}, headers=_HEADERS)


@router.get("/page/plant-template.xlsx")
def get_template() -> Response:
    return Response(template(), headers=_HEADERS, media_type=_MEDIA_TYPES[".xlsx"])


@router.get("/page/{name:path}")
def get_page_file(name: str) -> Response:
    if name not in _files():
        raise ApiError(404, "The page has no such file.")
    path = _files()[name]
    return Response(path.read_bytes(), headers=_HEADERS, media_type=_MEDIA_TYPES[path.suffix])
