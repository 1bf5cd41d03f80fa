"""Taylor models in u = 1/k: a polynomial in u whose last coefficient encloses the remainder.

Balls cannot show that leading coefficients cancel. So a model also knows its coefficients exactly, and
computes those only when they are asked for.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

from sympy import Add, Expr, S

from ...algebra.backend import BallPoly, settings
from .. import balls
from ..balls import Ball, arb
from ..exact import normal, vanishes

#: The length of a model without a remainder.
COMPLETE = 10**15
_MOST_CANCELLED = 16


@dataclass(frozen=True)
class Horizon:
    """A model holds for all k >= start, and keeps at most ``order`` coefficients."""

    start: int
    order: int

    @cached_property
    def u(self) -> Ball:
        """A ball around all values of 1/k."""
        return Ball((1 / arb(self.start)).union(0))


@dataclass(frozen=True)
class TaylorModel:
    """u**valuation * poly(u). The first ``length`` coefficients are constants, and the next depends on k."""

    valuation: int
    poly: BallPoly
    length: int
    exact: Callable[[int], Expr]

    @staticmethod
    def constant(ball: Ball, exact: Callable[[], Expr]) -> TaylorModel:
        return TaylorModel(0, BallPoly([ball]), COMPLETE, cache(lambda j: S.Zero if j else exact()))

    @staticmethod
    def bounded(ball: Ball) -> TaylorModel:
        """A function of which only an enclosure is known."""
        return TaylorModel(0, BallPoly([ball]), 0, lambda j: S.NaN)

    @property
    def is_zero(self) -> bool:
        return not self.poly.length()

    def shifted(self, power: int) -> TaylorModel:
        """Times u**power."""
        return TaylorModel(self.valuation + power, self.poly, self.length, self.exact) if power else self

    def without(self, count: int) -> TaylorModel:
        """Less its first coefficients, which are constants."""
        length = self.length if self.length == COMPLETE else self.length - count
        poly = self.poly.right_shift(count)
        return TaylorModel(self.valuation + count, poly, length, lambda j: self.exact(j + count))

    def cut(self, length: int, horizon: Horizon) -> TaylorModel:
        """With all coefficients from that one on moved into the remainder."""
        length = min(length, self.length)
        if self.poly.length() <= length:
            return self
        poly = self.poly.truncate(length)
        poly[length] = self.poly.right_shift(length)(horizon.u)
        return TaylorModel(self.valuation, poly, length, self.exact)

    def times(self, other: TaylorModel, horizon: Horizon) -> TaylorModel:
        @cache
        def exact(j: int) -> Expr:
            return normal(Add(*(self.exact(i) * other.exact(j - i) for i in range(j + 1))))

        valuation, length = self.valuation + other.valuation, min(self.length, other.length)
        return TaylorModel(valuation, self.poly * other.poly, length, exact).cut(horizon.order, horizon)

    def plus(self, other: TaylorModel, horizon: Horizon) -> TaylorModel:
        if (gap := other.valuation - self.valuation) < 0:
            return other.plus(self, horizon)

        @cache
        def exact(j: int) -> Expr:
            return self.exact(j) + other.exact(j - gap) if j >= gap else self.exact(j)

        shift = min(gap, horizon.order)
        lower = other.poly if shift == gap else other.poly * horizon.u ** (gap - shift)
        length = min(self.length, other.length + gap)
        total = TaylorModel(self.valuation, self.poly + lower.left_shift(shift), length, exact)
        return total.cut(horizon.order, horizon).stripped()

    def stripped(self) -> TaylorModel:
        """Without leading coefficients that are shown to be 0."""
        model = self
        for _ in range(_MOST_CANCELLED):
            if model.is_zero or not model.length or balls.is_clear_of_zero(model.poly[0], settings.prec // 2):
                break
            if not (model.poly[0].is_zero() or vanishes(model.exact(0))):
                poly = BallPoly([balls.enclose(model.exact(0), settings.prec), *model.poly.coeffs()[1:]])
                return replace(model, poly=poly)
            model = model.without(1)
        return model
