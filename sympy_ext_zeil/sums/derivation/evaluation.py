"""What hypergeometric sums add to the pipeline's evaluation on one cone.

Rational terms go by partial fractions, a hopeless sum is seen to be so on a ray, and a polynomial factor with
unknown zeros is perturbed.
"""

from __future__ import annotations

import logging
from contextlib import suppress

from ...algebra.cones import Cone, ResidueSplit, partition
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.strips import FractionalSlope
from ...formulas.rules import NoClosedForm
from ...runtime.budget import limit, require
from ...runtime.errors import UndecidedError
from ...terms.reading.functions import Singular, Value
from ...terms.similarity import collect
from ...terms.term import Term
from ..pipeline.evaluation import Evaluator
from ..pipeline.relations import ResidueClasses, SegmentRecurrence
from ..pipeline.segments import cut
from ..pipeline.terms import Segment
from ..statement import Reading
from .partial_fractions import has_linear_poles, without_poles
from .terms import HypergeometricTerms

_log = logging.getLogger(__name__)

# How far from a cone's origin the rays lie that probe it.
_RAY_OFFSET = 3
# Once this many cones have a closed form along their rays, more probes are unlikely to save time.
_MOST_PROBES = 4


class Unsolved(NoClosedForm):
    """The recurrence of a sum has no solution in closed form that starts as the sum does."""

    def __init__(self, term: Term, order: int, t: int) -> None:
        super().__init__(f"its recurrence of order {order} has no solution that fits")
        in_k, in_t = (term.kernel().quotient(variable).numerator().degree(0) for variable in (0, t))
        #: Whether the recurrence is small enough to be that of an orthogonal polynomial.
        self.may_be_classical = order == 2 and in_k <= 3 and in_t <= 4


class HypergeometricEvaluator(Evaluator[Term]):
    """With several variables, the last parameter of the reading's ring must be a spare one."""

    def __init__(self, reading: Reading, carry: bool) -> None:
        super().__init__(HypergeometricTerms(reading.reader), reading.parts, carry)
        #: The orders of the telescopers so far.
        self._orders: set[int] = set()
        self._probes, self._has_begun, self._is_too_steep = 0, False, False

    def on(self, cone: Cone) -> Value:
        if not self._has_begun:
            self._has_begun = True
            self._probe(cone)
        try:
            segments = cut(self.kind, self.parts, cone)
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
        if growing := [segment.term for segment in segments if not segment.strip.length]:
            self._require_gentle(growing, cone)
            self._probe(cone)
        total = self.add(segments, cone)
        return collect([*total, *harmonics]) if harmonics else total

    def _require_gentle(self, terms: list[Term], cone: Cone) -> None:
        """Give up, here and on all later cones, if `solve` would refuse this one in each direction.

        Probing it would take seconds, and its neighbours are as steep.
        """
        order = max(self._orders, default=0)
        if len(cone.free) > 1 and order > 2:
            least = min(max(_steepness(term, t) for term in terms) for t in cone.free)
            self._is_too_steep |= order * least * len(cone.free) > limit("max_degree")
        if self._is_too_steep:
            raise UndecidedError(
                f"its recurrence of order {order} is too large to solve in several variables; "
                "raise max_degree to go on"
            )

    def _probe(self, cone: Cone) -> None:
        """Raise `NoClosedForm` if there is none even along a ray, which takes far less time to see."""
        is_easy = max(self._orders, default=2) < 2
        if len(cone.free) < 2 or is_easy or self._probes >= _MOST_PROBES:
            return

        def along(part: Cone) -> None:
            if self.parts[0].is_reversed(part) == self.parts[0].is_reversed(cone):
                self.on(part)

        rays = [cone.ray(moving, _RAY_OFFSET) for moving in (*((t,) for t in cone.free), cone.free)]
        for ray in sorted(rays, key=lambda ray: sum(abs(float(sum(x.slopes))) for x in ray.images)):
            with suppress(UndecidedError):
                next(partition(ray, along))
        self._probes += 1

    def _across_classes(self, cone: Cone) -> list[Term] | None:
        """One formula for all residue classes of the only free coordinate, or None."""
        try:
            classes = ResidueClasses.of(self.kind, self.parts, cone, cone.free[0])
            if isinstance(classes, Singular) or any(map(has_linear_poles, classes.segments[0])):
                return None
            return self.solve(classes, cone)
        except UndecidedError:
            return None

    def add(self, segments: list[Segment[Term]], cone: Cone) -> list[Term]:
        try:
            return super().add(segments, cone)
        except UndecidedError:
            are_short = all(segment.strip.length for segment in segments)
            if are_short or len(cone.free) == 1 or any(_has_spare(segment.term) for segment in segments):
                raise
        return self._perturbed(segments, cone)

    def _perturbed(self, segments: list[Segment[Term]], cone: Cone) -> list[Term]:
        """Add the spare parameter to each term's polynomial factor, and make it 0 in the result.

        A polynomial factor of the sum shows up in the recurrence's leading coefficient. In several variables
        its integer zeros cannot be found, but with a generic parameter in it, it has none.
        """
        ctx = segments[0].term.ctx
        spare, moved = ctx.nvars() - 1, []
        for segment in segments:
            top = segment.term.coefficient.numerator()
            perturbed = Factored.of(top.expand() + ctx.gen(spare))
            moved.append(Segment(segment.term.scaled(perturbed / top), segment.strip))
        return collect(
            term.with_coefficient(Frac.of(term.coefficient).at(spare, 0).factored())
            for term in self.add(moved, cone)
        )

    def solve(self, classes: ResidueClasses[Term], cone: Cone) -> list[Term]:
        # With several variables, narrow cones have steep directions, where a high order costs dearly.
        order, t = max(self._orders, default=0), classes.t
        if len(cone.origin) > 2 and order > 1:
            for term in (segment.term for segment in classes.segments[0] if not segment.strip.length):
                degree = order * _steepness(term, t) * len(cone.free)
                require("max_degree", degree, "the degree of a linear system")
        return super().solve(classes, cone)

    def solution(self, recurrence: SegmentRecurrence[Term], t: int, cone: Cone) -> list[Term]:
        if recurrence.source is None:
            return super().solution(recurrence, t, cone)
        term, telescoper = recurrence.source
        self._orders.add(telescoper.order)
        try:
            return super().solution(recurrence, t, cone)
        except NoClosedForm:
            raise Unsolved(term, telescoper.order, t) from None


def _steepness(term: Term, t: int) -> int:
    """How many linear factors with the index a step in the coordinate t brings."""
    return sum(abs(int(x.slopes[t] * e)) for x, e in term.gammas.items() if x.slopes[0])


def _has_spare(term: Term) -> bool:
    return any(factor.poly.degrees()[-1] > 0 for factor in term.coefficient.powers)
