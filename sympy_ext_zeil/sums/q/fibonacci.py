"""Sums of quotients of Fibonacci and Lucas numbers, which Binet's formula makes q-rational.

The term is read for a generic z, with sqrt(5) as z + 1/z and the base q a power of -z**2. Gosper's algorithm
then runs over the field in which z is the golden ratio, and its poles are sought for that value.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from sympy import And, Dummy, Expr, Pow, S, Symbol, factor_terms, fibonacci, log, lucas, sqrt

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.factored import Factored
from ...algebra.number_field import NumberField
from ...algebra.ring import Ring
from ...formulas.answer import Answer
from ...formulas.rules import NoClosedForm
from ...numerics import balls, comparison
from ...runtime import budget
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ...telescoping.search import search
from ...terms.binet import _Z, from_powers
from ...terms.constants import normal_form
from ...terms.q.base import factored
from ...terms.q.reader import QReader, formally
from ...terms.q.ring import QRing
from ...terms.q.survey import q_ring_for
from ...terms.q.term import QTerm
from ...terms.q.writer import QWriter
from ...terms.reading.reader import Reader
from ..statement import Statement
from .infinite import near_zero

# How far from the summand's divisors those of its partial sums are looked for.
_FARTHEST = 12


def reciprocal_sum(statement: Statement, carry: bool) -> Answer:
    """The sum by an antidifference, under the condition that the range lies beyond the last pole."""
    summand, k, lower, upper = statement.normalized()
    if lower.is_infinite or any(limit.has(*summand.free_symbols) for limit in (lower, upper)):
        raise UndecidedError(
            "a quotient of Fibonacci numbers is summed where it is free of its finite limits"
        )
    constant, summand = summand.as_independent(k, as_Add=False)
    sums = _PartialSums(summand, k, carry)
    first = sums.first_regular()
    condition = And(lower >= first, upper + 1 >= first)
    if condition is S.false:
        raise UndecidedError("a term near the range of the sum has a pole")
    return Answer.of(constant * sums.between(lower, upper + 1)).given(condition)


class _PartialSums:
    """The G with ``G(k + 1) - G(k) == summand``."""

    def __init__(self, summand: Expr, k: Symbol, carry: bool) -> None:
        self.k, self.summand, self.golden = k, summand, (1 + sqrt(5)) / 2
        linear = Reader((k, Dummy("n", integer=True)), set())
        generators = q_ring_for([_in_powers(summand)], linear.variables).generators
        if any(g.is_number or g.has(fibonacci, lucas) for g in generators[2:]):
            raise NotHypergeometricError(f"{summand} has constants that may depend on the golden ratio")
        ring = QRing([*(g for g in generators if g != _Z), _Z])
        self.reader = QReader(ring, linear)
        self.q, self.z = self.reader.q, ring.ctx.nvars() - 1
        self.relation = ring.ctx.gen(self.z) ** 2 - ring.ctx.gen(self.z) - 1
        self.term = self._read(summand)
        self.total = self._antidifference(carry)

    def _read(self, expr: Expr) -> QTerm:
        term = formally(self.reader, _in_powers(expr))
        if term is None or term.factorials or term.square:
            raise NotHypergeometricError(f"{expr} is not rational in powers of the golden ratio")
        return term

    def _antidifference(self, carry: bool) -> QTerm:
        q, in_k = self.q, self.term.quotient(0)
        found = search(in_k, q.one, q.actions[1], carry, on_k=q.actions[0])
        if found.order:
            field = NumberField(Ring([*self.reader.ring.generators[:-1], self.golden]), [self.golden])
            found = search(in_k, q.one, q.actions[1], carry, field, q.actions[0])
        if found.order:
            raise NoClosedForm("the quotient of Fibonacci numbers does not telescope")
        known, large = found.certificate()
        return self.term.scaled(known * factored(large) / factored(found.coefficients[0]))

    def first_regular(self) -> Expr:
        """An index from which neither the summand nor G has a pole."""
        divisors = [self._read(divisor) for divisor in self._divisors()]
        factors = [factor for term in divisors for factor in term.coefficient.numerator().powers]
        factors += self.total.coefficient.denominator().powers
        return S(
            max((index + 1 for f in factors for index in self._zeros(f.poly)), default=S.NegativeInfinity)
        )

    def _divisors(self) -> list[Expr]:
        return [
            power.base
            for power in self.summand.atoms(Pow)
            if power.exp.is_negative and power.base.has(self.k)
        ]

    def _zeros(self, poly: Poly) -> Iterator[int]:
        """The indices at which a polynomial in q**k is 0 at the golden ratio, within Cauchy's bounds."""
        if set(polynomials.variables_of(poly)) - {0, self.z}:
            raise UndecidedError("a divisor of a quotient of Fibonacci numbers has a parameter")
        coefficients = [c for c in polynomials.coefficients(poly % self.relation, 0) if c]
        if not coefficients:
            raise UndecidedError("the partial sums divide by zero at the golden ratio")
        sizes = [self._logarithm(self.reader.ring.expanded(c)) for c in coefficients]
        base = self._logarithm(self.reader.ring.factored(self.q.value))
        reach = math.ceil((max(sizes) - min(sizes) + 1) / abs(base)) if len(sizes) > 1 else -1
        budget.require("max_exceptional", reach, "the number of indices that may be poles")
        for index in range(-reach, reach + 1):
            if not self.q.composed(poly, (self.q.zero + index).replacing(0))[1] % self.relation:
                yield index

    def _logarithm(self, number: Expr) -> float:
        return float(balls.evalf(log(abs(number.xreplace({_Z: self.golden}))), 15, maxn=10**4))

    def between(self, low: Expr, high: Expr) -> Expr:
        """``G(high) - G(low)``, in the shortest of the ways to split off a constant."""
        k, q = self.k, self.q
        divisor, numerator = self._over_divisors(self.total)
        limit = self._limit()
        if high.is_infinite and limit is None:
            raise UndecidedError("the partial sums of the Fibonacci quotients are not seen to converge")
        # G is fixed up to a constant. It must be its own conjugate, as G less any of its values is.
        anchor = int(max(self.first_regular(), low if low.is_Integer else 1))
        offsets = [self._expression(self.total.substitute((q.zero + anchor).replacing(0)))]
        if limit is not None and not self._number(limit - offsets[0]).has(sqrt(5)):
            offsets.append(limit)

        def at(index: Expr, offset: Expr) -> Expr:
            if index.is_infinite:
                return self._number(limit - offset)
            top = numerator - offset * _in_powers(divisor)
            if index.is_Integer:
                return self._number(top.xreplace({k: index})) / divisor.xreplace({k: index})
            return (factor_terms(from_powers(top, [k])) / divisor).xreplace({k: index})

        return min(
            (at(high, offset) - at(low, offset) for offset in offsets), key=lambda value: value.count_ops()
        )

    def _over_divisors(self, term: QTerm) -> tuple[Expr, Expr]:
        """A product of shifted divisors of the summand, and the term times that, which has no poles."""
        shifts = sorted(range(-_FARTHEST, _FARTHEST + 1), key=abs)
        calls = [x.xreplace({self.k: self.k + h}) for h in shifts for x in self._divisors()]
        chosen = S.One
        for call in calls:
            while _poles(term) and _poles(better := term.times(self._read(call))) < _poles(term):
                term, chosen = better, chosen * call
        if _poles(term):
            raise UndecidedError("the partial sums have a divisor that is no shift of the summand's")
        return chosen, self._expression(term)

    def _limit(self) -> Expr | None:
        """The limit of G for large k, or None if it is not seen to have one."""
        q, coefficient = self.q, self.total.coefficient
        is_growing = self._against_one(q.value) == 1
        if is_growing:
            coefficient = q.substitute(coefficient, (-q.identity[0]).replacing(0))
        order, last = near_zero(coefficient, 0)
        rate = self.total.rates.get(0, q.one) * q.value ** (-order if is_growing else order)
        if any(not f.poly % self.relation for f in last.denominator().powers):
            return None
        if rate.is_one():
            return self.reader.ring.factored(last)
        return S.Zero if self._against_one(rate) == -1 else None

    def _against_one(self, value: Factored) -> int | None:
        """The sign of ``abs(value) - 1`` at the golden ratio, if that is a number and its sign shows."""
        number = self.reader.ring.factored(value).xreplace({_Z: self.golden})
        return comparison.sign(abs(number) - 1) if number.is_number else None

    def _expression(self, term: QTerm) -> Expr:
        return QWriter(self.reader, self.reader.linear.orthant()).verbatim([term])

    def _number(self, value: Expr) -> Expr:
        return normal_form(value.xreplace({_Z: self.golden}))


def _poles(term: QTerm) -> int:
    below = term.coefficient.denominator()
    return sum(factor.degree(0) * power for factor, power in below.powers.items() if len(factor.poly) > 1)


def _in_powers(expr: Expr) -> Expr:
    def by_binet(call: Expr) -> Expr:
        own, other = _Z ** call.args[0], (-1) ** call.args[0] * _Z ** -call.args[0]
        return own + other if isinstance(call, lucas) else (own - other) / (_Z + 1 / _Z)

    return expr.xreplace(
        {call: by_binet(call) for call in expr.atoms(fibonacci, lucas) if len(call.args) == 1}
    )
