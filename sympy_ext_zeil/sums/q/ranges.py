"""Reading a q-sum: its ring of powers of q, its limits, and its summand on a strip."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sympy import Dummy, Expr, S, Symbol

from ...algebra.cones import Cone
from ...algebra.strips import FractionalSlope, Strip
from ...runtime.errors import UndecidedError, brief
from ...terms.q.reader import QReader, QValue
from ...terms.q.similarity import equal
from ...terms.q.spelling import spelled
from ...terms.q.survey import q_ring_for
from ...terms.q.term import QTerm
from ...terms.reading.functions import Singular
from ..pipeline.segments import LimitedSummand, cut
from ..pipeline.terms import Segment
from ..statement import Reading, Statement
from .terms import QTerms

# The parameter that is put into a series.
SPARE = Dummy("z")


class QSum:
    """A sum in which ``variables`` take integer values, and all other symbols are generic.

    With ``small`` it is a series: its base lies inside the unit circle, and its ring has a spare parameter.
    """

    def __init__(self, statement: Statement, variables: Sequence[Symbol], *, small: bool = False) -> None:
        self.summand = spelled(statement.summand)
        self.reading = Reading([statement._replace(summand=S.One)], variables)
        linear = self.reading.reader
        self.reader = QReader(
            q_ring_for([self.summand, *[SPARE] * small], linear.variables, small=small), linear
        )
        self.q, self.kind, (limits,) = self.reader.q, QTerms(self.reader), self.reading.parts
        self.parts = [LimitedSummand(self._summand_on, limits.lower, limits.upper)]

    def segments(self, cone: Cone) -> list[Segment[QTerm]] | Singular:
        """The nonzero segments, infinite ones too, or that one of the terms is not finite."""
        return cut(self.kind, self.parts, cone, endless=True)

    def _summand_on(self, strip: Strip) -> QValue:
        try:
            return self.reader.on(self.summand, strip)
        except FractionalSlope as slope:
            if slope.variable:
                raise
            raise UndecidedError(
                f"{brief(self.summand)} is q-hypergeometric on residue classes of its index only"
            ) from None


def comparison(sides: Sequence[Expr], variables: Sequence[Symbol]) -> tuple[Reading, Callable[[Cone], bool]]:
    """The integers of two closed forms, and the question whether these are finite and equal on a cone."""
    reading = Reading([Statement(S.One, Dummy("k", integer=True), S.Zero, S.Zero)], variables)
    sides = [spelled(side) for side in sides]
    reader = QReader(q_ring_for(sides, reading.reader.variables), reading.reader)

    def agree(cone: Cone) -> bool:
        left, right = (reader.on(side, Strip.over(cone)) for side in sides)
        return isinstance(left, list) and isinstance(right, list) and equal(left, right, cone)

    return reading, agree
