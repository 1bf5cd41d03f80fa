"""The recurrence of a q-sum, with coefficients in q**n."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from operator import add as plus

from sympy import Add, Eq, Expr, Mod, Piecewise, S, Symbol

from ...algebra.cones import Cone, ResidueSplit, SignSplit, Split
from ...algebra.strips import FractionalSlope, Strip
from ...formulas.printing import Displayed
from ...recurrences.combining import closure, expressions
from ...recurrences.combining.annihilators import Annihilator
from ...recurrences.definition import Definition
from ...recurrences.evaluating.values import term_expression
from ...recurrences.qsolving.sequences import on_axis
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...telescoping.zpair import ZPair
from ...terms.constants import Field
from ...terms.q.similarity import collect
from ...terms.q.term import QTerm
from ...terms.q.writer import QWriter
from ...terms.reading.functions import Singular
from ..statement import Statement
from .evaluation import add
from .ranges import QSum, Segment
from .relations import Relation, coordinates, relation

_N = 1


def of_sum(statement: Statement, n: Symbol, carry: bool) -> tuple[Definition, list[Displayed]]:
    """For n >= 0, with all other symbols generic. The pairs are for a proof to show."""
    statement = statement.normalized()
    if others := statement.limit_symbols - {n}:
        names = ", ".join(sorted(map(str, others)))
        raise UndecidedError(f"the limits of a q-sum may depend on {n} alone, not on {names}")
    derivation, modulus = _Derivation(QSum(statement, [n]), carry), 1
    tail = derivation.line
    while True:
        try:
            return derivation.on([tail.thinned(_N, modulus, j) for j in range(modulus)])
        except SignSplit as split:
            tail = split.parts(tail)[-1]
            budget.require("max_exceptional", tail.origin[_N], "the number of exceptional values")
        except FractionalSlope:
            raise UndecidedError(
                f"{statement.summand} is q-hypergeometric on residue classes of {n} only"
            ) from None
        except ResidueSplit as split:
            modulus = math.lcm(modulus, split.modulus)


class _Derivation:
    def __init__(self, total: QSum, carry: bool) -> None:
        self.sum, self.carry, self.reader = total, carry, total.reader
        self.line, self.n = total.reading.reader.orthant(), total.reader.variables[_N]

    def on(self, classes: Sequence[Cone]) -> tuple[Definition, list[Displayed]]:
        """From the residue classes of all large n."""
        rows, start = [self._segments(cone) for cone in classes], classes[0].origin[_N]
        growing = [[segment for segment in row if segment.strip.length is None] for row in rows]
        if not all(
            len(row) == len(growing[0]) and all(map(_is_alike, row, growing[0])) for row in growing[1:]
        ):
            raise UndecidedError(f"the summand differs between residue classes of {self.n}")
        relations = [relation(band, _N, self.carry) for band in zip(*growing)]
        equations = [
            (
                Annihilator(*on_axis(self.reader, found.telescoper.coefficients), start),
                self._written(classes, found.rhs),
            )
            for found in relations
        ]
        short = [_short_terms(row, cone) for row, cone in zip(rows, classes)]
        if any(short) and len(equations) == 1:
            equations = [self._with_addend(classes, *equations[0], self._written(classes, short))]
        elif any(short) or not equations:
            one = Annihilator(*on_axis(self.reader, [self.sum.q.ctx.constant(1)]), start)
            equations.append((one, self._written(classes, short)))
        operator, rhs = equations[0] if len(equations) == 1 else (self._combined(equations), S.Zero)
        sequence = closure.defined(operator, 0, lambda stop: {i: self._value(i) for i in range(stop)}, rhs)
        return sequence, [
            self._pair(found, len(rows[0]) == 1 and found.term is rows[0][0].term) for found in relations
        ]

    def _segments(self, cone: Cone) -> list[Segment]:
        if isinstance(segments := self.sum.cut(cone), Singular):
            raise UndecidedError(f"a term has a pole for infinitely many {self.n}")
        return segments

    def _with_addend(
        self, classes: Sequence[Cone], operator: Annihilator, rhs: Expr, addend: Expr
    ) -> tuple[Annihilator, Expr]:
        """The equation once a few more terms are added. They often cancel its right-hand side."""
        n = self.n
        total = rhs + Add(*(a * addend.xreplace({n: n + i}) for i, a in enumerate(operator.coefficients)))
        try:
            values = [self.reader.on(total, Strip.over(cone.rescaled())) for cone in classes]
        except Split:
            return operator, total
        rows = [value for value in values if isinstance(value, list)]
        return operator, self._written(classes, rows) if len(rows) == len(values) else total

    def _combined(self, equations: Sequence[tuple[Annihilator, Expr]]) -> Annihilator:
        parts = (
            op if rhs == 0 else expressions.annihilator(rhs, self.n, {}).after(op) for op, rhs in equations
        )
        return reduce(plus, parts)

    def _written(self, classes: Sequence[Cone], rows: Sequence[list[QTerm]]) -> Expr:
        formulas = [
            next(QWriter(self.reader, cone.rescaled()).formulas(row)) for cone, row in zip(classes, rows)
        ]
        conditions = [Eq(Mod(self.n, len(classes)), cone.origin[_N] % len(classes)) for cone in classes]
        return Piecewise(*zip(formulas, [*conditions[:-1], True]))

    def _value(self, index: int) -> Expr:
        point = self.line.fixed(_N, index)
        if isinstance(segments := self.sum.cut(point), Singular):
            return S.NaN
        value = QWriter(self.reader, point).verbatim(add(segments, point, self.carry))
        field = Field([], [value])
        return term_expression(field, field.read(value))

    def _pair(self, found: Relation, is_whole: bool) -> ZPair:
        """The summand names the term, unless it has several, or the term is its symmetric part."""
        term, summand = found.term, self.sum.summand
        if not is_whole or summand.has(Piecewise):
            summand = QWriter(self.reader, self.line).verbatim([term])
        return ZPair(
            summand, self.reader.letters, (term.quotient(0), term.quotient(_N)), None, found.telescoper
        )


def _short_terms(segments: Sequence[Segment], cone: Cone) -> list[QTerm]:
    short = (segment for segment in segments if segment.strip.length is not None)
    return collect((term for segment in short for term in segment.terms(coordinates(cone))), cone.rescaled())


def _is_alike(left: Segment, right: Segment) -> bool:
    is_parallel = all(a.slopes == b.slopes for a, b in zip(left.ends, right.ends))
    return is_parallel and left.term[1:] == right.term[1:]
