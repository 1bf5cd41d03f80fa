"""An identity as the user states it, and what an argument about it provides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from sympy import Expr, Float, Rational, S, Sum, Symbol, default_sort_key

from ..formulas.printing import Displayed, Line
from ..holonomic.parts import outermost_parts
from ..holonomic.spelling import respelled
from ..recurrences.equations import integer
from ..runtime import arguments
from ..runtime.errors import UndecidedError, ZeilbergerError, brief
from ..terms.constants import is_defined, value_at
from ..terms.reading.masking import exact


@dataclass(frozen=True)
class Claim:
    """``lhs == rhs`` for every integer n >= start. No float is left in it."""

    lhs: Expr
    rhs: Expr
    n: Symbol
    start: int

    @classmethod
    def read(cls, lhs: object, rhs: object, n: object, start: object) -> Claim:
        n = arguments.symbol(n, "the variable n")
        return cls(
            _side(lhs, "the left side", n), _side(rhs, "the right side", n), n, integer(start, "start")
        )

    @property
    def parameters(self) -> set[Symbol]:
        return set(self.lhs.free_symbols | self.rhs.free_symbols) - {self.n}

    @property
    def integer_parameters(self) -> list[Symbol]:
        return sorted((symbol for symbol in self.parameters if symbol.is_integer), key=default_sort_key)

    @property
    def sums(self) -> list[Sum]:
        return _outermost_sums(self.lhs, self.rhs)


class Argument(Displayed):
    """The reasoning that settles a claim."""

    #: The least n at which the sides differ.
    counterexample: int | None


class Transcript(Argument):
    """The printed lines and the verdict of another argument, which is how a proof is pickled."""

    def __init__(self, argument: Argument) -> None:
        self.counterexample, self._text = argument.counterexample, argument._shown()

    def _lines(self) -> Sequence[Line]:
        return self._text

    def _summary(self) -> None:
        return None


def failure(place: Line, left: Expr, right: Expr) -> Line:
    """The last line of a refutation."""
    left, right = (value if is_defined(value) else "undefined" for value in (left, right))
    return ["The first failure is at ", *place, ": the left side is ", left, " and the right side is ", right]


def _side(value: object, role: str, n: Symbol) -> Expr:
    side = arguments.expression(value, role)
    if side.is_Matrix or side.is_commutative is False:
        raise ZeilbergerError(f"{role} must be a scalar, not {brief(side)}")
    for number in side.atoms(Float):
        if Rational(number) != exact(number):
            raise UndecidedError(f"{role} has the rounded number {number}; write it as a Rational")
    side = respelled(exact(side), [n]).xreplace(
        {symbol: S.Zero for symbol in side.free_symbols - {n} if symbol.is_zero}
    )
    for total in _outermost_sums(side):
        for limit in total.limits:
            arguments.variable_and_index(n, limit[0])
        if n not in total.free_symbols and all(end.is_Integer for _, *ends in total.limits for end in ends):
            side = side.xreplace({total: value_at(total, {})})
    return side


def _outermost_sums(*sides: Expr) -> list[Sum]:
    return [part for part in outermost_parts(*sides) if isinstance(part, Sum)]
