"""Hypergeometric terms, as a kind of term for the pipeline."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from ...algebra import affine, factored
from ...algebra.actions import Shift
from ...algebra.backend import Poly, Rat
from ...algebra.cones import Cone
from ...algebra.factored import Factored, Part
from ...recurrences.solving import solver
from ...terms import similarity
from ...terms.reading.reader import Reader
from ...terms.term import Term
from ...terms.writing.cases import Cases, Piece
from ..pipeline.terms import Forms, Segment, TermKind
from . import direct


class HypergeometricTerms(TermKind[Term]):
    """Terms with a rational shift quotient: gamma functions and powers, times a rational function."""

    action = staticmethod(Shift)
    substitute = staticmethod(affine.substitute)
    in_lowest_terms = staticmethod(factored.in_lowest_terms)
    equal = staticmethod(similarity.equal)
    add_up = staticmethod(direct.add_up)

    def __init__(self, reader: Reader) -> None:
        self.reader, self.one = reader, reader.ring.ctx.constant(1)

    def coordinates(self, cone: Cone) -> tuple[Forms, Forms]:
        """A polynomial takes fractional slopes as they are."""
        identity = cone.variable(0).replacing(0)
        return identity, identity

    def composed(self, poly: Poly, images: Forms) -> Part:
        numerator, scale = affine.compose(poly, images)
        return Factored(poly.context(), Rat(1, scale)), numerator

    def avoid_zeros(self, value: Factored, cone: Cone, images: Forms) -> None:
        polys = (factor.poly for factor in affine.substitute(value, images).powers)
        # The furthest zero first, since each split starts the work again.
        solver.avoid_zeros(sorted(polys, key=_zero_if_linear, reverse=True), cone)

    def shifted(self, term: Term, steps: Mapping[int, int]) -> Factored:
        coefficient = term.coefficient
        for variable, step in steps.items():
            coefficient = coefficient.shift(variable, step)
        return term.kernel_ratio(steps) * coefficient

    def identical(self, left: Term, right: Term) -> bool:
        return vars(left) == vars(right)

    def collect(self, terms: Iterable[Term], cone: Cone) -> list[Term]:
        return similarity.collect(terms)

    def easiest(self, segment: Segment[Term]) -> Term:
        return segment.term

    def cost(self, term: Term, variable: int) -> float:
        gammas = sum(abs(float(x.slopes[variable] * e)) for x, e in term.gammas.items() if x.slopes[0])
        return gammas + sum(f.degree(variable) for f in term.coefficient.powers if f.degree(0) > 0)

    def solve(
        self,
        operator: Sequence[Poly],
        rhs: list[Term],
        t: int,
        cone: Cone,
        value: Callable[[int], list[Term]],
    ) -> list[Term]:
        return solver.Solver(operator, rhs, t, cone, value).solve()

    def cases(self, domain: Cone, pieces: Iterable[Piece]) -> Cases:
        return Cases(self.reader, domain, pieces)


def _zero_if_linear(poly: Poly) -> Rat:
    is_simple = poly.total_degree() == 1 and len(poly) == 2
    return Rat(-poly.coeffs()[1], poly.coeffs()[0]) if is_simple else Rat(0)
