"""The Bessel functions (DLMF 10) and the Airy functions (DLMF 9)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy import Expr, S, besseli, besselj, besselk, bessely, cos, exp, oo, pi, sin, sqrt

from ...algebra.backend import Ball
from ...numerics.routines import DISC
from .. import local_forms as forms
from ..record import NEGATIVE_AXIS, Generating, Progression, Record, integer

_AT_ZERO = (Progression(0),)


def _has_whole_order(nu: Expr, z: Expr) -> bool:
    return bool(nu.is_integer)


def _first_term(nu: Expr, z: Expr) -> Expr:
    """The first term of the power series of J or I, and a bound for the others."""
    return (z / 2) ** nu / sp.gamma(nu + 1) * (1 + DISC * (exp(abs(z) ** 2 / (4 * nu)) - 1))


def _cylinder(function: Any, **facts: Any) -> Record:
    """A solution of Bessel's equation that obeys the recurrences of J."""
    return Record(
        function,
        "nu z",
        recurrence=lambda nu, z: (z, -2 * nu - 2, z),
        first_index=None,
        equation=lambda nu, z: (z**2 - nu**2, z, z**2),
        ladder=lambda nu, z: (z, nu, -z),
        negative_index=lambda nu, z: (-1) ** nu * function(nu, z),
        cuts=NEGATIVE_AXIS,
        **facts,
    )


def _modified_equation(nu: Expr, z: Expr) -> Sequence[Expr]:
    return -(z**2) - nu**2, z, z**2


def _spherical(function: Any, **facts: Any) -> Record:
    """sqrt(pi/2)/sqrt(z) times a cylinder function of the order nu + 1/2."""
    return Record(
        function,
        "nu z",
        is_elementary=lambda nu, z: nu.is_Integer,
        recurrence=lambda nu, z: (z, -2 * nu - 3, z),
        first_index=None,
        equation=lambda nu, z: (z**2 - nu * (nu + 1), 2 * z, z**2),
        ladder=lambda nu, z: (z, nu, -z),
        cuts=NEGATIVE_AXIS,
        is_uncut=_has_whole_order,
        **facts,
    )


def _jn(nu: Any, z: Any) -> Any:
    return Ball.pi().sqrt() / 2 * (z / 2) ** nu * (-(z**2) / 4).hypgeom_0f1(nu + 1.5, regularized=True)


def _yn(nu: Any, z: Any) -> Any:
    if (n := integer(nu)) is not None:
        return (1 if n % 2 else -1) * _jn(-nu - 1, z)
    return (Ball.pi() / 2).sqrt() / z.sqrt() * z.bessel_y(nu + 0.5)


RECORDS = (
    _cylinder(
        besselj,
        arb=lambda nu, z: z.bessel_j(nu),
        large_index=_first_term,
        generating=Generating("Laurent", lambda t, z: exp(z * (t - 1 / t) / 2)),
        is_uncut=_has_whole_order,
        near={0: lambda nu, z: forms.ascending(-1, nu, z), oo: forms.oscillating},
    ),
    _cylinder(
        bessely,
        arb=lambda nu, z: z.bessel_y(nu),
        poles=_AT_ZERO,
        near={0: forms.bessely_at_zero, oo: lambda nu, z: forms.oscillating(nu, z, S.One)},
    ),
    _cylinder(
        sp.hankel1,
        arb=lambda nu, z: z.bessel_j(nu) + 1j * z.bessel_y(nu),
    ),
    _cylinder(
        sp.hankel2,
        arb=lambda nu, z: z.bessel_j(nu) - 1j * z.bessel_y(nu),
    ),
    Record(
        besseli,
        "nu z",
        arb=lambda nu, z: z.bessel_i(nu),
        large_index=_first_term,
        recurrence=lambda nu, z: (-z, 2 * nu + 2, z),
        first_index=None,
        generating=Generating("Laurent", lambda t, z: exp(z * (t + 1 / t) / 2)),
        negative_index=besseli,
        equation=_modified_equation,
        ladder=lambda nu, z: (z, nu, z),
        cuts=NEGATIVE_AXIS,
        is_uncut=_has_whole_order,
        near={
            0: lambda nu, z: forms.ascending(1, nu, z),
            oo: lambda nu, z: forms.hankel(S.One, nu, z) / sqrt(2 * pi),
        },
    ),
    Record(
        besselk,
        "nu z",
        arb=lambda nu, z: z.bessel_k(nu),
        recurrence=lambda nu, z: (-z, -2 * nu - 2, z),
        first_index=None,
        negative_index=besselk,
        equation=_modified_equation,
        ladder=lambda nu, z: (z, nu, -z),
        cuts=NEGATIVE_AXIS,
        poles=_AT_ZERO,
        near={0: forms.besselk_at_zero, oo: lambda nu, z: sqrt(pi / 2) * forms.hankel(S.NegativeOne, nu, z)},
    ),
    _spherical(
        sp.jn,
        arb=_jn,
        large_index=lambda nu, z: sqrt(pi / 2) / sqrt(z) * _first_term(nu + S.Half, z),
        near={
            0: forms.jn_at_zero,
            oo: lambda nu, z: sqrt(pi / 2) / sqrt(z) * forms.oscillating(nu + S.Half, z),
        },
    ),
    _spherical(
        sp.yn,
        arb=_yn,
        poles=_AT_ZERO,
        near={
            0: lambda nu, z: (
                -(sin(pi * nu) * forms.jn_at_zero(nu, z) + forms.jn_at_zero(-nu - 1, z)) / cos(pi * nu)
            ),
            oo: lambda nu, z: sqrt(pi / 2) / sqrt(z) * forms.oscillating(nu + S.Half, z, S.One),
        },
    ),
    Record(sp.airyai, "z", arb=Ball.airy_ai, derivative=sp.airyaiprime),
    Record(sp.airybi, "z", arb=Ball.airy_bi, derivative=sp.airybiprime),
    Record(sp.airyaiprime, "z", arb=lambda z: z.airy_ai(1), derivative=lambda z: z * sp.airyai(z)),
    Record(sp.airybiprime, "z", arb=lambda z: z.airy_bi(1), derivative=lambda z: z * sp.airybi(z)),
)
