"""The part of a summand that telescopes, when the shifts of its functions are taken to be independent.

A summand is a sum of weights times kernels. A weight is made of rational and geometric factors, and a kernel
of all others. Modulo differences, w(k)*K(k + s) is w(k - s)*K(k). So one kernel of each class under the shift
is enough, and the summand telescopes if and only if its weight is then 0.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

from sympy import Add, Expr, Function, Indexed, Mul, Pow, S, Symbol, exp, ordered

from ...algebra.ring import factor
from ...runtime.budget import checkpoint
from ...runtime.errors import UndecidedError
from .domain import IndexDomain, UnprovedOnRange, slope_of

#: The weight of each kernel.
Weights = dict[Expr, Expr]

_MOST_TERMS = 60
# The shifts that are tried where no linear argument shows the right one.
_NEAR = (0, 1, -1, 2, -2, 3, -3)
_FURTHEST = 30


class Telescoped(NamedTuple):
    """The sum is ``boundary`` plus the sum of the ``remainder``."""

    boundary: Expr
    remainder: Weights


def is_weight(expr: Expr, k: Symbol) -> bool:
    """Whether it is a polynomial in rational functions and geometric terms."""
    if not expr.has(k) or expr == k:
        return True
    if expr.is_Add or expr.is_Mul:
        return all(is_weight(part, k) for part in expr.args)
    base, exponent = expr.as_base_exp()
    if exponent.has(k):
        return not base.has(k) and slope_of(exponent, k) is not None
    if not (expr.is_Pow and exponent.is_Integer):
        return False
    return is_weight(base, k) if exponent > 0 else bool(base.is_rational_function(k))


def weights_of(summand: Expr, k: Symbol) -> Weights:
    """The summand multiplied out, and collected by its kernels."""
    weights: Weights = {}
    for term in _products(summand, k):
        weight, kernel = S.One, S.One
        for part in Mul.make_args(term):
            if is_weight(part, k):
                weight *= part
            elif part.is_Pow and part.exp.is_Rational and part.base.is_rational_function(k):
                weight, kernel = weight * part.base ** (part.exp // 1), kernel * part.base ** (part.exp % 1)
            else:
                kernel *= part
        weights[kernel] = weights.get(kernel, S.Zero) + weight
    return weights


def summand_of(weights: Weights) -> Expr:
    return Add(*(weight * kernel for kernel, weight in weights.items()))


def shifted(expr: Expr, k: Symbol, place: Expr) -> Expr:
    """The expression at another value of the index, with its arguments multiplied out."""
    return with_plain_arguments(expr.xreplace({k: place}))


def reduced(weights: Weights, domain: IndexDomain) -> Telescoped:
    """The boundary terms and the least remainder."""
    boundary, remainder = S.Zero, {}
    for members in _classes(weights, domain.index):
        kernel, weight, terms = _joined(members, domain)
        boundary += terms
        if weight != 0:
            remainder[kernel] = weight
    return Telescoped(boundary, remainder)


class _ShiftedTerm(NamedTuple):
    """A term whose kernel is that of its class, at the index plus ``shift``."""

    shift: int
    weight: Expr
    kernel: Expr


def _products(expr: Expr, k: Symbol) -> list[Expr]:
    if is_weight(expr, k):
        return [expr]
    if expr.is_Add:
        return [term for part in expr.args for term in _products(part, k)]
    is_power = expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and 0 < expr.exp < _MOST_TERMS
    if not (expr.is_Mul or is_power):
        return [expr]
    terms = [S.One]
    for part in [expr.base] * expr.exp if is_power else expr.args:
        terms = list(Add.make_args(Add(*(a * b for a, b in itertools.product(terms, _products(part, k))))))
        if len(terms) > _MOST_TERMS:
            raise UndecidedError("the summand has too many terms")
    return terms


def with_plain_arguments(expr: Expr) -> Expr:
    """The expression with the arguments of its functions and radicals multiplied out."""
    if not expr.args:
        return expr
    parts = [with_plain_arguments(part) for part in expr.args]
    if isinstance(expr, Function | Indexed) or (expr.is_Pow and not expr.exp.is_Integer):
        parts = [
            x.expand(log=False, power_base=False) if isinstance(x, Add | Mul | Pow) else x for x in parts
        ]
    return expr.func(*parts)


def _classes(weights: Weights, k: Symbol) -> list[list[_ShiftedTerm]]:
    classes: list[list[_ShiftedTerm]] = []
    for kernel in ordered(weights):
        checkpoint()
        plain = with_plain_arguments(kernel)
        for members in classes:
            if (shift := _shift_between(members[0].kernel, plain, k)) is not None:
                members.append(_ShiftedTerm(shift, weights[kernel], kernel))
                break
        else:
            classes.append([_ShiftedTerm(0, weights[kernel], kernel)])
    return classes


def _shift_between(first: Expr, second: Expr, k: Symbol) -> int | None:
    """The s for which first(k + s) is second(k)."""
    if _heads(first) != _heads(second):
        return None
    pairs = itertools.product(_linear_arguments(first, k), _linear_arguments(second, k))
    gaps = {((b - a) / slope).expand() for (a, slope), (b, other) in pairs if slope == other}
    far = sorted(int(gap) for gap in gaps if gap.is_Integer and abs(gap) <= _FURTHEST)
    return next((s for s in dict.fromkeys([*far, *_NEAR]) if shifted(first, k, k + s) == second), None)


def _heads(kernel: Expr) -> set[object]:
    return {call.func for call in kernel.atoms(Function)} | {x.base for x in kernel.atoms(Indexed)}


def _linear_arguments(kernel: Expr, k: Symbol) -> list[tuple[Expr, Expr]]:
    arguments = {x for call in kernel.atoms(Function, Indexed, Pow) for x in call.args if x.has(k)}
    return [(x, slope) for x in arguments if (slope := slope_of(x, k)) is not None]


def _joined(members: list[_ShiftedTerm], domain: IndexDomain) -> tuple[Expr, Expr, Expr]:
    """The kernel, its weight and the boundary terms, for the lowest member to which all can be moved."""
    k = domain.index
    for target in sorted(members, key=lambda member: member.shift):
        weight, boundary, met = S.Zero, S.Zero, []
        for shift, own, kernel in members:
            distance = shift - target.shift
            weight += own.xreplace({k: k - distance})
            for i in range(min(1 - distance, 1), max(1 - distance, 1)):
                met += [own.xreplace({k: k + i - 1}), shifted(kernel, k, k + i - 1)]
                met += [own.xreplace({k: k + i}), shifted(kernel, k, k + i)]
                ends = [shifted(own * kernel, k, end + i) for end in (domain.upper, domain.lower - 1)]
                boundary += (ends[0] - ends[1]) * (1 if distance > 0 else -1)
        if all(map(domain.is_finite, dict.fromkeys(met))):
            return target.kernel, simplified_weight(weight, k), boundary
    raise UnprovedOnRange("a boundary term may be infinite")


def simplified_weight(weight: Expr, k: Symbol) -> Expr:
    """The weight in factors. Its geometric terms are written so that their shifts cancel."""
    changes = {}
    for power in weight.atoms(Pow, exp):
        base, exponent = power.as_base_exp()
        if exponent.has(k):
            constant, rest = exponent.expand().as_independent(k, as_Add=True)
            changes[power] = Mul(*(base**part for part in Add.make_args(constant))) * base**rest
    return factor(weight.xreplace(changes))
