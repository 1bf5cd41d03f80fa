"""Convergence at an end, and the limit there of what telescopes.

Let G' = F, and let the part of each kind in the expansion of F be integrable. The part of G of the same kind
is its antiderivative, and so tends to 0, unless it is plain: only a plain part can hold a constant. The limit
of G is therefore the constant term of its expansion.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from sympy import Add, And, Expr, I, Poly, S, oo, re
from sympy.logic.boolalg import Boolean

from ...runtime.errors import UndecidedError, ZeilbergerError
from ...terms.zeros import is_zero
from ..reading.singularities import is_real, positive
from ..reading.substitutions import Piece
from .expansion import Expansion, TooShallowError
from .series import LARGE, PLAIN, Kind, Part

_DEPTHS = (1, 2, 3, 5, 8, 13, 21)


class DivergenceError(ZeilbergerError):
    """An integral is proved to diverge, for generic values of its parameters."""


@dataclass
class Validity:
    """A derivation holds where the conditions are true and no divisor is zero."""

    conditions: set[Boolean] = field(default_factory=set)
    divisors: set[Expr] = field(default_factory=set)

    def include(self, other: Validity | Expansion) -> None:
        self.conditions |= other.conditions
        self.divisors |= other.divisors


def _ends(piece: Piece) -> tuple[tuple[Expr, int], ...]:
    return (piece.lower, 1), (piece.upper, -1)


def convergence(piece: Piece) -> Validity:
    """Where the integral converges at both ends. Raises if that is nowhere."""
    validity = Validity()
    for point, side in _ends(piece):
        validity.include(_convergence_at(piece, point, side))
    return validity


def _convergence_at(piece: Piece, point: Expr, side: int) -> Validity:
    found = None
    for depth in _DEPTHS:
        expansion = Expansion(piece.t, point, side, depth)
        try:
            parts = expansion.of(piece.integrand).parts
        except TooShallowError:
            continue
        tests = {kind: _integrable(kind, part, point in (oo, -oo)) for kind, part in parts.items()}
        if not expansion.conditions - {S.true} and any(_diverges(k, parts[k], tests[k]) for k in parts):
            raise DivergenceError(
                "the integral diverges at an end of its range or at a singularity inside it"
            )
        if S.false not in tests.values():
            found = Validity({*tests.values(), *expansion.conditions}, expansion.divisors)
        # Where the leading terms have cancelled, more orders may widen the condition.
        if all(part.terms or tests[kind] is S.true for kind, part in parts.items()) or (found and depth > 2):
            break
    if found is None:
        raise UndecidedError("cannot decide whether the integral converges")
    return found


def _diverges(kind: Kind, part: Part, test: Boolean) -> bool:
    if test is not S.false or not part.terms or kind.growth.free_symbols - {LARGE}:
        return False
    return not all(is_zero(c) for (k, _), c in part.terms.items() if k == part.valuation)


def _integrable(kind: Kind, part: Part, at_infinity: bool) -> Boolean:
    margin = re(kind.exponent) + int(part.valuation) + (-1 if at_infinity else 1)
    if kind.growth == 0:
        return positive(margin)
    waves: list[tuple[int, Expr]] = []
    for (degree,), rate in Poly(kind.growth, LARGE).terms():
        frequency = (rate / I).expand()
        if frequency.has(I) or not rate.has(I):
            return And(positive(-re(rate)), *(is_real(w) for _, w in waves))
        waves.append((degree, frequency))
    real = And(*(is_real(frequency) for _, frequency in waves))
    if positive(margin) is S.true:
        return real
    # Dirichlet's test: an oscillation makes up for as many powers as its degree.
    degree, frequency = waves[0]
    return And(real, positive(frequency**2), positive(margin + degree))


def difference(primitive: Piece, validity: Validity) -> Expr:
    """Between the ends of a piece, of a function whose derivative passes `convergence`."""
    return Add(
        *(-side * c for point, side in _ends(primitive) for c in _constants(primitive, point, side, validity))
    )


def _constants(primitive: Piece, point: Expr, side: int, validity: Validity) -> Iterator[Expr]:
    expansions = [Expansion(primitive.t, point, side, depth) for depth in _DEPTHS]
    for term in Add.make_args(primitive.integrand):
        for expansion in expansions:
            try:
                terms, bound = expansion.of(term).parts.get(PLAIN, Part({}))
            except TooShallowError:
                continue
            if bound > 0:
                validity.include(expansion)
                yield terms.get((0, 0), S.Zero)
                break
        else:
            raise UndecidedError(f"cannot find the limit of the boundary term {term} at {point}")
