"""Discrete Fourier sums: each frequency is summed for a generic ratio, and again where that is 1 or -1."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from sympy import (
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    I,
    Mod,
    Or,
    Piecewise,
    Poly,
    Pow,
    RootSum,
    S,
    Sum,
    factor_list,
    ordered,
    pi,
    piecewise_fold,
)
from sympy.core.relational import Relational

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED, either
from ...runtime.errors import UndecidedError
from ...terms.frequencies import ROOT, Frequency, by_frequency
from ...terms.trigonometry import real_form
from ..pipeline.regions import NO_FORMULA
from ..rule import Attempt, Rule
from ..statement import Statement
from .large_numbers.fixed_length import SHORT_WITH_PARAMETERS, at_numbers


def _by_frequency(statement: Statement, attempt: Attempt) -> Answer | None:
    """The sum over the frequencies. None if none depends on an integer, or for a few terms of a period."""
    statement = statement.normalized()
    if not (parts := by_frequency(*statement[:2], statement.integers)):
        return None
    length = statement.upper - statement.lower + 1
    is_short = length.is_Integer and 0 <= length <= SHORT_WITH_PARAMETERS
    if is_short and not all(frequency.has_period(length) for frequency in parts):
        return None
    answers = []
    for frequency, summand in parts.items():
        part = statement._replace(summand=summand)
        answer = _one(part, frequency, attempt, is_real=not statement.summand.has(I))
        own = {UNEVALUATED: frequency.written(part.as_sum())} if len(parts) > 1 else {}
        answers.append(Answer(answer.exact.xreplace(own), answer.bare.xreplace(own)))
    total = Answer(Add(*(answer.exact for answer in answers)), Add(*(answer.bare for answer in answers)))
    for divisor in _factors(frequency.bottom for frequency in parts):
        total = _with_branch_at_zero(total, divisor, length)
    return total.mapped(_flat)


def _flat(value: Expr) -> Expr:
    """One Piecewise, without the branches for single values that the main formula covers."""
    tests = {
        test
        for cases in value.atoms(Piecewise)
        for _, condition in cases.args
        for test in condition.atoms(Relational)
    }
    if not tests:
        return value
    are_points = all(isinstance(t, Eq) and t.lhs.is_Symbol and t.rhs.is_Integer for t in tests)
    if not are_points or len({test.lhs for test in tests}) > 1:
        return piecewise_fold(value) if len(value.atoms(Piecewise)) <= 2 and not value.has(Sum) else value
    main, rows = value.xreplace(dict.fromkeys(tests, S.false)), []
    for test in ordered(tests):
        own = value.xreplace({other: S(other == test) for other in tests})
        own = UNEVALUATED if own.has(UNEVALUATED, Sum) else own.subs(*test.args)
        if own is UNEVALUATED or own != main.subs(*test.args):
            rows.append((own, test))
    return Piecewise(*rows, (main, True))


def _one(part: Statement, frequency: Frequency, attempt: Attempt, *, is_real: bool) -> Answer:
    """The sum for one frequency, with a branch wherever the formula for a generic `ROOT` divides by zero."""
    shown = real_form if is_real else S
    if frequency.top.is_number and frequency.bottom.is_number:
        return attempt.derive(part._replace(summand=frequency.written(part.summand))).rewritten(shown)

    def at(root: Expr) -> Answer:
        with suppress(*NO_FORMULA):
            return attempt.derive(part.at({ROOT: root}))
        return Answer.of(UNEVALUATED)

    generic = _for_any_length(part, attempt)
    tests = {t: S(not isinstance(t, Eq)) for t in generic.exact.atoms(Relational) if t.has(ROOT)}
    generic = generic.mapped(lambda value: value.xreplace(tests))
    answer = generic.rewritten(lambda formula: shown(frequency.written(frequency.reduced(formula))))
    resonances: dict[Expr, list[Basic]] = {}
    for divisor in _critical_divisors(generic.exact, part):
        *others, slope, constant = Poly(divisor, ROOT).all_coeffs()
        if others:
            resonances.setdefault(UNEVALUATED, []).append(Eq(frequency.written(divisor), 0))
        elif (root := -constant / slope) not in (1, -1):
            # The value is not real, so it keeps the form that it is found in.
            resonances.setdefault(at(root).exact, []).append(frequency.equals(root))
        elif (condition := frequency.has_value(int(root), part.integers)) is not S.false:
            value = at(root).rewritten(shown)
            # A condition with Mod comes back, however large the integers are.
            bare = either(condition, value.bare, answer.bare) if condition.has(Mod) else answer.bare
            answer = Answer(answer.unless(condition, value.exact).exact, bare)
    for formula, equations in resonances.items():
        answer = answer.unless(Or(*equations), formula)
    return answer


def _for_any_length(part: Statement, attempt: Attempt) -> Answer:
    """The formula for any length at the given one, since added terms would not show that a period gives 0."""
    count, length = Dummy("count", integer=True, nonnegative=True), part.upper - part.lower
    if not (length.is_Integer and length > 0):
        return attempt.derive(part)
    general = part._replace(upper=part.lower + count)
    return at_numbers(general, {count: length}, carry=attempt.carry) or attempt.derive(part)


def _critical_divisors(formula: Expr, part: Statement) -> list[Expr]:
    """The formula's irreducible divisors that may vanish where `ROOT` is a root of unity.

    One with a parameter counts if it is linear in the root, or has such a zero where the parameters are 1.
    """
    bases = [p.base for p in formula.atoms(Pow) if p.base.has(ROOT) and not p.exp.is_nonnegative]
    if formula.has(RootSum) or not all(base.is_rational_function(ROOT) for base in bases):
        raise UndecidedError("the formula may divide by zero at a root of unity")
    critical = []
    for divisor in (x for x in _factors(base.as_numer_denom()[0] for base in bases) if x.has(ROOT)):
        parameters, poly = divisor.free_symbols - {ROOT}, Poly(divisor, ROOT)
        if divisor in (ROOT - 1, ROOT + 1) or (parameters and poly.is_linear):
            critical.append(divisor)
        elif divisor.has(*part.integers) or (not parameters and _may_vanish_on_roots_of_unity(divisor)):
            raise UndecidedError("the formula may divide by zero at a root of unity")
        elif parameters and _may_vanish_on_roots_of_unity(divisor.xreplace(dict.fromkeys(parameters, S.One))):
            critical.append(divisor)
    return sorted(critical, key=lambda divisor: divisor == ROOT + 1)


def _may_vanish_on_roots_of_unity(polynomial: Expr) -> bool:
    poly = Poly(polynomial, ROOT)
    return not poly.domain.is_ZZ or any(factor.is_cyclotomic for factor, _ in poly.factor_list()[1])


def _factors(polynomials: Iterable[Expr]) -> list[Expr]:
    return list(ordered({factor for x in polynomials if not x.is_number for factor, _ in factor_list(x)[1]}))


def _with_branch_at_zero(answer: Answer, divisor: Expr, length: Expr) -> Answer:
    """The answer with a branch where a frequency has a pole, at which only an empty sum has a value."""
    if divisor.is_zero is False:
        return answer
    is_empty = (length / divisor).cancel().is_polynomial()
    formulas = [value for value, _ in answer.exact.args] if answer.exact.is_Piecewise else [answer.exact]
    if is_empty and all((formula / divisor).cancel().is_polynomial() for formula in formulas):
        return answer
    return answer.unless(Eq(divisor, 0), S.Zero if is_empty else UNEVALUATED)


FOURIER = Rule(
    "sum each frequency for a generic ratio, and again where that is 1 or -1",
    lambda statement: statement.summand.has(pi) and not statement.is_series,
    _by_frequency,
    is_final=True,
)
