"""Shortening a formula by the relations between functions whose parameters differ by integers or halves."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Expr,
    RisingFactorial,
    S,
    beta,
    factorial,
    gamma,
    lowergamma,
    ordered,
    pi,
    sqrt,
    uppergamma,
)

from ...special.lookup import gamma_factors
from ...special.rewriting import by_difference, by_reflection, gamma_product
from ...special.sequences import BESSELS, recurrence_at

_LARGEST_SHIFT = 50
_MOST_STEPS = 4


def with_fewer_bessels(formula: Expr) -> Expr:
    """Where three neighbouring orders occur, remove the outermost by the recurrence."""
    for call in sorted(ordered(formula.atoms(*BESSELS)), key=lambda call: -abs(call.order.as_coeff_Add()[0])):
        order, x = call.args
        step = -1 if order.as_coeff_Add()[0] > 0 else 1
        near, far = (call.func(order + i * step, x) for i in (1, 2))
        if call not in (near, far) and formula.has(near) and formula.has(far):
            own, middle, outer = recurrence_at(call, order + step - 1)[::step]
            formula = formula.xreplace({call: -middle / own * near - outer / own * far})
    return formula


def place(call: Expr) -> Expr:
    """The argument of a gamma function or a factorial, as that of a gamma function."""
    return gamma_factors(call)[0][0].expand()


def with_fewer_gammas(formula: Expr) -> Expr:
    """Keep one gamma function for arguments that differ by integers, and a factorial for integer ones."""
    places = {call: place(call) for call in formula.atoms(gamma, factorial)}
    changes = {}
    for call, x in places.items():
        steps = max(int(gap) for y in places.values() if (gap := x - y).is_Integer and gap <= _LARGEST_SHIFT)
        if x.is_Rational and abs(x) <= _LARGEST_SHIFT:
            steps = int(x // 1)
        lowest = factorial(x - steps - 1) if x.is_integer else gamma(x - steps)
        changes[call] = lowest * RisingFactorial(x - steps, steps)
    formula = formula.xreplace(changes)
    fractions = {call.args[0] for call in formula.atoms(gamma) if call.args[0].is_Rational}
    pairs = (x for x in fractions if 1 - x in fractions and 2 * x > 1)
    return formula.xreplace({gamma(x): by_reflection(x) for x in pairs})


def variants(formula: Expr) -> Iterator[Expr]:
    """The formula, and others that may be shorter. None brings in a pole."""
    yield formula
    betas = {
        call: call.rewrite(gamma) for call in formula.atoms(beta) if all(x.is_positive for x in call.args)
    }
    if (doubled := _doubled(formula.xreplace(betas))) != formula:
        yield doubled
    for _ in range(_MOST_STEPS):
        calls = [call for call in formula.atoms(lowergamma) if _is_no_pole(call.args[0] - 1)]
        if not calls:
            return
        formula = formula.xreplace({call: by_difference(call, 1) for call in calls})
        tails = (call for call in formula.atoms(uppergamma) if formula.has(lowergamma(*call.args)))
        yield formula.xreplace({call: gamma(call.args[0]) - lowergamma(*call.args) for call in tails})


def _is_no_pole(a: Expr) -> bool:
    """Whether gamma(a) is surely finite. A bare symbol does not count, since it may well be 0."""
    return bool(a.is_positive or a.as_coeff_Add()[0] > 0) and not (a.is_integer and not a.is_positive)


def _doubled(formula: Expr) -> Expr:
    """Apply Legendre's duplication formula wherever it removes a gamma function."""
    for call in ordered(formula.atoms(gamma)):
        (x,) = call.args
        if x.is_number or not formula.has(call):
            continue
        if formula.has(factorial(y := x - S.Half)) and formula.has(factorial(2 * y)):
            formula = formula.xreplace({call: sqrt(pi) * factorial(2 * y) / (2 ** (2 * y) * factorial(y))})
        elif x.is_positive and formula.has(other := gamma(x + S.Half)):
            formula = formula.xreplace({other: gamma_product(x, 2) / call})
        for y in (x, x - S.Half):
            factor = gamma(2 * y) / gamma_product(y, 2)
            formula = formula.xreplace({gamma(2 * y): factor * gamma(y) * gamma(y + S.Half)})
    return formula
