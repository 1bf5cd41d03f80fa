r"""A bound on the error of an approximate series solution, by Cauchy's method of majorants.

The operator is :math:`\sum_{i \le r} P_i(s)\,\theta^i` with :math:`\theta = s\,d/ds` and
:math:`P_r(0) \ne 0`.
The error is :math:`\sum_{n \ge N} e_n s^{\lambda+n}`, where :math:`e_n` is a polynomial in log s, and the
operator takes it to a known residual with coefficients :math:`R_n`. Let :math:`a_i = P_i/P_r`, and let Q be
the monic indicial polynomial. On the n-th term θ has a norm of at most w(n). If
:math:`n\,w(n)^{r-1} \le \kappa\,|Q(\lambda+n)|` from N on, then the series :math:`\sum w(n)^{r-1} |e_n| s^n`
is majorized by the solution of an equation of order 1. With :math:`|f|` for the series of the absolute values
of the coefficients of f, that gives

.. math:: \sum_n w(n)^{r-1} |e_n| \le \kappa\,|1/P_r|(1) \sum_n \frac{|R_n|}{n}
   \exp\Bigl(\kappa \sum_{i<r} w(N)^{i-r+1} \int_0^1 |a_i - a_i(0)|(s)\,\frac{ds}{s}\Bigr).

See M. Mezzarobba, "Truncation bounds for differentially finite series" (2019), for sharper ones.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.backend import Ball, BallPoly, arb
from ...numerics import balls
from ...runtime import budget

_BITS = 128
_LONGEST_INVERSE = 512
_MOST_KAPPA = 2


class ErrorBound(NamedTuple):
    """If the terms before ``start`` are right, the error is at most ``factor`` times the sum of |R_n|/n."""

    start: int
    factor: arb
    #: The exponential in the factor, in bits. It is infinite if no bound was found.
    growth: float


class OperatorMajorant:
    """What the bound needs to know of an operator, on the unit disc."""

    def __init__(self, operator: Sequence[BallPoly]) -> None:
        *lower, leading = operator
        with balls.precision(_BITS):
            inverse, slack = _inverse(leading)
            self._indicial = BallPoly([poly[0] / leading[0] for poly in operator])
            self._sizes = [_norm(poly) for poly in operator]
            self._inverse = _norm(inverse) * slack
            variations = ((poly - leading * c).right_shift(1) for poly, c in zip(lower, self._indicial))
            self._integrals = [_norm((poly * inverse).integral()) * slack for poly in variations]

    def size(self, width: arb) -> arb:
        """A bound on the sum of the residuals that a term of norm 1 leaves, if θ has this norm on it."""
        return sum((size * width**i for i, size in enumerate(self._sizes)), arb(0))

    def bound(self, exponent: Ball, logarithms: int, start: int) -> ErrorBound:
        """For the series that begin with s**exponent and have powers of log(s) up to the one given."""
        order, spread = len(self._integrals), min(logarithms, 1)
        with balls.precision(_BITS):
            lower = [abs(c) for c in self._indicial(BallPoly([exponent, 1])).coeffs()[:order]]
            if not all(c.is_finite() for c in (*lower, self._inverse, *self._integrals)):
                return ErrorBound(start, arb.pos_inf(), float("inf"))
            while True:
                # Both the least value of Q over n**r, and n over w(n), rise with n.
                n, width = arb(start + spread), abs(exponent) + start + spread
                least = 2 * arb(start) ** order - n**order - sum(c * n**i for i, c in enumerate(lower))
                if least > 0 and (kappa := start * width ** (order - 1) / least) < _MOST_KAPPA:
                    break
                start += 1 + start // 4
                budget.require("max_terms", start, "the number of terms before a series can be bounded")
            growth = kappa * sum(c / width ** (order - 1 - i) for i, c in enumerate(self._integrals))
            factor = kappa * self._inverse * growth.upper().exp()
            return ErrorBound(start, factor.upper(), float(growth.upper() / arb(2).log()))


def _norm(poly: BallPoly) -> arb:
    return sum((abs(c) for c in poly.coeffs()), arb(0))


def _inverse(poly: BallPoly) -> tuple[BallPoly, arb]:
    """A truncation q of 1/poly, and a number c for which c*|q| bounds |1/poly| on the unit disc.

    With e = 1 - poly*q, the inverse is q/(1 - e). So this also proves that the disc holds no zero.
    """
    inverse, length = BallPoly([1 / poly[0]]), 1
    while length <= _LONGEST_INVERSE:
        defect = 1 - poly * inverse
        if (size := _norm(defect)) < 0.125:
            return inverse, 1 / (1 - size)
        length *= 2
        inverse = BallPoly([c.mid() for c in (inverse + inverse * defect).truncate(length).coeffs()])
    return inverse, arb.pos_inf()
