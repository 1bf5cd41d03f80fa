"""The driver's rules for q-sums. The modules that do the work load on first use."""

from __future__ import annotations

from sympy import Add, Dummy, Mul, Pow, fibonacci, lucas

from ...formulas.answer import Answer
from ...terms.q.spelling import is_q_term
from ..rule import Attempt, Rule
from ..statement import Statement

# So few terms are added up sooner than a formula is found.
_FEW_TERMS = 12


def _is_q_sum(statement: Statement) -> bool:
    return not statement.is_nested and is_q_term(statement.summand, [statement.index])


def _has_q_numbers(statement: Statement) -> bool:
    """Whether the summand has a factor such as (1 - q**k)/(1 - q), and so is undefined at q = 1 anyway."""
    k, factors = statement.index, [f.as_base_exp() for f in Mul.make_args(statement.summand)]
    sums = (base for base, _ in factors if isinstance(base, Add))
    bases = {p.base for total in sums for p in total.atoms(Pow) if p.base.is_Symbol and p.exp.has(k)}
    divisors = [base for base, exponent in factors if exponent.is_negative and not base.has(k)]
    return not statement.is_series and any(d.subs(q, 1) == 0 for d in divisors for q in bases)


def _by_telescoping(statement: Statement, attempt: Attempt) -> Answer | None:
    from .closed_form import closed_form

    count = statement.upper - statement.lower
    if not count.is_Integer:
        return closed_form(statement, carry=attempt.carry)
    if count < _FEW_TERMS:
        return None
    last = Dummy("last", integer=True, nonnegative=True)
    answer = closed_form(statement._replace(upper=statement.lower + last), carry=attempt.carry)
    return answer.mapped(lambda value: value.xreplace({last: count}))


def _divides_by_fibonacci(statement: Statement) -> bool:
    divisor = statement.summand.as_numer_denom()[1] if statement.summand.has(fibonacci, lucas) else None
    return divisor is not None and any(call.has(statement.index) for call in divisor.atoms(fibonacci, lucas))


def _by_binet(statement: Statement, attempt: Attempt) -> Answer:
    from .fibonacci import reciprocal_sum

    return reciprocal_sum(statement, attempt.carry)


Q_TELESCOPING = Rule(
    "find a recurrence in q**n by creative telescoping, and solve it", _is_q_sum, _by_telescoping
)
Q_NUMBERS = Rule("telescope a polynomial in q-numbers as one q-term", _has_q_numbers, _by_telescoping)
FIBONACCI_QUOTIENTS = Rule(
    "telescope a quotient of Fibonacci numbers as a q-term", _divides_by_fibonacci, _by_binet, is_final=True
)
