"""What the benchmark commands share: their flags, the progress bar, and writing a section of the docs."""

import argparse
import csv
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from tqdm import tqdm

from benchmarks.headlines import with_headlines
from benchmarks.pages import PAGE, with_section
from benchmarks.pages import table as table
from solvers.core.machine import available_cores

Item = TypeVar("Item")


def parser(description: str | None, *, data: bool = False) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=description)
    flags.add_argument("--quick", action="store_true", help="a small, short sample that is only printed")
    flags.add_argument("--page", type=Path, default=PAGE, help="the page to write the table into")
    if data:
        add_data_flag(flags, required=True)
    return flags


def add_data_flag(flags: argparse.ArgumentParser, *, required: bool) -> None:
    flags.add_argument("--data", type=Path, required=required, help="the folder of public instances")


def progress(items: Sequence[Item], label: str) -> Iterable[Item]:
    # The bar's monitor thread would wake during a measurement.
    tqdm.monitor_interval = 0
    return tqdm(items, desc=label, disable=None)


class Reference(NamedTuple):
    instance: str
    jobs: int
    machines: int
    best_known: float


def references(data: Path, instance_set: str) -> list[Reference]:
    with (data / "best_known.csv").open(newline="") as file:
        return [
            Reference(row["instance"], int(row["jobs"]), int(row["machines"]), float(row["best_known"]))
            for row in csv.DictReader(file)
            if row["set"] == instance_set
        ]


def percent_above(value: float, reference: float) -> float:
    return 100 * (value - reference) / reference


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    vectors = "AVX-512" if "avx512bw" in text else "AVX2" if "avx2" in text else platform.machine()
    return f"{model[1] if model else platform.processor()}, {available_cores()} cores, {vectors}"


def publish(flags: argparse.Namespace, name: str, title: str, command: str, *paragraphs: str) -> None:
    """Print a section and, unless the run was a quick one, put it on the page in place of the last."""
    measured = f"Measured by `python -m benchmarks.{command}` on {hardware()}."
    section = "\n\n".join([f"## {title}", *paragraphs, measured])
    print(section)
    if flags.quick:
        return
    page = flags.page.read_text(encoding="utf-8") if flags.page.exists() else "# Benchmarks\n"
    page = with_section(page, name, section)
    # Written twice, so that a headline that no longer fits its section costs no measurement.
    flags.page.write_text(page, encoding="utf-8")
    flags.page.write_text(with_headlines(page), encoding="utf-8")
