"""Rational functions, roots and kernels as formulas whose branch cuts avoid the disc of convergence."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import reduce

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Rational,
    S,
    cos,
    cosh,
    count_ops,
    exp,
    factor_list,
    factor_terms,
    ordered,
    polylog,
    sin,
    sinh,
    sqrt,
)

from ...algebra import polynomials
from ...algebra.factored import Factor, Factored
from ...algebra.fraction import Frac
from ...algebra.ring import rational
from ...formulas.rules import NoClosedForm
from ...formulas.simplifying.simplify import shortest
from ...numerics import balls
from ...numerics.balls import arb
from ...numerics.comparison import BITS
from ...terms.constants import Field
from ...terms.zeros import vanishes
from .kernels import Kernel, unit


class BranchWriter:
    """Writes functions of the field's first generator, which stands for ``x**step``."""

    def __init__(self, field: Field, step: Rational = S.One) -> None:
        self.field, self.step, self.x = field, step, field.generators[0]
        self.variable: Expr = self.x**step

    def power(self, exponent: Expr) -> Expr:
        """A power of the variable. A series in ``x**step`` does not depend on the choice of this branch."""
        return self.x ** (self.step * exponent)

    def polynomial(self, value: Frac) -> Expr:
        """A polynomial, collected by powers of the variable. Its denominator is free of the variable."""
        parts = polynomials.coefficients(value.numerator, 0)
        return Add(
            *(self.rational(Frac(c, value.denominator)) * self.variable**j for j, c in enumerate(parts) if c)
        )

    def rational(self, value: Frac) -> Expr:
        """A rational function, factored, with a positive constant term in each factor."""
        number, powers = self._factors(value)
        return product(number, (self._factor(factor) ** power for factor, power in powers.items()))

    def _factors(self, value: Frac) -> tuple[Expr, dict[Factor, int]]:
        if vanishes(self.field, self.field.reduced(value.denominator)):
            raise NoClosedForm("a relation between constants makes a denominator zero")
        if polynomials.degree(value.denominator, 0):
            value = Frac(self.field.reduced(value.numerator), self.field.reduced(value.denominator))
        else:
            value = self.field.quotient(value.numerator, value.denominator)
        factored = Factored.loosely(value.numerator) / Factored.loosely(value.denominator)
        flips = sum(power for factor, power in factored.powers.items() if _is_reversed(factor))
        return rational(factored.unit) * S.NegativeOne**flips, dict(factored.powers)

    def _factor(self, factor: Factor) -> Expr:
        poly = -factor.poly if _is_reversed(factor) else factor.poly
        plain = self.field.expanded(poly).xreplace({self.x: self.variable})
        if factor.degree(0) < 1 or len(polynomials.variables_of(poly)) == 1 or len(poly) < 4:
            return plain
        return shortest([plain, self.polynomial(Frac(poly))])

    def term(self, kernel: Kernel, value: Frac) -> Expr:
        """``value * kernel``, with the powers of each polynomial brought together."""
        factors, groups = [exp(self._argument(kernel.argument))], dict[Frac, list[Frac]]()
        whole = Factored.loosely(value.numerator) / Factored.loosely(value.denominator)
        for factor, exponent in sorted(kernel.powers, key=repr):
            shift = whole.powers.get(factor, 0)
            value, exponent = value / unit(factor) ** shift, exponent + Frac.constant(value.ctx, shift)
            if factor.poly == value.ctx.gen(0):
                factors.append(self.power(self.polynomial(exponent)))
            else:
                groups.setdefault(exponent, []).append(unit(factor))
        for exponent, bases in groups.items():
            joined = math.prod(bases[1:], start=bases[0])
            for base in [joined] if _is_trinomial(joined) else bases:
                factors.append(self._unit_power(base, self.polynomial(exponent)))
        return product(self.rational(value), factors)

    def _argument(self, value: Frac) -> Expr:
        top, bottom = (self.polynomial(Frac(poly)) for poly in (value.numerator, value.denominator))
        if polynomials.degree(value.denominator, 0) < 1:
            return shortest([self.polynomial(value), self.rational(value)])
        return shortest([self.rational(value), top / bottom, factor_terms(top) / bottom])

    def _unit_power(self, base: Frac, exponent: Expr) -> Expr:
        """The power of a polynomial that is 1 at 0, as (4 - x)**e / 4**e if 4**e is rational."""
        written = self.off_the_cut(base)
        scale = self.field.expanded(base.denominator)
        if scale.is_Rational and (scale**exponent).is_Rational:
            return (scale * written) ** exponent / scale**exponent
        return written**exponent

    def off_the_cut(self, value: Frac) -> Expr:
        """A polynomial that is 1 at 0, and is never negative in the largest disc that is free of its roots.

        There each linear factor has an argument within a right angle of 0, so two are always safe.
        """
        written = self.polynomial(value)
        if not (_is_trinomial(value) or _stays_off_the_cut(value)):
            raise NoClosedForm("a branch cut may cross the disc of convergence")
        return written

    def root(self, value: Frac) -> tuple[Expr, bool]:
        """One of the square roots of a constant, or of its negative if that looks better; and which it is."""
        plain = self.rational(value)
        options = [
            (_root(likely_sign(square) * square), likely_sign(square) < 0) for square in _spellings(plain)
        ]
        return min(options, key=lambda option: count_ops(option[0]))


def _is_reversed(factor: Factor) -> bool:
    if factor.degree(0) < 1:
        return False
    return bool(next(c for c in polynomials.coefficients(factor.poly, 0) if c).leading_coefficient() < 0)


def _is_trinomial(value: Frac) -> bool:
    """Whether a polynomial is at most quadratic in a power of x."""
    degrees = [j for j, c in enumerate(polynomials.coefficients(value.numerator, 0)) if c]
    return degrees[-1] <= 2 * math.gcd(*degrees)


def _stays_off_the_cut(value: Frac) -> bool:
    """Whether the largest angles that the linear factors take in the disc add up to less than pi."""
    if polynomials.variables_of(value.numerator) != [0]:
        return False
    with balls.precision(BITS):
        sizes = [
            abs(root)
            for factor, count in Factored.of(value.numerator).powers.items()
            for root in balls.roots(polynomials.dense(factor.poly, 0)) * count
        ]
        radius = reduce(arb.min, sizes)
        # Each angle is asin(radius/size), and the atan2 is safe where a ball reaches beyond 1.
        angles = (arb.atan2(radius, (size**2 - radius**2).nonnegative_part().sqrt()) for size in sizes)
        return bool(sum(angles) < arb.pi())


def _spellings(square: Expr) -> Iterator[Expr]:
    yield square
    for call in square.atoms(cos, cosh):
        other = 1 - sin(*call.args) ** 2 if isinstance(call, cos) else 1 + sinh(*call.args) ** 2
        yield square.expand().subs(call**2, other).expand()


def likely_sign(value: Expr) -> int:
    """The sign of a constant, where the parameters are small if that is unknown. It only guides spelling."""
    near = value.xreplace({s: Rational(1, 97 + i) for i, s in enumerate(sorted(value.free_symbols, key=str))})
    return -1 if value.is_negative or (not value.is_positive and near.is_negative) else 1


def _root(square: Expr) -> Expr:
    if square.is_number:
        return sqrt(square)
    outside, inside = S.One, S.One
    for part, sign in zip(square.as_numer_denom(), (1, -1)):
        number, factors = factor_list(part) if part.is_polynomial() or part.is_Add else part.as_coeff_mul()
        pairs = [f if isinstance(f, tuple) else f.as_base_exp() for f in factors]
        outside *= sqrt(abs(number)) ** sign
        inside *= number / abs(number)
        for base, power in pairs:
            half = power // 2 if S(power).is_Integer else 0
            outside, inside = outside * base ** (sign * half), inside * base ** (sign * (power - 2 * half))
    return outside * sqrt(shortest([inside, inside.expand()]))


def product(first: Expr, others: Iterable[Expr]) -> Expr:
    """The product, in which a number is not multiplied into a sum and so hidden from other factors."""
    return Mul(*Mul.make_args(first), *others)


def without_common_factors(formula: Expr) -> Expr:
    """SymPy's ``factor_terms``, which is kept from rebuilding polylogarithms since that is slow."""
    masks = {call: Dummy() for call in ordered(formula.atoms(polylog))}
    return factor_terms(formula.xreplace(masks)).xreplace({mask: call for call, mask in masks.items()})
