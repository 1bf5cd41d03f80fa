"""Convergence at an end, and the limit there of what telescopes.

Let G' = F, and let the terms of each scale in the expansion of F be integrable. The terms of G in the same
scale are their antiderivative, and so tend to 0, except that the plain scale can hold a constant. The limit
of G is therefore the constant term of its expansion.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from sympy import Add, And, Expr, I, S, collect, oo, re
from sympy.logic.boolalg import Boolean

from ...differential.local.expander import LocalExpander
from ...differential.local.puiseux import LARGE, ONE, ExponentialScale, Puiseux, TooFewTermsError
from ...runtime.errors import UndecidedError, ZeilbergerError
from ...terms.zeros import is_zero
from ..reading.singularities import is_real, positive
from ..reading.substitutions import Subintegral

_DEPTHS = (1, 2, 3, 5, 8, 13, 21)


class DivergenceError(ZeilbergerError):
    """An integral is proved to diverge, for generic values of its parameters."""


@dataclass
class Validity:
    """A derivation holds where the conditions are true and no divisor is zero."""

    conditions: set[Boolean] = field(default_factory=set)
    divisors: set[Expr] = field(default_factory=set)

    def include(self, other: Validity) -> None:
        self.conditions |= other.conditions
        self.divisors |= other.divisors


def _assumed(expander: LocalExpander) -> Validity:
    return Validity(set(map(positive, expander.positives)), expander.divisors)


def _ends(piece: Subintegral) -> tuple[tuple[Expr, int], ...]:
    return (piece.lower, 1), (piece.upper, -1)


def convergence(piece: Subintegral) -> Validity:
    """Where the integral converges at both ends. Raises if that is nowhere."""
    validity = Validity()
    for point, side in _ends(piece):
        validity.include(convergence_at(piece, point, side))
    return validity


def convergence_at(piece: Subintegral, point: Expr, side: int) -> Validity:
    """Where the integral converges at one end, which the variable leaves towards the side 1 or -1."""
    found = None
    for depth in _DEPTHS:
        expander = LocalExpander(piece.t, point, side, depth, asymptotic=True)
        try:
            series = expander.of(piece.integrand)
        except TooFewTermsError:
            continue
        tests = {scale: _integrable(series, scale, point in (oo, -oo)) for scale in series.scales}
        assumed, seen = _assumed(expander), {gauge.scale for gauge in series.terms}
        if not assumed.conditions - {S.true} and any(
            tests[s] is S.false and _is_sharp(series, s) for s in seen
        ):
            raise DivergenceError(
                "the integral diverges at an end of its range or at a singularity inside it"
            )
        if S.false not in tests.values():
            found = Validity({*tests.values(), *assumed.conditions}, assumed.divisors)
        # Where the leading terms have cancelled, more orders may widen the condition.
        if all(scale in seen or test is S.true for scale, test in tests.items()) or (found and depth > 2):
            break
    if found is None:
        raise UndecidedError("cannot decide whether the integral converges")
    return found


def _is_sharp(series: Puiseux, scale: ExponentialScale) -> bool:
    """Whether a failed test of integrability proves divergence: the scale's leading term is really there."""
    lowest = series.valuation(scale)
    leading = (c for gauge, c in series.terms.items() if (gauge.scale, gauge.rational) == (scale, lowest))
    return scale.growth.free_symbols <= {LARGE} and not all(map(is_zero, leading))


def _integrable(series: Puiseux, scale: ExponentialScale, at_infinity: bool) -> Boolean:
    """The condition under which the terms of one scale have an integral up to the end."""
    margin = re(scale.exponent) + S(series.valuation(scale)) + (-1 if at_infinity else 1)
    if scale.growth == 0:
        return positive(margin)
    rates = collect(scale.growth, LARGE, evaluate=False)
    oscillations: list[tuple[Expr, Expr]] = []
    for degree, rate in sorted(
        ((power.as_base_exp()[1], rate) for power, rate in rates.items()), reverse=True
    ):
        frequency = (rate / I).expand()
        if frequency.has(I) or not rate.has(I):
            return And(positive(-re(rate)), *(is_real(w) for _, w in oscillations))
        oscillations.append((degree, frequency))
    real = And(*(is_real(frequency) for _, frequency in oscillations))
    if positive(margin) is S.true:
        return real
    # Dirichlet's test: an oscillation makes up for as many powers as its degree.
    degree, frequency = oscillations[0]
    return And(real, positive(frequency**2), positive(margin + degree))


def difference(primitive: Subintegral, validity: Validity) -> Expr:
    """G(upper) - G(lower) as limits, for a function G whose derivative passes `convergence`."""
    return Add(
        *(-side * c for point, side in _ends(primitive) for c in _constants(primitive, point, side, validity))
    )


def _constants(primitive: Subintegral, point: Expr, side: int, validity: Validity) -> Iterator[Expr]:
    expanders = [LocalExpander(primitive.t, point, side, depth, asymptotic=True) for depth in _DEPTHS]
    for term in Add.make_args(primitive.integrand):
        for expander in expanders:
            try:
                series = expander.of(term)
            except TooFewTermsError:
                continue
            if series.order() > 0:
                validity.include(_assumed(expander))
                yield series.terms.get(ONE, S.Zero)
                break
        else:
            raise UndecidedError(f"cannot find the limit of the boundary term {term} at {point}")
