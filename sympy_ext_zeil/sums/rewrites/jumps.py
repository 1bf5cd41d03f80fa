"""Fourier series at their jumps, where the formula for other angles does not hold but every term is 0."""

from __future__ import annotations

import itertools
from dataclasses import replace

from sympy import And, Basic, Dummy, Eq, Expr, Mod, Ne, S, cos, ordered, pi, sign, sin

from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED, rows
from ..rule import Attempt, Rule
from ..statement import Statement
from .positivity import Signs


def _applies(statement: Statement) -> bool:
    if not statement.is_series or statement.is_nested:
        return False
    waves = (call for call in statement.calls(sin, cos) if call.has(statement.index))
    return any(call.free_symbols - {statement.index, *statement.integers} for call in waves)


def _with_jumps(statement: Statement, attempt: Attempt) -> Answer:
    """The answer of the other rules, with the value 0 at the jumps, and a square wave by its name."""
    others = replace(attempt, rules=[rule for rule in attempt.rules if rule is not JUMPS])
    value = others.evaluate(statement).xreplace({statement.as_sum(): UNEVALUATED})
    (formula, test), *rest = rows(value)
    jumps = [part for part in And.make_args(test) if isinstance(part, Ne) and isinstance(part.lhs, cos)]
    if rest != [(UNEVALUATED, S.true)] or len(jumps) != 1 or not _vanishes_at(jumps[0], statement):
        return Answer.of(value)
    (jump,) = jumps
    condition = And(*(part for part in And.make_args(test) if part != jump))
    if (wave := _square_wave(formula, jump)) is not None:
        return Answer.of(wave, condition)
    return Answer.of(formula, condition).unless(Eq(*jump.args), S.Zero)


def _vanishes_at(jump: Basic, statement: Statement) -> bool:
    """Whether every term is 0 wherever the cosine is 1, or -1, as the condition has it."""
    (angle,), summand = jump.lhs.args, statement.summand
    if jump.rhs not in (1, -1) or len(angle.free_symbols) != 1 or not statement.lower.is_Integer:
        return False
    (t,), k = angle.free_symbols, Dummy(integer=True, nonnegative=True)
    if not angle.diff(t).is_number or angle.xreplace({t: S.Zero}) != 0 or statement.upper is not S.Infinity:
        return False
    others, waves = summand.xreplace({statement.index: statement.lower + k}).as_independent(t, as_Add=False)
    point = {t: pi * (2 * Dummy(integer=True) + int(jump.rhs == -1)) / angle.diff(t)}
    there = {call: call.func(call.args[0].xreplace(point).expand()) for call in waves.atoms(sin, cos)}
    marks = {call: Dummy() for call in there}
    shape = waves.xreplace(marks)
    if shape.has(t) or not shape.is_polynomial(*marks.values(), k):
        return False
    return waves.xreplace(there) == 0 and Signs([k], {}).is_finite(others)


def _square_wave(formula: Expr, jump: Basic) -> Expr | None:
    """A multiple of sign(sin(x)), if the formula is the gap between sawtooth waves half a period apart."""
    for first, second in itertools.permutations(ordered(formula.atoms(Mod)), 2):
        x = first.args[0]
        if first.args[1] == second.args[1] == 2 * pi and second.args[0] - x == pi:
            wave = formula.xreplace({second: first + pi * sign(sin(x))}).expand()
            is_same_jump = cos((2 * x).expand()) == jump.lhs * jump.rhs
            if (
                is_same_jump
                and not wave.has(Mod)
                and wave.xreplace(dict.fromkeys(wave.atoms(sign), S.Zero)) == 0
            ):
                return wave
    return None


JUMPS = Rule("sum a Fourier series, and look at its jumps", _applies, _with_jumps)
