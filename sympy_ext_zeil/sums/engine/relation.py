"""The recurrence in n of a sum, from the relation that the engine finds among its shifts."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial, reduce
from itertools import count
from operator import add
from typing import TypeVar

from sympy import Add, Eq, Expr, Mod, Mul, Piecewise, S, Sum, Symbol

from ...algebra import polynomials
from ...algebra.affine import Affine
from ...algebra.backend import Poly
from ...algebra.fraction import Frac, cleared
from ...algebra.ore import first_dependence
from ...algebra.ring import Ring
from ...algebra.strips import FractionalSlope
from ...recurrences.combining import closure
from ...recurrences.combining.annihilators import Annihilator
from ...recurrences.combining.minimal import minimal
from ...recurrences.definition import Definition
from ...recurrences.evaluating.direct import values_of
from ...recurrences.operators import shifted_rows
from ...recurrences.solving.formula import has_hidden_pole
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...terms.constants import Field, is_defined, normal_form
from ...terms.term import Term
from ...terms.writing.writer import Writer
from .chamber import Chamber, Images
from .elements import Atom, Element, substituted
from .space import Space
from .tree import N, Tree

_log = logging.getLogger(__name__)
_Found = TypeVar("_Found")


class SumRelation:
    """The recurrences of a sum as a sequence in n >= 0, by creative telescoping in a `Space`."""

    def __init__(self, total: Sum, n: Symbol) -> None:
        self._space = Space(Tree(total, n))
        is_finite = not total.has(S.Infinity, S.NegativeInfinity)
        self._value = values_of(total, n) if is_finite else cache(self._value_by_engine)
        self._classes = _on_classes(partial(_Telescoped, self._space))

    def _value_by_engine(self, index: int) -> Expr:
        value = partial(self._space.value, self._space.tree.root)
        return normal_form(_Sequence(self._space, value, 0, index).written() or S.Zero)

    @property
    def telescoper(self) -> Annihilator:
        """The operator that telescoping gives, without its boundary terms."""
        if len(self._classes) > 1:
            raise UndecidedError("the telescoper differs between residue classes")
        return self._classes[0].telescoper

    @cached_property
    def homogeneous(self) -> Definition:
        """The homogeneous recurrence of the lowest order that can be found."""
        modulus, operators = len(self._classes), [part.annihilator() for part in self._classes]
        if modulus > 1:
            for residue, operator in enumerate(operators):
                values = partial(_on_class, self._value, modulus, residue)
                operators[residue] = closure.annihilator(minimal(_defined(operator, values)))
        return minimal(_defined(_interlaced(operators), self._value))

    @cached_property
    def inhomogeneous(self) -> Definition | None:
        """The telescoper and its boundary terms, if those can be written without a sum."""
        part, *others = self._classes
        # What holds for a generic stand-in may divide by zero at the constant that it hides.
        if others or (rhs := part.rhs()) is None or not is_defined(rhs) or has_hidden_pole(rhs):
            return None
        return _defined(part.telescoper, self._value, rhs)

    def lowest(self) -> Definition:
        """The inhomogeneous recurrence if its order is lower, and else the homogeneous one."""
        is_lower = 0 < self._classes[0].telescoper.order < self.homogeneous.order
        return (is_lower and self.inhomogeneous) or self.homogeneous


def annihilator_of(expr: Expr, n: Symbol) -> Annihilator:
    """An operator that annihilates an expression without sums, such as harmonic(floor(n/2)) or a Product."""
    space = Space(Tree(expr, n))
    classes = _on_classes(partial(_Sequence, space, partial(space.value, space.tree.root)))
    return _interlaced([part.annihilator() for part in classes])


class _Telescoped:
    """The relation among the sums at ``modulus * (n + i) + residue``, for i = 0, 1, ..."""

    def __init__(self, space: Space, modulus: int, residue: int) -> None:
        chamber, n = _far_out(space), space.identity[N]
        shifts = (((n + i) * modulus + residue).replacing(N) for i in count())
        family = space.family(space.tree.root, (n * modulus).replacing(N), chamber)
        operator, boundary = family.first_relation(shifts, chamber)
        self._boundaries = _on_classes(partial(_Sequence, space, boundary))
        starts = (part.start * len(self._boundaries) + i for i, part in enumerate(self._boundaries))
        self.telescoper = _annihilator(space, operator, max(_start(chamber), *starts))
        _log.debug("the telescoper has order %d from n = %d on", self.telescoper.order, self.telescoper.start)

    def annihilator(self) -> Annihilator:
        if not any(part.element for part in self._boundaries):
            return self.telescoper
        return _interlaced([part.annihilator() for part in self._boundaries]).after(self.telescoper)

    def rhs(self) -> Expr | None:
        n, modulus = self.telescoper.ring.generators[0], len(self._boundaries)
        formulas = [part.written() for part in self._boundaries]
        if None in formulas:
            return None
        cases = [
            (S(formula).xreplace({n: (n - i) / modulus}), Eq(Mod(n, modulus), i) if i < modulus - 1 else True)
            for i, formula in enumerate(formulas)
        ]
        return Piecewise(*cases)


class _Sequence:
    """An element at ``modulus * n + residue``, from ``start`` on."""

    def __init__(
        self, space: Space, value: Callable[[Images, Chamber], Element], modulus: int, residue: int
    ) -> None:
        chamber = _far_out(space)
        self._space, self.element = (
            space,
            value((space.identity[N] * modulus + residue).replacing(N), chamber),
        )
        self._basis, self._matrix = space.algebra.span([self.element], N, chamber)
        self.start = _start(chamber)

    def annihilator(self) -> Annihilator:
        algebra = self._space.algebra
        rows = shifted_rows(algebra.vector(self.element, self._basis), self._matrix, N)
        operator = first_dependence(algebra.ctx, rows) if self.element else [algebra.ctx.constant(1)]
        return _annihilator(self._space, operator, self.start)

    def written(self) -> Expr | None:
        """The element as a SymPy expression, or None if it holds a sum."""
        groups: dict[tuple[Atom, ...], list[Term]] = {}
        for (kernel, atoms), coefficient in self.element.items():
            groups.setdefault(atoms, []).append(kernel.scaled(coefficient.factored()))
        names = {atom: atom.written() for atoms in groups for atom in atoms}
        if None in names.values():
            return None
        reader = self._space.reader
        writer = Writer(reader, reader.orthant().raised(N, self.start), reader.orthant())
        parts = (Mul(next(writer.formulas(terms)), *map(names.get, atoms)) for atoms, terms in groups.items())
        return self._space.tree.restored(Add(*parts))


def _on_classes(find: Callable[[int, int], _Found]) -> list[_Found]:
    """What ``find`` gives on each residue class of n, for the least modulus that makes all slopes whole."""
    modulus = 1
    while True:
        try:
            return [find(modulus, residue) for residue in range(modulus)]
        except FractionalSlope as slope:
            modulus *= slope.modulus
            budget.require("max_order", modulus, "the number of residue classes")


def _on_class(value: Callable[[int], Expr], modulus: int, residue: int, index: int) -> Expr:
    return value(modulus * index + residue)


def _interlaced(operators: Sequence[Annihilator]) -> Annihilator:
    """An annihilator of the sequence that takes its terms in turn from solutions of the given ones."""
    modulus, spread = len(operators), []
    for residue, operator in enumerate(operators):
        ctx = operator.ring.ctx
        place = (Affine.of(ctx.gen(0), 1) - residue) / modulus
        polys = cleared([substituted(Frac(poly), [place]) for poly in operator.polynomials])
        padded = [entry for poly in polys for entry in (poly, *[ctx.constant(0)] * (modulus - 1))]
        spread.append(Annihilator(operator.ring, padded, modulus * operator.start + residue))
    return reduce(add, spread)


def _far_out(space: Space) -> Chamber:
    return Chamber(tuple(int(i == N) for i in range(len(space.identity))), space.identity[0].number(0))


def _start(chamber: Chamber) -> int:
    return max([0, *(-int(wall.constant) for wall in chamber.walls())])


def _annihilator(space: Space, operator: Sequence[Poly], start: int) -> Annihilator:
    """The operator, over the field of the user's symbols that occur in it."""
    ring = Ring([space.tree.restored(generator) for generator in space.reader.ring.generators])
    used = sorted({v for poly in operator for v in polynomials.variables_of(poly)} - {N})
    field = Field([ring.generators[v] for v in (N, *used)])
    return Annihilator(field, [field.embed(ring, poly) for poly in operator], start)


def _defined(operator: Annihilator, value: Callable[[int], Expr], rhs: Expr = S.Zero) -> Definition:
    return closure.defined(operator, 0, lambda stop: {index: value(index) for index in range(stop)}, rhs)
