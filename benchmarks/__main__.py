"""Time the package beside Maxima, ore_algebra, SymPy and an earlier release."""

from __future__ import annotations

import argparse
import shutil
from pathlib import Path

from . import (
    actions,
    certificates,
    chains,
    comparisons,
    engines,
    maxima,
    numbers,
    report,
    telescopers,
    whole_calls,
)
from .measure import load_everything
from .settings import Settings

SECTIONS = {
    "peers": comparisons.peers,
    "search": comparisons.search,
    "growth": comparisons.growth,
    "experiments": telescopers.experiments,
    "parameters": telescopers.parameters,
    "actions": actions.actions,
    "certificates": certificates.certificates,
    "stalls": comparisons.stalls,
    "sums": whole_calls.sums,
    "engines": engines.engines,
    "values": whole_calls.values,
    "chains": chains.chains,
    "numbers": numbers.numbers,
    "imports": whole_calls.imports,
}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="sections:\n" + "\n".join(f"  {name:13}{run.__doc__}" for name, run in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="section", help="the sections to run (default: all)")
    add("--only", default="", metavar="REGEX", help="just the terms and sums whose names start with this")
    add("--limit", type=float, default=Settings.limit, help="seconds; the time limits are parts of it")
    add("--maxima-limit", type=float, default=Settings.maxima_limit, help="seconds for Maxima on one term")
    add("--no-maxima", action="store_true", help="leave Maxima out even if it is installed")
    add("--ore", metavar="PYTHON", help="a Python that imports ore_algebra, to time that too")
    add("--release", metavar="FOLDER", help="a checkout of an earlier release, to time it beside this one")
    add("--runs", type=int, default=Settings.runs, help="how many alternating runs make a median")
    add("--long", action="store_true", help="repeat and compare the works that take minutes too")
    add("--write", action="store_true", help="put the figures into the manual (needs matplotlib)")
    options = parser.parse_args(arguments)
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()!r}; the sections are {', '.join(SECTIONS)}")
    if options.write and options.only:
        parser.error("the manual shows whole sections, so --write does not go with --only")
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    if options.ore and not shutil.which(options.ore):
        parser.error(f"--ore {options.ore} is no program")
    if options.release and not Path(options.release, "sympy_ext_zeil", "__init__.py").is_file():
        parser.error(f"--release {options.release} has no package sympy_ext_zeil")

    load_everything()
    with_maxima = not options.no_maxima and maxima.version() is not None
    settings = Settings(
        options.only,
        options.limit,
        options.maxima_limit,
        with_maxima,
        options.ore,
        options.release,
        options.runs,
        options.long,
    )
    for name in options.sections or SECTIONS:
        findings = SECTIONS[name](settings)
        for title, rows in (findings.tables | findings.comparisons).items():
            print(report.table(title, rows), flush=True)
        if options.write and findings.tables:
            report.write(name, findings)
    print(report.machine())


if __name__ == "__main__":
    main()
