"""An arctangent as a difference of two, with the branch proved.

For real A and B, atan(A) - atan(B) = atan((A - B)/(1 + A*B)) wherever 1 + A*B > 0. If p/q is of this form
with A(k) = B(k + s), then q + i*p is a multiple of G(k + s) times the conjugate of G(k), where B =
Im(G)/Re(G). So the factors of q + i*p over the Gaussian rationals propose B, and the identity is then
checked.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from sympy import (
    Dummy,
    Eq,
    Expr,
    I,
    Indexed,
    Mul,
    Pow,
    acot,
    atan,
    count_ops,
    factor_list,
    fibonacci,
    im,
    ordered,
    rem,
)

from ...algebra.ring import factor
from ...runtime.budget import checkpoint
from ...terms import binet
from .domain import IndexDomain, UnprovedOnRange, slope_of
from .shifts import simplified_weight, with_plain_arguments

_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4)
_HIGHEST_DEGREE = 8


def with_split_arctangents(summand: Expr, domain: IndexDomain) -> Expr:
    """The summand with a difference of shifts in place of each arctangent that is one."""
    calls = [call for call in ordered(summand.atoms(atan, acot)) if call.has(domain.index)]
    return summand.xreplace({call: _split(call, domain) for call in calls})


def _split(call: Expr, domain: IndexDomain) -> Expr:
    k = domain.index
    z = call.args[0] if isinstance(call, atan) else 1 / call.args[0]
    if z.has(I, Indexed):
        return call
    reals = {symbol: Dummy(real=True) for symbol in ordered(z.free_symbols) if not symbol.is_real}
    if reals:
        split = _split(real := call.xreplace(reals), domain)
        if split == real or not all(domain.assume(Eq(im(symbol), 0)) for symbol in reals):
            return call
        return split.xreplace({own: symbol for symbol, own in reals.items()})
    has_doubt = False
    for inner in _proposals(z, domain):
        for shift in _SHIFTS:
            checkpoint()
            later = inner.xreplace({k: k + shift})
            if not _vanishes(later - inner - z * (1 + later * inner), domain):
                continue
            if (
                domain.is_finite(z)
                and domain.is_finite(later * inner)
                and _is_principal(later, inner, domain)
            ):
                return with_plain_arguments(atan(later) - atan(inner))
            has_doubt = True
    if has_doubt:
        raise UnprovedOnRange("the branch of an arctangent is not known")
    return call


def _is_principal(a: Expr, b: Expr, domain: IndexDomain) -> bool:
    if isinstance(a, fibonacci) and isinstance(b, fibonacci):
        return all(domain.is_positive(x.args[0] + 1) for x in (a, b))
    return domain.is_positive(1 + a * b)


def _vanishes(value: Expr, domain: IndexDomain) -> bool:
    k = domain.index
    if not value.has(fibonacci):
        return bool(simplified_weight(value, k) == 0)
    # Binet's formula is in powers of a new symbol, which stands for the golden ratio.
    powers = binet.as_powers(value, k, [])
    if len(new := powers.free_symbols - value.free_symbols) != 1:
        return False
    (z,), y = new, Dummy("y")
    powers = simplified_weight(powers, k)
    geometric = {p: y ** p.exp.diff(k) for p in powers.atoms(Pow) if p.base == z and p.exp.has(k)}
    top = factor(powers.xreplace(geometric)).as_numer_denom()[0].expand()
    return bool(top.is_polynomial(z) and rem(top, z**2 - z - 1, z) == 0)


def _proposals(z: Expr, domain: IndexDomain) -> Iterator[Expr]:
    k = domain.index
    for call in ordered(z.atoms(fibonacci)):
        yield from (fibonacci(call.args[0] + i) for i in (-1, 1))
    z = simplified_weight(z, k)
    powers = [power for power in z.atoms(Pow) if power.exp.has(k)]
    slopes = [slope_of(power.exp, k) for power in powers]
    if len({power.base for power in powers}) > 1 or not all(s is not None and s.is_Integer for s in slopes):
        return
    y = Dummy("y")
    p, q = factor(z.xreplace({power: y**slope for power, slope in zip(powers, slopes)})).as_numer_denom()
    product = (q + I * p).expand()
    if (poly := product.as_poly(*ordered(product.free_symbols))) is None or not poly.domain.is_ZZ_I:
        return
    if poly.total_degree() > _HIGHEST_DEGREE:
        return
    factors = [f for f, power in factor_list(product, gaussian=True)[1] for _ in range(power)]
    candidates = set()
    for size in range(1, len(factors) // 2 + 1):
        for chosen in itertools.combinations(factors, size):
            whole = Mul(*chosen).expand()
            u, v = whole.coeff(I, 0), whole.coeff(I, 1)
            if u != 0 and v != 0:
                candidates |= {factor(u / v), factor(v / u), factor(-u / v), factor(-v / u)}
    back = {y: powers[0].base ** k} if powers else {}
    moving = (x.xreplace(back) for x in ordered(candidates))
    yield from sorted(
        (x for x in moving if x.has(k)), key=lambda x: (x.as_numer_denom()[1].has(k), count_ops(x))
    )
