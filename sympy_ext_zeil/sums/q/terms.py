"""q-hypergeometric terms, as a kind of term for the pipeline."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from ...algebra.actions import Action
from ...algebra.backend import Poly, Rat
from ...algebra.cones import Cone
from ...algebra.factored import Factored, Part, cancelled
from ...formulas.rules import NoClosedForm
from ...recurrences.qsolving.solver import solve
from ...runtime.budget import checkpoint, require
from ...runtime.errors import UndecidedError
from ...terms.q import similarity
from ...terms.q.base import factored, if_quickly_factored
from ...terms.q.reader import QReader, corner
from ...terms.q.term import QTerm
from ...terms.q.writer import QCases
from ...terms.writing.cases import Cases, Piece
from ..pipeline.terms import Forms, Segment, TermAt, TermKind


class QTerms(TermKind[QTerm]):
    """Terms whose shift quotient is rational in q**k, such as products of q-Pochhammer symbols."""

    def __init__(self, reader: QReader) -> None:
        self.reader, self.q, self.one = reader, reader.q, reader.q.ctx.constant(1)

    def action(self, variable: int) -> Action:
        return self.q.actions[variable]

    def coordinates(self, cone: Cone) -> tuple[Forms, Forms]:
        """q**(n/2) is no polynomial in q**n, so on a residue class n is written as 2*m or 2*m + 1."""
        rows = list(zip(self.q.identity, cone.strides, cone.origin))
        return [x * step + at % step for x, step, at in rows], [
            (x - at % step) / step for x, step, at in rows
        ]

    def substitute(self, value: Factored, images: Forms) -> Factored:
        return self.q.substitute(value, images)

    def composed(self, poly: Poly, images: Forms) -> Part:
        return self.q.composed(poly, images)

    def in_lowest_terms(self, part: Part) -> Factored:
        known, large = cancelled(part)
        return known * if_quickly_factored(large)

    def avoid_zeros(self, value: Factored, cone: Cone, images: Forms) -> None:
        if not self.q.avoid_zeros(value.powers, cone, images):
            raise UndecidedError("a denominator vanishes identically")

    def shifted(self, term: QTerm, steps: Mapping[int, int]) -> Factored:
        return term.ratio(steps)

    def identical(self, left: QTerm, right: QTerm) -> bool:
        return left == right

    def equal(self, left: Sequence[QTerm], right: Sequence[QTerm]) -> bool:
        return left == right

    def collect(self, terms: Iterable[QTerm], cone: Cone) -> list[QTerm]:
        return similarity.collect(terms, cone)

    def add_up(self, segment: Segment[QTerm]) -> list[TermAt[QTerm]]:
        """Each term is written as a multiple of the first kernel."""
        term, length, (images, inverse) = (
            segment.term,
            segment.strip.length,
            self.coordinates(segment.strip.cone),
        )
        assert length is not None
        require("max_terms", length**3 // 10, "the size of a q-sum that is added up")
        places = [[segment.ends[0].substitute(images) + i, *images[1:]] for i in range(length)]
        kernel, result = term.kernel().substitute(places[0]), []
        quotient = term.kernel().quotient(0) if length > 1 else self.q.one
        for i, place in enumerate(places):
            checkpoint()
            kernel = kernel.scaled(self.substitute(quotient, places[i - 1])) if i else kernel
            result.append(TermAt(kernel.scaled(self.substitute(term.coefficient, place)), inverse))
        return result

    def easiest(self, segment: Segment[QTerm]) -> QTerm:
        """The mean of the term and its mirror image, if their quotient is rational (Paule 1994)."""
        term, (low, high) = segment.term, segment.ends
        if term.is_rational or (low + high).denominator > 1:
            return term
        mirrored = term.substitute((low + high - self.q.identity[0]).replacing(0))
        if (multiple := similarity.rational_ratio(mirrored, term.kernel(), corner(segment.strip))) is None:
            return term
        mean = similarity.total([term.coefficient, multiple]) * Factored(self.q.ctx, Rat(1, 2))
        return term.kernel().scaled(mean) if mean else term

    def cost(self, term: QTerm, variable: int) -> float:
        lengths = (
            (f.length, power) for f, power in term.factorials.items() if f.length and f.length.slopes[0]
        )
        factorials = sum(abs(float(length.slopes[variable] * power)) for length, power in lengths)
        return factorials + sum(factor.degree(variable) for factor in term.quotient(0).powers) / 4

    def solve(
        self,
        operator: Sequence[Poly],
        rhs: list[QTerm],
        t: int,
        cone: Cone,
        value: Callable[[int], list[QTerm]],
    ) -> list[QTerm]:
        try:
            return solve(self.q, list(map(factored, operator)), rhs, t, cone, value)
        except NoClosedForm as error:
            raise NoClosedForm(
                f"the q-sum has a recurrence of order {len(operator) - 1}, and {error}"
            ) from None

    def cases(self, domain: Cone, pieces: Iterable[Piece]) -> Cases:
        return QCases(self.reader, domain, pieces)
