"""Polynomial and rational solutions of a linear recurrence, by Abramov's algorithm."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra import polynomials
from ...algebra.actions import Action, Shift
from ...algebra.backend import ModularMatrix, ModularPoly, Poly
from ...algebra.factored import Factor, Factored, Part, in_lowest_terms
from ...runtime.budget import checkpoint, require
from ...terms.specials import ROOT
from ..operators import PRIME, coprime, image, indicial, root_powers
from .linear import constant_nullspace


class RationalSolution(NamedTuple):
    """L(function) = Σ multipliers[j] * rights[j], with constant multipliers."""

    function: Factored
    multipliers: list[Poly]


def rational_solutions(
    operator: Sequence[Factored], t: int, rights: Sequence[Part] = (), minimal: Factor | None = None
) -> list[RationalSolution]:
    """A basis of the solutions, in echelon form with the multipliers last.

    With ``minimal``, the i-th coefficient is multiplied by z**i for a root z of it. The functions and the
    right sides are then reduced polynomials in z, and the basis is one over the field without z.
    """
    order = len(operator) - 1
    small = [known for known, _ in rights]
    whole = coprime([*operator, *small])
    denominator = universal_denominator(whole[0], whole[order].shift(t, -order), Shift(t))
    divided = [coefficient / denominator.shift(t, i) for i, coefficient in enumerate(operator)]
    polys = [value.expand() for value in coprime([*divided, *small])]
    expanded = [poly * large for poly, (_, large) in zip(polys[order + 1 :], rights)]
    solutions = _polynomial_solutions(polys[: order + 1], t, expanded, minimal)
    return [
        RationalSolution(in_lowest_terms((denominator**-1, poly)), multipliers)
        for poly, multipliers in solutions
    ]


def universal_denominator(trailing: Factored, leading: Factored, action: Action) -> Factored:
    """A multiple of each solution's denominator, from A_0(t) and A_J(t - J).

    In a run of shifted poles the lowest must cancel against A_0, and the highest against A_J.
    """
    powers = {}
    for factor, members in action.classes({**trailing.powers, **leading.powers}).items():
        lows, highs = (
            {offset: side.powers[member] for offset, member in members.items() if member in side.powers}
            for side in (trailing, leading)
        )
        if lows and highs:
            require("max_shift", max(highs) - min(lows), "the shift between two factors")
            for offset in range(min(lows), max(highs) + 1):
                from_below = sum(power for low, power in lows.items() if low <= offset)
                from_above = sum(power for high, power in highs.items() if high >= offset)
                powers[action.neighbour(factor, offset)] = min(from_below, from_above)
    return Factored(trailing.ctx, 1, powers)


def _polynomial_solutions(
    operator: Sequence[Poly], t: int, rights: Sequence[Poly], minimal: Factor | None
) -> list[tuple[Poly, list[Poly]]]:
    ctx = operator[0].context()
    extension = minimal.degree(ROOT) if minimal else 1
    powers = root_powers(minimal, len(operator) + extension) if minimal else [ctx.constant(1)] * len(operator)
    rights = [right * powers[0] for right in rights]
    excess, indicial_polynomial = indicial([a * z for a, z in zip(operator, powers)], t)
    degrees = [polynomials.degree(right, t) - excess for right in rights if right]
    bound = max([-1, *degrees, *polynomials.integer_roots(indicial_polynomial, t)])
    require("max_shift", bound, "the degree of a polynomial solution")
    monomials = [(degree, j) for degree in range(bound + 1) for j in range(extension)]
    used = _used_columns(operator, t, rights, powers, monomials)
    if not used:
        return []
    x, z, zero = ctx.gen(t), ctx.gen(ROOT), ctx.constant(0)
    columns = []
    for column in used:
        checkpoint()
        if column < len(monomials):
            degree, j = monomials[column]
            columns.append(sum((a * (x + i) ** degree * powers[i + j] for i, a in enumerate(operator)), zero))
        else:
            columns.append(-rights[column - len(monomials)])
    solutions = []
    for vector in constant_nullspace(ctx, [columns], len(columns), t):
        entries = dict(zip(used, vector))
        poly = sum((entries[i] * x**d * z**j for i, (d, j) in enumerate(monomials) if i in entries), zero)
        solutions.append((poly, [entries.get(len(monomials) + i, zero) for i in range(len(rights))]))
    return solutions


def _used_columns(
    operator: Sequence[Poly],
    t: int,
    rights: Sequence[Poly],
    powers: Sequence[Poly],
    monomials: Sequence[tuple[int, int]],
) -> list[int]:
    """The unknowns that are not zero in every solution modulo a prime. Most systems have none."""
    extension = 1 + max(polynomials.degree(power, ROOT) for power in powers)
    weights = [image(power, ROOT) for power in powers]
    shifted, nothing = [image(a, t) for a in operator], ModularPoly([], PRIME)
    columns = []
    for degree, j in monomials:
        checkpoint()
        if degree and not j:
            shifted = [a * ModularPoly([i, 1], PRIME) for i, a in enumerate(shifted)]
        columns.append(
            [sum((a * w[b] for a, w in zip(shifted, weights[j:])), nothing) for b in range(extension)]
        )
    columns += [[image(part, t) for part in polynomials.coefficients(right, ROOT)] for right in rights]
    length = 1 + max((part.degree() for column in columns for part in column), default=0)
    matrix = ModularMatrix(max(length, 1) * extension, len(columns), PRIME)
    for i, column in enumerate(columns):
        for b, part in enumerate(column):
            for power, coefficient in enumerate(part.coeffs()):
                matrix[power * extension + b, i] = coefficient
    return [i for i, row in enumerate(matrix.nullspace()[0].tolist()) if any(row)] if columns else []
