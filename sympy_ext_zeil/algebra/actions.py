"""The three ways in which an operator ∂ acts on a polynomial ring: a shift, a q-shift and a derivative.

Each moves past a coefficient by Ore's rule, ``∂ a = twisted(a) ∂ + derived(a)``.
"""

from __future__ import annotations

from dataclasses import dataclass

from . import polynomials
from .backend import Poly
from .fraction import Frac


@dataclass(frozen=True)
class Action:
    variable: int

    def moved(self, poly: Poly) -> Poly:
        """The automorphism σ on a polynomial."""
        return poly

    def twisted(self, value: Frac) -> Frac:
        return Frac(self.moved(value.numerator), self.moved(value.denominator))

    def derived(self, value: Frac) -> Frac:
        return Frac.constant(value.ctx, 0)


@dataclass(frozen=True)
class Shift(Action):
    """x becomes x + 1."""

    def moved(self, poly: Poly) -> Poly:
        return polynomials.shift(poly, self.variable, 1)


@dataclass(frozen=True)
class QShift(Action):
    """x, which stands for q**k, becomes q*x. ``base`` is the number of the variable q."""

    base: int

    def moved(self, poly: Poly) -> Poly:
        images = list(poly.context().gens())
        images[self.variable] *= images[self.base]
        return poly.compose(*images)


@dataclass(frozen=True)
class Derivative(Action):
    """d/dx."""

    def twisted(self, value: Frac) -> Frac:
        return value

    def derived(self, value: Frac) -> Frac:
        top, bottom, x = value.numerator, value.denominator, self.variable
        return Frac(top.derivative(x) * bottom - top * bottom.derivative(x), bottom**2)
