"""An algebraic function, given by a polynomial equation and the first terms of its branch.

Its derivatives lie in the field that the polynomial defines, which has a finite dimension over the rational
functions. So they obey a linear equation (Abel, Cockle, Comtet 1964).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count, islice

from sympy import Dummy, Expr, factorial

from ..algebra import polynomials
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..algebra.ore import first_dependence
from ..algebra.tower import AlgebraicTower
from ..runtime import budget
from ..runtime.errors import ZeilbergerError, brief
from ..terms.constants import Field
from ..terms.zeros import vanishes
from .germ import Germ, normalized
from .linear import D
from .minimal import minimal
from .taylor import total


class AmbiguousBranchError(ZeilbergerError):
    """Several branches may have the given values. The derivative of this ``order`` differs."""

    def __init__(self, order: int) -> None:
        super().__init__(order)
        self.order = order


def germ_of_branch(expr: Expr, unknown: Expr, point: Expr, given: Mapping[int, Expr]) -> Germ:
    """The power series at the point that makes a polynomial in the unknown zero, with the given derivatives.

    If none is given and there are several, the result is the bare equation of them all.
    """
    x, y = unknown.args[0], Dummy("y")
    plain = expr.xreplace({unknown: y})
    moved, values = plain.subs(x, x + point), {i: value / factorial(i) for i, value in given.items()}
    field = Field([x, y], [plain, moved, *values.values()])
    if any(atom.has(x, y) for atom in field.generators[2:]):
        raise ZeilbergerError(
            f"the equation must be linear in {unknown} and its derivatives, "
            f"or a polynomial in {x} and {unknown}"
        )
    known, whole = {i: field.read(value) for i, value in values.items()}, field.read(moved).numerator
    factors = [factor.poly for factor in Factored.of(whole).powers if factor.degree(1) > 0]
    try:
        found = [(poly, _Branch(field, poly, known)) for poly in factors]
        found = [(poly, branch) for poly, branch in found if branch.exists]
        if len(found) > 1:
            pairs = enumerate(zip(found[0][1].terms(), found[1][1].terms()))
            raise AmbiguousBranchError(next(i for i, (one, other) in pairs if one != other))
    except AmbiguousBranchError:
        if given:
            raise
        found = []
    if given and not found:
        raise ZeilbergerError(
            f"no solution of {brief(expr)} = 0 is a power series at {x} = {point} "
            f"with these initial conditions"
        )
    germ = _equation(field, found[0][0] if found else polynomials.product(field.ctx, factors))
    germ = replace(replace(germ, point=-point).centred, point=point)
    if not found:
        return germ
    return minimal(
        germ.with_values(lambda size: list(map(field.expression, islice(found[0][1].terms(), size))))
    )


def _equation(field: Field, poly: Poly) -> Germ:
    """The linear equation of all roots of a squarefree polynomial in variable 1."""
    degree, tower, ctx = polynomials.degree(poly, 1), AlgebraicTower({1: poly}), field.ctx
    budget.require("max_order", degree, "the degree of the equation in the unknown")
    slope = tower.quotient(-poly.derivative(0), poly.derivative(1))

    def coordinates(value: Frac) -> list[Frac]:
        parts = [*polynomials.coefficients(value.numerator, 1), *[ctx.constant(0)] * degree]
        return [Frac(part, value.denominator) for part in parts[:degree]]

    def derivatives(value: Frac) -> Iterator[list[Frac]]:
        while True:
            yield coordinates(value := tower.remainder(value))
            value = D.derived(value) + Frac(value.numerator.derivative(1), value.denominator) * slope

    one, root = coordinates(Frac(ctx.constant(1))), Frac(ctx.gen(1))
    if degree == 1:
        constant, operator = ctx.constant(0), first_dependence(ctx, derivatives(root))
    else:
        constant, *operator = first_dependence(ctx, chain([one], derivatives(root)))
    return normalized(field, [Frac(c) for c in operator], Frac(-constant))


class _Branch:
    """The power series y at 0 with poly(x, y) = 0 and some known terms, found by y = c + x*y again and again.

    The term c is a root of the polynomial at x = 0. Once that is linear it stays so, and the series exists.
    """

    def __init__(self, field: Field, poly: Poly, known: Mapping[int, Frac]) -> None:
        self._field, self._poly, self._known, self._terms = field, poly, known, list[Frac]()
        self.exists = True
        while self.exists and (len(self._at_zero()) != 2 or len(self._terms) <= max(known, default=-1)):
            self.exists = self._extend()

    def terms(self) -> Iterator[Frac]:
        for index in count():
            if index == len(self._terms):
                self._extend()
            yield self._terms[index]

    def _is_zero(self, poly: Poly) -> bool:
        return vanishes(self._field, self._field.reduced(poly))

    def _at_zero(self) -> list[Poly]:
        """The coefficients of the polynomial at x = 0, after all powers of x are divided out."""
        while True:
            parts = polynomials.coefficients(lowest := polynomials.at(self._poly, 0, 0), 1)
            while parts and self._is_zero(parts[-1]):
                parts.pop()
            if parts:
                return parts
            self._poly = (self._poly - lowest) / self._field.ctx.gen(0)

    def _extend(self) -> bool:
        """Find one more term. False if there is none."""
        budget.require("max_degree", index := len(self._terms), "the number of terms that fix the branch")
        budget.checkpoint()
        if len(parts := self._at_zero()) < 2:
            return False
        ctx, degree = self._field.ctx, len(parts) - 1
        mean = self._field.quotient(-parts[-2], degree * parts[-1])
        term = self._known.get(index, mean)
        at_term = polynomials.coefficients(_value(parts, Frac(ctx.gen(1)) + term).numerator, 1)
        if index in self._known and not self._is_zero(at_term[0]):
            return False
        if index not in self._known and not all(map(self._is_zero, at_term[:degree])):
            raise AmbiguousBranchError(index)
        moved = _value(polynomials.coefficients(self._poly, 1), term + Frac(ctx.gen(0) * ctx.gen(1)))
        self._poly = self._field.reduced(moved.numerator)
        self._terms.append(term)
        return True


def _value(coefficients: Sequence[Poly], at: Frac) -> Frac:
    return total(at.ctx, (Frac(c) * at**j for j, c in enumerate(coefficients) if c))
