"""Sums of rational functions with linear denominators, as harmonic numbers.

Their recurrences would be of high order: that of 1/(3*k + n) has three steps in n to one in k.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...algebra.affine import Affine, substitute
from ...algebra.cones import Cone
from ...algebra.factored import Factor, Factored
from ...algebra.strips import FractionalSlope
from ...recurrences.solving.solver import avoid_zeros, denominators
from ...runtime.budget import checkpoint, require
from ...terms.similarity import add_factored
from ...terms.specials import Harmonic
from ...terms.term import Term
from ..pipeline.terms import Segment


class _Fraction(NamedTuple):
    """``residue / form**order``, where the form is the index plus an offset."""

    form: Affine
    order: int
    residue: Factored


def has_linear_poles(segment: Segment[Term]) -> bool:
    """Whether a growing segment is a rational function with poles, all linear, perhaps times (-1)**k."""
    term, poles = segment.term, _poles(segment.term.coefficient)
    if segment.strip.length or term.specials or any(argument.slopes[0] for argument in term.gammas):
        return False
    is_linear = bool(poles) and all(pole.poly.total_degree() == 1 for pole in poles)
    return is_linear and (0 not in term.bases or term.bases[0] == Factored(term.ctx, -1))


def without_poles(segment: Segment[Term], cone: Cone) -> tuple[list[Term], Segment[Term]]:
    """The partial fractions summed as harmonic numbers, and the segment of the polynomial part."""
    term, (low, high) = segment.term, segment.ends
    fractions, polynomial = _expanded(term.coefficient, len(cone.origin))
    if _telescope(fractions, alternating=0 in term.bases):
        return [], segment
    if 0 in term.bases:
        raise FractionalSlope(0, 2)  # on the even and on the odd indices the signs are gone
    total = []
    for form, order, residue in fractions:
        first, last = (form.substitute(end.replacing(0)) for end in (low, high))
        if not form.is_parametric and cone.never(last):
            first, last, residue = -last, -first, -residue if order % 2 else residue
        for argument, weight in ((last, residue), (first - 1, -residue)):
            require("max_shift", abs(int(argument.constant)), "the shift between two factors")
            total.append(replace(term, coefficient=weight, specials=(Harmonic(argument, order),)))
    rest = term.with_coefficient(polynomial)
    avoid_zeros(denominators([*total, rest]), cone)
    identity = cone.variable(0).replacing(0)
    return [part.substitute(identity) for part in total], Segment(rest, segment.strip)


def _expanded(function: Factored, rank: int) -> tuple[list[_Fraction], Factored]:
    """The partial fractions and the polynomial part."""
    fractions = []
    while poles := _poles(function):
        checkpoint()
        form, order = Affine.of(poles[0].poly, rank), -function.powers[poles[0]]
        form /= form.slopes[0]
        power = form.factored() ** order
        residue = substitute(function * power, (form.variable(0) - form).replacing(0))
        fractions.append(_Fraction(form, order, residue))
        function = add_factored([function, -residue / power])
    return fractions, function


def _telescope(fractions: Sequence[_Fraction], *, alternating: bool) -> bool:
    """Whether the residues cancel in each class of poles, so that the sum is rational."""
    classes: dict[tuple[Affine, int], list[Factored]] = {}
    for form, order, residue in fractions:
        is_odd = alternating and (form.constant - form.reduced().constant) % 2
        classes.setdefault((form.reduced(), order), []).append(-residue if is_odd else residue)
    return not any(map(add_factored, classes.values()))


def _poles(function: Factored) -> list[Factor]:
    return [factor for factor, power in function.powers.items() if power < 0 and factor.degree(0) > 0]
