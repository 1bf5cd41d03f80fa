"""The recurrence that one hypergeometric sum satisfies."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Add, Expr, I, KroneckerDelta, Piecewise, S, Symbol

from ..algebra import polynomials
from ..algebra.factored import Factored
from ..algebra.ring import Ring
from ..algebra.strips import FractionalSlope
from ..recurrences.recurrence import Recurrence
from ..recurrences.solving.formula import has_hidden_pole
from ..runtime.errors import NotHypergeometricError, UndecidedError, brief
from ..telescoping.telescoper import Telescoper
from ..telescoping.zpair import ZPair
from ..terms import trigonometry
from ..terms.constants import is_defined
from ..terms.reading.functions import Singular, Value
from ..terms.reading.masking import Mask
from ..terms.reading.multiplication import with_whole_slopes
from ..terms.similarity import collect
from ..terms.term import Term
from ..terms.writing.verification import agrees
from ..terms.writing.writer import Writer
from .derivation import parameters
from .derivation.evaluation import HypergeometricEvaluator
from .pipeline.tail import N, TailRecurrence
from .statement import Reading, Statement


def hypergeometric_recurrence(statement: Statement, n: Symbol, carry: bool) -> Recurrence:
    """The sum as a sequence in n >= 0, by Zeilberger's algorithm, with boundary terms on the right side."""
    summand, k = with_whole_slopes(statement.summand, n, statement.index), statement.index
    is_real = not summand.has(I)
    if trigonometry.has_trigonometric_factor(summand, k):
        summand = trigonometry.as_exponentials(summand, k)
    statement = statement._replace(summand=summand).normalized()
    modulus = statement.period
    while True:
        try:
            return _Derivation(statement.residue_classes(modulus), n, carry, is_real).recurrence()
        except FractionalSlope as slope:
            if slope.variable == N:
                raise NotHypergeometricError(
                    f"{brief(summand)} is not hypergeometric: a slope in {n} is no integer"
                ) from None
            modulus *= slope.modulus


class _Derivation:
    """Extends the recurrence for large n down as far as it holds, and adds the initial values."""

    def __init__(self, parts: Sequence[Statement], n: Symbol, carry: bool, is_real: bool) -> None:
        self.parts, self.is_real = parts, is_real
        self.mask = Mask((parts[0].index, n), ())
        masked = [part.masked(self.mask) for part in parts]
        for condition in (parameters.continuity(part, [n]) for part in masked):
            if condition is not S.true and all(s.is_integer for s in condition.free_symbols - {n}):
                raise UndecidedError(f"{brief(parts[0].summand)} is not continuous in its integer parameters")
        reading = Reading(masked, [n])
        self.reader, self.line = reading.reader, reading.reader.orthant()
        self.evaluator = HypergeometricEvaluator(reading, carry)
        self.values: dict[int, Value] = {}

    def recurrence(self) -> Recurrence:
        tail = TailRecurrence(self.evaluator, self.line, self.reader.variables[N])
        operator, order, start = tail.operator, len(tail.operator) - 1, tail.start
        while start and self._holds_at(start - 1, tail):
            start -= 1
        roots = [root for root in polynomials.integer_roots(operator[-1], N) if root >= start]
        initial = {i: self._written(i) for i in (*range(start + order), *(root + order for root in roots))}
        ring = Ring([self.mask.unmask(symbol) for symbol in self.reader.ring.generators])
        pairs = [self._pair(ring, term, telescoper) for term, telescoper in tail.sources]
        rhs = self.mask.unmask(tail.rhs)
        if self.mask.stand_ins and (not is_defined(rhs) or has_hidden_pole(rhs)):
            raise UndecidedError(
                "the right-hand side divides by zero, because of a relation between constants"
            )
        return Recurrence(ring, operator, rhs, start, initial, variable=N, pairs=pairs)

    def _pair(self, ring: Ring, term: Term, telescoper: Telescoper) -> ZPair:
        """The pair for a proof to show. The summand names its term, unless it consists of several."""
        summand, *others = (part.summand for part in self.parts)
        is_one_term = all(total.is_rational_function() for total in summand.atoms(Add))
        if others or summand.has(Piecewise, KroneckerDelta) or not is_one_term:
            summand = self.mask.unmask(Writer(self.reader, self.line, self.line).verbatim(term))
        return ZPair(summand, ring, (term.quotient(0), term.quotient(N)), None, telescoper)

    def _value(self, index: int) -> Value:
        if index not in self.values:
            self.values[index] = self.evaluator.on(self.line.fixed(N, index))
        return self.values[index]

    def _written(self, index: int) -> Expr:
        value = self._value(index)
        if isinstance(value, Singular):
            return S.NaN
        written = self.mask.unmask(
            next(Writer(self.reader, self.line.fixed(N, index), self.line).formulas(value))
        )
        return trigonometry.real_form(written) if self.is_real else written

    def _holds_at(self, index: int, tail: TailRecurrence[Term]) -> bool:
        terms = []
        for i, coefficient in enumerate(tail.operator):
            value = self._value(index + i)
            if isinstance(value, Singular):
                return False
            terms += [term.scaled(Factored.of(polynomials.at(coefficient, N, index))) for term in value]
        return agrees(self.reader, tail.rhs, self.line.fixed(N, index), collect(terms))
