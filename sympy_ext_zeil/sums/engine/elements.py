"""Values in a chamber: rational multiples of hypergeometric kernels times products of other sequences."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from sympy import Expr

from ...algebra.affine import Affine, compose
from ...algebra.backend import Context
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...runtime import budget
from ...terms.similarity import rational_quotient, similarity_class
from ...terms.term import Term
from .chamber import Chamber, Images

_serials = count()


class Atom:
    """A function of the variables that is no hypergeometric term. Each is made once, so identity compares."""

    def __init__(self) -> None:
        self.serial = next(_serials)

    def moved(self, images: Images, chamber: Chamber) -> Element:
        """The function's value when forms take the place of the variables."""
        raise NotImplementedError

    def written(self) -> Expr | None:
        """The function as a SymPy expression, or None if it has no name."""
        return None


class Monomial(NamedTuple):
    kernel: Term
    atoms: tuple[Atom, ...]


Element = dict[Monomial, Frac]


def total(elements: Iterable[Element]) -> Element:
    result: Element = {}
    for element in elements:
        for monomial, coefficient in element.items():
            result[monomial] = result[monomial] + coefficient if monomial in result else coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def scaled(element: Element, factor: Frac) -> Element:
    return {monomial: coefficient * factor for monomial, coefficient in element.items()} if factor else {}


def substituted(value: Frac, images: Images) -> Frac:
    (top, top_scale), (bottom, bottom_scale) = (
        compose(p, images) for p in (value.numerator, value.denominator)
    )
    return Frac(top * bottom_scale, bottom * top_scale)


class Algebra:
    """Multiplies and moves elements. It keeps one kernel for each class of similar terms."""

    def __init__(self, ctx: Context) -> None:
        self.ctx, self.unit = ctx, Term.rational(Factored(ctx))
        self.one, self.zero = Frac.constant(ctx, 1), Frac.constant(ctx, 0)
        self._kernels: dict[Hashable, list[Term]] = {similarity_class(self.unit): [self.unit]}
        self._moved: dict[Hashable, tuple[Element, Chamber]] = {}

    def rational(self, value: Frac) -> Element:
        return {Monomial(self.unit, ()): value} if value else {}

    def atom(self, atom: Atom) -> Element:
        return {Monomial(self.unit, (atom,)): self.one}

    def term(self, term: Term, chamber: Chamber) -> Element:
        """The element for a hypergeometric term that is regular in the chamber."""
        if not (term.gammas or term.bases):
            return self.rational(Frac.of(term.coefficient))
        known = self._kernels.setdefault(similarity_class(term), [])
        kernel = next((k for k in known if all(chamber.position(x) > 0 for x in _walls(k))), None)
        if kernel is None:
            known.append(kernel := _merged(term))
        chamber.require(_walls(kernel))
        return {Monomial(kernel, ()): Frac.of(rational_quotient(term, kernel))}

    def product(self, left: Element, right: Element, chamber: Chamber) -> Element:
        return total(self._products(left, right, chamber))

    def _products(self, left: Element, right: Element, chamber: Chamber) -> Iterator[Element]:
        for (mine, my_atoms), a in left.items():
            budget.checkpoint()
            for (theirs, their_atoms), b in right.items():
                if self.unit in (mine, theirs):
                    kernel, coefficient = theirs if mine is self.unit else mine, a * b
                else:
                    (((kernel, _), scale),) = self.term(mine * theirs, chamber).items()
                    coefficient = a * b * scale
                atoms = sorted((*my_atoms, *their_atoms), key=lambda atom: atom.serial)
                yield {Monomial(kernel, tuple(atoms)): coefficient}

    def moved(self, element: Element, images: Images, chamber: Chamber) -> Element:
        """The element at other forms. The caller sees to its denominators and its walls."""
        return total(
            scaled(self.moved_monomial(monomial, images, chamber), substituted(coefficient, images))
            for monomial, coefficient in element.items()
        )

    def moved_monomial(self, monomial: Monomial, images: Images, chamber: Chamber) -> Element:
        if (key := (monomial, tuple(images), chamber.direction)) not in self._moved:
            own = chamber.fresh()
            own.require(wall.substitute(images) for wall in _walls(monomial.kernel))
            result = self.term(monomial.kernel.substitute(images), own)
            for atom in monomial.atoms:
                result = self.product(result, atom.moved(images, own), own)
            self._moved[key] = result, own
        result, own = self._moved[key]
        chamber.absorb(own)
        return result

    def span(
        self, elements: Sequence[Element], variable: int, chamber: Chamber
    ) -> tuple[list[Monomial], list[list[Frac]]]:
        """A basis for the elements and all their shifts in a variable, and the matrix of that shift."""
        step = (chamber.zero.variable(variable) + 1).replacing(variable)
        basis = list(dict.fromkeys(monomial for element in elements for monomial in element))
        rows = []
        for monomial in basis:
            budget.require("max_degree", len(basis), "the dimension of the space that the terms span")
            rows.append(self.moved_monomial(monomial, step, chamber))
            basis += [new for new in rows[-1] if new not in basis]
        return basis, [self.vector(row, basis) for row in rows]

    def vector(self, element: Element, basis: Sequence[Monomial]) -> list[Frac]:
        return [element.get(monomial, self.zero) for monomial in basis]


def _walls(kernel: Term) -> list[Affine]:
    """The forms that must not be negative for the kernel's gamma functions to be finite."""
    return [x - 1 for x in kernel.gammas if not x.is_parametric and x.denominator == 1]


def _merged(term: Term) -> Term:
    """The kernel, with one gamma function for those whose arguments differ by integers."""
    first: dict[Affine, Affine] = {}
    gammas = [(first.setdefault(x.reduced(), x), exponent) for x, exponent in term.gammas.items()]
    return Term(Factored(term.ctx), Term.of_gammas(term.ctx, gammas).gammas, term.bases)
