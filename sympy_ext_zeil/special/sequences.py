"""The records applied along a function's first argument, its index."""

from __future__ import annotations

from sympy import Expr, S
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..runtime import budget
from ..terms.constants import normal_form
from .lookup import RECORDS, functions_with, record_of

#: The functions that have a recurrence in their index, and are no hypergeometric terms.
SEQUENCES = functions_with("recurrence")
#: Those whose recurrence holds at any index.
TWO_SIDED = tuple(record.function for record in RECORDS.values() if record.first_index is None)
#: Those for which f(j) and f(j + 1) span a space that holds all shifts and all derivatives.
LADDERS = functions_with("recurrence", "ladder")
POLYNOMIALS = tuple(function for function in LADDERS if issubclass(function, OrthogonalPolynomial))
#: Those that are no polynomials, and whose recurrence holds at any order.
BESSELS = tuple(function for function in LADDERS if function in TWO_SIDED and function not in POLYNOMIALS)


def member(call: Expr, index: Expr) -> Expr:
    """The function of the same family and argument with another index."""
    return call.func(index, *call.args[1:], evaluate=False)


def recurrence_at(call: Expr, j: Expr) -> list[Expr]:
    """The coefficients of f(j), f(j + 1), ... in the recurrence of the call's family."""
    recurrence = record_of(call).recurrence
    assert recurrence is not None
    return [S(coefficient) for coefficient in recurrence(j, *call.args[1:])]


def ladder_derivative(call: Expr) -> Expr:
    """The derivative in the last argument, as a combination of the call and the next member."""
    ladder = record_of(call).ladder
    assert ladder is not None
    c, u, v = map(S, ladder(*call.args))
    return u / c * call + v / c * member(call, call.args[0] + 1)


def whole_part(index: Expr) -> int:
    """The floor of the rational constant in an index."""
    return int(index.as_coeff_Add(rational=True)[0] // 1)


def by_lowest_members(call: Expr) -> Expr:
    """The call in terms of the two members of its family whose index has a constant in [0, 2)."""
    index, *others = call.args
    whole = whole_part(index)
    budget.require("max_shift", abs(whole), "the shift of a sequence's index")
    low, high = (call.func(index - whole + i, *others) for i in (0, 1))
    for j in range(whole) if whole > 0 else range(-1, whole - 1, -1):
        a, b, c = recurrence_at(call, index - whole + j)
        if whole > 0:
            low, high = high, normal_form(-(a * low + b * high) / c)
        else:
            low, high = normal_form(-(b * low + c * high) / a), low
    return low


def by_lowest_indices(value: Expr, kinds: tuple[type, ...] = TWO_SIDED) -> Expr:
    """Apply `by_lowest_members` to each call of these kinds whose recurrence holds at any index."""
    calls = (call for call in value.atoms(*kinds) if record_of(call).first_index is None)
    return value.xreplace(
        {call: by_lowest_members(call) for call in calls if whole_part(call.args[0]) not in (0, 1)}
    )
