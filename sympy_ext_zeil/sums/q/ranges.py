"""A q-sum as it is read: on a cone, segments on each of which the summand is one regular term."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sympy import Dummy, Expr, S, Symbol

from ...algebra import strips
from ...algebra.affine import Affine
from ...algebra.cones import Cone
from ...algebra.strips import FractionalSlope, Strip
from ...runtime.budget import checkpoint, require
from ...runtime.errors import UndecidedError, brief
from ...terms.q.reader import QReader, QValue
from ...terms.q.similarity import equal
from ...terms.q.spelling import spelled
from ...terms.q.survey import letters_for
from ...terms.q.term import QTerm
from ...terms.reading.functions import Singular
from ..statement import Reading, Statement

# The parameter that is put into a series.
SPARE = Dummy("z")


class Segment(NamedTuple):
    """The sum of a term over a strip."""

    term: QTerm
    strip: Strip

    @property
    def ends(self) -> tuple[Affine, Affine]:
        if self.strip.low is None or self.strip.high is None:
            raise UndecidedError("the series does not terminate")
        return self.strip.low, self.strip.high

    def on(self, face: Cone, images: Sequence[Affine]) -> Segment:
        low, high = (end.substitute(images) for end in self.ends)
        return Segment(self.term.substitute(images), Strip(face, low, high))

    def terms(self, images: Sequence[Affine]) -> list[QTerm]:
        """For a constant length: each term, as a multiple of the first kernel, in the given coordinates."""
        q, length, first = self.term.q, self.strip.length, self.ends[0].substitute(images)
        assert length is not None
        require("max_terms", length**3 // 10, "the size of a q-sum that is added up")
        kernel, result = self.term.kernel().substitute([first, *images[1:]]), []
        quotient = self.term.kernel().quotient(0) if length > 1 else q.one
        for i in range(length):
            checkpoint()
            if i:
                kernel = kernel.scaled(q.substitute(quotient, [first + (i - 1), *images[1:]]))
            result.append(kernel.scaled(q.substitute(self.term.coefficient, [first + i, *images[1:]])))
        return result


class QSum:
    """A sum in which ``variables`` take integer values, and all other symbols are generic.

    With ``small`` it is a series: its base lies inside the unit circle, and its ring has a spare parameter.
    """

    def __init__(self, statement: Statement, variables: Sequence[Symbol], *, small: bool = False) -> None:
        self.summand = spelled(statement.summand)
        self.reading = Reading([statement._replace(summand=S.One)], variables)
        linear = self.reading.reader
        self.reader = QReader(
            letters_for([self.summand, *[SPARE] * small], linear.variables, small=small), linear
        )
        self.q, (self.range,) = self.reader.q, self.reading.ranges

    def cut(self, cone: Cone) -> list[Segment] | Singular:
        """The nonzero segments, or that one of the terms is not finite."""
        low, high, is_reversed = self.range.lower(cone), self.range.upper(cone), False
        if low is not None and high is not None and not cone.holds(high - low):
            if cone.holds(high - low + 1):
                return []
            low, high, is_reversed = high + 1, low - 1, True  # Karr's convention
        segments: list[Segment] = []
        for strip, value in strips.segments(Strip(cone, low, high), self._summand_on):
            if isinstance(value, Singular):
                return Singular.UNDEFINED
            for term in value:
                _append(segments, Segment(term.negated() if is_reversed else term, strip))
        return segments

    def _summand_on(self, strip: Strip) -> QValue:
        try:
            return self.reader.on(self.summand, strip)
        except FractionalSlope as slope:
            if slope.variable:
                raise
            raise UndecidedError(
                f"{brief(self.summand)} is q-hypergeometric on residue classes of its index only"
            ) from None


def _append(segments: list[Segment], new: Segment) -> None:
    """A term that outlasts another stays in one piece, since a cut would leave boundary terms."""
    for i, (term, strip) in enumerate(segments):
        if strip.high and strip.high + 1 == new.strip.low and term[1:] == new.term[1:]:
            segments[i] = Segment(term, Strip(strip.cone, strip.low, new.strip.high))
            return
    segments.append(new)


def comparison(sides: Sequence[Expr], variables: Sequence[Symbol]) -> tuple[Reading, Callable[[Cone], bool]]:
    """The integers of two closed forms, and the question whether these are finite and equal on a cone."""
    reading = Reading([Statement(S.One, Dummy("k", integer=True), S.Zero, S.Zero)], variables)
    sides = [spelled(side) for side in sides]
    reader = QReader(letters_for(sides, reading.reader.variables), reading.reader)

    def agree(cone: Cone) -> bool:
        left, right = (reader.on(side, Strip.over(cone)) for side in sides)
        return isinstance(left, list) and isinstance(right, list) and equal(left, right, cone)

    return reading, agree
