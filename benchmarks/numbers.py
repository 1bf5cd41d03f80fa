"""A thousand digits of a series: through its recurrence, by SymPy's ``evalf``, and by ``mpmath.nsum``."""

from __future__ import annotations

import math
from collections.abc import Callable

import mpmath
import sympy
from sympy import Expr, Sum, binomial, factorial, harmonic, log, oo, pi, zeta

from .measure import measure
from .report import Findings, figure
from .settings import Settings

k = sympy.Symbol("k")
DIGITS = 1000

#: Terms from k = 1 on. The closed forms only serve to count the right digits.
CASES = {
    "factorial": (1 / factorial(k) ** 2, sympy.besseli(0, 2) - 1),
    "geometric": (1 / (k**2 * binomial(2 * k, k)), pi**2 / 18),
    "geometric, harmonic": (harmonic(k) / 2**k, 2 * log(2)),
    "alternating": ((-1) ** k / (2 * k + 1) ** 2, sympy.Catalan - 1),
    "algebraic": (binomial(2 * k, k) / (4**k * (2 * k + 1)), pi / 2 - 1),
    "algebraic, harmonic": (harmonic(k) / k**2, 2 * zeta(3)),
}


def numbers(settings: Settings) -> Findings:
    """A thousand digits of infinite series."""
    rows = [["Term", "Convergence", "With the method (s)", "``Sum.evalf`` (s)", "``mpmath.nsum`` (s)"]]
    limit = settings.limit / 30
    for name, (term, value) in CASES.items():
        if not settings.selects(name):
            continue
        settings.say(f"digits of a series: {name}")
        series, truth = Sum(term, (k, 1, oo)), value.evalf(DIGITS + 20)
        ours = measure(_judged(lambda s=series: s.evalf(DIGITS, method="zeilberger_linsys"), truth), 60)
        if ours.result != DIGITS:
            raise RuntimeError(f"{series} has {ours.error or ours.result} right digits")
        peers = (lambda s=series: s.evalf(DIGITS), lambda t=term: _nsum(t))
        rows.append([f"``{term}``", name, figure(ours.seconds), *(_peer(p, truth, limit) for p in peers)])
    return Findings({f"{DIGITS} digits of a series from k = 1": rows})


def _nsum(term: Expr) -> Expr:
    with mpmath.workdps(DIGITS):
        return sympy.Float(mpmath.nsum(sympy.lambdify(k, term, "mpmath"), [1, mpmath.inf]), DIGITS)


def _judged(work: Callable[[], Expr], truth: Expr) -> Callable[[], int]:
    def right_digits() -> int:
        error = abs(work() / truth - 1)
        return min(DIGITS, round(-log(error.evalf(5), 10).evalf(5))) if error else DIGITS

    return right_digits


def _peer(work: Callable[[], Expr], truth: Expr, limit: float) -> str:
    found = measure(_judged(work, truth), limit)
    if found.seconds == math.inf:
        return f"> {limit:.0f}"
    if found.error:
        return "fails"
    return figure(found.seconds) + ("" if found.result == DIGITS else f" ({found.result} digits right)")
