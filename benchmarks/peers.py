"""The sections that set the search beside Maxima's, ore_algebra's, and its own certificate."""

from __future__ import annotations

import math
import time

from sympy import binomial

from sympy_ext_zeil import zeilberger

from . import maxima, ore
from .cases import Term, experiment_terms, k, n
from .measure import expect, measure, typical
from .report import Findings, figure, limited
from .settings import Settings

LARGEST = ("4/3", "4/17", "3/15", "4/20", "1/8")
"""The five terms of the experiments that the search takes longest for."""


def peers(settings: Settings) -> Findings:
    """Term 1/4 beside Maxima and ore_algebra; all 67 terms and higher powers beside Maxima's time for it."""
    terms, yardstick = experiment_terms(), _power(4)
    settings.say("term 1/4")
    alone = typical(lambda: _order(yardstick), 4, runs=9).seconds
    read = typical(
        lambda: zeilberger(yardstick.expression, n, k).certificate is not None, True, runs=9
    ).seconds
    rows = [["Work", "Seconds", "Peak (MB)"], ["Term 1/4", figure(alone), ""]]
    rows.append(["Term 1/4, with ``certificate`` read", figure(read), ""])
    findings = Findings({"Beside other programs": rows})

    settings.say("all terms in one process")
    together = expect(lambda: [_order(term) for term in terms], [term.order for term in terms])
    everything = f"All {len(terms)} terms in one process"
    rows.append([everything, figure(together.seconds), f"{together.peak_megabytes:.0f}"])
    settings.say("term 1/12")
    twelfth = expect(lambda: _order(_power(12)), 12, 2 * settings.limit)
    peak = twelfth.peak_megabytes
    rows.append(["``binomial(2*n, 2*k)**12``", limited(twelfth.seconds, 2 * settings.limit), f"{peak:.0f}"])
    findings.curves["zeilberger_linsys"] = [(12, twelfth.seconds)]
    findings.target("``binomial(2*n, 2*k)**12``: under 1000 MB", f"{peak:.0f} MB", peak < 1000)

    def faster(peer: str, seconds: float, without: int, with_it: int | None) -> None:
        rows.append([f"Term 1/4 by {peer}, with its certificate", figure(seconds), ""])
        aim = f"Term 1/4, ``certificate`` not read: at least {without} times faster than {peer}"
        findings.target(aim, f"{seconds / alone:.0f}", seconds / alone >= without)
        margin = f"at least {with_it} times " if with_it else ""
        aim = f"Term 1/4, ``certificate`` read: {margin}faster than {peer}"
        findings.target(aim, f"{seconds / read:.0f}", seconds / read >= (with_it or 1))

    if settings.with_maxima:
        settings.say("term 1/4 by Maxima")
        theirs = maxima.telescope(yardstick.expression, 900).seconds
        faster("Maxima", theirs, 1000, None)
        findings.curves["Maxima"] = [(4, theirs)]
        for name, seconds, most in ((everything, together.seconds, 0.4), (rows[4][0], twelfth.seconds, 1)):
            aim = f"{name}: at most {most} times Maxima's time for term 1/4"
            findings.target(aim, figure(seconds / theirs), seconds / theirs <= most)
    if settings.ore:
        settings.say("term 1/4 by ore_algebra")
        faster("ore_algebra", ore.telescope(settings.ore, yardstick, 900).seconds, 150, 75)
    return findings


def certificates(settings: Settings) -> Findings:
    """Reading the certificate against the search, on the five largest terms."""
    rows, ratios = [["Term", "Search (s)", "Certificate (s)", "Ratio"]], []
    terms = [term for term in experiment_terms() if term.name in LARGEST and settings.selects(term.name)]
    for term in settings.counted(terms):
        search, reading = measure(lambda term=term: _search_and_reading(term), settings.limit).result or (
            math.nan,
            math.inf,
        )
        ratios.append(reading / search if reading < math.inf else math.inf)
        rows.append([term.name, figure(search), limited(reading, settings.limit), figure(ratios[-1])])
    findings = Findings({"Reading the certificate": rows})
    if ratios:
        measured = f"{figure(min(ratios))} to {figure(max(ratios))}"
        findings.target(
            "Largest terms: reading ``certificate`` over the search at most 1", measured, max(ratios) <= 1
        )
    return findings


def _search_and_reading(term: Term) -> tuple[float, float]:
    started = time.process_time()
    pair = zeilberger(term.expression, n, k)
    found = time.process_time()
    _ = pair.certificate
    return found - started, time.process_time() - found


def _power(exponent: int) -> Term:
    return Term(f"1/{exponent}", binomial(2 * n, 2 * k) ** exponent, exponent)


def _order(term: Term) -> int:
    return zeilberger(term.expression, n, k).order
