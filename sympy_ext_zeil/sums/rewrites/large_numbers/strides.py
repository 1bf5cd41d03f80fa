"""A steep summand in which n stands only as 5*n: its recurrence in m = 5*n is far smaller than that in n."""

from __future__ import annotations

import math

from sympy import Basic, Dummy, Eq, Expr, Mod, Mul, Ne, S, Symbol, binomial, ceiling, floor
from sympy.core.relational import Relational

from ....formulas.answer import Answer
from ....formulas.cases import UNEVALUATED
from ....formulas.rules import FAILURES
from ....terms.reading.linearity import is_linear_in
from ...derivation.closed_form import closed_form
from ...pipeline.regions import if_feasible
from ...rule import Attempt, Rule
from ...statement import Statement

# Below this slope in the index, the search in n is quick, and its formula may be shorter.
_STEEP = 5


def _stride(statement: Statement) -> tuple[Symbol, int] | None:
    """The symbol n and its common factor, if the summand has one binomial that is steep in the index."""
    calls = [call for call in statement.calls(binomial) if call.has(*statement.limit_symbols)]
    if len(calls) != 1 or len(statement.limit_symbols) != 1:
        return None
    if all(
        abs(product.as_coeff_Mul()[0]) < 2
        for product in statement.calls(Mul)
        if product.has(*statement.limit_symbols)
    ):
        return None
    (n,), (top, bottom) = statement.limit_symbols, calls[0].args
    if not all(is_linear_in(x, [n, statement.index]) for x in (top, bottom)):
        return None
    in_k, in_n = ([x.coeff(symbol) for x in (top, bottom, top - bottom)] for symbol in (statement.index, n))
    if not all(slope.is_Integer for slope in in_k + in_n) or max(map(abs, in_k)) < _STEEP:
        return None
    return (n, stride) if (stride := math.gcd(*map(int, in_n))) > 1 else None


def _in_unit_steps(statement: Statement, attempt: Attempt) -> Answer | None:
    if (found := _stride(statement)) is None:
        return None
    (n, stride), (summand, index, *ends) = found, statement.normalized()
    m = Dummy("m", integer=True, **({"nonnegative": True} if n.is_nonnegative else {}))
    scales, factors = zip(*(_without_power(factor, n, index) for factor in Mul.make_args(summand)))
    moved = {n: m / stride}
    lower, upper = (floor(end.xreplace(moved)) for end in (ends[0], _natural(statement, n, ends[1])))
    general = Statement(Mul(*factors).xreplace(moved), index, lower, upper)
    answer = None
    with if_feasible(FAILURES):
        answer = closed_form(general, carry=attempt.carry)
    if answer is None or answer.bare.has(Mod, floor, UNEVALUATED):
        return None  # It may still have a closed form at the multiples.
    tests = {
        test: _in_multiples(test, m, n, stride) for test in answer.exact.atoms(Relational) if test.has(m)
    }
    answer = answer.mapped(lambda value: value.xreplace(tests | {m: stride * n}))
    return answer.rewritten(lambda formula: Mul(*scales) * formula)


def _natural(statement: Statement, n: Symbol, upper: Expr) -> Expr:
    """The line on which the binomial ends if the upper limit is its floor, and else that limit."""
    line = upper.args[0] if isinstance(upper, floor) else upper
    for top, bottom in (call.args for call in statement.calls(binomial) if call.has(n)):
        for form in (bottom, top - bottom):
            if (slope := form.coeff(statement.index)) < 0:
                edge = (statement.index - form / slope).expand()
                is_parallel = edge.free_symbols == {n} and (edge - line).expand().is_Rational
                if is_parallel and all(floor(edge.subs(n, i)) == upper.subs(n, i) for i in range(-slope)):
                    return edge
    return upper


def _in_multiples(test: Relational, m: Symbol, n: Symbol, stride: int) -> Basic:
    """A condition on m = stride*n, as one on n."""
    if test.lhs != m or not test.rhs.is_Integer:
        return test.xreplace({m: stride * n})
    bound = test.rhs / stride
    if isinstance(test, Eq | Ne):
        return test.func(n, bound) if bound.is_Integer else S(isinstance(test, Ne))
    return test.func(n, floor(bound) if test.rel_op in ("<=", ">") else ceiling(bound))


def _without_power(factor: Expr, n: Symbol, index: Symbol) -> tuple[Expr, Expr]:
    """A factor such as 3**(n - k) split into 3**n and 3**-k, since 3**(m/5) is not hypergeometric in m."""
    base, exponent = factor.as_base_exp()
    moving, rest = exponent.as_independent(n, as_Add=True)[::-1]
    if not (base.is_Rational and base and moving) or moving.has(index):
        return Mul(), factor
    return base**moving, base**rest


STRIDE = Rule("take a multiple of n as the variable of the recurrence", _stride, _in_unit_steps)
