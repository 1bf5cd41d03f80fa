"""Cases that change at a number, as Min(k, 50) does, below which each n would be a case of its own."""

from __future__ import annotations

from sympy import Abs, Add, Dummy, Expr, Heaviside, KroneckerDelta, Max, Min, Piecewise, Pow, sign
from sympy.core.relational import Relational

from ....formulas.answer import Answer
from ....formulas.cases import UNEVALUATED
from ....terms.reading.functions import RULES
from ...rule import Attempt, Rule
from ...statement import Statement
from .fixed_length import LARGEST_NAMED, at_numbers

# Up to this number a sum is derived as it stands. Numbers so close to each other share a symbol.
_SMALL = 4
_MODEST = 30
_MOST_SYMBOLS = 2


def _may_have_cases(statement: Statement) -> bool:
    has_cases = statement.calls(Piecewise, Min, Max, Abs, Heaviside, KroneckerDelta, sign)
    return bool(has_cases and statement.limit_symbols and not statement.has_fixed_length)


def _by_thresholds(statement: Statement, attempt: Attempt) -> Answer | None:
    """The answer for symbols in the place of those numbers. None if it has gaps, or if there are none."""
    summand, index, lower, upper = statement.normalized()
    tests = [test for test in summand.atoms(Relational) if test.has(index)] if summand.has(Piecewise) else []
    gaps = {test: (test.lhs - test.rhs).as_content_primitive()[1] for test in tests}
    arguments = (argument for call in summand.atoms(*RULES) for argument in call.args)
    if not any(map(_size, gaps.values())) or any(map(_size, arguments)):
        return None
    # Each symbol is the distance from the number before, so that their order is known.
    distances, symbolic, reached = {}, {}, 0
    for size in sorted(set(filter(None, map(_size, (*gaps.values(), lower, upper))))):
        if size - reached > _SMALL:
            distances[Dummy("distance", integer=True, positive=True)], reached = size - reached, size
        symbolic[size] = Add(*distances) + size - reached
    # Each pole multiplies the regions, so a few cases of their own are then cheaper.
    has_poles = any(power.exp.is_negative and power.base.has(index) for power in summand.atoms(Pow))
    if len(distances) > _MOST_SYMBOLS or (has_poles and reached <= _MODEST):
        return None

    def moved(form: Expr) -> Expr:
        size = _size(form)
        return form + sign(form.as_coeff_Add()[0]) * (symbolic[size] - size) if size else form

    summand = summand.xreplace({test: test.func(moved(gap), 0) for test, gap in gaps.items()})
    general = Statement(summand, index, moved(lower), moved(upper))
    answer = at_numbers(general, distances, carry=attempt.carry, named=reached <= LARGEST_NAMED)
    has_gaps = answer is not None and answer.exact.has(UNEVALUATED) and not answer.needs_nonnegative
    return None if has_gaps else answer


def _size(form: Expr) -> Expr | None:
    """The absolute value of the constant term, if that is a large integer."""
    constant = form.as_coeff_Add()[0]
    return abs(constant) if constant.is_Integer and abs(constant) > _SMALL else None


THRESHOLDS = Rule("take the large numbers in conditions as symbols", _may_have_cases, _by_thresholds)
