"""Polygamma functions, by their recurrence, their reflection formula and their multiplication formula."""

from __future__ import annotations

import itertools
import math
from functools import cache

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
    eye,
    factorial,
    harmonic,
    linear_eq_to_matrix,
    log,
    ordered,
    pi,
    polygamma,
    primefactors,
    zeta,
)

from ...numerics import balls
from ...numerics.balls import Ball
from ...numerics.comparison import BITS, Verdict, compare
from ...special.rewriting import by_difference
from ...terms.constants import normal_form

# Larger denominators make long sums of logarithms.
LARGEST_DENOMINATOR = 12
_LARGEST_SHIFT = 100


def order_of(z: Expr) -> int | None:
    """The order of a root of unity other than 1, if it is small."""
    if not z.is_number:
        return None
    ball, one = balls.enclose(z, BITS), Ball(1)
    with balls.precision(BITS):
        powers = {q: ball**q for q in range(2, LARGEST_DENOMINATOR + 1)}
    orders = (q for q, power in powers.items() if compare(power, one) is not Verdict.DIFFERENT)
    return next((q for q in orders if (z**q).expand(complex=True) == 1), None)


def hurwitz(s: Expr, c: Expr) -> Expr:
    """Hurwitz's zeta(s, c), as a polygamma function or by Riemann's zeta where it is one of those."""
    if s.is_Integer and s > 0:
        return (-1) ** s * polygamma_at(int(s) - 1, c) / factorial(s - 1)
    return (2**s - 1) * zeta(s) if c == S.Half else zeta(s) if c == 1 else zeta(s, c)


def at_a_root_of_unity(z: Expr, order: int, s: Expr, c: Expr) -> Expr:
    """The sum of ``z**j/(j + c)**s`` from j = 0, by residue classes."""
    return Add(*(z**i * hurwitz(s, (c + i) / order) for i in range(order))) / order**s


def polygamma_at(order: int, x: Expr) -> Expr:
    if not order and x.is_integer and not x.is_Integer:
        return harmonic(x - 1) - EulerGamma
    if not (x.is_Rational and 0 < x < 1 and x.q <= LARGEST_DENOMINATOR):
        return polygamma(order, x, evaluate=x == 1)
    if order:
        return _with_denominator(order, x.q)[x]
    return _reflection(0, 1 - x, _digamma(x.q - x.p, x.q)) if x > S.Half else _digamma(x.p, x.q)


@cache
def _with_denominator(order: int, q: int) -> dict[Expr, Expr]:
    """The values at all such fractions, by as few of the first as reflection and multiplication leave."""
    unknowns = {Rational(p, q): Dummy() for p in range(q - 1, 0, -1) if math.gcd(p, q) == 1}

    def at(x: Expr) -> Expr:
        x = x % 1 or S.One
        return unknowns[x] if x in unknowns else polygamma_at(order, x)

    equations = [at(1 - x) - _reflection(order, x, at(x)) for x in unknowns if x < S.Half]
    for x, p in itertools.product(unknowns, primefactors(q)):
        equations.append(Add(*(at(x + Rational(i, p)) for i in range(p))) - p ** (order + 1) * at(p * x))
    if (order, q) == (1, 4):
        equations.append(at(S(1) / 4) - pi**2 - 8 * Catalan)  # the definition of that constant
    matrix, sides = linear_eq_to_matrix(equations, list(unknowns.values()))
    echelon, pivots = matrix.row_join(eye(len(equations))).rref()
    names = {x: polygamma(order, x, evaluate=False) for x in unknowns}
    values = [*names.values(), *(-side for side in sides)]
    return names | {
        x: -Add(*(c * value for c, value in zip(echelon[pivots.index(j), j + 1 :], values[j + 1 :])))
        for j, x in enumerate(unknowns)
        if j in pivots
    }


def _digamma(p: int, q: int) -> Expr:
    """polygamma(0, p/q), by the series of log(1 - w) at the roots of unity, as Gauss found it."""
    terms = (cos(2 * pi * i * p / q) * log(2 - 2 * cos(2 * pi * i / q)) for i in range(1, q))
    return -EulerGamma - log(q) - pi * cot(pi * p / q) / 2 + Add(*terms) / 2


def _reflection(order: int, x: Expr, value: Expr) -> Expr:
    """The value at 1 - x, given that at x."""
    c = derivative = Dummy("c")
    for _ in range(order):
        derivative = (-pi * (1 + c**2) * derivative.diff(c)).expand()
    return (-1) ** order * (value + pi * derivative.xreplace({c: cot((pi * x).expand())}))


def with_fewer_polygammas(formula: Expr) -> Expr:
    """The formula with its polygamma functions reduced to as few as their functional equations leave."""
    fractions = (call for call in formula.atoms(polygamma) if all(x.is_Rational for x in call.args))
    return _reflected(formula.xreplace({call: _at_a_fraction(*call.args) for call in fractions}))


def _at_a_fraction(order: Expr, x: Expr) -> Expr:
    steps = int(math.ceil(x) - 1)
    if not (order.is_Integer and order >= 0 and abs(steps) <= _LARGEST_SHIFT):
        return polygamma(order, x, evaluate=False)
    return polygamma_at(int(order), x - steps) + _rise(order, x - steps, steps)


def _reflected(formula: Expr) -> Expr:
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
            if not (plain := normal_form(candidate)).has(first):
                formula = candidate.xreplace({first: S.Zero})
            elif formula.has(cot) and not plain.has(cot):
                formula = plain
    return formula


def _may_be_pole(x: Expr) -> bool:
    """Whether x may be an integer at which a cotangent would be undefined, though the formula is not."""
    return all(s.is_integer for s in x.free_symbols) and not (
        x.is_number or x.has(I) or x.is_integer is False
    )


def _rise(order: Expr, x: Expr, steps: int) -> Expr:
    """The value at x + steps less that at x."""
    t = Dummy()
    return (by_difference(polygamma(order, t + steps), steps) - polygamma(order, t)).xreplace({t: x})
