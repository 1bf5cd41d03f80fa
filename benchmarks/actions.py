"""Abramov and Le's carry under the actions that their paper does not measure: the q-shift and d/dt."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sympy import Expr, Symbol, exp, factor, sqrt, symbols

from sympy_ext_zeil import qbinomial, qpochhammer
from sympy_ext_zeil.algebra.actions import Action, Derivative, Shift
from sympy_ext_zeil.algebra.factored import Factored
from sympy_ext_zeil.algebra.ring import Ring
from sympy_ext_zeil.telescoping.problem import actions_of, read_problem
from sympy_ext_zeil.telescoping.search import search

from .measure import measure
from .report import Findings, figure
from .settings import Settings

_Problem = tuple[Factored, Factored, Action, Action]
_REPEATS = 3


def _q_terms() -> Iterator[tuple[str, _Problem]]:
    (n, k), (q, a, x) = symbols("n k", integer=True), symbols("q a x")
    pentagonal = (-1) ** k * q ** (k * (5 * k - 1) / 2)
    terms = {
        "q-binomial squared": qbinomial(n, k, q) ** 2 * x**k,
        "q-binomial cubed": qbinomial(n, k, q) ** 3,
        "q-Dixon": (-1) ** k * q ** (k * (3 * k + 1) / 2) * qbinomial(2 * n, n + k, q) ** 3,
        "Rogers-Ramanujan": pentagonal / (qpochhammer(q, q, n - k) * qpochhammer(q, q, n + k)),
        "every other q-binomial": qbinomial(n, 2 * k, q) * qpochhammer(a, q, k),
        "q-binomial to the fourth": qbinomial(n, k, q) ** 4,
    }
    for name, term in terms.items():
        problem = read_problem(term, n, k)
        yield name, (problem.in_k, problem.in_n, *actions_of(problem.ring))


def _integrands() -> Iterator[tuple[str, _Problem]]:
    n, t, x = symbols("n t x")

    def rational(expr: Expr, variable: Symbol) -> Factored:
        value = Ring([t, variable]).fraction(factor(expr))
        assert value is not None
        return value.factored()

    for degree in (4, 8, 12):
        poly = sum((i * i + 1) * t**i for i in range(degree + 1))
        powers = rational(n * poly.diff(t) / poly - 1, n), rational(poly, n), Derivative(0), Shift(1)
        yield f"p(t)**n exp(-t), degree {degree}", powers
    for degree in (3, 6, 9):
        poly = sum((i * i + 1) * t**i for i in range(degree + 1))
        term = exp(-t) / sqrt(1 - x * poly)
        in_t, in_x = (rational((term.diff(y) / term).cancel(), x) for y in (t, x))
        yield f"exp(-t)/sqrt(1 - x p(t)), degree {degree}", (in_t, in_x, Derivative(0), Derivative(1))


def _steps(problem: _Problem, carry: bool) -> tuple[int, int]:
    """The order, and how many steps started from carried columns."""
    in_k, in_n, on_k, on_n = problem
    found = search(in_k, in_n, on_n, carry, on_k=on_k)
    return found.order, sum(step.carried for step in found.steps)


def actions(settings: Settings) -> Findings:
    """The carry against the baseline, for q-terms and for hyperexponential integrands."""
    findings = Findings()
    for title, problems in (("q-terms", _q_terms()), ("Integrands", _integrands())):
        rows = findings.tables[title] = [["Term", "Order", "Carried", "Carry (ms)", "Baseline (ms)", "Ratio"]]
        for name, problem in ((name, problem) for name, problem in problems if settings.selects(name)):
            settings.say(name)
            carry, baseline = (
                min(measure(partial(_steps, problem, carries), settings.limit) for _ in range(_REPEATS))
                for carries in (True, False)
            )
            if carry.error or baseline.error:
                raise RuntimeError(f"{name}: {carry.error or baseline.error}")
            order, carried = carry.result if isinstance(carry.result, tuple) else ("?", "?")
            times = (1000 * carry.seconds, 1000 * baseline.seconds, baseline.seconds / carry.seconds)
            rows.append([name, str(order), str(carried), *map(figure, times)])
    return findings
