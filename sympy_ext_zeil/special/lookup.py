"""Finding the record of a function, and the facts that need no more than the record."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy
from sympy import Basic, Expr

from ..numerics.quadrature.analytic import BRANCH_CUTS
from ..numerics.routines import DEFINITIONS, LARGE_INDEX_FORMS, ROUTINES
from .record import BranchCut, Record
from .records import bessel, elementary, gamma, integrals, numbers, polynomials, zeta

RECORDS: dict[tuple[type, int], Record] = {
    (record.function, record.count): record
    for family in (elementary, gamma, zeta, numbers, polynomials, bessel, integrals)
    for record in family.RECORDS
}

_BLANK = Record(None, "", cuts=None)


def record_of(call: Basic) -> Record:
    """The record of an expression's outermost function. Without one, a record that states nothing."""
    return RECORDS.get((call.func, len(call.args)), _BLANK)


def functions_with(*facts: str) -> tuple[Any, ...]:
    """The functions whose records state all these facts, for ``atoms``, ``has`` and ``isinstance``."""
    stated = (record for record in RECORDS.values() if all(getattr(record, fact) for fact in facts))
    return tuple(dict.fromkeys(record.function for record in stated))


def gamma_factors(call: Basic) -> list[tuple[Expr, int]]:
    """The arguments and exponents of the gamma functions whose product the call is. Empty if it is none."""
    record = record_of(call)
    return list(record.gammas(*call.args)) if record.gammas and not record.cofactor else []


def cuts_of(call: Basic) -> tuple[BranchCut, ...] | None:
    """The branch cuts in the plane of the call's last argument, or None if they are not known."""
    record = record_of(call)
    return () if record.is_uncut and record.is_uncut(*call.args) else record.cuts


def _by_gammas(record: Record, *arguments: Expr) -> Expr:
    assert record.gammas is not None
    factors = (sympy.gamma(x) ** exponent for x, exponent in record.gammas(*arguments))
    return sympy.Mul(record.cofactor(*arguments) if record.cofactor else 1, *factors)


# The layer below cannot import the records, so they enter themselves into its tables.
ROUTINES.update({key: record.arb for key, record in RECORDS.items() if record.arb})
LARGE_INDEX_FORMS.update({key: record.large_index for key, record in RECORDS.items() if record.large_index})
DEFINITIONS.update({key: partial(_by_gammas, record) for key, record in RECORDS.items() if record.gammas})
DEFINITIONS.update({key: record.definition for key, record in RECORDS.items() if record.definition})
BRANCH_CUTS.update(dict.fromkeys(RECORDS, cuts_of))
