"""Turns the bytes of a text file into text."""

import codecs
import re
import unicodedata

import chardet

from app.files import words
from app.files.errors import Unreadable, ask
from solvers.core.values.faults import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1257), 850, 866, 874, 932, 949)]
_CODE_PAGES += ["gb18030", "big5", "koi8-r", "mac-roman"]
_ALIKE = ("gb18030", "big5", "cp949", "cp874")
"""Much text in one of these is valid in the others too."""
# Python has these among its encodings, but no file is saved in them.
_NOT_FOR_FILES = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "utf-7"}
_SAMPLE = 20_000


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with plain line ends and no byte-order mark."""
    encoding = _known(encoding) if encoding else _declared(data) or _detected(data, notes)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ask(f"Row {line} is not valid {encoding}.", "encoding", example="cp1252") from None
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:2000])) > 4 + len(text[:2000]) // 20:
        raise Unreadable("The file is neither text nor an xlsx workbook. Save it as CSV or xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")


def _known(encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name not in _NOT_FOR_FILES and "a".encode(encoding):
            return encoding
    except (LookupError, ValueError):
        pass
    raise ask(f"There is no encoding {quoted(encoding)}.", "encoding", example="cp1252")


def _declared(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16, every digit and separator has a zero byte.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _detected(data: bytes, notes: list[str]) -> str:
    text = data.decode("utf-8", "ignore")
    kept = len(text.encode())
    # If most letters are good UTF-8, the rest are damage, which no code page would mend.
    if kept == len(data) or kept - len(text) >= 3 * (len(data) - kept):
        return "utf-8"
    # Numbers say nothing about the language, and would drown the few words that do.
    cells = re.split(rb"[\r\n\t,;\"]", data[max(0, _first_foreign(data) - 200) :][:_SAMPLE])
    sample = b" ".join(cell for cell in cells if not cell.isascii())
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_CODE_PAGES)
    names = [guess["encoding"] for guess in guesses if guess["encoding"]]
    for name in sorted([*names[:1], "cp1252", *names[1:]], key=lambda name: -_known_words(data, name)):
        try:
            text = data.decode(name)
        except UnicodeDecodeError:
            continue
        if _plausible(sample.decode(name, "ignore")):
            alike = codecs.lookup(name).name in _ALIKE
            if alike and len(set(sample)) < 24 and not _known_words(data, name):
                raise ask("The text is not UTF-8, and too short to show its encoding.", "encoding", _ALIKE)
            word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
            shown = f", which gives {quoted(word[0])}" if word else ""
            notes.append(f"The text is not UTF-8. Read it as {name}{shown}; if that is wrong, set encoding.")
            return name
    raise ask("The text is not UTF-8, and its encoding is not clear.", "encoding", example="cp1252")


def _known_words(data: bytes, encoding: str) -> int:
    """A short file is too little for statistics, but its header may be in a language that we know."""
    cells = re.split(r"[\r\n\t,;]", data[:500].decode(encoding, "replace"))
    foreign = (cell for cell in cells if not cell.isascii() and cell.replace(" ", "").isalpha())
    return sum(words.role(cell) in ("job", "machine") for cell in foreign)


def _first_foreign(data: bytes) -> int:
    match = re.search(rb"[\x80-\xff]", data)
    return match.start() if match else 0


def _plausible(text: str) -> bool:
    """A wrong code page shows as frames, as runs of accents, or as foreign letters within a Latin word."""
    if re.search(r"[\x80-\x9f\u2500-\u259f]|[\xa1-\u02ff]{4}|ƒ|[а-џ][Ѐ-Я¶§¤¦µ№]", text):
        return False
    if re.search(r"[\u0600-\u06ff][\xc0-\xff]|[\xc0-\xff][\u0600-\u06ff]|[^\x00-\x7f][¶˙][^\x00-\x7f]", text):
        return False
    if re.search(r"([^\x00-\x7fÄÖ])[@-Z]\1[@-Z]\1", text):  # the first bytes of Japanese kana
        return False
    inside = re.findall(r"(?<=[a-z])[^\W\d_a-zA-Z]|[^\W\d_a-zA-Z](?=[a-z]{2})", text)
    alphabets = (unicodedata.name(letter, "").split(" ")[0] for letter in inside)
    return not any(alphabet in ("CYRILLIC", "GREEK", "ARABIC", "HEBREW", "THAI") for alphabet in alphabets)
