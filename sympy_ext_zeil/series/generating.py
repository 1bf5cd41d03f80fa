"""Parts that are not hypergeometric, or whose pFq has no name.

The recurrence of the terms bounds their growth, and gives a differential equation for their power series.
Series of Bessel functions and products of polynomials get theirs by telescoping with a derivative.
"""

from __future__ import annotations

import itertools
import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from sympy import And, CRootOf, Dummy, Expr, I, Ne, Pow, S, Symbol, besselk, bessely, cos, exp, log

from ..algebra import polynomials
from ..differential.generating import of_sequence
from ..differential.solving.solver import closed_form
from ..formulas.simplifying.radicals import any_root, looks_negative, with_root
from ..holonomic.find import definition
from ..holonomic.mixed.growth import MINIMAL, majorant
from ..holonomic.mixed.sums import power_series
from ..recurrences.asymptotics.dominance import compare_scales
from ..recurrences.asymptotics.formal import FormalSolution, solutions
from ..recurrences.combining import closure
from ..recurrences.definition import Definition
from ..runtime.errors import UndecidedError
from ..special.sequences import LADDERS
from ..terms.constants import normal_form
from .convergence import Growth
from .hypergeometric.abel import from_below
from .summands.parts import J, Part, coefficients

logger = logging.getLogger(__name__)

# The search for a closed form takes seconds on equations of higher order, and seldom finds one.
_HIGHEST_ORDER = 12
_HIGHEST_ORDER_WITH_PARAMETERS = 5
# The recurrence of a product of polynomials may give a huge equation, where telescoping gives a small one.
_MOST_TERMS = 200


@lru_cache(maxsize=16)
def _recurrence(coefficient: Expr) -> Definition:
    found = definition(coefficient, J, 0, carry=True)
    return found if found.rhs == 0 else closure.without_rhs(found)


def growths(part: Part) -> list[Growth]:
    """The growth rates of the formal solutions of the terms' recurrence.

    Their exponents are not valid at parameters for which two of the bases coincide.
    """
    if _minimal_calls(part):
        return _by_factors(part)
    sequence = _recurrence(part.coefficient())
    try:
        found = _without_small_roots(solutions(sequence.ring, sequence.polynomials))
    except UndecidedError:
        if not part.rest.has(*LADDERS):
            raise
        return _by_factors(part)
    pairs = itertools.combinations(dict.fromkeys(s.base for s in found if s.factorial_power == 0), 2)
    gaps = (((a - b) ** 2).expand() for a, b in pairs if (a - b).free_symbols)
    apart = And(*(Ne(gap.as_content_primitive()[1], 0) for gap in gaps))
    leader = sequence.ring.expanded(polynomials.coefficients(sequence.polynomials[-1], 0)[-1])
    return [
        Growth(
            s.factorial_power,
            _ratio(s.base, part),
            S.Infinity if s.exponential else s.exponent,
            S(s.logarithms),
            on_circle=apart,
            anywhere=Ne(leader, 0),
        )
        for s in found
    ]


def _by_factors(part: Part) -> list[Growth]:
    """The growth as the product of that of each factor. It says nothing on the circle of convergence."""
    bound = majorant(part.coefficient(), J)
    return [Growth(bound.factorials, _ratio(ratio, part), S.Infinity) for ratio in bound.ratios]


def _minimal_calls(part: Part) -> list[Expr]:
    """Functions such as besselj(j, z), which fall although other solutions of their recurrence grow."""
    return [call for call in part.rest.atoms(*MINIMAL) if call.has(J)]


def _without_small_roots(found: Sequence[FormalSolution]) -> Sequence[FormalSolution]:
    """SymPy takes many seconds to compare complex CRootOf, and only the largest bases matter."""
    if not any(s.base.has(CRootOf) for s in found) or any(
        s.base.free_symbols or s.factorial_power or s.exponential for s in found
    ):
        return found
    return [s for s in found if all(compare_scales(s, other) >= 0 for other in found)]


def _ratio(base: Expr, part: Part) -> Expr:
    """For legendre(k, cos(t)) it is exp(I*t) or its inverse. Both occur, so either root will do."""
    for call in base.atoms(cos):
        turn = exp(I * call.args[0])
        roots = (p for p in base.atoms(Pow) if p.exp is S.Half and (p.base - call**2 + 1).expand() == 0)
        if sines := dict.fromkeys(roots, (turn - 1 / turn) / 2):
            base = base.xreplace(sines | {call: (turn + 1 / turn) / 2}).expand()
    return normal_form(base * part.ratio) if (base * part.ratio).is_number else base * part.ratio


def by_generating_function(part: Part) -> Expr:
    """The sum, from the closed form of its power series. Raises `UndecidedError` if none is found."""
    if calls := _minimal_calls(part):
        return part.scale * _of_neumann_series(part, calls)
    sign = -1 if looks_negative(part.ratio) else 1
    point, t = sign * part.ratio, Dummy("t", positive=(sign * part.ratio).is_positive or None)
    sequence = _recurrence(part.coefficient())
    germ = of_sequence(sequence if sign > 0 else _alternating(sequence), t)
    has_parameters = part.coefficient().free_symbols != {J}
    highest = _HIGHEST_ORDER_WITH_PARAMETERS if has_parameters else _HIGHEST_ORDER
    is_swollen = part.rest.has(*LADDERS) and sum(map(len, germ.polynomials)) > _MOST_TERMS
    function = closed_form(germ) if germ.order <= highest and not is_swollen else None
    if function is None and part.rest.has(*LADDERS):
        function = _by_telescoping(part, sign, t)
    elif function is not None and function.has(log) and function.has(bessely, besselk) and _is_square(point):
        # The solver may take either root under the logarithm, so it is given the square to choose from.
        scaled = of_sequence(_recurrence(part.coefficient() * part.ratio**J), t)
        function, point = closed_form(scaled), S.One
    logger.debug("the generating function of the terms is %s", function)
    if function is None or (value := _at(function, t, point)) is None:
        raise UndecidedError("the generating function of the terms has no closed form that was found")
    return part.scale * value


def _is_square(point: Expr) -> bool:
    return bool(point.free_symbols and any_root(point, 2).is_rational_function())


def _by_telescoping(part: Part, sign: int, t: Symbol) -> Expr | None:
    """Telescoping finds an equation of a lower order than the recurrence of a product gives.

    A polynomial in j before one function would only add singular points, so it acts afterwards, as t*d/dt.
    """
    weight = part.numerator if isinstance(part.rest, LADDERS) else S.One
    function = power_series(part.coefficient() / weight * S(sign) ** J * t**J, J, t)
    if function is None:
        return None
    total = S.Zero
    for coefficient in reversed(coefficients(weight)):
        total = t * total.diff(t) + coefficient * function
    return total


def _of_neumann_series(part: Part, calls: Sequence[Expr]) -> Expr:
    """With t*z for the argument z of each Bessel function, the sum is a power series in t, taken at t = 1.

    A factor y**j/j! becomes (t*y)**j/j! too, which keeps the multiplication theorems homogeneous.
    """
    t = Dummy("t", positive=True)
    scaled = {call: call.func(call.args[0], t * call.args[1], evaluate=False) for call in calls}
    weight = max(len(part.lowers) - len(part.uppers), 0)
    function = power_series(part.coefficient().xreplace(scaled) * part.ratio**J * t ** (weight * J), J, t)
    logger.debug("with t times each argument, the sum is %s", function)
    if function is None or (value := from_below(function, t)) is None:
        raise UndecidedError("the differential equation of the series has no closed form that was found")
    return value


def _alternating(sequence: Definition) -> Definition:
    return replace(
        sequence,
        polynomials=tuple(-poly if i % 2 else poly for i, poly in enumerate(sequence.polynomials)),
        initial_values={i: -value if i % 2 else value for i, value in sequence.initial_values.items()},
    )


def _at(function: Expr, t: Expr, point: Expr) -> Expr | None:
    """A function that is even in the root of t may have any root, such as x for that of x**2."""
    if point.is_number:
        return from_below(function, t, point)
    w = Dummy("w")
    if (in_root := with_root(function, t, w)) is not None and in_root.has(w):
        return in_root.xreplace({t: point, w: any_root(point, 2)})
    return function.xreplace({t: point})
