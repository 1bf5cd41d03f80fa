"""Generic symbols in the place of the parameters of a claim that are declared integers."""

from __future__ import annotations

from itertools import islice

from sympy import (
    Dummy,
    Expr,
    FallingFactorial,
    RisingFactorial,
    Symbol,
    binomial,
    ceiling,
    floor,
)
from sympy.core.function import AppliedUndef

from ..holonomic.continuity import require_continuous
from ..numerics.sampling import generic_points
from ..runtime.errors import UndecidedError, brief
from ..terms.constants import Field, is_defined, normal_form, value_at
from ..terms.zeros import is_zero
from .claims import Claim

_WITNESS_ATTEMPTS = 20


def stand_ins(claim: Claim) -> dict[Symbol, Symbol]:
    """A generic symbol for each integer parameter. Raises UndecidedError where that would not be sound."""
    sides, n, parameters = (claim.lhs, claim.rhs), claim.n, claim.parameters
    integers = set(claim.integer_parameters)
    for total in claim.sums:
        if any(limit.free_symbols - {n} for limit in total.limits[-1][1:]):
            raise UndecidedError(f"the limits of {brief(total)} depend on a parameter, and not on {n} alone")
    for side in sides:
        for call in side.atoms(floor, ceiling, AppliedUndef):
            if call.is_integer and call.has(*parameters):
                raise UndecidedError(f"{brief(call)} is an integer that depends on a parameter")
        require_continuous(side, n, claim.start)
    names = [symbol.name for side in sides for symbol in side.atoms(Symbol) - integers] + [n.name]
    names += [symbol.name for symbol in integers]
    return {m: Symbol(m.name) if names.count(m.name) == 1 else Dummy(m.name) for m in integers}


def require_witness(claim: Claim, index: int, generic_value: Expr) -> None:
    """Raise UndecidedError unless sides that differ for generic parameters differ for integers too.

    The m of ``binomial(k, m)`` may be meant as an integer, even if it is not declared one.
    """
    if is_defined(generic_value) and all(atom.is_Symbol for atom in Field([], [generic_value]).generators):
        return  # A rational function that vanishes at all the integers is zero.
    difference, n = claim.lhs - claim.rhs, claim.n
    calls = difference.atoms(binomial, RisingFactorial, FallingFactorial)
    lengths = set().union(*(call.args[1].free_symbols for call in calls))
    integers = {m: m for m in claim.integer_parameters}
    for m in lengths & claim.parameters:
        if m.is_integer is None:
            integers[m] = Dummy(
                m.name, integer=True, positive=m.is_positive, nonnegative=not m.is_nonpositive
            )
    if not integers:
        return
    difference = difference.xreplace({call: recurrence.term(index) for call, recurrence in claim.given})
    for point in islice(generic_points(integers.values(), seed=difference), _WITNESS_ATTEMPTS):
        found = normal_form(value_at(difference, {m: point[integers[m]] for m in integers} | {n: index}))
        if is_defined(found) and not is_zero(found):
            return
    names = ", ".join(sorted(map(str, integers)))
    raise UndecidedError(
        f"at {n} = {index} the sides differ for generic {names}, but at no integer that was tried"
    )
