"""Series over a binomial coefficient such as binomial(3*j, j), by Euler's beta integral.

With ``u = w*x**p*(1 - x)**q``, the integral of ``x**i * u**j`` over [0, 1] is ``w**j/binomial((p + q)*j,
p*j)`` times a rational function of j. So the sum of these terms is the integral of ``x**i/(1 - u)``.
"""

from __future__ import annotations

from collections.abc import Iterator

from sympy import QQ, Add, Dummy, Expr, Poly, Rational, S, atan, log, sqrt

from ..summands.parts import Part, kernel_class
from .contiguous import combination

_X = Dummy("x")
# The equation of the power series does as well for binomial(2*j, j).
_SLOPES = [(total - q, q) for total in range(3, 9) for q in range(1, total // 2 + 1)]


def by_beta_integral(part: Part) -> Expr | None:
    """The sum in logarithms and arctangents of quadratic numbers, or None. The ratio lies inside (-1, 1)."""
    for p, q in _SLOPES:
        if kernel_class(_moment(0, p, q, part.ratio)) != kernel_class(part):
            continue
        if (found := combination(part, [_moment(i, p, q, part.ratio) for i in range(p + q)])) is None:
            continue
        w = part.ratio * Rational((p + q) ** (p + q), p**p * q**q)
        if (
            integral := _integral(found.weights, Poly(1 - w * _X**p * (1 - _X) ** q, _X, domain=QQ))
        ) is not None:
            return found.constant + integral
    return None


def _moment(i: int, p: int, q: int, ratio: Expr) -> Part:
    """The terms ``w**j * beta(p*j + i + 1, q*j + 1)``."""

    def offsets(slope: int, start: int) -> Iterator[Expr]:
        return (Rational(start + step, slope) for step in range(slope))

    uppers = (*offsets(p, i + 1), *offsets(q, 1))
    return Part(Rational(1, i + 1), ratio=ratio, uppers=uppers, lowers=tuple(offsets(p + q, i + 2)))


def _integral(weights: list[Expr], below: Poly) -> Expr | None:
    """The integral over [0, 1] of a proper fraction, if its poles are simple and at most quadratic."""
    scale = next((weight for weight in weights if weight != 0), S.One)
    if not all((weight / scale).is_Rational for weight in weights):
        return None
    above, below = Poly([w / scale for w in weights[::-1]], _X, domain=QQ).cancel(below, include=True)
    factors = below.factor_list()[1]
    if any(count > 1 or factor.degree() > 2 for factor, count in factors):
        return None
    divisors = (factor.monic() for factor, _ in factors)
    return scale * Add(*(_fraction((above * below.exquo(f).invert(f)).rem(f), f) for f in divisors))


def _fraction(above: Poly, below: Poly) -> Expr:
    logarithm = log(below.eval(1) / below.eval(0))
    if below.degree() == 1:
        return above.nth(0) * logarithm
    centre = below.nth(1) / 2
    square, rest = below.nth(0) - centre**2, above.nth(0) - centre * above.nth(1)
    root = sqrt(abs(square))
    if square > 0:
        arc = atan((1 + centre) / root) - atan(centre / root)
    else:
        arc = log((1 + centre - root) * (centre + root) / ((1 + centre + root) * (centre - root))) / 2
    return above.nth(1) * logarithm / 2 + rest * arc / root
