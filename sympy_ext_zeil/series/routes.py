"""The ways to the sum of one convergent part. The modules that few series need load on first use."""

from __future__ import annotations

from functools import partial

from sympy import Expr, S, harmonic

from ..formulas.naming.hypergeometric import by_definition
from ..formulas.rules import Rule, Search
from .hypergeometric.algebraic import algebraic_value
from .hypergeometric.values import closed_value, pfq_value
from .summands.parts import J, Part

_HIGHEST_POLE = 4


def sum_of(part: Part) -> Expr:
    """The sum where the series converges. Raises `UndecidedError` if no formula is found."""
    return Search(part).require(_RULES)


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


def _by_trees(part: Part) -> Expr | None:
    from .hypergeometric.trees import by_trees

    return by_trees(part)


def _by_peak(part: Part) -> Expr | None:
    from .hypergeometric.peaks import by_peak

    return by_peak(part)


def _by_thomae(part: Part) -> Expr | None:
    from .hypergeometric.thomae import by_thomae

    return by_thomae(part, lambda image: Search(image).first(_RULES))


def _is_numerical_at_one(part: Part) -> bool:
    return _is_numerical(part) and part.ratio == 1 and 1 < len(part.uppers) == len(part.lowers) < 4


def _is_pfq_at_a_fraction(part: Part) -> bool:
    is_plain = part.rest == 1 and not part.poles and not part.numerator.has(J)
    is_inside = part.ratio.is_Rational and 0 < part.ratio < 1
    return bool(is_plain and is_inside and 1 < len(part.uppers) == len(part.lowers) < 4)


def _is_numerical(part: Part) -> bool:
    return part.rest == 1 and all(x.is_Rational for x in (*part.uppers, *part.lowers, *part.poles))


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
    is_inside = bool(part.ratio.is_Rational and 0 < abs(part.ratio) < 1)
    return is_inside and 0 < len(part.uppers) == len(part.lowers) and _is_numerical(part)


def _is_hypergeometric(part: Part) -> bool:
    return bool(part.rest == 1)


def _is_of_first_order(part: Part) -> bool:
    """Whether the power series of the kernel solves an equation of order 1 without parameters."""
    return len(part.lowers) == 1 and _is_numerical(part)


#: The first five are quick, and come before SymPy's table for that reason.
_RULES: tuple[Rule[Part, [], Expr], ...] = (
    Rule(
        "telescope, and look for a defining series",
        _is_of_first_order,
        partial(closed_value, name=by_definition),
    ),
    Rule("integrate the equation of the power series", _is_of_first_order, _by_generating_function),
    Rule("sum under Euler's beta integral", _is_fast_and_numerical, _by_beta_integral),
    Rule("solve the equation of trees", _is_fast_and_numerical, _by_trees),
    Rule("reduce to contiguous series that have a value", _is_at_a_special_point, _by_theorems),
    Rule("telescope, and name the series that are left", _is_hypergeometric, closed_value),
    Rule("transform a 3F2 at 1", _is_numerical_at_one, _by_thomae),
    Rule("solve a recurrence in a parameter, and follow the largest term", _is_pfq_at_a_fraction, _by_peak),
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
