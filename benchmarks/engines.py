"""Nested and named sums, series, q-sums and integrals."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Expr, Integral, Sum, binomial, factorial, harmonic, hermite, legendre, oo, pi, sin, symbols

from sympy_ext_zeil import find_recurrence, prove_identity, qbinomial, qpochhammer

from .cases import k, n
from .measure import expect
from .report import Findings, limited
from .settings import Settings

j = symbols("j", integer=True)
q, x, y = symbols("q x y")
_Work = tuple[str, str, Callable[[], object], object]


def _recurrence(name: str, total: Expr, order: int) -> _Work:
    return name, "find_recurrence", lambda: find_recurrence(total, n).order, order


def _proof(name: str, left: Expr, right: Expr) -> _Work:
    return name, "prove_identity", lambda: prove_identity(left, right, n).holds, True


def _value(name: str, total: Expr) -> _Work:
    def has_a_formula() -> bool:
        answer = total.doit(method="zeilberger_linsys")
        return not (answer.args[0].expr if answer.is_Piecewise else answer).has(Sum, Integral)

    return name, "doit", has_a_formula, True


def _row(summand: Expr) -> Expr:
    return Sum(summand, (k, 0, n))


_STREHL = _row(binomial(n, k) * binomial(n + k, k) * Sum(binomial(k, j) ** 3, (j, 0, k)))
_PENTAGONAL = (-1) ** k * q ** (k * (5 * k - 1) / 2) * qpochhammer(q, q, n)
WORK = [
    _value("C(n,k)² H(k)", _row(binomial(n, k) ** 2 * harmonic(k))),
    _value("Convolution of Legendre polynomials", _row(legendre(k, x) * legendre(n - k, x))),
    _value("Squares of the partial sums of a row", _row(Sum(binomial(n, j), (j, 0, k)) ** 2)),
    _recurrence("C(n,k)² H(k)", _row(binomial(n, k) ** 2 * harmonic(k)), 2),
    _recurrence("C(n,k)⁴ H(k)", _row(binomial(n, k) ** 4 * harmonic(k)), 4),
    _recurrence("Strehl's double sum", _STREHL, 2),
    _proof("Strehl's identity", _STREHL, _row(binomial(n, k) ** 2 * binomial(n + k, k) ** 2)),
    _value("Series of 1/(k² C(2k,k))", Sum(1 / (k**2 * binomial(2 * k, k)), (k, 1, oo))),
    _value("Series of H(k) x^k", Sum(harmonic(k) * x**k, (k, 1, oo))),
    _value("Series of Hermite polynomials", Sum(hermite(k, y) * x**k / factorial(k), (k, 0, oo))),
    _value("The q-binomial theorem", _row(q ** (k * (k - 1) / 2) * qbinomial(n, k, q) * x**k)),
    _proof(
        "The finite Rogers-Ramanujan identity",
        _row(q ** (k**2) * qbinomial(n, k, q)),
        Sum(_PENTAGONAL / (qpochhammer(q, q, n - k) * qpochhammer(q, q, n + k)), (k, -n, n)),
    ),
    _value("Wallis's integral", Integral(sin(x) ** (2 * n), (x, 0, pi))),
    _recurrence("An integral for log 2", Integral((x * (1 - x)) ** n / (1 + x) ** (n + 1), (x, 0, 1)), 2),
]


def engines(settings: Settings) -> Findings:
    """Sums of harmonic numbers and named polynomials, nested sums, series, q-sums and integrals."""
    rows, limit = [["Problem", "Call", "Seconds"]], settings.limit / 6
    for name, call, work, result in WORK:
        settings.say(name)
        rows.append([name, f"``{call}``", limited(expect(work, result, limit).seconds, limit)])
    return Findings({"Nested sums, series, q-sums and integrals": rows})
