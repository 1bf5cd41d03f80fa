"""Running a decision once for each way in which its questions about the parameters can be answered."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from sympy import (
    Abs,
    And,
    Basic,
    Contains,
    Dummy,
    Eq,
    Expr,
    Gt,
    I,
    Mod,
    Mul,
    Not,
    Or,
    S,
    Symbol,
    Tuple,
    exp,
    gamma,
    im,
    log,
    ordered,
    pi,
    re,
)

from ...algebra.ring import factor
from ...numerics import balls
from ...numerics.exact import undisguised
from ...numerics.sampling import allows
from ...runtime import budget
from ...runtime.errors import UndecidedError, brief
from ...terms import zeros
from ..convergence import less, modulus_sides
from .lines import as_intervals, implied

T = TypeVar("T")
_MOST_QUESTIONS = 24


class _Question(Exception):
    """The decision cannot go on without the answer."""

    def __init__(self, test: Basic) -> None:
        self.test = test


class ParameterCase:
    """The answers so far. Each method returns what follows from them, or makes `explore` try both answers."""

    def __init__(self, facts: dict[Basic, bool]) -> None:
        self._facts = facts

    def holds(self, test: Basic) -> bool:
        if test in (S.true, S.false):
            return bool(test)
        if not test.free_symbols:
            raise UndecidedError(f"it is not known whether {brief(test)}")
        if test not in self._facts:
            if (truth := implied(test, self._facts)) is None:
                raise _Question(test)
            self._facts[test] = truth
        return self._facts[test]

    def is_zero(self, value: Expr) -> bool:
        if (known := value.is_zero) is not None:
            return bool(known)
        if value.is_number:
            return zeros.is_zero(value)
        return any(map(self._is_zero_factor, Mul.make_args(factor(value))))

    def _is_zero_factor(self, value: Expr) -> bool:
        base, exponent = value.as_base_exp()
        if isinstance(value, exp | gamma) or exponent.is_negative or value.is_zero is False:
            return False
        if exponent != 1 or value.is_number:
            return self.is_zero(base)
        if isinstance(value, log):
            return self.is_zero(value.args[0] - 1)
        if isinstance(value, Abs):
            return self.is_zero(value.args[0])
        for x in ordered(value.free_symbols | value.atoms(Abs, re, im)):
            rest, part = value.as_independent(x, as_Add=True)
            if (slope := part / x).is_number and not rest.has(*x.free_symbols):
                root = -rest / slope
                if isinstance(x, Abs) and x.args[0].is_real and root.is_positive:
                    return self.is_zero(x.args[0] - root) or self.is_zero(x.args[0] + root)
                return self.holds(Eq(x, root))
        return self.holds(Eq(value, 0))

    def sign(self, rate: Expr) -> int:
        """The sign of the real part."""
        if rate.is_Rational:
            return int(rate.p > 0) - int(rate.p < 0)
        has_base = any(call.free_symbols for call in rate.atoms(log))
        size, radius = modulus_sides(exp(rate)) if has_base else (re(rate), S.Zero)
        if (size - radius).is_number and self.is_zero(size - radius):
            return 0
        return -1 if self.holds(less(size, radius)) else 0 if self.is_zero(size - radius) else 1

    def is_whole_turns(self, rate: Expr) -> bool:
        """Whether exp(rate) is 1."""
        if self.sign(rate):
            return False
        angle, symbols = (rate / I).expand(), list(rate.free_symbols)
        if len(symbols) == 1 and (x := symbols[0]).is_real and (slope := angle.diff(x)).is_number:
            multiple, unit = abs(slope).as_coeff_Mul(rational=True)
            period, offset = 2 * pi * multiple.q / unit, angle.xreplace({x: S.Zero})
            places = (
                Mod(((2 * pi * j - offset) / slope).expand(), period).expand() for j in range(multiple.p)
            )
            return any(self.holds(Eq(Mod(x, period), place)) for place in places)
        return self.is_zero(exp(rate) - 1)

    def is_natural(self, value: Expr) -> bool:
        """Whether it is one of 0, 1, 2, ..."""
        if value.is_number:
            value = undisguised(value)
            if not value.is_Rational and not balls.enclose(value, 64).contains_integer():
                return False
        if value.is_integer:
            return not self.holds(less(value, S.Zero))
        if value.is_negative or value.is_integer is False or im(value).is_nonzero:
            return False
        if value.is_real and implied(value < 0, self._facts):
            return False
        return self.holds(Contains(value, S.Naturals0))


def explore(
    problem: Tuple,
    decide: Callable[[Tuple, ParameterCase], T],
    join: Callable[[Basic, T, T], T],
    facts: dict[Basic, bool] | None = None,
) -> T:
    """The result in all cases, of which ``join(test, yes, no)`` unites two. An equation is substituted."""
    budget.checkpoint()
    facts = facts or {}
    try:
        return decide(problem, ParameterCase(dict(facts)))
    except _Question as question:
        test = question.test
    except UndecidedError as error:
        if not facts:
            raise
        region = as_intervals(And(*(test if truth else Not(test) for test, truth in facts.items())))
        raise UndecidedError(f"{error} where {brief(region)}") from None
    if len(facts) > _MOST_QUESTIONS:
        raise UndecidedError("its parameters make too many cases")
    no = explore(problem, decide, join, facts | {test: False})
    values, back = _solution(test)
    if (known := _moved(facts, values)) is None:
        return no
    yes = explore(problem.subs(values), decide, join, known | {test: True})
    return join(test, yes.xreplace(back) if back and isinstance(yes, Basic) else yes, no)


def _solution(test: Basic) -> tuple[dict[Expr, Expr], dict[Expr, Expr]]:
    """The substitution that an equation amounts to, and the meaning of a new symbol in it."""
    if not isinstance(test, Eq):
        return {}, {}
    left, right = test.args
    if isinstance(left, Symbol):
        return {left: right}, {}
    x = left.args[0] if left.args else None
    if isinstance(left, im) and isinstance(x, Symbol):
        real = Dummy(x.name, real=True)
        return {x: real + I * right}, {real: re(x)}
    if isinstance(left, Mod) and isinstance(x, Symbol):
        count, period = Dummy("turns", integer=True), left.args[1]
        return {x: right + period * count}, {count: (x - right) / period}
    return {}, {}


def _moved(facts: dict[Basic, bool], values: dict[Expr, Expr]) -> dict[Basic, bool] | None:
    """The facts after a substitution, or None if it contradicts them or the assumptions."""
    if any(value.is_number and not allows(x, value) for x, value in values.items()):
        return None
    moved = {}
    # The sign that is declared for a symbol passes to its value.
    facts = facts | {Gt(x, 0, evaluate=False): True for x in values if x.is_positive}
    for test, truth in facts.items():
        try:
            new = S(test.xreplace(values))
        except TypeError:  # a comparison that is undefined there
            continue
        if new not in (S.true, S.false):
            moved[new] = truth
        elif bool(new) != truth:
            return None
    return moved


def either(test: Basic, yes: Basic, no: Basic) -> Basic:
    """The condition that is ``yes`` where the test holds and ``no`` elsewhere."""
    with suppress(TypeError):  # a comparison that is undefined there
        if yes == no or (
            isinstance(test, Eq) and test.lhs.is_Symbol and no.xreplace({test.lhs: test.rhs}) == yes
        ):
            return no
    is_count = isinstance(test, Contains) and test.args[0].is_real
    if (
        is_count
        and implied(no, {test.args[0] >= 0: True}) is bool(yes is S.true)
        and yes in (S.true, S.false)
    ):
        return no
    if yes is S.true or no is S.true:
        return as_intervals(Or(test, no) if yes is S.true else Or(Not(test), yes))
    if no is S.false or yes is S.false:
        return as_intervals(And(test, yes) if no is S.false else And(Not(test), no))
    return as_intervals(Or(And(test, yes), And(Not(test), no)))
