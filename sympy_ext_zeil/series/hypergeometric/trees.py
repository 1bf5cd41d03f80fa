"""Series with a binomial coefficient such as binomial(3*j, j) above, whose sums are algebraic numbers.

Let B = 1 + x*B**p, the generating function of trees. By Lagrange's inversion, the sum of
``binomial(p*j + r, j)*x**j`` is ``B**(r + 1)/(p - (p - 1)*B)``. Those for r < p span the contiguous series.
"""

from __future__ import annotations

from sympy import Add, Dummy, Expr, Poly, Rational, S, roots

from ..summands.parts import Part, kernel_class
from .contiguous import combination

_B = Dummy("B")
_SLOPES = range(3, 9)


def by_trees(part: Part) -> Expr | None:
    """The sum if it is at most quadratic over the rationals, or None. The ratio lies inside (-1, 1)."""
    p = next((p for p in _SLOPES if kernel_class(_series(p, 0, part.ratio)) == kernel_class(part)), None)
    if p is None or (root := _root(p, part.ratio * Rational((p - 1) ** (p - 1), p**p))) is None:
        return None
    if (found := combination(part, [_series(p, r, part.ratio) for r in range(p)])) is None:
        return None
    powers = Add(*(weight * root ** (r + 1) for r, weight in enumerate(found.weights)))
    return found.constant + powers / (p - (p - 1) * root)


def _series(p: int, r: int, ratio: Expr) -> Part:
    above, below = (tuple(Rational(r + 1 + i, m) for i in range(m)) for m in (p, p - 1))
    return Part(ratio=ratio, uppers=above, lowers=(*below, S.One))


def _root(p: int, x: Expr) -> Expr | None:
    """(B - 1)/B**p rises from B = 0 to p/(p - 1), so it takes the value x there once."""
    factors = (factor for factor, _ in Poly(1 + x * _B**p - _B, _B).factor_list()[1] if factor.degree() <= 2)
    found = (root for factor in factors for root in roots(factor) if root.is_positive)
    return next((root for root in found if root < Rational(p, p - 1)), None)
