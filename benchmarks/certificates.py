"""The section that sets reading a certificate beside the search."""

from __future__ import annotations

import math
import time

from sympy_ext_zeil import zeilberger

from .cases import Term, experiment_terms, k, n
from .measure import measure
from .report import Findings, figure, limited
from .settings import Settings

LARGEST = ("4/3", "4/17", "3/15", "4/20", "1/8")
"""The five terms of the experiments that the search takes longest for."""


def certificates(settings: Settings) -> Findings:
    """Reading the certificate against the search, on the five largest terms."""
    rows = [["Term", "Search (s)", "Certificate (s)", "Ratio"]]
    terms = [term for term in experiment_terms() if term.name in LARGEST and settings.selects(term.name)]
    for term in settings.counted(terms):
        search, reading = measure(lambda term=term: _search_and_reading(term), settings.limit).result or (
            math.nan,
            math.inf,
        )
        ratio = reading / search if reading < math.inf else math.inf
        rows.append([term.name, figure(search), limited(reading, settings.limit), figure(ratio)])
    return Findings({"Reading the certificate": rows})


def _search_and_reading(term: Term) -> tuple[float, float]:
    started = time.process_time()
    pair = zeilberger(term.expression, n, k)
    found = time.process_time()
    _ = pair.certificate
    return found - started, time.process_time() - found
