"""An expression as a tree that gives its value on a region, with zeros and poles combining as in SymPy."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...algebra.affine import Affine, substitute
from ...algebra.cones import Split
from ...algebra.factored import Factored
from ...algebra.strips import Strip
from ...runtime.budget import checkpoint
from ...runtime.errors import UndecidedError
from ..similarity import collect
from ..term import Term
from .functions import Singular, Value

Test = Callable[[Strip], bool]


class Node:
    """Nodes hold the original variables. Their values are in the coordinates of the region's cone."""

    #: Whether the value is finite everywhere. Next to a zero such a factor needs no look, and no case.
    is_finite = False

    def on(self, region: Strip) -> Value:
        """The value on a region. Raises a `Split` if no one sum of terms covers all of it."""
        raise NotImplementedError


@dataclass(eq=False, repr=False)
class Fixed(Node):
    """A value that is the same on every region."""

    value: Value

    def on(self, region: Strip) -> Value:
        return self.value


class Unknown(Node):
    """The unevaluated branch of an inner sum, which does no harm where it is not reached."""

    def on(self, region: Strip) -> Value:
        raise UndecidedError("an inner sum has no closed form")


@dataclass(eq=False, repr=False)
class Polynomial(Node):
    """A polynomial in the variables and the parameters."""

    value: Factored
    is_finite = True

    def on(self, region: Strip) -> Value:
        value = substitute(self.value, region.cone.images) if self.value.powers else self.value
        return [Term.rational(value)] if value else []


@dataclass(eq=False, repr=False)
class Exponential(Node):
    """A base without variables, to an affine exponent."""

    base: Factored
    exponent: Affine

    def __post_init__(self) -> None:
        self.is_finite = bool(self.base)

    def on(self, region: Strip) -> Value:
        exponent = region.cone.local(self.exponent)
        if not region.is_integer(exponent):
            raise UndecidedError("an exponent is no integer")
        if self.base:
            return [Term.power(self.base, exponent)]
        if region.holds(exponent - 1):
            return []
        return [Term.rational(Factored(self.base.ctx))] if region.holds(exponent) else Singular.POLE


@dataclass(eq=False, repr=False)
class CallNode(Node):
    """A factorial or its like at affine arguments, with its rule from `functions`."""

    rule: Callable[..., Value]
    arguments: Sequence[Affine]
    is_finite: bool = False

    def on(self, region: Strip) -> Value:
        return self.rule(region, *map(region.cone.local, self.arguments))


@dataclass(eq=False, repr=False)
class PowerNode(Node):
    """A node to an integer power. The inverse of a pole is 0, and that of 0 is a pole."""

    base: Node
    exponent: int

    def __post_init__(self) -> None:
        self.is_finite = self.base.is_finite and self.exponent > 0

    def on(self, region: Strip) -> Value:
        value = self.base.on(region)
        if isinstance(value, Singular):
            return [] if value is Singular.POLE and self.exponent < 0 else value
        if self.exponent > 0:
            return [value[0] ** self.exponent] if len(value) == 1 else _multiply([value] * self.exponent)
        if len(value) > 1 or any(term.specials for term in value):
            raise UndecidedError("a denominator is no hypergeometric term")
        if not value or any(region.vanishes(f.poly) for f, p in value[0].coefficient.powers.items() if p > 0):
            return Singular.POLE
        return [value[0] ** self.exponent]


@dataclass(eq=False, repr=False)
class ProductNode(Node):
    """A product. A zero factor makes it 0, unless another factor is not finite."""

    factors: Sequence[Node]

    def __post_init__(self) -> None:
        self.is_finite = all(factor.is_finite for factor in self.factors)

    def on(self, region: Strip) -> Value:
        values = [factor.on(region) for factor in self.factors if not factor.is_finite]
        if Singular.UNDEFINED in values:
            return Singular.UNDEFINED
        if Singular.POLE in values:
            values += [factor.on(region) for factor in self.factors if factor.is_finite]
            return Singular.UNDEFINED if _has_zero(values, region) else Singular.POLE
        postponed = None
        for factor in self.factors:
            if factor.is_finite and [] not in values:
                try:
                    values.append(factor.on(region))
                except Split as split:
                    postponed = postponed or split
        if [] in values:
            return []
        if postponed:
            raise postponed
        return _multiply([value for value in values if not isinstance(value, Singular)])


@dataclass(eq=False, repr=False)
class SumNode(Node):
    """A sum, in which similar terms are collected. Two infinite parts make it undefined."""

    parts: Sequence[Node]

    def __post_init__(self) -> None:
        self.is_finite = all(part.is_finite for part in self.parts)

    def on(self, region: Strip) -> Value:
        values = [part.on(region) for part in self.parts]
        singular = [value for value in values if isinstance(value, Singular)]
        if singular:
            return singular[0] if len(singular) == 1 else Singular.UNDEFINED
        return collect(term for value in values if not isinstance(value, Singular) for term in value)


@dataclass(eq=False, repr=False)
class PiecewiseNode(Node):
    """The value of the first branch whose test holds on the region."""

    branches: Sequence[tuple[Node, Test]]

    def on(self, region: Strip) -> Value:
        for node, test in self.branches:
            if test(region):
                return node.on(region)
        return Singular.UNDEFINED


def _has_zero(values: Sequence[Value], region: Strip) -> bool:
    """Whether a factor beside a pole is zero. Only a single index is worth a look at the polynomials."""
    finite = [value for value in values if not isinstance(value, Singular)]
    if region.length != 1 or [] in finite:
        return [] in finite
    return any(
        region.vanishes(factor.poly)
        for value in finite
        for factor, power in value[0].coefficient.powers.items()
        if power > 0 and len(value) == 1
    )


def _multiply(values: Sequence[list[Term]]) -> list[Term]:
    result = values[0]
    for value in values[1:]:
        checkpoint()
        products = [left * right for left in result for right in value]
        result = collect(products) if len(result) > 1 and len(value) > 1 else products
    return result
