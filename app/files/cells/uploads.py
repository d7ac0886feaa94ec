"""Several files in one body, as a browser's form and `curl -F` send them."""

import re
from typing import NamedTuple

from app.files.errors import Unreadable

MOST_FILES = 50

_START = re.compile(rb"(--[^\r\n]{1,70})\r\ncontent-(?:disposition: form-data|type: )", re.IGNORECASE)
_NAME = re.compile(rb'filename="([^"\r\n]*)"')


class File(NamedTuple):
    name: str
    data: bytes


def files_in(body: bytes) -> list[File]:
    """Any other body is one file with no name."""
    start = _START.match(body)
    if start is None:
        return [File("", body)]
    *parts, end = body[len(start[1]) :].split(b"\r\n" + start[1], MOST_FILES)
    if not parts or end.strip() != b"--":
        raise Unreadable(f"The form is cut short, or has more than {MOST_FILES} files, which is the limit.")
    files = []
    for part in parts:
        head, _, data = part.partition(b"\r\n\r\n")
        name = _NAME.search(head)
        if name is None:
            raise Unreadable("The form has a field that is no file. Parameters belong in the query.")
        files.append(File(name[1][:200].decode(errors="replace"), data))
    return files
