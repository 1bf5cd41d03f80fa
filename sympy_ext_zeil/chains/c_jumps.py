"""Functions with jumps in C, such as floor and Mod, where a rounding error can cost a whole step.

So their argument is not taken from a chain. It is written as a quotient of polynomials with integer
coefficients in the number of the point, which doubles compute exactly up to 2**53.
"""

from __future__ import annotations

from collections.abc import Callable

from sympy import Expr, Function, Heaviside, KroneckerDelta, Mod, S, Symbol, ceiling, floor, frac, sign
from sympy.core.relational import Relational

from .making import Grid

_INDEX = Symbol("((double) i)", real=True)
#: An irrational argument that is this close to an integer, relative to its size, is taken to be that integer.
_SLACK = "8.9e-16"


class Jumps:
    """Takes the jumps out of a formula. ``values`` then holds the C expression of each stand-in function."""

    def __init__(self, grid: Grid, text: Callable[[Expr], str]) -> None:
        self._grid, self._text = grid, text
        self.values: dict[type, Symbol] = {}

    def hidden(self, expr: Expr) -> Expr:
        """The formula with an undefined function of x in the place of each outermost jump."""
        if not expr.has(self._grid.x):
            return expr
        if self._grid.step == 0:
            return self._grid.value(expr, 0)
        if isinstance(expr, Relational):
            return expr.func(self._stand_in(self._quotient(expr.lhs - expr.rhs)), 0, evaluate=False)
        if isinstance(expr, floor | ceiling | frac | Mod | sign | Heaviside | KroneckerDelta):
            return self._stand_in(self._in_c(expr))
        return expr.func(*map(self.hidden, expr.args)) if expr.args else expr

    def _stand_in(self, code: str) -> Expr:
        function = Function(f"jump{len(self.values)}", real=True)
        self.values[function] = Symbol(code, real=True)
        return function(self._grid.x)

    def _in_c(self, call: Expr) -> str:
        argument, *others = call.args
        if isinstance(call, Mod | frac):
            modulus = others[0] if others else S.One
            top, bottom = self._sides(argument / modulus)
            whole = self._rounded("floor", argument / modulus)
            return f"(({top} - {bottom}*{whole})*{self._quotient(modulus)}/{bottom} + 0.0)"
        if isinstance(call, floor | ceiling):
            return self._rounded("floor" if isinstance(call, floor) else "ceil", argument)
        if isinstance(call, KroneckerDelta):
            return f"({self._quotient(argument - others[0])} == 0 ? 1.0 : 0.0)"
        value = self._quotient(argument)
        below, at_zero = ("-1.0", "0.0") if isinstance(call, sign) else ("0.0", self._quotient(others[0]))
        return f"({value} > 0 ? 1.0 : {value} < 0 ? {below} : {at_zero})"

    def _rounded(self, function: str, argument: Expr) -> str:
        value = self._quotient(argument)
        if _is_rational(self._at_index(argument)):
            return f"({function}({value}) + 0.0)"
        return f"({function}({value} {'+' if function == 'floor' else '-'} {_SLACK}*fabs({value})) + 0.0)"

    def _quotient(self, expr: Expr) -> str:
        top, bottom = self._sides(expr)
        return top if bottom == "(1.0)" else f"({top}/{bottom})"

    def _sides(self, expr: Expr) -> tuple[str, str]:
        top, bottom = self._at_index(expr).as_numer_denom()
        return f"({self._text(top)})", f"({self._text(bottom)})"

    def _at_index(self, expr: Expr) -> Expr:
        inner = self.hidden(expr).replace(
            lambda part: part.func in self.values, lambda call: self.values[call.func]
        )
        return inner.xreplace({self._grid.x: self._grid.start + _INDEX * self._grid.step})


def _is_rational(expr: Expr) -> bool:
    """Whether it is made of symbols and rational numbers by the four operations."""
    is_operation = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)
    return all(map(_is_rational, expr.args)) if is_operation else bool(expr.is_Symbol or expr.is_Rational)
