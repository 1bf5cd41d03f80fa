"""Finding the ring of a q-term: its constants, and the one base of which all others are powers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from sympy import Expr, Piecewise, S, Symbol, default_sort_key, exp, log
from sympy.core.intfunc import igcdex

from ...algebra.actions import QShift
from ...algebra.factored import Factored
from ...runtime.budget import require
from ...runtime.errors import NotHypergeometricError
from ..qfunctions import QFunction, qbinomial, qpochhammer
from .ring import QRing, generic_part, in_binomials, split_power, valuation
from .spelling import QPower


def q_ring_for(
    expressions: Iterable[Expr],
    variables: Sequence[Symbol],
    bases: Sequence[Expr] = (),
    *,
    small: bool = False,
) -> QRing:
    """A ring with a `QPower` for each variable. Its base has the given ``bases`` among its powers.

    With ``small``, a base that is a number lies inside the unit circle.
    """
    survey = _Survey(tuple(variables), [*expressions], bases)
    base = survey.base(small)
    return QRing([*(QPower(base, variable) for variable in variables), *survey.ring.generators[1:]])


class _Survey:
    """Collects the constants of some expressions, and the ratios that must be powers of their base q."""

    def __init__(self, variables: tuple[Symbol, ...], expressions: Sequence[Expr], bases: Sequence[Expr]):
        self.variables, self.expressions = variables, expressions
        self.degrees: dict[tuple[Expr, Expr], int] = {}
        for expr in (*expressions, *bases):
            self._collect(expr)
        roots = (base ** (atom / degree) for (base, atom), degree in self.degrees.items())
        self.ring = QRing([QPower(S.One, S.One), *sorted(roots, key=default_sort_key)])
        self.one = Factored(self.ring.ctx)
        # What must be a power of the base, in the order of their say in whether that is q or 1/q.
        self.stated = [self.ring.constant(base).factored() for base in bases]
        self.implied: list[Factored] = []
        self.optional: list[Factored] = []
        for expr in expressions:
            self._growth(expr, is_rational=False)

    def _collect(self, expr: Expr) -> None:
        if expr.is_Rational or expr in self.variables:
            return
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            parts = expr.args
        elif isinstance(expr, Piecewise) and expr.has(*self.variables):
            parts = [branch for branch, _ in expr.args]
        elif isinstance(expr, QFunction) and expr.has(*self.variables):
            parts = self._arguments(expr)
        elif not expr.has(*self.variables) or expr.is_Pow or isinstance(expr, exp):
            parts = []
            for base, atom, exponent in split_power(expr, self.variables):
                degree = math.lcm(*(number.q for number in in_binomials(exponent).values()))
                if degree == atom == 1 and base != expr:
                    parts.append(base)
                else:
                    self.degrees[base, atom] = math.lcm(degree, self.degrees.get((base, atom), 1))
        else:
            parts = []  # the reader names it
        for part in parts:
            self._collect(part)

    def _arguments(self, call: QFunction) -> list[Expr]:
        if isinstance(call, qbinomial):
            *counts, q = call.args
            return [q, *(q ** generic_part(count, self.variables)[0] for count in counts)]
        a, q, length = call.args
        offset = generic_part(length, self.variables)[0] if length is not S.Infinity else S.Zero
        return [a, q, q**offset, qpochhammer(a, q, offset)]

    def _growth(self, expr: Expr, *, is_rational: bool) -> list[Factored]:
        """For each variable, the ratio of the first geometric sequence in the expression."""
        ones = [self.one] * len(self.variables)
        if not expr.has(*self.variables):
            return ones
        if expr.is_Pow and expr.exp.is_Integer:
            inner = self._growth(expr.base, is_rational=is_rational or expr.exp < 0)
            return [rate ** int(expr.exp) for rate in inner]
        if expr.is_Pow or isinstance(expr, exp):
            return self._growth_of_power(expr)
        if isinstance(expr, QFunction):
            self.stated.append(self._base_of(expr))
            if isinstance(expr, qpochhammer):
                self.implied += self._growth(expr.args[0], is_rational=True)
            return ones
        parts = expr.args if expr.is_Add or expr.is_Mul else []
        if expr.is_Piecewise:
            parts = [branch for branch, _ in expr.args]
        rates = [self._growth(part, is_rational=is_rational) for part in parts]
        if expr.is_Mul:
            return [Factored.product(self.ring.ctx, column) for column in zip(*rates)]
        first = ones if ones in rates or not rates else rates[0]
        self.implied += [a / b for other in rates for a, b in zip(other, first) if is_rational]
        return first

    def _base_of(self, call: QFunction) -> Factored:
        q = call.args[2 if isinstance(call, qbinomial) else 1]
        if q.has(*self.variables) or not _is_base(base := self.ring.constant(q).factored()):
            raise NotHypergeometricError(f"{call} is not q-hypergeometric: {q} cannot be its base")
        return base

    def _growth_of_power(self, power: Expr) -> list[Factored]:
        rates = [self.one] * len(self.variables)
        for base, atom, exponent in split_power(power, self.variables):
            fraction, degree = self.ring.root(base, atom)
            if not fraction:
                raise NotHypergeometricError(f"{power} is not q-hypergeometric")
            for monomial, number in in_binomials(exponent).items():
                if sum(monomial):
                    require("max_degree", int(abs(number * degree)), "a slope in the exponent", power)
                    rate = fraction.factored() ** int(number * degree)
                    if sum(monomial) == 2:
                        self.implied.append(rate)
                    else:
                        rates[monomial.index(1)] *= rate
                        self.optional += [rate, -rate]
        return rates

    def base(self, small: bool) -> Expr:
        """The base of which all stated and implied ratios are powers. Raises if there is none."""
        needed = [rate for rate in (*self.stated, *self.implied) if _is_base(rate)]
        optional = [rate for rate in self.optional if _is_base(rate)]
        base, *others = needed or optional or [Factored(self.one.ctx, 2)]
        for other in others if needed else ():
            if (common := _common_root(base, other)) is None:
                names = f"{self.ring.factored(base)} and {self.ring.factored(other)}"
                raise NotHypergeometricError(f"{names} are not powers of one base, as in a q-term")
            base = common
        # A finer base allows more closed forms, such as (-q; q)_n for a sum in q**2.
        for other in (*self.optional, *_square_roots(base)):
            base = _common_root(base, other) or base
        written = self.ring.factored(base)
        if written.is_number and not written.is_Rational and written.is_algebraic:
            raise NotHypergeometricError(f"the base {written} of a q-term is an irrational algebraic number")
        if written.is_Rational and (small or not self.stated):
            return written if (abs(written) < 1) == small else 1 / written
        is_inverted = all(power < 0 for power in base.powers.values()) and not (self.stated or small)
        is_inverted |= small and bool(log(abs(written)).expand().is_positive)
        return self.ring.factored(base**-1) if is_inverted else written


def _is_base(value: Factored) -> bool:
    return bool(value.powers) or abs(value.unit) not in (0, 1)


def _square_roots(value: Factored) -> Iterator[Factored]:
    if value.unit == 1 and {abs(power) for power in value.powers.values()} == {2}:
        yield Factored(value.ctx, 1, {factor: power // 2 for factor, power in value.powers.items()})


def _common_root(one: Factored, other: Factored) -> Factored | None:
    """The coarsest base that has both as powers, the first as a positive one."""
    gauge = QShift(0, one)
    a, b = gauge.weight, valuation(gauge, other)
    x, y, common = map(int, igcdex(a, b))
    root, common = (one**x * other**y, common) if a > 0 else (one**-x * other**-y, -common)
    return root if b and root ** (a // common) == one and root ** (b // common) == other else None
