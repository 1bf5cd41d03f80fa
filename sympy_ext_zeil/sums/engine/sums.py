"""A sum at all shifts of its variables, reduced by telescoping to a basis that is found on the way."""

from __future__ import annotations

import logging
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

from ...algebra.actions import Shift
from ...algebra.affine import Affine, Number
from ...algebra.backend import Poly
from ...algebra.fraction import Frac
from ...algebra.strips import FractionalSlope
from ...runtime import budget
from ...telescoping.coupled import CoupledSystem
from .chamber import Chamber, Images
from .elements import Algebra, Atom, Element, scaled, total
from .sectors import Boundary, CutRange, Row, Sector

_log = logging.getLogger(__name__)

_MOST_CLASSES = 64

#: The sum with a power of its index as a factor, at forms for its variables.
RowMaker = Callable[[int, Images, Chamber], Row]
#: The boundary terms of a relation, at forms for the variables.
Leftover = Callable[[Images, Chamber], Element]


class Member(NamedTuple):
    """The sum itself if ``power`` is None, and else that moment of its summand without polynomial factors."""

    power: int | None
    #: The constant terms of the forms for its variables.
    offsets: tuple[Number, ...]


class _Basic(Atom):
    def __init__(self, family: ShiftedSums, member: Member) -> None:
        super().__init__()
        self.family, self.member = family, member

    def moved(self, images: Images, chamber: Chamber) -> Element:
        forms = [form.substitute(images) for form in self.family.images(self.member, chamber)]
        return self.family.relative(forms, chamber).value(forms, chamber, self.member.power)


class ShiftedSums:
    """One sum at all forms with given slopes, in one chamber, as combinations of a few basic sums.

    In one variable the basis consists of the sum's own shifts, which span the least space. In several, their
    relations would divide by polynomials with unknown integer zeros. Those of the moments Σ k**i t(k) do not.
    """

    def __init__(
        self,
        algebra: Algebra,
        index: int,
        variables: Sequence[int],
        forms: Images,
        whole: RowMaker,
        bare: RowMaker,
        relative: Callable[[Images, Chamber], ShiftedSums],
    ) -> None:
        self.algebra, self.index, self.variables, self.forms = algebra, index, variables, forms
        self._whole, self._bare, self.relative = whole, bare, relative
        self._moving = [i for i, slopes in enumerate(zip(*(form.slopes for form in forms))) if any(slopes)]
        self.basis: list[_Basic] = []
        self._known: dict[Member, tuple[Element, Chamber]] = {}
        self._systems: dict[Hashable, CoupledSystem] = {}
        self._modulus = 1

    def images(self, member: Member, chamber: Chamber) -> list[Affine]:
        images = chamber.zero.variable(0).replacing(0)
        for variable, form, offset in zip(self.variables, self.forms, member.offsets):
            images[variable] = form + offset
        return images

    def value(self, images: Images, chamber: Chamber, power: int | None = None) -> Element:
        member = self._member(images, power)
        if not self._known and len(self._moving) > 1:
            while len(self.basis) == len(self._known):
                self._value(member._replace(power=len(self.basis)), chamber.fresh())
        return self._value(member, chamber)

    def first_relation(self, places: Iterable[Images], chamber: Chamber) -> tuple[list[Poly], Leftover]:
        """The first linear relation among the sum's values at the given places, and its boundary terms."""
        members = []
        for images in places:
            members.append(self._member(images))
            own = chamber.fresh()
            if relation := self._relation(members, own):
                chamber.absorb(own)
                return relation
        raise AssertionError("the forms ended")

    def _member(self, images: Images, power: int | None = None) -> Member:
        return Member(power, tuple(images[variable].constant for variable in self.variables))

    def _value(self, member: Member, chamber: Chamber) -> Element:
        if member not in self._known:
            own = chamber.fresh()
            element = self._from_neighbour(member, own)
            self._known[member] = self._by_telescoping(member, own) if element is None else element, own
        element, own = self._known[member]
        chamber.absorb(own)
        return element

    def _from_neighbour(self, member: Member, chamber: Chamber) -> Element | None:
        """The member as a shift of one that is nearer to a known member, which needs no telescoping."""
        known = [other.offsets for other in self._known if other.power == member.power]

        def distance(offsets: Sequence[Number]) -> Number:
            gaps = ([a - b for a, b in zip(offsets, other)] for other in known)
            return min((sum(max(x, -x) for x in gap) for gap in gaps), default=0)

        steps = {
            tuple(x - sign * form.slopes[i] for x, form in zip(member.offsets, self.forms)): (i, sign)
            for i in self._moving
            for sign in (1, -1)
        }
        nearest = min(steps, key=distance, default=member.offsets)
        neighbours = [member._replace(offsets=offsets) for offsets in steps]
        if distance(nearest) >= distance(member.offsets) or any(
            atom.member in neighbours for atom in self.basis
        ):
            return None
        variable, sign = steps[nearest]
        shift, there = (chamber.zero.variable(variable) + sign).replacing(variable), chamber.fresh()
        element = self._value(member._replace(offsets=nearest), there)
        chamber.require(wall.substitute(shift) for wall in there.walls())
        return self.algebra.moved(element, shift, chamber)

    def _by_telescoping(self, member: Member, chamber: Chamber) -> Element:
        own = chamber.fresh()
        if (relation := self._relation([*(atom.member for atom in self.basis), member], own)) is None:
            self.basis.append(_Basic(self, member))
            return self.algebra.atom(self.basis[-1])
        (*lower, leading), leftover = relation
        chamber.absorb(own)
        chamber.avoid(leading)
        try:
            boundary = leftover(chamber.zero.variable(0).replacing(0), chamber)
        except FractionalSlope as slope:
            if not self._vanishes_on_classes(leftover, slope.modulus, chamber):
                raise
            boundary = {}
        _log.debug("a shift of an inner sum reduces to %d sums and %d other terms", len(lower), len(boundary))
        earlier = (scaled(self.algebra.atom(atom), Frac(-a)) for atom, a in zip(self.basis, lower))
        return scaled(total([boundary, *earlier]), Frac(leading) ** -1)

    def _relation(self, members: Sequence[Member], chamber: Chamber) -> tuple[list[Poly], Leftover] | None:
        """Multiples of the members, of which the last is not 0, and what their sum comes to."""
        budget.require("max_order", len(members) - 1, "the least order that a telescoper can have")
        ranges = self._ranges(members, chamber)
        if (found := self._telescoped([s for r in ranges for s in r.sectors], len(members))) is None:
            return None
        multiples, certificates = found[0], iter(found[1])
        shares = [[next(certificates) for _ in r.sectors] for r in ranges]

        def leftover(outer: Images, within: Chamber) -> Element:
            parts = zip(ranges, self._rows(members, outer, within, len(ranges)), shares)
            return total(Boundary(r, rows, outer, within).value(multiples, share) for r, rows, share in parts)

        return multiples, leftover

    def _ranges(self, members: Sequence[Member], chamber: Chamber) -> list[CutRange]:
        """The cut range of each residue class of the index, for a modulus that makes all slopes integers."""
        while True:
            try:
                classes = self._rows(members, chamber.zero.variable(0).replacing(0), chamber, self._modulus)
                return [CutRange(self.algebra, self.index, rows, chamber) for rows in classes]
            except FractionalSlope as slope:
                if slope.variable != self.index:
                    raise
                self._modulus *= slope.modulus
                budget.require("max_order", self._modulus, "the number of residue classes of the index")

    def _vanishes_on_classes(self, leftover: Leftover, modulus: int, chamber: Chamber) -> bool:
        """Whether no boundary term is left on any residue class of the variables.

        A wall of fractional slope meets the integers differently on each, but the relation then holds on all.
        """
        variables = chamber.zero.variable(0).replacing(0)
        while modulus ** len(self._moving) <= _MOST_CLASSES:
            try:
                for residues in product(range(modulus), repeat=len(self._moving)):
                    there, back, own = list(variables), list(variables), chamber.fresh()
                    for i, residue in zip(self._moving, residues):
                        there[i], back[i] = (
                            variables[i] * modulus + residue,
                            (variables[i] - residue) / modulus,
                        )
                    if leftover(there, own):
                        return False
                    chamber.require(wall.substitute(back) for wall in own.walls())
                return True
            except FractionalSlope as slope:
                modulus *= slope.modulus
        return False

    def _rows(
        self, members: Sequence[Member], outer: Images, chamber: Chamber, modulus: int
    ) -> list[list[Row]]:
        """The members as sums, on each residue class of the index."""
        rows = []
        for member in members:
            images = [form.substitute(outer) for form in self.images(member, chamber)]
            rows.append(
                (self._whole if member.power is None else self._bare)(member.power or 0, images, chamber)
            )
        lower, upper = rows[0].lower, rows[0].upper
        if lower is not None and upper is not None and chamber.position(upper - lower) < 0:
            rows = [row.turned(self.algebra, chamber) for row in rows]
        return [[row.thinned(modulus, r) for row in rows] for r in range(modulus)]

    def _telescoped(self, sectors: Sequence[Sector], count: int) -> tuple[list[Poly], list[Element]] | None:
        """The multiples and certificates of a relation, found in the direct sum of the sectors' spaces."""
        distinct: list[Sector] = []
        for sector in sectors:
            if sector.basis and all(sector.terms != other.terms for other in distinct):
                distinct.append(sector)
        algebra = self.algebra
        if not distinct:
            return [algebra.ctx.constant(int(i == count - 1)) for i in range(count)], [{} for _ in sectors]
        key = tuple(tuple(sector.basis) for sector in distinct)
        if key not in self._systems:
            matrix = [
                [
                    x
                    for other in distinct
                    for x in (row if other is sector else [algebra.zero] * len(other.basis))
                ]
                for sector in distinct
                for row in sector.matrix
            ]
            _log.debug("the shifts of the summand span a space of dimension %d", len(matrix))
            self._systems[key] = CoupledSystem(Shift(self.index), matrix)
        rights = [[x for s in distinct for x in algebra.vector(s.terms[i], s.basis)] for i in range(count)]
        if (relation := self._systems[key].relation(rights)) is None:
            return None
        entries = iter(relation.certificate)
        found = [(s.terms, total([{monomial: next(entries) for monomial in s.basis}])) for s in distinct]
        return relation.multiples, [next((g for terms, g in found if terms == s.terms), {}) for s in sectors]
