"""A hypergeometric part less all that telescopes.

Let the kernel h have the shift quotient z*A(j)/B(j). For any rational G, the difference of G(j)*B(j - 1)*h(j)
is ``(z*A(j)*G(j + 1) - B(j - 1)*G(j)) * h(j)``. With G = 1/(j + c)**s that moves a pole by one step, and with
G = j**i it lowers the degree of a polynomial. See Chen, Huang, Kauers and Li, *A modified Abramov-Petkovšek
reduction and creative telescoping for hypergeometric terms* (2015).
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from sympy import Add, Expr, Mul, Poly, S, gamma

from ...algebra.fraction import Frac
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...terms.constants import Field
from ..summands.parts import J, Part, fractions, lowest_of, shift_class

# The coefficients of a polynomial in j, the constant first.
Dense = list[Frac]


class Remainder(NamedTuple):
    """The sum is ``constant + Σ powers[i] * Σ j**i h(j) + Σ poles[c, s] * Σ h(j)/(j + c)**s``.

    To that comes the limit of ``certificate * B(j - 1) * h(j)``, which is 0 unless z = 1.
    """

    constant: Expr
    powers: list[Expr]
    poles: dict[tuple[Expr, int], Expr]
    certificate: Expr


def reduced(part: Part, beside: Sequence[Part] = ()) -> Remainder:
    """Reduce a part, which must be in its lowest parameters. Its scale is left out.

    Its poles are moved as far down as those of the parts beside it, so that the remainders can be compared.
    """
    reduction = _Reduction(part, lowest_of([part, *beside]))
    reduction.lower_poles()
    reduction.lower_degree()
    return reduction.remainder()


def boundary(part: Part, left: Remainder) -> Expr | None:
    """The limit of the telescoped term at infinity, or None if it is not found.

    The kernel is asymptotic to a power of j, so only an integer exponent leaves a constant.
    """
    exponent = Add(*part.uppers) - Add(*part.lowers)
    if not exponent.is_Integer:
        return S.Zero
    degrees = [*range(len(left.powers)), *(-s for _, s in left.poles)]
    if any(exponent + degree >= -1 for degree in degrees):
        return None
    sides = (left.certificate * J ** (len(part.lowers) + exponent)).cancel().as_numer_denom()
    above, below = (Poly(side, J) for side in sides)
    if above.degree() != below.degree():
        return S.Zero if above.degree() < below.degree() else None
    return above.LC() / below.LC() * Mul(*map(gamma, part.lowers)) / Mul(*map(gamma, part.uppers))


class _Reduction:
    def __init__(self, part: Part, lowest: dict[Expr, Expr]) -> None:
        self.part = part
        offsets = {*part.uppers, *part.lowers, *part.poles}
        self.field = field = Field([J], [part.numerator, part.ratio, *offsets])
        self.zero, self.one = field.read(S.Zero), field.read(S.One)
        self.lowest = lowest
        self.members = {shift_class(offset): offset for offset in offsets}
        self.above = self._product(field.read(part.ratio), map(field.read, part.uppers))
        self.below = self._product(self.one, (field.read(b) - self.one for b in part.lowers))
        self.constant = self.zero
        self.certificate: list[tuple[Frac, Expr]] = []
        self.poles: dict[tuple[Expr, int], Frac] = {}
        self.polynomial = fractions(field, part.numerator)
        self._partial_fractions(Counter(part.poles))

    def _read(self, offset: Expr) -> Frac:
        known = self.members[shift_class(offset)]
        return self.field.read(known) + self.field.read(offset - known)

    def _product(self, leading: Frac, offsets: Iterable[Frac]) -> Dense:
        result = [leading]
        for offset in offsets:
            result = [low * offset + high for low, high in zip([*result, self.zero], [self.zero, *result])]
        return result

    def _divided(self, polynomial: Dense, offset: Frac) -> tuple[Dense, Frac]:
        """The quotient and the remainder on division by j + offset."""
        quotient, carry = [], self.zero
        for coefficient in reversed(polynomial):
            quotient.append(carry)
            carry = coefficient - carry * offset
        return quotient[:0:-1], carry

    def _partial_fractions(self, orders: Counter[Expr]) -> None:
        """One divisor at a time: 1/((j + c)*(j + d)) is (1/(j + c) - 1/(j + d))/(d - c)."""
        for pole in orders.elements():
            budget.checkpoint()
            offset, old, self.poles = self._read(pole), self.poles, {}
            self.polynomial, residue = self._divided(self.polynomial, offset)
            self._add_pole(pole, 1, residue)
            for (other, order), weight in old.items():
                if other == pole:
                    self._add_pole(pole, order + 1, weight)
                    continue
                gap = offset - self._read(other)
                for lower_order in range(order, 0, -1):
                    weight = self._quotient(weight, gap)
                    self._add_pole(other, lower_order, weight)
                    weight = -weight
                self._add_pole(pole, 1, weight)

    def _quotient(self, above: Frac, below: Frac) -> Frac:
        if not self.field.reduced(below.numerator):
            raise UndecidedError("two parameters of the series are equal in disguise")
        return self.field.quotient(above.numerator * below.denominator, above.denominator * below.numerator)

    def _add_pole(self, pole: Expr, order: int, weight: Frac) -> None:
        total = self.poles.pop((pole, order), self.zero) + weight
        if self.field.reduced(total.numerator):
            self.poles[pole, order] = total

    def _add(self, weight: Frac, polynomial: Sequence[Frac], pole: Expr = S.Zero, order: int = 0) -> None:
        """Add ``weight * polynomial/(j + pole)**order``."""
        quotient = [weight * c for c in polynomial]
        for left in range(order, 0, -1):
            quotient, residue = self._divided(quotient, self._read(pole))
            self._add_pole(pole, left, residue)
        self.polynomial = [a + b for a, b in zip_longest(self.polynomial, quotient, fillvalue=self.zero)]

    def lower_poles(self) -> None:
        """Move each pole to the lowest place in its class, where each lower parameter cancels one order."""
        while movable := [key for key in self.poles if self._height(*key) >= 0]:
            budget.checkpoint()
            pole, order = max(movable, key=lambda key: (self._height(*key), key[1]))
            budget.require("max_shift", self._height(pole, order), "the distance of two poles")
            weight = self._quotient(self.poles[pole, order], self._divided(self.above, self._read(pole))[1])
            self._add(-weight, self.above, pole, order)
            self._add(weight, self.below, pole - 1, order)
            self.constant -= weight * self._at_zero(pole - 1, order)
            self.certificate.append((weight, (J + pole - 1) ** -order))

    def _height(self, pole: Expr, order: int) -> int:
        """The number of steps to the lowest place, and -1 for a pole that stays."""
        height = int(pole - self.lowest[shift_class(pole)])
        return height if height or order <= self.part.lowers.count(pole) else -1

    def _at_zero(self, pole: Expr, order: int) -> Frac:
        """The value of B(j - 1)/(j + pole)**order."""
        below, offset = self.below, self._read(pole)
        if pole + 1 not in self.part.lowers:
            return self._quotient(below[0], offset**order)
        for _ in range(order):
            below, _ = self._divided(below, offset)
        return below[0]

    def lower_degree(self) -> None:
        """Take away the differences of powers of j, from the highest down."""
        for power in range(len(self.polynomial), -1, -1):
            budget.checkpoint()
            image = [self.zero] * power + [-c for c in self.below]
            image += [self.zero] * (len(self.above) - len(self.below))
            for i in range(power + 1):
                weight = self.field.read(S(math.comb(power, i)))
                for place, c in enumerate(self.above, i):
                    image[place] += weight * c
            while image and not self.field.reduced(image[-1].numerator):
                image.pop()
            if 0 < len(image) <= len(self.polynomial) and (top := self.polynomial[len(image) - 1]):
                weight = self._quotient(top, image[-1])
                self._add(-weight, image)
                self.constant -= self.zero if power else weight * self.below[0]
                self.certificate.append((weight, J**power))

    def remainder(self) -> Remainder:
        write = self._written
        powers = list(map(write, self.polynomial))
        while powers and powers[-1] == 0:
            powers.pop()
        is_needed = self.part.ratio == 1 and self.part.has_factorials
        certificate = sum((write(weight) * g for weight, g in self.certificate if is_needed), S.Zero)
        return Remainder(
            write(self.constant), powers, {k: write(v) for k, v in self.poles.items()}, certificate
        )

    def _written(self, value: Frac) -> Expr:
        return self.field.expression(self.field.quotient(value.numerator, value.denominator))
