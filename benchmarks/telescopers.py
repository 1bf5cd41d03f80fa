"""The sections that time each way of searching on a list of terms."""

from __future__ import annotations

import math
from itertools import groupby
from typing import NamedTuple

from sympy_ext_zeil import zeilberger
from sympy_ext_zeil.telescoping.choice import choose
from sympy_ext_zeil.telescoping.problem import N, read_problem

from . import maxima, variants
from .cases import Term, experiment_terms, k, n, parameter_terms
from .measure import Measurement, typical
from .report import Findings, figure, limited
from .settings import Settings

LINSYS, BASELINE = "zeilberger_linsys", "zeilberger"
PAPER_RATIOS = {
    "1": 52444.94 / 44534.16,
    "2": 25519.95 / 11220.67,
    "3": 7226.12 / 6188.30,
    "4": 36879.79 / 30431.14,
}
HEADER = ["Term", "Order", "Z (s)", "Zp (s)", "C (s)", "M (s)", "M by", "M (MB)", "Maxima (s)"]


class Row(NamedTuple):
    term: Term
    seconds: tuple[float, float, float, float]
    """Of Z, Zp, C and M."""
    limit: float
    algorithm: str
    megabytes: float
    peer: Measurement | None
    peer_limit: float

    def cells(self) -> list[str]:
        times = [limited(seconds, self.limit) for seconds in self.seconds]
        peer = limited(self.peer.seconds, self.peer_limit) if self.peer else "not run"
        return [self.term.name, str(self.term.order), *times, self.algorithm, f"{self.megabytes:.0f}", peer]


def experiments(settings: Settings) -> Findings:
    """The paper's four experiments, by two baselines, the carry, the default and Maxima."""
    terms = [term for term in experiment_terms() if settings.selects(term.name)]
    rows = [_row(term, settings) for term in settings.counted(terms)]
    totals = [["Experiment", "Z (s)", "Zp (s)", "C (s)", "M (s)", "Z / C", "In the paper", "Zp / C", "Z / M"]]
    findings = Findings({"Totals": totals})
    for number, group in groupby(rows, key=lambda row: row.term.name[0]):
        members = list(group)
        z, modular, carry, default = (_total(members, column) for column in range(4))
        ratios = [z.over(carry), f"{PAPER_RATIOS[number]:.2f}", modular.over(carry), z.over(default)]
        totals.append([number, *map(str, (z, modular, carry, default)), *ratios])
        findings.tables[f"Experiment {number}"] = [HEADER, *(row.cells() for row in members)]
        curve = [(row.term.order, row.seconds[-1]) for row in members]
        if number == "1":
            findings.curves[LINSYS] = curve
            findings.curves[BASELINE] = [(row.term.order, row.seconds[0]) for row in members]
            findings.curves["Maxima"] = [(row.term.order, row.peer.seconds) for row in members if row.peer]
        else:
            findings.curves[f"Experiment {number}"] = curve
    return findings


def parameters(settings: Settings) -> Findings:
    """Terms with four or five parameters."""
    rows = [_row(term, settings, has_variants=False) for term in settings.counted(parameter_terms())]
    table = [HEADER, *(row.cells() for row in rows)]
    return Findings({"Terms with parameters": [[*row[:3], row[5], *row[7:]] for row in table]})


class _Total(NamedTuple):
    seconds: float
    is_cut_short: bool

    def __str__(self) -> str:
        return "> " * self.is_cut_short + figure(self.seconds)

    def over(self, other: _Total) -> str:
        return (
            "unknown"
            if other.is_cut_short
            else f"{'> ' * self.is_cut_short}{self.seconds / other.seconds:.2f}"
        )


def _total(rows: list[Row], column: int) -> _Total:
    stopped = any(row.seconds[column] == math.inf for row in rows)
    return _Total(sum(min(row.seconds[column], row.limit) for row in rows), stopped)


def _row(term: Term, settings: Settings, has_variants: bool = True) -> Row:
    F, problem = term.expression, read_problem(term.expression, n, k)
    algorithm = choose(problem.in_k, problem.in_n, N).algorithm
    default = typical(lambda: zeilberger(F, n, k, method=LINSYS).order, term.order)
    limit = max(settings.limit / 15, math.ceil(3 * default.seconds))
    baseline = typical(lambda: zeilberger(F, n, k, method=BASELINE).order, term.order, limit).seconds
    modular, carry = math.nan, default.seconds
    if has_variants:
        modular = typical(lambda: variants.modular_baseline(F), term.order, limit).seconds
        if algorithm != "linear systems":
            carry = typical(lambda: variants.carry_alone(F), term.order, 10 * limit).seconds
    # Maxima always gets long enough to show whether it is the faster one.
    peer_limit = max(settings.maxima_limit, math.ceil(3 * default.seconds) / 2)
    peer = maxima.telescope(F, peer_limit) if settings.with_maxima else None
    seconds = baseline, modular, carry, default.seconds
    return Row(term, seconds, limit, algorithm.split()[-1], default.added_megabytes, peer, peer_limit)
