"""One q-sum's closed form at all integers: which symbols to treat as generic, and the cases in the others."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sympy import And, Basic, Expr, Mul, Pow, S, Symbol, exp

from ...algebra.cones import Cone
from ...formulas.answer import Answer
from ...formulas.rules import NoClosedForm
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ...terms.constants import is_defined
from ...terms.q.reader import QValue, formal_terms
from ...terms.q.similarity import collect, total
from ...terms.q.spelling import spelled
from ...terms.q.term import QTerm
from ...terms.q.writer import QWriter, with_binomials
from ...terms.qfunctions import QFunction, qbinomial, qpochhammer
from ...terms.reading.functions import Singular
from ..limits import is_linear
from ..pipeline.evaluation import Evaluator
from ..pipeline.regions import NO_FORMULA, RegionSearch, as_answer
from ..statement import Statement
from .infinite import near_zero
from .ranges import QSum


def closed_form(statement: Statement, *, carry: bool) -> Answer:
    """The value of one q-sum at all integers, or of a q-series where it converges.

    Raises `NoClosedForm` where the recurrence has none, and a `ZeilbergerError` where the method fails.
    """
    statement = statement.normalized()
    if not (is_linear(statement.lower) and is_linear(statement.upper)):
        raise UndecidedError("the limits of a q-sum must be linear")
    if statement.is_series and not statement.integers:
        from .theta import as_theta_series

        with suppress(*NO_FORMULA):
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
        with suppress(*NO_FORMULA, NotHypergeometricError):
            answer = _Search(statement, [m for m in integers if m not in generic], carry).answer()
            answer = answer.rewritten(with_binomials)
            if all(_is_polynomial(answer.exact, m) for m in generic):
                return answer.rewritten(outside.__mul__)
    return _with_constant_apart(statement, integers, carry).rewritten(outside.__mul__)


def _with_constant_apart(statement: Statement, variables: Sequence[Symbol], carry: bool) -> Answer:
    """The value, if need be with the constant term apart, whose sum is no q-term but a multiple of n."""
    search = _Search(statement, variables, carry)
    try:
        return search.answer()
    except NoClosedForm:
        if statement.is_series or (constant := _constant_term(search.sum)) == 0:
            raise
    rest = _Search(statement._replace(summand=statement.summand - constant), variables, carry).answer()
    return rest.rewritten(lambda formula: formula + constant * statement.length)


def _constant_term(whole: QSum) -> Expr:
    """The coefficient of (q**k)**0 in the Laurent series of the summand's rational part."""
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
    """The symbols that occur outside exponents and lengths, and so cannot be variables of a q-term."""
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


class _Search(Evaluator[QTerm]):
    """The value of a q-sum in which the given symbols are integers. A tail is summed as a q-series."""

    def __init__(self, statement: Statement, variables: Sequence[Symbol], carry: bool) -> None:
        self.sum = QSum(statement, variables, small=statement.is_series)
        super().__init__(self.sum.kind, self.sum.parts, carry)
        #: Where the series converge. Once it is settled, no further region may narrow it.
        self._condition, self._is_settled = S.true, False

    def answer(self) -> Answer:
        home, *others = self.sum.reading.domains()
        search = RegionSearch(self, home)
        pieces = list(search.pieces(home))
        search.require_formula(pieces)
        cases, self._is_settled = self.kind.cases(home, pieces), True
        search.extend(cases, others)
        answer = as_answer(cases)
        has_poles = any(isinstance(value, Singular) for cone, value in pieces if cone.free == home.free)
        if not is_defined(answer.bare) and not has_poles:
            raise UndecidedError("the result divides by zero, because of a relation between constants")
        return answer.given(self._condition)

    def on(self, cone: Cone) -> QValue:
        if isinstance(segments := self.sum.segments(cone), Singular):
            return segments
        terms = self.add([s for s in segments if s.strip.low and s.strip.high], cone)
        if not (endless := [s for s in segments if s.strip.low is None or s.strip.high is None]):
            return terms
        from .series import infinite_sum

        found, condition = infinite_sum(endless, self.sum.reader, cone, self.carry)
        if self._is_settled and And(self._condition, condition) != self._condition:
            raise UndecidedError("the q-series converges on a smaller region here")
        self._condition = And(self._condition, condition)
        return collect([*terms, *found], cone)
