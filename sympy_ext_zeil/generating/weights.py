"""The scalar factor of a term, as a function of the index of summation."""

from __future__ import annotations

from collections import Counter
from itertools import combinations
from typing import NamedTuple

from sympy import Expr, Mul, S, Symbol, expand_mul, factorial, ordered, rf

from ..algebra.ring import factor
from ..formulas.rules import NoClosedForm
from ..runtime.errors import brief
from .carriers import HIGHEST_DEGREE
from .kernels import FormalKernel, T
from .operators import Coefficient
from .validity import Assumptions, slope


class SplitScalar(NamedTuple):
    """``constant*rational*ratio**k`` times coefficients, which stand for the factorials in k."""

    constant: Expr
    rational: Expr
    ratio: Expr
    coefficients: tuple[Coefficient, ...]

    def fractions(self, k: Symbol, region: Assumptions) -> list[tuple[Expr, Expr]]:
        """The partial fractions in k, each as a constant and a polynomial or 1/(k + a)."""
        numerator, denominator = self.rational.as_numer_denom()
        if not denominator.has(k):
            return [(S.One, self.rational)]
        poles = [part for part in Mul.make_args(factor(denominator)) if part.has(k)]
        if any(part.is_Pow for part in poles):
            raise NoClosedForm("the term has a multiple pole")
        roots = [expand_mul(k - part / slope(part, k)) for part in poles]
        for one, other in combinations(roots, 2):
            region.avoid_zeros(one - other)
        found = [
            (factor(factor(self.rational * (k - root)).xreplace({k: root})), 1 / (k - root)) for root in roots
        ]
        whole = numerator.as_poly(k).quo(denominator.as_poly(k), auto=True).as_expr()
        return found + ([(S.One, whole)] if whole != 0 else [])


def weight(scalar: Expr, k: Symbol, region: Assumptions, room: int) -> SplitScalar:
    """Split a scalar, using at most ``room`` coefficients. The region is the one outside the sum over k."""
    constant, rational, ratio = S.One, S.One, S.One
    factorials: Counter[Expr] = Counter()
    for part in Mul.make_args(scalar):
        base, power = part.as_base_exp()
        if not part.has(k):
            constant *= part
        elif isinstance(base, factorial) and power.is_Integer:
            factorials[expand_mul(base.args[0])] += int(power)
        elif not base.has(k) and base != 0:
            region.avoid_zeros(base)
            constant *= base ** expand_mul(power.xreplace({k: S.Zero}))
            ratio *= base ** slope(power, k)
        elif part.is_rational_function(k):
            rational *= part
        else:
            raise NoClosedForm(f"{brief(part)} has no generating function")
    rational = factor(rational * _cancel(factorials))
    rational = factor(rational * _absorb_poles(rational, factorials, k))
    scale, coefficients = _as_coefficients(factorials, k, region, room if rational.is_polynomial(k) else 1)
    if len(coefficients) > room:
        raise NoClosedForm("the term is a product of too many coefficients")
    return SplitScalar(constant * scale, rational, ratio, coefficients)


def _cancel(factorials: Counter[Expr]) -> Expr:
    """Cancel factorials whose arguments differ by a number, and return the rational function that is left."""
    rational = S.One
    for above in ordered(+factorials):
        for below in ordered(-factorials):
            count = min(factorials[above], -factorials[below])
            if count > 0 and (gap := above - below).is_Integer and abs(gap) <= HIGHEST_DEGREE:
                factorials.update({above: -count, below: count})
                rational *= rf(below + 1, gap) ** count
    return rational


def _absorb_poles(rational: Expr, factorials: Counter[Expr], k: Symbol) -> Expr:
    """Raise 1/a! to 1/(a + c)! where that cancels a pole at a + c, and return the compensating factor."""
    extra = S.One
    for pole in Mul.make_args(rational.as_numer_denom()[1]):
        for below in ordered(-factorials) if pole.has(k) and not pole.is_Pow else ():
            gap = expand_mul(pole * slope(below, k) / slope(pole, k) - below)
            if gap.is_Integer and 0 < gap <= HIGHEST_DEGREE:
                factorials.update({below: 1, below + gap: -1})
                extra *= rf(below + 1, gap)
                break
    return extra


def _as_coefficients(
    factorials: Counter[Expr], k: Symbol, region: Assumptions, room: int
) -> tuple[Expr, tuple[Coefficient, ...]]:
    """By the exponential and the binomial series."""
    scale, found = S.One, []
    belows = list(ordered((-factorials).elements()))
    for above in ordered((+factorials).elements()):
        below = next((b for b in belows if not (above - b).has(k) and region.grants(above - b)), None)
        if below is None:
            raise NoClosedForm("the generating function of the factorials diverges")
        belows.remove(below)
        scale *= factorial(above - below)
        found.append(Coefficient(below, FormalKernel.of(S.Zero, [(1 - T, below - above - 1)])))
    for one, other in combinations(list(belows), 2) if len(found) + len(belows) > room else ():
        if not (total := one + other).has(k):
            region.require(total)
            scale /= factorial(total)
            rising = one if slope(one, k) > 0 else other
            found.append(Coefficient(rising, FormalKernel.of(S.Zero, [(1 + T, total)])))
            belows.remove(one)
            belows.remove(other)
            break
    return scale, (*found, *(Coefficient(below, FormalKernel(T)) for below in belows))
