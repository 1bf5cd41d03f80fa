"""Gauss's multiplication formula, for factors such as rf(-n/2, k)*rf((1 - n)/2, k).

Each of those has a fractional slope in n, and so is no hypergeometric term in n. Their product is one.
"""

from __future__ import annotations

from sympy import Expr, Mul, Rational, S, Symbol, factorial, gamma, ordered, rf

from ...special.lookup import gamma_factors
from ...special.rewriting import gamma_product


def with_whole_slopes(term: Expr, n: Symbol, index: Symbol) -> Expr:
    """Join each complete family of factors with fractional slopes in n. Values and poles stay the same."""
    calls = (call for call in term.atoms(rf, gamma, factorial) if call.has(n))
    if not any(_period(call, n) > 1 for call in calls):
        return term
    powers = {base: S(exponent) for base, exponent in term.as_powers_dict().items()}
    joined = []
    for call in ordered(list(powers)):
        count = _period(call, n) if isinstance(call, rf | gamma | factorial) else 1
        if count == 1 or not powers[call].is_Integer or not powers[call]:
            continue
        family = [_find(powers, call, Rational(j, count)) for j in range(count)]
        if None in family or (isinstance(call, rf) and call.args[1] != index):
            continue
        exponent = min((powers[member] for member in family), key=abs)
        if all(powers[member].is_Integer and powers[member] * exponent > 0 for member in family):
            powers.update({member: powers[member] - exponent for member in family})
            joined.append(_product(call, count) ** exponent)
    return Mul(*joined, *(base**exponent for base, exponent in powers.items())) if joined else term


def _period(call: Expr, n: Symbol) -> int:
    slope = call.args[0].diff(n)
    return int(slope.q) if slope.is_Rational else 1


def _argument(call: Expr) -> Expr:
    return call.args[0] if isinstance(call, rf) else gamma_factors(call)[0][0]


def _find(powers: dict[Expr, Expr], first: Expr, offset: Expr) -> Expr | None:
    """The call of the same kind whose argument is larger by the offset."""
    kind = rf if isinstance(first, rf) else (gamma, factorial)
    members = (call for call in powers if isinstance(call, kind) and call.args[1:] == first.args[1:])
    return next((call for call in members if (_argument(call) - _argument(first)).expand() == offset), None)


def _product(first: Expr, count: int) -> Expr:
    """The product of the call and those whose arguments are larger by 1/count, 2/count, and so on."""
    if not isinstance(first, rf):
        return gamma_product(_argument(first), count)
    length = count * first.args[1]
    return rf((count * first.args[0]).expand(), length) / S(count) ** length
