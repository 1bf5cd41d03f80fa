"""Parts that are not hypergeometric, or whose pFq has no name.

The recurrence of the terms bounds their growth, and gives a differential equation for their power series.
"""

from __future__ import annotations

import itertools
import logging
from dataclasses import replace
from functools import lru_cache

from sympy import And, Dummy, Expr, Ne, Pow, S

from ..algebra import polynomials
from ..differential.generating import of_sequence
from ..differential.solving.solver import closed_form
from ..recurrences.asymptotics.formal import solutions
from ..recurrences.combining import closure
from ..recurrences.constants import normal_form
from ..recurrences.definition import Definition
from ..sequences.find import definition
from .convergence import Growth
from .hypergeometric.values import from_below
from .summands.parts import J, Part
from .writing.radicals import any_root, looks_negative

logger = logging.getLogger(__name__)

# The search for a closed form takes seconds on equations of higher order, and seldom finds one.
_HIGHEST_ORDER = 12
_HIGHEST_ORDER_WITH_PARAMETERS = 5


@lru_cache(maxsize=16)
def _recurrence(coefficient: Expr) -> Definition:
    found = definition(coefficient, J, 0, carry=True)
    return found if found.rhs == 0 else closure.without_rhs(found)


def growths(part: Part) -> list[Growth]:
    """Those of all solutions of the terms' recurrence. Their exponents fail where two bases meet."""
    sequence = _recurrence(part.coefficient())
    found = solutions(sequence.ring, sequence.polynomials)
    pairs = itertools.combinations(dict.fromkeys(s.base for s in found if s.factorial_power == 0), 2)
    gaps = (((a - b) ** 2).expand() for a, b in pairs if (a - b).free_symbols)
    apart = And(*(Ne(gap.as_content_primitive()[1], 0) for gap in gaps))
    leader = sequence.ring.expanded(polynomials.coefficients(sequence.polynomials[-1], 0)[-1])
    return [
        Growth(
            s.factorial_power,
            normal_form(s.base * part.ratio) if (s.base * part.ratio).is_number else s.base * part.ratio,
            S.Infinity if s.exponential else s.exponent,
            S(s.logarithms),
            on_rim=apart,
            anywhere=Ne(leader, 0),
        )
        for s in found
    ]


def by_generating_function(part: Part) -> Expr | None:
    """None if the differential equation has no solution in closed form that is found."""
    sign = -1 if looks_negative(part.ratio) else 1
    point, t = sign * part.ratio, Dummy("t", positive=(sign * part.ratio).is_positive or None)
    sequence = _recurrence(part.coefficient())
    germ = of_sequence(sequence if sign > 0 else _alternating(sequence), t)
    has_parameters = part.coefficient().free_symbols != {J}
    if len(germ.polynomials) - 1 > (_HIGHEST_ORDER_WITH_PARAMETERS if has_parameters else _HIGHEST_ORDER):
        return None
    function = closed_form(germ)
    logger.debug("the generating function of the terms is %s", function)
    if function is None:
        return None
    value = from_below(function, t) if point == 1 else _at(function, t, point)
    return None if value is None else part.scale * value


def _alternating(sequence: Definition) -> Definition:
    return replace(
        sequence,
        polynomials=tuple(-poly if i % 2 else poly for i, poly in enumerate(sequence.polynomials)),
        initial_values={i: -value if i % 2 else value for i, value in sequence.initial_values.items()},
    )


def _at(function: Expr, t: Expr, point: Expr) -> Expr | None:
    """A function that is even in the root of t may have any root, such as x for that of x**2."""
    w = Dummy("w")
    roots = {p: w**p.exp.p for p in function.atoms(Pow) if p.base == t and p.exp.is_Rational and p.exp.q == 2}
    in_root = function.xreplace(roots).xreplace({t: w**2})
    if roots and normal_form(in_root - in_root.xreplace({w: -w})) == 0:
        function, t, point = in_root, w, any_root(point, 2)
    if not point.is_number:
        return function.xreplace({t: point})
    u = Dummy("u", positive=True)
    return from_below(function.xreplace({t: point * u}), u)
