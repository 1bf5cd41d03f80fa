"""Whether a simplified system is J-solvable: the cheap refusals first, then the exact solution."""

from __future__ import annotations

from typing import NamedTuple

from ..algebra import leading, modular, polynomials
from ..algebra.fraction import Frac, cleared
from ..algebra.nullspace import nullspace
from .gosper_form import K
from .system import Column, System


class Solution(NamedTuple):
    """Multiples of columns whose remainders cancel. Those of A_0, ..., A_J come last."""

    multiples: tuple[Frac, ...]
    columns: tuple[Column, ...]


def solve(system: System) -> tuple[str, Solution | None]:
    """What decided the system, and its solution if it has one. No lower order may have a solution."""
    columns = [system.spare, *system.columns] if system.spare else system.columns
    remainders = [column.remainder for column in columns]
    if has_irregular_equation(system):
        return "irregular equation", None
    if modular.surely_independent(remainders):
        return "full rank modulo a prime", None
    length = 1 + max(polynomials.degree(remainder, K) for remainder in remainders)
    rows = list(zip(*(leading.coefficients(remainder, length) for remainder in remainders)))
    basis = nullspace(remainders[0].context(), rows, len(columns))
    if not basis:
        return "full rank", None
    multiples = [Frac(entry) / column.weight for entry, column in zip(basis[0], columns)]
    spare = multiples[: len(columns) - len(system.columns)]
    coefficients = [Frac(a) for a in polynomials.primitive(cleared(multiples[len(spare) :]))]
    spare = [multiple * (coefficients[-1] / multiples[-1]) for multiple in spare]
    return "solved", Solution((*spare, *coefficients), tuple(columns))


def has_irregular_equation(system: System) -> bool:
    """(2.9): whether the highest equation left says that A_0 or A_J is 0, as no least telescoper allows."""
    degrees = [polynomials.degree(column.remainder, K) for column in system.columns]
    spare = polynomials.degree(system.spare.remainder, K) if system.spare else -1
    return degrees[0] > max([spare, *degrees[1:]]) or degrees[-1] > max([spare, *degrees[:-1]])
