"""A q-hypergeometric term on a region where it is regular."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...algebra.affine import Affine
from ...algebra.backend import Poly
from ...algebra.factored import Factored
from ...runtime.budget import require
from .base import Base


class Factorial(NamedTuple):
    """``(start; q**step)_length``, for a constant start and a positive step. None is infinite."""

    start: Factored
    step: int
    length: Affine | None


class QTerm(NamedTuple):
    """``coefficient * Π factorial**power * Π rate**variable * q**(square/2)``.

    On the region that a term is made for, no factorial is zero or infinite, and the coefficient's denominator
    is not zero. So the term obeys its shift quotients there. ``square`` is a polynomial in the variables
    themselves, a combination of k*(k - 1) and 2*k*n.
    """

    q: Base
    coefficient: Factored
    factorials: Mapping[Factorial, int]
    rates: Mapping[int, Factored]
    square: Poly

    @classmethod
    def rational(cls, q: Base, coefficient: Factored) -> QTerm:
        return cls(q, coefficient, {}, {}, q.zero.poly())

    @classmethod
    def of_factorials(cls, q: Base, factorials: Iterable[tuple[Factorial, int]]) -> QTerm:
        """A product of factorials, those of constant length being multiplied out."""
        parts, kept = [], {}
        for (start, step, length), power in _merged(factorials).items():
            if length is not None and length.is_number:
                parts.append(q.rising(start, step, int(length.constant)) ** power)
            else:
                kept[Factorial(start, step, length)] = power
        return cls(q, Factored.product(q.ctx, parts), kept, {}, q.zero.poly())

    @classmethod
    def geometric(cls, q: Base, rate: Factored, exponent: Affine) -> QTerm:
        """A constant to a linear exponent. The powers of q in it go to the coefficient."""
        coefficient, rates = [rate ** int(exponent.constant)], {}
        for i, slope in enumerate(exponent.slopes):
            if slope:
                steps = q.steps(whole := rate ** int(slope))
                coefficient.append(q.power(q.identity[i] * steps))
                rates[i] = whole / q.value**steps
        rates = {i: rest for i, rest in rates.items() if not rest.is_one()}
        return cls(q, Factored.product(q.ctx, coefficient), {}, rates, q.zero.poly())

    @classmethod
    def quadratic(cls, q: Base, double: Poly) -> QTerm:
        """``q**(double/2)``, for a polynomial of degree 2 whose values are even."""
        slopes, constant = [0] * q.rank, 0
        for monomial, number in double.terms():
            if not any(monomial):
                constant = int(number)
            elif sum(monomial) == max(monomial):
                slopes[monomial.index(max(monomial))] += int(number)
        linear = Affine(tuple(slopes), q.zero.weights, constant)
        return cls(q, q.power(linear / 2), {}, {}, double - linear.poly())

    def times(self, other: QTerm) -> QTerm:
        factorials = _merged((*self.factorials.items(), *other.factorials.items()))
        product = QTerm(
            self.q, self.coefficient * other.coefficient, factorials, {}, self.square + other.square
        )
        if not (self.rates and other.rates):
            return product._replace(rates=self.rates or other.rates)
        q, rates = self.q, dict(self.rates)
        for i, rate in other.rates.items():
            part = QTerm.geometric(q, rates.pop(i, q.one) * rate, q.identity[i])
            product = product.scaled(part.coefficient)
            rates |= part.rates
        return product._replace(rates=rates)

    def raised(self, exponent: int) -> QTerm:
        factorials = _merged((factorial, power * exponent) for factorial, power in self.factorials.items())
        result = QTerm(self.q, self.coefficient**exponent, factorials, {}, self.square * exponent)
        for i, rate in self.rates.items():
            result = result.times(QTerm.geometric(self.q, rate, self.q.identity[i] * exponent))
        return result

    def over(self, other: QTerm) -> QTerm:
        return self.times(other.raised(-1))

    def scaled(self, factor: Factored) -> QTerm:
        return self._replace(coefficient=self.coefficient * factor)

    def negated(self) -> QTerm:
        return self._replace(coefficient=-self.coefficient)

    def kernel(self) -> QTerm:
        """The term without its rational coefficient: finite and nonzero on the whole region."""
        return self._replace(coefficient=self.q.one)

    @property
    def is_rational(self) -> bool:
        return not (self.factorials or self.rates or self.square)

    def substitute(self, images: Sequence[Affine]) -> QTerm:
        """The term on a part of its region, the variables replaced by forms with integer coefficients."""
        q = self.q
        moved = (
            (Factorial(start, step, length and length.substitute(images)), power)
            for (start, step, length), power in self.factorials.items()
        )
        result = QTerm.of_factorials(q, moved).scaled(q.substitute(self.coefficient, images))
        for i, rate in self.rates.items():
            result = result.times(QTerm.geometric(q, rate, images[i]))
        return result.times(QTerm.quadratic(q, self._square_at(images))) if self.square else result

    def _square_at(self, images: Sequence[Affine]) -> Poly:
        return self.square.compose(
            *(image.poly() for image in images), *self.square.context().gens()[len(images) :]
        )

    def ratio(self, steps: Mapping[int, int]) -> Factored:
        """The term with each variable moved by its step, over the kernel."""
        q, coefficient = self.q, self.coefficient
        parts = [rate ** steps[i] for i, rate in self.rates.items() if i in steps]
        for (start, step, length), power in self.factorials.items():
            if length is not None and (count := int(sum(length.slopes[i] * x for i, x in steps.items()))):
                parts.append(q.rising(start * q.power(length * step), step, count) ** power)
        if self.square:
            moved = self._square_at([form + steps.get(i, 0) for i, form in enumerate(q.identity)])
            parts.append(QTerm.quadratic(q, moved - self.square).coefficient)
        for i, amount in steps.items():
            coefficient = q.actions[i].stepped(coefficient, amount)
        return Factored.product(q.ctx, [coefficient, *parts])

    def quotient(self, variable: int) -> Factored:
        """The shift quotient: the term at ``variable + 1`` over the term at ``variable``."""
        sizes = [
            step * length.slopes[variable] ** 2 * power
            for (_, step, length), power in self.factorials.items()
            if length
        ]
        degree = max(sum(size for size in sizes if size > 0), -sum(size for size in sizes if size < 0))
        require("max_degree", int(degree), "the degree of a shift quotient")
        return self.ratio({variable: 1}) / self.coefficient


def _merged(factorials: Iterable[tuple[Factorial, int]]) -> dict[Factorial, int]:
    merged: dict[Factorial, int] = {}
    for factorial, power in factorials:
        merged[factorial] = merged.get(factorial, 0) + power
    return {factorial: power for factorial, power in merged.items() if power}


def normal_start(q: Base, start: Factored, step: int) -> tuple[Factored, int]:
    """``(c, j)`` with ``start == c * q**(step*j)``, and the same c for all j. It is never 1."""
    offset = q.steps(start) // step
    normal = start / q.value ** (step * offset)
    return (q.value**step, offset - 1) if normal.is_one() else (normal, offset)
