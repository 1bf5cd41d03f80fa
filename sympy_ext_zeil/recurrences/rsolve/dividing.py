"""Divide-and-conquer recurrences, such as f(n) = 2*f(n/2) + n.

At n = n0*b**m they are ordinary recurrences in m. The formula holds at those n, and says nothing of others.
"""

from __future__ import annotations

from sympy import Dummy, Expr, Function, Pow, Rational, S, Symbol, ceiling, expand_log, expand_mul, floor, log

from ...runtime.errors import UndecidedError, brief
from . import scalar
from .problem import Evaluate, RecurrenceProblem


def _scales(problem: RecurrenceProblem) -> dict[Expr, Expr]:
    """For each term f(c*n) of the equation its c. Rounding does not matter where c*n is an integer."""
    calls = problem.equations[0].atoms(*problem.functions)
    places = {call: call.args[0] for call in calls if len(call.args) == 1}
    return {c: (x.args[0] if isinstance(x, floor | ceiling) else x) / problem.n for c, x in places.items()}


def applies(problem: RecurrenceProblem) -> bool:
    scales = set(_scales(problem).values())
    return len(problem.unknowns) == 1 < len(scales) and all(c.is_Rational and c > 0 for c in scales)


def solve(problem: RecurrenceProblem, evaluate: Evaluate) -> dict[Expr, Expr]:
    """The formula at the n that the equation links to the least given index, or else to 1."""
    (equation,), (unknown,), values = problem
    n, scales = problem.n, _scales(problem)
    least, second, *_ = sorted(set(scales.values()))
    base, origin = second / least, S(min(problem.indices, default=1))
    if origin <= 0:
        raise UndecidedError(f"a recurrence in {n}/{base} needs a value at a positive index, such as 1")
    if not base.is_Integer and any(isinstance(call.args[0], floor | ceiling) for call in scales):
        raise UndecidedError(f"repeated factors of {base} leave the integers, so the rounding matters")
    m, sequence = Dummy("m", integer=True, nonnegative=True), Function(unknown.func.__name__ + "_")
    terms = {call: sequence(m + _steps(scale / least, base, call)) for call, scale in scales.items()}
    in_m = expand_log(equation.xreplace(terms).subs(n, origin / least * base**m))
    given = {sequence(_steps(call.args[0] / origin, base, call)): value for call, value in values.items()}
    formula = scalar.solve(RecurrenceProblem((in_m,), (sequence(m),), given), evaluate)
    return {unknown: _in_terms_of(formula, m, base, n / origin)}


def _steps(ratio: Expr, base: Rational, call: Expr) -> int:
    """The exponent of a power of the base."""
    steps = 0
    while ratio.is_Rational and ratio > 1:
        ratio, steps = ratio / base, steps + 1
    if ratio != 1:
        raise UndecidedError(
            f"the index of {brief(call)} is not reached from the others by factors of {base}"
        )
    return steps


def _in_terms_of(formula: Expr, m: Symbol, base: Rational, size: Expr) -> Expr:
    """The formula at ``size = base**m``, with c**m as a power of the size."""
    powers = {}
    for power in formula.atoms(Pow):
        if power.base.is_Rational and power.base > 0 and (slope := power.exp.diff(m)).is_Rational and slope:
            powers[power] = power.base ** power.exp.subs(m, 0) * size ** (slope * log(power.base, base))
    # Term by term, the formula shows which part grows fastest.
    terms = formula if formula.atoms(Pow) - powers.keys() else expand_mul(formula)
    return terms.xreplace(powers).subs(m, log(size, base))
