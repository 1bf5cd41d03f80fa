"""Nested and named sums, and series."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Expr, Sum, binomial, factorial, harmonic, hermite, legendre, oo, summation, symbols

from sympy_ext_zeil import find_recurrence

from .cases import k, n
from .measure import expect
from .report import Findings, limited
from .settings import Settings

j = symbols("j", integer=True)
x, y = symbols("x y")


def _recurrence(name: str, summand: Expr, order: int) -> tuple[str, str, Callable[[], object], object]:
    return name, "find_recurrence", lambda: find_recurrence(Sum(summand, (k, 0, n)), n).order, order


def _value(
    name: str, summand: Expr, lower: int, upper: Expr
) -> tuple[str, str, Callable[[], object], object]:
    def has_a_formula() -> bool:
        answer = summation(summand, (k, lower, upper), method="zeilberger_linsys")
        return not (answer.args[0].expr if answer.is_Piecewise else answer).has(Sum)

    return name, "summation", has_a_formula, True


WORK = [
    _value("C(n,k)² H(k)", binomial(n, k) ** 2 * harmonic(k), 0, n),
    _value("Convolution of Legendre polynomials", legendre(k, x) * legendre(n - k, x), 0, n),
    _value("Squares of the partial sums of a row", Sum(binomial(n, j), (j, 0, k)) ** 2, 0, n),
    _recurrence("C(n,k)⁴ H(k)", binomial(n, k) ** 4 * harmonic(k), 4),
    _recurrence(
        "Strehl's double sum", binomial(n, k) * binomial(n + k, k) * Sum(binomial(k, j) ** 3, (j, 0, k)), 2
    ),
    _value("Series of 1/(k² C(2k,k))", 1 / (k**2 * binomial(2 * k, k)), 1, oo),
    _value("Series of H(k) x^k", harmonic(k) * x**k, 1, oo),
    _value("Series of Hermite polynomials", hermite(k, y) * x**k / factorial(k), 0, oo),
]


def engines(settings: Settings) -> Findings:
    """Sums of harmonic numbers and named polynomials, nested sums, and series."""
    rows, limit = [["Sum", "Call", "Seconds"]], settings.limit / 6
    for name, call, work, result in WORK:
        settings.say(name)
        rows.append([name, f"``{call}``", limited(expect(work, result, limit).seconds, limit)])
    return Findings({"Nested sums and series": rows})
