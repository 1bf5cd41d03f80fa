"""From a telescoper to the recurrence of a q-sum over a segment.

As for ordinary sums, the index moves by a small ε. The telescoping relation then holds at every index, and
leaves one rational multiple of the term at each end, in which ε may go to 0.
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.affine import Affine
from ...algebra.backend import Rat
from ...algebra.cones import Cone
from ...algebra.factored import Factor, Factored, Part, add_parts, cancelled
from ...runtime.budget import checkpoint
from ...runtime.errors import UndecidedError
from ...telescoping.search import find_telescoper
from ...telescoping.telescoper import Telescoper
from ...terms.q.base import Base, if_quickly_factored
from ...terms.q.reader import corner
from ...terms.q.similarity import collect, rational_ratio, total
from ...terms.q.term import QTerm
from .ranges import Segment

_log = logging.getLogger(__name__)


class Relation(NamedTuple):
    """Σ A_i W(t + i) is ``rhs[j]`` on the j-th residue class of t, in that class's own coordinates."""

    telescoper: Telescoper
    term: QTerm
    rhs: list[list[QTerm]]


def relation(band: Sequence[Segment], t: int, carry: bool) -> Relation:
    """For the sum W of one term between two lines. ``band`` has its segment on each residue class of t."""
    term = _symmetrized(band[0]) if len(band) == 1 else band[0].term
    q = term.q
    telescoper = find_telescoper(
        term.quotient(0), term.quotient(t), q.actions[t], carry=carry, on_k=q.actions[0]
    )
    _log.debug("the q-term has a telescoper of order %d", telescoper.order)
    rhs = []
    for j, segment in enumerate(band):
        cone = segment.strip.cone
        later = [
            [end.substitute((q.identity[t] + i).replacing(t)) for end in band[(j + i) % len(band)].ends]
            for i in range(telescoper.order + 1)
        ]
        ends = (_boundary(term, telescoper, t, cone, row, upper) for upper, row in enumerate(zip(*later)))
        rhs.append(collect(ends, cone.rescaled()))
    return Relation(telescoper, term, rhs)


def coordinates(cone: Cone) -> list[Affine]:
    """Those of a residue class, in the rescaled ones, which make the slopes of its lines integers."""
    return cone.rescaled().within(cone)


def _symmetrized(segment: Segment) -> QTerm:
    """The mean of a term and its mirror image, if they are similar. It needs a lower order (Paule 1994)."""
    term, (low, high) = segment.term, segment.ends
    if term.is_rational or (low + high).denominator > 1:
        return term
    mirrored = term.substitute((low + high - term.q.identity[0]).replacing(0))
    if (multiple := rational_ratio(mirrored, term.kernel(), corner(segment.strip))) is None:
        return term
    mean = total([term.coefficient, multiple]) * Factored(term.q.ctx, Rat(1, 2))
    return term.kernel().scaled(mean) if mean else term


def _boundary(
    term: QTerm, telescoper: Telescoper, t: int, cone: Cone, ends: Sequence[Affine], upper: int
) -> QTerm:
    """What one end of a segment adds to the right-hand side. ``ends[i]`` is that end at t + i."""
    q, point = term.q, ends[0]
    # The offsets from ``point`` to the first index past the upper end, or to the lower end.
    offsets = [int(end.constant - point.constant) + upper for end in ends]
    outermost = max(offsets) if upper else min(offsets)
    known, large = telescoper.certificate()
    scale, moved = q.actions[0].scaled(large, outermost)
    front = q.actions[0].stepped(known, outermost) * term.ratio({0: outermost}) * scale
    parts = [(front, moved if upper else -moved)]
    for i, (coefficient, offset) in enumerate(zip(telescoper.coefficients, offsets)):
        between = range(offset, outermost) if upper else range(outermost, offset)
        parts += [(term.ratio({0: j, t: i}), -coefficient) for j in between]
    images = coordinates(cone)
    limit = _limit(q, [part for part in parts if part[1]], point, cone)
    if not limit:
        return QTerm.rational(q, limit)
    return term.kernel().substitute([point.substitute(images), *images[1:]]).scaled(limit)


def _limit(q: Base, parts: Sequence[Part], point: Affine, cone: Cone) -> Factored:
    """The limit of a sum of rational functions as the index goes to ``point``, in rescaled coordinates."""
    _, *others = images = coordinates(cone)
    at, line = point.substitute(images), Factor(q.ctx.gen(0) - 1)
    near, zero, values = [at + q.identity[0], *others], q.zero.replacing(0), []
    for known, large in parts:
        checkpoint()
        single = (Factored(q.ctx, 1, {factor: 1}) for factor in known.denominator().powers)
        off_line = [f for value in single if q.substitute(value, [at, *others]) for f in value.powers]
        if not q.avoid_zeros(off_line, cone, point.replacing(0)):
            raise UndecidedError("the certificate has a pole all along a limit of the sum")
        if (moved := q.substitute(known, near)).powers.get(line, 0) <= 0:
            scale, poly = q.composed(large, near if line in moved.powers else [at, *others])
            values.append(
                (moved * scale if line in moved.powers else q.substitute(moved, zero) * scale, poly)
            )
    if not values:
        return Factored(q.ctx, 0)
    known, large = cancelled(add_parts(values))
    if large and known.powers.get(line, 0) < 0:
        raise UndecidedError("the certificate has a pole all along a limit of the sum")
    scale, large = q.composed(large, zero)
    return q.substitute(known, zero) * scale * if_quickly_factored(large) if large else Factored(q.ctx, 0)
