"""Logarithms and arctangents of algebraic numbers, reduced to independent ones.

Rounding proposes a linear relation. It is proved by bounding the product of the numbers that it relates.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import mpmath
from sympy import (
    Add,
    Expr,
    I,
    Mul,
    Pow,
    S,
    acosh,
    acoth,
    asinh,
    atan,
    atanh,
    count_ops,
    expand_log,
    factorint,
    log,
    ordered,
    pi,
    sqrt,
)

from ...numerics import balls
from ...terms.constants import normal_form

_DIGITS = 50
_LARGEST_COEFFICIENT = 60
_MOST_CALLS = 12
_MOST_BITS = 200_000
_LARGEST_FACTORED = 10**12

_AS_LOGARITHMS = {
    atanh: lambda x: (log(1 + x) - log(1 - x)) / 2,
    acoth: lambda x: log((x + 1) / (x - 1)) / 2,
    asinh: lambda x: log(x + sqrt(1 + x**2)),
    acosh: lambda x: log(x + sqrt(x**2 - 1)),
}


def with_independent_logarithms(formula: Expr) -> Expr:
    """The formula with each such logarithm or arctangent that is a combination of others replaced by it."""
    inverses = [call for call in formula.atoms(*_AS_LOGARITHMS) if _is_algebraic(call) and call.is_real]
    if len(inverses) + sum(map(_is_algebraic, formula.atoms(log))) > 1:
        formula = formula.xreplace({call: _AS_LOGARITHMS[call.func](call.args[0]) for call in inverses})
    formula = formula.xreplace({call: _split(call) for call in formula.atoms(log) if _is_algebraic(call)})
    for function, known in ((log, []), (atan, [pi])):
        calls = [call for call in formula.atoms(function) if _is_algebraic(call)]
        calls = [
            call for call in calls if (call.args[0].is_positive if function is log else call.args[0].is_real)
        ]
        if len(calls) <= _MOST_CALLS and not all(
            call.func is log and call.args[0].is_Integer for call in calls
        ):
            formula = formula.xreplace(_relations(known, sorted(ordered(calls), key=count_ops)))
    return formula


def logarithm_variants(formula: Expr) -> Iterator[Expr]:
    """Equal formulas in which logarithms of products are split, so that the parts may cancel."""
    if any(call.args[0].is_Rational for call in formula.atoms(log)):
        products = {call: call.args[0].as_coeff_Mul() for call in formula.atoms(log) if call.args[0].is_Mul}
        yield formula.xreplace(
            {
                call: expand_log(log(abs(c)), factor=True) + log(x * c / abs(c))
                for call, (c, x) in products.items()
            }
        )
    for call in formula.atoms(atanh):
        # log(1 - x**2) splits for every x, since the angles of its factors have opposite signs.
        (x,) = call.args
        if formula.has(both := log(1 - x**2)):
            formula = formula.xreplace({both: log(1 + x) + log(1 - x), call: _AS_LOGARITHMS[atanh](x)})
    yield formula


def _is_algebraic(call: Expr) -> bool:
    x = call.args[0]
    return bool(x.is_number and all(a.is_Rational or a is I for a in x.atoms()) and x.is_algebraic)


def _split(call: Expr) -> Expr:
    """The logarithm of a product of powers of fractions, by primes."""
    x = normal_form(call.args[0])
    if not x.is_positive:
        return call
    total = S.Zero
    for base, exponent in (factor.as_base_exp() for factor in Mul.make_args(x.factor() if x.is_Add else x)):
        if base.is_Rational and base > 0 and max(base.p, base.q) < _LARGEST_FACTORED:
            for number, sign in ((base.p, 1), (base.q, -1)):
                total += sign * exponent * Add(*(n * log(p) for p, n in factorint(number).items()))
        else:
            total += exponent * log(abs(base))
    return total


def _relations(known: Sequence[Expr], calls: Sequence[Expr]) -> dict[Expr, Expr]:
    """Each call that is a combination of earlier ones, as that."""
    context = mpmath.mp.clone()
    context.dps = _DIGITS
    basis, found = list(known), {}
    numbers = {x: context.mpf(balls.evalf(x, _DIGITS)._mpf_) for x in (*known, *calls)}
    for call in calls:
        values = [numbers[x] for x in (call, *basis)]
        weights = basis and all(values) and context.pslq(values, maxcoeff=_LARGEST_COEFFICIENT, maxsteps=2000)
        if weights and weights[0] and _holds(list(zip(weights, (call, *basis)))):
            found[call] = -Add(*(weight * x for weight, x in zip(weights[1:], basis))) / weights[0]
        else:
            basis.append(call)
    return found


def _holds(relation: Sequence[tuple[int, Expr]]) -> bool:
    """An angle whose tangent is 0, and which is near 0, is 0. So it is enough that a product is 1."""
    factors = [
        Pow(x if call.func is log else (1 + I * x) / (1 - I * x), weight, evaluate=False)
        for weight, call in relation
        for x in call.args
    ]
    gap = Add(Mul(*factors, evaluate=False), S.NegativeOne, evaluate=False)
    # By Liouville's inequality, an algebraic number that is nearer to 0 than this is 0.
    roots = {(power.base, power.exp.q) for power in gap.atoms(Pow) if power.exp.is_Rational}
    bits = 2 * math.prod(degree for _, degree in roots) * _height(gap)
    if bits > _MOST_BITS:
        return False
    with balls.precision(2 * int(bits) + 100):
        ball = balls.by_arb(gap, {})
        return ball is not None and balls.magnitude(ball) < -bits - 1


def _height(x: Expr) -> float:
    """A bound for the logarithmic height, in bits."""
    if x.is_Rational or x is I:
        return 0 if x is I else math.log2(max(abs(x.p), x.q))
    if x.is_Pow and x.exp.is_Rational:
        return abs(float(x.exp)) * _height(x.base) if x.exp else 0
    if x.is_Add or x.is_Mul:
        return sum(map(_height, x.args)) + (math.log2(len(x.args)) if x.is_Add else 0)
    return math.inf
