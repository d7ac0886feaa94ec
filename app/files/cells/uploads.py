"""Several files in one body, as a browser's form and `curl -F` send them."""

import re
from email.message import Message
from email.parser import BytesParser
from typing import NamedTuple

from app.files.cells.grid import Allowance
from app.files.errors import Unreadable

MOST_FILES = 50
_START = re.compile(rb"--([^\r\n]{1,70})\r\ncontent-(?:disposition: form-data|type: )", re.IGNORECASE)


class File(NamedTuple):
    name: str
    data: bytes


class Form(NamedTuple):
    files: list[File]
    profile: bytes | None = None
    """The part that is named `profile`."""


class _Part(Message):
    """Keeps a file as it was sent, also where its type says that it has parts of its own."""

    def get_content_type(self) -> str:
        return "application/octet-stream" if "content-disposition" in self else super().get_content_type()


def form_in(body: bytes, allowance: Allowance) -> Form:
    """Any other body is one file with no name."""
    start = _START.match(body)
    if start is None:
        return Form([File("", body)])
    # The parser keeps each line and each part.
    allowance.check(max(body.count(b"\n"), body.count(b"\r")))
    boundary, parts = b"\r\n--" + start[1], []
    if body.count(boundary) <= MOST_FILES + 1 and body.rstrip().endswith(boundary + b"--"):
        header = b'Content-Type: multipart/form-data; boundary="%s"\r\n\r\n' % start[1]
        message = BytesParser(_Part).parsebytes(header + body)
        parts = [part for part in message.get_payload() if isinstance(part, Message)]
    profiles = [part for part in parts if part.get_param("name", header="content-disposition") == "profile"]
    files = [part for part in parts if part not in profiles]
    if not parts or len(files) > MOST_FILES:
        raise Unreadable(f"The form is cut short, or has more than {MOST_FILES} files, which is the limit.")
    if len(profiles) > 1:
        raise Unreadable("The form has several parts named profile. Send one.")
    return Form([File(_name(part), _data(part)) for part in files], _data(profiles[0]) if profiles else None)


def _name(part: Message) -> str:
    # Browsers write the name in UTF-8, which the parser leaves undecoded.
    raw = next((value for name, value in part.raw_items() if name.lower() == "content-disposition"), "")
    decoded = Message()
    decoded["content-disposition"] = raw.encode(errors="surrogateescape").decode(errors="replace")
    name = decoded.get_filename()
    if name is None:
        raise Unreadable("The form has a field that is no file. Parameters belong in the query.")
    return name[:200]


def _data(part: Message) -> bytes:
    data = part.get_payload(decode=True)
    return data if isinstance(data, bytes) else b""
