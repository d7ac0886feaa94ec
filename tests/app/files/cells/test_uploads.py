"""Forms."""

import httpx
import pytest

from app.files.cells.grid import Allowance
from app.files.cells.uploads import File, form_in
from app.files.errors import Unreadable


def body(*parts):
    return httpx.Request("POST", "/", files=list(parts)).read()


@pytest.mark.parametrize("kind", ["text/csv", "message/rfc822", 'multipart/related; boundary="x"'])
@pytest.mark.parametrize("data", [bytes(range(256)) * 3, b"\r\n--x\r\na\r", b"\n\n", b""])
def test_a_file_arrives_as_it_was_sent(kind, data):
    form = form_in(body(("file", ("Säge.csv", data, kind)), ("profile", (None, b"{}"))), Allowance(None))
    assert form == ([File("Säge.csv", data)], b"{}")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (body(("file", ("a.csv", b"1")))[:-10], "cut short"),
        (body(*[("file", ("a.csv", b"1"))] * 51), "more than 50 files"),
        (body(("unit", (None, b"hours"))), "no file"),
        (body(*[("profile", (None, b"{}"))] * 2), "several parts named profile"),
    ],
    ids=range(4),
)
def test_a_faulty_form(content, words):
    with pytest.raises(Unreadable, match=words):
        form_in(content, Allowance(None))
