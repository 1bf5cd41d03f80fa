"""One q-sum's closed form at all integers: which symbols to treat as generic, and the cases in the others."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sympy import And, Basic, Expr, Mul, Pow, S, Symbol, exp

from ...algebra.cones import Cone, partition
from ...formulas.answer import UNEVALUATED, Answer
from ...recurrences.solving.solver import NoClosedForm
from ...runtime.budget import checkpoint
from ...runtime.errors import LimitExceededError, NoTelescoperError, NotHypergeometricError, UndecidedError
from ...terms.constants import is_defined
from ...terms.q.reader import QValue, formal_terms
from ...terms.q.similarity import collect, total
from ...terms.q.spelling import spelled
from ...terms.q.writer import QCases, QWriter, with_binomials
from ...terms.qfunctions import QFunction, qbinomial, qpochhammer
from ...terms.reading.functions import Singular
from ...terms.writing.cases import Piece
from ..limits import is_linear
from ..statement import Statement
from .evaluation import add
from .infinite import near_zero
from .ranges import QSum

_NO_FORMULA = (NoClosedForm, NoTelescoperError, UndecidedError)


def closed_form(statement: Statement, *, carry: bool) -> Answer:
    """Raises `NoClosedForm` where the recurrence has none, and a `ZeilbergerError` where the method fails."""
    statement = statement.normalized()
    if not (is_linear(statement.lower) and is_linear(statement.upper)):
        raise UndecidedError("the limits of a q-sum must be linear")
    if statement.is_series and not statement.integers:
        from .theta import as_theta_series

        with suppress(*_NO_FORMULA):
            return as_theta_series(statement, carry)
    factors = Mul.make_args(spelled(statement.summand))
    outside = Mul(
        *(f for f in factors if not f.has(statement.index) and _bare_symbols(f) & set(statement.integers))
    )
    statement = statement._replace(summand=Mul(*factors) / outside)
    bare = _bare_symbols(statement.summand) - statement.limit_symbols
    integers = [symbol for symbol in statement.integers if symbol not in bare]
    generic = [
        m for m in integers if m not in statement.limit_symbols and _is_polynomial(statement.summand, m)
    ]
    if generic and not statement.is_series:
        with suppress(*_NO_FORMULA, NotHypergeometricError):
            answer = _Search(statement, [m for m in integers if m not in generic], carry).answer()
            answer = answer.rewritten(with_binomials)
            if all(_is_polynomial(answer.exact, m) for m in generic):
                return answer.rewritten(outside.__mul__)
    return _with_constant_apart(statement, integers, carry).rewritten(outside.__mul__)


def _with_constant_apart(statement: Statement, variables: Sequence[Symbol], carry: bool) -> Answer:
    """A constant term adds up to a multiple of the length, which is no q-term."""
    search = _Search(statement, variables, carry)
    try:
        return search.answer()
    except NoClosedForm:
        if statement.is_series or (constant := _constant_term(search.sum)) == 0:
            raise
    rest = _Search(statement._replace(summand=statement.summand - constant), variables, carry).answer()
    return rest.rewritten(lambda formula: formula + constant * statement.length)


def _constant_term(whole: QSum) -> Expr:
    """Of the summand's rational part, in powers of q**k."""
    q, terms = whole.q, formal_terms(whole.reader, whole.summand)
    rest = next((term.coefficient for term in terms if term.is_rational), None)
    while rest:
        order, lowest = near_zero(rest, 0)
        if order >= 0:
            # A divisor such as 1 - q**n would be a pole that the summand need not have.
            is_regular = all(q.is_constant(f) or len(f.poly) == 1 for f in lowest.denominator().powers)
            writer = QWriter(whole.reader, whole.reader.linear.orthant())
            return writer.rational(lowest) if order == 0 and is_regular else S.Zero
        rest = total([rest, -lowest * q.power(q.identity[0] * order)])
    return S.Zero


def _bare_symbols(expr: Expr) -> set[Basic]:
    """Those that occur elsewhere than in an exponent or as a length, and so are no variables of a q-term."""
    if isinstance(expr, QFunction):
        parts = expr.args[2:] if isinstance(expr, qbinomial) else expr.args[:2]
    elif isinstance(expr, Pow | exp):
        parts = expr.as_base_exp()[:1]
    elif expr.is_Piecewise:
        parts = [branch for branch, _ in expr.args]
    elif expr.is_Add or expr.is_Mul:
        parts = expr.args
    else:
        return set() if expr.func.__name__ == "KroneckerDelta" else set(expr.free_symbols)
    return set().union(*map(_bare_symbols, parts))


def _is_polynomial(expr: Expr, m: Symbol) -> bool:
    """Whether the expression is a Laurent polynomial in powers such as q**m, at all other integers."""
    if not expr.has(m):
        return True
    if isinstance(expr, qbinomial):
        return not expr.args[1].has(m)
    if isinstance(expr, qpochhammer):
        return bool(_is_polynomial(expr.args[0], m) and not expr.args[2].has(m))
    if isinstance(expr, Pow | exp):
        base, exponent = expr.as_base_exp()
        return not base.has(m) or bool(exponent.is_Integer and exponent > 0 and _is_polynomial(base, m))
    if expr.is_Piecewise:
        return all(_is_polynomial(branch, m) and not condition.has(m) for branch, condition in expr.args)
    return bool(expr.is_Add or expr.is_Mul) and all(_is_polynomial(part, m) for part in expr.args)


class _Search:
    def __init__(self, statement: Statement, variables: Sequence[Symbol], carry: bool) -> None:
        self.sum, self.carry = QSum(statement, variables, small=statement.is_series), carry
        self.conditions: list[Basic] = []
        self.failures: list[Exception] = []

    def answer(self) -> Answer:
        home, *others = self.sum.reading.domains()
        pieces = list(partition(home, self._value))
        wide = [value for cone, value in pieces if len(cone.free) == len(home.free)]
        if None in wide and not any(isinstance(value, list) and value for value in wide):
            raise self.failures[0]
        cases, condition = QCases(self.sum.reader, home, pieces), And(*self.conditions)
        for region in others:
            try:
                branch = cases.covering(Piece(*piece) for piece in partition(region, self._value))  # type: ignore[arg-type]
            except (*_NO_FORMULA, LimitExceededError):
                checkpoint()  # a timeout is for the caller
                branch = None
            cases.extend(region, branch if And(*self.conditions) == condition else None)
        answer = Answer(cases.expression(UNEVALUATED), cases.expression(UNEVALUATED, exceptions=False))
        if not is_defined(answer.bare) and not any(isinstance(value, Singular) for value in wide):
            raise UndecidedError("the result divides by zero, because of a relation between constants")
        return answer.given(condition)

    def _value(self, cone: Cone) -> QValue | None:
        try:
            return self._sum_on(cone)
        except _NO_FORMULA as failure:
            # The sum is worth having without a formula for its reversed ranges, or on a few lines.
            is_wide = len(cone.free) == self.sum.q.rank - 1 and not self.sum.range.is_reversed(cone)
            if is_wide and not isinstance(failure, UndecidedError):
                raise
            self.failures.append(failure)
            return None

    def _sum_on(self, cone: Cone) -> QValue:
        segments = self.sum.cut(cone)
        if isinstance(segments, Singular):
            return segments
        endless = [s for s in segments if s.strip.low is None or s.strip.high is None]
        terms = add([s for s in segments if s.strip.low and s.strip.high], cone, self.carry)
        if not endless:
            return terms
        from .series import infinite_sum

        found, condition = infinite_sum(endless, self.sum.reader, cone, self.carry)
        self.conditions += [] if condition is S.true else [condition]
        return collect([*terms, *found], cone)
