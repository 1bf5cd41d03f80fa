"""A closed form with the condition under which it is the integral's value."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Function, Mul, Piecewise, Pow, S, count_ops, factorial, gamma
from sympy.logic.boolalg import Boolean

from ...recurrences.constants import Field


class Value(NamedTuple):
    formula: Expr
    condition: Boolean = S.true

    def guarded(self) -> Expr:
        """Undefined outside the condition."""
        return Piecewise((self.formula, self.condition))

    def or_else(self, other: Expr) -> Expr:
        return Piecewise(*self.cases(), (other, True))

    def cases(self) -> list[tuple[Expr, Boolean]]:
        """The branches of the formula, each with the whole of its condition."""
        branches = self.formula.args if isinstance(self.formula, Piecewise) else [(self.formula, S.true)]
        return [(formula, test & self.condition) for formula, test in branches]

    def times(self, factor: Expr) -> Value:
        formula = Piecewise(*((factor * f, test) for f, test in Value(self.formula).cases()))
        return Value(formula, self.condition)


def tidy(expr: Expr) -> Expr:
    """The shorter of the factored form and the sum of like terms. Neither has a pole that the sum has not."""
    if expr.is_Rational:
        return expr
    # Left to itself, the field would write gamma(n + 1) as n*gamma(n), and x**(n - 1) as x**n/x.
    masks = {f: Dummy() for f in expr.atoms(Function, Pow) if f.free_symbols and not _is_whole_power(f)}
    lowered = {call: masks.get(lowest, lowest) * factor for call, lowest, factor in _lowest_members(expr)}
    masked, back = expr.xreplace(masks | lowered), {dummy: f for f, dummy in masks.items()}
    field = Field([], [masked])
    value = field.read(masked)
    if not value:
        return S.Zero
    factored = field.expression(value) if expr.is_number else field.factored(value.factored())
    like: dict[Expr, list[Expr]] = {}
    for term in Add.make_args(masked):
        coefficient, rest = term.as_independent(*back, as_Add=False) if back else (term, S.One)
        like.setdefault(rest, []).append(coefficient)
    collected = Add(*(rest * Add(*coefficients).factor() for rest, coefficients in like.items()))
    return min((form.xreplace(back) for form in (factored, collected)), key=count_ops)


def _is_whole_power(expr: Expr) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Integer)


def _lowest_members(expr: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
    """Gammas and powers in a sum whose arguments differ by integers, as multiples of the lowest of them."""
    classes: dict[tuple[Expr | None, Expr], dict[Expr, Expr]] = {}
    for call in expr.atoms(gamma, factorial, Pow) if expr.is_Add else ():
        if not (call.is_Pow and call.exp.is_number):
            argument = call.args[-1].expand() + (1 if isinstance(call, factorial) else 0)
            shift, rest = argument.as_coeff_Add(rational=True)
            classes.setdefault((call.base if call.is_Pow else None, rest + shift % 1), {})[call] = argument
    for (base, key), arguments in classes.items():
        least = key + min(argument - key for argument in arguments.values())
        lowest = next(call for call, argument in arguments.items() if argument == least)
        for call, argument in arguments.items():
            yield call, lowest, Mul(*(least + i if base is None else base for i in range(argument - least)))
