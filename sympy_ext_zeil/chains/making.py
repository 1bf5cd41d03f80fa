"""CRMake: the chain expression of a formula on a grid, from the leaves of the formula to its root."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from sympy import Derivative, Dummy, Expr, Function, Piecewise, S, Symbol, beta, cos, exp, im, log, re, sin

from ..runtime import budget
from ..terms.constants import is_defined, value_at
from . import gammas, polynomial, rules
from .links import is_constant, linked, simple


class Grid(NamedTuple):
    """The points x = start + i*step."""

    x: Symbol
    start: Expr
    step: Expr

    def point(self, index: int) -> Expr:
        return self.start + index * self.step

    def since(self, index: int) -> Grid:
        return self._replace(start=self.point(index))

    def value(self, expr: Expr, index: int) -> Expr:
        """The formula's own value, without any chain."""
        budget.checkpoint()
        point = self.point(index)
        gammas.require_small(expr, self.x, point)
        binds = (part for part in expr.atoms(Expr) if self.x in getattr(part, "bound_symbols", ()))
        if expr.has(Derivative) or any(True for _ in binds):
            return expr.subs(self.x, point)
        return value_at(expr, {self.x: point})

    def stretches(self, expr: Expr, count: int) -> Iterator[tuple[int, int]]:
        """The first index and the length of each part of the grid on which one chain expression holds."""
        inner = (index for index in gammas.breaks(expr, *self) if index < count)
        return ((first, stop - first) for first, stop in pairwise(sorted({0, *inner, count})))


class Maker:
    """With ``one_stretch``, a factorial that starts at a zero or a pole is taken to stay there.

    Without ``factorials``, they are left as functions of chains.
    """

    def __init__(self, grid: Grid, *, one_stretch: bool = False, factorials: bool = True) -> None:
        self._grid, self._one_stretch, self._factorials = grid, one_stretch, factorials
        self._made: dict[Expr, Expr] = {}
        self._rotations: dict[Expr, Expr | None] = {}

    def chain(self, expr: Expr) -> Expr:
        if expr not in self._made:
            budget.checkpoint()
            self._made[expr] = self._make(expr)
        return self._made[expr]

    def _make(self, expr: Expr) -> Expr:
        x = self._grid.x
        if x not in expr.free_symbols:
            return expr
        if (degree := polynomial.degree(expr, x)) is not None and is_defined(expr):
            budget.require("max_degree", degree, "the degree", expr)
            return simple(polynomial.of_polynomial(expr, *self._grid), "+")
        if expr.is_Add or expr.is_Mul:
            return (rules.plus if expr.is_Add else rules.times)(*map(self.chain, expr.args))
        if expr.is_Pow or isinstance(expr, exp):
            base, exponent = expr.args if expr.is_Pow else (S.Exp1, expr.exp)
            return rules.power(self.chain(base), self.chain(exponent))
        if isinstance(expr, log):
            return rules.logarithm(self.chain(expr.args[0]))
        if isinstance(expr, sin | cos) and (rotation := self._rotation(expr.args[0])) is not None:
            return (re if isinstance(expr, cos) else im)(rotation)
        if expr.func in gammas.FUNCTIONS and (chain := self._factorial(expr)) is not None:
            return chain
        if isinstance(expr, Function) and not isinstance(expr, Piecewise) and self._has_plain_arguments(expr):
            arguments = list(map(self.chain, expr.args))
            return self._grid.value(expr, 0) if all(map(is_constant, arguments)) else expr.func(*arguments)
        return expr.subs(x, self.chain(x))

    @staticmethod
    def _has_plain_arguments(call: Expr) -> bool:
        return all(isinstance(argument, Expr) for argument in call.args)

    def _rotation(self, angle: Expr) -> Expr | None:
        if angle not in self._rotations:
            self._rotations[angle] = rules.rotation(self.chain(angle))
        return self._rotations[angle]

    def _factorial(self, call: Expr) -> Expr | None:
        """(24) and (25), for any function whose shift quotient is rational."""
        if (product := gammas.as_polynomial(call)) is not None:
            return self.chain(product)
        if not self._factorials or gammas.lines(call, *self._grid) is None:
            return None
        first, index = self._grid.value(call, 0), Dummy("i")
        first = gammas.resolved(first) if isinstance(call, beta) else first
        if first == 0 or not is_defined(first):
            return first if self._one_stretch else None
        sides = gammas.quotient(call, *self._grid, index)
        if sides is None:
            return None
        top, bottom = (simple(polynomial.of_polynomial(side, index, S.Zero, S.One), "+") for side in sides)
        return linked([first], "*", rules.times(top, 1 / bottom))
