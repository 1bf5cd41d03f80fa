"""What is left at the ends of a segment when a telescoping relation is summed over it.

Move the index by a small ε. The relation then holds at every index, poles of the certificate included, and
its sum leaves one rational multiple of the term at each end. The term is regular at the ends, so ε may go to
0 wherever the denominators of those multiples are not zero.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.affine import Affine
from ...algebra.cones import Cone
from ...algebra.factored import Factor, Factored, Part, add_parts
from ...runtime.budget import checkpoint
from ...runtime.errors import UndecidedError
from ...telescoping.telescoper import Telescoper
from .terms import Forms, T, TermAt, TermKind


def boundary_term(
    kind: TermKind[T], term: T, telescoper: Telescoper, t: int, cone: Cone, ends: Forms, *, upper: bool
) -> TermAt[T]:
    """What one end of a segment adds to the right-hand side. ``ends[i]`` is that end at t + i.

    That is the certificate at the outermost of the ends, less the terms between there and each other end.
    """
    point = ends[0]
    # The offsets from ``point`` to the first index past the upper end, or to the lower end.
    offsets = [int(end.constant - point.constant) + upper for end in ends]
    outermost = max(offsets) if upper else min(offsets)
    known, large = telescoper.certificate()
    front = kind.action(0).stepped(known, outermost) * kind.shifted(term, {0: outermost})
    if outermost:
        scale, large = kind.composed(large, (point.variable(0) + outermost).replacing(0))
        front *= scale
    parts = [(front, large if upper else -large)]
    for i, (coefficient, offset) in enumerate(zip(telescoper.coefficients, offsets)):
        between = range(offset, outermost) if upper else range(outermost, offset)
        parts += [(kind.shifted(term, {0: j, t: i}), -coefficient) for j in between]
    images, inverse = kind.coordinates(cone)
    values = _limits(kind, [part for part in parts if part[1]], point, cone, images)
    multiple = kind.in_lowest_terms(add_parts(values)) if values else Factored(known.ctx, 0)
    kernel = term.kernel() if images == inverse else term.kernel().substitute(images)
    return TermAt(kernel.scaled(multiple), [point, *inverse[1:]])


def _limits(kind: TermKind[T], parts: Sequence[Part], point: Affine, cone: Cone, images: Forms) -> list[Part]:
    """Fractions that add up to the limit of the sum of the parts, as the index goes to ``point``."""
    there = [point.substitute(images), *images[1:]]
    if on_line := [pole for pole in _poles(parts) if not kind.composed(pole.poly, there)[1]]:
        known, large = add_parts(parts)
        for pole in on_line:
            while known.powers.get(pole, 0) < 0:
                large, remainder = divmod(large, pole.poly)
                if remainder:
                    raise UndecidedError("the certificate has a pole all along a limit of the sum")
                known *= Factored(known.ctx, 1, {pole: 1})
        parts = [(known, large)] if large else []
    if poles := _poles(parts):
        kind.avoid_zeros(Factored(parts[0][0].ctx, 1, poles), cone, point.replacing(0))
    values = []
    for known, large in parts:
        checkpoint()
        if front := kind.substitute(known, there):
            scale, poly = kind.composed(large, there)
            values.append((front * scale, poly))
    return values


def _poles(parts: Sequence[Part]) -> dict[Factor, int]:
    return {factor: 1 for known, _ in parts for factor, power in known.powers.items() if power < 0}
