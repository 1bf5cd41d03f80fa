"""A linear differential equation at a point, and its solution as a power series."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from sympy import Dummy, Expr, S, Symbol

from ..algebra import polynomials
from ..algebra.actions import Derivative
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..algebra.ore import Operator
from ..algebra.ring import Ring
from ..recurrences.axis import integer_zeros
from ..runtime.errors import ZeilbergerError
from ..terms.constants import Field
from ..terms.zeros import vanishes
from .taylor import Series, theta_form, total

if TYPE_CHECKING:
    from typing_extensions import Self

#: The derivative in the first variable.
D = Derivative(0)
#: The second variable of a field that is worked in: an exponent or a root that is sought.
SPARE = Dummy("s")


@dataclass(frozen=True, eq=False)
class LinearEquation:
    """``sum(polynomials[i] * f.diff(x, i)) == rhs``, where x is the ring's first generator.

    f is a power series in ``x - point``, and ``values`` has its coefficients at the `open_indices`. Without
    them it is any solution.
    """

    ring: Ring
    polynomials: tuple[Poly, ...]
    rhs: Expr
    point: Expr = S.Zero
    values: Mapping[int, Expr] | None = None

    @classmethod
    def of(cls, ring: Ring, operator: Sequence[Poly], rhs: Expr = S.Zero, point: Expr = S.Zero) -> Self:
        """An equation in a ring of its own, with no relation between constants hiding a zero coefficient."""
        used = sorted({i for poly in operator for i in polynomials.variables_of(poly)} - {0})
        field = Field([ring.generators[i] for i in (0, *used)])
        polys = [without_hidden_zeros(field, field.embed(ring, poly)) for poly in operator]
        while polys and not polys[-1]:
            polys.pop()
        if not polys:
            raise ZeilbergerError("every coefficient of the differential equation is zero")
        return cls(field, tuple(polys), rhs, point)

    @property
    def x(self) -> Symbol:
        return self.ring.generators[0]

    @property
    def order(self) -> int:
        return len(self.polynomials) - 1

    @cached_property
    def centred(self) -> Self:
        """The equation of ``f(x + point)`` at 0."""
        if self.point == 0:
            return self
        field = Field(self.ring.generators, [self.point])
        point = field.read(self.point)
        degree = max(polynomials.degree(poly, 0) for poly in self.polynomials)
        moved = Frac(field.ctx.gen(0)) + point
        operator = []
        for poly in self.polynomials:
            parts = polynomials.coefficients(field.embed(self.ring, poly), 0)
            value = total(field.ctx, (Frac(c) * moved**j for j, c in enumerate(parts)))
            operator.append((value * Frac(point.denominator**degree)).numerator)
        rhs = self.rhs.subs(self.x, self.x + self.point) * field.expanded(point.denominator**degree)
        return replace(self.of(field, operator, rhs), values=self.values)

    @property
    def indicial(self) -> Poly:
        """The polynomial whose roots are the exponents of the homogeneous solutions at the point."""
        return next(iter(theta_form(self.centred.polynomials).values()))

    @cached_property
    def open_indices(self) -> list[int]:
        """The Taylor coefficients that the equation does not determine."""
        return integer_zeros(self.centred.ring, self.indicial, 0)

    @property
    def is_determined(self) -> bool:
        """False if an exponent such as n, for an integer symbol, may be one more of the open indices."""
        ring = self.centred.ring
        for factor in Factored.of(self.indicial).powers:
            *lower, leading = (ring.expanded(c) for c in polynomials.coefficients(factor.poly, 0))
            symbols = set().union(*(c.free_symbols for c in (*lower, leading)))
            if len(lower) == 1 and symbols and all(symbol.is_integer for symbol in symbols):
                root = -lower[0] / leading
                is_known = root.is_nonpositive and 0 in self.open_indices
                if not (is_known or root.is_negative or root.is_integer is False):
                    return False
        return True


class SeriesSolution:
    """The power series that solves an equation at 0, in a field whose first generators are x and `SPARE`.

    A right-hand side that is no polynomial is given by its first Taylor coefficients.
    """

    def __init__(self, equation: LinearEquation, rhs_coefficients: Sequence[Expr]) -> None:
        assert equation.values is not None
        x, *parameters = equation.ring.generators
        sides = list(rhs_coefficients) or [equation.rhs]
        self.field = field = Field([x, SPARE, *parameters], [*equation.values.values(), *sides])
        self.polynomials = [field.embed(equation.ring, poly) for poly in equation.polynomials]
        self.rhs = total(
            field.ctx, (field.read(c) * Frac(field.ctx.gen(0) ** j) for j, c in enumerate(sides))
        )
        self._given = {index: field.read(value) for index, value in equation.values.items()}
        self._theta_form, self._right = theta_form(self.polynomials), Series.of(self.rhs)
        self._lowest = next(iter(self._theta_form))
        self.series = Series(field.ctx, 0, self._coefficient)

    def _coefficient(self, n: int) -> Frac:
        if n in self._given:
            return self._given[n]
        value = self._excess(n) / Frac(polynomials.at(self._theta_form[self._lowest], 0, n))
        return self.field.quotient(value.numerator, value.denominator)

    def _excess(self, n: int) -> Frac:
        """What the term of index n must make up for in the first equation that has it."""
        power = n + self._lowest
        earlier = (
            Frac(polynomials.at(part, 0, power - d)) * self.series[power - d]
            for d, part in self._theta_form.items()
            if self._lowest < d <= power
        )
        return self._right[power] - total(self.field.ctx, earlier)

    def is_consistent(self) -> bool:
        """Whether the equations that determine no coefficient hold too."""
        return all(self.is_zero(self._excess(n)) for n in (*range(-self._lowest, 0), *self._given))

    def is_zero(self, value: Frac) -> bool:
        return vanishes(self.field, self.field.reduced(value.numerator))

    def homogeneous(self) -> Operator:
        """An operator that annihilates the function, if the right-hand side is a polynomial."""
        operator = Operator.of(D, self.polynomials)
        if self.rhs:
            operator = Operator.of(D, [-D.derived(self.rhs), self.rhs]) * operator
        return Operator.of(D, operator.polynomials())


def without_hidden_zeros(field: Field, poly: Poly) -> Poly:
    if all(generator.is_Symbol for generator in field.generators):
        return poly
    parts = polynomials.coefficients(field.reduced(poly), 0)
    return polynomials.from_coefficients(field.ctx, [0 if vanishes(field, c) else c for c in parts], 0)
