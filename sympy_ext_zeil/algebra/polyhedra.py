"""Sets of integer points given by linear inequalities, compared by Fourier-Motzkin elimination.

Unlike cones these have no coordinates of their own, but they stay few with many variables.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ..runtime.budget import checkpoint
from .affine import Affine

# The points at which each form is at least 0.
Polyhedron = tuple[Affine, ...]


def tightened(forms: Iterable[Affine]) -> Polyhedron:
    """The same integer points, by forms with coprime integer slopes, one for each direction."""
    strongest: dict[Affine, Affine] = {}
    for form in forms:
        form *= form.denominator
        spacing = math.gcd(*map(int, form.slopes))
        if spacing > 1:
            form = (form - form.constant % spacing) / spacing
        key = form.with_constant(0)
        if (spacing or form.constant < 0) and (
            key not in strongest or form.constant < strongest[key].constant
        ):
            strongest[key] = form
    return tuple(strongest.values())


def projected(polyhedron: Polyhedron, variable: int) -> Polyhedron:
    """A polyhedron that contains the projection along a variable, and equals it if its slopes are ±1."""
    checkpoint()
    above = [form for form in polyhedron if form.slopes[variable] > 0]
    below = [form for form in polyhedron if form.slopes[variable] < 0]
    joined = (a * -b.slopes[variable] + b * a.slopes[variable] for a in above for b in below)
    return tightened((*(form for form in polyhedron if not form.slopes[variable]), *joined))


def is_empty(polyhedron: Polyhedron) -> bool:
    """True only if there is no integer point."""
    polyhedron = tightened(polyhedron)
    while polyhedron:
        if any(form.is_number for form in polyhedron):
            return True
        counts = [sum(bool(form.slopes[i]) for form in polyhedron) for i in range(len(polyhedron[0].slopes))]
        polyhedron = projected(polyhedron, counts.index(min(count for count in counts if count)))
    return False


def is_covered(polyhedron: Polyhedron, union: Sequence[Polyhedron]) -> bool:
    """True only if each integer point lies in one of the others."""
    if is_empty(polyhedron):
        return True
    meeting = [other for other in union if not is_empty(polyhedron + other)]
    if not meeting:
        return False
    first, *rest = meeting
    return all(is_covered((*polyhedron, *first[:i], -form - 1), rest) for i, form in enumerate(first))


def essential(polyhedron: Polyhedron, within: Polyhedron) -> Polyhedron:
    """The polyhedron without the inequalities that follow from the others and from ``within``."""
    kept = list(tightened(polyhedron))
    for form in list(kept):
        if is_empty((*within, *(other for other in kept if other != form), -form - 1)):
            kept.remove(form)
    return tuple(kept)
