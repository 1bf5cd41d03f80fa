"""An orthogonal polynomial times its own weight and an exponential, by Rodrigues's formula.

If ``σ*p'' + τ*p' + λ*p = 0`` and (σ*w)' = τ*w, then w*p is a multiple of the n-th derivative of w*σ**n. So n
integrations by parts move all derivatives to the exponential, and leave a beta weight.
"""

from __future__ import annotations

from sympy import Add, And, Dummy, Expr, Mul, S, cos, exp, gamma, hyper, re, sin

from ...formulas.answer import Answer
from ...special.lookup import record_of
from ...special.sequences import POLYNOMIALS
from ..reading.singularities import positive
from ..reading.substitutions import Subintegral
from .sums import entire_function

_Z = Dummy("z")


def by_rodrigues(piece: Subintegral) -> Answer | None:
    """For a polynomial of Jacobi's family from -1 to 1, or from 0 to 1 if the integrand is even."""
    f, t, lower, upper = piece
    calls = [call for call in f.atoms(*POLYNOMIALS) if call.has(t)]
    if len(calls) != 1 or calls[0].args[-1] != t or upper != 1 or lower not in (0, -1):
        return None
    (call,), n = calls, calls[0].args[0]
    equation = record_of(call).equation
    _, tau, sigma = equation(*call.args[:-1], _Z) if equation else (0, 0, 0)
    if sigma != 1 - _Z**2 or not (n.is_integer and n.is_nonnegative) or not S(tau).is_polynomial(_Z):
        return None
    a, b = ((-side * S(tau).xreplace({_Z: side}) / 2 - 1).expand() for side in (S.One, S.NegativeOne))
    rest, share = (f / call).xreplace({t: _Z}), S.One if lower == -1 else S.Half
    if lower == 0 and (a != b or rest.xreplace({_Z: -_Z}) != (-1) ** n * rest):
        return None
    rates = _exponentials(rest, a, b)
    if rates is None:
        return None
    # Both sides of the formula are compared at t = 1.
    scale = share * call.func(*call.args[:-1], 1) * 2 ** (a + b + n + 1) * gamma(a + 1) * gamma(b + n + 1)
    scale /= gamma(a + b + 2 * n + 2)
    total = Add(*(c * _transform(n, a, b, rate) for c, rate in rates))
    return Answer.of(scale * total, And(positive(re(a) + 1), positive(re(b) + 1)))


def _exponentials(rest: Expr, a: Expr, b: Expr) -> list[tuple[Expr, Expr]] | None:
    """The c and r for which it is the sum of ``c * exp(r*Z)``, times (1 - Z)**a * (1 + Z)**b."""
    left = {1 - _Z: -a, 1 + _Z: -b}
    factors = []
    for factor in Mul.make_args(rest):
        base, power = factor.as_base_exp()
        sides = list(left) if base == 1 - _Z**2 else [base] if base in left else []
        factors += [] if sides else [factor]
        left |= {side: left[side] + power for side in sides}
    if any(power.expand() != 0 for power in left.values()):
        return None
    rates = []
    for term in Add.make_args(Mul(*factors).rewrite((sin, cos), exp).expand()):
        c, varying = term.as_independent(_Z, as_Add=False)
        rate = (varying.diff(_Z) / varying).expand()
        may_vanish = rate.is_zero is not False and any(n.is_integer for n in rate.free_symbols)
        if rate.has(_Z) or rate == 0 or may_vanish or not varying.has(exp):
            return None
        rates.append((c * varying.xreplace({_Z: S.Zero}), rate))
    return rates


def _transform(n: Expr, a: Expr, b: Expr, rate: Expr) -> Expr:
    """``rate**n`` times the mean of exp(rate*t) for the weight (1 - t)**(a + n) * (1 + t)**(b + n)."""
    if a == b and (mean := entire_function([], [S.One, a + n + S(3) / 2], rate**2 / 4)) is not None:
        return rate**n * mean
    return rate**n * exp(rate) * hyper([a + n + 1], [a + b + 2 * n + 2], -2 * rate)
