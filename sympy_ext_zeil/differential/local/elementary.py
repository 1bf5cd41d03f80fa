"""Expansions of sums, products, powers, exponentials and logarithms, with principal branches.

If ``u = c * t**k * (1 + s)``, then ``log(u) = log(c) + k*log(t) + log(1 + s)``, unless c is negative and u
lies below the real axis. Then 2*pi*I has to be taken away. No number of real terms shows that u is real, so
that is proved from the expression itself.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from math import comb

import sympy
from sympy import Add, Expr, I, Mul, Poly, Rational, S, Symbol, exp, factorial, im, log, pi

from ...numerics import comparison
from ...special.equations import Known
from ...special.record import NEGATIVE_AXIS, BranchCut
from ...terms.constants import normal_form
from ...terms.zeros import is_zero
from .puiseux import LARGE, LOGARITHM, PLAIN, Gauge, LocalExpansionError, Puiseux, TooFewTermsError

# An argument that is real to this depth, and not seen to be real, is given up.
_DEEPEST_SEARCH = 10


class UnknownBranchError(LocalExpansionError):
    """It is not known on which side of a branch cut an argument lies."""


@dataclass
class ElementaryExpander:
    """Expands at ``x = point + side*t``, or at ``x = -side/t`` for an infinite point, for small positive t.

    Each factor is expanded to ``depth`` orders past its first term.

    :param known: what the undefined functions in the expression stand for.
    :param strict: whether the result must hold for all values of the parameters that their assumptions allow.
        Otherwise a parameter that is not declared real is generic: it puts no argument on a branch cut, and
        moves none off it.
    :param asymptotic: whether exponential factors and divergent series are allowed. The result then holds
        where each of `positives` is positive and none of `divisors` is zero.
    """

    x: Symbol
    point: Expr
    side: int
    depth: int
    known: Known = field(default_factory=dict)
    strict: bool = False
    asymptotic: bool = False

    def __post_init__(self) -> None:
        self.positives: set[Expr] = set()
        self.divisors: set[Expr] = set()
        point, side = self.point, self.side
        terms = [(Gauge(-1), S(-side))] if point.is_infinite else [(Gauge(), point), (Gauge(1), S(side))]
        self._found = {self.x: Puiseux(terms)}

    def of(self, expr: Expr) -> Puiseux:
        if expr not in self._found:
            self._found[expr] = self._expanded(expr)
        return self._found[expr]

    def _expanded(self, expr: Expr) -> Puiseux:
        if self.x not in expr.free_symbols:
            return Puiseux.term(expr)
        if expr.is_Add:
            is_moved = self.point != 0 and not self.point.is_infinite and expr.is_polynomial(self.x)
            return self._polynomial(expr) if is_moved else Puiseux.sum(map(self.of, expr.args))
        if expr.is_Mul:
            return self._product(map(self.of, expr.args))
        if isinstance(expr, exp):
            return self._exponential(self.of(expr.exp))
        if isinstance(expr, log):
            return self._logarithm(expr.args[0])
        if expr.is_Pow:
            return self._power(expr.base, expr.exp)
        return self._other(expr)

    def _other(self, expr: Expr) -> Puiseux:
        raise LocalExpansionError(f"no expansion is known for {expr}")

    def _product(self, factors: Iterable[Puiseux]) -> Puiseux:
        return reduce(lambda a, b: a.times(b, self.depth), factors)

    def _polynomial(self, expr: Expr) -> Puiseux:
        """Expand a polynomial by Taylor's formula, which finds the leading term however many cancel."""
        given, terms = Poly(expr, self.x).terms(), list[tuple[Gauge, Expr]]()
        for j in range(given[0][0][0] + 1):
            if terms and j >= terms[0][0].rational + self.depth:
                return Puiseux(terms, {PLAIN: j})
            total = Add(*(c * comb(k, j) * self.point ** (k - j) for (k,), c in given if k >= j)).expand()
            terms += [(Gauge(j), total * self.side**j)] if total != 0 else []
        return Puiseux(terms)

    def _exponential(self, argument: Puiseux) -> Puiseux:
        large, constant, small = argument.split()
        exponent = large.pop(LOGARITHM, S.Zero)
        if large and (not self.asymptotic or any(gauge.logs for gauge in large)):
            raise LocalExpansionError("the argument of an exponential has no finite limit")
        growth = Add(*(c * LARGE**-gauge.exponent for gauge, c in large.items()))
        series = small.put_into(lambda k: 1 / factorial(k), self.depth)
        return series.scaled(exp(constant), Gauge.of(exponent, growth))

    def _power(self, base: Expr, exponent: Expr) -> Puiseux:
        if exponent.has(self.x):
            return self._exponential(self.of(exponent).times(self._logarithm(base), self.depth))
        if exponent.is_Integer and exponent > 0:
            half = [self.of(base) if exponent < 4 else self._power(base, exponent // 2)] * 2
            return self._product([self.of(base)] * int(exponent % 2) + (half if exponent > 1 else []))
        c, gauge, small = self._leading(base)
        turn = S.One if exponent.is_integer else exp(self._jump(base, c, gauge) * exponent)
        series = small.put_into(lambda k: Mul(*(exponent - i for i in range(k))) / factorial(k), self.depth)
        power = Gauge.of(gauge.exponent * exponent, gauge.scale.growth * exponent)
        return series.scaled(c**exponent * turn, power)

    def _logarithm(self, argument: Expr) -> Puiseux:
        c, gauge, small = self._leading(argument)
        constant = log(c) + self._jump(argument, c, gauge)
        series = small.put_into(lambda k: Rational((-1) ** (k + 1), k) if k else constant, self.depth)
        return series + Puiseux.term(gauge.exponent, LOGARITHM)

    def _leading(self, expr: Expr) -> tuple[Expr, Gauge, Puiseux]:
        c, gauge, small = self.of(expr).leading()
        self.divisors.add(c)
        return normal_form(c) if c.is_number else sympy.factor(c), gauge, small

    def _jump(self, argument: Expr, c: Expr, gauge: Gauge) -> Expr:
        """``log(argument) - log(c) - log(argument/c)``, where the argument begins with ``c * gauge``."""
        if gauge.scale.growth != 0 or not self._is_real_constant(gauge.exponent):
            raise UnknownBranchError(f"{argument} may wind round 0 near {self.x} = {self.point}")
        if (is_negative := self._lies_on(c, *NEGATIVE_AXIS)) is False:
            return S.Zero
        varying = sympy.factor_terms(argument).as_independent(self.x, as_Add=False)[1]
        if self._is_real(varying) or (gauge.rational >= 0 and self._moves_along_real_axis(argument)):
            return S.Zero
        if not is_negative:
            raise UnknownBranchError(
                f"the branch at {argument} depends on whether {c} is negative; "
                "give the parameters assumptions that settle this"
            )
        return -2 * pi * I if self._is_below_real_axis(argument) else S.Zero

    def _is_below_real_axis(self, expr: Expr) -> bool:
        """The first term that is not real decides."""
        series = self.of(expr)
        for gauge in sorted(series.terms, key=lambda g: g.rank):
            if not self._is_real_constant(c := series.terms[gauge]) and not is_zero(height := im(c)):
                if (sign := sign_of(height)) is None:
                    raise UnknownBranchError(f"the branch at {expr} depends on the sign of {height}")
                return bool(sign * (-1) ** gauge.logs < 0)
        if not series.orders:
            return False
        error = TooFewTermsError if self.depth < _DEEPEST_SEARCH else UnknownBranchError
        raise error(f"it is not known on which side of a branch cut {expr} lies")

    def _lies_on(self, point: Expr, cut: BranchCut) -> bool | None:
        """Whether a point is on a branch cut, and no end of it. None if that is open."""
        place = (point - cut.start) / cut.direction
        if place.is_Rational:
            return bool(0 < place < cut.length)
        if place.is_number:
            s = sympy.Dummy()
            return comparison.holds(sympy.And(s > 0, s < cut.length), {s: place})
        if not (self.strict or place.is_extended_real):
            return False
        along = sympy.re(place)
        if place.is_extended_real is False or along.is_nonpositive or (along - cut.length).is_positive:
            return False
        return True if place.is_nonnegative and cut.length.is_infinite else None

    def _is_real_constant(self, c: Expr) -> bool:
        if (known := c.is_extended_real) is not None:
            return bool(known)
        return comparison.sign(c) is not None if c.is_number else not (self.strict or c.has(I))

    def _moves_along_real_axis(self, expr: Expr) -> bool:
        return self._is_real(expr.as_independent(self.x, as_Add=True)[1])

    def _is_real(self, expr: Expr) -> bool:
        """Whether an expression is proved to be real for all small t."""
        if self.x not in expr.free_symbols:
            return self._is_real_constant(expr)
        if expr == self.x:
            return self._is_real_constant(self.point)
        if not all(self._is_real(part) for part in expr.args if isinstance(part, Expr)):
            return False
        if isinstance(expr, log) or (expr.is_Pow and not expr.exp.is_integer):
            return self._lies_on(self._leading(expr.args[0])[0], *NEGATIVE_AXIS) is False
        return bool(
            expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, exp) or self._is_real_call(expr)
        )

    def _is_real_call(self, call: Expr) -> bool:
        return False


def sign_of(value: Expr) -> int | None:
    """The sign of a real constant, from a ball or from the assumptions on its symbols."""
    if value.is_number:
        return comparison.sign(value)
    return 1 if value.is_positive else -1 if value.is_negative else None
