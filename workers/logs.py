"""Logs on standard error: JSON lines, or plain text on a terminal. They hold none of a caller's data."""

import json
import logging
import sys
import traceback
from datetime import UTC, datetime
from typing import Any

from workers.settings import Settings

_logger = logging.getLogger("taktline")


def log(message: str, level: int = logging.INFO, error: BaseException | None = None, **fields: Any) -> None:
    _logger.log(level, message, exc_info=error, extra={"fields": fields})


class _Formatter(logging.Formatter):
    def __init__(self, role: str, as_json: bool) -> None:
        super().__init__()
        self._role = role
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        fields = dict(getattr(record, "fields", {}))
        if record.exc_info and record.exc_info[0]:
            # An exception's message is left out, since it may quote the request.
            fields["error"] = record.exc_info[0].__name__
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
    handler.setFormatter(_Formatter(role, as_json))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    _logger.setLevel(logging.INFO)
