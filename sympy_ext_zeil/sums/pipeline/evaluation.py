"""The closed form of a sum on one cone, by induction on the number of free coordinates.

Creative telescoping gives a recurrence in one coordinate. Its initial values are sums on faces of the cone,
which have one coordinate fewer. At the bottom each segment has a constant length, and is added up.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Generic

from ...algebra.cones import Cone
from ...algebra.strips import Strip
from ...formulas.rules import NoClosedForm
from ...runtime.errors import UndecidedError
from ...terms.reading.functions import Singular
from .relations import ResidueClasses, SegmentRecurrence
from .segments import LimitedSummand, cut
from .terms import Segment, T, TermAt, TermKind


class Evaluator(Generic[T]):
    """Evaluates the sum of some parts. It raises a `Split` where no one formula holds on the whole cone."""

    def __init__(self, kind: TermKind[T], parts: Sequence[LimitedSummand[T]], carry: bool) -> None:
        self.kind, self.parts, self.carry = kind, parts, carry

    def on(self, cone: Cone) -> list[T] | Singular:
        """The sum's value, in the cone's coordinates."""
        segments = cut(self.kind, self.parts, cone)
        return segments if isinstance(segments, Singular) else self.add(segments, cone)

    def add(self, segments: list[Segment[T]], cone: Cone) -> list[T]:
        """The sum of finite segments, by a recurrence in the first coordinate for which that works."""
        growing = [segment for segment in segments if not segment.strip.length]
        if not growing:
            return self._uniform([[x for segment in segments for x in self.kind.add_up(segment)]], cone)
        costs = {t: sum(self._cost(segment, t) for segment in growing) for t in cone.free}
        *preferred, last = sorted((t for t in cone.free if costs[t]), key=costs.__getitem__)
        for t in preferred:
            with suppress(UndecidedError):
                return self.solve(ResidueClasses(self.kind, t, [cone], [segments]), cone)
        return self.solve(ResidueClasses(self.kind, last, [cone], [segments]), cone)

    def _cost(self, segment: Segment[T], t: int) -> float:
        return self.kind.cost(segment.term, t) + sum(bool(end.slopes[t]) for end in segment.ends) / 2

    def solve(self, classes: ResidueClasses[T], cone: Cone) -> list[T]:
        """One formula for all the classes. Raises `NoClosedForm` if the recurrence has no such solution."""
        total, unsolved = self._uniform(classes.short_sums().rhs, cone), {}
        for recurrence in classes.recurrences(carry=self.carry):
            try:
                total += self.solution(recurrence, classes.t, cone)
            except NoClosedForm as failure:
                unsolved[failure] = recurrence
        if len(unsolved) == 1:
            raise next(iter(unsolved))
        if unsolved:
            # Parts without a closed form may have one together.
            total += self.solution(classes.combined(list(unsolved.values())), classes.t, cone)
        return self.kind.collect(total, cone)

    def solution(self, recurrence: SegmentRecurrence[T], t: int, cone: Cone) -> list[T]:
        """The solution of a recurrence that starts as the sum of its segments does."""

        def value(point: int) -> list[T]:
            face, images = cone.fixed(t, point), cone.number(point).replacing(t)
            segments = [
                Segment(s.term.substitute(images), Strip(face, *(end.substitute(images) for end in s.ends)))
                for s in recurrence.segments[(point - cone.origin[t]) % len(recurrence.segments)]
            ]
            return self.add([segment for segment in segments if segment.term.coefficient], face)

        return self.kind.solve(recurrence.operator, self._uniform(recurrence.rhs, cone), t, cone, value)

    def _uniform(self, rows: Sequence[Sequence[TermAt[T]]], cone: Cone) -> list[T]:
        """The one sum of terms that all rows, one for each residue class, come to."""
        kind, identity = self.kind, cone.variable(0).replacing(0)
        rows = [[value for value in row if value.term.coefficient] for row in rows]
        if all(form.denominator == 1 for row in rows for value in row for form in value.arguments):
            first, *others = (kind.collect((x.on(kind, identity) for x in row), cone) for row in rows)
            if all(kind.equal(first, other) for other in others):
                return first
        raise UndecidedError("the boundary terms differ between residue classes")
