"""A sum over k as a function of x that a differential equation defines.

Summing the relation of `telescoping` over k leaves the certificate at the two ends. In a series, the terms
and the certificate have one majorant. Where that falls geometrically, the series converges uniformly, so it
may be differentiated term by term (Weierstrass), and the certificate tends to 0.
"""

from __future__ import annotations

import math
from functools import lru_cache, partial

from sympy import Abs, Add, Dummy, Expr, S, Sum, Symbol

from ...differential.closure.defining import POINTS, germ_of, named
from ...differential.local.expander import taylor
from ...differential.solving.solver import closed_form
from ...formulas.simplifying.simplify import shortest
from ...numerics.comparison import sign
from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...special.equations import Defined
from ...special.rewriting import as_elementary
from ...special.sequences import BESSELS
from ...terms.constants import is_defined, value_at
from .growth import Majorant, leading_power, majorant, vanishing_rate
from .telescoping import relation

# A closed form is seldom found for an equation of a higher order or size, and the search is slow.
_HIGHEST_ORDER, _MOST_TERMS = 4, 300


def as_function(
    term: Expr, k: Symbol, last: Expr, x: Symbol, known: dict[type, Defined], source: Expr
) -> Expr:
    """The sum of a product over the natural k up to ``last``, by an undefined function entered in ``known``.

    For a series, the equation holds wherever the terms fall at least geometrically.
    """
    outside, term = term.as_independent(k, as_Add=False)
    if last is S.Infinity:
        bound, power = majorant(term, k), leading_power(term, k, x)
        if not (any(_falls(bound, x, point) for point in POINTS) or is_formal(term, k, x)):
            raise UndecidedError("its terms are not known to fall geometrically")
        coefficient = partial(_of_series, term, k, x, bound, power)
    elif (last + 1).is_nonnegative and last.is_integer:
        power, coefficient = S.One, partial(_of_finite_sum, term, k, last, x)
    else:
        raise UndecidedError("the number of its terms is not known to be a natural number")
    definition = _defined(term / power, k, last, x, budget.limit("max_order"), math.inf)
    return outside * power * _call(definition._replace(coefficient=coefficient, source=source), x, known)


def is_formal(term: Expr, k: Symbol, x: Symbol) -> bool:
    """Whether a series is only a formal power series in a parameter. Its certificate tends to 0 as one."""
    term = term.as_independent(k, as_Add=False)[1]
    parameters = (y for y in term.free_symbols - {x} if not y.is_integer)
    return bool(majorant(term, k).factorials > 0) and any(
        vanishing_rate(term, k, y, S.Zero) for y in parameters
    )


def power_series(term: Expr, k: Symbol, t: Symbol) -> Expr | None:
    """A closed form for the sum over k >= 0 of a product whose order at t = 0 grows with k, or None.

    It holds in any disc about 0 in which the terms fall geometrically.
    """
    power, known = leading_power(term, k, t), dict[type, Defined]()
    if not vanishing_rate(term, k, t, S.Zero):
        return None
    definition = _defined(term / power, k, S.Infinity, t, _HIGHEST_ORDER, _MOST_TERMS)
    function = _call(definition._replace(coefficient=partial(_by_first_terms, term, k, t, power)), t, known)
    # A series that telescopes has a formula already, but relations between its functions may shorten that.
    found = [] if known else [function.replace(lambda call: isinstance(call, BESSELS), as_elementary)]
    germ = germ_of(function, t, known, [S.Zero])
    is_promising = germ.values is not None and germ.order <= (1 if found else _HIGHEST_ORDER)
    if is_promising and (formula := closed_form(germ, unnamed=True)) is not None:
        found.append(formula)
    return power * shortest(found) if found else None


def _defined(term: Expr, k: Symbol, last: Expr, x: Symbol, highest: int, size: float) -> Defined:
    """The equation of the sum, as yet without Taylor coefficients."""
    coefficients, certificate = relation(term, k, x, last, highest, size)
    rhs = (S.Zero if last is S.Infinity else value_at(certificate, {k: last + 1})) - value_at(
        certificate, {k: 0}
    )
    if not is_defined(rhs):
        raise UndecidedError("a boundary term of the sum is not finite")
    z = Dummy("z", positive=x.is_positive)
    return Defined(z, [c.xreplace({x: z}) for c in coefficients], rhs.xreplace({x: z}), lambda *_: None)


def _call(definition: Defined, x: Symbol, known: dict[type, Defined]) -> Expr:
    if len(definition.coefficients) == 1:
        return (definition.rhs / definition.coefficients[0]).xreplace({definition.z: x})
    return named(definition, known)(x)


def _falls(bound: Majorant, x: Symbol, point: Expr) -> bool:
    """Whether the majorant falls geometrically near a point, for small values of some parameter at least."""
    if bound.factorials != 0:
        return bool(bound.factorials < 0)
    ratios = [ratio.subs(x, point) for ratio in bound.ratios]
    if not all(map(is_defined, ratios)):
        return False
    if all(ratio.is_number for ratio in ratios):
        return all(sign(1 - Abs(ratio)) == 1 for ratio in ratios)
    symbols = (s for s in set().union(*(ratio.free_symbols for ratio in ratios)) if not s.is_integer)
    return any(all(ratio.subs(s, 0) == 0 for ratio in ratios) for s in symbols)


def _of_series(
    term: Expr, k: Symbol, x: Symbol, bound: Majorant, power: Expr, point: Expr, index: int
) -> Expr | None:
    """A Taylor coefficient, from the first terms, or else from the generating function of the terms."""
    if not _falls(bound, x, point) or (rate := vanishing_rate(term, k, x, point)) is None:
        return None
    if rate:
        return _by_first_terms(term, k, x, power, point, index)
    function = None if power.has(x) else _by_generating_function(term, k)
    return None if function is None else taylor(function, x, point, index + 1)[index]


@lru_cache(maxsize=8)
def _by_generating_function(term: Expr, k: Symbol) -> Expr | None:
    t = Dummy("t", positive=True)
    function = power_series(term * t**k, k, t)
    return None if function is None else function.xreplace({t: S.One})


def _by_first_terms(term: Expr, k: Symbol, x: Symbol, power: Expr, point: Expr, index: int) -> Expr | None:
    if not (rate := vanishing_rate(term, k, x, point)):
        return None
    head = Add(*(value_at(term, {k: i}) / power for i in range(index // rate + 1)))
    return taylor(head, x, point, index + 1)[index] if is_defined(head) else None


def _of_finite_sum(term: Expr, k: Symbol, last: Expr, x: Symbol, point: Expr, index: int) -> Expr | None:
    """A Taylor coefficient, as the sum of those of the terms."""
    if leading_power(term, k, x) != 1 or (rate := vanishing_rate(term, k, x, point)) is None:
        return None
    if rate and (last - index // rate).is_nonnegative:
        return _by_first_terms(term, k, x, S.One, point, index)
    return Sum(taylor(term, x, point, index + 1)[index], (k, 0, last))
