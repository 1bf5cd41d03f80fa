"""The value of each node of a tree, in a chamber and at given forms for its variables."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cache, partial

from sympy import Expr, Mul, Symbol, harmonic

from ...algebra.affine import Affine
from ...algebra.fraction import Frac
from ...runtime.errors import UndecidedError
from ...terms.reading.functions import Singular
from ..limits import linear_value
from .chamber import Chamber, Images, Region
from .elements import Algebra, Element, scaled, total
from .named import DefiningRecurrence, NamedSequence
from .sectors import Row
from .sums import ShiftedSums
from .tree import Subtree, Tree


class Space:
    """Remembers each value with its walls, and each inner sum with the relations found for it."""

    def __init__(self, tree: Tree) -> None:
        self.tree, self.reader = tree, tree.reader
        self.algebra, self._orthant = Algebra(self.reader.ring.ctx), self.reader.orthant()
        self.identity = self._orthant.images
        self._sequence = cache(self._new_sequence)
        self._variables = cache(self._variables_of)
        self._families: dict[Hashable, ShiftedSums] = {}
        self._values: dict[Hashable, tuple[Element, Chamber]] = {}

    def value(self, node: Subtree, images: Images, chamber: Chamber) -> Element:
        forms = tuple(images[i] for i in self._variables(node))
        key = node, forms, self._bearing(forms, chamber)
        if key not in self._values:
            own = chamber.fresh()
            self._values[key] = self._value(node, images, own), own
        element, own = self._values[key]
        chamber.absorb(own)
        return element

    def _bearing(self, forms: Images, chamber: Chamber) -> Hashable:
        """The part of the chamber's direction on which a value at these forms can depend."""
        used = [x for x, *slopes in zip(chamber.direction, *(form.slopes for form in forms)) if any(slopes)]
        return used[0] > 0 if len(used) == 1 else tuple(used)

    def _variables_of(self, node: Subtree) -> list[int]:
        symbols = set(node.symbols)
        for step, call in reversed(self.tree.steps.items()):
            symbols |= call.free_symbols if step in symbols else set()
        bound = self.tree.indices.index(node.index) if node.index else len(self.tree.indices)
        return [i for i, index in enumerate(self.tree.indices[:bound]) if index in symbols]

    def _value(self, node: Subtree, images: Images, chamber: Chamber) -> Element:
        if node.kind == "plain":
            return self._plain(node.exprs[0], images, chamber)
        if node.kind == "add":
            return total(self.value(part, images, chamber) for part in node.parts)
        if node.kind == "mul":
            return self._product(node, images, chamber)
        if node.kind == "cases":
            for indicator, part in zip(node.exprs, node.parts):
                if self._plain(indicator, images, chamber):
                    return self.value(part, images, chamber)
            raise _pole()
        if node.sequence:
            return self._sequence(node.sequence).at(self._form(node.exprs[0], images, chamber), chamber)
        return self.family(node, images, chamber).value(images, chamber)

    def _product(self, node: Subtree, images: Images, chamber: Chamber) -> Element:
        result = self.algebra.rational(self.algebra.one)
        for part in node.parts:
            # Beside a zero, only the poles of a factor matter.
            if (
                result
                or part.kind == "plain"
                or (part.sequence and isinstance(part.sequence.function, harmonic))
            ):
                result = self.algebra.product(result, self.value(part, images, chamber), chamber)
        return result

    def _plain(self, expr: Expr, images: Images, chamber: Chamber) -> Element:
        region = Region.of(chamber, self._orthant, self._with_steps(expr, images, chamber))
        terms = self.reader.read(expr).on(region)
        if isinstance(terms, Singular):
            raise _pole()
        return total(self.algebra.term(term, chamber) for term in terms)

    def _new_sequence(self, definition: DefiningRecurrence) -> NamedSequence:
        return NamedSequence(definition, self.reader, self.algebra)

    def family(self, node: Subtree, images: Images, chamber: Chamber) -> ShiftedSums:
        variables = self._variables(node)
        forms = [images[i].with_constant(0) for i in variables]
        key = node, tuple(forms), self._bearing(forms, chamber)
        if key not in self._families:
            index = self.tree.indices.index(node.index)
            whole, bare = (partial(self._row, node, body) for body in (node.parts[0], self._bare(node)))
            self._families[key] = ShiftedSums(
                self.algebra, index, variables, forms, whole, bare, partial(self.family, node)
            )
        return self._families[key]

    def _bare(self, node: Subtree) -> Subtree:
        """The summand without its polynomial factors."""
        (body,) = node.parts
        parts = body.parts if body.kind == "mul" else (body,)

        def stripped(part: Subtree) -> Subtree:
            if part.kind != "plain":
                return part
            factors = Mul.make_args(part.exprs[0])
            return Subtree(
                "plain", (Mul(*(f for f in factors if not f.is_polynomial(*self.reader.variables))),)
            )

        return Subtree("mul", parts=tuple(map(stripped, parts)))

    def _row(self, node: Subtree, body: Subtree, power: int, images: Images, chamber: Chamber) -> Row:
        index = self.tree.indices.index(node.index)
        lower, upper = (None if end.is_infinite else self._form(end, images, chamber) for end in node.exprs)

        def term(place: Affine, within: Chamber) -> Element:
            element = self.value(body, [*images[:index], place, *images[index + 1 :]], within)
            return scaled(element, Frac(place.poly() ** power)) if power else element

        return Row(term, lower, upper)

    def _form(self, expr: Expr, images: Images, chamber: Chamber) -> Affine:
        return self.reader.affine(expr).substitute(self._with_steps(expr, images, chamber))

    def _with_steps(self, expr: Expr, images: Images, chamber: Chamber) -> Images:
        steps = self.tree.steps
        used: set[Symbol] = expr.free_symbols & steps.keys() if steps else set()
        variables = zip(self.reader.variables, images)
        return [self._step(steps[x], images, chamber) if x in used else image for x, image in variables]

    def _step(self, call: Expr, images: Images, chamber: Chamber) -> Affine:
        forms = [self._form(argument.expand(), images, chamber) for argument in call.args]
        return linear_value(call, forms, chamber.floor, chamber.holds)


def _pole() -> UndecidedError:
    return UndecidedError("a term has a pole for infinitely many n")
