"""The ways to a closed form, in the order in which they are tried."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from functools import partial

from sympy import (
    Add,
    And,
    Dummy,
    Eq,
    Expr,
    Integral,
    Ne,
    Piecewise,
    S,
    Symbol,
    default_sort_key,
    gamma,
)
from sympy.logic.boolalg import Boolean

from ...recurrences.recurrence import Recurrence
from ...runtime.errors import UndecidedError
from ...special.sequences import POLYNOMIALS
from ..ends.limits import DivergenceError
from ..parameters import at, integer_divisors, integer_roots
from ..problem import REFUSALS, PreparedIntegral, constant_factor, first_success
from ..reading.singularities import positive
from ..recurrence import sequence
from ..relation import primitive
from .entire import by_equation
from .euler import by_euler
from .parts import by_parts
from .rational import by_partial_fractions
from .signs import by_signs_of_roots
from .value import Value, tidy

_log = logging.getLogger(__name__)
# The seconds that SymPy may spend on an initial value: more if a closed form depends on it,
# and less if the Integral can stand for it.
_SECONDS_IF_NEEDED, _SECONDS_IF_WELCOME = 0.7, 0.2


def derived(integral: Integral, carry: bool = True) -> Value:
    """By the package's own methods. Raises an error that names the cause if they find none."""
    factor, integral = constant_factor(integral)
    if integral.function.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        raise UndecidedError(f"the integrand of {integral} is not finite")
    return first_success(integral, partial(_of_problem, integral, carry)).times(factor)


def unconditional(integral: Integral, carry: bool) -> Expr:
    """A closed form that holds at all values of the parameters, as a proof needs it."""
    formula, condition = derived(integral, carry)
    if condition is not S.true:
        raise UndecidedError(f"{integral} is known to converge only if {condition}")
    return formula


def initial_value(integral: Integral, condition: Boolean, carry: bool, *, ask_sympy: bool = True) -> Value:
    """Of an integral that converges under the condition. If no closed form is found, it is the Integral."""
    return _value(integral, condition, carry, _SECONDS_IF_WELCOME if ask_sympy else 0)


def _value(integral: Integral, condition: Boolean, carry: bool, seconds: float) -> Value:
    try:
        return derived(integral, carry)
    except (*REFUSALS, DivergenceError):
        from .checked import confirmed

        return (confirmed(integral, condition, seconds) if seconds else None) or Value(integral)


def _of_problem(integral: Integral, carry: bool, problem: PreparedIntegral) -> Value:
    integers = sorted((s for s in integral.free_symbols if s.is_integer), key=default_sort_key)
    routes: list[Callable[[PreparedIntegral], Value]] = [
        partial(_by_primitive, integral, carry),
        partial(_by_fractional_gammas, integers),
        *(partial(_by_recurrence, integral, n, carry) for n in reversed(integers)),
        by_partial_fractions,
        by_euler,
        by_parts,
        partial(by_equation, partial(derived, carry=carry), carry),
    ]
    converges, found, failures = And(*problem.validity.conditions), [], []
    if converges is S.false:
        raise UndecidedError("the integral is not known to converge for any value of its parameters")
    for route in routes:
        try:
            found.append(route(problem))
        except REFUSALS as error:
            failures.append(error)
            continue
        # A later route may reach further, as when convergence ties n to another parameter.
        if found[-1].condition in (S.true, converges):
            return found[-1]
    if found:
        return found[0]
    raise failures[2] if integers else UndecidedError(f"{failures[0]}, and it has no integer parameter")


def _by_fractional_gammas(integers: Sequence[Symbol], problem: PreparedIntegral) -> Value:
    """For gamma(n/2 + 1) and its like, the recurrence would give a formula for each residue class."""
    value = by_euler(problem) if integers else Value(S.Zero)
    slopes = (call.args[0].diff(n) for call in value.formula.atoms(gamma) for n in integers)
    if not any(slope.is_Rational and slope.q > 1 for slope in slopes):
        raise UndecidedError("it is no quotient of gamma functions with fractional slopes")
    return value


def _by_primitive(integral: Integral, carry: bool, problem: PreparedIntegral) -> Value:
    if (relation := primitive(problem)) is None:
        raise UndecidedError("the integrand has no antiderivative of its own kind")
    _log.debug("the integrand is a derivative, so the integral is a difference of two limits")
    multiple = relation.field.expanded(relation.multiples[0])
    formula = tidy(relation.boundary / multiple)
    zeros = {factor: _zeros(factor) for factor in integer_divisors({multiple, *relation.validity.divisors})}
    condition = And(*relation.validity.conditions, *(Ne(f, 0) for f, found in zeros.items() if found is None))
    points = [point for found in zeros.values() for point in found or ()]
    cases = []
    for point in points:
        equal = And(*(Eq(symbol, value) for symbol, value in point.items()))
        is_covered = any(len(other) < len(point) and _implies(point, other) for other in points)
        if equal is S.false or is_covered or condition.xreplace(point) is S.false:
            continue
        special = _value(at(integral, point), condition.xreplace(point), carry, _SECONDS_IF_NEEDED)
        if special.formula != formula.xreplace(point):
            cases += Value(special.or_else(integral), equal).cases()
    return Value(Piecewise(*cases, (formula, True)), condition)


def _implies(point: dict[Symbol, Expr], other: dict[Symbol, Expr]) -> bool:
    return all((symbol - value).xreplace(point) == 0 for symbol, value in other.items())


def _zeros(factor: Expr) -> list[dict[Symbol, Expr]] | None:
    """Substitutions that cover the integer zeros of an irreducible polynomial, if it is simple enough."""
    symbols = sorted(factor.free_symbols, key=default_sort_key)
    if (roots := integer_roots(factor, symbols[0])) is not None:
        return [{symbols[0]: S(root)} for root in roots]
    powers = [term.as_coeff_Mul()[1].as_base_exp() for term in Add.make_args(factor)]
    is_monomials = all(base.is_Symbol and exponent.is_Integer for base, exponent in powers)
    if is_monomials and all(term.is_nonnegative for term in Add.make_args(factor)):
        return [dict.fromkeys(symbols, S.Zero)]
    slopes = {symbol: slope for symbol in symbols if (slope := factor.diff(symbol)).is_Integer and slope}
    if slopes:
        symbol = min(slopes, key=lambda s: abs(slopes[s]))
        return [{symbol: (symbol - factor / slopes[symbol]).expand()}]
    return None


def _by_recurrence(integral: Integral, n: Symbol, carry: bool, problem: PreparedIntegral) -> Value:
    degrees = [call.args[0] for piece in problem.pieces for call in piece.integrand.atoms(*POLYNOMIALS)]
    if len(set(degrees)) == 1 and (degrees[0] - n).free_symbols and not (degrees[0] - n).has(n):
        return _from(integral, n, n - degrees[0], 1, carry)
    if not n.is_nonnegative:
        return _by_sign(integral, n, carry)
    if n.is_positive or n.is_even is not None:
        return _from(integral, n, S.Zero, 1, carry)

    def initial(i: int, condition: Boolean) -> Value:
        value = _value(at(integral, {n: S(i)}), condition, carry, _SECONDS_IF_NEEDED)
        if value.formula.has(Integral):
            raise UndecidedError(f"it has a recurrence in {n}, but no closed form is found for {n} = {i}")
        return value

    data, condition = sequence(problem, n, 0, carry, initial)
    cases = []
    for signed, test in by_signs_of_roots(data, condition):
        recurrence = Recurrence._of(signed)
        if (formula := recurrence.solve()) is None:
            raise UndecidedError(f"no closed form is found for its recurrence\n{recurrence}")
        cases.append((formula, test))
    # Outside all the cases of the signs, the formula is undefined.
    return Value(Piecewise(*cases), And(n >= data.first, condition))


def _from(integral: Integral, n: Symbol, first: Expr, direction: int, carry: bool) -> Value:
    """For n = first + direction*i, with a natural number i as the parameter."""
    index, count = Dummy(n.name, integer=True, nonnegative=True), direction * (n - first)
    value = derived(integral.xreplace({n: first + direction * index}), carry)
    formula, condition = (part.xreplace({index: count}) for part in value)
    return Value(formula, And(positive(count, strict=False), condition))


def _by_sign(integral: Integral, n: Symbol, carry: bool) -> Value:
    values, failures = [], []
    for first, direction in [(S.Zero, 1), (S.NegativeOne, -1)][bool(n.is_negative) :]:
        try:
            values.append(_from(integral, n, first, direction, carry))
        except (*REFUSALS, DivergenceError) as error:
            failures.append(error)
    if len(values) < 2:
        if not values:
            raise UndecidedError(str(failures[0]))
        return values[0]
    condition = values[0].condition | values[1].condition
    is_whole = condition == (n >= 0) | (n <= -1)
    return Value(
        Piecewise((values[0].formula, n >= 0), (values[1].formula, True)), S.true if is_whole else condition
    )
