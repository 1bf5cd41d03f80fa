"""Gamma, Bessel and circular functions whose parameters differ by integers or halves."""

from __future__ import annotations

import math
from collections.abc import Iterator

from sympy import (
    Expr,
    RisingFactorial,
    S,
    asin,
    besseli,
    besselj,
    beta,
    cos,
    exp,
    factorial,
    gamma,
    lowergamma,
    ordered,
    pi,
    sin,
    sqrt,
    uppergamma,
)

_LARGEST_SHIFT = 50
_MOST_STEPS = 4


def with_fewer_bessels(formula: Expr) -> Expr:
    """Two orders of each, by the recurrence."""
    calls = formula.atoms(besseli, besselj)
    for call in sorted(ordered(calls), key=lambda call: -abs(call.order.as_coeff_Add()[0])):
        order, x = call.args
        step = -1 if order.as_coeff_Add()[0] > 0 else 1
        near, far = (call.func(order + i * step, x) for i in (1, 2))
        if call not in (near, far) and formula.has(near) and formula.has(far):
            slope = 2 * (order + step) / x * near
            formula = formula.xreplace({call: far + step * slope if call.func is besseli else slope - far})
    return formula


def place(call: Expr) -> Expr:
    """The argument of a gamma function or a factorial, as that of a gamma function."""
    return (call.args[0] + int(isinstance(call, factorial))).expand()


def with_fewer_gammas(formula: Expr) -> Expr:
    """One for each class of arguments. Of an integer it is a factorial."""
    places = {call: place(call) for call in formula.atoms(gamma, factorial)}
    changes = {}
    for call, x in places.items():
        steps = max(int(gap) for y in places.values() if (gap := x - y).is_Integer and gap <= _LARGEST_SHIFT)
        if x.is_Rational and abs(x) <= _LARGEST_SHIFT:
            steps = int(x // 1)
        lowest = factorial(x - steps - 1) if x.is_integer else gamma(x - steps)
        changes[call] = lowest * RisingFactorial(x - steps, steps)
    formula = formula.xreplace(changes)
    fractions = {call.args[0] for call in formula.atoms(gamma) if call.args[0].is_Rational}
    pairs = (x for x in fractions if 1 - x in fractions and 2 * x > 1)
    return formula.xreplace({gamma(x): pi / (sin(pi * x) * gamma(1 - x)) for x in pairs})


def variants(formula: Expr) -> Iterator[Expr]:
    """The formula, and others that may be shorter. None brings in a pole."""
    yield formula
    betas = {
        call: call.rewrite(gamma) for call in formula.atoms(beta) if all(x.is_positive for x in call.args)
    }
    if (doubled := _doubled(formula.xreplace(betas))) != formula:
        yield doubled
    for _ in range(_MOST_STEPS):
        calls = [call for call in formula.atoms(lowergamma) if _is_no_pole(call.args[0] - 1)]
        if not calls:
            return
        formula = formula.xreplace({call: _lowered(*call.args) for call in calls})
        tails = (call for call in formula.atoms(uppergamma) if formula.has(lowergamma(*call.args)))
        yield formula.xreplace({call: gamma(call.args[0]) - lowergamma(*call.args) for call in tails})


def with_least_angles(formula: Expr) -> Expr:
    """Whole multiples of an arcsine are taken out of sines and cosines."""
    for angle in formula.atoms(asin):
        sine, changes = angle.args[0], {}
        for call in formula.atoms(sin, cos):
            multiple = call.args[0] / angle
            if multiple.is_Rational and 0 < abs(steps := math.ceil(multiple - S.Half)) <= _MOST_STEPS:
                c, s = cos((multiple - steps) * angle), sin((multiple - steps) * angle)
                for step in [sine if steps > 0 else -sine] * abs(steps):
                    c, s = c * cos(angle) - s * step, s * cos(angle) + c * step
                changes[call] = c if call.func is cos else s
        formula = formula.xreplace(changes)
    return formula


def _is_no_pole(a: Expr) -> bool:
    """Of gamma(a). A parameter is not taken down to a bare symbol, which may well be 0."""
    return bool(a.is_positive or a.as_coeff_Add()[0] > 0) and not (a.is_integer and not a.is_positive)


def _lowered(a: Expr, x: Expr) -> Expr:
    return (a - 1) * lowergamma(a - 1, x) - x ** (a - 1) * exp(-x)


def _doubled(formula: Expr) -> Expr:
    """By Legendre's duplication formula."""
    for call in ordered(formula.atoms(gamma)):
        (x,) = call.args
        if x.is_number or not formula.has(call):
            continue
        if x.is_positive and formula.has(other := gamma(x + S.Half)):
            formula = formula.xreplace({other: 2 ** (1 - 2 * x) * sqrt(pi) * gamma(2 * x) / call})
        for y in (x, x - S.Half):
            formula = formula.xreplace(
                {gamma(2 * y): 2 ** (2 * y - 1) * gamma(y) * gamma(y + S.Half) / sqrt(pi)}
            )
    return formula
