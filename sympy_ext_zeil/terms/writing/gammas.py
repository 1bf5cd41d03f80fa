"""Rewriting a term's gamma functions as few, and with integer arguments where that is possible."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction

from ...algebra.affine import Affine
from ...algebra.backend import Rat
from ...algebra.factored import Factored
from ..term import Term

_LARGEST_MULTIPLICATION = 12


def shifted_product(gammas: Iterable[tuple[Affine, int]]) -> tuple[list[Factored], dict[Affine, int]]:
    """A product of gamma functions as rational factors, and one gamma function for each class of shifts."""
    bases: dict[Affine, Affine] = {}
    parts, totals = [], dict[Affine, int]()
    for argument, exponent in gammas:
        base = bases.setdefault(argument.reduced(), argument)
        totals[base] = totals.get(base, 0) + exponent
        if argument != base:
            parts.append(base.rising(int(argument.constant - base.constant)) ** exponent)
    return parts, {argument: exponent for argument, exponent in totals.items() if exponent}


def consolidated(term: Term) -> Term:
    """The same term with fewer gamma functions, by the reflection and multiplication formulas."""
    for argument, exponent in term.gammas.items():
        if not argument.is_parametric and argument.constant.denominator > 1 and max(argument.slopes) <= 0:
            term *= _reflection(term, argument) ** exponent
    while True:
        parts, gammas = shifted_product(term.gammas.items())
        term = Term(Factored.product(term.ctx, (term.coefficient, *parts)), gammas, term.bases, term.specials)
        identity = _useful_multiplication(term, {a.reduced(): exponent for a, exponent in gammas.items()})
        if identity is None:
            return term
        term *= identity


def _rising(term: Term, start: Affine, length: Affine, exponent: int) -> Term:
    return Term.of_gammas(term.ctx, [(start + length, exponent), (start, -exponent)])


def _reflection(term: Term, argument: Affine) -> Term:
    """1, written as (-1)**y / ((c)_(-y) (1 - c)_y) for the argument c - y."""
    start, length = argument.offset(), argument.offset() - argument
    sign = Term.power(Factored(term.ctx, -1), length)
    return sign * _rising(term, start, -length, -1) * _rising(term, 1 - start, length, -1)


def _useful_multiplication(term: Term, classes: Mapping[Affine, int]) -> Term | None:
    """1, written as (q c)_(q y) / (q**(q y) Π_j (c + j/q)_y), or its inverse, where that cancels well."""
    moving = [argument for argument in classes if any(argument.slopes)]
    for argument in sorted(moving, key=lambda a: -a.constant.denominator):
        length, exponent = argument - argument.offset(), 1 if classes[argument] > 0 else -1
        if argument.is_parametric:
            options = [(argument.offset(), q, list(range(q))) for q in (4, 3, 2)]
        else:
            q = argument.constant.denominator
            needed = [j for j in range(q) if math.gcd(j + 1, q) == 1]
            is_usable = 1 < q <= _LARGEST_MULTIPLICATION and min(argument.slopes) >= 0
            options = [(argument.number(Fraction(1, q)), q, needed)] if is_usable else []
        for start, q, needed in options:
            if all(
                classes.get((length + start + Fraction(j, q)).reduced(), 0) * exponent > 0 for j in needed
            ):
                identity = Term.power(Factored(term.ctx, Rat(1, q**q)), length)
                identity *= _rising(term, start * q, length * q, 1)
                for j in range(q):
                    identity *= _rising(term, start + Fraction(j, q), length, -1)
                return identity**exponent
    return None
