"""Exact numbers: rational functions of a recurrence's constants, and of roots adjoined one after another.

A rational number is a plain `Rat`, so a recurrence without irrational roots pays nothing for all this.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from sympy import Dummy, Expr

from ...algebra import polynomials
from ...algebra.backend import Poly, Rat
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ring import Ring, rational
from ...algebra.tower import AlgebraicTower
from ...numerics import balls
from ...numerics.balls import Ball
from ...runtime.errors import UndecidedError
from ...terms.constants import Field
from ...terms.zeros import vanishes

_PLACES = [Dummy() for _ in range(6)]


class RootField(Field):
    """The constants of a recurrence, with roots adjoined. Each root is known exactly, and by balls.

    Variable 0 is that of polynomials over the field. The roots follow, newest first, and then the constants.
    """

    def __init__(self, ring: Ring) -> None:
        super().__init__([ring.generators[0], *_PLACES, *ring.generators[1:]])
        self.tower, self.height = AlgebraicTower.of_radicals(self), 0
        self.has_parameters = not all(generator.is_number for generator in ring.generators[1:])
        self._roots: dict[int, tuple[Callable[[], Expr], Callable[[int], Ball]]] = {}

    def adjoin(self, relation: Poly, exact: Callable[[], Expr], ball: Callable[[int], Ball]) -> Number:
        """A root of a monic polynomial, in a larger field. ``exact`` and ``ball`` tell which root it is."""
        place = len(_PLACES) - self.height
        if not place:
            raise UndecidedError("the growth of the solutions involves too many nested algebraic numbers")
        larger, gens = copy.copy(self), self.ctx.gens()
        larger.tower = self.tower.extended(place, relation.compose(gens[place], *gens[1:]))
        larger.height, larger._roots = self.height + 1, {**self._roots, place: (cache(exact), ball)}
        return Number(larger, Frac(gens[place]))

    def number(self, numerator: Poly, denominator: Poly | None = None) -> Any:
        """The quotient as a `Rat` or a `Number`, with no root in its denominator."""
        if denominator is None or denominator.is_constant():
            value = Frac(self.tower.reduced(numerator), denominator)
        else:
            value = self.tower.quotient(numerator, denominator, self.vanishes)
        if value.numerator.is_constant() and value.denominator.is_constant():
            return Rat(value.numerator.leading_coefficient(), value.denominator.leading_coefficient())
        return Number(self, value)

    def vanishes(self, poly: Poly) -> bool:
        """Whether a reduced polynomial in the roots and constants is zero."""
        if not poly or poly.is_constant():
            return not poly
        if self.height < 2 and all(generator.is_Symbol for generator in self.generators):
            return False
        if not self.has_parameters:
            with balls.precision(128):
                if balls.is_clear_of_zero(self.ball(poly, 128)):
                    return False
        return vanishes(self.written(poly), poly)

    def written(self, *polys: Poly) -> Ring:
        """The ring with SymPy's expressions for the roots that occur in the polynomials."""
        used = {i for poly in polys for i in polynomials.variables_of(poly)} & set(self._roots)
        return Ring([self._roots[i][0]() if i in used else g for i, g in enumerate(self.generators)])

    def ball(self, poly: Poly, bits: int) -> Ball:
        point = [Ball(0)] * len(self.generators)
        for i in polynomials.variables_of(poly):
            point[i] = (
                self._roots[i][1](bits) if i in self._roots else balls.enclose(self.generators[i], bits)
            )
        return balls.evaluate(poly, point)

    def fraction_of(self, value: Any) -> Frac:
        return value.value if isinstance(value, Number) else Frac.constant(self.ctx, value)


class Number:
    """An element of a `RootField` that is not plainly rational. It mixes with `Rat` and with subfields."""

    __slots__ = ("field", "value")

    def __init__(self, field: RootField, value: Frac) -> None:
        self.field, self.value = field, value

    def _with(self, other: Any, operation: Callable[[Frac, Frac], Frac]) -> Any:
        field = largest(self.field, [other])
        result = operation(self.value, field.fraction_of(other))
        return field.number(result.numerator, result.denominator)

    def __add__(self, other: Any) -> Any:
        return self._with(other, Frac.__add__)

    def __mul__(self, other: Any) -> Any:
        return self._with(other, Frac.__mul__)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Number:
        return Number(self.field, -self.value)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self._with(other, Frac.__truediv__)

    def __rtruediv__(self, other: Any) -> Any:
        return self._with(other, lambda mine, theirs: theirs / mine)


def largest(field: RootField, values: Sequence[Any]) -> RootField:
    """The field that holds the values, which lie in one chain of extensions."""
    return max([field, *(v.field for v in values if isinstance(v, Number))], key=lambda t: t.height)


def is_zero(value: Any) -> bool:
    return value.field.vanishes(value.value.numerator) if isinstance(value, Number) else not value


def expression(value: Any) -> Expr:
    if not isinstance(value, Number):
        return rational(Rat(value))
    top, bottom = value.value.numerator, value.value.denominator
    ring = value.field.written(top, bottom)
    quotient = ring.expanded(top) / ring.expanded(bottom)
    return quotient.expand() if quotient.is_number else ring.factored(Factored.of(top) / Factored.of(bottom))


def ball(value: Any, bits: int) -> Ball:
    """An enclosure of a `Rat` or a `Number`. Call it under ``balls.precision(bits)``."""
    if not isinstance(value, Number):
        return Ball(value)
    return value.field.ball(value.value.numerator, bits) / value.field.ball(value.value.denominator, bits)
