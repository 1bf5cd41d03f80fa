"""Writing a coefficient and the powers beside it: 2**(n - 1), (-3)**n, (1 - x)**n."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from sympy import Expr, Pow, Rational, S

from ...algebra import polynomials
from ...algebra.affine import Affine
from ...algebra.backend import Int, Poly, Rat
from ...algebra.factored import Factor, Factored
from ...algebra.ring import rational
from ..reading.reader import Reader
from .blocks import direction

# A longer polynomial has small fractions for coefficients, and no huge common denominator.
_LONG_POLYNOMIAL = 12


def parity(exponent: Affine) -> Affine:
    """The simplest exponent with the same power of -1."""
    if exponent.denominator > 1:
        return exponent
    return Affine(tuple(slope % 2 for slope in exponent.slopes), exponent.weights, exponent.constant % 2)


class Powers:
    """A product of powers with integer-valued exponents, kept by prime and by irreducible polynomial."""

    def __init__(self, reader: Reader, powers: Iterable[tuple[Factored, Affine]]) -> None:
        self.reader = reader
        self.sign = reader.affine(S.Zero)
        self.primes: dict[int, Affine] = {}
        self.factors: dict[Factor, Affine] = {}
        zero = self.sign
        for base, exponent in powers:
            if base.unit < 0:
                self.sign += exponent
            for number, side in ((abs(base.unit.p), 1), (base.unit.q, -1)):
                for prime, power in number.factor_smooth(20):
                    self.primes[int(prime)] = self.primes.get(int(prime), zero) + exponent * (
                        side * int(power)
                    )
            for factor, power in base.powers.items():
                self.factors[factor] = self.factors.get(factor, zero) + exponent * power

    def write(self, coefficient: Factored, sign: Affine) -> tuple[Rational, list[Expr]]:
        """The product with ``coefficient * (-1)**sign``, as a number and further factors."""
        unit, remaining = coefficient.unit, dict(coefficient.powers)
        sign = parity(self.sign + sign)
        if sign.denominator == 1 and sign.constant:
            unit, sign = -unit, sign.with_constant(0)
        powers: list[tuple[Expr, Affine]] = []
        for factor, exponent in self.factors.items():
            exponent += remaining.pop(factor, 0)
            base = self.reader.ring.expanded(factor.poly)
            if any(sign.slopes) and _same_parity(exponent, sign) and min(factor.poly.coeffs()) < 0:
                base, unit, sign = -base, unit * (-1) ** int(exponent.constant % 2), sign.number(0)
            powers.append((base, exponent))
        for number, exponent, scale in self._numbers():
            unit *= scale
            if any(sign.slopes) and _same_parity(exponent, sign):
                number, unit, sign = -number, unit * (-1) ** int(exponent.constant % 2), sign.number(0)
            count = _absorbed(unit, number)
            unit /= number**count
            exponent += count
            if number.p == 1:
                number, exponent = 1 / number, -exponent
            powers.append((rational(number), exponent))
        powers.append((S.NegativeOne, sign))
        factors = [Pow(base, self.reader.expression(exponent)) for base, exponent in powers]
        constant = rational(unit)
        for poly, power in _with_binomials_joined(remaining, self.reader.rank):
            base = self.reader.ring.expanded(poly)
            if power == 1 and len(poly) > _LONG_POLYNOMIAL:
                base, constant = constant * base, S.One
            factors.append(base**power)
        return constant, [factor for factor in factors if factor is not S.One]

    def _numbers(self) -> list[tuple[Rat, Affine, Rat]]:
        """Bases, exponents and constant factors. Primes whose exponents are proportional share a base."""
        groups: dict[Affine, dict[int, Affine]] = {}
        for prime, exponent in self.primes.items():
            key = direction(exponent.with_constant(0)) if exponent.denominator == 1 else exponent
            groups.setdefault(key, {})[prime] = exponent
        result = []
        for key, members in groups.items():
            if any(exponent.denominator > 1 for exponent in members.values()):
                result.append((Rat(math.prod(members)), key, Rat(1)))
                continue
            key *= key.denominator
            leading = next((i for i, slope in enumerate(key.slopes) if slope), None)
            number, scale = Rat(1), Rat(1)
            for prime, exponent in members.items():
                scale *= Rat(prime) ** int(exponent.constant)
                if leading is not None:
                    number *= Rat(prime) ** int(exponent.slopes[leading] // key.slopes[leading])
            result.append((number, key, scale))
        return result


def _with_binomials_joined(powers: dict[Factor, int], rank: int) -> Iterator[tuple[Poly, int]]:
    """Multiply factors back into a binomial such as x**6 - 1, if they hold only parameters."""
    groups: dict[tuple[int, tuple[int, ...]], list[Poly]] = {}
    for factor, power in powers.items():
        groups.setdefault((power, tuple(polynomials.variables_of(factor.poly))), []).append(factor.poly)
    for (power, variables), polys in groups.items():
        may_join = len(variables) <= 2 and min(variables) >= rank
        if may_join and len(product := polynomials.product(polys[0].context(), polys)) == 2:
            polys = [product] if min(map(len, polys)) > 1 else polys
        yield from ((poly, power) for poly in polys)


def _same_parity(exponent: Affine, sign: Affine) -> bool:
    return exponent.denominator == 1 and parity(exponent.with_constant(0)) == sign


def _absorbed(unit: Rat, base: Rat) -> int:
    """The power of the base that divides the unit, or minus the power that divides its inverse."""
    if abs(base) == 1:
        return 0
    for sign in (1, -1):
        count, step = 0, base**sign
        top, bottom = Int(unit.p), Int(unit.q)
        while top % step.p == 0 and bottom % step.q == 0:
            top, bottom, count = top // step.p, bottom // step.q, count + 1
        if count:
            return sign * count
    return 0
