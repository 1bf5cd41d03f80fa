"""What may be stated about a special function."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from sympy import Expr, S

from ..numerics.routines import Routine, unknown

#: Each formula takes the arguments of the function, in SymPy's order.
Formula = Callable[..., Any]
Coefficients = Callable[..., Sequence[Expr | int]]


class BranchCut(NamedTuple):
    """The points ``start + s*direction`` for 0 <= s <= length. The direction is ±1 or ±I."""

    start: Expr
    direction: Expr
    length: Expr = S.Infinity


NEGATIVE_AXIS = (BranchCut(S.Zero, S.NegativeOne),)
BEYOND_ONE = (BranchCut(S.One, S.One),)
BELOW_MINUS_ONE = (BranchCut(S.NegativeOne, S.NegativeOne),)


class Progression(NamedTuple):
    """The points ``first + j*step`` for j = 0, 1, 2, ... With the step 0 it is one point."""

    first: Expr | int
    step: Expr | int = 0


class Difference(NamedTuple):
    """Raising the argument at ``position`` by 1 turns f into ``ratio*f + rest``."""

    position: int
    ratio_and_rest: Coefficients


class Generating(NamedTuple):
    """``formula(t, *other arguments)`` is the sum of f(n)*t**n over n >= 0, for the ordinary kind.

    The exponential kind has t**n/n! in place of t**n, and the Laurent kind sums over all integers n.
    """

    kind: Literal["ordinary", "exponential", "Laurent"]
    formula: Formula
    #: The least n of the sum, where the earlier members are undefined or do not fit.
    first: int = 0


@dataclass(frozen=True)
class Record:
    """The facts about one function, with SymPy's conventions. A fact that is left out is not known.

    Below, j is the function's first argument, its index, and z is its last.
    """

    function: Any
    #: The names of its arguments, of which m and n are natural numbers. Each count has its own record.
    arguments: str
    #: Arb's routine, which takes a ball for each argument and encloses the value.
    arb: Routine | None = None
    #: The function in terms of others, wherever that formula is defined.
    definition: Formula | None = None
    #: Whether the parameters are such that f is elementary, which SymPy's ``expand_func`` then shows.
    is_elementary: Formula | None = None
    #: Pairs of an argument and an exponent: f is that product of gamma functions, times the ``cofactor``.
    gammas: Callable[..., Sequence[tuple[Any, int]]] | None = None
    cofactor: Formula | None = None

    #: The coefficients of f(j), f(j + 1), ... in a combination that vanishes.
    recurrence: Coefficients | None = None
    #: The least j at which the recurrence holds. None if it holds at any j, and f is continuous in j.
    first_index: int | None = 0
    #: Given a step h, the coefficients of f(z), f(z + h) and f(z + 2*h) in a combination that vanishes.
    addition: Coefficients | None = None
    #: An inhomogeneous recurrence of order 1, by which f is the name of an indefinite sum.
    difference: Difference | None = None
    generating: Generating | None = None
    #: For a natural number j, f(2*j) in terms of other functions.
    even_index: Formula | None = None
    #: The c with f(n + 1, m + 1) = f(n, m) + c*f(n, m + 1), for n >= 0 and any integer m.
    triangle: Formula | None = None
    #: For an integer j, the value at the index -j.
    negative_index: Formula | None = None
    #: An enclosure for real j >= 2, in which `DISC` is a number of modulus <= 1. None for other parameters.
    large_index: Formula | None = None
    #: f(z)*f(1 - z).
    reflection: Formula | None = None
    #: Given z and m, the product of f(z + i/m) over 0 <= i < m.
    multiplication: Formula | None = None
    #: Given the arguments and m, the sum of f at z + i/m over 0 <= i < m.
    distribution: Formula | None = None

    #: The coefficients of f, f', f'', ... in a combination that vanishes.
    equation: Coefficients | None = None
    #: A singular point of that equation at which f is a power series all the same.
    regular_at: int | None = None
    #: In place of an equation, f' in terms of functions whose records have derivatives or equations.
    derivative: Formula | None = None
    #: Whether f is the integral of a simpler function, so that no derivative of f holds f again.
    is_primitive: bool = False
    #: (c, u, v) with c*f'(j) = u*f(j) + v*f(j + 1).
    ladder: Coefficients | None = None

    #: Off these, f is meromorphic in all its arguments. None where the cuts are not stated.
    cuts: tuple[BranchCut, ...] | None = ()
    #: Whether the parameters are known to be such that the cuts vanish.
    is_uncut: Formula | None = None
    #: The z at which f is infinite for generic parameters, logarithmic singularities included.
    poles: tuple[Progression, ...] = ()
    #: The value where SymPy or the ``definition`` gives none, or one with needless poles. Else None.
    special_value: Formula | None = None
    #: The local form at singular points and at ±oo, see `local_forms`. It may be None for some parameters.
    near: Mapping[Expr | int, Formula] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return len(self.arguments.split())

    def admits(self, call: Expr) -> bool:
        """Whether the arguments that must be natural numbers are known to be."""
        naturals = (x for name, x in zip(self.arguments.split(), call.args) if name in ("m", "n"))
        return all(x.is_integer and x.is_nonnegative for x in naturals)


def for_integers(formula: Formula) -> Formula:
    """A formula that gives None unless the index is known to be an integer."""
    return lambda j, *others: formula(j, *others) if j.is_integer else None


def integer(ball: Any) -> int | None:
    """The integer that a ball is exactly, if it is one and fits a machine word."""
    is_whole = ball.imag.is_zero() and ball.real.is_integer() and abs(ball.real) < 2**62
    return int(ball.real.unique_fmpz()) if is_whole else None


def at_integers(routine: Routine, least: float = 0, most: float = 10**6) -> Routine:
    """A routine that takes its first argument as a Python integer, and knows no value at any other.

    Arb cannot be interrupted, so an index at which it would take minutes has no value either.
    """

    def checked(index: Any, *others: Any) -> Any:
        n = integer(index)
        return routine(n, *others) if n is not None and least <= n <= most else unknown()

    return checked
