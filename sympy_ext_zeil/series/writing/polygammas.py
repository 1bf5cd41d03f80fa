"""Polygamma functions, by their recurrence, their reflection formula and their multiplication formula."""

from __future__ import annotations

import itertools
import math

from sympy import (
    Add,
    Catalan,
    Dummy,
    EulerGamma,
    Expr,
    I,
    Rational,
    S,
    cos,
    cot,
    factorial,
    harmonic,
    log,
    ordered,
    pi,
    polygamma,
    primefactors,
    zeta,
)

from ...recurrences.constants import normal_form

# Larger denominators make long sums of logarithms.
LARGEST_DENOMINATOR = 12
_LARGEST_SHIFT = 100


def polygamma_at(order: int, x: Expr) -> Expr:
    if not order and x.is_integer and not x.is_Integer:
        return harmonic(x - 1) - EulerGamma
    if not (x.is_Rational and 0 < x < 1 and x.q <= LARGEST_DENOMINATOR):
        return polygamma(order, x, evaluate=x == 1)
    if x > S.Half:
        return _reflection(order, 1 - x, polygamma_at(order, 1 - x))
    if not order:
        return _digamma(x.p, x.q)
    if (order, x.q) == (1, 4):
        return pi**2 + 8 * Catalan  # the definition of that constant
    if x.q == 2 or (order % 2 == 0 and x.q in (3, 4, 6)):
        # The sum over all fractions with this denominator, of which there are two at most.
        s = order + 1
        total = (-1) ** s * factorial(order) * zeta(s) * x.q**s
        total *= math.prod(1 - Rational(1, p**s) for p in primefactors(x.q))
        return total if x.q == 2 else (total - _reflection(order, x, S.Zero)) / 2
    return polygamma(order, x, evaluate=False)


def _digamma(p: int, q: int) -> Expr:
    """By the series of log(1 - w) at the roots of unity, as Gauss did."""
    waves = (cos(2 * pi * i * p / q) * log(2 - 2 * cos(2 * pi * i / q)) for i in range(1, q))
    return -EulerGamma - log(q) - pi * cot(pi * p / q) / 2 + Add(*waves) / 2


def _reflection(order: int, x: Expr, value: Expr) -> Expr:
    """The value at 1 - x, given that at x."""
    c = derivative = Dummy("c")
    for _ in range(order):
        derivative = (-pi * (1 + c**2) * derivative.diff(c)).expand()
    return (-1) ** order * (value + pi * derivative.xreplace({c: cot((pi * x).expand())}))


def reflected(formula: Expr) -> Expr:
    """With cotangents for the polygamma functions that cancel in pairs, and one function for each class."""
    for first, second in itertools.permutations(list(ordered(formula.atoms(polygamma))), 2):
        (order, x), y = first.args, second.args[1]
        if order != second.args[0] or not (formula.has(first) and formula.has(second)) or _may_be_pole(x):
            continue
        if (steps := (y - x).expand()).is_Integer and 0 < steps <= _LARGEST_SHIFT:
            formula = formula.xreplace({second: first + _rise(order, x, int(steps))})
        elif (steps := (x + y - 1).expand()).is_Integer and abs(steps) <= _LARGEST_SHIFT:
            other = _reflection(order, x, first) + _rise(order, 1 - x, int(steps))
            candidate = formula.xreplace({second: other})
            if not normal_form(candidate).has(first):
                formula = candidate.xreplace({first: S.Zero})
    return formula


def _may_be_pole(x: Expr) -> bool:
    """At an integer value of the symbols, where the cotangent would be undefined though the sum is not."""
    return all(s.is_integer for s in x.free_symbols) and not (
        x.is_number or x.has(I) or x.is_integer is False
    )


def _rise(order: Expr, x: Expr, steps: int) -> Expr:
    """The value at x + steps less that at x."""
    terms = Add(*((x + i) ** (-order - 1) for i in range(min(steps, 0), max(steps, 0))))
    return (-1) ** order * factorial(order) * terms * (1 if steps > 0 else -1)
