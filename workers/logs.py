"""Logs on standard error: JSON lines, or plain text on a terminal. They hold none of a caller's data."""

import json
import logging
import re
import sys
import traceback
from datetime import UTC, datetime
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

from redis import RedisError

from workers.settings import Settings

_logger = logging.getLogger("taktline")

_ARGUMENTS = re.compile(r"^Command # .* caused error: |,? with args beginning with.*", re.DOTALL)
"""Where the store or its client repeats a command, which may hold a request or a password."""


def log(message: str, level: int = logging.INFO, error: BaseException | None = None, **fields: Any) -> None:
    """A store's error, as `error` or as the field `cause`, is logged with its message as `detail`."""
    _logger.log(level, message, exc_info=error, extra={"fields": fields})


class _Formatter(logging.Formatter):
    def __init__(self, role: str, as_json: bool, password: str) -> None:
        super().__init__()
        self._role = role
        self._as_json = as_json
        self._password = password

    def _detail(self, error: RedisError) -> str:
        detail = _ARGUMENTS.sub("", str(error))
        return (detail.replace(self._password, "…") if self._password else detail)[:500]

    def format(self, record: logging.LogRecord) -> str:
        fields = dict(getattr(record, "fields", {}))
        if isinstance(cause := fields.get("cause"), RedisError):
            fields |= {"cause": type(cause).__name__, "detail": self._detail(cause)}
        if record.exc_info and record.exc_info[0]:
            fields["error"] = record.exc_info[0].__name__
            # Any other exception's message is left out, since it may quote the request.
            if isinstance(record.exc_info[1], RedisError):
                fields["detail"] = self._detail(record.exc_info[1])
            frames = traceback.extract_tb(record.exc_info[2])
            fields["traceback"] = [f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames]
        time = datetime.fromtimestamp(record.created, UTC)
        if not self._as_json:
            pairs = (f"{name}={value}" for name, value in fields.items())
            return " ".join([f"{time.astimezone():%H:%M:%S}", record.getMessage(), *pairs])
        head = {"time": time.isoformat(timespec="milliseconds"), "level": record.levelname.lower()}
        source = {"role": self._role, "pid": record.process}
        return json.dumps({**head, **source, "message": record.getMessage(), **fields})


def start_logging(role: str, settings: Settings) -> None:
    as_json = settings.log_format == "json" or (settings.log_format == "auto" and not sys.stderr.isatty())
    handler = logging.StreamHandler()
    url = urlsplit(settings.redis_url.get_secret_value() if settings.redis_url else "")
    password = parse_qs(url.query).get("password", [unquote(url.password or "")])[0]
    handler.setFormatter(_Formatter(role, as_json, password))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    _logger.setLevel(logging.INFO)
