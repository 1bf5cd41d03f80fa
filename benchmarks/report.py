"""What a section finds, and how that becomes the tables and the plot of the manual."""

from __future__ import annotations

import json
import math
import os
import platform
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from pathlib import Path

from . import maxima

DIRECTORY = Path(__file__).parent.parent / "doc" / "benchmarks"


@dataclass
class Findings:
    tables: dict[str, list[list[str]]] = field(default_factory=dict)
    """Rows by title, the header first."""
    targets: list[list[str]] = field(default_factory=list)
    curves: dict[str, list[tuple[int, float]]] = field(default_factory=dict)
    """Seconds against order, by label."""

    def target(self, aim: str, measured: str, is_met: bool) -> None:
        self.targets.append([aim, measured, "yes" if is_met else "**no**"])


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


def targets_table(findings: list[Findings]) -> str:
    return table("Targets", [["Aim", "Measured", "Met"], *(row for f in findings for row in f.targets)])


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


def write(fresh: dict[str, Findings], order: list[str], directory: Path = DIRECTORY) -> None:
    """Replace the figures of the sections that ran. The others keep theirs."""
    directory.mkdir(exist_ok=True)
    store = directory / "findings.json"
    kept = (
        {name: Findings(**f) for name, f in json.loads(store.read_text()).items()} if store.exists() else {}
    )
    known = kept | fresh
    sections = {name: known[name] for name in order if name in known}
    store.write_text(json.dumps({name: asdict(f) for name, f in sections.items()}) + "\n")
    for name, findings in fresh.items():
        (directory / f"{name}.inc").write_text("\n".join(table(*item) for item in findings.tables.items()))
    summary = f"Measured on {machine()}.\n\n{targets_table(list(sections.values()))}"
    (directory / "summary.inc").write_text(summary)
    curves: dict[str, list[tuple[int, float]]] = {}
    for findings in sections.values():
        for label, points in findings.curves.items():
            curves.setdefault(label, []).extend(points)
    if any(findings.curves for findings in fresh.values()):
        _plot(curves, directory / "time_by_order.png")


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
