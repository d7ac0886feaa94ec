"""Rewrites the table of headline figures that opens the page, from the cells of its sections' own tables."""

import argparse
import re
from typing import NamedTuple

from benchmarks import pages


class Headline(NamedTuple):
    section: str
    """The name under which its benchmark publishes."""
    row: str
    """The first cell of a row in that section, or as many as tell it apart, joined by " | "."""
    text: str
    """Each {Column} stands for the row's cell."""


_PLANTS = (
    "In 10 s each, {Late orders} late orders and {Hours late} hours late, against {Late orders by hand} and "
    "{Hours late by hand} by the better hand rule"
)

HEADLINES = [
    Headline(
        "plants",
        "**All**",
        _PLANTS,
    ),
    Headline("floor-plants", "**All**", _PLANTS),
    Headline(
        "taillard", "**All**", "{Above the reference} above the reference and {Proved} proved, in 5 s each"
    ),
    Headline("vrf", "**All**", "{Above the reference} above the reference and {Proved} proved, in 10 s each"),
    Headline("exact", "**Geometric mean**", "{Faster than pbb} as fast on one thread, as a geometric mean"),
    Headline("families", "**All**", "A mean gap of {Gap} and {Proved} proved, in 5 s each"),
    Headline(
        "fanjul-ruiz", "**All**", "{Mean % above}% above the reference and {Proved} proved, in 5 s each"
    ),
    Headline("braun", "**All**", "{Mean % above}% above the reference and {Proved} proved, in 10 s each"),
    Headline("downtime", "500×20", "A gap of {Gap} at {Size}, in 5 s"),
    Headline(
        "single", "100 | 60%", "{Proved} proved at {Jobs} jobs and {Slack} slack, in at most {Longest s} s"
    ),
    Headline(
        "service",
        "A 10×5 run, from POST to finished Result: median",
        "{Measured} from POST to the finished Result of a 10×5 run, as a median",
    ),
    Headline(
        "scale",
        "flow-shop, 10,000×100",
        "A million operations in {Whole run} and {Memory}, to a gap of {Gap}",
    ),
    Headline("chaos", "Runs lost or failed", "{Measured} runs lost or failed"),
]


def with_headlines(page: str) -> str:
    """A benchmark that has no section yet has no row."""
    rows = [
        (pages.link_to(section), _figures(headline, section))
        for headline in HEADLINES
        if (section := pages.section(page, headline.section))
    ]
    table = pages.table(("Benchmark and method", "Headline"), rows)
    return pages.with_section(page, "headlines", table, first=True)


def _figures(headline: Headline, section: str) -> str:
    rows = [
        row for row in pages.rows(section) if " | ".join([*row.values(), ""]).startswith(f"{headline.row} | ")
    ]
    if len(rows) != 1:
        raise LookupError(
            f"The headline of {headline.section} needs one row {headline.row!r}, not {len(rows)}."
        )
    if missing := set(re.findall(r"{(.*?)}", headline.text)) - rows[0].keys():
        raise LookupError(f"The headline of {headline.section} needs a column {min(missing)!r}.")
    return re.sub(r"{(.*?)}", lambda column: rows[0][column[1]], headline.text)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    pages.PAGE.write_text(with_headlines(pages.PAGE.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    main()
