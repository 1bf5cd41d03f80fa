"""The second check of a large telescoper, at a random point modulo a random prime.

Over its common denominator, the difference of the two sides of the telescoping identity is a polynomial N
over Z. If the telescoper is wrong, N is not 0, and the check can pass in two ways only.

- The prime divides all coefficients of N. One of under 2**32 bits has fewer than 2**25 prime factors of 144
  bits, and there are over 2**136 such primes. So that chance is below 2**-111.
- The point is a zero of N modulo the prime. By the lemma of Schwartz and Zippel, that chance is at most the
  total degree of N over the number of values for each coordinate, 2**128. It is below 2**-102 for a degree
  under 2**26, at which one value of N would fill a gigabyte.

So a wrong telescoper passes with a chance below 2**-100. A right one always passes.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..algebra import modular
from ..algebra.backend import Poly
from ..algebra.factored import Factor, Factored
from ..algebra.fraction import Frac
from ..runtime import randomness
from ..runtime.budget import checkpoint
from .certificate import certificate_factor
from .gosper_form import K
from .solvability import SolvedSystem
from .system import Column

_PRIME_BITS = 144
_POINT_BITS = 128


def holds_at_random(in_k: Factored, in_n: Factored, n: int, solution: SolvedSystem) -> bool:
    """Whether ``sum(A_i * F(n+i, k)) == G(k+1) - G(k)`` at one random point, for two ordinary shifts.

    It takes the A_i that are returned, and the certificate from the pieces that `certificate` multiplies out.
    """
    random = randomness.unpredictable()
    while True:
        point = modular.random_point(random, in_k.ctx.nvars(), _POINT_BITS)
        at = _Point(point, modular.long_prime(random, _PRIME_BITS))
        try:
            return not _defect(in_k, in_n, n, solution, at) % at.prime
        except modular.UnluckyError:  # a denominator vanished
            checkpoint()


class _Point:
    """Values modulo a prime at one point, which remembers its factors and its neighbours."""

    def __init__(self, coordinates: Sequence[int], prime: int) -> None:
        self._coordinates, self.prime = coordinates, prime
        self._factors: dict[Factor, int] = {}
        self._neighbours: dict[int, _Point] = {}

    def after(self, variable: int) -> _Point:
        """The point at which one variable is greater by 1."""
        if variable not in self._neighbours:
            moved = [x + (v == variable) for v, x in enumerate(self._coordinates)]
            self._neighbours[variable] = _Point(moved, self.prime)
        return self._neighbours[variable]

    def polynomial(self, poly: Poly) -> int:
        return modular.residue(poly, self._coordinates, self.prime)

    def fraction(self, value: Frac) -> int:
        return self._ratio(self.polynomial(value.numerator), self.polynomial(value.denominator))

    def factored(self, value: Factored) -> int:
        sides = [int(value.unit.p), int(value.unit.q)]
        for factor, power in value.powers.items():
            if factor not in self._factors:
                self._factors[factor] = self.polynomial(factor.poly)
            sides[power < 0] = sides[power < 0] * self._factors[factor] ** abs(power) % self.prime
        return self._ratio(*sides)

    def _ratio(self, top: int, bottom: int) -> int:
        return modular.Specialization(self.prime, self._coordinates).ratio(top, bottom)


def _defect(in_k: Factored, in_n: Factored, n: int, solution: SolvedSystem, at: _Point) -> int:
    """The left side of the identity less its right side, both divided by F(n, k)."""
    multiples = [at.fraction(multiple) for multiple in solution.multiples]
    left, ratio, there = 0, 1, at
    for coefficient in multiples[-solution.ansatz.order - 1 :]:
        left += coefficient * ratio
        ratio, there = ratio * there.factored(in_n) % at.prime, there.after(n)
    factor = certificate_factor(solution.ansatz)
    here, following = (
        point.factored(factor)
        * sum(m * _simplificator(column, n, point) for m, column in zip(multiples, solution.columns))
        for point in (at, at.after(K))
    )
    return left - (following * at.factored(in_k) - here)


def _simplificator(column: Column, n: int, at: _Point) -> int:
    """The value of `expand_simplificator`."""
    checkpoint()
    own = at.fraction(column.share) * at.polynomial(column.g) if column.g else 0
    if column.earlier is None:
        return own
    inner, earlier = column.earlier
    rest = _simplificator(earlier, n, at.after(n) if column.is_advanced else at)
    return (own + at.factored(inner) * rest) % at.prime
