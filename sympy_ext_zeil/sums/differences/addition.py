"""The addition theorems of logarithms and radicals, applied only where the signs are proved."""

from __future__ import annotations

from sympy import (
    Abs,
    Add,
    Dummy,
    Expr,
    Mul,
    Pow,
    S,
    acoth,
    atanh,
    log,
    ordered,
)

from ...algebra.ring import factor
from .domain import IndexDomain, slope_of

_MOST_RADICALS = 3


def with_split_logarithms(summand: Expr, domain: IndexDomain) -> Expr:
    """The summand with the logarithm of each product as a sum."""
    k = domain.index
    inverses = {call: call.args[0] for call in summand.atoms(atanh) if call.has(k)}
    inverses |= {call: 1 / call.args[0] for call in summand.atoms(acoth) if call.has(k)}
    summand = summand.xreplace({call: (log(1 + z) - log(1 - z)) / 2 for call, z in inverses.items()})
    calls = (call for call in ordered(summand.atoms(log)) if call.has(k))
    return summand.xreplace({call: _logarithm(call.args[0], domain) for call in calls})


def with_plain_radicals(summand: Expr, domain: IndexDomain) -> Expr:
    """The summand with the root of each product as a product, and without roots in its denominators."""
    moduli = (call for call in ordered(summand.atoms(Abs)) if call.has(domain.index))
    summand = summand.xreplace({call: call.args[0] for call in moduli if domain.is_positive(call.args[0])})
    roots = [power for power in ordered(summand.atoms(Pow)) if _is_radical(power, domain)]
    if not roots:
        return summand
    summand = summand.xreplace({root: _split_root(root, domain) for root in roots})
    divisors = (p for p in ordered(summand.atoms(Pow)) if p.base.is_Add and p.exp.is_Integer and p.exp < 0)
    return summand.xreplace({p: _reciprocal(p.base, domain) ** -p.exp for p in divisors})


def _positive_factors(
    product: Expr, domain: IndexDomain, *, may_assume: bool = False
) -> tuple[list[tuple[Expr, Expr]], Expr]:
    """Positive bases with real exponents, and the factor that is left."""
    pairs, rest = [], S.One
    for part in Mul.make_args(
        factor(product) if product.is_rational_function() or product.is_Add else product
    ):
        base, exponent = part.as_base_exp()
        if part.is_Rational:
            base, exponent = part, S.One
        if not exponent.is_real:
            rest *= part
        elif domain.is_positive(base):
            pairs.append((base, exponent))
        elif exponent.is_integer and domain.is_positive(-base):
            pairs.append((-base, exponent))
            rest *= (-1) ** exponent
        elif may_assume and domain.is_positive(base, may_assume=True):
            pairs.append((base, exponent))
        else:
            rest *= part
    return pairs, rest


def _logarithm(z: Expr, domain: IndexDomain) -> Expr:
    k = domain.index
    if slope_of(z, k) is not None and z.as_numer_denom()[1].is_number:
        return _of_factor(z, domain)
    pairs, rest = _positive_factors(z, domain)
    if rest.has(k) and slope_of(rest, k) is None:
        more, rest = _positive_factors(rest, domain, may_assume=True)
        pairs += more
    return Add(*(exponent * _of_factor(base, domain) for base, exponent in pairs), _of_factor(rest, domain))


def _of_factor(z: Expr, domain: IndexDomain) -> Expr:
    """The logarithm of an irreducible factor. A linear one gets the slope 1, where that is valid."""
    if (slope := slope_of(z, domain.index)) is not None and domain.is_positive(slope) and slope != 1:
        return log(slope) + log((z / slope).expand())
    return log(z)


def _is_radical(power: Expr, domain: IndexDomain) -> bool:
    return bool(power.exp.is_Rational and not power.exp.is_Integer and power.base.has(domain.index))


def _split_root(root: Expr, domain: IndexDomain) -> Expr:
    if slope_of(root.base, domain.index) is not None:
        return root
    pairs, rest = _positive_factors(root.base, domain)
    return Mul(*(base ** (exponent * root.exp) for base, exponent in pairs)) * rest**root.exp


def _reciprocal(divisor: Expr, domain: IndexDomain) -> Expr:
    """1/divisor as a polynomial in its radicals, over their norm."""
    powers = [power for power in divisor.atoms(Pow) if _is_radical(power, domain)]
    degrees = {power.base: power.exp.q for power in powers}
    is_plain = all(degrees[p.base] == p.exp.q <= 3 and p.base.is_rational_function() for p in powers)
    if not (powers and is_plain and len(degrees) <= _MOST_RADICALS):
        return 1 / divisor
    marks = {base: Dummy() for base in ordered(degrees)}
    bottom, top = divisor.xreplace({p: marks[p.base] ** p.exp.p for p in powers}).as_numer_denom()

    def lowered(value: Expr) -> Expr:
        value = value.expand()
        for base, mark in marks.items():
            high = (p for p in value.atoms(Pow) if p.base == mark)
            q = degrees[base]
            value = value.xreplace({p: base ** (p.exp // q) * mark ** (p.exp % q) for p in high})
        return value.expand()

    for base, mark in marks.items():
        bottom = lowered(bottom)
        if not bottom.is_polynomial(mark):
            return 1 / divisor
        a, b, c = (bottom.coeff(mark, i) for i in range(3))
        if b == c == 0:
            continue
        # The product of the conjugates of a + b*mark + c*mark**2.
        cubic = a**2 - b * c * base + (c**2 * base - a * b) * mark + (b**2 - a * c) * mark**2
        cofactor = a - b * mark if degrees[base] == 2 else cubic
        top, bottom = lowered(top * cofactor), lowered(bottom * cofactor)
    if bottom == 0:
        return 1 / divisor
    return top.xreplace({mark: base ** (S.One / degrees[base]) for base, mark in marks.items()}) / factor(
        bottom
    )
