"""The sum of the parts of a regular tail, with its condition of convergence."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sympy import Add, Basic, Expr, S, Sum, harmonic, polygamma, zeta

from ..formulas.answer import UNEVALUATED
from ..runtime.errors import UndecidedError
from ..sums.rule import FAILURES
from . import convergence
from .cancelling import cancelled
from .hypergeometric.algebraic import algebraic_value
from .hypergeometric.values import closed_value, pfq_value
from .summands.parts import J, Part

logger = logging.getLogger(__name__)


class Total(NamedTuple):
    formula: Expr
    condition: Basic
    #: The value where the condition fails: oo, -oo or `UNEVALUATED`.
    otherwise: Expr


def total(parts: Sequence[Part]) -> Total:
    """Raises `UndecidedError` if the series may converge, and no value is found."""
    if len(parts) > 1 and (value := _by_euler(parts)) is not None:
        return Total(value, S.true, UNEVALUATED)
    if len(parts) > 1 and (value := cancelled(parts)) is not None:
        is_finite = value is not UNEVALUATED and not value.is_infinite
        return Total(value, S.true, UNEVALUATED) if is_finite else Total(S.NaN, S.false, value)
    values = {part: value for part in parts if (value := _by_euler([part])) is not None}
    parts = [part for part in parts if part not in values]
    growths = [growth for part in parts for growth in _growths(part)]
    condition = convergence.condition(growths)
    logger.debug("the series converges if %s", condition)
    infinity = None if condition is S.true else convergence.infinity(growths)
    otherwise = UNEVALUATED if infinity is None else infinity
    if condition is not S.false:
        return Total(Add(*values.values(), *map(_value, parts)), condition, otherwise)
    if infinity is None and not convergence.cannot_cancel(growths):
        raise UndecidedError("the terms have parts that diverge, and that may cancel")
    return Total(S.NaN, condition, otherwise)


def _by_euler(parts: Sequence[Part]) -> Expr | None:
    """None unless the parts make a convergent Euler sum."""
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


def _value(part: Part) -> Expr:
    value = closed_value(part) if part.rest == 1 else algebraic_value(part)
    if value is not None:
        return value
    from .generating import by_generating_function

    if part.rest == 1:
        with suppress(*FAILURES):
            value = by_generating_function(part)
        return pfq_value(part) if value is None else value
    if (value := by_generating_function(part)) is None:
        raise UndecidedError("the generating function of the terms has no closed form that was found")
    return value
