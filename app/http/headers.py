"""The syntax of the request headers that the API reads."""

import re

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_PIECE = re.compile(r'(?:"(?:[^"\\]|\\.)*"?|[^",;])+|,')
_SECONDS = re.compile(r"\d+(\.\d+)?", re.ASCII)
_QUOTED_KEY = re.compile(r'"(?:[^"\\]|\\["\\])+"')
_COMPRESSIONS = {"gzip", "x-gzip", "deflate", "compress", "x-compress", "br", "zstd"}


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if re.fullmatch(_QUOTED, text) else text


def preferred_wait(headers: list[str]) -> float | None:
    """The first `wait` of the `Prefer` headers, by RFC 7240. A value that is no number is ignored."""
    for header in headers:
        preference = None
        for piece in _PIECE.findall(header):
            name, _, value = (part.strip() for part in piece.lower().partition("="))
            # After a semicolon come a preference's parameters. But `respond-async; wait=5` has one meaning.
            if name == "wait" and preference in (None, "respond-async"):
                seconds = _unquoted(value)
                return float(seconds) if _SECONDS.fullmatch(seconds) else None
            preference = None if piece == "," else preference or name or None
    return None


def bare_key(sent: str) -> str:
    """An `Idempotency-Key` without the quotes of a structured field (RFC 9651), if it has them."""
    return _unquoted(sent) if _QUOTED_KEY.fullmatch(sent) else sent


def other_spelling(sent: str) -> str | None:
    """The quoted form of a bare key, or the bare form of a quoted one if that is not itself quoted."""
    if (bare := bare_key(sent)) != sent:
        return bare if bare_key(bare) == bare else None
    return '"' + re.sub(r'["\\]', r"\\\g<0>", sent) + '"'


def compression(headers: list[str]) -> str | None:
    """The first compression that the `Content-Encoding` headers name. Clients also put charsets there."""
    codings = (coding.strip().lower() for header in headers for coding in header.split(","))
    return next((coding for coding in codings if coding in _COMPRESSIONS), None)


def accepts_gzip(headers: list[str]) -> bool:
    """Whether the `Accept-Encoding` headers name gzip, with a weight above 0."""
    codings = (coding.replace(" ", "").lower() for header in headers for coding in header.split(","))
    return any(re.fullmatch(r"gzip(;q=(?!0\.?0*$).*)?", coding) for coding in codings)
