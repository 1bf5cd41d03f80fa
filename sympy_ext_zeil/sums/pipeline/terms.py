"""What the pipeline needs to know of a kind of term.

Variable 0 is the index of summation. A polynomial is one in the variables themselves for hypergeometric
terms, and one in their powers q**k, q**n, ... for q-hypergeometric terms.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from ...algebra.actions import Action
from ...algebra.affine import Affine
from ...algebra.backend import Poly
from ...algebra.cones import Cone
from ...algebra.factored import Factored, Part
from ...algebra.strips import Strip
from ...runtime.errors import UndecidedError
from ...terms.writing.cases import Cases, Piece

#: One linear form for each variable, to be put in its place.
Forms = Sequence[Affine]
T = TypeVar("T", bound="Summable")


class Summable(Protocol):
    """A rational coefficient times a kernel, which is finite and not zero on the term's region."""

    @property
    def coefficient(self) -> Factored: ...
    def kernel(self: T) -> T: ...
    def scaled(self: T, factor: Factored) -> T: ...
    def substitute(self: T, images: Forms) -> T: ...
    def quotient(self, variable: int) -> Factored: ...


@dataclass(frozen=True)
class Segment(Generic[T]):
    """The sum of one term over a range of the index on which it is regular."""

    term: T
    strip: Strip

    @property
    def ends(self) -> tuple[Affine, Affine]:
        if self.strip.low is None or self.strip.high is None:
            raise UndecidedError("the series does not terminate")
        return self.strip.low, self.strip.high


@dataclass(frozen=True)
class TermAt(Generic[T]):
    """``weight * term(*arguments)``, not yet worked out, since the arguments may have fractional slopes."""

    term: T
    arguments: Forms
    weight: Factored | None = None

    def on(self, kind: TermKind[T], images: Forms) -> T:
        """The value as a term, in coordinates that make all slopes integers."""
        value = self.term.substitute([form.substitute(images) for form in self.arguments])
        return value if self.weight is None else value.scaled(kind.substitute(self.weight, images))


class TermKind(Protocol[T]):
    """The operations in which the kinds of term differ."""

    #: The polynomial 1.
    one: Poly

    def action(self, variable: int) -> Action:
        """How a unit step of the variable acts on polynomials."""

    def coordinates(self, cone: Cone) -> tuple[Forms, Forms]:
        """A change of coordinates, and its inverse, after which any line of the cone fits a polynomial."""

    def substitute(self, value: Factored, images: Forms) -> Factored:
        """The rational function at the given forms."""

    def composed(self, poly: Poly, images: Forms) -> Part:
        """The polynomial at the given forms, without factoring it."""

    def in_lowest_terms(self, part: Part) -> Factored:
        """The fraction cancelled, and factored as far as that is quick."""

    def avoid_zeros(self, value: Factored, cone: Cone, images: Forms) -> None:
        """Raise a `Split` if a factor, at the given forms, vanishes on a part of the cone."""

    def shifted(self, term: T, steps: Mapping[int, int]) -> Factored:
        """The term with each variable moved by its step, over the kernel of the term."""

    def identical(self, left: T, right: T) -> bool:
        """Whether two terms consist of the same factors."""

    def equal(self, left: Sequence[T], right: Sequence[T]) -> bool:
        """Whether two sums of terms are seen to be equal."""

    def collect(self, terms: Iterable[T], cone: Cone) -> list[T]:
        """The same sum, as nonzero terms of which no two have a rational quotient."""

    def add_up(self, segment: Segment[T]) -> list[TermAt[T]]:
        """Terms that add up to a segment of constant length."""

    def easiest(self, segment: Segment[T]) -> T:
        """A term with the same sum over the segment, whose telescoper may have a lower order."""

    def cost(self, term: T, variable: int) -> float:
        """A measure of the work for a telescoper in the variable. It is 0 if only a factor depends on it."""

    def solve(
        self, operator: Sequence[Poly], rhs: list[T], t: int, cone: Cone, value: Callable[[int], list[T]]
    ) -> list[T]:
        """The S with Σ operator[i] S(t + i) = Σ rhs on the cone, given its ``value`` at any single t."""

    def cases(self, domain: Cone, pieces: Iterable[Piece]) -> Cases:
        """Formulas that cover the values on the pieces of a domain."""
