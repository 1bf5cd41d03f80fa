"""Telling q-terms from ordinary ones, and spelling a Product as q-Pochhammer symbols."""

from __future__ import annotations

from collections.abc import Collection

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Mul,
    Pow,
    Product,
    S,
    Sum,
    Symbol,
    binomial,
    exp,
    expand_func,
    powsimp,
)

from ...algebra.ring import Ring
from ..qfunctions import QFunction, qpochhammer


class QPower(Function):  # type: ignore[misc]
    """``QPower(q, n)`` is q**n as the generator of a ring, where it must keep its two parts."""

    is_commutative = True


def is_q(ring: Ring) -> bool:
    """Whether the first generator is q**n, and not n itself."""
    return bool(ring.generators) and isinstance(ring.generators[0], QPower)


def is_q_term(expr: Expr, variables: Collection[Symbol]) -> bool:
    """Whether a part is not hypergeometric in the variables and the bound indices, but may be so in q."""
    moving = {*variables, *(index for total in expr.atoms(Sum, Product) for index in total.variables)}
    if any(call.has(*moving) for call in expr.atoms(QFunction)):
        return True
    if not (powers := [power for power in expr.atoms(Pow, exp) if _grows(power, moving)]):
        return False
    exponents = (_exponent(power) for power in powers)
    if any(e.diff(x).has(*moving) for e in exponents if e.is_polynomial(*moving) for x in moving):
        return True
    divisors = [power.base for power in expr.atoms(Pow) if power.exp.is_negative]
    factors = [product.function for product in expr.atoms(Product)]
    return any(total.has(*powers) for part in (*divisors, *factors) for total in part.atoms(Add))


def _grows(power: Expr, moving: Collection[Symbol]) -> bool:
    base, exponent = power.as_base_exp()
    is_periodic = (base.is_number and abs(base) == 1) or (base is S.Exp1 and exponent.has(S.Pi))
    return exponent.has(*moving) and not base.has(*moving) and not is_periodic


def spelled(expr: Expr) -> Expr:
    """Write Products as q-Pochhammer symbols, and exponents such as binomial(k, 2) as polynomials."""
    if expr.has(binomial):
        powers = (power for power in expr.atoms(Pow, exp) if power.exp.has(binomial))
        expr = expr.xreplace({power: power.base ** _exponent(power) for power in powers})
    if expr.has(Product):
        expr = expr.replace(lambda part: isinstance(part, Product), _as_pochhammers)
    return expr


def _exponent(power: Expr) -> Expr:
    pairs = (call for call in power.exp.atoms(binomial) if call.args[1] == 2)
    return power.exp.xreplace({call: expand_func(call) for call in pairs})


def _as_pochhammers(product: Product) -> Expr:
    *inner, (index, low, high) = product.limits
    j = Dummy("j", integer=True)
    body = _as_pochhammers(Product(product.function, *inner)) if inner else product.function
    parts = []
    for factor in Mul.make_args(body.xreplace({index: j + low})):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, S.One)
        if (part := _run(base, j, high - low + 1)) is None:
            return product
        parts.append(part**power)
    return Mul(*parts)


def _run(factor: Expr, j: Symbol, count: Expr) -> Expr | None:
    """The product over j from 0 to ``count - 1``."""
    if factor.is_Add and factor.has(j):
        fixed, moving = factor.as_independent(j, as_Add=True)
        first, *rest = Add.make_args(moving) if fixed == 0 else (fixed, *Add.make_args(moving))
        rate, front = _rate(rest[0] / first, j), _run(first, j, count)
        if len(rest) > 1 or rate is None or front is None:
            return None
        return front * qpochhammer(powsimp((-rest[0] / first).subs(j, 0)), rate, count)
    if factor == 1:
        return factor
    if count.is_infinite or _rate(factor, j) is None:
        return None
    parts = (part.as_base_exp() for part in Mul.make_args(factor))
    return Mul(*(b ** (e.subs(j, 0) * count + e.diff(j) * count * (count - 1) / 2) for b, e in parts))


def _rate(monomial: Expr, j: Symbol) -> Expr | None:
    """The ratio of a geometric sequence."""
    parts = [part.as_base_exp() for part in Mul.make_args(monomial) if part.has(j)]
    if any(
        base.has(j) or not exponent.is_polynomial(j) or exponent.diff(j, 2) != 0 for base, exponent in parts
    ):
        return None
    return Mul(*(base ** exponent.diff(j) for base, exponent in parts))
