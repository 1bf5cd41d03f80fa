"""A recurrence and its initial values, read from what a user types."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sympy import Add, Equality, Expr, S, Symbol
from sympy.core.function import AppliedUndef

from .. import arguments, budget
from ..algebra import polynomials
from ..algebra.fraction import Frac
from ..errors import ZeilbergerError
from ..terms.reading.masking import exact
from .constants import Field, is_defined
from .definition import Definition
from .evaluating import values
from .zeros import integer_zeros, is_zero


def integer(value: object, role: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise ZeilbergerError(f"{role} must be an integer, not {value!r}")
    return int(value.__index__())


def read(equation: object, unknown: object, initial_values: object, start: object) -> Definition:
    """The sequence that the arguments of `Recurrence.from_equation` define."""
    if not (isinstance(unknown, AppliedUndef) and len(unknown.args) == 1 and unknown.args[0].is_Symbol):
        raise ZeilbergerError(f"the unknown must be a function of one symbol, such as S(n), not {unknown!r}")
    n = unknown.args[0]
    by_shift = _linear_form(_one_side(equation), unknown)
    rhs = -by_shift.pop(None, S.Zero)
    by_shift = {shift: c for shift, c in by_shift.items() if not is_zero(c)}
    shifts = [shift for shift in by_shift if shift is not None]
    if not shifts:
        raise ZeilbergerError(f"the equation {equation} does not contain {unknown}")
    lowest = min(shifts)
    budget.require("max_shift", max(shifts) - lowest, "the order of the equation")
    coefficients = [by_shift.get(i, S.Zero).subs(n, n - lowest) for i in range(lowest, max(shifts) + 1)]
    given = _initial_values(initial_values, unknown)
    begin = min(given, default=0) if start is None else integer(start, "start") + lowest
    return _completed(*_cleared(coefficients, rhs.subs(n, n - lowest), n, begin, given), unknown)


def _one_side(equation: object) -> Expr:
    if isinstance(equation, bool) or equation is S.true or equation is S.false:
        raise ZeilbergerError(f"the equation is just {equation}; write it as Eq(lhs, rhs), not with ==")
    if isinstance(equation, Equality):
        equation = equation.lhs - equation.rhs
    expr = exact(arguments.expression(equation, "the equation"))
    if not is_defined(expr):
        raise ZeilbergerError(f"the equation {expr} = 0 is not finite")
    return expr


def _linear_form(expr: Expr, unknown: Expr) -> dict[int | None, Expr]:
    """The coefficient of S(n + i) for each shift i, and under None the part without S."""
    n = unknown.args[0]
    shifts = {}
    for call in expr.atoms(unknown.func):
        shift = (call.args[0] - n).expand() if len(call.args) == 1 else S.NaN
        if not shift.is_Integer:
            raise ZeilbergerError(f"the argument of {call} must be {n} plus an integer")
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
            raise ZeilbergerError(f"the equation must be linear in {unknown.func}, but it contains {part}")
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
            raise ZeilbergerError(f"the initial value {name} must be a scalar, not {term}")
        if term.has(unknown.args[0]):
            raise ZeilbergerError(f"the initial value {name} = {term} must not depend on {unknown.args[0]}")
        if found.setdefault(index, term) != term:
            raise ZeilbergerError(f"inconsistent initial values: {name} is both {found[index]} and {term}")
    return dict(sorted(found.items()))


def _cleared(
    coefficients: Sequence[Expr], rhs: Expr, n: Symbol, start: int, given: Mapping[int, Expr]
) -> tuple[Definition, list[int]]:
    """The equation with polynomial coefficients, and the n at which the typed one divides by zero."""
    powers = (power for expr in (*coefficients, rhs) for power in _divisions(expr))
    divisors = [power.base for power in powers if power.has(n) and power.base.is_rational_function(n)]
    wide = Field([n], [*coefficients, *divisors])
    poles = {r for divisor in divisors for r in integer_zeros(wide, wide.read(divisor).numerator, start)}
    field = Field([n], coefficients)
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
    return Definition(field, tuple(poly / content for poly in polys), rhs, start, given), sorted(poles)


def _divisions(expr: Expr) -> list[Expr]:
    """The negative powers in sums and products. Those inside a function are its own affair."""
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        return []
    inner = [power for argument in expr.args for power in _divisions(argument)]
    return [expr, *inner] if expr.is_Pow and expr.exp.is_negative else inner


def _completed(typed: Definition, poles: Sequence[int], unknown: Expr) -> Definition:
    """Check that the given values fix one sequence, and keep the ones that it takes."""
    order, start, given = typed.order, typed.start, typed.initial_values
    open_points = {*poles, *integer_zeros(typed.ring, typed.polynomials[-1], start)}
    budget.require("max_terms", max([start, *given]) - typed.first, "the span of the initial values")
    needed = [*range(typed.first, start + order), *sorted(n + order for n in open_points)]
    if missing := [index for index in needed if index not in given]:
        names = ", ".join(str(unknown.func(index)) for index in missing[:10])
        raise ZeilbergerError(f"too few initial values: the equation does not determine {names}")
    for index, value in given.items():
        if index >= start and not is_defined(value):
            raise ZeilbergerError(f"the initial value {unknown.func(index)} must be finite, not {value}")
    definition = replace(typed, initial_values={index: given[index] for index in needed})
    terms = values.terms(definition, max(given, default=start - 1) + 1)
    for index, value in given.items():
        if value is not terms[index] and not is_zero(value - terms[index]):
            raise ZeilbergerError(
                f"inconsistent initial values: the equation gives {unknown.func(index)} = {terms[index]}, "
                f"not {value}"
            )
    for n in sorted(open_points.difference(poles)):
        if not definition.holds_at(terms, n):
            indices = ", ".join(str(unknown.func(n + i)) for i in range(order + 1))
            raise ZeilbergerError(f"inconsistent initial values: the equation fails for {indices}")
    if not poles:
        return definition
    start = poles[-1] + 1
    kept = {index: term for index, term in terms.items() if index < start + order or index in needed}
    return replace(definition, start=start, initial_values=kept)
