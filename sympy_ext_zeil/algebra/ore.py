"""Linear operators in a shift, a q-shift or a derivative, with rational functions as coefficients."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from ..runtime import budget
from . import modular, polynomials
from .actions import Action
from .backend import Context, ModularMatrix, Poly
from .fraction import Frac, cleared
from .nullspace import nullspace


@dataclass(frozen=True)
class Operator:
    """``sum(coefficients[i] * ∂**i)``. The last coefficient is not zero, so the operator 0 has none."""

    action: Action
    coefficients: tuple[Frac, ...]

    @classmethod
    def of(cls, action: Action, coefficients: Iterable[Frac | Poly]) -> Operator:
        kept = [c if isinstance(c, Frac) else Frac(c) for c in coefficients]
        while kept and not kept[-1]:
            kept.pop()
        return cls(action, tuple(kept))

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def _zero(self) -> Frac:
        return Frac.constant(self.coefficients[0].ctx, 0)

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def polynomials(self) -> list[Poly]:
        """The coefficients of the left multiple that has neither a denominator nor a common factor."""
        return polynomials.primitive(cleared(self.coefficients))

    def scaled(self, factor: Frac) -> Operator:
        """The operator multiplied from the left by a rational function."""
        return Operator.of(self.action, (factor * c for c in self.coefficients))

    def raised(self) -> Operator:
        """The operator ``∂ * self``."""
        return Operator.of(self.action, _raised(self.action, self.coefficients)) if self else self

    def __add__(self, other: Operator) -> Operator:
        if not self:
            return other
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=self._zero)
        return Operator.of(self.action, (a + b for a, b in pairs))

    def __neg__(self) -> Operator:
        return Operator(self.action, tuple(-c for c in self.coefficients))

    def __sub__(self, other: Operator) -> Operator:
        return self + -other

    def __mul__(self, other: Operator) -> Operator:
        """The composition, which applies ``other`` first."""
        total = Operator(self.action, ())
        for i, coefficient in enumerate(self.coefficients):
            budget.checkpoint()
            other = other.raised() if i else other
            total += other.scaled(coefficient)
        return total

    def __divmod__(self, divisor: Operator) -> tuple[Operator, Operator]:
        """``(Q, R)`` with ``self == Q * divisor + R``, and R of lower order than the divisor."""
        multiples, quotient, rest = [divisor], [divisor._zero] * (self.order - divisor.order + 1), self
        while len(multiples) < len(quotient):
            multiples.append(multiples[-1].raised())
        while (gap := rest.order - divisor.order) >= 0:
            budget.checkpoint()
            quotient[gap] = rest.coefficients[-1] / multiples[gap].coefficients[-1]
            rest -= multiples[gap].scaled(quotient[gap])
        return Operator.of(self.action, quotient), rest

    def remainders(self) -> Iterator[list[Frac]]:
        """For a solution f: each of f, ∂f, ∂²f, ... as a combination of the first ``order`` of them."""
        *lower, leading = self.coefficients
        monic = [c / leading for c in lower]
        vector = [Frac.constant(leading.ctx, int(i == 0)) for i in range(self.order)]
        while True:
            yield vector
            budget.checkpoint()
            if vector:
                *vector, top = _raised(self.action, vector)
                vector = [entry - top * c for entry, c in zip(vector, monic)] if top else vector


def _raised(action: Action, coefficients: Sequence[Frac]) -> list[Frac]:
    twisted = [action.twisted(c) if c else c for c in coefficients]
    derived = [action.derived(c) for c in coefficients]
    return [derived[0], *(t + d if d else t for t, d in zip(twisted, derived[1:])), twisted[-1]]


class Dependence:
    """The search for the first linear dependence among vectors of rational functions that come one by one.

    A vector maps the names of its coordinates to their values. An image modulo a prime shows most vectors to
    be independent, so as a rule only the last one costs exact arithmetic.
    """

    def __init__(self, ctx: Context) -> None:
        self._ctx = ctx
        self._scales: list[Poly] = []
        self._images: dict[Hashable, list[int]] = {}
        self.rows: dict[Hashable, list[Poly]] = {}

    def append(self, vector: Mapping[Any, Frac]) -> None:
        zero = self._ctx.constant(0)
        scale, *entries = cleared([Frac(zero + 1), *vector.values()])
        if not self._scales:
            self._at = modular.Specialization.of([scale, *entries])
        column = dict(zip(vector, entries))
        for key in self.rows | column:
            entry = column.get(key, zero)
            self.rows.setdefault(key, [zero] * len(self._scales)).append(entry)
            self._images.setdefault(key, [0] * len(self._scales)).append(self._at.number(entry))
        self._scales.append(scale)

    def is_excluded(self) -> bool:
        """Whether the image proves the vectors so far independent."""
        rank = ModularMatrix(list(self._images.values()), self._at.prime).rank() if self.rows else 0
        return bool(rank == len(self._scales))

    def coefficients(self, *, proved: bool = True) -> list[Poly] | None:
        """The multiples, without a common factor, with which the vectors cancel. See `nullspace`."""
        for vector in nullspace(self._ctx, list(self.rows.values()), len(self._scales), proved=proved):
            return polynomials.primitive([a * scale for a, scale in zip(vector, self._scales)])
        return None


def first_dependence(ctx: Context, vectors: Iterable[Sequence[Frac]]) -> list[Poly]:
    """The coefficients, without a common factor, of the first linear dependence among endless vectors."""
    search = Dependence(ctx)
    for order, vector in enumerate(vectors):
        budget.require("max_order", order, "the least order of a combined equation")
        budget.report(f"combining equations, order {order}")
        search.append(dict(enumerate(vector)))
        if not search.is_excluded() and (found := search.coefficients()) is not None:
            return found
    raise AssertionError("the sequence of vectors ended")
