"""For a sum S(n) without a closed form: a formula E(n) such that S(n)/E(n) tends to 1."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sympy import Dummy, Expr, Float, Integral, Piecewise, Poly, Product, S, Sum, Symbol, log

from ...algebra.backend import DensePoly
from ...formulas.rules import Rule, Search, always
from ...holonomic.find import find_recurrence
from ...numerics import balls
from ...numerics.comparison import Verdict, compare, sign
from ...recurrences.recurrence import Recurrence
from ...terms.constants import is_defined
from . import elementary, riemann

#: Evaluates the sums, products and integrals in an expression, or leaves them. The driver hands it down.
Evaluate = Callable[[Expr], Expr]


class GrowingSum(NamedTuple):
    total: Sum
    n: Symbol

    def is_single(self) -> bool:
        return len(self.total.limits) == 1

    def is_partial_sum(self) -> bool:
        """Whether n stands in the upper limit alone, and takes that to infinity."""
        (_, lower, upper), *outer = self.total.limits
        is_fixed = not (outer or self.total.function.has(self.n) or lower.has(self.n))
        return is_fixed and elementary.limit(upper, self.n) is S.Infinity


def equivalent(total: Sum, n: Symbol, evaluate: Evaluate) -> Expr | None:
    """The formula, or None. A positive Dummy stands in it for a constant that is known only numerically."""
    return Search(GrowingSum(total, n)).first(_RULES, evaluate)


def is_nonzero(value: Expr | None) -> bool:
    """Whether it is a finite formula that is not 0, for generic parameters."""
    if value is None or not is_defined(value) or value.has(Sum, Product, Integral, Piecewise):
        return False
    return compare(value, S.Zero) is Verdict.DIFFERENT if value.is_number else bool(value.is_nonzero)


def _by_series(problem: GrowingSum, evaluate: Evaluate) -> Expr | None:
    ((k, lower, _),) = problem.total.limits
    value = evaluate(Sum(problem.total.function, (k, lower, S.Infinity)))
    return value if is_nonzero(value) else None


def _by_stolz(problem: GrowingSum, evaluate: Evaluate) -> Expr | None:
    """If b(k) tends to ±oo, and its differences are equivalent to c times the terms, the sum is b/c."""
    ((k, lower, upper),), n = problem.total.limits, problem.n
    term = problem.total.function.subs(k, n)
    for weight in (S.One, n, n * log(n)):
        guess = weight * term
        if elementary.limit(guess, n) in (S.Infinity, S.NegativeInfinity):
            factor = elementary.limit(weight - guess.subs(n, n - 1) / term, n)
            if is_nonzero(factor) and elementary.is_finite_from(term, n, lower):
                return guess.subs(n, upper) / factor
    return None


def _by_riemann(problem: GrowingSum, evaluate: Evaluate) -> Expr | None:
    if (found := riemann.scale_and_integral(*problem)) is None:
        return None
    value = evaluate(found[1])
    return found[0] * value if is_nonzero(value) else None


def _by_recurrence(problem: GrowingSum, evaluate: Evaluate) -> Expr | None:
    total, n = problem
    if total.free_symbols != {n}:
        return None
    recurrence = find_recurrence(total, n, 1)
    return _by_right_side(recurrence, n) if recurrence.rhs != 0 else _by_asymptotics(recurrence)


def _by_right_side(recurrence: Recurrence, n: Symbol) -> Expr | None:
    """If the right side outgrows each homogeneous solution, it sets the size (Poincaré and Perron)."""
    *_, leading = recurrence.coefficients
    forcing, x = recurrence.rhs / leading, Dummy()
    limits = [elementary.limit(a / leading, n) for a in recurrence.coefficients]
    rate = elementary.limit(forcing.subs(n, n + 1) / forcing, n)
    if not all(value is not None and value.is_Rational for value in (*limits, rate)) or rate == 0:
        return None
    characteristic = Poly(limits[::-1], x)
    scaled = characteristic.compose(Poly(rate * x, x)).clear_denoms(convert=True)[1]
    with balls.precision(64):
        roots = balls.roots(DensePoly([int(c) for c in scaled.all_coeffs()[::-1]]))
        return forcing / characteristic(rate) if all(abs(root) < 1 for root in roots) else None


def _by_asymptotics(recurrence: Recurrence) -> Expr | None:
    leading = recurrence.asymptotics(terms=1)
    if leading.status == "estimated":
        return None
    if not leading.has(Float):
        return leading
    constant, growth = leading.as_coeff_Mul()
    return None if growth.has(Float) else sign(constant) * Dummy("constant", positive=True) * growth


_RULES: tuple[Rule[GrowingSum, [Evaluate], Expr], ...] = (
    Rule("sum the series", GrowingSum.is_partial_sum, _by_series),
    Rule("compare differences, by Stolz's theorem", GrowingSum.is_partial_sum, _by_stolz),
    Rule("read it as a Riemann sum", GrowingSum.is_single, _by_riemann),
    Rule("take the growth of its recurrence", always, _by_recurrence),
)
