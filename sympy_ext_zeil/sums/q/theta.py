"""Bilateral q-series, such as Jacobi's triple product, as limits of series that have a first term.

With Q a power of q, the terms over (Q; Q)_(k+n) vanish for k < -n. That divisor stays away from 0 and tends
to (Q; Q)_∞ as n grows, so by dominated convergence the sum is (Q; Q)_∞ times the limit in n.
"""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, And, Dummy, Expr, S, expand_mul

from ...algebra.cones import Cone, partition
from ...formulas.answer import Answer
from ...runtime.errors import UndecidedError
from ...terms.q.similarity import collect, equal
from ...terms.q.term import QTerm
from ...terms.q.writer import QWriter
from ...terms.qfunctions import QFunction, qpochhammer
from ..pipeline.terms import Segment
from ..statement import Statement
from .infinite import Infinite, near_zero, product
from .ranges import QSum
from .series import QSeries, convergence, from_zero, infinite_sum

# How far from the start of a series its centre of symmetry is looked for, in half steps.
_FARTHEST = 5


def as_theta_series(statement: Statement, carry: bool) -> Answer:
    """The value of a q-series without integer parameters that is bilateral, or half of a symmetric one."""
    _, k, lower, upper = statement
    if not (upper is S.Infinity and (lower.is_Integer or lower.is_infinite)):
        raise UndecidedError("the q-series does not begin at a number")
    statement = statement._replace(lower=S.NegativeInfinity)
    whole = QSum(statement, [], small=True)
    segments = whole.segments(whole.reading.reader.orthant())
    if not isinstance(segments, list) or not segments or any(s.strip.low or s.strip.high for s in segments):
        raise UndecidedError("the terms of the q-series are zero or infinite somewhere")
    if lower.is_infinite:
        return _bilateral(statement, whole, segments, carry)
    # The terms below ``lower`` are those above ``mirror - lower``.
    mirror = _mirror(segments, int(lower))
    first, stop = int(lower), mirror - int(lower) + 1
    between = Add(*(whole.summand.xreplace({k: S(i)}) for i in range(min(first, stop), max(first, stop))))
    rest = between / 2 if first < stop else -between / 2
    return _bilateral(statement, whole, segments, carry).rewritten(lambda value: value / 2 + rest)


def _mirror(segments: Sequence[Segment[QTerm]], lower: int) -> int:
    """The c for which the terms at k and c - k are equal."""
    terms, cone = [segment.term for segment in segments], segments[0].strip.cone
    k = terms[0].q.identity[0]
    for mirror in range(2 * lower - _FARTHEST, 2 * lower + _FARTHEST + 1):
        if equal(terms, [term.substitute((-k + mirror).replacing(0)) for term in terms], cone):
            return mirror
    raise UndecidedError("the q-series is not half of a symmetric one")


def _bilateral(statement: Statement, whole: QSum, segments: Sequence[Segment[QTerm]], carry: bool) -> Answer:
    point = segments[0].strip.cone
    halves = (half for segment in segments for half in from_zero(segment))
    conditions = [
        convergence(QSeries.of(whole.q, t.kernel().quotient(0), t.coefficient), whole.reader, point)
        for t in halves
    ]
    if (step := segments[0].term.quotient(0).degree(0)) < 1:
        raise UndecidedError("the terms of the bilateral q-series do not fall like those of a theta function")
    base = whole.reader.ring.generators[0].args[0] ** step
    # Without factorials, each monomial of a polynomial weight makes a theta function of its own.
    parts = [whole.summand] if whole.summand.has(QFunction) else Add.make_args(expand_mul(whole.summand))
    value = Add(*(_limit(statement._replace(summand=part), base, carry) for part in parts))
    return Answer.of(value).given(And(*conditions))


def _limit(statement: Statement, base: Expr, carry: bool) -> Expr:
    """The bilateral sum, as the limit in n of the series that is cut off below k = -n."""
    n, k = Dummy("n", integer=True, nonnegative=True), statement.index
    summand = statement.summand / qpochhammer(base, base, k + n)
    cut_off = QSum(Statement(summand, k, -n, S.Infinity), [n], small=True)
    q, reader = cut_off.q, cut_off.reader
    step = q.steps(reader.constant(base))
    euler = Infinite(q.one, ((q.value**step, step, 1),))
    pieces = partition(cut_off.reading.reader.orthant(), lambda cone: _on(cut_off, cone, carry))
    cone, terms = next(piece for piece in pieces if piece[0].free)
    limits = []
    for term in terms:
        tail = term.substitute((q.identity[1] + cone.origin[1]).replacing(1))
        order, last = near_zero(tail.coefficient, 1)
        ratio = tail.kernel().quotient(1) * q.value**order
        whole = product(q, ratio, 1) if near_zero(ratio, 1) == (0, q.one) else None
        if whole is None:
            raise UndecidedError("the limit of the cut-off q-series is not found")
        first = tail.kernel().substitute(q.zero.replacing(1))
        limits += [first.times(part) for part in whole.times(euler).times(Infinite(last)).as_terms(q, cone)]
    return next(QWriter(reader, cone).formulas(collect(limits, cone)))


def _on(total: QSum, cone: Cone, carry: bool) -> list[QTerm]:
    segments = total.segments(cone)
    assert isinstance(segments, list)
    return infinite_sum(segments, total.reader, cone, carry)[0]
