"""Circular and hyperbolic functions, by their addition theorems."""

from __future__ import annotations

import math
from collections.abc import Iterator

from sympy import (
    Dummy,
    Expr,
    Function,
    S,
    asin,
    asinh,
    cos,
    cosh,
    cot,
    coth,
    count_ops,
    exp,
    ordered,
    sin,
    sinh,
    tan,
    tanh,
)

_MOST_STEPS = 4
_LONGEST_EXPANDED = 80


def with_least_angles(formula: Expr, offset: int = 0) -> Expr:
    """The formula with whole multiples of an arcsine taken out of its sines and cosines.

    A symbolic multiple such as a + 2 becomes a - offset.
    """
    for inverse, sine, cosine, sign in ((asin, sin, cos, -1), (asinh, sinh, cosh, 1)):
        for angle in ordered(formula.atoms(inverse)):
            changes = {}
            for call in formula.atoms(sine, cosine):
                multiple = call.args[0] / angle
                whole, rest = multiple.as_coeff_Add(rational=True)
                steps = math.ceil(whole - S.Half) + (offset * _leading_sign(rest) if rest else 0)
                if not multiple.has(angle) and 0 < abs(steps) <= _MOST_STEPS:
                    c, s = cosine((multiple - steps) * angle), sine((multiple - steps) * angle)
                    for step in [angle.args[0] if steps > 0 else -angle.args[0]] * abs(steps):
                        c, s = c * cosine(angle) + sign * s * step, s * cosine(angle) + c * step
                    changes[call] = c if call.func is cosine else s
            formula = formula.xreplace(changes)
    return formula


def _leading_sign(value: Expr) -> int:
    return -1 if value.could_extract_minus_sign() else 1


def angle_variants(formula: Expr) -> Iterator[Expr]:
    """Equal formulas in other circular or hyperbolic functions, which may be shorter."""
    yield _with_sines(formula)
    yield from (with_least_angles(formula, offset) for offset in (1, -1))


def _with_sines(formula: Expr) -> Expr:
    """cot(x) + tan(x) and cot(x)**2 + 1 have a sine as their divisor, and so have their hyperbolic twins."""
    for over, under, sine, cosine, sign in ((cot, tan, sin, cos, 1), (coth, tanh, sinh, cosh, -1)):
        for call in formula.atoms(over):
            (x,) = call.args
            if formula.has(under(x)):
                halves = {call: 1 + cosine(2 * x), under(x): sign * (1 - cosine(2 * x))}
                formula = formula.xreplace({old: new / sine(2 * x) for old, new in halves.items()})
            elif formula.has(call**2):
                formula = formula.xreplace({call**2: 1 / sine(x) ** 2 - sign})
    return formula


def with_hyperbolic_functions(formula: Expr) -> Expr:
    """With cosh and sinh for pairs of exponentials outside other functions, if that is shorter."""
    if not formula.has(exp) or count_ops(formula) > _LONGEST_EXPANDED:
        return formula
    masks = {call: Dummy() for call in formula.atoms(Function) if not isinstance(call, exp)}
    masked = formula.xreplace(masks)
    calls = masked.atoms(exp) | ({S.Exp1} if masked.has(S.Exp1) else set())
    for x in (call.as_base_exp()[1] for call in ordered(calls) if 1 / call in calls):
        if not x.could_extract_minus_sign():
            candidate = masked.xreplace({exp(x): cosh(x) + sinh(x), exp(-x): cosh(x) - sinh(x)})
            flat = candidate.expand(power_exp=False, log=False, power_base=False)
            masked = min(masked, flat.collect([cosh(x), sinh(x)]), key=count_ops)
    if not masked.has(cosh, sinh):
        return formula
    return masked.xreplace({mask: call for call, mask in masks.items()})
