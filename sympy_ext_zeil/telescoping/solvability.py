"""Whether the system of one order J has a solution: the cheap tests first, then exact linear algebra."""

from __future__ import annotations

from typing import NamedTuple

from ..algebra import leading, modular, polynomials
from ..algebra.fraction import Frac, cleared
from ..algebra.nullspace import nullspace
from ..algebra.number_field import NumberField
from .gosper_form import K
from .system import Ansatz, Column, System


class SolvedSystem(NamedTuple):
    """Multiples of a system's columns whose remainders cancel. The last ones are A_0, ..., A_J."""

    ansatz: Ansatz
    spare: Column | None
    columns: list[Column]
    multiples: list[Frac]


def solve(system: System) -> tuple[str, SolvedSystem | None]:
    """What decided the system, and its solution if it has one. No lower order may have a solution."""
    spare = [system.spare] if system.spare and system.spare.remainder else []
    columns = spare + system.columns
    remainders = [column.remainder for column in columns]
    if has_irregular_equation(system):
        return "irregular equation", None
    if modular.surely_independent(remainders):
        return "full rank modulo a prime", None
    length = 1 + max(polynomials.degree(remainder, K) for remainder in remainders)
    rows = list(zip(*(leading.coefficients(remainder, length) for remainder in remainders)))
    basis = nullspace(remainders[0].context(), rows, len(columns), proved=False)
    if not basis:
        return "full rank", None
    multiples = [Frac(entry) / column.weight for entry, column in zip(basis[0], columns)]
    coefficients = [Frac(a) for a in polynomials.primitive(cleared(multiples[len(spare) :]))]
    spare_multiples = [multiple * (coefficients[-1] / multiples[-1]) for multiple in multiples[: len(spare)]]
    return "solved", SolvedSystem(system.ansatz, system.spare, columns, spare_multiples + coefficients)


def has_irregular_equation(system: System) -> bool:
    """(2.9): whether the highest equation left says that A_0 or A_J is 0, as no least telescoper allows."""
    degrees = [polynomials.degree(column.remainder, K) for column in system.columns]
    spare = polynomials.degree(system.spare.remainder, K) if system.spare else -1
    without_first = system.ansatz.is_shifted and degrees[0] > max([spare, *degrees[1:]])
    return without_first or degrees[-1] > max([spare, *degrees[:-1]])


def solve_over(field: NumberField, system: System) -> tuple[str, SolvedSystem | None]:
    """`solve` where a variable is an algebraic number, so that more may cancel than for a generic one."""
    has_spare = system.spare and system.spare.weight.numerator * system.spare.remainder % field.relation
    spare = [system.spare] if system.spare and has_spare else []
    columns = spare + system.columns
    vector = field.dependency([column.weight.numerator * column.remainder for column in columns])
    if vector is None:
        return "full rank", None
    multiples = [entry * column.weight.denominator for entry, column in zip(vector, columns)]
    coefficients = field.primitive(multiples[len(spare) :])
    spare_multiples = [
        Frac(multiple * coefficients[-1], multiples[-1]) for multiple in multiples[: len(spare)]
    ]
    return "solved", SolvedSystem(
        system.ansatz, system.spare, columns, spare_multiples + [Frac(a) for a in coefficients]
    )
