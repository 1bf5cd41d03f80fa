"""The recurrence of a q-sum, with coefficients in q**n."""

from __future__ import annotations

from sympy import Expr, Piecewise, S, Symbol

from ...algebra.strips import FractionalSlope
from ...formulas.printing import Displayed
from ...recurrences.combining import closure
from ...recurrences.combining.annihilators import Annihilator
from ...recurrences.definition import Definition
from ...recurrences.evaluating.values import term_expression
from ...recurrences.qsolving.sequences import on_axis
from ...runtime.errors import UndecidedError
from ...telescoping.zpair import ZPair
from ...terms.constants import Field
from ...terms.q.writer import QWriter
from ...terms.reading.functions import Singular
from ..pipeline.evaluation import Evaluator
from ..pipeline.tail import N, TailRecurrence
from ..statement import Statement
from .ranges import QSum


def of_sum(statement: Statement, n: Symbol, carry: bool) -> tuple[Definition, list[Displayed]]:
    """The sum as a sequence in n >= 0, with all other symbols generic, and the pairs that prove it."""
    statement = statement.normalized()
    if others := statement.limit_symbols - {n}:
        names = ", ".join(sorted(map(str, others)))
        raise UndecidedError(f"the limits of a q-sum may depend on {n} alone, not on {names}")
    total = QSum(statement, [n])
    reader, line = total.reader, total.reading.reader.orthant()
    evaluator = Evaluator(total.kind, total.parts, carry)
    try:
        tail = TailRecurrence(evaluator, line, n)
    except FractionalSlope:
        raise UndecidedError(
            f"{statement.summand} is q-hypergeometric on residue classes of {n} only"
        ) from None

    def value(index: int) -> Expr:
        if isinstance(terms := evaluator.on(point := line.fixed(N, index)), Singular):
            return S.NaN
        field = Field([], [written := QWriter(reader, point).verbatim(terms)])
        return term_expression(field, field.read(written))

    pairs: list[Displayed] = []
    for term, telescoper in tail.sources:
        # The summand names the term, unless it has several, or the term is its symmetric part.
        is_whole = [segment.term for segment in tail.segments] == [term] and not total.summand.has(Piecewise)
        shown = total.summand if is_whole else QWriter(reader, line).verbatim([term])
        pairs.append(ZPair(shown, reader.ring, (term.quotient(0), term.quotient(N)), None, telescoper))
    operator = Annihilator(*on_axis(reader, tail.operator), tail.start)
    return closure.defined(operator, 0, lambda stop: {i: value(i) for i in range(stop)}, tail.rhs), pairs
