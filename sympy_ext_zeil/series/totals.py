"""The sum of the parts of a regular tail, with its condition of convergence."""

from __future__ import annotations

import logging
from collections.abc import Sequence

from sympy import Add, Expr, S, Sum, elliptic_e, elliptic_k, harmonic, hyper, polygamma, zeta

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import by_cases
from ..runtime.errors import UndecidedError
from . import convergence
from .cancelling import cancelled
from .routes import sum_of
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
        formula = Add(*values.values(), *map(sum_of, parts))
        if formula.has(hyper, elliptic_k, elliptic_e) and any(part.rest != 1 for part in parts):
            # On the circle of convergence, the argument of such a function may run along its branch cut.
            condition = convergence.condition([growth._replace(exponent=S.Infinity) for growth in growths])
            otherwise = UNEVALUATED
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

    summand = Add(*(part.scale * part.ratio**J * part.coefficient() for part in parts))
    # With a parameter in a pole, the answer is shortest in the index of the harmonic numbers.
    offset, *others = {call.args[0] - J for call in summand.atoms(harmonic) if call.has(J)} or {S.Zero}
    is_moved = summand.free_symbols != {J} and not others and offset.is_Integer and offset > 0
    value = euler_sum(summand.xreplace({J: J - offset}), J, int(offset)) if is_moved else None
    return euler_sum(summand, J, 0) if value is None else value


def _growths(part: Part) -> list[convergence.Growth]:
    if (growth := convergence.growth_of(part)) is not None:
        return [growth]
    from .generating import growths

    return growths(part)
