"""The closed form of a q-sum on one cone: by a recurrence in one coordinate, from a face with one fewer."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.cones import Cone
from ...recurrences.qsolving.solver import solve
from ...recurrences.solving.solver import NoClosedForm
from ...runtime.errors import UndecidedError
from ...terms.q.base import factored
from ...terms.q.similarity import collect
from ...terms.q.term import QTerm
from .ranges import Segment
from .relations import relation


def add(segments: Sequence[Segment], cone: Cone, carry: bool) -> list[QTerm]:
    return collect((term for segment in segments for term in _value(segment, cone, carry)), cone)


def _value(segment: Segment, cone: Cone, carry: bool) -> list[QTerm]:
    if not segment.term.coefficient:
        return []
    if segment.strip.length is not None:
        return segment.terms(segment.term.q.identity)
    *preferred, last = _directions(segment, cone)
    for t in preferred:
        try:
            return _along(segment, t, cone, carry)
        except UndecidedError:
            continue
    return _along(segment, last, cone, carry)


def _along(segment: Segment, t: int, cone: Cone, carry: bool) -> list[QTerm]:
    q, found = segment.term.q, relation([segment], t, carry)

    def value(point: int) -> list[QTerm]:
        face = cone.fixed(t, point)
        return add([segment.on(face, (q.zero + point).replacing(t))], face, carry)

    operator = [factored(coefficient) for coefficient in found.telescoper.coefficients]
    try:
        return solve(q, operator, found.rhs[0], t, cone, value)
    except NoClosedForm as error:
        raise NoClosedForm(f"the q-sum has a recurrence of order {len(operator) - 1}, and {error}") from None


def _directions(segment: Segment, cone: Cone) -> list[int]:
    """The coordinates that matter to the segment, first those that move the fewest factors."""
    term, ends = segment.term, segment.ends
    lengths = [(f.length, power) for f, power in term.factorials.items() if f.length and f.length.slopes[0]]
    in_k, costs = term.quotient(0), {}
    for t in cone.free:
        costs[t] = sum(abs(float(length.slopes[t] * power)) for length, power in lengths)
        costs[t] += sum(factor.degree(t) for factor in in_k.powers) / 4
        costs[t] += sum(bool(end.slopes[t]) for end in ends) / 2
    return sorted((t for t in cone.free if costs[t]), key=costs.__getitem__)
