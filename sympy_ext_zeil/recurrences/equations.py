"""A recurrence and its initial values, read from what a user types."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from sympy import Add, Dummy, Equality, Expr, Pow, S, Symbol, Tuple, exp, numbered_symbols
from sympy.core.function import AppliedUndef

from ..algebra import polynomials
from ..algebra.fraction import Frac
from ..runtime import arguments, budget
from ..runtime.errors import ZeilbergerError, brief
from ..terms.constants import Field, is_defined
from ..terms.reading.masking import exact
from ..terms.zeros import is_zero
from . import histories
from .axis import integer_zeros
from .definition import Definition
from .evaluating import values


class TooFewValuesError(ZeilbergerError):
    """The equation and the given values leave a term open."""


class InconsistentValuesError(ZeilbergerError):
    """The given values contradict the equation."""


class GeneralSolution(NamedTuple):
    """A sequence whose initial values are linear in some constants."""

    definition: Definition
    free_constants: list[Symbol]


def integer(value: object, role: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise ZeilbergerError(f"{role} must be an integer, not {value!r}")
    return int(value.__index__())


def length_of(count: object) -> int:
    """The number of terms that a user asks for."""
    if (length := integer(count, "the number of terms")) < 0:
        raise ZeilbergerError(f"the number of terms must not be negative, but it is {length}")
    return length


def function_of(function: Callable[[Expr], Expr] | Expr, example: str) -> Callable[[Expr], Expr]:
    """The argument of ``as_equation``, for which ``S(n)`` may stand in place of S."""
    if isinstance(function, AppliedUndef):
        function = function.func
    if (isinstance(function, Expr) and not function.is_Function) or not callable(function):
        raise ZeilbergerError(f'as_equation takes a function such as Function("{example}"), not {function!r}')
    return function


def read(equation: object, unknown: object, initial_values: object, start: object) -> Definition:
    """The sequence that the arguments of `Recurrence.from_equation` define."""
    if not (isinstance(unknown, AppliedUndef) and len(unknown.args) == 1 and unknown.args[0].is_Symbol):
        raise ZeilbergerError(f"the unknown must be a function of one symbol, such as S(n), not {unknown!r}")
    expr, given = one_side(equation), _initial_values(initial_values, unknown)
    begin = None if start is None else integer(start, "start")
    if histories.has_history(expr, unknown):
        return _with_history(expr, unknown, given, begin)
    coefficients, rhs, lowest = shifted(expr, unknown)
    begin = min(given, default=0) if begin is None else begin + lowest
    typed, singular = _cleared(coefficients, rhs, unknown.args[0], begin, given)
    if given or not typed.order:
        return _completed(typed, singular, unknown)
    return _general(typed, singular, _constants(expr)).definition


def general_solution(equation: Expr, unknown: Expr, first: int, names: Iterator[Symbol]) -> GeneralSolution:
    """All solutions of ``equation == 0``, from the first index or from past the last singular point."""
    if histories.has_history(equation, unknown):
        definition = _with_history(equation, unknown, {}, None)
        symbols = Tuple(*definition.initial_values.values()).free_symbols - equation.free_symbols
        return GeneralSolution(definition, sorted(symbols, key=str))
    coefficients, rhs, _ = shifted(equation, unknown)
    return _general(*_cleared(coefficients, rhs, unknown.args[0], first, {}), names)


def has_rational_coefficients(coefficients: Sequence[Expr], n: Symbol) -> bool:
    """Whether they are rational functions of n, or of powers such as q**n."""
    powers = {power: Dummy() for c in coefficients for power in c.atoms(Pow, exp) if _is_q_power(power, n)}
    masked = [c.xreplace(powers) for c in coefficients]
    if powers:
        return not Tuple(*masked).has(n) and all(c.is_rational_function(*powers.values()) for c in masked)
    return all(c.is_rational_function(n) for c in masked)


def _is_q_power(power: Expr, n: Symbol) -> bool:
    return bool(
        power.exp.has(n) and power.base != -1 and not power.base.has(n) and not power.exp.diff(n).has(n)
    )


def shifted(expr: Expr, unknown: Expr) -> tuple[list[Expr], Expr, int]:
    """The coefficients and the right-hand side once the lowest shift is 0, and what that shift was."""
    n, by_shift = unknown.args[0], _linear_form(expr, unknown)
    rhs = -by_shift.pop(None, S.Zero)
    by_shift = {shift: c for shift, c in by_shift.items() if not is_zero(c)}
    shifts = [shift for shift in by_shift if shift is not None]
    if not shifts:
        raise ZeilbergerError(f"the equation {brief(expr)} = 0 does not contain {unknown}")
    lowest = min(shifts)
    budget.require("max_shift", max(shifts) - lowest, "the order of the equation")
    coefficients = [by_shift.get(i, S.Zero).subs(n, n - lowest) for i in range(lowest, max(shifts) + 1)]
    return coefficients, rhs.subs(n, n - lowest), lowest


def _constants(expr: Expr) -> Iterator[Symbol]:
    taken = {symbol.name for symbol in expr.free_symbols}
    return (symbol for symbol in numbered_symbols("C") if symbol.name not in taken)


def _general(typed: Definition, singular: Sequence[int], names: Iterator[Symbol]) -> GeneralSolution:
    """The general solution, which begins past the last n at which the equation leaves a term open."""
    from .solving.general import with_plain_constants

    start = max([typed.start, *(n + 1 for n in _open_points(typed, singular))])
    constants = list(islice(names, typed.order))
    general = replace(typed, start=start, initial_values=dict(enumerate(constants, start)))
    is_plain = general.is_q or not constants
    return GeneralSolution(general if is_plain else with_plain_constants(general, constants), constants)


def _open_points(typed: Definition, singular: Sequence[int]) -> set[int]:
    return {*singular, *integer_zeros(typed.ring, typed.polynomials[-1], typed.start)}


def _with_history(expr: Expr, unknown: Expr, given: dict[int, Expr], start: int | None) -> Definition:
    """The sequence of an equation with sums over earlier terms.

    By default the equation holds from the first n for which it gives a term that has predecessors.
    """
    n = unknown.args[0]
    coefficients, rhs, lowest = shifted(histories.without_history(expr, unknown), unknown)
    least, *_, most = histories.shifts(expr, unknown) * 2
    first, seeds = min(given, default=0), max(most - least, 1)
    if not given:
        given = histories.first_term(expr, unknown) or dict(zip(range(seeds), _constants(expr)))
        seeds = len(given)
    start = first + seeds - most if start is None else start
    start_past_poles = max([start, *(pole + 1 for pole in poles([expr], n, start))])
    typed, singular = _cleared(coefficients, rhs, n, max(start_past_poles + lowest, first), given)
    stop = max([*given, *(i + typed.order for i in (typed.start, *_open_points(typed, singular)))]) + 1
    budget.require("max_terms", (stop - first) ** 2, "the size of the sums that give the initial values")
    terms = histories.unrolled(expr, unknown, given, start, stop)
    return _completed(replace(typed, initial_values=terms), singular, unknown)


def one_side(equation: object) -> Expr:
    """A user's equation as one finite, exact expression that equals zero."""
    if isinstance(equation, bool) or equation is S.true or equation is S.false:
        raise ZeilbergerError(f"the equation is just {equation}; write it as Eq(lhs, rhs), not with ==")
    if isinstance(equation, Equality):
        equation = equation.lhs - equation.rhs
    expr = exact(arguments.expression(equation, "the equation"))
    if not is_defined(expr):
        raise ZeilbergerError(f"the equation {brief(expr)} = 0 is not finite")
    return expr


def _linear_form(expr: Expr, unknown: Expr) -> dict[int | None, Expr]:
    """The coefficient of S(n + i) for each shift i, and under None the part without S."""
    n = unknown.args[0]
    shifts = {}
    for call in expr.atoms(unknown.func):
        shift = (call.args[0] - n).expand() if len(call.args) == 1 else S.NaN
        if not shift.is_Integer:
            raise ZeilbergerError(f"the argument of {brief(call)} must be {n} plus an integer")
        shifts[call] = int(shift)

    def form(part: Expr) -> dict[int | None, Expr]:
        if part in shifts:
            return {shifts[part]: S.One}
        if not part.has(*shifts):
            return {None: part}
        if part.is_Add:
            forms = [form(term) for term in part.args]
            return {key: Add(*(f.get(key, 0) for f in forms)) for f in forms for key in f}
        factor, rest = part.as_independent(*shifts, as_Add=False)
        if factor == 1 or not part.is_Mul:
            raise ZeilbergerError(
                f"the equation must be linear in {unknown.func}, but it contains {brief(part)}"
            )
        return {key: factor * coefficient for key, coefficient in form(rest).items()}

    return form(expr)


def _initial_values(given: object, unknown: Expr) -> dict[int, Expr]:
    if isinstance(given, Mapping):
        items = list(given.items())
    elif isinstance(given, Sequence) and not isinstance(given, str | bytes):
        items = list(enumerate(given))
    else:
        raise ZeilbergerError(f"the initial values must be a dict or a list, not {given!r}")
    found: dict[int, Expr] = {}
    for key, value in items:
        is_call = isinstance(key, unknown.func) and len(key.args) == 1
        index = integer(key.args[0] if is_call else key, "the index of an initial value")
        name = unknown.func(index)
        term = exact(arguments.expression(value, f"the initial value {name}"))
        if term.is_Matrix or not term.is_commutative:
            raise ZeilbergerError(f"the initial value {name} must be a scalar, not {brief(term)}")
        if term.has(unknown.args[0]):
            raise ZeilbergerError(
                f"the initial value {name} = {brief(term)} must not depend on {unknown.args[0]}"
            )
        if found.setdefault(index, term) != term:
            raise InconsistentValuesError(
                f"inconsistent initial values: {name} is both {brief(found[index])} and {brief(term)}"
            )
    return dict(sorted(found.items()))


def _cleared(
    coefficients: Sequence[Expr], rhs: Expr, n: Symbol, start: int, given: Mapping[int, Expr]
) -> tuple[Definition, list[int]]:
    """The equation with polynomial coefficients, and the n at which the typed one divides by zero."""
    if any(power.exp.has(n) and power.base != -1 for c in coefficients for power in c.atoms(Pow, exp)):
        from .qsolving.sequences import typed

        return typed(coefficients, rhs, n, start, given)
    field, singular = Field([n], coefficients), poles([*coefficients, rhs], n, start)
    for atom in field.generators[1:]:
        if atom.has(n):
            raise ZeilbergerError(f"the coefficients must be rational functions of {n}, but one has {atom}")
    fractions = [field.read(coefficient) for coefficient in coefficients]
    multiplier = polynomials.lcm([fraction.denominator for fraction in fractions])
    polys = [fraction.numerator * (multiplier / fraction.denominator) for fraction in fractions]
    content = polynomials.gcd([c for poly in polys for c in polynomials.coefficients(poly, 0)])
    if polys[-1].leading_coefficient() < 0:
        content = -content
    rhs *= field.factored(Frac(multiplier, content).factored())
    return Definition(field, tuple(poly / content for poly in polys), rhs, start, given), singular


def poles(values: Sequence[Expr], n: Symbol, start: int) -> list[int]:
    """The integers from ``start`` on at which one of the values divides by a rational function that is 0."""
    powers = (power for expr in values for power in _divisions(expr))
    divisors = [power.base for power in powers if power.has(n) and power.base.is_rational_function(n)]
    field = Field([n], divisors)
    return sorted({r for d in divisors for r in integer_zeros(field, field.read(d).numerator, start)})


def _divisions(expr: Expr) -> list[Expr]:
    """The negative powers in sums and products. Those inside a function are its own affair."""
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        return []
    inner = [power for argument in expr.args for power in _divisions(argument)]
    return [expr, *inner] if expr.is_Pow and expr.exp.is_negative else inner


def _completed(typed: Definition, singular: Sequence[int], unknown: Expr) -> Definition:
    """Check that the given values fix one sequence, and keep the ones that it takes."""
    order, start, given = typed.order, typed.start, typed.initial_values
    open_points = _open_points(typed, singular)
    budget.require("max_terms", max([start, *given]) - typed.first, "the span of the initial values")
    needed = [*range(typed.first, start + order), *sorted(n + order for n in open_points)]
    if missing := [index for index in needed if index not in given]:
        names = ", ".join(str(unknown.func(index)) for index in missing[:10])
        raise TooFewValuesError(f"too few initial values: the equation does not determine {names}")
    for index, value in given.items():
        if index >= start and not is_defined(value):
            raise ZeilbergerError(
                f"the initial value {unknown.func(index)} must be finite, not {brief(value)}"
            )
    definition = replace(typed, initial_values={index: given[index] for index in needed})
    terms = values.terms(definition, max(given, default=start - 1) + 1)
    for index, value in given.items():
        if value is not terms[index] and not is_zero(value - terms[index]):
            raise InconsistentValuesError(
                f"inconsistent initial values: the equation gives {unknown.func(index)} = "
                f"{brief(terms[index])}, not {brief(value)}"
            )
    for n in sorted(open_points.difference(singular)):
        if not definition.holds_at(terms, n):
            indices = ", ".join(str(unknown.func(n + i)) for i in range(order + 1))
            raise InconsistentValuesError(f"inconsistent initial values: the equation fails for {indices}")
    if not singular:
        return definition
    start = singular[-1] + 1
    kept = {index: term for index, term in terms.items() if index < start + order or index in needed}
    return replace(definition, start=start, initial_values=kept)
