"""Rational solutions of a recurrence in x = q**n (Abramov 1995)."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from ...algebra import polynomials
from ...algebra.actions import QShift
from ...algebra.backend import Poly
from ...algebra.factored import Factor, Factored
from ...algebra.nullspace import nullspace
from ...runtime import budget
from ...terms.q.base import factored
from ..operators import coprime
from ..solving.rational import universal_denominator


def solutions(operator: Sequence[Factored], action: QShift, rhs: Factored) -> list[Factored]:
    """A basis if the right side is 0, and otherwise one solution or none."""
    ctx, t = rhs.ctx, action.variable
    *cleared, _ = coprime([*operator, rhs])
    denominator = universal_denominator(cleared[0], action.stepped(cleared[-1], 1 - len(operator)), action)
    *cleared, right = coprime([*(a / action.stepped(denominator, i) for i, a in enumerate(operator)), rhs])
    polys, x = [a.expand() for a in cleared], Factored(ctx, 1, {Factor(ctx.gen(t)): 1})
    lows, highs = (_exponents(polys, right.expand(), action, end) for end in (0, -1))
    exponents = range(min(lows), max(highs) + 1) if lows and highs else range(0)
    budget.require("max_shift", len(exponents), "the degree of a polynomial solution")
    columns = [_image(polys, action, exponent) for exponent in exponents]
    *scales, last = coprime([*(scale * x**j for (scale, _), j in zip(columns, exponents)), -right or x**0])
    entries = [scale.expand(poly) for scale, (_, poly) in zip(scales, columns)] + [last.expand()] * bool(rhs)
    rows = zip_longest(*(polynomials.coefficients(entry, t) for entry in entries), fillvalue=ctx.constant(0))
    found = []
    for vector in nullspace(ctx, list(rows), len(entries)) if columns else ():
        if not rhs or vector[-1]:
            top = factored(polynomials.from_coefficients(ctx, vector[: len(columns)], t))
            found.append(top * x ** exponents[0] / denominator / (factored(vector[-1]) if rhs else x**0))
    return found


def _image(polys: Sequence[Poly], action: QShift, exponent: int) -> tuple[Factored, Poly]:
    """``L(x**exponent) / x**exponent``, as a constant times a polynomial."""
    budget.checkpoint()
    powers = [action.base ** (i * exponent) for i in range(len(polys))]
    scale = powers[-1].denominator()
    return scale**-1, sum(((power * scale).expand(poly) for power, poly in zip(powers, polys)), polys[0] * 0)


def end_term(poly: Poly, t: int, end: int) -> tuple[int, Poly]:
    """The exponent and the coefficient of the lowest power of x (``end`` is 0) or of the highest (-1)."""
    return [(j, c) for j, c in enumerate(polynomials.coefficients(poly, t)) if c][end]


def roots(poly: Poly, t: int) -> list[Factored]:
    """The rational roots of a polynomial in x, other than 0."""
    linear = (polynomials.coefficients(f.poly, t) for f in Factored.of(poly).powers if f.degree(t) == 1)
    return [-factored(constant) / factored(slope) for constant, slope in linear if constant]


def _exponents(polys: Sequence[Poly], right: Poly, action: QShift, end: int) -> list[int]:
    """The exponents with which a Laurent polynomial that solves the equation can begin, or end."""
    t, x = action.variable, right.context().gen(action.variable)
    ends = {i: end_term(poly, t, end) for i, poly in enumerate(polys) if poly}
    extreme = sorted(exponent for exponent, _ in ends.values())[end]
    indicial = sum((c * x**i for i, (exponent, c) in ends.items() if exponent == extreme), x * 0)
    found = (action.logarithm(z.numerator().expand(), z.denominator().expand()) for z in roots(indicial, t))
    return [j for j in found if j is not None] + ([end_term(right, t, end)[0] - extreme] if right else [])
