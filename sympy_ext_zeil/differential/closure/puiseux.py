"""Truncated series in a small positive t, with fractional and symbolic exponents and with logarithms."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from sympy import Add, Expr, I, Rational, S, binomial, log

from ...runtime import budget
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined, normal_form
from ...terms.zeros import is_zero


class NoExpansion(UndecidedError):
    """An expression has no expansion of this kind, or none is known."""


class TooShort(Exception):
    """The terms at hand are all zero, and the first one that is not is needed."""


class Power(NamedTuple):
    """``t**(rational + symbolic) * log(t)**logs``. The rational part alone orders the terms."""

    rational: Fraction
    symbolic: Expr = S.Zero
    logs: int = 0

    @classmethod
    def of(cls, exponent: Expr) -> Power:
        number, rest = exponent.expand().as_coeff_Add(rational=True)
        return cls(Fraction(int(number.p), int(number.q)), rest)

    @property
    def exponent(self) -> Expr:
        return Rational(self.rational.numerator, self.rational.denominator) + self.symbolic

    def times(self, other: Power) -> Power:
        symbolic = self.symbolic if other.symbolic is S.Zero else self.symbolic + other.symbolic
        return Power(self.rational + other.rational, symbolic, self.logs + other.logs)


ONE = Power(Fraction(0))


class Puiseux:
    """A sum of terms, and an unknown rest whose exponents have a rational part of ``order`` or more."""

    def __init__(self, terms: Iterable[tuple[Power, Expr]], order: Fraction | int) -> None:
        groups: dict[Power, list[Expr]] = {}
        for power, coefficient in terms:
            if power.rational < order:
                groups.setdefault(power, []).append(coefficient)
        budget.checkpoint()
        sums = ((power, normal_form(Add(*parts))) for power, parts in groups.items())
        self.terms, self.order = {power: c for power, c in sums if c != 0}, Fraction(order)
        if not all(map(is_defined, self.terms.values())):
            raise NoExpansion("a coefficient of the expansion is not finite")

    @property
    def valuation(self) -> Fraction:
        return min((power.rational for power in self.terms), default=self.order)

    @property
    def is_real(self) -> bool:
        """Parameters count as real."""
        return not any(c.has(I) or c.is_extended_real is False for c in self.terms.values())

    def __add__(self, other: Puiseux) -> Puiseux:
        return Puiseux([*self.terms.items(), *other.terms.items()], min(self.order, other.order))

    def __mul__(self, other: Puiseux) -> Puiseux:
        order = min(self.order + other.valuation, other.order + self.valuation)
        pairs = ((p, q) for p in self.terms for q in other.terms if p.rational + q.rational < order)
        return Puiseux(((p.times(q), self.terms[p] * other.terms[q]) for p, q in pairs), order)

    def scaled(self, factor: Expr, power: Power = ONE) -> Puiseux:
        return Puiseux(
            ((p.times(power), factor * c) for p, c in self.terms.items()), self.order + power.rational
        )

    def plus(self, constant: Expr, power: Power = ONE) -> Puiseux:
        return Puiseux([*self.terms.items(), (power, constant)], self.order)

    def leading(self) -> tuple[Expr, Power, Puiseux]:
        """``(c, p, u)`` with ``self == c * p * (1 + u)``, where u tends to 0."""
        kept = dict(self.terms)
        for power in sorted(self.terms, key=lambda p: (p.rational, -p.logs)):
            if not is_zero(coefficient := kept.pop(power)):
                inverse = Power(-power.rational, -power.symbolic)
                rest = Puiseux(kept.items(), self.order).scaled(1 / coefficient, inverse)
                if power.logs or not rest.is_small:
                    raise NoExpansion("no power of the variable dominates the others")
                return coefficient, power, rest
        raise TooShort

    @property
    def is_small(self) -> bool:
        return all(power.rational > 0 and power.symbolic == 0 for power in self.terms)

    def limit(self) -> tuple[Expr, Puiseux]:
        """The value at t = 0, and the rest."""
        if self.order <= 0:
            raise TooShort
        kept = ((p, c) for p, c in self.terms.items() if p != ONE and (p.rational > 0 or not is_zero(c)))
        if not (rest := Puiseux(kept, self.order)).is_small:
            raise NoExpansion("the argument of a function has no finite limit")
        return self.terms.get(ONE, S.Zero), rest

    def into(self, coefficient: Callable[[int], Expr]) -> Puiseux:
        """A power series at this one, which is small."""
        power, terms = self, [(ONE, coefficient(0))]
        for k in range(1, self.length):
            factor = coefficient(k)
            terms += [(p, factor * c) for p, c in power.terms.items()]
            power = Puiseux(power.terms.items(), self.order) * self
        return Puiseux(terms, self.order)

    @property
    def length(self) -> int:
        """How many Taylor coefficients `into` asks for."""
        return -(-self.order // self.valuation)

    def power(self, exponent: Expr) -> Puiseux:
        """The principal one."""
        coefficient, power, rest = self.leading()
        if not exponent.is_integer:
            require_off_cut(coefficient, rest, is_cut=bool(coefficient.is_negative))
        series = rest.into(lambda k: binomial(exponent, k).expand(func=True))
        return series.scaled(coefficient**exponent, Power.of(power.exponent * exponent))

    def logarithm(self) -> Puiseux:
        coefficient, power, rest = self.leading()
        require_off_cut(coefficient, rest, is_cut=bool(coefficient.is_negative))
        series = rest.into(lambda k: Rational((-1) ** (k + 1), k) if k else log(coefficient))
        return series.plus(power.exponent, Power(Fraction(0), logs=1))

    def derivative(self) -> Puiseux:
        terms = []
        for p, c in self.terms.items():
            lower = p._replace(rational=p.rational - 1)
            terms += [(lower, c * p.exponent), (lower._replace(logs=p.logs - 1), c * p.logs)]
        return Puiseux(terms, self.order - 1)

    def integral(self) -> Puiseux:
        """Without a constant term."""
        terms = []
        for p, c in self.terms.items():
            higher = p._replace(rational=p.rational + 1)
            if higher.exponent == 0:
                terms.append((higher._replace(logs=p.logs + 1), c / (p.logs + 1)))
                continue
            for logs in range(p.logs, -1, -1):
                terms.append((higher._replace(logs=logs), c / higher.exponent))
                c *= -logs / higher.exponent
        return Puiseux(terms, self.order + 1)


def require_off_cut(point: Expr, relative: Puiseux, *, is_cut: bool) -> None:
    """A function is analytic along its branch cut, but not across it."""
    if is_cut and not relative.is_real:
        raise NoExpansion(f"an argument crosses a branch cut at {point}")
