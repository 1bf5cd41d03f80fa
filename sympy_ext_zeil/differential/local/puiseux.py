"""Truncated Puiseux series in a small t > 0, with logarithms, symbolic powers and exponential factors."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from sympy import Add, Dummy, Expr, S

from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined, normal_form
from ...terms.zeros import is_zero

#: A rational exponent, or ``math.inf`` for the order of a series that is exact.
Order = Fraction | float
#: Stands for 1/t in an exponential factor.
LARGE = Dummy("large", positive=True)


class LocalExpansionError(UndecidedError):
    """An expression has no expansion of this kind, or none is known."""


class TooFewTermsError(LocalExpansionError):
    """The terms at hand do not settle a question that more terms may settle."""


class ExponentialScale(NamedTuple):
    """The factor ``exp(growth) * t**exponent``. Terms with different scales are never compared."""

    #: A sum of multiples of positive powers of `LARGE`.
    growth: Expr = S.Zero
    #: It has no rational summand.
    exponent: Expr = S.Zero

    def times(self, other: ExponentialScale) -> ExponentialScale:
        return (
            self
            if other is PLAIN
            else ExponentialScale(self.growth + other.growth, self.exponent + other.exponent)
        )


PLAIN = ExponentialScale()


class Gauge(NamedTuple):
    """The function ``scale * t**rational * log(t)**logs``, of which a term is a constant multiple."""

    rational: Order = 0
    logs: int = 0
    scale: ExponentialScale = PLAIN

    @classmethod
    def of(cls, exponent: Expr, growth: Expr = S.Zero) -> Gauge:
        """The gauge ``exp(growth) * t**exponent``."""
        number, rest = exponent.expand().as_coeff_Add(rational=True)
        rational = int(number) if number.is_Integer else Fraction(int(number.p), int(number.q))
        return cls(rational, 0, PLAIN if rest == 0 == growth else ExponentialScale(growth.expand(), rest))

    @property
    def exponent(self) -> Expr:
        return S(self.rational) + self.scale.exponent

    @property
    def rank(self) -> tuple[Order, int]:
        """Within one scale, the larger function has the lower rank."""
        return self.rational, -self.logs


ONE, LOGARITHM = Gauge(), Gauge(logs=1)


class Puiseux:
    """A finite sum of terms, and for each scale a remainder ``O(scale * t**order)``, up to logarithms.

    A scale for which no order is given has no remainder.
    """

    def __init__(
        self, terms: Iterable[tuple[Gauge, Expr]], orders: Mapping[ExponentialScale, Order] | None = None
    ):
        budget.checkpoint()
        self.orders = {scale: order for scale, order in (orders or {}).items() if order < math.inf}
        groups: dict[Gauge, list[Expr]] = {}
        for gauge, coefficient in terms:
            if gauge.rational < self.order(gauge.scale):
                groups.setdefault(gauge, []).append(coefficient)
        # Only a sum can cancel, so a single product keeps the form in which it came.
        sums = ((g, normal_form(Add(*parts)) if parts[1:] else parts[0]) for g, parts in groups.items())
        self.terms = {gauge: c for gauge, c in sums if c != 0}
        if not all(map(is_defined, self.terms.values())):
            raise LocalExpansionError("a coefficient of the expansion is not finite")

    @classmethod
    def term(cls, coefficient: Expr, gauge: Gauge = ONE) -> Puiseux:
        return cls([(gauge, coefficient)])

    @classmethod
    def sum(cls, summands: Iterable[Puiseux]) -> Puiseux:
        terms, orders = list[tuple[Gauge, Expr]](), dict[ExponentialScale, Order]()
        for series in summands:
            terms += series.terms.items()
            for scale, order in series.orders.items():
                orders[scale] = min(order, orders.get(scale, order))
        return cls(terms, orders)

    @property
    def scales(self) -> list[ExponentialScale]:
        return list(dict.fromkeys([*(gauge.scale for gauge in self.terms), *self.orders]))

    def order(self, scale: ExponentialScale = PLAIN) -> Order:
        return self.orders.get(scale, math.inf)

    def valuation(self, scale: ExponentialScale = PLAIN) -> Order:
        """The lowest rational exponent in a scale, which is the order if no term is known."""
        return min((g.rational for g in self.terms if g.scale == scale), default=self.order(scale))

    def __add__(self, other: Puiseux) -> Puiseux:
        return Puiseux.sum([self, other])

    def times(self, other: Puiseux, depth: Order = math.inf) -> Puiseux:
        """The product, without the terms whose exponent exceeds the lowest by ``depth`` or more."""
        kept, orders = [], dict[ExponentialScale, Order]()
        for a, b in ((a, b) for a in self.scales for b in other.scales):
            scale, low, other_low = a.times(b), self.valuation(a), other.valuation(b)
            order = min(low + other.order(b), other_low + self.order(a), orders.get(scale, math.inf))
            for p, c in self.terms.items():
                for q, d in other.terms.items():
                    if (rational := p.rational + q.rational) >= order or (p.scale, q.scale) != (a, b):
                        continue
                    if rational >= low + other_low + depth:
                        order = rational
                    else:
                        kept.append((Gauge(rational, p.logs + q.logs, scale), c * d))
            orders[scale] = order
        return Puiseux(kept, orders)

    def scaled(self, factor: Expr, gauge: Gauge = ONE) -> Puiseux:
        return self.times(Puiseux.term(factor, gauge))

    def leading(self) -> tuple[Expr, Gauge, Puiseux]:
        """``(c, gauge, u)`` with ``self == c * gauge * (1 + u)``, where c is not 0 and u tends to 0."""
        if len(self.scales) != 1:
            raise LocalExpansionError("no term of the expansion dominates the others")
        kept = dict(self.terms)
        for gauge in sorted(self.terms, key=lambda g: g.rank):
            if not is_zero(coefficient := kept.pop(gauge)):
                if gauge.logs:
                    raise LocalExpansionError("the leading term of the expansion has a logarithm")
                inverse = Gauge.of(-gauge.exponent, -gauge.scale.growth)
                return coefficient, gauge, Puiseux(kept.items(), self.orders).scaled(1 / coefficient, inverse)
        raise TooFewTermsError("all known terms of the expansion cancel")

    def split(self) -> tuple[dict[Gauge, Expr], Expr, Puiseux]:
        """The terms that are unbounded as t tends to 0, the constant term, and the rest."""
        if any(scale != PLAIN for scale in self.scales):
            raise LocalExpansionError(
                "the argument of a function has a symbolic power or an exponential factor"
            )
        if self.order() <= 0:
            raise TooFewTermsError("the constant term of the expansion is not known")
        large = {g: c for g, c in self.terms.items() if g.rank < ONE.rank and not is_zero(c)}
        small = Puiseux(((g, c) for g, c in self.terms.items() if g.rational > 0), self.orders)
        return large, normal_form(self.terms.get(ONE, S.Zero)), small

    def length(self, depth: Order) -> int:
        """How many powers of this series, which tends to 0, begin below ``t**depth``."""
        return max(math.ceil(depth / self.valuation()), 1)

    def put_into(self, coefficient: Callable[[int], Expr], depth: Order) -> Puiseux:
        """The power series with these coefficients at this series, which tends to 0.

        It asks for `length` coefficients, and for one more if the first is 0.
        """
        first, low = coefficient(0), self.valuation()
        if low == math.inf:
            return Puiseux.term(first)
        count = self.length(depth) + (first == 0)
        order, power, terms = min(count * low, self.order()), self, [(ONE, first)]
        for k in range(1, count):
            power = power.times(self, order - k * low) if k > 1 else self
            factor = coefficient(k)
            terms += [(gauge, factor * c) for gauge, c in power.terms.items() if factor != 0]
        return Puiseux(terms, {PLAIN: order})

    def derivative(self) -> Puiseux:
        """The derivative in t of a series without exponential factors."""
        terms = []
        for gauge, c in self.terms.items():
            lower = gauge._replace(rational=gauge.rational - 1)
            terms.append((lower, c * gauge.exponent))
            terms += [(lower._replace(logs=gauge.logs - 1), c * gauge.logs)] if gauge.logs else []
        return Puiseux(terms, {scale: order - 1 for scale, order in self.orders.items()})

    def integral(self) -> Puiseux:
        """The integral from 0 to t, of a series in the plain scale."""
        if self.order() <= -1:
            raise TooFewTermsError("too few terms are known to integrate the expansion")
        if self.valuation() <= -1 or any(scale != PLAIN for scale in self.scales):
            raise LocalExpansionError("a derivative is not integrable at the point")
        terms = []
        for gauge, c in self.terms.items():
            higher = gauge._replace(rational=gauge.rational + 1)
            for logs in range(gauge.logs, -1, -1):
                terms.append((higher._replace(logs=logs), c / higher.exponent))
                c *= -logs / higher.exponent
        return Puiseux(terms, {PLAIN: self.order() + 1})
