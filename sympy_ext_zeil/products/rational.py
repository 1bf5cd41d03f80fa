"""A rational function times powers, over a finite range.

A rising factorial is the product of a linear factor for all integer limits, with its zeros and poles and
Karr's convention. The writer of the sums' answers then finds the shortest formula, with its cases.
"""

from __future__ import annotations

from contextlib import suppress

from sympy import And, Dummy, Eq, Expr, Mul, Or, Piecewise, S, Sum, binomial, factorial, ordered, rf

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import rows
from ..formulas.rules import FAILURES, NoClosedForm
from ..runtime.errors import brief
from ..sums.derivation.closed_form import closed_form
from ..sums.statement import Statement
from ..terms.constants import is_defined
from .reading import LinearPowers
from .statement import ProductSolver, ProductStatement, Rule, multiplied


def power_of(base: Expr, total: Expr) -> Answer:
    """A constant to the power of a sum's value, which may have cases."""

    def raised(exponent: Expr) -> Expr:
        if exponent in (S.Infinity, S.NegativeInfinity):
            return base**exponent if base.is_positive and base.is_number else UNEVALUATED
        return UNEVALUATED if isinstance(exponent, Sum) else base**exponent if is_defined(exponent) else S.NaN

    if isinstance(total, Sum):
        raise NoClosedForm(f"its exponents add up to {brief(total)}, which has no closed form")
    values = [(raised(exponent), test) for exponent, test in rows(total)]
    formulas = [value for value, _ in values if value not in (UNEVALUATED, S.NaN)]
    return Answer(Piecewise(*values), formulas[-1] if formulas else S.NaN)


def shortened(value: Expr) -> Answer:
    """The shortest way to write a quotient of factorials, with the cases that it needs."""
    with suppress(*FAILURES):
        if value.has(rf, factorial, binomial):
            return closed_form(Statement(value, Dummy(integer=True), S.Zero, S.Zero), carry=False)
    return Answer.of(value.replace(rf, rf))


def _finite(statement: ProductStatement, solver: ProductSolver) -> Answer:
    _, k, lower, upper = statement
    parts, length = LinearPowers.of(statement), statement.length
    whole = [rf(lower + c, length, evaluate=False) ** e for c, e in parts.linear.items() if e.is_Integer]
    whole += [base ** (e * length) for base, e in parts.constants.items() if e.is_Integer]
    answer = shortened(Mul(*whole))
    others = [
        shortened(rf(lower + c, length, evaluate=False)).bare ** e
        for c, e in parts.linear.items()
        if not e.is_Integer
    ]
    ends = parts.boundary(statement, statement.stop) / parts.boundary(statement, lower)
    answer = multiplied(answer, Answer.of(Mul(ends, *others), parts.condition))
    for base, exponent in parts.constants.items():
        if not exponent.is_Integer:
            total = (
                solver.solve_sum(Sum(exponent, (k, lower, upper))) if exponent.has(k) else exponent * length
            )
            answer = multiplied(answer, power_of(base, total))
    for c in parts.holes:
        answer = answer.unless(Or(And(lower <= -c, upper >= -c), And(lower > -c, upper < -c)), S.NaN)
    return parts.with_roots(answer)


def with_degenerate_cases(answer: Answer, statement: ProductStatement, solver: ProductSolver) -> Answer:
    """With a case for each value of a parameter at which a polynomial loses its leading term."""
    k = statement.index
    for base in statement.powers:
        if not (base.is_Add and base.has(k) and base.is_polynomial(k)):
            continue
        for leading in (part.as_base_exp()[0] for part in Mul.make_args(base.as_poly(k).LC().factor())):
            if leading.is_zero is not False and not leading.is_number:
                answer = _where_zero(leading, answer, statement, solver)
    return answer


def _where_zero(leading: Expr, answer: Answer, statement: ProductStatement, solver: ProductSolver) -> Answer:
    for x in ordered(leading.free_symbols):
        if (slope := leading.diff(x)).is_number and slope != 0:
            root = (x - leading / slope).expand()
            special = ProductStatement(*(part.subs(x, root) for part in statement))
            if not is_defined(special.factor):
                return answer
            with suppress(*FAILURES):
                return answer.unless(Eq(x, root), solver.solve(special).exact)
    return answer.unless(Eq(leading, 0), UNEVALUATED)


RATIONAL: Rule = Rule(
    "multiply linear factors to rising factorials, and add up exponents",
    lambda statement: not statement.is_infinite,
    lambda statement, solver: with_degenerate_cases(_finite(statement, solver), statement, solver),
)
