"""What the plant's benchmarks share."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from benchmarks import pages
from benchmarks.instances.plant import PLANTS
from benchmarks.shops import Json
from solvers import Plant, Result, solve

THREADS = 2


def add_plants_flag(flags: argparse.ArgumentParser) -> None:
    flags.add_argument("--plants", type=Path, default=PLANTS, help="another folder of made-up plants")


def chosen(parser: argparse.ArgumentParser, wanted: Sequence[str], known: Sequence[str]) -> list[str]:
    if unknown := [name for name in wanted if name not in known]:
        parser.error(f"there is no {unknown[0]}. Choose from {', '.join(known)}")
    return list(wanted)


def solved(request: Json, seconds: float, algorithm: str = "auto") -> Result:
    options = {"time_limit": seconds, "threads": THREADS, "algorithm": algorithm}
    return solve(Plant.model_validate(request | {"options": options}))


def value_of(result: Result) -> float:
    assert result.value is not None
    return result.value


def earlier_rows(flags: argparse.Namespace, section: str, header: Sequence[str]) -> dict[str, list[str]]:
    """The rows that the page already has, by their first cell, so that a few can be measured again."""
    page = flags.page.read_text(encoding="utf-8") if flags.page.exists() and not flags.quick else ""
    rows = pages.rows(pages.section(page, section) or "")
    return {row[header[0]]: list(row.values()) for row in rows if list(row) == list(header)}


def yes_or_no(met: bool) -> str:
    return "yes" if met else "**no**"
