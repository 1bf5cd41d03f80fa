"""Equations with full history, in which a term depends on a sum over all the earlier ones.

If the equation E has the summand c(n) T(n), where T(n + 1) - T(n) is one term, then the combination
E(n + 1)/c(n + 1) - E(n)/c(n) is free of T. So each sum costs one order.
"""

from __future__ import annotations

from collections.abc import Mapping

from sympy import Add, Dummy, Expr, S, Sum, Symbol, factor_terms, hypersimp, powsimp

from ..runtime import budget, sympy_calls
from ..runtime.errors import ZeilbergerError, brief
from ..terms.constants import is_defined, normal_form, value_at
from ..terms.zeros import is_zero


def has_history(expr: Expr, unknown: Expr) -> bool:
    return any(total.has(unknown.func) for total in expr.atoms(Sum))


def without_history(expr: Expr, unknown: Expr) -> Expr:
    """An expression in shifts of the unknown that is zero at n, if ``expr`` is from n on."""
    n, k = unknown.args[0], Dummy("k", integer=True)
    partial_sums: dict[tuple[Expr, Expr], Symbol] = {}
    sums = [total for total in expr.atoms(Sum) if total.has(unknown.func)]
    expr = expr.xreplace({total: _by_partial_sums(total, unknown, k, partial_sums) for total in sums})
    steps = {symbol: symbol + weight.subs(k, n) * unknown for (weight, _), symbol in partial_sums.items()}
    for symbol in steps:
        budget.checkpoint()
        expr = _collected(expr, unknown, list(steps))
        if (factor := expr.diff(symbol)) == 0:
            continue
        quotient = (
            None if factor.has(unknown.func, *steps) else hypersimp(factor, n) if factor.has(n) else S.One
        )
        if quotient is None:
            raise ZeilbergerError(
                f"the factor of a sum over {unknown.func} must be one hypergeometric term in {n}"
            )
        top, bottom = quotient.as_numer_denom()
        expr = (bottom * expr.subs(n, n + 1).xreplace(steps) - top * expr).xreplace({symbol: S.Zero})
    return _collected(expr, unknown, [])


def _by_partial_sums(total: Sum, unknown: Expr, k: Symbol, symbols: dict[tuple[Expr, Expr], Symbol]) -> Expr:
    """The sum, with a symbol for each ``Sum(weight(k)*S(k), (k, low, n - 1))`` in it."""
    n = unknown.args[0]
    if len(total.limits) > 1 or has_history(total.function, unknown):
        raise ZeilbergerError(f"sums over {unknown.func} must not be nested, as they are in {brief(total)}")
    index, low, high = total.limits[0]
    if (high - low).expand().is_Integer:
        return value_at(Sum(total.function.subs(index, index + low), (index, 0, high - low)), {})
    calls = {call: Dummy() for call in total.function.atoms(unknown.func)}
    summand = total.function.xreplace(calls)
    result = _evaluated(Sum(summand.xreplace(dict.fromkeys(calls.values(), S.Zero)), (index, low, high)))
    for call, symbol in calls.items():
        argument, weight = call.args[0], summand.diff(symbol)
        slope = argument.diff(index)
        first, last = (
            argument.subs(index, end).expand() for end in ((low, high) if slope == 1 else (high, low))
        )
        if weight.has(*calls.values()):
            raise ZeilbergerError(
                f"the equation must be linear in {unknown.func}, but it contains {brief(total)}"
            )
        if slope not in (1, -1) or not (first.is_Integer and (last - n).is_Integer):
            raise ZeilbergerError(
                f"in {brief(total)}, the argument of {brief(call)} "
                f"must run from an integer to {n} plus an integer"
            )
        weight = weight.subs(index, slope * (k - argument.subs(index, 0)))
        for part in Add.make_args(weight.expand(denom=False, numer=False)):
            outer, inner = factor_terms(part).as_independent(k, as_Add=False)
            if inner.has(n):
                raise ZeilbergerError(
                    f"in {brief(total)}, the weights must be sums of products f({n})*g({index})"
                )
            ends = Sum(inner.subs(k, n + k) * unknown.func(n + k), (k, 0, last - n))
            result += outer * (symbols.setdefault((inner, first), Dummy()) + value_at(ends, {}))
    return result


def _evaluated(expr: Expr) -> Expr:
    return expr if (value := sympy_calls.doit(expr)) is None else value


def _collected(expr: Expr, unknown: Expr, symbols: list[Symbol]) -> Expr:
    """The expression as a linear form in the unknown and the symbols, each coefficient in lowest terms."""
    calls = {call: Dummy() for call in expr.atoms(unknown.func)}
    linear, parts = expr.xreplace(calls), {**calls, **{symbol: symbol for symbol in symbols}}
    if any(linear.diff(symbol).has(*parts.values()) for symbol in parts.values()):
        raise ZeilbergerError(f"the equation must be linear in {unknown.func}")
    rest = linear.xreplace(dict.fromkeys(parts.values(), S.Zero))
    # Factorials cancel only at a generic n; the equation is used only past the poles of its coefficients.
    n, generic = unknown.args[0], Dummy()
    weights = (normal_form(linear.diff(symbol).xreplace({n: generic})) for symbol in parts.values())
    return Add(rest, *(powsimp(weight).xreplace({generic: n}) * part for weight, part in zip(weights, parts)))


def unrolled(expr: Expr, unknown: Expr, given: Mapping[int, Expr], start: int, stop: int) -> dict[int, Expr]:
    """The given terms, and those below ``stop`` that the equation gives from n = ``start`` on."""
    terms, n = dict(given), unknown.args[0]
    for point in range(start, stop - shifts(expr, unknown)[-1]):
        budget.checkpoint()
        equation = value_at(expr, {n: point})
        if not is_defined(equation):
            continue
        equation = equation.xreplace({unknown.func(index): term for index, term in terms.items()})
        missing = [call for call in equation.atoms(unknown.func) if not is_zero(equation.diff(call))]
        if len(missing) > 1:
            name = min(missing, key=lambda call: call.args[0])
            raise ZeilbergerError(f"too few initial values: the equation does not determine {name}")
        rest = equation.xreplace(dict.fromkeys(equation.atoms(unknown.func), S.Zero))
        if missing:
            terms[int(missing[0].args[0])] = normal_form(-rest / equation.diff(missing[0]))
        elif not is_zero(rest):
            raise ZeilbergerError(f"inconsistent initial values: the equation fails at {n} = {point}")
    return dict(sorted(terms.items()))


def first_term(expr: Expr, unknown: Expr) -> dict[int, Expr]:
    """S(0), if the equation is inhomogeneous and gives it from no other term."""
    point = -shifts(expr, unknown)[-1]
    equation = value_at(expr, {unknown.args[0]: point})
    is_homogeneous = _evaluated(expr.replace(unknown.func, lambda _: S.Zero)) == 0
    if is_homogeneous or not is_defined(equation) or equation.atoms(unknown.func) != {unknown.func(0)}:
        return {}
    return unrolled(expr, unknown, {}, point, 1)


def shifts(expr: Expr, unknown: Expr) -> list[int]:
    """The i for which S(n + i) stands in the equation, or at an end of one of its sums."""
    arguments = [call.args[0] for call in expr.atoms(unknown.func)]
    for index, *ends in (total.limits[0] for total in expr.atoms(Sum)):
        arguments += [
            argument.subs(index, end) for argument in arguments if argument.has(index) for end in ends
        ]
    return sorted(
        {int(i) for argument in arguments if (i := (argument - unknown.args[0]).expand()).is_Integer}
    )
