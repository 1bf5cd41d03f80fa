"""The terms of a sequence as rational functions of atoms: parameters, radicals, gammas and other constants.

Arithmetic treats the atoms as independent. Every identity found that way is true of the constants too, but a
nonzero polynomial in them may still be zero: `zeros` decides that.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Piecewise,
    Product,
    S,
    Sum,
    binomial,
    exp,
    factorial,
    gamma,
    harmonic,
    radsimp,
)

from ..algebra import polynomials
from ..algebra.backend import Poly, Rat
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..algebra.ring import Ring, rational
from ..algebra.tower import AlgebraicTower, is_radical
from ..runtime import budget
from ..runtime.errors import ZeilbergerError, brief
from ..special.lookup import gamma_factors
from ..special.rewriting import by_difference
from .qfunctions import QFunction, qpochhammer
from .reading.masking import HIGHEST_POWER


class HiddenPoleError(ZeilbergerError):
    """An expression divides by zero, though SymPy has not noticed."""


class Field(Ring):
    """A ring with the given generators first, and then the atoms that it takes to read the expressions."""

    def __init__(self, generators: Sequence[Expr], expressions: Iterable[Expr] = ()) -> None:
        self._known = dict.fromkeys(generators)
        self._products: dict[Expr, list[tuple[Expr, int]]] = {}
        for expr in expressions:
            self._collect(expr)
        super().__init__(list(self._known))
        self.tower = AlgebraicTower.of_radicals(self)

    def _collect(self, expr: Expr) -> None:
        if expr.is_Rational or expr in self._known or expr in self._products:
            return
        if expr.is_Add:
            parts = expr.args
        elif (factors := _factors(expr)) is None:
            self._known[expr] = None
            return
        else:
            self._products[expr] = factors
            parts = [base for base, _ in factors]
        for part in parts:
            self._collect(part)

    def read(self, expr: Expr) -> Frac:
        """One of the expressions that the field was made for, as a quotient of polynomials in its atoms."""
        if expr.is_Rational:
            return Frac.constant(self.ctx, Rat(expr.p, expr.q))
        if expr in self.position:
            return Frac(self.ctx.gen(self.position[expr]))
        budget.checkpoint()
        if expr.is_Add:
            return sum(map(self.read, expr.args[1:]), self.read(expr.args[0]))
        above, below = [], []
        for base, exponent in self._products[expr]:
            factor = self.read(base)
            if exponent < 0 and not self.reduced(factor.numerator):
                raise HiddenPoleError(f"{brief(expr)} divides by zero")
            top, bottom = (factor.numerator, factor.denominator)[:: 1 if exponent > 0 else -1]
            above.append(top ** abs(exponent))
            below.append(bottom ** abs(exponent))
        return Frac(*(self.reduced(polynomials.product(self.ctx, polys)) for polys in (above, below)))

    def embed(self, ring: Ring, poly: Poly) -> Poly:
        """Move a polynomial of another ring into this one, which must have all generators that occur."""
        zero = self.ctx.constant(0)
        images = (self.ctx.gen(self.position[g]) if g in self.position else zero for g in ring.generators)
        return poly.compose(*images, ctx=self.ctx)

    def reduced(self, poly: Poly) -> Poly:
        """The same number with sqrt(2)**2 replaced by 2, and so on, which keeps long products small."""
        return self.tower.reduced(poly)

    def quotient(self, numerator: Poly, denominator: Poly) -> Frac:
        """The quotient with a rationalised denominator, since no gcd would cancel a radical there."""
        return self.tower.quotient(numerator, denominator)

    def expression(self, value: Frac) -> Expr:
        """The value in SymPy: expanded if it is a polynomial in one parameter, else factored if cheap."""
        numerator, denominator = value.numerator, value.denominator
        if numerator.is_constant() and denominator.is_constant():
            return rational(Rat(numerator.leading_coefficient(), denominator.leading_coefficient()))
        if all(is_radical(self.generators[i]) for i in polynomials.variables_of(denominator)):
            if not denominator.is_constant():
                return (self.expanded(numerator) * radsimp(1 / self.expanded(denominator))).expand()
            if sum(self.generators[i].is_Symbol for i in polynomials.variables_of(numerator)) < 2:
                return self.expanded(numerator) / int(denominator.leading_coefficient())
        return self.factored(Factored.loosely(numerator) / Factored.loosely(denominator))


def _factors(expr: Expr) -> list[tuple[Expr, int]] | None:
    """Simpler expressions and integer exponents whose product is ``expr``, or None for an atom."""
    if expr.is_Mul:
        return [(factor, 1) for factor in expr.args]
    if expr.is_Pow or isinstance(expr, exp):
        base, exponent = expr.as_base_exp()
        if exponent.is_Integer and expr.is_Pow:
            return [(expr.base, int(expr.exp))]
        summands = (term.as_coeff_Mul(rational=True) for term in Add.make_args(exponent.expand()))
        counts = ((int(c.p) if abs(c.p) <= HIGHEST_POWER else 1, c * rest) for c, rest in summands)
        factors = [(base ** (term / count), count) for count, term in counts]
        return None if base.is_zero or any(factor == expr for factor, _ in factors) else factors
    if isinstance(expr, gamma):
        argument = expr.args[0].expand()
        offset = int(argument.as_coeff_Add(rational=True)[0] // 1)
        offset -= int(bool(argument.is_integer))
        lowest = gamma(argument - offset)
        if lowest == expr or not _is_regular(argument - offset):
            return None
        return [(lowest, 1), *_rising(argument - offset, offset)]
    if isinstance(expr, harmonic):
        offset = int(expr.args[0].expand().as_coeff_Add(rational=True)[0] // 1)
        return [(by_difference(expr, offset), 1)] if offset else None
    return expr.factors() if isinstance(expr, QFunction) else _gamma_quotient(expr)


def _gamma_quotient(expr: Expr) -> list[tuple[Expr, int]] | None:
    """A binomial coefficient or its like as gamma functions, unless one of these may have a pole."""
    if isinstance(expr, binomial):
        top, bottom = expr.args
        for length in (bottom, (top - bottom).expand()):
            if length.is_Integer:
                falling = _rising(top - length + 1, int(length))
                return [(S.Zero, 1)] if length < 0 else [(factorial(length), -1), *falling]
    factors = gamma_factors(expr)
    if not factors or not all(_is_regular(x) for x, _ in factors):
        return None
    return [(gamma(x), exponent) for x, exponent in factors]


def _is_regular(x: Expr) -> bool:
    """Whether gamma(x) is finite for generic parameters, and at all values of those that are integers."""
    return bool(x.is_positive) if x.is_integer else is_defined(gamma(x))


def _rising(x: Expr, length: int) -> list[tuple[Expr, int]]:
    return [(x + i, 1) for i in range(length)] + [(x + i, -1) for i in range(length, 0)]


def is_defined(value: Expr) -> bool:
    """Whether a value is free of nan and of infinities, apart from the length of an infinite q-product."""
    if value.is_Rational or not value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        return True
    products = {call: Add(*call.args[:2]) for call in value.atoms(qpochhammer) if call.args[2] is S.Infinity}
    return (
        bool(products)
        and is_defined(value.xreplace(dict.fromkeys(products, Dummy())))
        and all(map(is_defined, products.values()))
    )


def normal_form(value: Expr) -> Expr:
    """The value as a quotient of polynomials in its atoms. It is nan if that shows a division by zero."""
    if value.is_Rational or not is_defined(value):
        return value
    field = Field([], [value])
    try:
        return field.expression(field.read(value))
    except HiddenPoleError:
        return S.NaN


def value_at(expr: Expr, point: Mapping[Expr, Expr | int]) -> Expr:
    """Substitute all at once, and add up each sum term by term.

    The result is nan where SymPy refuses an argument, as in ``factorial2(-2)``.
    """
    if expr in point:
        return S(point[expr])
    if not expr.args:
        return expr
    if isinstance(expr, Sum | Product):
        return _term_by_term(expr, point)
    if isinstance(expr, Piecewise):
        for branch, condition in expr.args:
            decided = value_at(condition, point)
            if decided is S.true:
                return value_at(branch, point)
            if decided is not S.false:
                return expr.xreplace({key: S(value) for key, value in point.items()})
        return S.NaN
    arguments = tuple(value_at(argument, point) for argument in expr.args)
    try:
        return expr if arguments == expr.args else expr.func(*arguments)
    except (ValueError, ZeroDivisionError):
        return S.NaN


def _term_by_term(expr: Sum | Product, point: Mapping[Expr, Expr | int]) -> Expr:
    *inner, (k, *limits) = expr.limits
    low, high = (value_at(limit, point) for limit in limits)
    if not (low.is_Integer and high.is_Integer):
        return expr.subs({key: value for key, value in point.items() if key.is_Symbol})
    # Karr's convention: reversed limits take away the terms strictly between them.
    indices, sign = (range(low, high + 1), 1) if low <= high else (range(high + 1, low), -1)
    budget.require("max_terms", indices.stop - indices.start, "the number of terms", expr)
    body, terms = expr.func(expr.function, *inner) if inner else expr.function, []
    for index in indices:
        budget.checkpoint()
        terms.append(value_at(body, {**point, k: index}))
    return sign * Add(*terms) if isinstance(expr, Sum) else Mul(*terms) ** sign
