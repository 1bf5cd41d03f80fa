"""An expression with sums as terms with coefficient operators, by the records' generating functions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from sympy import (
    Abs,
    Expr,
    FallingFactorial,
    Function,
    Mul,
    Pow,
    RisingFactorial,
    S,
    Sum,
    binomial,
    exp,
    expand_mul,
    factorial,
    gamma,
    zeta,
)

from ..formulas.rules import NoClosedForm
from ..runtime import budget
from ..runtime.errors import brief
from ..special.lookup import record_of
from ..special.stirling import stirling1
from ..terms.constants import is_defined, value_at
from .families import is_named
from .kernels import T
from .operators import OperatorTerm, extracted, multiplied, scaled
from .rearranging import symmetrized
from .summing import Solver, summed
from .validity import Assumptions, IndexRange, with_integer_index

_MOST_TERMS = 200
_MOST_PEELED = 3


@dataclass(frozen=True)
class OperatorReader:
    """Reads the functions of the region's indices, and does each sum that it meets."""

    region: Assumptions
    solve: Solver

    def terms(self, expr: Expr) -> list[OperatorTerm]:
        budget.checkpoint()
        if not is_defined(expr) and not expr.has(Sum):
            raise NoClosedForm("a term is undefined")
        if isinstance(expr, Sum):
            return self._sum(expr)
        if any(p.is_Pow and p.base == 0 and self.region.grants(p.exp - 1) for p in Mul.make_args(expr)):
            return []
        indices = self.region.indices
        if not expr.has(Sum) and (not expr.has(*indices) or expr.is_rational_function(*indices)):
            self.region.avoid_poles(expr)
            return [OperatorTerm(expr)] if expr != 0 else []
        if expr.is_Add:
            return [term for part in expr.args for term in self.terms(part)]
        if expr.is_Mul:
            return self._product(expr.args)
        if isinstance(expr, Pow | exp):
            return self._power(*expr.as_base_exp())
        return self._call(expr)

    def _product(self, factors: Sequence[Expr]) -> list[OperatorTerm]:
        # `_shifted_zeta` divides by a rising factorial, which must stay as it is to cancel.
        orders = {call.args[0] for call in factors if isinstance(call, zeta) and not call.args[0].is_integer}
        kept = [x for x in factors if isinstance(x, RisingFactorial) and x.args[0] + x.args[1] in orders]
        others = (self.terms(x) for x in factors if x not in kept)
        return reduce(_product, others, [OperatorTerm(Mul(*kept))])

    def _power(self, base: Expr, power: Expr) -> list[OperatorTerm]:
        if not base.has(*self.region.indices, Sum):
            return [OperatorTerm(base**power)]
        if power.is_Integer and power > 0:
            budget.require("max_degree", int(power), "an exponent")
            return reduce(_product, [self.terms(base)] * int(power))
        if isinstance(base, factorial | gamma) and power.is_Integer and base.args[0].is_integer:
            return [OperatorTerm(factorial(base.args[0] - int(isinstance(base, gamma))) ** power)]
        if power.is_Integer:
            return self._reciprocal(base, power)
        if not (power.is_integer and base.is_polynomial(*self.region.indices)):
            raise NoClosedForm(f"{brief(base**power)} has no generating function")
        self.region.avoid_poles(base)
        return self._member(power, exp(base * T), factorial(power))

    def _reciprocal(self, base: Expr, power: Expr) -> list[OperatorTerm]:
        if not isinstance(base, binomial) or not all(x.is_integer for x in base.args):
            raise NoClosedForm(f"{brief(base**power)} has no generating function")
        top, bottom = base.args
        self.region.require(bottom)
        self.region.require(top - bottom)
        return [OperatorTerm((factorial(top) / (factorial(bottom) * factorial(top - bottom))) ** power)]

    def _member(self, index: Expr, function: Expr, scalar: Expr, first: int = 0) -> list[OperatorTerm]:
        if not index.is_integer:
            raise NoClosedForm(f"{brief(index)} is not known to be an integer")
        self.region.require(index - first)
        return scaled(extracted(index, function), scalar)

    def _call(self, call: Expr) -> list[OperatorTerm]:
        record = record_of(call)
        if isinstance(call, Abs) and isinstance(inner := call.args[0], stirling1):
            return self.terms((-1) ** (inner.args[0] - inner.args[1]) * inner)
        if isinstance(call, factorial | gamma) and call.args[0].is_integer:
            self.region.require(index := call.args[0] - int(isinstance(call, gamma)))
            return [OperatorTerm(factorial(index))]
        if isinstance(call, binomial | RisingFactorial | FallingFactorial) and call.args[1].is_integer:
            return self._binomial(call)
        if not is_named(call):
            raise NoClosedForm(f"{brief(call)} has no generating function")
        index, *others = call.args
        if record.even_index and index.is_even and self.region.grants(index):
            return self.terms(record.even_index(expand_mul(index / 2)))
        if isinstance(call, zeta) and not _is_plain(index, self.region):
            return self._shifted_zeta(*call.args)
        assert record.generating is not None
        for name, other in zip(record.arguments.split()[1:], others):
            self.region.avoid_poles(other)
            if name == "m":
                self._member(other, S.One, S.One)
        kind, formula, first = record.generating
        scalar = factorial(index) if kind == "exponential" else S.One
        return self._member(index, formula(T, *others), scalar, first)

    def _shifted_zeta(self, index: Expr, point: Expr = S.One) -> list[OperatorTerm]:
        """By Taylor's formula, rf(s, j)*zeta(s + j, a)/j! is the coefficient of t**j in zeta(s, a - t)."""
        s = index.xreplace(dict.fromkeys(self.region.indices, S.Zero))
        j = expand_mul(index - s)
        if s.is_integer:
            self.region.require(s - 2)
            return self._member(j, zeta(s, point - T), factorial(j) * factorial(s - 1) / factorial(s + j - 1))
        return self._member(j, zeta(s, point - T), factorial(j) / RisingFactorial(s, j))

    def _binomial(self, call: Expr) -> list[OperatorTerm]:
        top, bottom = call.args
        self.region.avoid_poles(top)
        if not isinstance(call, binomial):
            self.region.require(bottom)
            top = top + bottom - 1 if isinstance(call, RisingFactorial) else top
            return scaled(self._binomial(binomial(top, bottom, evaluate=False)), factorial(bottom))
        if top.is_integer and self.region.grants(top):
            return [OperatorTerm(factorial(top) / (factorial(bottom) * factorial(expand_mul(top - bottom))))]
        if top.is_integer is None and all(s.is_integer for s in top.free_symbols) and top.free_symbols:
            raise NoClosedForm(f"{brief(top)} is an integer for some values only")
        if top.has(*self.region.indices) and not (gap := expand_mul(top - bottom)).has(*self.region.indices):
            return extracted(bottom, (1 - T) ** (-gap - 1))
        return extracted(bottom, (1 + T) ** top)

    def _sum(self, total: Sum) -> list[OperatorTerm]:
        try:
            return self._in_order(total)
        except NoClosedForm:
            if (whole := symmetrized(total, self.region)) is None:
                raise
        return scaled(self._in_order(whole[0]), S.Half) + self.terms(whole[1])

    def _in_order(self, total: Sum) -> list[OperatorTerm]:
        summand, limits = with_integer_index(total)
        if not limits.lower.is_integer or not (limits.upper.is_integer or limits.upper is S.Infinity):
            raise NoClosedForm("the limits are not known to be integers")
        limits, ends = peeled(summand, limits)
        terms = replace(self, region=self.region.inside(limits)).terms(summand)
        found = [part for term in terms for part in summed(term, limits, self.region, self.solve)]
        return found + [term for end in ends for term in self.terms(end)]


def peeled(summand: Expr, limits: IndexRange) -> tuple[IndexRange, list[Expr]]:
    """The range without end terms that are no coefficients, such as k**(k - 1) at 0, and those terms."""
    k, *ends = limits
    forms, terms = [form for form in _natural_forms(summand, k) if form.has(k)], []
    for side, inwards in enumerate((1, -1)):
        for _ in range(_MOST_PEELED if ends[side].is_finite else 0):
            values = (expand_mul(form.xreplace({k: ends[side]})) for form in forms)
            if any(value.is_Integer and value < 0 for value in values):
                terms.append(value_at(summand, {k: ends[side]}))
                ends[side] += inwards
    return IndexRange(k, *ends), terms


def _natural_forms(summand: Expr, k: Expr) -> Iterator[Expr]:
    """The exponents and indices that must not be negative where a factor is read as a coefficient."""
    for part in (x for x in summand.atoms(Pow, Function) if x.has(k)):
        record = record_of(part)
        if part.is_Pow and part.base.has(k) and part.exp.has(k):
            yield part.exp
        elif record.generating and is_named(part):
            yield part.args[0] - (
                0 if record.even_index and part.args[0].is_even else record.generating.first
            )
            yield from (x for name, x in zip(record.arguments.split(), part.args) if name == "m")


def _is_plain(index: Expr, region: Assumptions) -> bool:
    return index.free_symbols <= set(region.indices) and bool(index.is_integer)


def _product(first: list[OperatorTerm], second: list[OperatorTerm]) -> list[OperatorTerm]:
    if len(first) * len(second) > _MOST_TERMS:
        raise NoClosedForm("the summand has too many terms")
    return multiplied(first, second)
