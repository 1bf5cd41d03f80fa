"""Finite transseries with explicit remainders, and the elementary functions of them.

Each operation returns an enclosure that holds for every integer from the start of the horizon on. Where it
cannot, it raises `NoTransseriesError`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial

import sympy
from sympy import Expr, Rational, S

from ...algebra.backend import settings
from ...runtime import budget
from .. import balls
from ..balls import Ball, arb
from ..exact import logarithm, normal
from .monomials import (
    LOGARITHM,
    ONE,
    POWER,
    Level,
    NoTransseriesError,
    TooEarlyError,
    Transmonomial,
    power_of_k,
)
from .taylor_models import Horizon, TaylorModel

_MOST_PARTS = 400


class Transseries:
    """A sum of Taylor models in 1/k, each times a transmonomial."""

    def __init__(self, horizon: Horizon, parts: Iterable[tuple[Transmonomial, TaylorModel]] = ()) -> None:
        self.horizon = horizon
        merged: dict[Transmonomial, TaylorModel] = {}
        for monomial, model in parts:
            key, valuation = monomial.split
            model = model.shifted(valuation)
            merged[key] = merged[key].plus(model, horizon) if key in merged else model
        self.parts = {key: model for key, model in merged.items() if not model.is_zero}
        if len(self.parts) > _MOST_PARTS:
            raise NoTransseriesError("its expansion is too long")

    def constant(self, number: Expr | int, monomial: Transmonomial = ONE) -> Transseries:
        """An exact number times a monomial, on the same horizon."""
        exact = S(number)
        if not (ball := balls.by_arb(exact, {})) or not ball.is_finite() or ball.contains(0):
            ball = balls.enclose(exact, settings.prec)
        if not ball.is_finite():
            raise NoTransseriesError(f"{exact} has no value")
        return Transseries(self.horizon, [(monomial, TaylorModel.constant(ball, lambda: exact).stripped())])

    def bounded(self, ball: Ball, monomial: Transmonomial = ONE) -> Transseries:
        """A function with values in the ball, times a monomial."""
        if not ball.is_finite():
            raise TooEarlyError("a later term may be undefined")
        return Transseries(self.horizon, [(monomial, TaylorModel.bounded(ball))])

    def __add__(self, other: Transseries) -> Transseries:
        return Transseries(self.horizon, [*self.parts.items(), *other.parts.items()])

    def __mul__(self, other: Transseries) -> Transseries:
        budget.checkpoint()
        pairs = ((a, b) for a in self.parts.items() for b in other.parts.items())
        return Transseries(self.horizon, ((m * n, p.times(q, self.horizon)) for (m, p), (n, q) in pairs))

    def terms(self) -> Iterator[tuple[Transmonomial, TaylorModel]]:
        """Each model with the monomial that its first coefficient multiplies."""
        return ((key * power_of_k(-model.valuation), model) for key, model in self.parts.items())

    def dominant(self) -> tuple[Transmonomial, TaylorModel]:
        """The term that grows fastest. Of several, the one with the largest coefficient."""
        if not self.parts:
            raise NoTransseriesError("its terms divide by 0")
        (best, lead), *others = self.terms()
        for monomial, model in others:
            trend = (monomial / best).trend
            if trend > 0 or (trend == 0 and abs(model.poly[0]) > abs(lead.poly[0])):
                best, lead = monomial, model
        return best, lead

    def enclosure(self, unit: Transmonomial = ONE) -> Ball:
        """A ball around all values of the quotient by a monomial."""
        start, u = self.horizon.start, self.horizon.u
        return sum((model.poly(u) * (m / unit).enclosure(start) for m, model in self.terms()), Ball(0))

    @property
    def tends_to_zero(self) -> bool:
        return all(monomial.trend < 0 for monomial, _ in self.terms())

    def sign(self) -> int:
        """The sign that all its values have."""
        if not self.parts:
            return 0
        unit, _ = self.dominant()
        ball = self.enclosure(unit)
        if not (unit.is_positive and ball.imag.is_zero()):
            raise NoTransseriesError("its sign is not constant")
        if ball.contains(0):
            raise TooEarlyError("its sign may still change")
        return 1 if ball.real > 0 else -1

    def series(self, coefficient: Callable[[int], Expr], rest: Callable[[int, Ball], Ball]) -> Transseries:
        """F of this, which tends to 0, by Horner's rule on the expansion of F at 0.

        ``rest(n, ball)`` encloses (F(h) - the first n terms)/h**n for all h in the ball.
        """
        if not self.parts:
            return self.constant(coefficient(0))
        level, rate = next(iter(self.dominant()[0].rates.items()))
        order = self.horizon.order
        count = 3 if level > POWER else 5 * order // 2
        if level == POWER:
            count = max(math.ceil(order / max(-float(rate), 0.25)), 2)
        total = self.bounded(rest(count, self.enclosure().union(Ball(0))))
        for j in reversed(range(count)):
            total = total * self + self.constant(coefficient(j))
            if level == POWER and len(total.parts) > 2:
                total = total._absorbing(power_of_k(-order))
        return total

    def _absorbing(self, unit: Transmonomial) -> Transseries:
        """With the terms that are smaller than the monomial moved into one remainder."""
        kept: dict[Transmonomial, TaylorModel] = {}
        rest: dict[Transmonomial, TaylorModel] = {}
        for key, (monomial, model) in zip(self.parts, self.terms()):
            (rest if (monomial / unit / power_of_k(-1)).trend < 0 else kept)[key] = model
        remainder = Transseries(self.horizon, rest.items()).enclosure(unit)
        return Transseries(self.horizon, kept.items()) + self.bounded(remainder, unit)

    def _factored(self, *, off_the_cut: bool) -> tuple[Transmonomial, Ball, Expr, Transseries | None]:
        """m, a ball around this/m, c and h such that this is c*m*(1 + h). h tends to 0, or is None."""
        unit, lead = self.dominant()
        ball = self.enclosure(unit)
        if off_the_cut and not unit.is_positive:
            raise NoTransseriesError("it winds around a branch point")
        if ball.contains(0) or (off_the_cut and _meets_the_cut(ball)):
            raise TooEarlyError("a later term may be undefined")
        if not lead.length:
            return unit, ball, S.NaN, None
        others = [
            (key, model.without(1).stripped() if model is lead else model)
            for key, model in self.parts.items()
        ]
        c = lead.exact(0)
        h = Transseries(self.horizon, others) * self.constant(1 / c, ONE / unit)
        return unit, ball, c, h if h.tends_to_zero else None

    def power(self, exponent: Expr) -> Transseries:
        """The principal power with a constant exponent."""
        if (
            exponent.is_Integer
            and exponent > 0
            and (len(self.parts) < 2 or exponent <= self.horizon.order + 20)
        ):
            if exponent == 1:
                return self
            half = self.power(exponent // 2)
            return half * half * self if exponent % 2 else half * half
        unit, ball, c, h = self._factored(off_the_cut=not exponent.is_Integer)
        a = balls.enclose(exponent, settings.prec)
        if h is None:
            return self.bounded(_power(ball, a), unit**exponent)

        def rest(n: int, within: Ball) -> Ball:
            return (a - n + 1).rising(n) / arb.fac_ui(n) * _power(1 + within, a - n)

        return h.series(partial(_binomial, exponent), rest) * self.constant(c**exponent, unit**exponent)

    def log(self) -> Transseries:
        """The principal logarithm."""
        unit, ball, c, h = self._factored(off_the_cut=True)
        if unit[LOGARITHM] != 0:
            raise NoTransseriesError("it has an iterated logarithm")
        if h is None:
            total = self.bounded(ball.log())
        else:
            total = self.constant(logarithm(c)) + h.series(
                lambda j: Rational((-1) ** (j + 1), j) if j else S.Zero,
                lambda n, within: -_power(-1 - within, Ball(-n)) / n,
            )
        for (alpha, beta), rate in unit.exponents.items():
            total += self.constant(rate, Transmonomial({POWER: S(alpha), LOGARITHM: S(beta)}))
        return total

    def exp(self) -> Transseries:
        exponents: dict[Level, Expr] = {}
        constant, rest = S.Zero, []
        for key, model in self.parts.items():
            while not model.is_zero and (monomial := key * power_of_k(-model.valuation)).trend >= 0:
                if monomial.trend == 0 and not (model.length and monomial == ONE):
                    break
                if not model.length:
                    raise NoTransseriesError("an exponent is not known well enough")
                if monomial == ONE:
                    constant = model.exact(0)
                else:
                    exponents[_level(monomial)] = normal(model.exact(0))
                model = model.without(1).stripped()
            rest.append((key, model))
        h, factor = (
            Transseries(self.horizon, rest),
            self.constant(sympy.exp(constant), Transmonomial(exponents)),
        )
        if not h.tends_to_zero:
            return factor * self.bounded(h.enclosure().exp())
        return factor * h.series(
            lambda j: Rational(1, math.factorial(j)), lambda n, within: within.exp() / arb.fac_ui(n)
        )


def _meets_the_cut(ball: Ball) -> bool:
    return not (ball.imag.is_zero() or ball.real > 0 or not ball.imag.contains(0))


def _power(ball: Ball, exponent: Ball) -> Ball:
    """Arb's power of a wide ball is far too wide, so a real one is taken at its ends."""
    if ball.contains(0):
        return balls.unknown()
    if ball.imag.is_zero() and exponent.imag.is_zero():
        return (Ball(ball.real.lower()) ** exponent).union(Ball(ball.real.upper()) ** exponent)
    if exponent.is_exact() and exponent.contains_integer() and ball.real < 0:
        return Ball(-1) ** exponent * _power(-ball, exponent)
    return (ball.log() * exponent).exp()


def _binomial(top: Expr, j: int) -> Expr:
    if top.is_Rational:
        return Rational(math.prod(top.p - i * top.q for i in range(j)), top.q**j * math.factorial(j))
    return sympy.Mul(*(top - i for i in range(j))) / math.factorial(j)


def _level(monomial: Transmonomial) -> Level:
    alpha, beta = monomial[POWER], monomial[LOGARITHM]
    if not (monomial.exponents.keys() <= {POWER, LOGARITHM} and alpha.is_Rational and beta.is_Integer):
        raise NoTransseriesError("an exponent grows faster than a polynomial")
    return int(alpha) if alpha.is_Integer else Fraction(alpha.p, alpha.q), int(beta)
