"""Which addresses a callback may go to."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

from pydantic import HttpUrl

_AMBIGUOUS = re.compile(r"[\x00-\x20\x7f\\]")
_STEP_UP = re.compile(r"[/\\]\.\.($|[/\\;?#\s\x00])")


def parsed(text: str) -> HttpUrl | None:
    """The address in its normal form, which is the one to connect to. None if it is ambiguous."""
    if _AMBIGUOUS.search(text) or not re.match(r"https?://[^/@?#]+($|[/?#])", text, re.IGNORECASE):
        return None
    try:
        url = HttpUrl(text)
    except ValueError:
        return None
    # A receiver may decode the path, even twice, before it resolves a `..`.
    return None if _STEP_UP.search(unquote(unquote(url.path or ""))) else url


def allowed(text: str, prefixes: Iterable[HttpUrl]) -> HttpUrl | None:
    """The address in its normal form, if it lies under one of the prefixes. No name is looked up."""
    url = parsed(text)
    return url if url and any(_is_under(url, prefix) for prefix in prefixes) else None


def _is_under(url: HttpUrl, prefix: HttpUrl) -> bool:
    """Paths are compared by whole segments: /hooks allows /hooks/a, but not /hooks-old."""
    if (url.scheme, url.host, url.port) != (prefix.scheme, prefix.host, prefix.port):
        return False
    path, stem = url.path or "/", prefix.path or "/"
    return path == stem or path.startswith(stem.removesuffix("/") + "/")
