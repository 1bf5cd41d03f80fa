"""Gosper's operator (3.7), and the simplification (3.11) of a polynomial by its images."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from ..algebra.actions import Action, Derivative, QShift
from ..algebra.backend import Poly
from ..algebra.polynomials import degree, shift
from ..runtime.budget import checkpoint
from .gosper_form import SHIFT, GosperForm, K

_LONG_OPERATOR = 400


class Simplified(NamedTuple):
    """``scale * c == G(simplificator) + remainder``, with a scale that is free of k."""

    scale: Poly
    simplificator: Poly
    remainder: Poly


class GosperOperator:
    """(3.7): ``G(y) = a(k) y(k+1) - b(k-1) y(k)``, or for a derivative ``G(y) = (b y)' + a y``.

    G raises the degree of every power of k by ``excess``, but for at most one power, the ``special`` one,
    whose image is lower.
    """

    def __init__(self, form: GosperForm, action: Action = SHIFT) -> None:
        a, b = form.a.expand(), action.stepped(form.b, -1).expand()
        self._k = a.context().gen(K)
        self._images: list[tuple[Poly, Poly]] = []
        self._denominator = self._k**0
        is_long = action == SHIFT and len(a) + len(b) >= _LONG_OPERATOR
        self._factors = (form.a, form.b.shift(K, -1)) if is_long else None
        if isinstance(action, QShift):
            self._denominator = action.base.denominator().expand()
            self._coming = _shifted_images(a, b, action.base.numerator().expand(self._k), self.power(1))
            self.excess, self.special = _q_degrees(a, b, action)
        elif isinstance(action, Derivative):
            self._coming = _derived_images(b, a + b.derivative(K))
            self.excess, self.special = _degrees(b, a + b.derivative(K))
        else:
            self._coming = _shifted_images(a, b, self._k + 1, self._k)
            self.excess, self.special = _degrees(a, a - b)

    def power(self, exponent: int) -> Poly:
        """A power of k, times the constant that keeps its image a polynomial if q is a fraction."""
        return (self._denominator * self._k) ** exponent

    def degree_bound(self, right_degree: int) -> int:
        """The highest degree that y can have if G(y) has at most the given one; -1 if y must be 0."""
        return max(right_degree - self.excess, -1 if self.special is None else self.special)

    def image(self, power: int) -> tuple[Poly, Poly]:
        """G of that `power`, and its coefficient of ``k**(power + excess)``."""
        while len(self._images) <= power:
            checkpoint()
            image = next(self._coming)
            self._images.append((image, image // self._k ** max(len(self._images) + self.excess, 0)))
        return self._images[power]

    def simplify(self, c: Poly) -> Simplified:
        """(3.11): cancel the leading terms of c with images of powers of k, as far as they reach.

        What remains has a degree below ``excess``, but for the one term that the special power misses.
        """
        if self._factors is None or self.excess < 1:
            return self._cancel_leading_terms(c, 0)
        # The low coefficients of the images are the long ones. It is cheaper to multiply by G's factors.
        scale, y, _ = self._cancel_leading_terms(c, self.excess)
        a, b = self._factors
        return Simplified(scale, y, scale * c - a.expand(shift(y, K, 1)) + b.expand(y))

    def _cancel_leading_terms(self, c: Poly, least: int) -> Simplified:
        """`simplify`, but the remainder's powers of k below ``least`` are not computed."""
        zero, cut = c.context().constant(0), self._k**least
        c = c - c % cut if least else c
        scale, simplificator, missed = zero + 1, zero, zero
        while c and (top := degree(c, K)) >= self.excess:
            checkpoint()
            power = top - self.excess
            lead = c // self._k**top
            if power == self.special:
                missed = lead * self._k**top
                c -= missed
                continue
            image, pivot = self.image(power)
            common = lead.gcd(pivot)
            lead, pivot = lead / common, pivot / common
            if not pivot.is_one():
                c, scale, simplificator, missed = (pivot * p for p in (c, scale, simplificator, missed))
            c -= lead * (image - image % cut if least else image)
            simplificator += lead * self.power(power)
        return Simplified(scale, simplificator, c + missed)


def _shifted_images(forward: Poly, backward: Poly, moved: Poly, unmoved: Poly) -> Iterator[Poly]:
    while True:
        yield forward - backward
        forward, backward = forward * moved, backward * unmoved


def _derived_images(slope: Poly, plain: Poly) -> Iterator[Poly]:
    k = slope.context().gen(K)
    yield plain
    for power in count(1):
        yield (power * slope + plain * k) * k ** (power - 1)


def _degrees(slope: Poly, plain: Poly) -> tuple[int, int | None]:
    """The excess and the special power of ``slope * δy + plain * y``, where δ lowers degrees by one."""
    k, excess = slope.context().gen(K), degree(slope, K) - 1
    if degree(plain, K) > excess:
        return degree(plain, K), None
    # G(k**j) starts with (j*rate + offset) * k**(j + excess).
    rate, offset = slope // k ** (excess + 1), plain // k ** max(excess, 0)
    root = -offset.leading_coefficient() // rate.leading_coefficient()
    return excess, int(root) if root >= 0 and not rate * root + offset else None


def _q_degrees(a: Poly, b: Poly, action: QShift) -> tuple[int, int | None]:
    """The excess and the special power for a q-shift, where ``G(x**j) == (a * q**j - b) * x**j``."""
    excess = max(degree(a, K), degree(b, K))
    top = a.context().gen(K) ** excess
    root = action.logarithm(b // top, a // top)
    return excess, root if root is not None and root >= 0 else None
