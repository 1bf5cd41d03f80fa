"""Rational solutions and roots in x = q**n, in the factored form that q-terms have."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra import polynomials
from ...algebra.actions import QShift
from ...algebra.backend import Poly
from ...algebra.factored import Factored
from ...algebra.rational_solutions import rational_solutions
from ...terms.q.base import factored


def solutions(operator: Sequence[Factored], action: QShift, rhs: Factored) -> list[Factored]:
    """A basis of the rational solutions if the right side is 0, and otherwise one solution or none."""
    found = rational_solutions(action, operator, [(rhs, rhs.ctx.constant(1))] if rhs else [])
    if rhs:
        return [known * factored(top) / factored(c) for (known, top), (c,) in found if c]
    return [known * factored(top) for (known, top), _ in found]


def roots(poly: Poly, t: int) -> list[Factored]:
    """The rational roots of a polynomial in x, other than 0."""
    linear = (polynomials.coefficients(f.poly, t) for f in Factored.of(poly).powers if f.degree(t) == 1)
    return [-factored(constant) / factored(slope) for constant, slope in linear if constant]
