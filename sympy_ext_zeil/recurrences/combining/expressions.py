"""A recurrence for an expression that is built from closed forms and known sequences by sums and products."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from math import lcm
from operator import add, mul

from sympy import Abs, Dummy, Eq, Expr, Max, Min, Mod, Piecewise, S, Symbol, ceiling, floor, harmonic

from ...runtime import budget
from ...runtime.errors import NotHypergeometricError, UndecidedError, brief
from ...special.lookup import functions_with, record_of
from ...special.rewriting import REMOVABLE, by_cases
from ...special.sequences import SEQUENCES, recurrence_at, whole_part
from ...terms.q.spelling import is_q_term, spelled
from ...terms.reading.quotients import tail_quotients
from .annihilators import Annihilator

_STEPS = (floor, ceiling, Mod, Abs, Min, Max)
_NAMED = (*SEQUENCES, *REMOVABLE, *functions_with("addition"))


def annihilator(expr: Expr, n: Symbol, known: Mapping[Expr, Annihilator]) -> Annihilator:
    """A recurrence for the expression's values at n >= 0. ``known`` has those of some subexpressions."""
    budget.checkpoint()
    if expr in known:
        return known[expr]
    if not expr.has(*known) and is_q_term(expr, [n]):
        return _of_q_terms(spelled(expr), n)
    if _is_hypergeometric(expr, n, known):
        return _of_terms(expr, n)
    if expr.is_Add or expr.is_Mul:
        plain = [part for part in expr.args if _is_hypergeometric(part, n, known)]
        parts = [annihilator(part, n, known) for part in expr.args if part not in plain]
        if plain and (expr.is_Add or expr.func(*plain).has(n)):
            parts.append(_of_terms(expr.func(*plain), n))
        return reduce(add if expr.is_Add else mul, parts)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return annihilator(expr.base, n, known) ** int(expr.exp)
    if isinstance(expr, Piecewise):
        return _of_cases(expr, n, known)
    if isinstance(expr, REMOVABLE):
        return annihilator(by_cases(expr, n), n, known)
    if isinstance(expr, _NAMED):
        return _of_named(expr, n)
    raise UndecidedError(
        f"no recurrence is known for {brief(expr)}: only sums and products of sequences have one"
    )


def needs_own_recurrence(expr: Expr, n: Symbol) -> bool:
    """Whether the expression has a function of n that has a recurrence, but is no hypergeometric term."""
    return any(call.has(n) for call in expr.atoms(*_STEPS, *_NAMED))


def _is_hypergeometric(expr: Expr, n: Symbol, known: Mapping[Expr, Annihilator]) -> bool:
    """Whether the expression is free of everything that the reader of hypergeometric terms cannot take."""
    return not (expr.has(*known) or is_q_term(expr, [n])) and not any(
        call.has(n) for call in expr.atoms(*_NAMED)
    )


def _of_q_terms(expr: Expr, n: Symbol) -> Annihilator:
    """Parts that are no q-hypergeometric terms must have recurrences with constant coefficients."""
    from ..qsolving import sequences

    try:
        return sequences.annihilator(expr, n)
    except NotHypergeometricError as error:
        if expr.is_Add or expr.is_Mul:
            parts = (annihilator(part, n, {}) for part in expr.args if expr.is_Add or part.has(n))
            return reduce(add if expr.is_Add else mul, parts)
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return _of_q_terms(expr.base, n) ** int(expr.exp)
        raise UndecidedError(f"no recurrence is known for {expr}: {error}") from None


def _of_terms(expr: Expr, n: Symbol) -> Annihilator:
    try:
        readable, index = _without_steps(expr, n)
        start, step, quotients = tail_quotients(readable, index)
    except NotHypergeometricError as error:
        raise UndecidedError(f"no recurrence is known for {brief(expr)}: {error}") from error
    budget.require("max_order", step, "the period", expr)
    # A term that belongs to one residue class is zero on the others, where it obeys its recurrence too.
    quotients = [quotient.xreplace({index: n}) for quotient in quotients]
    parts = [Annihilator.of([-quotient, *[S.Zero] * (step - 1), S.One], n, start) for quotient in quotients]
    return reduce(add, parts) if parts else Annihilator.of([S.One], n, start)


def _without_steps(expr: Expr, n: Symbol) -> tuple[Expr, Symbol]:
    """The expression with a Piecewise for floor, ceiling, Mod, Abs, Min and Max, and its variable."""
    if not expr.has(*_STEPS):
        return expr, n
    index = Dummy(n.name, integer=True, nonnegative=True)
    expr = expr.xreplace({n: index}).replace(
        lambda part: isinstance(part, Abs | Min | Max) and part.free_symbols == {index},
        lambda part: part.rewrite(Piecewise),
    )
    # What a floor takes away from a polynomial is periodic, like a remainder.
    periodic, period = {}, 1
    for call in expr.atoms(floor, ceiling, Mod):
        quotient = call.args[0] / call.args[1] if isinstance(call, Mod) else call.args[0]
        poly = quotient.as_poly(index)
        if call.has(index) and poly is not None and all(c.is_Rational for c in poly.coeffs()):
            periodic[call] = S.Zero if isinstance(call, Mod) else quotient
            period = lcm(period, *(c.q for c in poly.coeffs()))
    budget.require("max_order", period, "the period", expr)
    cases = []
    for residue in range(period):
        values = {call: trend + (call - trend).subs(index, residue) for call, trend in periodic.items()}
        cases.append(
            (expr.xreplace(values), Eq(Mod(index, period), residue) if residue < period - 1 else True)
        )
    return Piecewise(*cases), index


def _of_cases(expr: Piecewise, n: Symbol, known: Mapping[Expr, Annihilator]) -> Annihilator:
    """Each branch times the sequence that is 1 where the branch applies, and 0 elsewhere."""
    parts = []
    for i, (branch, _) in enumerate(expr.args):
        indicator = Piecewise(*((int(i == j), case.cond) for j, case in enumerate(expr.args)))
        if not _is_hypergeometric(indicator, n, known):
            raise UndecidedError(
                f"no recurrence is known for {brief(expr)}: a condition is not linear in {n}"
            )
        applies = _of_terms(indicator, n)
        parts.append(applies * annihilator(branch, n, known) if applies.order else applies)
    return reduce(add, parts)


def _of_named(call: Expr, n: Symbol) -> Annihilator:
    """The recurrence of a special function, from its record. The first argument must be linear in n."""
    argument, *others = call.args
    offset, varying = argument.expand().as_independent(n, as_Add=True)
    slope = (varying / n).expand()
    if slope.has(n) or any(other.has(n) for other in others):
        raise UndecidedError(
            f"no recurrence is known for {brief(call)}: {n} must enter its first argument linearly"
        )
    if addition := (record := record_of(call)).addition:
        return Annihilator.of([S(c) for c in addition(slope)], n, 0)
    # These may have any offset, as harmonic numbers do in the partial sums of 1/(k + x).
    is_free = isinstance(call, harmonic) or record.first_index is None
    whole = S(whole_part(offset)) if is_free else offset
    if not (slope.is_Integer and slope > 0 and whole.is_Integer):
        raise UndecidedError(
            f"no recurrence is known for {brief(call)}: its index must be a*{n} + b for integers a > 0, b"
        )
    if isinstance(call, harmonic) and not all(order.is_Integer for order in others):
        raise UndecidedError(f"no recurrence is known for {brief(call)}: its order is no integer")
    coefficients = recurrence_at(call, n + offset - whole)
    return Annihilator.of(coefficients, n, record.first_index or 0).subsequence(int(slope), int(whole))
