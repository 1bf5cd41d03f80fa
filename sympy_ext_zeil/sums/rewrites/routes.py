"""The routes to a closed form: each rewrites a sum into one that `closed_form` can take."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from sympy import Add, Basic, I, Piecewise, S, fibonacci, lucas, ordered, pi
from sympy.core.relational import Relational

from ...errors import NotHypergeometricError, UndecidedError
from ...recurrences.solving.solver import NoClosedForm
from ...terms import binet, trigonometry
from ...terms.substitution import substituted
from ..answer import Answer, either
from ..derivation.closed_form import NO_FORMULA, closed_form
from ..statement import Statement
from .by_parts import by_parts
from .curved_poles import by_straightening, with_generic_parameters
from .fixed_length import SHORT_WITH_PARAMETERS, by_fixed_length
from .fourier import Fourier
from .offsets import by_offset
from .thresholds import by_thresholds


@dataclass(frozen=True)
class Derivation:
    carry: bool

    def answer(self, statement: Statement) -> Answer:
        """The answer to a sum without floats, by derivation alone."""
        summand, index = statement.summand, statement.index
        condition = _outer_condition(statement)
        if condition is not None:
            yes, no = (
                self.answer(statement._replace(summand=summand.xreplace({condition: truth})))
                for truth in (S.true, S.false)
            )
            return Answer(*(either(condition, a, b) for a, b in zip(yes, no)))
        if summand.has(pi) and (fourier := Fourier(self.answer, self.carry).answer(statement)):
            return fourier
        if trigonometry.has_waves(summand, index):
            length = statement.upper - statement.lower + 1
            if length.is_Integer and 0 <= length <= SHORT_WITH_PARAMETERS:
                terms = Add(*(summand.xreplace({index: statement.lower + i}) for i in range(length)))
                return Answer(terms, terms)
            answer = self._by_length(statement._replace(summand=trigonometry.as_exponentials(summand, index)))
            return answer if summand.has(I) else answer.rewritten(trigonometry.real_form)
        return self._by_binet(statement) or self._by_length(statement)

    def _by_binet(self, statement: Statement) -> Answer | None:
        """None without Fibonacci numbers, and for a fixed number of terms, which SymPy adds faster."""
        if not statement.summand.has(fibonacci, lucas) or (statement.upper - statement.lower).is_Integer:
            return None
        plain, originals = statement.with_plain_limits()
        if (powers := binet.as_powers(plain.summand, plain.index, plain.integers)) == plain.summand:
            return None
        answer = Answer(*map(binet.without_branches, self.answer(plain._replace(summand=powers))))
        answer = answer.rewritten(partial(binet.from_powers, integers=plain.integers))
        return Answer(*(substituted(value, originals) for value in answer))

    def _by_length(self, statement: Statement) -> Answer:
        try:
            for route in (by_fixed_length, by_thresholds, by_offset):
                if answer := route(statement, carry=self.carry):
                    return answer
            return closed_form(statement, carry=self.carry)
        except (*NO_FORMULA, NotHypergeometricError) as failure:
            if (answer := self._by_detour(statement, failure)) is None:
                raise
            return answer

    def _by_detour(self, statement: Statement, failure: Exception) -> Answer | None:
        """The answer from another sum, for one that has no formula as it stands."""
        if answer := by_parts(statement, self.answer) or by_straightening(statement, self.answer):
            return answer
        if isinstance(failure, UndecidedError) and not statement.is_series:
            return with_generic_parameters(statement, self.answer)
        # A partial exponential sum up to 2*n or m + n is found only with one symbol for that limit.
        plain, originals = statement.with_plain_limits()
        if not (originals and isinstance(failure, NoClosedForm)):
            return None
        return Answer(*(substituted(value, originals) for value in closed_form(plain, carry=self.carry)))


def _outer_condition(statement: Statement) -> Basic | None:
    """A comparison in a Piecewise that is about parameters, and so the same for all terms."""
    integers = set(statement.integers)
    for cases in ordered(statement.summand.atoms(Piecewise)):
        for _, test in cases.args:
            for comparison in ordered(test.atoms(Relational)):
                if not comparison.has(statement.index) and not comparison.free_symbols <= integers:
                    return comparison
    return None
