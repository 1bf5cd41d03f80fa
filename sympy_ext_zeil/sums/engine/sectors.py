"""A relation between sums over one index: telescoping between the walls, true values near them.

Move the index by a small ε, and let the basis follow by its matrix, which is regular between the walls. The
telescoping identity then holds at every index of a sector, poles of the certificate included. So only the
certificate's values at the two ends matter, and those are taken where it has no pole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...algebra.affine import Affine, compose
from ...algebra.backend import Poly
from ...algebra.fraction import Frac
from ...runtime import budget
from ...runtime.errors import UndecidedError
from .chamber import Chamber, Images, between
from .elements import Algebra, Element, Monomial, scaled, substituted, total

# How far beyond the last wall the rest of an infinite range is looked at, in units of all else.
_FAR = 10**6


class Row(NamedTuple):
    """A sum: its term at a form, and its limits, which are None if infinite and round inwards."""

    term: Callable[[Affine, Chamber], Element]
    lower: Affine | None
    upper: Affine | None

    def turned(self, algebra: Algebra, chamber: Chamber) -> Row:
        """The same sum with finite limits the other way round, by Karr's convention."""
        assert self.lower is not None and self.upper is not None
        return Row(
            lambda place, chamber: scaled(self.term(place, chamber), -algebra.one),
            chamber.floor(self.upper) + 1,
            -chamber.floor(-self.lower) - 1,
        )

    def thinned(self, modulus: int, residue: int) -> Row:
        """The sum of the terms whose index is in one residue class."""
        if modulus == 1:
            return self
        lower, upper = (
            None if end is None else (end - residue) / modulus for end in (self.lower, self.upper)
        )
        return Row(lambda place, chamber: self.term(place * modulus + residue, chamber), lower, upper)


class Sector(NamedTuple):
    """The indices from all ``lows`` to all ``highs``, where the terms span a space with one shift matrix."""

    lows: list[Affine]
    highs: list[Affine]
    terms: list[Element]
    basis: list[Monomial]
    matrix: list[list[Frac]]


class CutRange:
    """The common part of some rows with parallel limits, cut into the sectors on which no term is 0."""

    def __init__(self, algebra: Algebra, index: int, rows: Sequence[Row], chamber: Chamber) -> None:
        self.algebra, self.index, self.rows, self._chamber = algebra, index, rows, chamber
        self.sectors = list(self._cut(rows[0].lower, rows[0].upper))

    def _cut(self, low: Affine | None, high: Affine | None) -> Iterator[Sector]:
        position = self._chamber.position
        if low is not None and high is not None and low.slopes == high.slopes:
            return
        far = _FAR * sum(max(x, -x) for x in self._chamber.direction)
        left, right = -far if low is None else position(low), far if high is None else position(high)
        own = self._chamber.fresh(self.index, between(left, right, self.index))
        terms = [row.term(own.zero.variable(self.index), own) for row in self.rows]
        basis, matrix = self.algebra.span(terms, self.index, own)
        lows, highs = [] if low is None else [low], [] if high is None else [high]
        for wall in own.walls():
            if slope := wall.slopes[self.index]:
                (lows if slope > 0 else highs).append(own.zero.variable(self.index) - wall / slope)
            else:
                self._chamber.holds(wall)
        if basis and not (lows and highs):
            raise UndecidedError("the series does not terminate")
        if lows:
            yield from self._cut(low, max(lows, key=position))
        yield Sector(lows, highs, terms, basis, matrix)
        if highs:
            yield from self._cut(min(highs, key=position), high)


class Boundary:
    """The boundary terms of a relation on a range, with the forms ``outer`` for the other variables."""

    def __init__(self, cut: CutRange, rows: Sequence[Row], outer: Images, chamber: Chamber) -> None:
        self.algebra, self.index, self.sectors = cut.algebra, cut.index, cut.sectors
        self.rows, self.outer, self.chamber = rows, outer, chamber

    def value(self, multiples: Sequence[Poly], certificates: Sequence[Element]) -> Element:
        """The combination of the rows' sums, given a certificate for it on each sector."""
        chamber, parts = self.chamber, []
        ends: list[tuple[Affine | None, Affine | None]] = []
        for sector, certificate in zip(self.sectors, certificates):
            first, last = self._ends(sector, certificate, ends[-1][1] if ends else None)
            ends.append((first, last))
            if certificate and first is not None and last is not None:
                parts.append(self._at(certificate, last + 1))
                parts.append(scaled(self._at(certificate, first), -self.algebra.one))
        for multiple, row in zip(multiples, self.rows):
            stops = [
                None if row.lower is None else -chamber.floor(-row.lower) - 1,
                *(last for _, last in ends),
            ]
            starts = [
                *(first for first, _ in ends),
                None if row.upper is None else chamber.floor(row.upper) + 1,
            ]
            gaps = (self._written_out(row, *gap) for gap in zip(stops, starts) if multiple)
            parts.append(scaled(total(gaps), substituted(Frac(multiple), self.outer)))
        return total(parts)

    def _ends(
        self, sector: Sector, certificate: Element, previous: Affine | None
    ) -> tuple[Affine | None, Affine | None]:
        """The first and last index of a sector between which the certificate is used, clear of its poles."""
        chamber = self.chamber
        lows = [
            *(x.substitute(self.outer) for x in sector.lows),
            *(row.lower for row in self.rows if row.lower is not None),
        ]
        highs = [
            *(x.substitute(self.outer) for x in sector.highs),
            *(row.upper for row in self.rows if row.upper is not None),
        ]
        lows += [] if previous is None else [previous + 1]
        first = last = None
        if lows:
            first = -chamber.floor(-max(lows, key=lambda x: (chamber.position(x), x.constant)))
            while self._has_pole(certificate, first):
                first += 1
            chamber.require(first - low for low in lows)
        if highs:
            last = chamber.floor(min(highs, key=lambda x: (chamber.position(x), x.constant)))
            while self._has_pole(certificate, last + 1):
                last -= 1
            chamber.require(high - last for high in highs)
        if first is not None and last is not None:
            chamber.require([last + 1 - first])
        return first, last

    def _images(self, place: Affine) -> Images:
        return [*self.outer[: self.index], place, *self.outer[self.index + 1 :]]

    def _has_pole(self, certificate: Element, place: Affine) -> bool:
        images = self._images(place)
        return not all(compose(value.denominator, images)[0] for value in certificate.values())

    def _at(self, certificate: Element, place: Affine) -> Element:
        images = self._images(place)
        for value in certificate.values():
            self.chamber.avoid(compose(value.denominator, images)[0])
        return self.algebra.moved(certificate, images, self.chamber)

    def _written_out(self, row: Row, after: Affine | None, before: Affine | None) -> Element:
        """The terms strictly between two parallel forms, by Karr's convention."""
        if after is None or before is None:
            return {}
        count = int(before.constant - after.constant) - 1
        budget.require("max_terms", abs(count), "the number of terms to add")
        places = (after + i + 1 for i in range(min(count, 0), max(count, 0)))
        element = total(row.term(place, self.chamber) for place in places)
        return element if count >= 0 else scaled(element, -self.algebra.one)
