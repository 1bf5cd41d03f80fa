"""From a telescoper to the recurrence of a sum over a segment.

Move the index by a small ε. The telescoping relation then holds at every index, poles of the certificate
included, and its sum leaves one rational multiple of the term at each end. The term is regular at the ends,
so ε may go to 0 wherever the denominators of those multiples are not zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.affine import Affine, compose, substitute
from ...algebra.backend import Poly, Rat
from ...algebra.cones import Cone
from ...algebra.factored import Factored, Part, add_parts, in_lowest_terms
from ...recurrences.solving.solver import avoid_zeros
from ...runtime.budget import checkpoint
from ...runtime.errors import UndecidedError
from ...telescoping.telescoper import Telescoper
from ...terms.term import Term


class Sample(NamedTuple):
    """A term at one index, which may have fractional slopes. Its coefficient is free of the index."""

    term: Term
    point: Affine

    def on(self, images: Sequence[Affine]) -> Term:
        """The value, in coordinates that make the index's slopes integers."""
        return self.term.substitute([self.point.substitute(images), *images[1:]])


def boundary_term(
    term: Term, telescoper: Telescoper, t: int, cone: Cone, ends: Sequence[Affine], *, upper: bool
) -> Sample:
    """What one end of a segment adds to the right-hand side. ``ends[i]`` is that end at t + i."""
    point = ends[0]
    # The offsets from ``point`` to the first index past the upper end, or to the lower end.
    offsets = [int(end.constant - point.constant) + upper for end in ends]
    outermost = max(offsets) if upper else min(offsets)

    def shifted(i: int, offset: int) -> Factored:
        return term.kernel_ratio({0: offset, t: i}) * term.coefficient.shift(0, offset).shift(t, i)

    known, large = telescoper.certificate()
    moved = compose(large, (point.variable(0) + outermost).replacing(0))[0]
    parts = [(known.shift(0, outermost) * shifted(0, outermost), moved if upper else -moved)]
    for i, (coefficient, offset) in enumerate(zip(telescoper.coefficients, offsets)):
        between = range(offset, outermost) if upper else range(outermost, offset)
        parts += [(shifted(i, j), -coefficient) for j in between]
    return Sample(term.with_coefficient(_limit([part for part in parts if part[1]], point, cone)), point)


def _limit(parts: Sequence[Part], point: Affine, cone: Cone) -> Factored:
    """The limit of a sum of rational functions, as the index goes to ``point``."""
    (line,) = (point.variable(0) - point).factored().powers
    images = point.replacing(0)
    if any(known.powers.get(line, 0) < 0 for known, _ in parts):
        known, large = add_parts(parts)
        while known.powers.get(line, 0) < 0:
            large, remainder = divmod(large, line.poly)
            if remainder:
                raise UndecidedError("the certificate has a pole all along a limit of the sum")
            known *= Factored(known.ctx, 1, {line: 1})
        parts = [(known, large)] if large else []
    poles = {factor: 1 for known, _ in parts for factor, power in known.powers.items() if power < 0}
    at_point = substitute(Factored(line.poly.context(), 1, poles), images)
    # The furthest zero first, since each split starts the work again.
    avoid_zeros(sorted((factor.poly for factor in at_point.powers), key=_reach, reverse=True), cone)
    values = []
    for known, large in parts:
        checkpoint()
        if line not in known.powers:
            numerator, scale = compose(large, images)
            values.append((substitute(known, images) / Factored(known.ctx, scale), numerator))
    return in_lowest_terms(add_parts(values)) if values else Factored(line.poly.context(), 0)


def _reach(poly: Poly) -> Rat:
    """The zero of a linear polynomial in one variable."""
    is_simple = poly.total_degree() == 1 and len(poly) == 2
    return Rat(-poly.coeffs()[1], poly.coeffs()[0]) if is_simple else Rat(0)
