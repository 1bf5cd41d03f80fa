"""Roots of unity that depend on integers, as exp(2*pi*I*m/n) does: reading their powers, and writing them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from sympy import (
    Abs,
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    I,
    Mod,
    Mul,
    Or,
    Pow,
    S,
    Symbol,
    arg,
    cos,
    divisors,
    exp,
    ordered,
    pi,
    sift,
)

from ..algebra.ring import Ring
from .reading.linearity import is_linear_in
from .trigonometry import as_exponentials

ROOT = Dummy("w")
_LARGEST_RESULTANT = 20


@dataclass(frozen=True)
class Frequency:
    """The root of unity exp(I*pi*top/bottom), for which `ROOT` stands while a sum is derived."""

    top: Expr
    bottom: Expr

    @classmethod
    def of(cls, quotient: Expr) -> Frequency:
        return cls(*quotient.cancel().as_numer_denom())

    def has_value(self, sign: int, integers: Collection[Symbol]) -> Basic:
        """The condition that the root is 1, or -1. SymPy's Eq takes some equal roots of unity for unequal."""
        top, bottom = ((self.top / self.bottom + int(sign < 0)) / 2).cancel().as_numer_denom()
        content, rest = bottom.as_content_primitive()
        is_whole = rest.free_symbols <= set(integers) and rest.is_polynomial()
        if top.is_Integer and is_whole and top % content:
            return S.false
        if is_whole and (values := _divisible_at(top, bottom)) is not None:
            return Or(*values)
        if abs(top) == 1 and bottom.is_integer and bottom.is_nonnegative:
            return Eq(bottom, 1)
        # Mod raises an error for the modulus 0.
        return Eq(Mod(top, bottom) if bottom.is_zero is False else Mod(top / bottom, 1), 0)

    def equals(self, value: Expr) -> Basic:
        """The condition that the root has a value, in polar form, which SymPy decides for any numbers."""
        angle = pi * self.top / self.bottom
        if value.as_numer_denom()[0].is_number:
            value, angle = 1 / value, -angle
        return Eq(Abs(value), 1) & Eq(cos(angle - arg(value)), 1)

    def has_period(self, length: Expr) -> bool:
        """Whether that power of the root is 1 or -1."""
        return bool((self.top * length / self.bottom).cancel().is_integer)

    def reduced(self, formula: Expr) -> Expr:
        """The formula without whole periods in the exponents of the root, if that is shorter."""
        changes = {}
        constant, rest = self.bottom.as_coeff_Add()
        for power in (power for power in formula.atoms(Pow) if power.base == ROOT):
            shift, moving = power.exp.as_coeff_Add()
            count = (moving / rest).cancel() if rest else moving / constant + (shift / constant).round()
            if count and self.has_period(count * self.bottom):
                left = (power.exp - count * self.bottom).expand()
                changes[power] = _sign(self.top * count) * ROOT**left
        return min(formula, formula.xreplace(changes).factor(), key=Expr.count_ops) if changes else formula

    def written(self, formula: Expr) -> Expr:
        powers = {power: power.exp for power in formula.atoms(Pow) if power.base == ROOT} | {ROOT: S.One}
        return formula.xreplace({p: exp(I * pi * self.top * e / self.bottom) for p, e in powers.items()})


def by_frequency(summand: Expr, index: Symbol, integers: Collection[Symbol]) -> dict[Frequency, Expr] | None:
    """Parts of the summand, each in powers of `ROOT`. None if no frequency depends on an integer."""
    exponentials = as_exponentials(summand, index)
    found = {call: rate for call in ordered(exponentials.atoms(exp)) if (rate := _rate(call.args[0], index))}
    if not any(rate.has(*integers) for rate in found.values()):
        return None
    marks = {call: Dummy() for call in found}
    rates = {marks[call]: rate for call, rate in found.items()}
    changes = {c: marks[c] * exp((c.args[0] - I * pi * r * index).cancel()) for c, r in found.items()}
    plain, marked = exponentials.xreplace(changes).as_independent(*rates, as_Add=False)
    parts: dict[Frequency, Expr] = {}
    for term in Add.make_args(marked.expand(power_exp=False, power_base=False, log=False)):
        weight, monomial = term.as_independent(*rates, as_Add=False)
        powers = [factor.as_base_exp() for factor in Mul.make_args(monomial) if factor != 1]
        if not all(base in rates and count.is_Integer for base, count in powers):
            return None
        rate = Add(*(rates[base] * count for base, count in powers)).cancel()
        # A frequency and its negative have the same exceptions, and a real sum.
        sign = -1 if Frequency.of(rate).top.as_ordered_terms()[0].as_coeff_Mul()[0] < 0 else 1
        key = Frequency.of(sign * rate)
        parts[key] = parts.get(key, S.Zero) + weight * ROOT ** (sign * index)
    return {frequency: plain * part for frequency, part in parts.items()}


def _divisible_at(top: Expr, bottom: Expr) -> list[Basic] | None:
    """The values of n at which one linear form divides another, and hence their resultant."""
    if len(symbols := bottom.free_symbols) != 1 or not top.free_symbols <= symbols:
        return None
    (n,) = symbols
    lines = [part.as_poly(n) for part in (top, bottom)]
    if not all(line is not None and line.domain.is_ZZ and line.degree() <= 1 for line in lines):
        return None
    (a, b), (c, d) = ((line.nth(1), line.nth(0)) for line in lines)
    if not 0 < abs(a * d - b * c) <= _LARGEST_RESULTANT:
        return None
    places = ((sign * size - d) / c for size in divisors(a * d - b * c) for sign in (1, -1))
    return [Eq(n, x) for x in places if x.is_Integer and ((a * x + b) / (c * x + d)).is_Integer]


def _sign(exponent: Expr) -> Expr:
    """(-1)**exponent for an integer, the same for it and for its negative."""
    terms = (term.as_coeff_Mul() for term in Add.make_args(exponent.expand()))
    return Mul(*(S.NegativeOne ** ((c % 2 if c.is_Integer and x.is_integer else c) * x) for c, x in terms))


def _rate(exponent: Expr, index: Symbol) -> Expr:
    """The part of the slope, in units of I*pi, that is a rational function."""
    if not is_linear_in(exponent, [index]):
        return S.Zero
    ring = Ring(list(ordered(exponent.free_symbols | {index})))
    terms = (term / (I * pi) for term in Add.make_args(exponent.diff(index).expand()))
    return Add(*sift(terms, lambda term: ring.fraction(term) is not None, binary=True)[0])
