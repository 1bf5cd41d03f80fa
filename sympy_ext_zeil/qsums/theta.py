"""Bilateral q-series, such as Jacobi's triple product, as limits of series that have a first term.

With Q a power of q, the terms over (Q; Q)_(k+n) vanish for k < -n. That divisor stays away from 0 and tends
to (Q; Q)_∞ as n grows, so by dominated convergence the sum is (Q; Q)_∞ times the limit in n.
"""

from __future__ import annotations

from sympy import And, Dummy, Expr, S

from ..algebra.cones import Cone, partition
from ..errors import UndecidedError
from ..sums.answer import Answer
from ..sums.statement import Statement
from ..terms.q.similarity import collect
from ..terms.q.term import QTerm
from ..terms.q.writer import QWriter
from ..terms.qfunctions import qpochhammer
from .infinite import Infinite, near_zero, product
from .ranges import QSum
from .series import Series, convergence, from_zero, infinite_sum


def bilateral(statement: Statement, carry: bool) -> Answer:
    """For a sum over all integers without an integer parameter."""
    whole = QSum(statement, [], small=True)
    point = whole.reading.reader.orthant()
    segments = whole.cut(point)
    if not isinstance(segments, list) or not segments or any(s.strip.low or s.strip.high for s in segments):
        raise UndecidedError("the terms of the q-series are zero or infinite somewhere")
    halves = (half for segment in segments for half in from_zero(segment))
    conditions = [
        convergence(Series.of(whole.q, t.kernel().quotient(0), t.coefficient), whole.reader, point)
        for t in halves
    ]
    if (step := segments[0].term.quotient(0).degree(0)) < 1:
        raise UndecidedError("the terms of the bilateral q-series do not fall like those of a theta function")
    value = _limit(statement, whole.reader.letters.generators[0].args[0] ** step, carry)
    return Answer.of(value).given(And(*conditions))


def _limit(statement: Statement, base: Expr, carry: bool) -> Expr:
    n, k = Dummy("n", integer=True, nonnegative=True), statement.index
    summand = statement.summand * qpochhammer(base, base, S.Infinity) / qpochhammer(base, base, k + n)
    cut_off = QSum(Statement(summand, k, -n, S.Infinity), [n], small=True)
    q, reader = cut_off.q, cut_off.reader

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
        limits += [first.times(part) for part in whole.times(Infinite(last)).as_terms(q, cone)]
    return next(QWriter(reader, cone).formulas(collect(limits, cone)))


def _on(total: QSum, cone: Cone, carry: bool) -> list[QTerm]:
    segments = total.cut(cone)
    assert isinstance(segments, list)
    return infinite_sum(segments, total.reader, cone, carry)[0]
