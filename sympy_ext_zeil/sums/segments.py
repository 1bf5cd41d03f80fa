"""A sum on a cone, cut into segments on each of which its summand is one regular term."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..algebra import strips
from ..algebra.affine import Affine
from ..algebra.cones import Cone, Split
from ..algebra.strips import Strip
from ..runtime.errors import UndecidedError
from ..terms.reading.functions import Singular
from ..terms.reading.nodes import Node
from ..terms.term import Term
from .limits import Limit


class Segment(NamedTuple):
    """The sum of a term from ``low`` to ``high``, which are in that order on the whole cone."""

    term: Term
    low: Affine
    high: Affine

    @property
    def length(self) -> int | None:
        """The number of terms, if it is constant."""
        return (
            int(self.high.constant - self.low.constant) + 1 if self.low.slopes == self.high.slopes else None
        )

    def substitute(self, images: Sequence[Affine]) -> Segment:
        return Segment(
            self.term.substitute(images), self.low.substitute(images), self.high.substitute(images)
        )


class Range(NamedTuple):
    """A summand between two limits."""

    summand: Node
    lower: Limit
    upper: Limit

    def is_reversed(self, cone: Cone) -> bool:
        """Whether that is plain without splitting the cone."""
        try:
            low, high = self.lower(cone), self.upper(cone)
        except Split:
            return False
        return low is not None and high is not None and cone.never(high - low + 1)


def cut(ranges: Sequence[Range], cone: Cone) -> list[Segment] | Singular:
    """The nonzero segments of a sum of ranges, or that one of its terms is not finite."""
    segments = []
    for summand, lower, upper in ranges:
        low, high, is_reversed = lower(cone), upper(cone), False
        if low is not None and high is not None and not cone.holds(high - low):
            if cone.holds(high - low + 1):
                continue
            low, high, is_reversed = high + 1, low - 1, True  # Karr's convention
        for strip, value in strips.segments(Strip(cone, low, high), summand.on):
            if isinstance(value, Singular):
                return Singular.UNDEFINED
            if not value:
                continue
            if strip.low is None or strip.high is None:
                raise UndecidedError("the series does not terminate")
            segments += [Segment(-term if is_reversed else term, strip.low, strip.high) for term in value]
    return segments
