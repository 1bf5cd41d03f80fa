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

_HIGHEST_POLE = 4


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


def _by_generating_function(part: Part) -> Expr:
    from .generating import by_generating_function

    return by_generating_function(part)


def _by_theorems(part: Part) -> Expr | None:
    from .hypergeometric.theorems import by_theorems

    return by_theorems(part)


def _by_derivative(part: Part) -> Expr | None:
    from .hypergeometric.derivatives import by_derivative

    return by_derivative(part)


def _by_beta_integral(part: Part) -> Expr | None:
    from .hypergeometric.beta import by_beta_integral

    return by_beta_integral(part)


def _by_acceleration(part: Part) -> Expr | None:
    from .hypergeometric.acceleration import by_acceleration

    return by_acceleration(part)


def _is_at_a_special_point(part: Part) -> bool:
    return part.rest == 1 and part.ratio in (1, -1, S.Half) and 1 < len(part.uppers) == len(part.lowers)


def _has_harmonic_factor(part: Part) -> bool:
    """Whether the varied series may be a quotient of gamma functions, or a Bessel function."""
    has_gammas = part.has_factorials and part.ratio in (1, -1, S.Half)
    return isinstance(part.rest, harmonic) and (has_gammas or (len(part.uppers), len(part.lowers)) == (0, 2))


def _is_of_high_weight(part: Part) -> bool:
    """Such a power series is a multiple polylogarithm, whose equation takes long and gives no name."""
    return part.rest.has(harmonic) and any(part.poles.count(pole) > _HIGHEST_POLE for pole in part.poles)


def _is_fast_and_numerical(part: Part) -> bool:
    """Whether the series converges geometrically, and all numbers in its shift quotient are rational."""
    numbers = (part.ratio, *part.uppers, *part.lowers, *part.poles)
    is_balanced = part.rest == 1 and 0 < len(part.uppers) == len(part.lowers)
    return is_balanced and all(x.is_Rational for x in numbers) and bool(0 < abs(part.ratio) < 1)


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
    Rule("sum under Euler's beta integral", _is_fast_and_numerical, _by_beta_integral),
    Rule("telescope, and name the series that are left", _is_hypergeometric, closed_value),
    Rule("reduce to contiguous series that have a value", _is_at_a_special_point, _by_theorems),
    Rule("move to a slower series by a Wilf-Zeilberger pair", _is_fast_and_numerical, _by_acceleration),
    Rule("differentiate a series by a parameter", _has_harmonic_factor, _by_derivative),
    Rule("sum powers and partial fractions", lambda part: part.rest != 1, algebraic_value),
    Rule(
        "solve the equation of the power series",
        lambda part: not _is_of_first_order(part) and not _is_of_high_weight(part),
        _by_generating_function,
    ),
    Rule("write the series as a pFq", _is_hypergeometric, pfq_value),
)
