"""The order in which the methods of this folder are tried, and what all of them may assume."""

from __future__ import annotations

from sympy import Heaviside, KroneckerDelta, Max, Min, Piecewise, S, Sum, ceiling, floor, pi

from ...formulas.answer import Answer
from ...formulas.rules import Search
from ...terms.reading.masking import integer_like
from ...terms.substitution import substituted
from ..checks.guarded import guarded
from ..limits import is_whole
from ..rule import Attempt, Rule
from ..statement import Statement
from .levels import by_level_sets
from .named import by_distribution
from .tails import by_tails
from .telescoping import by_differences


def by_one_method(statement: Statement, attempt: Attempt) -> Answer | None:
    """The answer of the first method that has one. The failure of an earlier rule says more than theirs."""
    return guarded(_with_integer_limits)(statement, attempt)


def _with_integer_limits(statement: Statement, attempt: Attempt) -> Answer | None:
    _, k, lower, upper = statement
    if not (is_whole(lower) and (upper is S.Infinity or is_whole(upper))) or k in statement.limit_symbols:
        return None
    own = {symbol: integer_like(symbol) for symbol in (k, *statement.integers) if not symbol.is_integer}
    plain = Statement(*(part.xreplace(own) for part in statement))
    if not plain.lower.is_integer or any(call.has(plain.index) for call in plain.calls(*_OUT_OF_REACH)):
        return None
    answer = Search(plain).first(_METHODS, attempt)
    originals = {stand_in: symbol for symbol, stand_in in own.items()}
    return answer.mapped(lambda value: substituted(value, originals)) if answer and own else answer


def _by_residues(statement: Statement, attempt: Attempt) -> Answer | None:
    from .unity import by_residues  # few sums need it

    return by_residues(statement, attempt)


def _by_limit(statement: Statement, attempt: Attempt) -> Answer | None:
    from .infinity import by_limit  # it loads the local expansions

    return by_limit(statement, attempt)


def _is_finite(statement: Statement) -> bool:
    return not statement.is_series


_OUT_OF_REACH = (Sum, Piecewise, KroneckerDelta, Heaviside, Min, Max)
_METHODS: tuple[Rule, ...] = (
    Rule("name the tail of a probability law", lambda total: not total.has_fixed_length, by_tails),
    Rule("count where a rounded value is constant", lambda total: total.calls(floor, ceiling), by_level_sets),
    Rule(
        "sum over the roots of unity by partial fractions",
        lambda total: _is_finite(total) and total.summand.has(pi),
        _by_residues,
    ),
    Rule("use a multiplication theorem", _is_finite, by_distribution),
    Rule("split off what telescopes, and name the rest", _is_finite, by_differences),
    Rule("take the limit of the partial sums", lambda total: total.is_series, _by_limit),
)
