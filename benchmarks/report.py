"""What a section finds, and how that becomes the tables and the plot of the manual."""

from __future__ import annotations

import configparser
import math
import os
import platform
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from . import maxima

DIRECTORY = Path(__file__).parent.parent / "doc" / "benchmarks"


@dataclass
class Findings:
    tables: dict[str, list[list[str]]] = field(default_factory=dict)
    """Rows by title, the header first."""
    comparisons: dict[str, list[list[str]]] = field(default_factory=dict)
    """Tables that are printed, but stay out of the manual: those with an earlier release."""
    curves: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    """Seconds against order, by label."""


def figure(value: float) -> str:
    """Three significant digits, never with an exponent."""
    if not math.isfinite(value):
        return "timeout" if value > 0 else "failed"
    return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}" if value > 0 else "0"


def limited(seconds: float, limit: float) -> str:
    """The seconds of work that was stopped at a limit."""
    return f"> {limit:g}" if seconds == math.inf else figure(seconds)


def table(title: str, rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    rule = "  ".join("=" * width for width in widths)
    header, *body = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return f".. table:: {title}\n\n" + "".join(f"   {line}\n" for line in (rule, header, rule, *body, rule))


def machine() -> str:
    processor = platform.processor() or platform.machine()
    if (info := Path("/proc/cpuinfo")).exists():
        names = (
            line.split(":")[1] for line in info.read_text().splitlines() if line.startswith("model name")
        )
        processor = next(names, processor).strip()
    software = [
        f"Python {platform.python_version()}",
        *(f"{p} {version(p)}" for p in ("sympy", "python-flint")),
    ]
    software += filter(None, [maxima.version()])
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {', '.join(software)}"


def write(section: str, findings: Findings) -> None:
    """Replace the figures of one section. The others keep theirs, and each says what it was measured with."""
    tables = "\n".join(table(*item) for item in findings.tables.items())
    setup = configparser.ConfigParser()
    setup.read(DIRECTORY.parents[1] / "setup.cfg")  # What is installed may be older than the checkout.
    source = f"Measured with version {setup['metadata']['version']} on {machine()}."
    (DIRECTORY / f"{section}.inc").write_text(f"{tables}\n{source}\n")
    if findings.curves:
        _plot(findings.curves, DIRECTORY / "time_by_order.png")


def _plot(curves: dict[str, list[tuple[int, float]]], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    picture = Figure(figsize=(9, 3.8), layout="constrained")
    powers, others = picture.subplots(1, 2, sharey=True)
    markers = iter("os^Dv")
    for label, points in curves.items():
        finished = sorted((order, seconds) for order, seconds in points if 0 < seconds < math.inf)
        if finished and label.startswith("Experiment"):
            others.plot(*zip(*finished), next(markers), label=label, alpha=0.7)
        elif finished:
            powers.plot(*zip(*finished), "o-", label=label)
    powers.set(title=r"$\binom{2n}{2k}^i$, whose order is $i$", ylabel="seconds", yscale="log")
    others.set(title="Random terms, by zeilberger_linsys")
    for axes in (powers, others):
        axes.set_xlabel("order of the telescoper")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
        if axes.lines:
            axes.legend()
    picture.savefig(path, dpi=110)
