"""The exponential, circular and hyperbolic functions, and their inverses (DLMF 4)."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import I, S, cos, cosh, log, oo, pi, sin, sinh, sqrt

from ...algebra.backend import Ball
from ...numerics.routines import Routine
from ..record import (
    BELOW_MINUS_ONE,
    BEYOND_ONE,
    NEGATIVE_AXIS,
    BranchCut,
    Formula,
    Progression,
    Record,
    at_integers,
)

_OUTER_REAL = BEYOND_ONE + BELOW_MINUS_ONE
_OUTER_IMAGINARY = (BranchCut(I, I), BranchCut(-I, -I))
_INNER_REAL = (BranchCut(S.NegativeOne, S.One, S(2)),)
_INNER_IMAGINARY = (BranchCut(-I, I, S(2)),)
# Evaluating -1/e would load more of SymPy at import.
_LEAST_OF_W = sp.Mul(-1, sp.exp(-1, evaluate=False), evaluate=False)


def _quotient(function: Any, definition: Formula, pole: sp.Expr, period: sp.Expr) -> Record:
    poles = (Progression(pole, period), Progression(-pole, -period))
    return Record(function, "z", arb=getattr(Ball, function.__name__), definition=definition, poles=poles)


def _of_reciprocal(function: Any, other: Any, arb: Routine | None = None, **facts: Any) -> Record:
    routine = arb or (lambda z: getattr(1 / z, other.__name__)())
    return Record(function, "z", arb=routine, definition=lambda z: other(1 / z), **facts)


def _inverse(function: Any, derivative: Formula, **facts: Any) -> Record:
    routine = getattr(Ball, function.__name__)
    return Record(function, "z", arb=routine, derivative=derivative, is_primitive=True, **facts)


RECORDS = (
    Record(sp.exp, "z", arb=Ball.exp),
    Record(sin, "z", arb=Ball.sin, derivative=cos, addition=lambda h: (1, -2 * cos(h), 1)),
    Record(cos, "z", arb=Ball.cos, derivative=lambda z: -sin(z), addition=lambda h: (1, -2 * cos(h), 1)),
    Record(sinh, "z", arb=Ball.sinh, derivative=cosh, addition=lambda h: (1, -2 * cosh(h), 1)),
    Record(cosh, "z", arb=Ball.cosh, derivative=sinh, addition=lambda h: (1, -2 * cosh(h), 1)),
    Record(
        sp.sinc,
        "z",
        arb=Ball.sinc,
        definition=lambda z: sin(z) / z,
        special_value=lambda z: S.One if z == 0 else None,
    ),
    _quotient(sp.tan, lambda z: sin(z) / cos(z), pi / 2, pi),
    _quotient(sp.cot, lambda z: cos(z) / sin(z), S.Zero, pi),
    _quotient(sp.sec, lambda z: 1 / cos(z), pi / 2, pi),
    _quotient(sp.csc, lambda z: 1 / sin(z), S.Zero, pi),
    _quotient(sp.tanh, lambda z: sinh(z) / cosh(z), I * pi / 2, I * pi),
    _quotient(sp.coth, lambda z: cosh(z) / sinh(z), S.Zero, I * pi),
    _quotient(sp.sech, lambda z: 1 / cosh(z), I * pi / 2, I * pi),
    _quotient(sp.csch, lambda z: 1 / sinh(z), S.Zero, I * pi),
    _inverse(log, lambda z: 1 / z, cuts=NEGATIVE_AXIS, poles=(Progression(0),)),
    _inverse(sp.asin, lambda z: 1 / sqrt(1 - z**2), cuts=_OUTER_REAL),
    _inverse(sp.acos, lambda z: -1 / sqrt(1 - z**2), cuts=_OUTER_REAL),
    _inverse(
        sp.atan,
        lambda z: 1 / (1 + z**2),
        cuts=_OUTER_IMAGINARY,
        poles=(Progression(I), Progression(-I)),
        near={oo: lambda z: pi / 2 - sp.atan(1 / z), -oo: lambda z: -pi / 2 - sp.atan(1 / z)},
    ),
    _inverse(
        sp.asinh,
        lambda z: 1 / sqrt(z**2 + 1),
        cuts=_OUTER_IMAGINARY,
        near={
            oo: lambda z: log(z) + log(1 + sqrt(1 + z**-2)),
            -oo: lambda z: -log(-z) - log(1 + sqrt(1 + z**-2)),
        },
    ),
    _inverse(sp.acosh, lambda z: 1 / (sqrt(z - 1) * sqrt(z + 1)), cuts=(BranchCut(S.One, S.NegativeOne),)),
    _inverse(
        sp.atanh,
        lambda z: 1 / (1 - z**2),
        cuts=_OUTER_REAL,
        poles=(Progression(1), Progression(-1)),
        near=dict.fromkeys((1, -1), lambda z: (log(1 + z) - log(1 - z)) / 2),
    ),
    _of_reciprocal(
        sp.acot, sp.atan, lambda z: Ball.pi() / 2 if z.is_zero() else (1 / z).atan(), cuts=_INNER_IMAGINARY
    ),
    _of_reciprocal(sp.asec, sp.acos, cuts=_INNER_REAL),
    _of_reciprocal(sp.acsc, sp.asin, cuts=_INNER_REAL),
    _of_reciprocal(sp.acoth, sp.atanh, cuts=_INNER_REAL, poles=(Progression(1), Progression(-1))),
    _of_reciprocal(sp.asech, sp.acosh, cuts=NEGATIVE_AXIS + BEYOND_ONE),
    _of_reciprocal(sp.acsch, sp.asinh, cuts=_INNER_IMAGINARY),
    Record(sp.LambertW, "z", arb=Ball.lambertw, cuts=(BranchCut(_LEAST_OF_W, S.NegativeOne),)),
    Record(sp.LambertW, "z n", arb=lambda z, n: at_integers(z.lambertw, least=-(10**6))(n), cuts=None),
)
