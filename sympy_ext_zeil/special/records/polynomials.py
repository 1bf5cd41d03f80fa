"""The classical orthogonal polynomials (DLMF 18), and the hypergeometric series (DLMF 16)."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp
from sympy import Dummy, Expr, Mul, exp, factorial, rf, sqrt
from sympy.functions.combinatorial.numbers import stirling

from ...algebra.backend import Ball
from ...numerics.routines import unknown
from ..record import BELOW_MINUS_ONE, BEYOND_ONE, Generating, Record, at_integers


def _has_whole_degree(n: Expr, *others: Expr) -> bool:
    return bool(n.is_integer)


def _jacobi_recurrence(n: Expr, a: Expr, b: Expr, x: Expr) -> Sequence[Expr]:
    s = 2 * n + a + b + 2
    middle = (s + 1) * (s * (s + 2) * x + a**2 - b**2)
    return 2 * (n + a + 1) * (n + b + 1) * (s + 2), -middle, 2 * (n + 2) * (n + a + b + 2) * s


def _jacobi_ladder(n: Expr, a: Expr, b: Expr, x: Expr) -> Sequence[Expr]:
    s = 2 * n + a + b + 2
    return s * (1 - x**2), (n + a + b + 1) * (s * x + a - b), -2 * (n + 1) * (n + a + b + 1)


def _jacobi_generating(t: Expr, a: Expr, b: Expr, x: Expr) -> Expr:
    root = sqrt(1 - 2 * x * t + t**2)
    return 2 ** (a + b) / (root * (1 - t + root) ** a * (1 + t + root) ** b)


def _hypergeometric_equation(uppers: Sequence[Expr], lowers: Sequence[Expr], z: Expr) -> Sequence[Expr]:
    """From its form in θ = z*d/dz, since θ**j is the sum of stirling(j, i)*z**i*(d/dz)**i."""
    theta, variable = Dummy(), Dummy()
    operator = Mul(theta, *(theta + b - 1 for b in lowers)) - variable * Mul(*(theta + a for a in uppers))
    powers = [c.xreplace({variable: z}) for c in reversed(sp.Poly(operator, theta).all_coeffs())]
    return [z**i * sum(c * stirling(j, i) for j, c in enumerate(powers)) for i in range(len(powers))]


RECORDS = (
    Record(
        sp.chebyshevt,
        "n x",
        arb=lambda n, x: x.chebyshev_t(n),
        recurrence=lambda n, x: (1, -2 * x, 1),
        first_index=None,
        generating=Generating("ordinary", lambda t, x: (1 - x * t) / (1 - 2 * x * t + t**2)),
        equation=lambda n, x: (n**2, -x, 1 - x**2),
        regular_at=1,
        ladder=lambda n, x: (1 - x**2, n * x, -n),
        cuts=BELOW_MINUS_ONE,
        is_uncut=_has_whole_degree,
    ),
    Record(
        sp.chebyshevu,
        "n x",
        arb=lambda n, x: x.chebyshev_u(n),
        recurrence=lambda n, x: (1, -2 * x, 1),
        first_index=None,
        generating=Generating("ordinary", lambda t, x: 1 / (1 - 2 * x * t + t**2)),
        equation=lambda n, x: (n * (n + 2), -3 * x, 1 - x**2),
        regular_at=1,
        ladder=lambda n, x: (1 - x**2, (n + 2) * x, -n - 1),
        cuts=BELOW_MINUS_ONE,
        is_uncut=_has_whole_degree,
    ),
    Record(
        sp.legendre,
        "n x",
        arb=lambda n, x: x.legendre_p(n),
        recurrence=lambda n, x: (n + 1, -(2 * n + 3) * x, n + 2),
        generating=Generating("ordinary", lambda t, x: 1 / sqrt(1 - 2 * x * t + t**2)),
        negative_index=lambda n, x: sp.legendre(n - 1, x),
        equation=lambda n, x: (n * (n + 1), -2 * x, 1 - x**2),
        regular_at=1,
        ladder=lambda n, x: (1 - x**2, (n + 1) * x, -n - 1),
        cuts=BELOW_MINUS_ONE,
        is_uncut=_has_whole_degree,
    ),
    Record(
        sp.assoc_legendre,
        "n m x",
        arb=at_integers(lambda n, m, x: x.legendre_p(n, m)),
        equation=lambda n, m, x: (n * (n + 1) * (1 - x**2) - m**2, -2 * x * (1 - x**2), (1 - x**2) ** 2),
        cuts=BEYOND_ONE + BELOW_MINUS_ONE,
        is_uncut=lambda n, m, x: n.is_integer and m.is_even,
    ),
    Record(
        sp.gegenbauer,
        "n a x",
        # SymPy makes it 0 at a = -1, which it is not by continuity.
        arb=at_integers(lambda n, a, x: unknown() if a == -1 else x.gegenbauer_c(n, a)),
        recurrence=lambda n, a, x: (n + 2 * a, -2 * (n + a + 1) * x, n + 2),
        generating=Generating("ordinary", lambda t, a, x: (1 - 2 * x * t + t**2) ** -a),
        equation=lambda n, a, x: (n * (n + 2 * a), -(2 * a + 1) * x, 1 - x**2),
        regular_at=1,
        ladder=lambda n, a, x: (1 - x**2, (n + 2 * a) * x, -n - 1),
        cuts=BELOW_MINUS_ONE,
        is_uncut=_has_whole_degree,
        special_value=lambda n, a, x: x**n * rf(2 * a, n) / factorial(n) if x in (1, -1) else None,
    ),
    Record(
        sp.jacobi,
        "n a b x",
        arb=at_integers(lambda n, a, b, x: x.jacobi_p(n, a, b)),
        recurrence=_jacobi_recurrence,
        generating=Generating("ordinary", _jacobi_generating),
        equation=lambda n, a, b, x: (n * (n + a + b + 1), b - a - (a + b + 2) * x, 1 - x**2),
        regular_at=1,
        ladder=_jacobi_ladder,
        cuts=BELOW_MINUS_ONE,
        is_uncut=_has_whole_degree,
    ),
    Record(
        sp.hermite,
        "n x",
        arb=at_integers(lambda n, x: x.hermite_h(n)),
        recurrence=lambda n, x: (2 * n + 2, -2 * x, 1),
        generating=Generating("exponential", lambda t, x: exp(2 * x * t - t**2)),
        equation=lambda n, x: (2 * n, -2 * x, 1),
        ladder=lambda n, x: (1, 2 * x, -1),
    ),
    Record(
        sp.hermite_prob,
        "n x",
        arb=at_integers(lambda n, x: (x / Ball(2).sqrt()).hermite_h(n) / Ball(2).sqrt() ** n),
        recurrence=lambda n, x: (n + 1, -x, 1),
        generating=Generating("exponential", lambda t, x: exp(x * t - t**2 / 2)),
        equation=lambda n, x: (n, -x, 1),
        ladder=lambda n, x: (1, x, -1),
    ),
    Record(
        sp.laguerre,
        "n x",
        arb=at_integers(lambda n, x: x.laguerre_l(n)),
        recurrence=lambda n, x: (n + 1, x - 2 * n - 3, n + 2),
        generating=Generating("ordinary", lambda t, x: exp(-x * t / (1 - t)) / (1 - t)),
        negative_index=lambda n, x: exp(x) * sp.laguerre(n - 1, -x),
        equation=lambda n, x: (n, 1 - x, x),
        regular_at=0,
        ladder=lambda n, x: (x, x - n - 1, n + 1),
    ),
    Record(
        sp.assoc_laguerre,
        "n a x",
        arb=at_integers(lambda n, a, x: x.laguerre_l(n, a)),
        recurrence=lambda n, a, x: (n + a + 1, x - 2 * n - 3 - a, n + 2),
        generating=Generating("ordinary", lambda t, a, x: exp(-x * t / (1 - t)) / (1 - t) ** (a + 1)),
        equation=lambda n, a, x: (n, a + 1 - x, x),
        regular_at=0,
        ladder=lambda n, a, x: (x, x - n - a - 1, n + 1),
        special_value=lambda n, a, x: rf(a + 1, n) / factorial(n) if x == 0 else None,
    ),
    # Its parameters come in tuples, so `numerics.balls` hands them to Arb itself.
    Record(
        sp.hyper,
        "uppers lowers z",
        equation=_hypergeometric_equation,
        regular_at=0,
        cuts=BEYOND_ONE,
        is_uncut=lambda uppers, lowers, z: len(uppers) <= len(lowers),
    ),
)
