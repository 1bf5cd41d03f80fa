"""Bounds for a product of special functions as their index k grows, and for its order at a point."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from sympy import Dummy, Expr, Mul, S, Symbol, harmonic

from ...algebra import polynomials
from ...algebra.fraction import cleared
from ...differential.local.expander import expansion
from ...differential.local.puiseux import PLAIN
from ...numerics.routines import DISC
from ...recurrences.asymptotics.formal import solutions
from ...runtime.errors import UndecidedError
from ...special.lookup import functions_with, record_of
from ...special.sequences import LADDERS, POLYNOMIALS, recurrence_at
from ...terms.constants import Field
from .telescoping import hypergeometric_factor

#: The minimal solutions of their recurrences, such as besselj. Each begins like its argument to its order.
MINIMAL = functions_with("recurrence", "ladder", "large_index")
_J, _Z = Dummy("j", positive=True), Dummy("z")


class Majorant(NamedTuple):
    """``k!**factorials * (r + ε)**k`` for any ε > 0, where r is the largest modulus of the ratios.

    It bounds a term, its shifts and its derivatives, uniformly near any point at which they are analytic.
    """

    factorials: Expr = S.Zero
    ratios: tuple[Expr, ...] = (S.One,)

    def times(self, other: Majorant) -> Majorant:
        ratios = dict.fromkeys(a * b for a, b in product(self.ratios, other.ratios))
        return Majorant(self.factorials + other.factorials, tuple(ratios))

    def thinned(self, step: Expr) -> Majorant:
        """The majorant at the index ``step*k``, by Stirling's formula."""
        scale = step ** (step * self.factorials)
        return Majorant(step * self.factorials, tuple(scale * ratio**step for ratio in self.ratios))


def majorant(term: Expr, k: Symbol) -> Majorant:
    """The product of the bounds for the term's factors. Raises `UndecidedError` at one without a bound."""
    factor, quotient = hypergeometric_factor(term, k)
    bound = _of_quotient(quotient, k)
    for base, exponent in _varying(term / factor, k):
        if not base.has(k):
            bound = bound.times(Majorant(ratios=(base ** _slope(exponent, k),)))
        elif _is_member(base, exponent, k):
            for _ in range(exponent):
                bound = bound.times(_of_family(base).thinned(_slope(base.args[0], k)))
        elif not _is_slow(base, exponent, k):
            raise UndecidedError(
                f"no bound is known for its factor {base.func.__name__}(...) at a large index"
            )
    return bound


def _varying(term: Expr, k: Symbol) -> list[tuple[Expr, Expr]]:
    return [factor.as_base_exp() for factor in Mul.make_args(term) if factor.has(k)]


def _slope(linear: Expr, k: Symbol) -> Expr:
    if (slope := linear.diff(k)).has(k):
        raise UndecidedError("an exponent or an order is not linear in the index")
    return slope


def _is_member(call: Expr, exponent: Expr, k: Symbol) -> bool:
    """Whether it is a power of a function whose index rises with k, while its other arguments stay."""
    if not (isinstance(call, LADDERS) and exponent.is_Integer and exponent > 0):
        return False
    slope = _slope(call.args[0], k)
    return bool(slope.is_Integer and slope > 0 and not any(argument.has(k) for argument in call.args[1:]))


def _is_slow(base: Expr, exponent: Expr, k: Symbol) -> bool:
    """Whether a factor grows like a power of k at most."""
    if isinstance(base, harmonic):
        return bool(exponent.is_Integer and exponent > 0 and _slope(base.args[0], k).is_positive)
    return bool(exponent.is_Integer and base.is_rational_function(k))


def _of_quotient(quotient: Expr, k: Symbol) -> Majorant:
    field = Field([k], [quotient])
    value = field.read(quotient)
    above, below = (polynomials.coefficients(poly, 0) for poly in (value.numerator, value.denominator))
    return Majorant(S(len(above) - len(below)), (field.expanded(above[-1]) / field.expanded(below[-1]),))


def _of_family(call: Expr) -> Majorant:
    """From the form at a large index if the record has one, and else from all solutions of the recurrence."""
    if (form := record_of(call).large_index) is not None:
        here, following = (form(j, _Z).xreplace({DISC: S.Zero}) for j in (_J, _J + 1))
        factorials, ratios = _of_quotient(following / here, _J)
        return Majorant(factorials, tuple(ratio.xreplace({_Z: call.args[-1]}) for ratio in ratios))
    coefficients = recurrence_at(call, _J)
    field = Field([_J], coefficients)
    found = solutions(field, cleared([field.read(c) for c in coefficients]))
    highest = max(solution.factorial_power for solution in found)
    return Majorant(highest, tuple(dict.fromkeys(s.base for s in found if s.factorial_power == highest)))


def leading_power(term: Expr, k: Symbol, x: Symbol) -> Expr:
    """The factor free of k that keeps a term from being a power series: (x/2)**a for besselj(a + k, x)."""
    powers = [S.One]
    for base, exponent in _varying(term, k):
        if isinstance(base, MINIMAL) and base.has(x):
            powers.append((base.args[-1] / 2) ** (exponent * base.args[0].xreplace({k: S.Zero})))
    return Mul(*powers)


def vanishing_rate(term: Expr, k: Symbol, x: Symbol, point: Expr) -> int | None:
    """An r such that the term over its `leading_power` is a power series of order r*k at least; or None.

    Each factor of the term that has x must have k too.
    """
    rate = S.Zero
    for base, exponent in _varying(term, k):
        if not (base.has(x) or exponent.has(x)):
            continue
        if not base.has(k) and not exponent.has(x) and exponent.is_nonnegative and exponent.is_integer:
            argument, slope = base, _slope(exponent, k)
        elif isinstance(base, MINIMAL):
            argument, slope = base.args[-1], exponent * _slope(base.args[0], k)
        elif isinstance(base, POLYNOMIALS):
            argument, slope = base.args[-1], S.Zero
        elif base.is_polynomial(x, k) and exponent.is_Integer and exponent > 0:
            continue
        else:
            return None
        series = expansion(argument, x, point, 1, 2)
        if series.scales != [PLAIN] or any(g.logs or g.rational not in (0, 1) for g in series.terms):
            return None
        rate += slope * int(series.valuation())
    return int(rate) if rate.is_Integer else None
