"""The gamma function, its quotients and logarithmic derivatives (DLMF 5), and incomplete ones (DLMF 8)."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import S, exp, gamma, oo, pi

from ...algebra.backend import Ball
from .. import local_forms as forms
from ..record import NEGATIVE_AXIS, Difference, Progression, Record, at_integers, integer

_POLES = (Progression(0, -1),)


def _rising(x: Any, length: Any) -> Any:
    """Where both gamma functions have poles, SymPy's value is the finite product."""
    start, count = integer(x), integer(length)
    if start is not None and count is not None and start <= 0:
        return (-1) ** (count % 2) * (1 - x).gamma() * (1 - x - length).rgamma()
    return x.rising(length)


def _binomial(top: Any, bottom: Any) -> Any:
    count = integer(bottom)
    if count is None:
        return (top + 1).gamma() * (bottom + 1).rgamma() * (top - bottom + 1).rgamma()
    return Ball(0) if count < 0 else _rising(top - bottom + 1, bottom) / (bottom + 1).gamma()


def _double_factorial(n: int) -> Any:
    half = (n + 1) // 2
    return Ball(2) ** half * _rising(Ball(0.5 if n % 2 else 1), Ball(half))


def _incomplete_beta(a: Any, b: Any, x: Any, y: Any) -> Any:
    return y.beta_lower(a, b) - x.beta_lower(a, b)


def _is_positive_integer(a: sp.Expr, z: sp.Expr) -> bool:
    return bool(a.is_integer and a.is_positive)


RECORDS = (
    Record(
        gamma,
        "z",
        arb=Ball.gamma,
        gammas=lambda z: [(z, 1)],
        reflection=lambda z: pi / sp.sin(pi * z),
        multiplication=lambda z, m: (
            (2 * pi) ** ((m - 1) / 2) * m ** (S.Half - (m * z).expand()) * gamma((m * z).expand())
        ),
        poles=_POLES,
    ),
    Record(
        sp.factorial,
        "z",
        arb=lambda z: (z + 1).gamma(),
        gammas=lambda z: [(z + 1, 1)],
        poles=(Progression(-1, -1),),
    ),
    Record(
        sp.factorial2,
        "n",
        arb=at_integers(_double_factorial, least=-(2**62), most=2**62),
        gammas=lambda n: [(n / 2 + 1, 1)],
        cofactor=lambda n: 2 ** (n / 2) * (2 / pi) ** ((1 - (-1) ** n) / 4),
        cuts=None,
    ),
    Record(sp.binomial, "a b", arb=_binomial, gammas=lambda a, b: [(a + 1, 1), (b + 1, -1), (a - b + 1, -1)]),
    Record(sp.RisingFactorial, "a b", arb=_rising, gammas=lambda a, b: [(a + b, 1), (a, -1)]),
    Record(
        sp.FallingFactorial,
        "a b",
        arb=lambda a, b: _rising(a - b + 1, b),
        gammas=lambda a, b: [(a + 1, 1), (a - b + 1, -1)],
    ),
    Record(
        sp.beta,
        "a b",
        arb=lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
        gammas=lambda a, b: [(a, 1), (b, 1), (a + b, -1)],
        poles=_POLES,
    ),
    Record(
        sp.catalan,
        "z",
        arb=lambda z: 4**z * (z + 0.5).gamma() * (z + 2).rgamma() / Ball.pi().sqrt(),
        gammas=lambda z: [(z * 2 + 1, 1), (z + 1, -1), (z + 2, -1)],
        poles=(Progression(-S.Half, -1),),
    ),
    Record(
        sp.loggamma,
        "z",
        arb=Ball.lgamma,
        difference=Difference(0, lambda z: (1, sp.log(z))),
        distribution=lambda z, m: (
            sp.loggamma(m * z) + (m - 1) * sp.log(2 * pi) / 2 + (S.Half - m * z) * sp.log(m)
        ),
        cuts=NEGATIVE_AXIS,
        poles=_POLES,
    ),
    Record(
        sp.polygamma,
        "n z",
        arb=at_integers(lambda n, z: z.polygamma(n)),
        difference=Difference(1, lambda n, z: (1, (-1) ** n * sp.factorial(n) / z ** (n + 1))),
        distribution=lambda n, z, m: (
            m ** (n + 1) * sp.polygamma(n, m * z) - sp.KroneckerDelta(n, 0) * m * sp.log(m)
        ),
        poles=_POLES,
    ),
    Record(
        sp.lowergamma,
        "a z",
        arb=lambda a, z: z.gamma_lower(a),
        difference=Difference(0, lambda a, z: (a, -(z**a) * exp(-z))),
        derivative=lambda a, z: z ** (a - 1) * exp(-z),
        near={
            0: lambda a, z: z**a * forms.series(lambda k: (-1) ** k / (sp.factorial(k) * (a + k)), z),
            oo: lambda a, z: gamma(a) - z**a * forms.expint_at_infinity(1 - a, z),
        },
        is_primitive=True,
        cuts=NEGATIVE_AXIS,
        is_uncut=_is_positive_integer,
    ),
    Record(
        sp.uppergamma,
        "a z",
        arb=lambda a, z: z.gamma_upper(a),
        recurrence=lambda a, z: (a * z, -a - 1 - z, 1),
        difference=Difference(0, lambda a, z: (a, z**a * exp(-z))),
        derivative=lambda a, z: -(z ** (a - 1)) * exp(-z),
        near={
            0: lambda a, z: z**a * forms.expint_at_zero(1 - a, z),
            oo: lambda a, z: z**a * forms.expint_at_infinity(1 - a, z),
        },
        is_primitive=True,
        cuts=NEGATIVE_AXIS,
        is_uncut=_is_positive_integer,
    ),
    Record(sp.betainc, "a b x y", arb=_incomplete_beta, cuts=None),
    Record(
        sp.betainc_regularized,
        "a b x y",
        arb=lambda a, b, x, y: _incomplete_beta(a, b, x, y) * (a + b).gamma() / (a.gamma() * b.gamma()),
        cuts=None,
    ),
)
