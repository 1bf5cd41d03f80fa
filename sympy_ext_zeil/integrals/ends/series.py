"""Truncated expansions in ε -> 0+, as sums of exp(growth) * ε**exponent * (a series in ε and log ε)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sympy import Add, Dummy, Expr, S

from ...runtime import budget
from ...terms.constants import Field

#: Stands for 1/ε in a growth.
LARGE = Dummy("large", positive=True)


class Kind(NamedTuple):
    """Parts of different kinds never cancel, and the derivative keeps each kind."""

    #: A polynomial in `LARGE` without a constant term.
    growth: Expr = S.Zero
    #: Its rational part is at least 0 and below 1.
    exponent: Expr = S.Zero


PLAIN = Kind()


class Part(NamedTuple):
    #: The coefficient of ε**k * log(ε)**j, by (k, j).
    terms: Mapping[tuple[int, int], Expr]
    #: What is left out is ε**bound times a power of log(ε), or smaller.
    bound: float = math.inf

    @property
    def valuation(self) -> float:
        return min((k for k, _ in self.terms), default=self.bound)


@dataclass(frozen=True)
class Series:
    parts: Mapping[Kind, Part]

    @classmethod
    def term(cls, coefficient: Expr, exponent: Expr = S.Zero, growth: Expr = S.Zero) -> Series:
        """coefficient * ε**exponent * exp(growth)."""
        exponent = exponent.expand()
        whole = int(exponent.as_coeff_Add(rational=True)[0].floor())
        kind = Kind(growth.expand(), exponent - whole)
        return cls({kind: Part({(whole, 0): coefficient})} if coefficient != 0 else {})

    @classmethod
    def plain(cls, terms: Mapping[tuple[int, int], Expr], bound: float = math.inf) -> Series:
        kept = {key: c for key, c in terms.items() if c != 0 and key[0] < bound}
        return cls({PLAIN: Part(kept, bound)} if kept or bound < math.inf else {})

    @classmethod
    def sum(cls, summands: Iterable[Series]) -> Series:
        groups: dict[Kind, list[Part]] = {}
        for series in summands:
            for kind, part in series.parts.items():
                groups.setdefault(kind, []).append(part)
        parts = {
            kind: _collected((item for p in group for item in p.terms.items()), min(p.bound for p in group))
            for kind, group in groups.items()
        }
        return cls({kind: part for kind, part in parts.items() if part.valuation < math.inf})

    def times(self, other: Series, depth: int) -> Series:
        """The product, of which ``depth`` orders are kept."""
        budget.checkpoint()
        products = []
        for (growth, exponent), a in self.parts.items():
            for kind, b in other.parts.items():
                power = exponent + kind.exponent
                carry = int(power.as_coeff_Add(rational=True)[0].floor())
                bound = min(a.valuation + min(b.bound, b.valuation + depth), b.valuation + a.bound) + carry
                terms = (
                    ((k + m + carry, i + j), c * d)
                    for (k, i), c in a.terms.items()
                    for (m, j), d in b.terms.items()
                    if k + m + carry < bound
                )
                products.append(Series({Kind(growth + kind.growth, power - carry): _collected(terms, bound)}))
        return Series.sum(products)

    def scaled(self, factor: Expr) -> Series:
        if factor == 0:
            return Series({})
        scaled = {
            kind: Part({key: factor * c for key, c in part.terms.items()}, part.bound)
            for kind, part in self.parts.items()
        }
        return Series(scaled)

    def put_into(self, coefficients: Sequence[Expr]) -> Series:
        """A power series that begins with these coefficients, at this plain series, which tends to 0."""
        if not self.parts:
            return Series.term(coefficients[0])
        terms, power = [Series.plain({}, len(coefficients) * self.parts[PLAIN].valuation)], Series.term(S.One)
        for i, coefficient in enumerate(coefficients):
            power = power.times(self, len(coefficients)) if i else power
            terms.append(power.scaled(coefficient))
        return Series.sum(terms)


def _collected(terms: Iterable[tuple[tuple[int, int], Expr]], bound: float) -> Part:
    groups: dict[tuple[int, int], list[Expr]] = {}
    for key, coefficient in terms:
        if key[0] < bound:
            groups.setdefault(key, []).append(coefficient)
    totals = {key: Add(*group) for key, group in groups.items()}
    return Part({key: c for key, c in totals.items() if len(groups[key]) == 1 or not _cancels(c)}, bound)


def _cancels(value: Expr) -> bool:
    return bool(value == 0 or (value.is_Add and not Field([], [value]).read(value)))
