"""The recurrences that the segments of a sum obey on a cone, in unit steps of one coordinate t."""

from __future__ import annotations

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic

from ...algebra.backend import Poly
from ...algebra.cones import Cone, ResidueSplit
from ...algebra.factored import Factored
from ...algebra.strips import FractionalSlope
from ...recurrences.operators import common_operator
from ...runtime.errors import UndecidedError
from ...telescoping.search import find_telescoper
from ...telescoping.telescoper import Telescoper
from ...terms.reading.functions import Singular
from .boundary import boundary_term
from .segments import LimitedSummand, cut
from .terms import Forms, Segment, T, TermAt, TermKind

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SegmentRecurrence(Generic[T]):
    """Σ operator[i] W(t + i) = Σ rhs[j] on the j-th residue class, where W is the sum of ``segments[j]``."""

    operator: Sequence[Poly]
    rhs: list[list[TermAt[T]]]
    segments: list[list[Segment[T]]]
    #: The term that was telescoped and its telescoper, if the recurrence comes from a single one.
    source: tuple[T, Telescoper] | None = None


@dataclass(frozen=True)
class ResidueClasses(Generic[T]):
    """A sum's segments on each residue class of the coordinate t.

    A line of fractional slope meets the integers differently on each class, but the terms are the same.
    """

    kind: TermKind[T]
    t: int
    cones: list[Cone]
    segments: list[list[Segment[T]]]

    @classmethod
    def of(
        cls, kind: TermKind[T], parts: Sequence[LimitedSummand[T]], cone: Cone, t: int
    ) -> ResidueClasses[T] | Singular:
        """The classes for the least modulus that makes the ends of all segments linear."""
        modulus = 1
        while True:
            cones = [cone.thinned(t, modulus, j) for j in range(modulus)]
            try:
                found = [cut(kind, parts, part) for part in cones]
            except FractionalSlope:
                raise
            except ResidueSplit as split:
                modulus = math.lcm(modulus, split.modulus)
                continue
            finite = [segments for segments in found if not isinstance(segments, Singular)]
            return cls(kind, t, cones, finite) if len(finite) == modulus else Singular.UNDEFINED

    def short_sums(self) -> SegmentRecurrence[T]:
        """The segments of constant length added up, as a recurrence of order 0."""
        short = [[segment for segment in segments if segment.strip.length] for segments in self.segments]
        rhs = [[value for segment in row for value in self.kind.add_up(segment)] for row in short]
        return SegmentRecurrence([self.kind.one], rhs, short)

    def recurrences(self, *, carry: bool) -> list[SegmentRecurrence[T]]:
        """By creative telescoping, one for all growing segments that share their shift quotients."""
        rows = [[segment for segment in segments if not segment.strip.length] for segments in self.segments]
        if any(len(row) != len(rows[0]) or not all(map(self._is_alike, row, rows[0])) for row in rows[1:]):
            raise UndecidedError("the summand differs between residue classes")
        groups: dict[tuple[Factored, Factored], list[tuple[Sequence[Segment[T]], list[T]]]] = {}
        for column in zip(*rows):
            terms = [self.kind.easiest(*column)] if len(column) == 1 else [part.term for part in column]
            groups.setdefault((terms[0].quotient(0), terms[0].quotient(self.t)), []).append((column, terms))
        result, on_k, on_t = [], self.kind.action(0), self.kind.action(self.t)
        for (in_k, in_t), members in groups.items():
            telescoper = find_telescoper(in_k, in_t, on_t, carry=carry, on_k=on_k)
            _log.debug("summing the telescoper gives a recurrence of order %d", telescoper.order)
            ends = [self._boundary(*member, telescoper, side) for member in members for side in (0, 1)]
            rhs = [[value for value in row if value.term.coefficient] for row in zip(*ends)]
            segments = [list(row) for row in zip(*(column for column, _ in members))]
            source = members[0][1][0], telescoper
            result.append(SegmentRecurrence(telescoper.coefficients, rhs, segments, source))
        return result

    def _is_alike(self, left: Segment[T], right: Segment[T]) -> bool:
        if any(a.slopes != b.slopes for a, b in zip(left.ends, right.ends)):
            return False
        return self.kind.identical(left.term, right.term) or self.kind.equal([left.term], [right.term])

    def _boundary(
        self, column: Sequence[Segment[T]], terms: Sequence[T], telescoper: Telescoper, side: int
    ) -> list[TermAt[T]]:
        """The boundary term at the lower or the upper end of a segment, on each class.

        Two ends may need 14*15 classes together, but each repeats with its own period.
        """
        ends, t = [segment.ends[side] for segment in column], self.t
        period = ends[0].slopes[t].denominator
        if len(ends) % period or not all(
            ends[j] == ends[j % period] and self.kind.identical(terms[j], terms[j % period])
            for j in range(period, len(ends))
        ):
            period = len(ends)
        values = []
        for j, cone in enumerate(self.cones[:period]):
            # The cone's conditions stay those of the narrower class, but no question of sign looks at them.
            wider = replace(cone, strides=(*cone.strides[:t], period, *cone.strides[t + 1 :]))
            later = [ends[(j + i) % period].substitute(self._step(i)) for i in range(telescoper.order + 1)]
            values.append(boundary_term(self.kind, terms[j], telescoper, t, wider, later, upper=bool(side)))
        return values * (len(ends) // period)

    def _step(self, amount: int) -> Forms:
        return (self.cones[0].variable(self.t) + amount).replacing(self.t)

    def combined(self, parts: Sequence[SegmentRecurrence[T]]) -> SegmentRecurrence[T]:
        """The recurrence of all the parts' segments together: the least common left multiple."""
        if len(parts) == 1:
            return parts[0]
        for part in parts:
            for cone in self.cones:
                self.kind.avoid_zeros(Factored.of(part.operator[-1]), cone, self._step(0))
        operator, weights = common_operator([part.operator for part in parts], self.kind.action(self.t), 1)
        count = len(self.cones)
        rhs = [
            [
                TermAt(value.term, [x.substitute(self._step(i)) for x in value.arguments], weight.factored())
                for part, row in zip(parts, weights)
                for i, weight in enumerate(row)
                for value in part.rhs[(j + i) % count]
            ]
            for j in range(count)
        ]
        segments = [[segment for part in parts for segment in part.segments[j]] for j in range(count)]
        return SegmentRecurrence(operator, rhs, segments)
