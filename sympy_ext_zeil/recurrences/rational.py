"""Polynomial and rational solutions of a linear recurrence, by Abramov's algorithm."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..algebra import polynomials
from ..algebra.backend import Int, Poly
from ..algebra.factored import Factor, Factored
from ..algebra.fraction import Frac, cleared
from ..algebra.nullspace import nullspace
from ..budget import checkpoint, require
from ..terms.specials import ROOT
from .operators import indicial, root_powers, shift_classes


class RationalSolution(NamedTuple):
    """L(function) = Σ multipliers[j] * rights[j], with constant multipliers."""

    function: Frac
    multipliers: list[Poly]


def rational_solutions(
    operator: Sequence[Frac], t: int, rights: Sequence[Frac] = (), minimal: Factor | None = None
) -> list[RationalSolution]:
    """A basis of the solutions, in echelon form with the multipliers last.

    With ``minimal``, the i-th coefficient is multiplied by z**i for a root z of it. The functions are then
    polynomials in z, and a basis over the field without z.
    """
    order = len(operator) - 1
    whole = cleared([*operator, *rights])
    denominator = Frac(universal_denominator(whole[0], polynomials.shift(whole[order], t, -order), t))
    divided = [coefficient / denominator.shift(t, i) for i, coefficient in enumerate(operator)]
    whole = polynomials.primitive(cleared([*divided, *rights]))
    solutions = _polynomial_solutions(whole[: order + 1], t, whole[order + 1 :], minimal)
    return [RationalSolution(Frac(poly) / denominator, multipliers) for poly, multipliers in solutions]


def universal_denominator(trailing: Poly, leading: Poly, t: int) -> Poly:
    """A multiple of each solution's denominator, from A_0(t) and A_J(t - J).

    In a run of shifted poles the lowest must cancel against A_0, and the highest against A_J.
    """
    ctx = trailing.context()
    highest = shift_classes(Factored.of(leading), t)
    powers = {}
    for factor, lows in shift_classes(Factored.of(trailing), t).items():
        if highs := highest.get(factor):
            require("max_shift", max(highs) - min(lows), "the shift between two factors")
            for offset in range(min(lows), max(highs) + 1):
                from_below = sum(power for low, power in lows.items() if low <= offset)
                from_above = sum(power for high, power in highs.items() if high >= offset)
                powers[factor.shift(t, offset)] = min(from_below, from_above)
    return Factored(ctx, 1, powers).expand()


def _polynomial_solutions(
    operator: Sequence[Poly], t: int, rights: Sequence[Poly], minimal: Factor | None
) -> list[tuple[Poly, list[Poly]]]:
    ctx = operator[0].context()
    extension = minimal.degree(ROOT) if minimal else 1
    powers = root_powers(minimal, len(operator) + extension) if minimal else [ctx.constant(1)] * len(operator)
    excess, indicial_polynomial = indicial([a * z for a, z in zip(operator, powers)], t)
    degrees = [polynomials.degree(right, t) - excess for right in rights if right]
    bound = max([-1, *degrees, *polynomials.integer_roots(indicial_polynomial, t)])
    require("max_shift", bound, "the degree of a polynomial solution")
    unknowns, columns = [], []
    shifted = list(operator)
    for degree in range(bound + 1):
        checkpoint()
        for j in range(extension):
            unknowns.append(ctx.gen(t) ** degree * ctx.gen(ROOT) ** j)
            columns.append(sum((a * z for a, z in zip(shifted, powers[j:])), ctx.constant(0)))
        shifted = [a * (ctx.gen(t) + i) for i, a in enumerate(shifted)]
    columns += [-right for right in rights]
    return [
        (sum((c * unknown for c, unknown in zip(vector, unknowns)), ctx.constant(0)), vector[len(unknowns) :])
        for vector in (nullspace(ctx, _equations(columns, t), len(columns)) if columns else [])
    ]


def _equations(columns: Sequence[Poly], t: int) -> list[list[Poly]]:
    """One row for each monomial in t and z, the highest first."""
    rows: dict[tuple[int, int], list[dict[tuple[int, ...], Int]]] = {}
    for i, column in enumerate(columns):
        for monomial, coefficient in column.terms():
            key = (monomial[t], monomial[ROOT])
            if key not in rows:
                rows[key] = [{} for _ in columns]
            rows[key][i][tuple(0 if v in (t, ROOT) else e for v, e in enumerate(monomial))] = coefficient
    return [
        [columns[0].context().from_dict(entry) for entry in rows[key]] for key in sorted(rows, reverse=True)
    ]
