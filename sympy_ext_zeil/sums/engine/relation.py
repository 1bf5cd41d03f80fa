"""The recurrence in n of a sum, from the relation that the engine finds among its shifts."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, reduce
from itertools import count
from operator import add

from sympy import Add, Expr, Mul, S, Sum, Symbol

from ... import budget
from ...algebra import polynomials
from ...algebra.affine import Affine, compose
from ...algebra.backend import Poly
from ...algebra.fraction import Frac, cleared
from ...algebra.ore import first_dependence
from ...algebra.ring import Ring
from ...algebra.strips import FractionalSlope
from ...recurrences import closure
from ...recurrences.annihilators import Annihilator
from ...recurrences.constants import Field, normal_form
from ...recurrences.definition import Definition
from ...recurrences.evaluating.direct import values_of
from ...recurrences.minimal import minimal
from ...terms.term import Term
from ...terms.writing.writer import Writer
from .chamber import Chamber
from .elements import Atom, Element, scaled
from .space import Space
from .tree import N, Tree

_log = logging.getLogger(__name__)


class SumRelation:
    """What is known of a sum as a sequence in n >= 0."""

    def __init__(self, total: Sum, n: Symbol) -> None:
        self._space, self._n = Space(Tree(total, n)), n
        is_finite = not total.has(S.Infinity, S.NegativeInfinity)
        self._value = values_of(total, n) if is_finite else cache(self._value_by_engine)
        modulus = 1
        while True:
            try:
                self._classes = [_OnClass(self._space, modulus, residue) for residue in range(modulus)]
                return
            except FractionalSlope as slope:
                modulus *= slope.modulus
                budget.require("max_order", modulus, f"the number of residue classes of {n}")

    def _value_by_engine(self, index: int) -> Expr:
        return normal_form(_OnClass(self._space, 0, index).rhs or S.Zero)

    @cached_property
    def homogeneous(self) -> Definition:
        """Of the lowest order that can be found."""
        if len(self._classes) == 1:
            return minimal(_defined(self._classes[0].annihilator(), self._value))
        return minimal(_defined(reduce(add, map(self._spread, self._classes)), self._value))

    def _spread(self, part: _OnClass) -> Annihilator:
        """For the sequence that is the sum on one residue class, and 0 on the others."""
        modulus, residue = part.modulus, part.residue
        own = minimal(_defined(part.annihilator(), lambda i: self._value(modulus * i + residue)))
        n = Affine.of(own.ring.ctx.gen(0), 1)
        fractions = [
            Frac(top, top**0 * bottom)
            for top, bottom in (compose(p, [(n - residue) / modulus]) for p in own.polynomials)
        ]
        zero = own.ring.ctx.constant(0)
        operator = [entry for poly in cleared(fractions) for entry in (poly, *[zero] * (modulus - 1))]
        return Annihilator(own.ring, operator, modulus * own.start + residue)

    @cached_property
    def inhomogeneous(self) -> Definition | None:
        """The telescoper and its boundary terms, if those can be written without a sum."""
        part, *others = self._classes
        if others or part.rhs is None:
            return None
        return _defined(part.embedded(part.operator), self._value, part.rhs)

    def lowest(self) -> Definition:
        """A right-hand side must earn its place by a lower order."""
        is_lower = 0 < len(self._classes[0].operator) - 1 < self.homogeneous.order
        return (is_lower and self.inhomogeneous) or self.homogeneous


def _defined(operator: Annihilator, value: Callable[[int], Expr], rhs: Expr = S.Zero) -> Definition:
    return closure.defined(operator, 0, lambda stop: {index: value(index) for index in range(stop)}, rhs)


class _OnClass:
    """``sum(operator[i] * S(modulus * (n + i) + residue)) == boundary`` past the chamber's walls."""

    def __init__(self, space: Space, modulus: int, residue: int) -> None:
        self.space, self.modulus, self.residue = space, modulus, residue
        zero = space.identity[0].number(0)
        self.chamber = Chamber(tuple(int(i == N) for i in range(len(zero.slopes))), zero)
        basis: list[Element] = []
        for i in count():
            images = ((zero.variable(N) + i) * modulus + residue).replacing(N)
            family = space.family(space.tree.root, images, self.chamber) if modulus else None
            element = space.value(space.tree.root, images, self.chamber)
            if family is None or family.is_dependent(images):
                break
            basis.append(element)
        monomials = [monomial for element in basis for monomial in element]
        self.operator = cleared([*(-x for x in space.algebra.vector(element, monomials)), space.algebra.one])
        rest = {monomial: x for monomial, x in element.items() if monomial not in monomials}
        self.boundary = scaled(rest, Frac(self.operator[-1]))
        self._span = space.algebra.span([self.boundary], N, self.chamber)
        _log.debug("the telescoper has order %d, and leaves %d boundary terms", len(basis), len(rest))

    @property
    def _start(self) -> int:
        return max([0, *(-int(wall.constant) for wall in self.chamber.walls())])

    def embedded(self, operator: Sequence[Poly]) -> Annihilator:
        tree = self.space.tree
        ring = Ring([tree.restored(generator) for generator in tree.reader.ring.generators])
        used = sorted({v for poly in operator for v in polynomials.variables_of(poly)} - {N})
        field = Field([ring.generators[v] for v in (N, *used)])
        return Annihilator(field, [field.embed(ring, poly) for poly in operator], self._start)

    def annihilator(self) -> Annihilator:
        if not self.boundary:
            return self.embedded(self.operator)
        outer = first_dependence(self.space.algebra.ctx, self._shifts_of_boundary())
        return self.embedded(outer).after(self.embedded(self.operator))

    def _shifts_of_boundary(self) -> Iterator[list[Frac]]:
        algebra = self.space.algebra
        basis, matrix = self._span
        vector = algebra.vector(self.boundary, basis)
        while True:
            yield vector
            rows = [(x.shift(N, 1), row) for x, row in zip(vector, matrix) if x]
            vector = [sum((x * row[j] for x, row in rows if row[j]), algebra.zero) for j in range(len(basis))]

    @cached_property
    def rhs(self) -> Expr | None:
        """The boundary terms as a formula. None if they hold a sum."""
        groups: dict[tuple[Atom, ...], list[Term]] = {}
        for (kernel, atoms), coefficient in self.boundary.items():
            groups.setdefault(atoms, []).append(kernel.scaled(coefficient.factored()))
        names = {atom: atom.written() for atoms in groups for atom in atoms}
        if None in names.values():
            return None
        reader = self.space.reader
        writer = Writer(reader, reader.orthant().raised(N, self._start), reader.orthant())
        parts = (Mul(next(writer.formulas(terms)), *map(names.get, atoms)) for atoms, terms in groups.items())
        return self.space.tree.restored(Add(*parts))
