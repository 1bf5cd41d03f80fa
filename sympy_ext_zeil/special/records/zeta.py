"""The zeta functions, harmonic numbers and polylogarithms (DLMF 25)."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import S, bernoulli, factorial, log, pi, polygamma, polylog

from ...algebra.backend import Ball, arb
from ...numerics.routines import DISC
from ..record import BEYOND_ONE, NEGATIVE_AXIS, Difference, Generating, Progression, Record, integer


def _harmonic(z: Any, order: Any = 1) -> Any:
    if integer(z) in (0, 1):
        return z
    return (z + 1).digamma() + arb.const_euler() if order == 1 else order.zeta() - order.zeta(z + 1)


RECORDS = (
    Record(
        sp.zeta,
        "s",
        arb=Ball.zeta,
        large_index=lambda s: 1 + 2**-s + 4 * DISC * 3**-s,
        generating=Generating("ordinary", lambda t: -t * (polygamma(0, 1 - t) + S.EulerGamma), first=2),
        even_index=lambda j: (-1) ** (j + 1) * (2 * pi) ** (2 * j) * bernoulli(2 * j) / factorial(2 * j) / 2,
        poles=(Progression(1),),
    ),
    Record(
        sp.zeta,
        "s a",
        arb=Ball.zeta,
        difference=Difference(1, lambda s, a: (1, -(a**-s))),
        distribution=lambda s, a, m: m**s * sp.zeta(s, m * a),
        generating=Generating("ordinary", lambda t, a: t * (polygamma(0, a) - polygamma(0, a - t)), first=2),
        large_index=lambda s, a: a**-s + (a + 2) * DISC * (a + 1) ** -s if a.is_positive else None,
        cuts=NEGATIVE_AXIS,
        is_uncut=lambda s, a: s.is_integer,
    ),
    Record(sp.dirichlet_eta, "s", arb=Ball.dirichlet_eta, large_index=lambda s: 1 - 2**-s + DISC * 3**-s),
    Record(
        sp.harmonic,
        "z",
        arb=_harmonic,
        recurrence=lambda j: (j + 1, -2 * j - 3, j + 2),
        difference=Difference(0, lambda j: (1, S.One / (j + 1))),
        generating=Generating("ordinary", lambda t: -log(1 - t) / (1 - t)),
        poles=(Progression(-1, -1),),
    ),
    Record(
        sp.harmonic,
        "z s",
        arb=_harmonic,
        recurrence=lambda j, s: ((j + 1) ** s, -((j + 1) ** s) - (j + 2) ** s, (j + 2) ** s),
        difference=Difference(0, lambda j, s: (1, (j + 1) ** -s)),
        generating=Generating("ordinary", lambda t, s: polylog(s, t) / (1 - t)),
        cuts=None,
        is_uncut=lambda j, s: s.is_integer,
    ),
    Record(
        polylog,
        "s z",
        arb=lambda s, z: z.polylog(s),
        is_elementary=lambda s, z: s.is_Integer and s < 2,
        derivative=lambda s, z: polylog(s - 1, z) / z,
        is_primitive=True,
        cuts=BEYOND_ONE,
    ),
    Record(
        sp.lerchphi,
        "z s a",
        arb=Ball.lerch_phi,
        difference=Difference(2, lambda z, s, a: (1 / z, -(a**-s) / z)),
        cuts=None,
    ),
)
