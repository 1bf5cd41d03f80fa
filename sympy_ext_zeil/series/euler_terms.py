"""A summand as rational functions times signs times nested harmonic sums."""

from __future__ import annotations

import math
from itertools import product

from sympy import (
    Add,
    Dummy,
    EulerGamma,
    Expr,
    S,
    Sum,
    Symbol,
    factorial,
    floor,
    harmonic,
    log,
    polygamma,
    zeta,
)

from ..algebra.fraction import Frac
from ..differential.solving.iterated import collected
from ..runtime import budget
from ..terms.constants import Field, is_defined, value_at
from .euler_values import Index, stuffle

#: The sum of ``rational(m) * sign**m * (the nested sum of an index, over m > n1 > n2 > ...)``.
Terms = dict[tuple[int, Index], Frac]

MOST_SHIFT = 100
# The number of nested sums in a product doubles with each factor.
_MOST_DEPTH = 9


class NotEulerSum(Exception):
    """The summand is outside the class."""


def in_harmonics(summand: Expr, k: Symbol) -> Expr:
    """The summand with harmonic numbers of integers for polygamma, zeta(s, a) and other harmonic numbers."""

    def plain(call: Expr) -> Expr:
        if isinstance(call, polygamma):
            order, z = call.args
            return (
                harmonic(z - 1) - EulerGamma
                if order == 0
                else (-1) ** (order + 1) * factorial(order) * tail(order + 1, z)
            )
        return tail(*call.args) if len(call.args) == 2 else call

    def tail(order: Expr, z: Expr) -> Expr:
        return zeta(order) - harmonic(z - 1, order)

    def whole(call: Expr) -> Expr:
        z, order = call.args[0] + S.Half, _order(call)
        if not z.subs(k, 0).is_Integer or z.has(floor):
            return call
        constant = -2 * log(2) if order == 1 else (2 - 2**order) * zeta(order)
        return 2**order * harmonic(2 * z, order) - harmonic(z, order) + constant

    summand = summand.replace(lambda part: isinstance(part, polygamma | zeta) and part.has(k), plain)
    return summand.replace(lambda part: isinstance(part, harmonic) and part.has(k), whole)


def _order(call: Expr) -> Expr:
    return call.args[1] if len(call.args) > 1 else S.One


class EulerSumReader:
    """Reads expressions in k at k = m/step. With step 2, the terms are right for even m."""

    def __init__(self, field: Field, step: int) -> None:
        self._field, self._step = field, step
        self._one = Frac.constant(field.ctx, 1)
        #: The terms are right from this k on.
        self.start = 1

    def read(self, expr: Expr, k: Symbol) -> Terms:
        budget.checkpoint()
        if expr == k:
            return {(1, ()): Frac(self._field.ctx.gen(0), self._field.ctx.constant(self._step))}
        if k not in expr.free_symbols:
            return collected([((1, ()), self._constant(expr))])
        if expr.is_Add:
            return collected(item for part in expr.args for item in self.read(part, k).items())
        if expr.is_Mul:
            return self._product([self.read(part, k) for part in expr.args])
        if expr.is_Pow and expr.exp.is_Integer:
            return self._power(self.read(expr.base, k), int(expr.exp))
        if expr.is_Pow and expr.base == -1:
            slope, offset = _affine(expr.exp, k)
            if slope % 2 and self._step > 1:
                raise NotEulerSum
            return {(-1 if slope % 2 else 1, ()): -self._one if offset % 2 else self._one}
        j = Dummy(integer=True, positive=True)
        if isinstance(expr, harmonic) and _order(expr).is_Integer and _order(expr) > 0:
            if expr.args[0] == floor(k / 2):
                return self._partial_sum(
                    2 ** (_order(expr) - 1) * (1 + (-1) ** j) / j ** _order(expr), j, S.One, k, k
                )
            return self._partial_sum(j ** -_order(expr), j, S.One, expr.args[0], k)
        if isinstance(expr, Sum):
            *inner, (index, lower, upper) = expr.limits
            term = Sum(expr.function, *inner) if inner else expr.function
            outside, term = _split(term, index)
            if k not in term.free_symbols and lower.is_Integer:
                return self._product(
                    [self.read(outside, k), self._partial_sum(term.subs(index, j), j, lower, upper, k)]
                )
        raise NotEulerSum

    def _constant(self, expr: Expr) -> Frac:
        own = Field(self._field.generators, [expr]) if is_defined(expr) else None
        if own is None or own.generators != self._field.generators:
            raise NotEulerSum
        return own.read(expr)

    def _product(self, factors: list[Terms]) -> Terms:
        result = factors[0]
        for factor in factors[1:]:
            if _depth(result) + _depth(factor) > _MOST_DEPTH:
                raise NotEulerSum
            result = collected(
                ((e * f, index), a * b * Frac.constant(a.ctx, count))
                for ((e, u), a), ((f, v), b) in product(result.items(), factor.items())
                for index, count in stuffle(u, v).items()
            )
        return result

    def _power(self, base: Terms, exponent: int) -> Terms:
        if abs(exponent) > MOST_SHIFT:
            raise NotEulerSum
        if exponent > 0:
            return self._product([base] * exponent)
        if len(base) != 1 or any(index for _, index in base):
            raise NotEulerSum
        return {(sign**-exponent, ()): value**exponent for (sign, _), value in base.items()}

    def _partial_sum(self, term: Expr, j: Symbol, lower: Expr, upper: Expr, k: Symbol) -> Terms:
        """The nested sums below slope*k, and the few terms by which the true limits differ."""
        slope, offset = _affine(upper, k)
        if slope not in (1, self._step) or max(abs(offset), abs(lower)) > MOST_SHIFT:
            raise NotEulerSum
        inner, nested = EulerSumReader(self._field, 1), []
        for (sign, index), value in inner.read(term, j).items():
            s = int(value.denominator.degrees()[0])
            weight = value * Frac(value.ctx.gen(0) ** s)
            if s < 1 or weight.numerator.degrees()[0] or weight.denominator.degrees()[0] or inner.start > 1:
                raise NotEulerSum
            nested += self._stretched(((s, sign), *index), weight, self._step // slope)
        self.start = max(self.start, -offset, int(lower) - 1 - offset)
        above = Add(*(term.subs(j, slope * k + i) for i in range(offset + 1)))
        above -= Add(*(term.subs(j, slope * k + i) for i in range(offset + 1, 0)))
        rest = above - value_at(Sum(term, (j, 1, lower - 1)), {})
        return collected([*nested, *self.read(rest, k).items()])

    def _stretched(self, index: Index, weight: Frac, ratio: int) -> list[tuple[tuple[int, Index], Frac]]:
        """A nested sum below m/ratio, as sums below m."""
        if ratio == 1:
            return [((1, index), weight)]
        if any(sign < 0 for _, sign in index):
            raise NotEulerSum
        weight *= Frac.constant(weight.ctx, math.prod(2 ** (s - 1) for s, _ in index))
        return [((1, variant), weight) for variant in product(*(((s, 1), (s, -1)) for s, _ in index))]


def _split(term: Expr, index: Symbol) -> tuple[Expr, Expr]:
    """The factors that are free of an index, those inside an inner sum too, and the others."""
    if not isinstance(term, Sum):
        return tuple(term.as_independent(index, as_Add=False))
    outside, function = term.function.as_independent(index, *term.variables, as_Add=False)
    return outside, Sum(function, *term.limits)


def _depth(terms: Terms) -> int:
    return max((len(index) for _, index in terms), default=0)


def _affine(expr: Expr, k: Symbol) -> tuple[int, int]:
    slope, offset = expr.diff(k), expr.subs(k, 0)
    if not (slope.is_Integer and offset.is_Integer):
        raise NotEulerSum
    return int(slope), int(offset)
