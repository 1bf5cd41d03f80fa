"""Writing a quotient of gamma functions: shifts cancel, and reflections pair up to sines."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations_with_replacement

from sympy import (
    Basic,
    Expr,
    I,
    Mul,
    Ne,
    Or,
    S,
    cos,
    cosh,
    floor,
    gamma,
    ordered,
    re,
    rf,
    sin,
    sinh,
)

from ..algebra.ring import factor
from ..formulas.simplifying.simplify import shortest, simplified
from ..special.rewriting import by_reflection
from ..terms.constants import is_defined, normal_form
from .regularity import is_regular
from .statement import Powers

_LARGEST_SHIFT = 200


def has_no_pole(start: Expr) -> Basic:
    """The condition that none of start, start + 1, ... is 0, for generic parameters."""
    if start.is_integer:
        return start > 0
    if start.is_integer is False or start.is_number or any(not x.is_integer for x in start.free_symbols):
        return S.true
    return Or(re(start) > 0, Ne(start, floor(start)))


def gamma_quotient(powers: Powers, scale: Expr) -> Expr:
    """scale * Π gamma(x)**exponent. It is right wherever the gamma functions in the numerator are finite."""
    powers = {x.expand(): exponent for x, exponent in powers.items()}
    outside = [gamma(x) ** e for x, e in powers.items() if x.is_Integer or not e.is_Integer]
    kept: Powers = defaultdict(lambda: S.Zero)
    free = {x: e for x, e in powers.items() if e.is_Integer and not x.is_Integer}
    rational = []
    for x, exponent in free.items():
        shift = max(gap for y in free if (gap := y - x).is_Integer and gap <= _LARGEST_SHIFT)
        kept[x + shift] += exponent
        rational.append(rf(x, shift) ** -exponent)
    for x, y in combinations_with_replacement(ordered(list(kept)), 2):
        if (shift := x + y - 1).is_Integer and abs(shift) <= _LARGEST_SHIFT and kept[x] * kept[y] > 0:
            count = min(kept[x], kept[y], key=abs)
            if x != y and is_regular(extra := rf(1 - x, shift)):
                kept[x], kept[y] = kept[x] - count, kept[y] - count
                outside.append(
                    (by_reflection(x) * gamma(1 - x)).replace(sin, lambda z: sin(z.expand())) ** count
                )
                rational.append(extra**count)
    value = Mul(scale, *outside, *(gamma(x) ** e for x, e in kept.items()))
    if not is_defined(value) or value == 0:
        return value
    value = _with_real_sines(value) * _plain(Mul(*rational))
    is_generic = not any(x.is_integer for x in value.free_symbols)
    return simplified(value) if is_generic and value.has(gamma) and not value.has(I) else value


def _plain(rational: Expr) -> Expr:
    if not rational.is_number:
        return shortest([rational, factor(rational)])
    top, bottom = (side.expand() for side in rational.as_numer_denom())
    return shortest([normal_form(rational), top / bottom])


def _with_real_sines(value: Expr) -> Expr:
    """sin(a + I*b)*sin(a - I*b) is (cosh(2*b) - cos(2*a))/2, and likewise for the cosine."""
    powers = value.as_powers_dict()
    for call in ordered([x for x in powers if isinstance(x, sin | cos | sinh | cosh) and x.has(I)]):
        other = call.xreplace({I: -I})
        sign, other = other.as_coeff_Mul()
        a, b = call.args[0].as_independent(I, as_Add=True)
        if (
            not (b / I).expand().has(I)
            and other != call
            and powers[call] != 0
            and powers.get(other) == powers[call]
        ):
            outer, inner = (cosh, cos) if isinstance(call, sin | cos) else (cos, cosh)
            side = 1 if isinstance(call, cos | cosh) else -1
            pair = (outer(2 * (b / I).expand()) + side * inner(2 * a)) / 2
            value *= (sign * (-pair if isinstance(call, sinh) else pair) / (call * other)) ** powers[call]
            powers[other] = 0
    return value
