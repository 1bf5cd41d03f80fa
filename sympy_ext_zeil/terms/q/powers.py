"""Polynomials in q**n as SymPy expressions, with q*q**n as q**(n + 1), and 1 - q**(2*n) in one piece."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations

from sympy import Add, Expr, Mul, Rational, S, multiplicity

from ...algebra.backend import Poly
from ...algebra.factored import Factor, Factored
from ...algebra.ring import Ring, rational
from .spelling import QPower

# Regrouping is quadratic in the number of factors.
_MOST_REGROUPED = 60


def written(
    ring: Ring, value: Factored, names: Mapping[Expr, Expr] = {}, powers: Sequence[tuple[Expr, Expr]] = ()
) -> Expr:
    """The product, times some more ``powers``. ``names`` has what to write for the variables."""
    if not value:
        return S.Zero
    number, factors, powers = rational(value.unit), [], list(powers)
    for poly, power in _regrouped(value):
        if len(poly) == 1:
            powers += _powers(ring, poly.monomial(0), power)
            continue
        if poly.coeffs()[-1] < 0 and not _is_growing(ring):
            poly, number = -poly, number * (-1) ** (power % 2)
        terms = (
            _monomial(Rational(int(c)), _powers(ring, monomial, 1), names) for monomial, c in poly.terms()
        )
        factors.append(Add(*terms) ** power)
    return Mul(_monomial(number, powers, names), *factors)


def _is_growing(ring: Ring) -> bool:
    """Whether 2**n - 1 reads better than 1 - 2**n."""
    base = ring.generators[0].args[0]
    return bool(base.is_Rational and abs(base) > 1)


def _regrouped(value: Factored) -> list[tuple[Poly, int]]:
    """The factors, with cyclotomic ones multiplied back into binomials, the longest first."""
    powers = dict(value.powers)
    result = []
    for factor in (
        sorted(powers, key=lambda f: -f.poly.total_degree()) if len(powers) <= _MOST_REGROUPED else ()
    ):
        while powers[factor] and len(factor.poly) > 1 and (group := _completing(factor, powers)):
            power = min((powers[member] for member in group), key=abs)
            for member in group:
                powers[member] -= power
            result.append((Factored(value.ctx, 1, dict.fromkeys(group, 1)).expand(), power))
    return [*result, *((factor.poly, power) for factor, power in powers.items() if power)]


def _completing(factor: Factor, powers: Mapping[Factor, int]) -> list[Factor] | None:
    def direction(f: Factor) -> list[int]:
        return [a - b for a, b in zip(f.poly.monomial(0), f.poly.monomial(len(f.poly) - 1))]

    def is_parallel(other: Factor) -> bool:
        pairs = list(zip(direction(factor), direction(other)))
        return len(other.poly) > 1 and all(a * d == b * c for (a, b), (c, d) in combinations(pairs, 2))

    lower = [f for f, p in powers.items() if f != factor and p * powers[factor] > 0 and is_parallel(f)]
    for count in (3, 2, 1):
        for others in combinations(lower[:8], count):
            if len(Factored(factor.poly.context(), 1, dict.fromkeys(others, 1)).expand(factor.poly)) == 2:
                return [factor, *others]
    return None


def _powers(ring: Ring, monomial: Sequence[int], scale: int) -> list[tuple[Expr, Expr]]:
    pairs = (
        (generator, S(int(degree) * scale)) for generator, degree in zip(ring.generators, monomial) if degree
    )
    return [(g.args[0], g.args[1] * degree) if isinstance(g, QPower) else (g, degree) for g, degree in pairs]


def _monomial(number: Rational, powers: Sequence[tuple[Expr, Expr]], names: Mapping[Expr, Expr]) -> Expr:
    """The number times the powers, whose exponents are all integers."""
    merged: dict[Expr, Expr] = {}
    for whole, exponent in powers:
        for base, share in (part.as_base_exp() for part in Mul.make_args(whole)):
            merged[base] = merged.get(base, S.Zero) + share * exponent
    factors = []
    for base, exponent in merged.items():
        if base.is_Integer and abs(base) > 1 and exponent.free_symbols:
            steps = multiplicity(abs(base), abs(number))
            number, exponent = number / base**steps, exponent + steps
        if names:
            exponent = exponent.xreplace(names)
        factors.append(base ** _tidy(exponent, base))
    return Mul(number, *factors)


def _tidy(exponent: Expr, base: Expr) -> Expr:
    if exponent.is_Atom:
        return exponent
    exponent = exponent.expand()
    if base == -1:
        terms = (term.as_coeff_Mul(rational=True) for term in Add.make_args(exponent))
        return Add(*((c % 2 if c.is_Integer else c) * rest for c, rest in terms))
    is_linear = all(term.as_coeff_Mul()[1].is_Atom for term in Add.make_args(exponent))
    return exponent if is_linear else min(exponent.factor(), exponent, key=lambda e: e.count_ops())
