"""Contiguous relations: linear relations between series whose terms have a rational quotient.

Modulo what telescopes, such series span a space of finite dimension, and `reduction` gives their coordinates.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from sympy import Add, Dummy, Expr, S, hyper, ordered

from ...algebra.fraction import cleared
from ...algebra.nullspace import nullspace
from ...terms.constants import Field, is_defined, normal_form
from ..summands.parts import Part, aligned, kernel_class
from .reduction import Remainder, boundary, reduced

_MOST_CALLS = 8


class Combination(NamedTuple):
    """The sum of one series is the constant plus the sums of others, each times its weight."""

    constant: Expr
    weights: list[Expr]


def combination(target: Part, others: Sequence[Part]) -> Combination | None:
    """The sum of a series by those of contiguous ones. None if it is not in their span.

    A series that depends on those before it has the weight 0. On the circle of convergence, a divergent
    series stands for its analytic continuation in the parameters.
    """
    parts = aligned([*others, target])
    if not all(is_defined(part.scale) and part.scale != 0 for part in parts):
        return None
    remainders = [reduced(part, parts) for part in parts]
    if (weights := _last_by_others(list(map(_coordinates, remainders)))) is None:
        return None
    signed = list(zip([*(-weight for weight in weights), S.One], remainders))
    constant = Add(*(weight * left.constant for weight, left in signed))
    if target.ratio == 1:
        certificate = Add(*(weight * left.certificate for weight, left in signed))
        if (limit := boundary(parts[-1], Remainder(constant, [], {}, certificate))) is None:
            return None
        constant += limit
    scale = parts[-1].scale
    return Combination(scale * constant, [scale * w / part.scale for w, part in zip(weights, parts)])


def _coordinates(left: Remainder) -> dict[Hashable, Expr]:
    return dict([*enumerate(left.powers), *left.poles.items()])


def _last_by_others(vectors: Sequence[dict[Hashable, Expr]]) -> list[Expr] | None:
    field = Field([Dummy()], [entry for vector in vectors for entry in vector.values()])
    keys = dict.fromkeys(key for vector in vectors for key in vector)
    rows = [cleared([field.read(vector.get(key, S.Zero)) for vector in vectors]) for key in keys]
    basis = nullspace(field.ctx, rows, len(vectors))
    if not basis or not field.reduced(basis[-1][-1]):
        return None
    *entries, last = basis[-1]
    return [field.expression(field.quotient(-entry, last)) for entry in entries]


def without_pfq(formula: Expr) -> Expr | None:
    """The formula without `sympy.hyper`, if contiguous relations cancel all of them.

    That includes a formula such as a Wronskian, whose derivative they cancel. It has its value at 0.

    >>> from sympy import hyper, symbols
    >>> a, b, z = symbols("a b z")
    >>> without_pfq(hyper([a + 1], [b], z) - hyper([a], [b], z) - z*hyper([a + 1], [b + 1], z)/b)
    0
    """
    calls = formula.atoms(hyper)
    if not 1 < len(calls) <= _MOST_CALLS or not all(map(_is_regular, calls)):
        return None
    if (value := _cancelled(formula)) is not None:
        return value
    z, *others = {call.argument for call in calls}
    if others or not z.is_Symbol or any(x.has(z) for call in calls for x in (*call.ap, *call.bq)):
        return None
    # With other functions of z, the formula might be constant on a part of the disc only.
    t, masked = Dummy("t"), formula.xreplace({call: Dummy() for call in calls})
    if not masked.is_rational_function(z) or _cancelled(formula.xreplace({z: t}).diff(t)) != 0:
        return None
    value = formula.xreplace(dict.fromkeys(calls, S.One)).xreplace({z: S.Zero})
    return normal_form(value) if is_defined(value) else None


def _is_regular(call: hyper) -> bool:
    """Whether the series does not end, and converges in a disc."""
    ends = any(x.is_integer and not x.is_positive for x in (*call.ap, *call.bq))
    return not ends and len(call.ap) <= len(call.bq) + 1 and call.argument != 1


def _cancelled(formula: Expr) -> Expr | None:
    groups: dict[Hashable, dict[Expr, Part]] = {}
    for call in ordered(formula.atoms(hyper)):
        part = Part(ratio=call.argument, uppers=tuple(call.ap), lowers=(*call.bq, S.One))
        groups.setdefault(kernel_class(part), {})[call] = part
    changes, unknowns = {}, list[Expr]()
    for group in groups.values():
        parts, basis = aligned(list(group.values())), dict[Hashable, Expr]()
        for call, part in zip(group, parts):
            left = reduced(part, parts)
            terms = (weight * basis.setdefault(key, Dummy()) for key, weight in _coordinates(left).items())
            changes[call] = part.scale * Add(left.constant, *terms)
        unknowns += basis.values()
    value = normal_form(formula.xreplace(changes))
    return value if is_defined(value) and not value.has(*unknowns) else None
