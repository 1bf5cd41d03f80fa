"""What surrounds a derivation: floats are read as fractions before it, and the guard looks after it."""

from __future__ import annotations

from sympy import Float

from ...formulas.answer import UNEVALUATED, Answer
from ...formulas.floats import with_floats
from ...runtime.warning import warn
from ...terms.reading.masking import exact
from ..rule import Apply, Attempt
from ..statement import Statement
from . import guard


def guarded(derive: Apply) -> Apply:
    """``derive`` gets a sum without floats. An answer that differs from the terms added up is withheld."""

    def apply(statement: Statement, attempt: Attempt) -> Answer | None:
        summand, index, lower, upper = statement
        rational = Statement(exact(summand), index, exact(lower), exact(upper))
        if (answer := derive(rational, attempt)) is None:
            return None
        value = answer.exact
        value = value.xreplace({UNEVALUATED: rational.as_sum()}) if value.has(UNEVALUATED) else value
        if (point := guard.counterexample(rational, value)) is not None:
            warn(f"a formula for {statement} fails at {point}, and is withheld")
            return Answer.of(UNEVALUATED)
        floats = summand.atoms(Float) | (set() if rational.lower.is_integer else lower.atoms(Float))
        if not floats:
            return answer
        precision = max(number._prec for number in floats)
        return answer.rewritten(lambda formula: with_floats(formula, precision))

    return apply


#: The answer by the derivation's rules, once the guard has passed it.
derived = guarded(lambda statement, attempt: attempt.derive(statement))
