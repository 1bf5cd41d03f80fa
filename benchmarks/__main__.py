"""Time the package beside Maxima and SymPy. A full run takes about a quarter of an hour."""

from __future__ import annotations

import argparse

from . import maxima, report, telescopers, whole_calls
from .settings import Settings

SECTIONS = {
    "experiments": telescopers.experiments,
    "parameters": telescopers.parameters,
    "growth": telescopers.growth,
    "sums": whole_calls.sums,
    "values": whole_calls.values,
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
    add(
        "--limit", type=float, default=Settings.limit, help="seconds for a high power; other limits follow it"
    )
    add("--maxima-limit", type=float, default=Settings.maxima_limit, help="seconds for Maxima on one term")
    add("--no-maxima", action="store_true", help="leave Maxima out even if it is installed")
    add("--write", action="store_true", help="put the figures into the manual (needs matplotlib)")
    options = parser.parse_args(arguments)
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()!r}; the sections are {', '.join(SECTIONS)}")
    if options.write and options.only:
        parser.error("the manual shows whole sections, so --write does not go with --only")

    with_maxima = not options.no_maxima and maxima.version() is not None
    settings = Settings(options.only, options.limit, options.maxima_limit, with_maxima)
    findings = {}
    for name in options.sections or SECTIONS:
        findings[name] = SECTIONS[name](settings)
        print(*(report.table(*item) for item in findings[name].tables.items()), sep="\n", flush=True)
        if options.write:
            report.write({name: findings[name]}, list(SECTIONS))
    print(report.targets_table(list(findings.values())))
    print(report.machine())


if __name__ == "__main__":
    main()
