"""The recurrences that the parts of a sum obey on a cone, in unit steps of one coordinate."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...algebra.affine import Affine
from ...algebra.backend import Poly
from ...algebra.cones import Cone, ResidueSplit
from ...algebra.factored import Factored
from ...algebra.strips import FractionalSlope
from ...recurrences.operators import common_operator
from ...recurrences.solving.solver import avoid_zeros
from ...runtime.errors import UndecidedError
from ...telescoping.search import find_telescoper
from ...telescoping.telescoper import Telescoper
from ...terms.reading.functions import Singular
from ...terms.similarity import equal
from ...terms.term import Term
from ..segments import Range, Segment, cut
from .boundary import Sample, boundary_term
from .direct import add_up


class Relation(NamedTuple):
    """Σ operator[i] W(t + i) = Σ rhs[j] on the j-th residue class, where W is the sum of ``segments[j]``."""

    operator: Sequence[Poly]
    rhs: list[list[Sample]]
    segments: list[list[Segment]]


@dataclass(eq=False, repr=False)
class Classes:
    """A sum's segments on each residue class of the coordinate t.

    A line of fractional slope meets the integers differently on each class, but the terms are the same.
    """

    t: int
    cones: list[Cone]
    segments: list[list[Segment]]

    @classmethod
    def of(cls, ranges: Sequence[Range], cone: Cone, t: int) -> Classes | Singular:
        modulus = 1
        while True:
            cones = [cone.thinned(t, modulus, j) for j in range(modulus)]
            try:
                found = [cut(ranges, part) for part in cones]
            except FractionalSlope:
                raise
            except ResidueSplit as split:
                modulus = math.lcm(modulus, split.modulus)
                continue
            finite = [segments for segments in found if not isinstance(segments, Singular)]
            return cls(t, cones, finite) if len(finite) == modulus else Singular.UNDEFINED

    def short_sums(self) -> Relation:
        """The segments of constant length, as a relation of order 0."""
        short = [[segment for segment in segments if segment.length] for segments in self.segments]
        return Relation([self.cones[0].number(1).poly()], [list(map(add_up, row)) for row in short], short)

    def relations(self, *, carry: bool) -> list[tuple[Relation, Telescoper]]:
        """One relation for all growing segments that share their shift quotients."""
        rows = [[segment for segment in segments if not segment.length] for segments in self.segments]
        if any(len(row) != len(rows[0]) or not all(map(_is_alike, row, rows[0])) for row in rows[1:]):
            raise UndecidedError("the summand differs between residue classes")
        groups: dict[tuple[Factored, Factored], list[tuple[Segment, ...]]] = {}
        for band in zip(*rows):
            groups.setdefault((band[0].term.quotient(0), band[0].term.quotient(self.t)), []).append(band)
        result = []
        for (in_k, in_t), bands in groups.items():
            telescoper = find_telescoper(in_k, in_t, self.t, carry=carry)
            ends = [self._ends(band, telescoper, upper=upper) for band in bands for upper in (False, True)]
            rhs = [[sample for sample in row if sample.term] for row in zip(*ends)]
            result.append(
                (Relation(telescoper.coefficients, rhs, [list(row) for row in zip(*bands)]), telescoper)
            )
        return result

    def _ends(self, band: Sequence[Segment], telescoper: Telescoper, *, upper: bool) -> list[Sample]:
        """On each class. Two ends may need 14*15 classes together, but each repeats with its own period."""
        ends = [segment.high if upper else segment.low for segment in band]
        period = ends[0].slopes[self.t].denominator
        is_periodic = len(band) % period == 0 and all(
            end == ends[j % period] and _is_written_alike(band[j].term, band[j % period].term)
            for j, end in enumerate(ends)
            if j >= period
        )
        period = period if is_periodic else len(band)
        samples = []
        for j in range(period):
            cone = self.cones[j] if period == len(band) else _with_stride(self.cones[j], self.t, period)
            later = [ends[(j + i) % period].substitute(self._step(i)) for i in range(telescoper.order + 1)]
            samples.append(boundary_term(band[j].term, telescoper, self.t, cone, later, upper=upper))
        return samples * (len(band) // period)

    def _step(self, amount: int) -> list[Affine]:
        return (self.cones[0].variable(self.t) + amount).replacing(self.t)

    def combined(self, relations: Sequence[Relation]) -> Relation:
        """One relation for the sum of what the given ones are about."""
        if len(relations) == 1:
            return relations[0]
        for relation in relations:
            for cone in self.cones:
                avoid_zeros((factor.poly for factor in Factored.of(relation.operator[-1]).powers), cone)
        operator, weights = common_operator([relation.operator for relation in relations], self.t, 1)
        count = len(self.cones)
        rhs = [
            [
                Sample(
                    term.substitute(self._step(i)).scaled(weight.factored()), index.substitute(self._step(i))
                )
                for relation, row in zip(relations, weights)
                for i, weight in enumerate(row)
                for term, index in relation.rhs[(j + i) % count]
            ]
            for j in range(count)
        ]
        return Relation(operator, rhs, [[s for r in relations for s in r.segments[j]] for j in range(count)])


def _is_alike(left: Segment, right: Segment) -> bool:
    is_parallel = left.low.slopes == right.low.slopes and left.high.slopes == right.high.slopes
    return is_parallel and (_is_written_alike(left.term, right.term) or equal([left.term], [right.term]))


def _is_written_alike(left: Term, right: Term) -> bool:
    return vars(left) == vars(right)


def _with_stride(cone: Cone, t: int, stride: int) -> Cone:
    """For questions about signs, which do not look at the conditions."""
    return replace(cone, strides=(*cone.strides[:t], stride, *cone.strides[t + 1 :]))
