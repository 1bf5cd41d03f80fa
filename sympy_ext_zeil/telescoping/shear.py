"""The substitution of ``k + slope * n`` for k, which keeps the telescoper and can make the term far flatter.

Modulo differences in k, a shift in k does nothing. So ``1/(14*k + 15*n)!`` has the telescoper of
``1/(14*k + n)!``, whose systems grow by one equation an order, and not by fifteen.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..algebra import polynomials, scaled
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..algebra.scaled import Scaled
from ..runtime.budget import checkpoint
from .gosper_form import K
from .telescoper import Telescoper


def steepness(in_n: Factored) -> int:
    """The degrees in k of the numerator and the denominator of the quotient in n, added up."""
    return sum(factor.degree(K) * abs(power) for factor, power in in_n.powers.items())


def flattest(in_k: Factored, in_n: Factored, n: int) -> tuple[int, Factored]:
    """The slope for which ``F(n+1, k+slope) / F(n, k)`` is least steep, and that quotient."""
    slope, following = 0, in_k.shift(n, 1)
    for direction in (1, -1):
        while True:
            checkpoint()
            candidate = in_n * following.shift(K, slope + min(direction, 0)) ** direction
            if steepness(candidate) >= steepness(in_n):
                break
            slope, in_n = slope + direction, candidate
    return slope, in_n


def by_shear(
    in_k: Factored, in_n: Factored, n: int, search: Callable[[Factored, Factored], Telescoper]
) -> Telescoper:
    """The telescoper that ``search`` finds for the flattest shear of a term."""
    slope, flat = flattest(in_k, in_n, n)
    found = search(sheared(in_k, n, slope), sheared(flat, n, slope))
    steps = [step._replace(shear=slope) for step in found.steps]
    return Telescoper(found.coefficients, steps, Shear(in_k, in_n, n, slope, found))


def sheared(value: Factored, n: int, slope: int) -> Factored:
    parts = (Factored.whole(_sheared(f.poly, n, slope)) ** power for f, power in value.powers.items())
    return Factored.product(value.ctx, (Factored(value.ctx, value.unit), *parts))


def _sheared(poly: Poly, n: int, slope: int) -> Poly:
    return polynomials.shift(poly, K, slope * poly.context().gen(n))


@dataclass(eq=False, repr=False)
class Shear:
    """A term, and the telescoper of that term with ``k + slope * n`` for k."""

    in_k: Factored
    in_n: Factored
    n: int
    slope: int
    flat: Telescoper

    def certificate(self, coefficients: Sequence[Poly]) -> tuple[Factored, Poly]:
        """The sheared term's certificate, less the terms between F(n+i, k) and F(n+i, k + slope*i)."""
        known, rest = self.flat.certificate()
        flat = Scaled.of(sheared(known, self.n, -self.slope))._replace(
            poly=_sheared(rest, self.n, -self.slope)
        )
        parts, ratio = [flat], Factored(known.ctx)
        for i, a in enumerate(coefficients[1:], 1):
            ratio *= self.in_n.shift(self.n, i - 1)
            if a and self.slope:
                between = self._between(self.in_k.shift(self.n, i), self.slope * i)
                parts.append(between.times(ratio).weighted(Frac(-a)))
        return scaled.add_many(parts).in_lowest_terms()

    def certificate_size(self, coefficients: Sequence[Poly]) -> int:
        degree = self.flat.order * steepness(self.in_n) // 2
        return degree * (degree + max(map(len, coefficients)))

    @staticmethod
    def _between(in_k: Factored, distance: int) -> Scaled:
        """The R for which the difference of ``R * F`` is ``F(k + distance) - F(k)``."""
        terms = [Factored(in_k.ctx) if distance > 0 else -(in_k.shift(K, -1) ** -1)]
        for j in range(1, abs(distance)):
            terms.append(
                terms[-1] * in_k.shift(K, j - 1) if distance > 0 else terms[-1] / in_k.shift(K, -j - 1)
            )
        return scaled.add_many([Scaled.of(term) for term in terms])
