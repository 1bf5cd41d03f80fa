"""Rational solutions of a recurrence, in the factored form that terms have."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra import rational_solutions as abramov
from ...algebra.actions import Shift
from ...algebra.backend import Poly
from ...algebra.factored import Factor, Factored, Part, in_lowest_terms


def rational_solutions(
    operator: Sequence[Factored], t: int, rights: Sequence[Part] = (), minimal: Factor | None = None
) -> list[tuple[Factored, list[Poly]]]:
    """See `algebra.rational_solutions`. The shift acts on variable t."""
    found = abramov.rational_solutions(Shift(t), operator, rights, minimal)
    return [(in_lowest_terms(function), constants) for function, constants in found]
