"""An identity as the user states it, and what an argument about it provides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from sympy import Expr, Float, Function, Rational, S, Sum, Symbol, default_sort_key

from ..formulas.printing import Displayed, Line
from ..holonomic.parts import outermost_parts
from ..holonomic.spelling import respelled
from ..recurrences.definition import Definition
from ..recurrences.equations import integer
from ..recurrences.recurrence import Recurrence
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
    #: The sides that were given by a recurrence, each with the call S(n) that stands for it.
    given: tuple[tuple[Expr, Recurrence], ...] = ()

    @classmethod
    def read(cls, lhs: object, rhs: object, n: object, start: object) -> Claim:
        n = arguments.symbol(n, "the variable n")
        first, sides = integer(start, "start"), []
        given: list[tuple[Expr, Recurrence]] = []
        for value, role in ((lhs, "the left side"), (rhs, "the right side")):
            if isinstance(value, Recurrence):
                _require_fitting(value._definition, role, n, first)
                given.append((Function("ST"[len(given)], commutative=True)(n), value))
            sides.append(given[-1][0] if isinstance(value, Recurrence) else _side(value, role, n))
        return cls(sides[0], sides[1], n, first, tuple(given))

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


def _require_fitting(sequence: Definition, role: str, n: Symbol, start: int) -> None:
    if sequence.n != n:
        raise ZeilbergerError(
            f"{role} is a recurrence in {sequence.n}, so n must be that very symbol, not {n}"
        )
    if start < max(sequence.first, 0):
        raise ZeilbergerError(
            f"{role} is a recurrence, which is compared from start={max(sequence.first, 0)} on"
        )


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
