"""The closed form of a sum on one cone: by a recurrence in one coordinate, from a face with one fewer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..algebra.cones import Cone, ResidueSplit
from ..algebra.strips import FractionalSlope
from ..errors import UndecidedError
from ..recurrences.solver import NoClosedForm, Solver
from ..terms.functions import Singular, Value
from ..terms.similarity import collect, equal
from ..terms.term import Term
from .boundary import Sample
from .direct import add_up
from .relations import Classes, Relation
from .segments import Range, Segment, cut


@dataclass
class Evaluator:
    ranges: Sequence[Range]
    carry: bool

    def on(self, cone: Cone) -> Value:
        """The sum's value, in the cone's coordinates."""
        try:
            segments = cut(self.ranges, cone)
        except FractionalSlope:
            raise
        except ResidueSplit as split:
            # Unit steps keep fibonacci(n + 1) in one piece, where each class alone would have its own formula.
            value = self._across_classes(cone) if len(cone.free) == 1 else None
            if value is None:
                raise split from None
            return value
        return segments if isinstance(segments, Singular) else self._add(segments, cone)

    def _across_classes(self, cone: Cone) -> list[Term] | None:
        try:
            classes = Classes.of(self.ranges, cone, cone.free[0])
            return None if isinstance(classes, Singular) else self._solve(classes, cone)
        except UndecidedError:
            return None

    def _add(self, segments: list[Segment], cone: Cone) -> list[Term]:
        if all(segment.length for segment in segments):
            return _uniform([list(map(add_up, segments))], cone)
        *preferred, last = _directions(segments, cone)
        for t in preferred:
            try:
                return self._solve(Classes(t, [cone], [segments]), cone)
            except UndecidedError:
                continue
        return self._solve(Classes(last, [cone], [segments]), cone)

    def _solve(self, classes: Classes, cone: Cone) -> list[Term]:
        total, unsolved = _uniform(classes.short_sums().rhs, cone), []
        for relation, _ in classes.relations(carry=self.carry):
            try:
                total += self._solution(relation, classes.t, cone)
            except NoClosedForm:
                unsolved.append(relation)
        if len(unsolved) == 1:
            raise NoClosedForm
        if unsolved:
            # Parts without a closed form may have one together.
            total += self._solution(classes.combined(unsolved), classes.t, cone)
        return collect(total)

    def _solution(self, relation: Relation, t: int, cone: Cone) -> list[Term]:
        def value(point: int) -> list[Term]:
            segments = relation.segments[(point - cone.origin[t]) % len(relation.segments)]
            images = cone.number(point).replacing(t)
            on_face = (segment.substitute(images) for segment in segments)
            return self._add([segment for segment in on_face if segment.term], cone.fixed(t, point))

        return Solver(relation.operator, _uniform(relation.rhs, cone), t, cone, value).solve()


def _uniform(samples: Sequence[Sequence[Sample]], cone: Cone) -> list[Term]:
    """The one sum of terms that the samples make on every residue class."""
    if all(sample.point.denominator == 1 for row in samples for sample in row if sample.term):
        identity = cone.variable(0).replacing(0)
        first, *others = (collect(sample.on(identity) for sample in row if sample.term) for row in samples)
        if all(equal(first, other) for other in others):
            return first
    raise UndecidedError("the boundary terms differ between residue classes")


def _directions(segments: Sequence[Segment], cone: Cone) -> list[int]:
    """The coordinates that matter to the growing segments, first those that move the fewest factors."""
    costs = dict.fromkeys(cone.free, 0.0)
    for segment in segments:
        if not segment.length:
            term = segment.term
            for t in cone.free:
                costs[t] += sum(abs(float(x.slopes[t] * e)) for x, e in term.gammas.items() if x.slopes[0])
                costs[t] += sum(f.degree(t) for f in term.coefficient.powers if f.degree(0) > 0)
                costs[t] += 0.5 * (bool(segment.low.slopes[t]) + bool(segment.high.slopes[t]))
    return sorted((t for t in cone.free if costs[t]), key=costs.__getitem__)
