"""Factors of a closed form that are no quotients of gamma functions. Only solving a recurrence makes them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ..algebra import polynomials
from ..algebra.affine import Affine
from ..algebra.backend import Context, Rat
from ..algebra.factored import Factor, Factored
from ..algebra.fraction import Frac

# The polynomials below are in the index's variable, which no closed form contains otherwise.
ROOT = 0


@dataclass(frozen=True)
class Harmonic:
    """The sum of 1/j**order for j up to the argument, continued as SymPy's ``harmonic`` is."""

    argument: Affine
    order: int

    def at(self, ctx: Context, n: int) -> Factored:
        if self.order == 1:
            return Factored(ctx, Rat.harmonic(n))
        return Factored(ctx, sum((Rat(1, j**self.order) for j in range(1, n + 1)), Rat(0)))

    def steps(self, count: int) -> list[Factored]:
        """The terms that make up H(argument + count) - H(argument)."""
        offsets = range(min(count, 0) + 1, max(count, 0) + 1)
        terms = [(self.argument + j).factored() ** -self.order for j in offsets]
        return terms if count > 0 else [-term for term in terms]


@dataclass(frozen=True)
class RootPower:
    """The coefficient of z**index in z**argument, for a root z of an irreducible polynomial.

    These sequences span the powers of the roots, and yet their values need no algebraic number.
    """

    argument: Affine
    minimal: Factor
    index: int

    def at(self, ctx: Context, n: int) -> Factored:
        return power_of_root(self.minimal, n)[self.index].factored()


@dataclass(frozen=True)
class RunningProduct:
    """The product of ``factor(j)**exponent`` for 0 <= j < argument, for a nonlinear factor."""

    argument: Affine
    factor: Factor
    exponent: int

    def at(self, ctx: Context, n: int) -> Factored:
        values = (Factored.of(polynomials.at(self.factor.poly, ROOT, j)) for j in range(n))
        return Factored.product(ctx, values) ** self.exponent


@dataclass(frozen=True)
class PartialExponential:
    """The sum of base**j/j! for 0 <= j <= argument: an incomplete gamma function."""

    argument: Affine
    base: Factored

    def at(self, ctx: Context, n: int) -> Factored:
        total = one = Frac.constant(ctx, 1)
        for j in range(n, 0, -1):
            total = one + total * Frac.of(self.base) / Frac.constant(ctx, j)
        return total.factored()


class ThreeTerms(NamedTuple):
    """The sequence ``function(j + arguments[0], *arguments[1:])``, its recurrence and first two terms."""

    function: type
    arguments: tuple[Frac, ...]
    coefficients: tuple[Frac, ...]
    first: tuple[Frac, ...]
    #: With a square root w of this, the last argument is divided by w, and the function multiplied by w**j.
    radicand: int = 1


@dataclass(frozen=True)
class Named:
    """A term of a sequence that SymPy has a name for."""

    argument: Affine
    sequence: ThreeTerms

    def at(self, ctx: Context, n: int) -> Factored:
        current, following = self.sequence.first
        for j in range(n):
            a, b, c = (coefficient.at(ROOT, j) for coefficient in self.sequence.coefficients)
            current, following = following, -(a * current + b * following) / c
        return current.factored()


Special = Harmonic | RootPower | RunningProduct | PartialExponential | Named


@lru_cache(maxsize=512)
def _power_of_root(minimal: Factor, ctx: Context, n: int) -> tuple[Frac, ...]:
    *lower, leading = polynomials.coefficients(minimal.poly, ROOT)
    # y = leading*z is a root of a monic polynomial, by which FLINT can divide.
    scaled = [c * leading ** (len(lower) - 1 - i) for i, c in enumerate(lower)]
    monic, power = polynomials.from_coefficients(ctx, [*scaled, 1], ROOT), ctx.constant(1)
    for bit in f"{n:b}":
        power = power * power * ctx.gen(ROOT) ** int(bit) % monic
    entries = [*polynomials.coefficients(power, ROOT), *[ctx.constant(0)] * len(lower)]
    return tuple(Frac(entries[i] * leading**i, leading**n) for i in range(len(lower)))


def power_of_root(minimal: Factor, n: int) -> Sequence[Frac]:
    """The coefficients of 1, z, z**2, ... in z**n, for a root z of ``minimal`` and an n >= 0."""
    return _power_of_root(minimal, minimal.poly.context(), n)
