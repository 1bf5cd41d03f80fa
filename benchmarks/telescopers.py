"""The sections that time zeilberger()."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import count, groupby
from typing import NamedTuple

from sympy import binomial

from sympy_ext_zeil import zeilberger

from . import maxima
from .cases import Term, experiment_terms, k, n, parameter_terms
from .measure import Measurement, expect
from .report import Findings, figure
from .settings import Settings

LINSYS, BASELINE = "zeilberger_linsys", "zeilberger"
YARDSTICK = "1/4"
"""The term that Maxima gets all the time it needs for."""
PAPER_RATIOS = {
    "1": 52444.94 / 44534.16,
    "2": 25519.95 / 11220.67,
    "3": 7226.12 / 6188.30,
    "4": 36879.79 / 30431.14,
}


class Row(NamedTuple):
    term: Term
    linsys: Measurement
    baseline: Measurement
    peer: Measurement | None
    peer_limit: float

    def cells(self) -> list[str]:
        times = [figure(self.baseline.seconds), figure(self.linsys.seconds)]
        memory = [f"{self.baseline.added_megabytes:.0f}", f"{self.linsys.added_megabytes:.0f}"]
        return [self.term.name, str(self.term.order), *times, *memory, self.peer_cell()]

    def peer_cell(self) -> str:
        if self.peer is None:
            return "not run"
        return f"> {self.peer_limit:.0f}" if self.peer.seconds == math.inf else figure(self.peer.seconds)


HEADER = ["Term", "Order", "Z (s)", "M (s)", "Z (MB)", "M (MB)", "Maxima (s)"]


def experiments(settings: Settings) -> Findings:
    """The paper's four experiments, by both methods and by Maxima."""
    terms = [term for term in experiment_terms() if settings.selects(term.name)]
    rows = [_row(term, settings) for term in settings.counted(terms)]
    findings = Findings()
    ratios = [["Experiment", "Z (s)", "M (s)", "Z / M", "Z / M in the paper"]]
    for number, group in groupby(rows, key=lambda row: row.term.name[0]):
        members = list(group)
        baseline = sum(row.baseline.seconds for row in members)
        linsys = sum(row.linsys.seconds for row in members)
        ratio, wanted = baseline / linsys, 1.5 if number == "1" else 1
        ratios.append(
            [number, figure(baseline), figure(linsys), f"{ratio:.2f}", f"{PAPER_RATIOS[number]:.2f}"]
        )
        findings.tables[f"Experiment {number}"] = [HEADER, *(row.cells() for row in members)]
        findings.target(f"Experiment {number}: Z / M at least {wanted}", f"{ratio:.2f}", ratio >= wanted)
        if number == "1":
            findings.curves[LINSYS] = [(row.term.order, row.linsys.seconds) for row in members]
            findings.curves[BASELINE] = [(row.term.order, row.baseline.seconds) for row in members]
            findings.curves["Maxima"] = [(row.term.order, row.peer.seconds) for row in members if row.peer]
        else:
            findings.curves[f"Experiment {number}"] = [
                (row.term.order, row.linsys.seconds) for row in members
            ]
    findings.tables = {"Totals": ratios, **findings.tables}

    settings.say("all terms in one process")
    together = expect(lambda: [_search(term, LINSYS)() for term in terms], [term.order for term in terms])
    everything = f"All {len(terms)} terms in one process"
    peak = together.peak_megabytes
    findings.target(f"{everything}: at most 1000 MB", f"{peak:.0f} MB", peak <= 1000)
    for row in rows:
        if row.term.name == YARDSTICK and row.peer:
            lead, share = row.peer.seconds / row.linsys.seconds, together.seconds / row.peer.seconds
            findings.target(
                f"Term {YARDSTICK}: at least 500 times faster than Maxima", f"{lead:.0f}", lead >= 500
            )
            aim = f"{everything}: at most 3 times Maxima's time for term {YARDSTICK}"
            findings.target(aim, f"{share:.2f} ({figure(together.seconds)} s)", share <= 3)
    _never_slower(findings, rows, "No term of the experiments")
    return findings


def parameters(settings: Settings) -> Findings:
    """Terms with four or five parameters."""
    rows = [_row(term, settings) for term in settings.counted(parameter_terms())]
    findings = Findings({"Terms with parameters": [HEADER, *(row.cells() for row in rows)]})
    _never_slower(findings, rows, "No term with parameters")
    return findings


def growth(settings: Settings) -> Findings:
    """binomial(2*n, 2*k)**i past the paper's i = 8, as far as the time limit reaches."""
    rows, points = [["i", "M (s)", "M (MB)"]], []
    for power in count(9):
        term = Term(f"1/{power}", binomial(2 * n, 2 * k) ** power, power)
        settings.say(term.name)
        measurement = expect(_search(term, LINSYS), power, settings.limit)
        if measurement.seconds == math.inf:
            rows.append([str(power), f"> {settings.limit:.0f}", ""])
            break
        rows.append([str(power), figure(measurement.seconds), f"{measurement.added_megabytes:.0f}"])
        points.append((power, measurement.seconds))
    return Findings({"Higher powers": rows}, curves={LINSYS: points})


def _search(term: Term, method: str) -> Callable[[], int]:
    return lambda: zeilberger(term.expression, n, k, method=method).order


def _typical(term: Term, method: str) -> Measurement:
    """One run of a short search can be off by half, so it gets the median of five."""
    runs = [expect(_search(term, method), term.order)]
    if runs[0].seconds < 0.5:
        runs += [expect(_search(term, method), term.order) for _ in range(4)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _row(term: Term, settings: Settings) -> Row:
    linsys, baseline = (_typical(term, method) for method in (LINSYS, BASELINE))
    # Maxima always gets long enough to show whether it is the faster one.
    limit = 900 if term.name == YARDSTICK else max(settings.maxima_limit, math.ceil(2 * linsys.seconds))
    peer = maxima.telescope(term.expression, limit) if settings.with_maxima else None
    return Row(term, linsys, baseline, peer, limit)


def _never_slower(findings: Findings, rows: list[Row], subject: str) -> None:
    compared = [(row, row.peer) for row in rows if row.peer and not row.peer.error]
    if compared:
        leads = [min(peer.seconds, row.peer_limit) / row.linsys.seconds for row, peer in compared]
        finished = sum(peer.seconds < math.inf for _, peer in compared)
        measured = f"{sum(lead < 1 for lead in leads)} slower; Maxima finished {finished} of {len(rows)}"
        findings.target(f"{subject} slower than Maxima", measured, min(leads) >= 1)
