"""The closed form of a sum on one cone: by a recurrence in one coordinate, from a face with one fewer."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from ...algebra.cones import Cone, ResidueSplit, partition
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.strips import FractionalSlope
from ...recurrences.solving.solver import NoClosedForm, Solver
from ...runtime.budget import require
from ...runtime.errors import UndecidedError
from ...terms.reading.functions import Singular, Value
from ...terms.similarity import collect, equal
from ...terms.term import Term
from ..segments import Range, Segment, cut
from .boundary import Sample
from .direct import add_up
from .partial_fractions import has_linear_poles, without_poles
from .relations import Classes, Relation

_log = logging.getLogger(__name__)

# How far from a cone's origin the rays lie that probe it.
_RAY_OFFSET = 3
# Once this many cones have a closed form along their rays, more probes are unlikely to save time.
_MOST_PROBES = 4


class Unsolved(NoClosedForm):
    """The recurrence of a sum has no solution in closed form that starts as the sum does."""

    def __init__(self, relation: Relation, t: int) -> None:
        super().__init__(f"its recurrence of order {len(relation.operator) - 1} has no solution that fits")
        kernel = relation.segments[0][0].term.kernel()
        in_k, in_t = (kernel.quotient(variable).numerator().degree(0) for variable in (0, t))
        #: Whether it is small enough to be that of an orthogonal polynomial.
        self.may_be_classical = len(relation.operator) == 3 and in_k <= 3 and in_t <= 4


@dataclass(eq=False, repr=False)
class Evaluator:
    """With several variables, the last parameter of the ring must be a spare one."""

    ranges: Sequence[Range]
    carry: bool
    #: The orders of the telescopers so far.
    _orders: set[int] = field(default_factory=set)
    _probes: int = 0
    _has_begun: bool = False

    def on(self, cone: Cone) -> Value:
        """The sum's value, in the cone's coordinates."""
        if not self._has_begun:
            self._has_begun = True
            self._probe(cone)
        try:
            segments = cut(self.ranges, cone)
        except FractionalSlope:
            raise
        except ResidueSplit as split:
            if not any(condition.modulus for condition in cone.conditions):
                self._probe(cone)
            # Unit steps keep fibonacci(n + 1) in one piece, where each class would have its own formula.
            value = self._across_classes(cone) if len(cone.free) == 1 else None
            if value is None:
                raise split from None
            return value
        if isinstance(segments, Singular):
            return segments
        harmonics: list[Term] = []
        for i, segment in enumerate(segments):
            if has_linear_poles(segment):
                parts, segments[i] = without_poles(segment, cone)
                harmonics += parts
                _log.debug("partial fractions give %d harmonic numbers", len(parts))
        segments = [segment for segment in segments if segment.term]
        if not all(segment.length for segment in segments):
            self._probe(cone)
        total = self._add(segments, cone)
        return collect([*total, *harmonics]) if harmonics else total

    def _probe(self, cone: Cone) -> None:
        """Raise `NoClosedForm` if there is none even along a ray, which takes far less time to see."""
        is_easy = max(self._orders, default=2) < 2
        if len(cone.free) < 2 or is_easy or self._probes >= _MOST_PROBES:
            return

        def along(part: Cone) -> None:
            if self.ranges[0].is_reversed(part) == self.ranges[0].is_reversed(cone):
                self.on(part)

        rays = [cone.ray(moving, _RAY_OFFSET) for moving in (*((t,) for t in cone.free), cone.free)]
        for ray in sorted(rays, key=lambda ray: sum(abs(float(sum(x.slopes))) for x in ray.images)):
            with suppress(UndecidedError):
                next(partition(ray, along))
        self._probes += 1

    def _across_classes(self, cone: Cone) -> list[Term] | None:
        try:
            classes = Classes.of(self.ranges, cone, cone.free[0])
            if isinstance(classes, Singular) or any(map(has_linear_poles, classes.segments[0])):
                return None
            return self._solve(classes, cone)
        except UndecidedError:
            return None

    def _add(self, segments: list[Segment], cone: Cone) -> list[Term]:
        if all(segment.length for segment in segments):
            return _uniform([list(map(add_up, segments))], cone)
        *preferred, last = _directions(segments, cone)
        for t in preferred:
            with suppress(UndecidedError):
                return self._solve(Classes(t, [cone], [segments]), cone)
        try:
            return self._solve(Classes(last, [cone], [segments]), cone)
        except UndecidedError:
            if len(cone.free) == 1 or any(_has_spare(segment.term) for segment in segments):
                raise
        return self._perturbed(segments, cone)

    def _perturbed(self, segments: list[Segment], cone: Cone) -> list[Term]:
        """Add the spare parameter to each term's polynomial factor, and make it 0 in the result.

        A polynomial factor of the sum shows up in the recurrence's leading coefficient. In several variables
        its integer zeros cannot be found, but with a generic parameter in it, it has none.
        """
        ctx = segments[0].term.ctx
        spare, moved = ctx.nvars() - 1, []
        for term, low, high in segments:
            top = term.coefficient.numerator()
            perturbed = Factored.of(top.expand() + ctx.gen(spare))
            moved.append(Segment(term.scaled(perturbed / top), low, high))
        return collect(
            term.with_coefficient(Frac.of(term.coefficient).at(spare, 0).factored())
            for term in self._add(moved, cone)
        )

    def _solve(self, classes: Classes, cone: Cone) -> list[Term]:
        self._require_modest(classes, cone)
        total, unsolved = _uniform(classes.short_sums().rhs, cone), []
        for relation, telescoper in classes.relations(carry=self.carry):
            self._orders.add(telescoper.order)
            _log.debug("summing the telescoper gives a recurrence of order %d", telescoper.order)
            try:
                total += self._solution(relation, classes.t, cone)
            except NoClosedForm:
                unsolved.append(relation)
        if len(unsolved) == 1:
            raise Unsolved(unsolved[0], classes.t)
        if unsolved:
            # Parts without a closed form may have one together.
            total += self._solution(classes.combined(unsolved), classes.t, cone)
        return collect(total)

    def _require_modest(self, classes: Classes, cone: Cone) -> None:
        """With several variables, narrow cones have steep directions, where a high order costs dearly."""
        order = max(self._orders, default=0)
        if len(cone.origin) > 2 and order > 1:
            for term in (segment.term for segment in classes.segments[0] if not segment.length):
                steepness = sum(
                    abs(int(x.slopes[classes.t] * e)) for x, e in term.gammas.items() if x.slopes[0]
                )
                require("max_degree", order * steepness * len(cone.free), "the degree of a linear system")

    def _solution(self, relation: Relation, t: int, cone: Cone) -> list[Term]:
        def value(point: int) -> list[Term]:
            segments = relation.segments[(point - cone.origin[t]) % len(relation.segments)]
            images = cone.number(point).replacing(t)
            on_face = (segment.substitute(images) for segment in segments)
            return self._add([segment for segment in on_face if segment.term], cone.fixed(t, point))

        return Solver(relation.operator, _uniform(relation.rhs, cone), t, cone, value).solve()


def _has_spare(term: Term) -> bool:
    return any(factor.poly.degrees()[-1] > 0 for factor in term.coefficient.powers)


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
