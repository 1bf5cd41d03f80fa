"""A sum on a cone, cut into segments on each of which its summand is one regular term."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

from ...algebra import strips
from ...algebra.cones import Cone, Split
from ...algebra.strips import Strip
from ...runtime.errors import UndecidedError
from ...terms.reading.functions import Singular
from ..limits import Limit
from .terms import Segment, T, TermKind


@dataclass(frozen=True)
class LimitedSummand(Generic[T]):
    """A summand between two limits. It gives its terms on a strip, or raises a `Split` to have that cut."""

    summand: Callable[[Strip], list[T] | Singular]
    lower: Limit
    upper: Limit

    def is_reversed(self, cone: Cone) -> bool:
        """Whether the lower limit is beyond the upper one, as far as that shows without a split."""
        try:
            low, high = self.lower(cone), self.upper(cone)
        except Split:
            return False
        return low is not None and high is not None and cone.never(high - low + 1)


def cut(
    kind: TermKind[T], parts: Sequence[LimitedSummand[T]], cone: Cone, *, endless: bool = False
) -> list[Segment[T]] | Singular:
    """The nonzero segments of the parts, or that a term is not finite. With ``endless``, tails may occur."""
    segments: list[Segment[T]] = []
    for part in parts:
        low, high, is_reversed = part.lower(cone), part.upper(cone), False
        if low is not None and high is not None and not cone.holds(high - low):
            if cone.holds(high - low + 1):
                continue
            low, high, is_reversed = high + 1, low - 1, True  # Karr's convention
        for strip, value in strips.segments(Strip(cone, low, high), part.summand):
            if isinstance(value, Singular):
                return Singular.UNDEFINED
            if value and not endless and (strip.low is None or strip.high is None):
                raise UndecidedError("the series does not terminate")
            for term in value:
                signed = term.kernel().scaled(-term.coefficient) if is_reversed else term
                _append(kind, segments, Segment(signed, strip))
    return segments


def _append(kind: TermKind[T], segments: list[Segment[T]], new: Segment[T]) -> None:
    """Lengthen a segment that the new one continues, since a cut would leave boundary terms."""
    for i, old in enumerate(segments):
        if old.strip.high and old.strip.high + 1 == new.strip.low and kind.identical(old.term, new.term):
            segments[i] = Segment(old.term, Strip(old.strip.cone, old.strip.low, new.strip.high))
            return
    segments.append(new)
