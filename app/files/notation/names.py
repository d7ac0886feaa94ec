"""How labels and ids are compared, whatever their letter case, accents and spaces."""

import re
import unicodedata
from functools import lru_cache

LONGEST_LABEL = 120


@lru_cache(maxsize=4096)
def plain(label: object) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(label)[:LONGEST_LABEL])
    return " ".join(re.findall(r"[^\W_]+|#", _unaccented(spaced.replace("№", "no ").casefold())))


def _unaccented(text: str) -> str:
    letters = (sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return unicodedata.normalize("NFC", "".join(letters))


def any_of(words: str) -> str:
    """A pattern for any of these words, in which `_` stands for a space and `*` for any further letters."""
    choices = "|".join(_unaccented(words).split())
    return f"(?:{choices.replace('_', ' ').replace('*', '[^ ]*')})"


def one_of(words: str) -> re.Pattern[str]:
    return re.compile(any_of(words))


def within(words: str) -> re.Pattern[str]:
    """Matches a whole label that has one of these words."""
    return re.compile(f"(.* )?{any_of(words)}( .*)?")


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """What matches an id across tables, though one has lost its leading zeros or has another letter case."""
    text = " ".join(folded(name).split())
    return text.lstrip("0") or "0" if text.isdecimal() else text


def folded(name: str) -> str:
    """What two spellings of one id have in common."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".\0")


def spelling(name: str) -> str:
    return re.sub(r"[\W_]+", "", name[:200].casefold())


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """What two spellings of one header have in common. `M1.1` is not `M11`, and `%` and `#` count."""
    if header.isascii() and header.removeprefix("#").isalnum():
        return header[:200].lower()
    text = re.sub(r"(?<=\d)\W+(?=\d)", "·", unicodedata.normalize("NFKC", header[:200]).casefold())
    return re.sub(r"[^\w%#·]+|_", "", text) or text
