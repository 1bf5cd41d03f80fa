"""The recurrence of an expression, put together from those of the sums and integrals in it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from sympy import Expr, Integral, Pow, Product, S, Sum, Symbol, piecewise_fold, preorder_traversal

from ..algebra.fraction import Frac, cleared
from ..recurrences.combining import closure, expressions
from ..recurrences.combining.annihilators import Annihilator
from ..recurrences.combining.minimal import minimal
from ..recurrences.definition import Definition
from ..recurrences.evaluating import far_terms, values
from ..runtime import budget
from ..runtime.errors import NotHypergeometricError, UndecidedError, brief
from ..special.sequences import SEQUENCES
from ..terms.constants import Field, normal_form, value_at
from ..terms.q.spelling import is_q_term
from ..terms.zeros import is_zero
from .sequence import HolonomicSequence, from_index
from .sums import of_sum


def outermost_parts(*expressions: Expr) -> list[Expr]:
    """The sums and integrals that are inside no other."""
    found: dict[Expr, None] = {}
    for expr in expressions:
        for part in (walk := preorder_traversal(expr)):
            if isinstance(part, Sum | Integral):
                found[part] = None
                walk.skip()
    return list(found)


def _beyond_closure(exprs: Iterable[Expr], n: Symbol) -> Iterator[Expr]:
    """Outside all sums: powers of a Product, and named sequences whose index is rounded or falls."""
    for expr in exprs:
        for part in (walk := preorder_traversal(expr)):
            if isinstance(part, Sum | Integral) or not part.has(n) or _is_q_product(part, n):
                walk.skip()
            elif _is_product(part) or (part.func in SEQUENCES and not _rises_evenly(part.args[0], n)):
                walk.skip()
                yield part


def _is_product(part: Expr) -> bool:
    return isinstance(part.base if part.is_Pow and part.exp.is_Integer else part, Product)


def _is_q_product(part: Expr, n: Symbol) -> bool:
    return _is_product(part) and is_q_term(part, [n])


def _rises_evenly(index: Expr, n: Symbol) -> bool:
    step = (index.xreplace({n: n + 1}) - index).expand()
    return bool(step.is_Integer and step >= 0)


class SequenceParts:
    """The sums and integrals of some expressions in n, each with a recurrence for n >= 0."""

    def __init__(self, exprs: list[Expr], n: Symbol, carry: bool) -> None:
        self.n, self._carry, self._expressions = n, carry, exprs
        varying = (part for part in outermost_parts(*exprs) if n in part.free_symbols)
        self.parts = {part: self._part(part) for part in varying}
        self._tables: dict[Expr, dict[int, Expr]] = {part: {} for part in self.parts}

    def _part(self, part: Expr) -> HolonomicSequence:
        if isinstance(part, Sum):
            return of_sum(part, self.n, self._carry)
        from ..integrals.recurrence import definition

        return HolonomicSequence(definition(part, self.n, 0, self._carry))

    @cached_property
    def _known(self) -> dict[Expr, Annihilator]:
        known = {part: closure.annihilator(found.homogeneous) for part, found in self.parts.items()}
        for call in _beyond_closure(self._expressions, self.n):
            from ..sums.engine.relation import annihilator_of

            try:
                known[call] = annihilator_of(call, self.n)
            except NotHypergeometricError as error:
                raise UndecidedError(f"no recurrence is known for {brief(call)}: {error}") from error
        for power in set().union(*(expr.atoms(Pow) for expr in self._expressions)):
            if power.base in self.parts and power.exp.is_Integer and power.exp < 0:
                known[power] = self._reciprocal(power.base, known[power.base]) ** int(-power.exp)
        return known

    def _reciprocal(self, total: Expr, operator: Annihilator) -> Annihilator:
        if operator.order != 1 or not operator.polynomials[0]:
            raise UndecidedError(
                f"no recurrence is known for 1/{brief(total)}; multiply both sides by the sum"
            )
        reciprocal = operator.reciprocal()
        if is_zero(self._part_at(total, reciprocal.start)):
            raise UndecidedError(f"1/{brief(total)} is undefined for infinitely many {self.n}")
        return reciprocal

    def annihilator(self, expr: Expr) -> Annihilator:
        return expressions.annihilator(expr, self.n, self._known)

    def definition(self, expr: Expr, first: int) -> Definition:
        """Of lowest order, for a ``first`` index that is not negative."""
        if expr in self.parts:
            return from_index(first, self.parts[expr].lowest)

        def terms(stop: int) -> dict[int, Expr]:
            return {index: normal_form(self.value(expr, index)) for index in range(first, stop)}

        found = minimal(closure.defined(self.annihilator(expr), first, terms))
        if multiple := self._multiple_of_part(expr, found.order):
            return closure.defined(multiple[0], first, terms, multiple[1])
        return found

    def _multiple_of_part(self, expr: Expr, order: int) -> tuple[Annihilator, Expr] | None:
        """For a hypergeometric term times one part: an operator below an order, and its right-hand side."""
        factor, part = expr.as_independent(*self.parts, as_Add=False) if self.parts else (expr, None)
        if part not in self.parts or factor.has(Sum, Integral):
            return None
        own, scale = self.parts[part].telescoped, self.annihilator(factor)
        if not (0 < own.order < order and scale.order == 1 and scale.polynomials[0]):
            return None
        inverse = scale.reciprocal()
        if is_zero(value_at(factor, {self.n: inverse.start})):
            return None
        field = Field([*own.ring.generators, *scale.ring.generators])
        below, above = (Frac(field.embed(scale.ring, poly)) for poly in scale.polynomials)
        fractions = [Frac(field.embed(own.ring, poly)) for poly in own.polynomials]
        for i in range(own.order):
            fractions[: i + 1] = [-x * (below / above).shift(0, i) for x in fractions[: i + 1]]
        *operator, common = cleared([*fractions, below**0])
        weight = field.factored(Frac(common).factored()) * factor.xreplace({self.n: self.n + own.order})
        rhs = piecewise_fold(weight * own.rhs) if own.rhs.is_Piecewise else weight * own.rhs
        return Annihilator(field, operator, max(own.start, inverse.start)), rhs

    def value(self, expr: Expr, index: int) -> Expr:
        return value_at(expr, {self.n: index} | {part: self._part_at(part, index) for part in self._tables})

    def _part_at(self, part: Expr, index: int) -> Expr:
        table, sequence = self._tables[part], self.parts[part].homogeneous
        if index < 0:
            is_finite_sum = isinstance(part, Sum) and not part.has(S.Infinity, S.NegativeInfinity)
            if is_finite_sum:
                return value_at(part, {self.n: index})
            return far_terms.exact(self._part(part.xreplace({self.n: self.n + index})).telescoped, 0)
        if index < sequence.first:
            return S.NaN
        if len(table) <= index <= len(table) + 100:
            # Consecutive values come from one run of the recurrence, and only a few are found in vain.
            table.update(values.terms(sequence, index + 3 + index // 4))
        if index not in table:
            budget.require("max_terms", index, f"a value of {self.n} that must be checked")
            return far_terms.exact(sequence, index)
        return table[index]
