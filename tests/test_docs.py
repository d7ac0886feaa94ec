"""The links of every Markdown page, and the pages that list the others."""

import re
from urllib.parse import unquote

from benchmarks.deployment import ROOT
from benchmarks.pages import anchor

DOCS = ROOT / "docs"
PAGES = [*ROOT.glob("*.md"), *DOCS.rglob("*.md"), *(ROOT / "examples").rglob("*.md")]


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    names = [anchor(heading) for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)]
    # A repeated heading gets a number.
    return {f"{name}-{names[:place].count(name)}".removesuffix("-0") for place, name in enumerate(names)}


def links(page):
    """The relative ones, each as written, as a path and as an anchor."""
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    for link in re.findall(r"\]\(([^)\s]+)", text) + re.findall(r"^\[[^]]+\]: (\S+)", text, re.MULTILINE):
        if not re.match(r"\w+:", link):
            path, _, name = unquote(link).partition("#")
            yield link, (page.parent / path).resolve() if path else page, name


def broken(page):
    return [
        link
        for link, target, name in links(page)
        if not target.exists() or (name and name not in anchors(target))
    ]


def test_every_link_and_anchor_resolves():
    assert {str(page.relative_to(ROOT)): found for page in PAGES if (found := broken(page))} == {}


def test_broken_links_are_found(tmp_path):
    (tmp_path / "other.md").write_text("# One `word`: more\n## Twice\n## Twice\n```sh\n# a comment\n```\n")
    good = ["other.md", "other.md#one-word-more", "other.md#twice-1", "#here", "https://example.org/a#b"]
    bad = ["gone.md", "other.md#a-comment", "other.md#twice-2", "#there"]
    (tmp_path / "page.md").write_text("# Here\n" + " ".join(f"[`a`]({link})" for link in good + bad))
    assert broken(tmp_path / "page.md") == bad


def test_the_index_lists_every_page():
    listed = {target for _, target, _ in links(DOCS / "README.md")}
    assert set(DOCS.rglob("*.md")) - listed == {DOCS / "README.md"}
