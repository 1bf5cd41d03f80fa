"""Series in exp(-k*t) and its like, which SymPy sums only when they are written in q**k."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Abs, Dummy, Expr, Mul, exp, powsimp, re
from sympy.core.relational import Relational

from ..sums.answer import UNEVALUATED, Answer
from ..sums.statement import Statement
from ..terms.reading.linearity import is_linear_in


def with_plain_ratio(statement: Statement, evaluate: Callable[[Statement], Expr]) -> Expr | None:
    """None unless the slope of an exponent has symbols, none of which is an integer."""
    summand, index, lower, upper = statement
    powers, others = [], []
    for factor in Mul.make_args(summand):
        base, exponent = factor.as_base_exp()
        if exponent.has(index) and not base.has(index) and is_linear_in(exponent, [index]):
            powers.append((base, exponent.diff(index), exponent.xreplace({index: 0})))
        else:
            others.append(factor)
    ratio = powsimp(Mul(*(base**slope for base, slope, _ in powers)))
    is_plain = all(slope.is_number for _, slope, _ in powers)
    if is_plain or ratio.has(*statement.integers) or not lower.is_integer:
        return None
    q = Dummy("q")
    plain = Statement(Mul(*others, q**index), index, lower, upper)
    value = evaluate(plain).xreplace({plain.as_sum(): UNEVALUATED})
    scale = Mul(*(base**constant for base, _, constant in powers))
    if isinstance(ratio, exp):
        discs = (test for test in value.atoms(Relational) if test.args == (Abs(q), 1))
        value = value.xreplace({test: test.func(re(ratio.exp), 0) for test in discs})
    answer = Answer(value, value).rewritten(lambda formula: scale * formula)
    return answer.exact.xreplace({q: ratio, UNEVALUATED: statement.as_sum()})
