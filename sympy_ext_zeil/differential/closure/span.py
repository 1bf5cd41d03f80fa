"""The subspace of a `Module` that some elements span under derivatives and shifts, with its matrices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from sympy import Expr, S, Symbol

from ...algebra.actions import Action, Derivative
from ...algebra.fraction import Frac
from ...algebra.ore import first_dependence
from ...runtime import budget
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ...special.equations import Known, respelled
from ...terms.constants import Field
from ..germ import Germ, normalized
from ..linear import D
from .module import Module
from .monomials import ONE, Element, Monomial

#: For each monomial of a basis, its image under each action.
Images = dict[Monomial, dict[Action, Element]]


def applied(module: Module, action: Action, element: Element) -> Element:
    """The derivative or the shift of an element. The action counts the variables as the module does."""
    act = module.derivative if isinstance(action, Derivative) else module.shifted
    return act(element, module.variables[action.variable])


def closure(
    module: Module, start: Iterable[Monomial], actions: Sequence[Action], rounds: int, dimension: int
) -> Images | None:
    """Extend the monomials until their span is closed under the actions. None if that passes a bound."""
    images, fresh = Images(), list(start)
    for _ in range(rounds):
        budget.checkpoint()
        images |= {m: {action: applied(module, action, {m: S.One}) for action in actions} for m in fresh}
        reached = (m for monomial in fresh for image in images[monomial].values() for m in image)
        fresh = list({m: None for m in reached if m not in images})
        if not fresh or len(images) > dimension:
            break
    return None if fresh else images


class Span:
    """The least space with a basis of monomials that holds some elements and is closed under some actions.

    Its scalars are in `field`, whose first generators are the module's variables, and which can also read
    the given ``scalars``. Row i of ``matrices[action]`` holds the coordinates of the image of ``basis[i]``.
    """

    def __init__(
        self,
        module: Module,
        elements: Sequence[Element],
        actions: Sequence[Action],
        most: int,
        scalars: Sequence[Expr] = (),
    ) -> None:
        images = closure(module, {m: None for element in elements for m in element}, actions, most, most)
        if images is None:
            raise UndecidedError(f"the function spans more than {most} dimensions")
        self.basis = list(images)
        everything = [*elements, *(image for row in images.values() for image in row.values())]
        self.field = Field(module.variables, [*(c for e in everything for c in e.values()), *scalars])
        self.matrices = {a: [self.coordinates(row[a]) for row in images.values()] for a in actions}

    def coordinates(self, element: Element) -> list[Frac]:
        """The coordinates of one of the elements that the span was made for."""
        zero = Frac.constant(self.field.ctx, 0)
        return [self.field.read(element[m]) if m in element else zero for m in self.basis]

    def orbit(self, vector: list[Frac], action: Action) -> Iterator[list[Frac]]:
        """The coordinates of f, ∂f, ∂∂f and so on, from those of f."""
        while True:
            yield vector
            following = [action.derived(value) for value in vector]
            for value, row in zip(map(action.twisted, vector), self.matrices[action]):
                following = [
                    total + value * entry if value and entry else total
                    for total, entry in zip(following, row)
                ]
            vector = following


def equation_of(expr: Expr, x: Symbol, known: Known) -> Germ:
    """A linear differential equation with a polynomial right-hand side. It holds where f is analytic.

    It is the first linear dependence among 1, f, f', f'' and so on (Stanley 1980). A rational function gets a
    homogeneous equation of order 1, and not itself as one of order 0.
    """
    module, one = Module(x, algebraic=True, known=known), {ONE: S.One}
    try:
        element = module.read(respelled(expr, x))
        span = Span(module, [one, element], [D], budget.limit("max_exceptional"))
    except NotHypergeometricError as reason:
        raise UndecidedError(
            f"no linear differential equation in {x} is known for {expr}: {reason}"
        ) from None
    ctx, vector = span.field.ctx, span.coordinates(element)
    if any(vector[1:]):
        constant, *operator = first_dependence(ctx, chain([span.coordinates(one)], span.orbit(vector, D)))
    else:
        constant, operator = ctx.constant(0), first_dependence(ctx, span.orbit(vector, D))
    return normalized(span.field, [Frac(poly) for poly in operator], Frac(-constant))
