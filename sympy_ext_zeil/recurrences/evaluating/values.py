"""The terms of a sequence, one after another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from sympy import Expr, S

from ...algebra import polynomials
from ...algebra.backend import Poly, Rat
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ring import rational
from ...chains.stepping import by_differences
from ...runtime.budget import checkpoint
from ...terms.constants import Field
from ..definition import Definition

# Above this degree, Horner's rule in FLINT beats additions of Python's integers.
_MAX_STEPPED_DEGREE = 30
_MOST_FACTORED_DEGREE = 40


class Arithmetic:
    """The cheapest exact arithmetic for a recurrence and some constants.

    Without parameters, coefficients are integers and terms are `Rat`. Otherwise they are `Poly` and `Frac`.
    """

    def __init__(self, definition: Definition, constants: Sequence[Expr]) -> None:
        self.field = Field(definition.ring.generators, constants)
        self.is_rational = len(self.field.generators) == 1
        self.polynomials = [self.field.embed(definition.ring, poly) for poly in definition.polynomials]

    def coefficients(self, start: int) -> Iterator[tuple[Any, ...]]:
        """The recurrence's coefficients at n = start, start + 1, ..."""
        return zip(*(self._values(poly, start) for poly in self.polynomials))

    def _values(self, poly: Poly, start: int) -> Iterator[Any]:
        degree = polynomials.degree(poly, 0)
        if self.is_rational:
            dense = polynomials.dense(poly, 0)
            if degree > _MAX_STEPPED_DEGREE:
                return map(dense, count(start))
            return by_differences(lambda n: int(dense(n)), degree, start)
        return by_differences(lambda n: polynomials.at(poly, 0, n), degree, start)

    def read(self, value: Expr) -> Any:
        if not self.is_rational:
            return self.field.read(value)
        if not value.is_Rational:
            value = self.field.expression(self.field.read(value))
        return Rat(value.p, value.q)

    def expression(self, value: Any) -> Expr:
        return rational(value) if self.is_rational else self.field.expression(value)

    def next_term(self, coefficients: Sequence[Any], window: Sequence[Any], rhs: Any) -> Any:
        """Solve the equation for its last term, given the ones before."""
        if self.is_rational:
            for coefficient, term in zip(coefficients, window):
                rhs -= coefficient * term
            return rhs / coefficients[-1]
        for coefficient, term in zip(coefficients, window):
            rhs -= Frac(coefficient) * term
        return self.field.quotient(rhs.numerator, rhs.denominator * coefficients[-1])


class _QArithmetic(Arithmetic):
    """The arithmetic for coefficients in q**n. Their common denominator comes first in each tuple."""

    def __init__(self, definition: Definition, constants: Sequence[Expr]) -> None:
        super().__init__(definition, constants)
        self.is_rational, self._definition = False, definition

    def coefficients(self, start: int) -> Iterator[tuple[Any, ...]]:
        ring = self._definition.ring
        for n in count(start):
            scale, polys = self._definition.axis.moved_operator(self._definition.polynomials, 0, n)
            yield tuple(self.field.embed(ring, poly) for poly in (scale.denominator().expand(), *polys))

    def expression(self, value: Any) -> Expr:
        return term_expression(self.field, value)

    def next_term(self, coefficients: Sequence[Any], window: Sequence[Any], rhs: Any) -> Any:
        return super().next_term(coefficients[1:], window, rhs * Frac(coefficients[0]))


def term_expression(field: Field, value: Frac) -> Expr:
    """A term of a q-sequence. Its degree in q grows like n**2, and factoring it could take minutes."""
    if max(value.numerator.total_degree(), value.denominator.total_degree()) <= _MOST_FACTORED_DEGREE:
        return field.expression(value)
    return field.expanded(value.numerator) / field.expanded(value.denominator)


def is_product(definition: Definition) -> bool:
    """Whether the terms are products of polynomials in several parameters, and far too long to expand."""
    parameters = definition.ring.generators[1:]
    is_free = len(parameters) > 1 and all(parameter.is_Symbol for parameter in parameters)
    return is_free and definition.order == 1 and definition.rhs == 0


def products(definition: Definition, stop: int) -> Iterator[tuple[int, Factored, Expr]]:
    """For `is_product`: each index past the start, and its term as a product times an initial value."""
    one = product = Factored(definition.ring.ctx)
    seed = definition.initial_values[definition.start]
    for n in range(definition.start, stop - 1):
        checkpoint()
        if n + 1 in definition.initial_values:
            product, seed = one, definition.initial_values[n + 1]
        else:
            lower, leading = map(Factored.of, definition.axis.moved_operator(definition.polynomials, 0, n)[1])
            product *= -lower / leading
        yield n + 1, product, seed


def terms(definition: Definition, stop: int) -> dict[int, Expr]:
    """The terms of every index below ``stop``, in order."""
    order, start, given = definition.order, definition.start, definition.initial_values
    found = {index: given[index] for index in range(definition.first, min(stop, start + order))}
    steps = range(start, stop - order)
    if not steps:
        return found
    if is_product(definition):
        return found | {
            i: definition.ring.factored(quotient) * seed for i, quotient, seed in products(definition, stop)
        }
    sides = {}
    for n in steps if definition.rhs != 0 else ():
        checkpoint()
        if n + order not in given:
            sides[n] = definition.rhs_at(n)
    seeds = definition.seeds(stop)
    arithmetic = (_QArithmetic if definition.is_q else Arithmetic)(
        definition, [*seeds.values(), *sides.values()]
    )
    window = [arithmetic.read(seeds[start + i]) for i in range(order)]
    zero = arithmetic.read(S.Zero)
    for n, coefficients in zip(steps, arithmetic.coefficients(start)):
        checkpoint()
        if n + order in seeds:
            term, found[n + order] = arithmetic.read(seeds[n + order]), seeds[n + order]
        else:
            term = arithmetic.next_term(coefficients, window, arithmetic.read(sides[n]) if sides else zero)
            found[n + order] = arithmetic.expression(term)
        window = [*window, term][1:]
    return found
