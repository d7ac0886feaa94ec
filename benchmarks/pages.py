"""The Markdown of the benchmarks' page: its tables, and its sections between <!-- name --> marks."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "benchmarks.md"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def rows(text: str) -> Iterator[dict[str, str]]:
    """Of all its tables, each by the names of its columns."""
    for found in re.findall(r"(?:^\|.*\|$\n?)+", text, re.MULTILINE):
        header, _, *lines = ([cell.strip() for cell in line[1:-1].split("|")] for line in found.splitlines())
        yield from (dict(zip(header, line, strict=False)) for line in lines)


def section(page: str, name: str) -> str | None:
    found = re.search(f"<!-- {name} -->\n(.*)\n<!-- /{name} -->", page, re.DOTALL)
    return found[1] if found else None


def with_section(page: str, name: str, text: str, *, first: bool = False) -> str:
    """In place of the one of that name. A new one goes last, or `first`, under the page's title."""
    marked = f"<!-- {name} -->\n{text}\n<!-- /{name} -->"
    page, found = re.subn(f"<!-- {name} -->.*<!-- /{name} -->", lambda _: marked, page, flags=re.DOTALL)
    if found:
        return page
    return page.replace("\n", f"\n\n{marked}\n", 1) if first else f"{page}\n{marked}\n"


def anchor(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def link_to(text: str) -> str:
    """A link to the heading with which a section begins."""
    heading = text.partition("\n")[0].lstrip("# ")
    return f"[{heading}](#{anchor(heading)})"
