"""Plots how records and bounds close in on each other."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from benchmarks.harness import percent_above
from solvers import Result


def draw(results: list[Result], path: Path) -> None:
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    for place, result in enumerate(results):
        records = [*result.records, result.records[-1]]
        times = [*(record["elapsed"] for record in result.records), result.statistics.elapsed]
        final = records[-1]["value"]
        values = [percent_above(record["value"], final) for record in records]
        bounds = [percent_above(record["lower_bound"], final) for record in records]
        axes.step(times, values, where="post", color=f"C{place}", label=f"seed {place + 1}")
        axes.step(times, bounds, where="post", color=f"C{place}", linestyle="--")
    axes.set(xscale="log", xlabel="seconds", ylabel="% from the last record", ylim=(-3, 3))
    axes.set_title("Record (solid) and proved bound (dashed)")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper right", ncols=4, fontsize="small")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "taktline"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
