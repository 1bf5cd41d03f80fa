"""A closed form with the condition under which it is the integral's value."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sympy import (
    Add,
    And,
    Dummy,
    Eq,
    Expr,
    Function,
    Ge,
    Gt,
    Le,
    Lt,
    Mul,
    Piecewise,
    Pow,
    S,
    count_ops,
    factorial,
    gamma,
    powsimp,
    rf,
)
from sympy.logic.boolalg import Boolean

from ...terms.constants import Field

# The argument in a shift quotient.
_PLACE = Dummy()


class Value(NamedTuple):
    formula: Expr
    condition: Boolean = S.true

    def guarded(self) -> Expr:
        """Undefined outside the condition."""
        return Piecewise((self.formula, self.condition))

    def or_else(self, other: Expr) -> Expr:
        return Piecewise(*self.cases(), *Value(other).cases())

    def cases(self) -> list[tuple[Expr, Boolean]]:
        """The branches of the formula, each with the whole of its condition."""
        branches = self.formula.args if isinstance(self.formula, Piecewise) else [(self.formula, S.true)]
        return [(formula, _pruned(test & self.condition)) for formula, test in branches]

    def times(self, factor: Expr) -> Value:
        cases = []
        for formula, test in Value(self.formula).cases():
            point = {test.lhs: test.rhs} if isinstance(test, Eq) and test.lhs.is_Symbol else {}
            cases.append((_polished(factor.xreplace(point) * formula), test))
        return Value(Piecewise(*cases), self.condition)


def _pruned(condition: Boolean) -> Boolean:
    """Without the inequalities that follow plainly from another, as x > -1 does from x > 1."""
    tests = list(And.make_args(condition))
    for weak in [test for test in tests if isinstance(test, Gt | Ge | Lt | Le)]:
        if any(test != weak and isinstance(test, Gt | Lt) and _follows(weak, test) for test in tests):
            tests.remove(weak)
    return And(*tests)


def _follows(weak: Expr, strict: Expr) -> bool:
    gap, known = weak.gts - weak.lts, strict.gts - strict.lts
    return bool((gap - known).is_nonnegative) or gap in (known**2, (-known) ** 2)


def _polished(formula: Expr) -> Expr:
    """With factorials for the gammas of integers, and with powers joined if that is shorter."""
    whole = (call for call in formula.atoms(gamma) if call.args[0].is_integer and call.args[0].is_positive)
    formula = formula.xreplace({call: factorial(call.args[0] - 1) for call in whole})
    numbers = (total for total in formula.atoms(Add) if total.is_number)
    formula = formula.xreplace({total: min(total, total.expand(), key=count_ops) for total in numbers})
    signs = (power for power in formula.atoms(Pow) if power.base == -1 and power.exp.is_integer)
    plain = formula.xreplace({power: _without_offset(power) for power in signs})
    joined = (
        [powsimp(formula, combine="exp", deep=True), powsimp(plain, combine="base")] if formula.is_Mul else []
    )
    # From SymPy 1.15 on, powsimp writes 4**-n as (1/4)**n.
    joined = [
        form for form in joined if not any(p.base.is_Rational and p.base.p == 1 for p in form.atoms(Pow))
    ]
    return min(*joined, plain, formula, key=count_ops)


def _without_offset(sign: Expr) -> Expr:
    offset, rest = sign.exp.as_coeff_Add()
    return sign.base**offset * sign.base**rest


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
    classes: dict[tuple[Expr, Expr], dict[Expr, Expr]] = {}
    for call in expr.atoms(gamma, factorial, rf, Pow):
        argument = call.args[-1].expand() + (1 if isinstance(call, factorial) else 0)
        # A gamma whose argument falls with an integer meets poles, and a lower one meets them sooner.
        falls = any(s.is_integer and argument.diff(s).is_negative for s in argument.free_symbols)
        if not (argument.is_number if call.is_Pow else falls):
            shift, rest = argument.as_coeff_Add(rational=True)
            quotient = call.base if call.is_Pow else _PLACE + (call.args[0] if isinstance(call, rf) else 0)
            classes.setdefault((quotient, rest + shift % 1), {})[call] = argument
    for (quotient, key), arguments in classes.items():
        least = key + min(argument - key for argument in arguments.values())
        lowest = next(call for call, argument in arguments.items() if argument == least)
        for call, argument in arguments.items():
            steps = (quotient.xreplace({_PLACE: least + i}) for i in range(argument - least))
            yield call, lowest, Mul(*steps)
