"""Gosper's operator (3.7), and the simplification (3.11) of a polynomial by its images."""

from __future__ import annotations

from typing import NamedTuple

from ..algebra.backend import Poly
from ..algebra.polynomials import degree
from ..budget import checkpoint
from .gosper_form import GosperForm, K


class Simplified(NamedTuple):
    """``scale * c == G(simplificator) + remainder``, with a scale that is free of k."""

    scale: Poly
    simplificator: Poly
    remainder: Poly


class GosperOperator:
    """(3.7): ``G(y) = a(k) y(k+1) - b(k-1) y(k)``.

    G raises the degree of every power of k by ``excess``, but for at most one power, the ``special`` one,
    whose image is lower.
    """

    def __init__(self, form: GosperForm) -> None:
        a, b = form.a.expand(), form.b.shift(K, -1).expand()
        self._k = a.context().gen(K)
        self._next_terms = a, b
        self._images: list[tuple[Poly, Poly]] = []
        self.special: int | None = None
        self.excess = max(degree(a, K), degree(b, K))
        if degree(a - b, K) < self.excess:
            # The leading terms cancel. G(k**j) then starts with (j*slope + offset) * k**(j + excess).
            slope = a // self._k**self.excess
            self.excess -= 1
            offset = (a - b) // self._k ** max(self.excess, 0)
            root = -offset.leading_coefficient() // slope.leading_coefficient()
            if root >= 0 and not slope * root + offset:
                self.special = int(root)

    def degree_bound(self, right_degree: int) -> int:
        """The highest degree that y can have if G(y) has at most the given one; -1 if y must be 0."""
        return max(right_degree - self.excess, -1 if self.special is None else self.special)

    def image(self, power: int) -> tuple[Poly, Poly]:
        """``G(k**power)``, and its coefficient of ``k**(power + excess)``."""
        while len(self._images) <= power:
            checkpoint()
            forward, backward = self._next_terms
            image = forward - backward
            self._images.append((image, image // self._k ** max(len(self._images) + self.excess, 0)))
            self._next_terms = forward * (self._k + 1), backward * self._k
        return self._images[power]

    def simplify(self, c: Poly) -> Simplified:
        """(3.11): cancel the leading terms of c with images of powers of k, as far as they reach.

        What remains has a degree below ``excess``, but for the one term that the special power misses.
        """
        zero = c.context().constant(0)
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
            c -= lead * image
            simplificator += lead * self._k**power
        return Simplified(scale, simplificator, c + missed)
