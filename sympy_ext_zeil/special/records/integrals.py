"""Functions that are defined by integrals: exponential (DLMF 6, 8.19), error (DLMF 7), elliptic (DLMF 19)."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import (
    EulerGamma,
    Expr,
    I,
    S,
    cos,
    elliptic_e,
    elliptic_k,
    exp,
    factorial,
    hyper,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from ...algebra.backend import Ball
from ...numerics.routines import Routine
from .. import local_forms as forms
from ..record import BEYOND_ONE, NEGATIVE_AXIS, Difference, Formula, Progression, Record

_AT_ZERO = (Progression(0),)


def _integral(function: Any, arb: Routine, integrand: Formula, **facts: Any) -> Record:
    return Record(function, "z", arb=arb, derivative=integrand, is_primitive=True, **facts)


def _ei_at_zero(z: Expr) -> Expr:
    series = forms.series(lambda k: 1 / ((k + 1) * factorial(k + 1)), z)
    return EulerGamma + (log(z) - log(1 / z)) / 2 + z * series


def _ci_at_infinity(z: Expr) -> Expr:
    return -(forms.expint_at_infinity(S.One, I * z) + forms.expint_at_infinity(S.One, -I * z)) / 2


RECORDS = (
    _integral(
        sp.erf,
        Ball.erf,
        lambda z: 2 * exp(-(z**2)) / sqrt(pi),
        near={oo: lambda z: 1 - forms.erfc_at_infinity(z), -oo: lambda z: -1 - forms.erfc_at_infinity(z)},
    ),
    _integral(
        sp.erfc,
        Ball.erfc,
        lambda z: -2 * exp(-(z**2)) / sqrt(pi),
        near={oo: forms.erfc_at_infinity, -oo: lambda z: 2 + forms.erfc_at_infinity(z)},
    ),
    _integral(sp.erfi, Ball.erfi, lambda z: 2 * exp(z**2) / sqrt(pi)),
    _integral(sp.fresnels, Ball.fresnel_s, lambda z: sin(pi * z**2 / 2)),
    _integral(sp.fresnelc, Ball.fresnel_c, lambda z: cos(pi * z**2 / 2)),
    # On its cut Ei is real: the mean of the values on the two sides.
    _integral(
        sp.Ei,
        Ball.ei,
        lambda z: exp(z) / z,
        cuts=NEGATIVE_AXIS,
        poles=_AT_ZERO,
        near={0: _ei_at_zero} | dict.fromkeys((oo, -oo), lambda z: -forms.expint_at_infinity(S.One, -z)),
    ),
    Record(sp.li, "z", arb=Ball.li, cuts=None, poles=(Progression(1),)),
    _integral(
        sp.Si,
        Ball.si,
        lambda z: sin(z) / z,
        near={
            oo: lambda z: pi / 2 - forms.sine_integral_tail(z),
            -oo: lambda z: forms.sine_integral_tail(-z) - pi / 2,
        },
    ),
    _integral(
        sp.Ci,
        Ball.ci,
        lambda z: cos(z) / z,
        cuts=NEGATIVE_AXIS,
        poles=_AT_ZERO,
        near={0: lambda z: forms.cosine_integral_at_zero(-1, z), oo: _ci_at_infinity},
    ),
    _integral(sp.Shi, Ball.shi, lambda z: sp.sinh(z) / z),
    _integral(
        sp.Chi,
        Ball.chi,
        lambda z: sp.cosh(z) / z,
        cuts=NEGATIVE_AXIS,
        poles=_AT_ZERO,
        near={0: lambda z: forms.cosine_integral_at_zero(1, z)},
    ),
    Record(
        sp.expint,
        "nu z",
        arb=lambda nu, z: z.expint(nu),
        recurrence=lambda nu, z: (-z, z - nu, nu + 1),
        difference=Difference(0, lambda nu, z: (-z / nu, exp(-z) / nu)),
        equation=lambda nu, z: (1 - nu, z + 2 - nu, z),
        ladder=lambda nu, z: (z, nu - 1 - z, -nu),
        cuts=NEGATIVE_AXIS,
        near={0: forms.expint_at_zero, oo: forms.expint_at_infinity},
    ),
    Record(
        elliptic_k,
        "z",
        arb=Ball.elliptic_k,
        derivative=lambda z: (elliptic_e(z) - (1 - z) * elliptic_k(z)) / (2 * z * (1 - z)),
        cuts=BEYOND_ONE,
        poles=(Progression(1),),
        near={0: lambda z: pi / 2 * hyper([S.Half, S.Half], [1], z)},
    ),
    Record(
        elliptic_e,
        "z",
        arb=Ball.elliptic_e,
        derivative=lambda z: (elliptic_e(z) - elliptic_k(z)) / (2 * z),
        cuts=BEYOND_ONE,
        near={0: lambda z: pi / 2 * hyper([-S.Half, S.Half], [1], z)},
    ),
    Record(elliptic_e, "phi z", arb=Ball.elliptic_e_inc, cuts=None),
    Record(sp.elliptic_f, "phi z", arb=Ball.elliptic_f, cuts=None),
    Record(sp.elliptic_pi, "a z", arb=Ball.elliptic_pi, cuts=None),
    Record(sp.elliptic_pi, "a phi z", arb=Ball.elliptic_pi_inc, cuts=None),
)
