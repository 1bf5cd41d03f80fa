"""A number field Q(theta), held as polynomials whose last variable is theta.

Unlike a `tower`, it has one primitive element with an irreducible polynomial. That is dearer to find, but
polynomials over it can be factored. SymPy supplies theta, factors and common divisors, and FLINT the rest.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

import sympy
from sympy import QQ, Expr

from . import polynomials
from .backend import Poly, Rat
from .factored import Factored
from .fraction import Frac, cleared
from .nullspace import relations
from .ring import Ring


class NumberField:
    """The field of some generators of a ring that are algebraic numbers.

    ``ring`` has the other generators and then theta, an algebraic integer whose minimal polynomial is
    ``relation``.
    """

    def __init__(self, original: Ring, numbers: Sequence[Expr]) -> None:
        minimal, weights, rows = sympy.primitive_element(numbers, sympy.Dummy(), ex=True, polys=True)
        minimal = minimal.clear_denoms(convert=True)[1].primitive()[1]
        lead = int(minimal.LC())
        self.degree = int(minimal.degree())
        monic = [int(c) * lead**i // lead for i, c in enumerate(minimal.all_coeffs())]
        theta = lead * sympy.Add(*(weight * number for weight, number in zip(weights, numbers)))
        self._domain = QQ.algebraic_field((sympy.Poly(monic, minimal.gen), theta))
        self.ring = Ring([*(g for g in original.generators if g not in numbers), theta])
        self._theta = len(self.ring.generators) - 1
        self.relation = polynomials.from_coefficients(self.ring.ctx, monic[::-1], self._theta)
        self._symbols = sympy.symbols(f"x:{self._theta}")
        self._values = {
            original.position[number]: self._domain(
                [c / QQ(lead) ** i for i, c in enumerate(row[::-1])][::-1]
            )
            for number, row in zip(numbers, rows)
        }

    def is_zero(self, poly: Poly) -> bool:
        """Whether a polynomial of the original ring vanishes."""
        return bool(self._evaluated(poly).is_zero)

    def refactored(self, value: Factored) -> Factored:
        """A value of the original ring, in monic factors that are irreducible over the field.

        In this form, two factors are equal or shifts of each other just if they are so for a generic theta.
        """
        unit = self._domain.one
        parts = [Factored(self.ring.ctx, value.unit)]
        for factor, power in value.powers.items():
            poly = self._evaluated(factor.poly)
            lead = poly.rep.LC()
            unit *= (lead if power > 0 else self._domain.one / lead) ** abs(power)
            for part, multiplicity in poly.factor_list()[1] if poly.total_degree() > 1 else [(poly, 1)]:
                parts.append(self._from_sympy(part.monic()).factored() ** (power * multiplicity))
        constant = self._polynomial({(0,) * self._theta: unit})
        return Factored.product(self.ring.ctx, [*parts, self._from_sympy(constant).factored()])

    def dependency(self, polys: Sequence[Poly]) -> list[Poly] | None:
        """Multiples, free of variable 0, with which the polynomials cancel over the field; or None."""
        theta = self.ring.ctx.gen(self._theta)
        columns = [poly * theta**j % self.relation for poly in polys for j in range(self.degree)]
        basis = relations(self.ring.ctx, [columns], len(columns), [0, self._theta])
        if not basis:
            return None
        blocks = (basis[0][start : start + self.degree] for start in range(0, len(columns), self.degree))
        return [polynomials.from_coefficients(self.ring.ctx, block, self._theta) for block in blocks]

    def primitive(self, polys: Sequence[Poly]) -> list[Poly]:
        """Divide out the common factor over the field, and make the last leading coefficient an integer."""
        converted = [self._to_sympy(poly) for poly in polys]
        common = reduce(sympy.Poly.gcd, converted)
        divided = [poly.exquo(common) for poly in converted]
        inverse = self._domain.one / divided[-1].rep.LC()
        return polynomials.primitive(
            cleared([self._from_sympy(poly.mul_ground(inverse)) for poly in divided])
        )

    def _evaluated(self, poly: Poly) -> sympy.Poly:
        terms: dict[tuple[int, ...], object] = {}
        for monomial, coefficient in poly.terms():
            powers = (value ** int(monomial[i]) for i, value in self._values.items())
            rest = tuple(int(e) for i, e in enumerate(monomial) if i not in self._values)
            terms[rest] = math.prod(powers, start=self._domain([int(coefficient)])) + terms.get(rest, 0)
        return self._polynomial(terms)

    def _to_sympy(self, poly: Poly) -> sympy.Poly:
        terms: dict[tuple[int, ...], object] = {}
        for (*monomial, power), coefficient in (poly % self.relation).terms():
            rest = tuple(map(int, monomial))
            terms[rest] = self._domain([int(coefficient)] + [0] * int(power)) + terms.get(rest, 0)
        return self._polynomial(terms)

    def _polynomial(self, terms: dict[tuple[int, ...], object]) -> sympy.Poly:
        return sympy.Poly.from_dict(terms, *self._symbols, domain=self._domain)

    def _from_sympy(self, poly: sympy.Poly) -> Frac:
        terms = {
            (*monomial, power): Rat(int(c.numerator), int(c.denominator))
            for monomial, element in poly.rep.to_dict().items()
            for power, c in enumerate(element.to_list()[::-1])
        }
        denominator = math.lcm(*(int(c.q) for c in terms.values()))
        numerator = self.ring.ctx.from_dict({m: (c * denominator).p for m, c in terms.items() if c})
        return Frac(numerator, self.ring.ctx.constant(denominator))
