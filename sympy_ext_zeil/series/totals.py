"""The sum of the parts of a regular tail, with its condition of convergence."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from functools import partial

from sympy import Add, Expr, S, Sum, harmonic, polygamma, zeta

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import by_cases
from ..formulas.naming.hypergeometric import by_definition
from ..formulas.rules import Rule, Search
from ..runtime.errors import UndecidedError
from . import convergence
from .cancelling import cancelled
from .hypergeometric.algebraic import algebraic_value
from .hypergeometric.values import closed_value, pfq_value
from .summands.parts import J, Part

logger = logging.getLogger(__name__)


def total(parts: Sequence[Part]) -> Answer:
    """The sum where the series converges, and oo or -oo where it is known to tend to that.

    Raises `UndecidedError` if the series may converge, and no value is found.
    """
    if len(parts) > 1 and (value := _by_euler(parts)) is not None:
        return Answer.of(value)
    if len(parts) > 1 and (value := cancelled(parts)) is not None:
        return Answer.of(value)
    values = {part: value for part in parts if (value := _by_euler([part])) is not None}
    parts = [part for part in parts if part not in values]
    growths = [growth for part in parts for growth in _growths(part)]
    condition = convergence.condition(growths)
    logger.debug("the series converges if %s", condition)
    infinity = None if condition is S.true else convergence.infinity(growths)
    otherwise = UNEVALUATED if infinity is None else infinity
    if condition is not S.false:
        formula = Add(*values.values(), *(Search(part).require(_RULES) for part in parts))
        return Answer(by_cases([(formula, condition), (otherwise, S.true)]), formula)
    if infinity is None and not convergence.cannot_cancel(growths):
        raise UndecidedError("the terms have parts that diverge, and that may cancel")
    return Answer.of(otherwise)


def _by_euler(parts: Sequence[Part]) -> Expr | None:
    """The sum of the parts if they make a convergent Euler sum that reduces, and else None."""
    is_plain = all(part.ratio in (1, -1) and not part.has_factorials for part in parts)
    if not is_plain or not any(part.rest.has(harmonic, polygamma, zeta, Sum) for part in parts):
        return None
    from .euler import euler_sum

    return euler_sum(Add(*(part.scale * part.ratio**J * part.coefficient() for part in parts)), J, 0)


def _growths(part: Part) -> list[convergence.Growth]:
    if (growth := convergence.growth_of(part)) is not None:
        return [growth]
    from .generating import growths

    return growths(part)


def _by_generating_function(part: Part) -> Expr:
    from .generating import by_generating_function

    return by_generating_function(part)


def _is_hypergeometric(part: Part) -> bool:
    return bool(part.rest == 1)


def _is_of_first_order(part: Part) -> bool:
    """Whether the power series of the kernel solves an equation of order 1 without parameters."""
    is_numerical = all(x.is_Rational for x in (*part.uppers, *part.lowers, *part.poles))
    return part.rest == 1 and len(part.lowers) == 1 and is_numerical


#: The ways to the sum of one part. The first two are quick, and come before SymPy's table for that reason.
_RULES: tuple[Rule[Part, [], Expr], ...] = (
    Rule(
        "telescope, and look for a defining series",
        _is_of_first_order,
        partial(closed_value, name=by_definition),
    ),
    Rule("integrate the equation of the power series", _is_of_first_order, _by_generating_function),
    Rule("telescope, and name the series that are left", _is_hypergeometric, closed_value),
    Rule("sum powers and partial fractions", lambda part: part.rest != 1, algebraic_value),
    Rule(
        "solve the equation of the power series",
        lambda part: not _is_of_first_order(part),
        _by_generating_function,
    ),
    Rule("write the series as a pFq", _is_hypergeometric, pfq_value),
)
