"""Transmonomials: the functions exp(Σ c k**α log(k)**β) log(k)**l by which growth is measured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, lru_cache

from sympy import Expr, I, S, pi, re

from ...algebra.backend import Rat
from .. import balls
from ..balls import Ball, arb
from ..exact import normal, vanishes

#: (α, β) stands for k**α log(k)**β in the exponent, and (0, 0) for log(log(k)). Larger pairs grow faster.
Level = tuple[Fraction | int, int]
GEOMETRIC: Level = (1, 0)
POWER: Level = (0, 1)
LOGARITHM: Level = (0, 0)

_BITS = 96


class NoTransseriesError(Exception):
    """The term has no expansion of the kind that this folder handles, so another method must sum it."""


class TooEarlyError(NoTransseriesError):
    """A bound does not hold from this index on, but it may from a later one."""


class Transmonomial:
    """A function of an integer k >= 3, given by the exact coefficient of each level in its logarithm."""

    def __init__(self, exponents: Mapping[Level, Expr]) -> None:
        reduced = ((level, _without_full_turns(level, c)) for level, c in exponents.items())
        self.exponents = dict(sorted(((level, c) for level, c in reduced if c is not S.Zero), reverse=True))
        self._hash = hash(tuple(self.exponents.items()))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transmonomial) and self.exponents == other.exponents

    def __getitem__(self, level: Level) -> Expr:
        return self.exponents.get(level, S.Zero)

    def __mul__(self, other: Transmonomial) -> Transmonomial:
        return (
            _product(self, other) if self.exponents and other.exponents else self if self.exponents else other
        )

    def __truediv__(self, other: Transmonomial) -> Transmonomial:
        inverse: Transmonomial = other**S.NegativeOne
        return self * inverse

    def __pow__(self, exponent: Expr) -> Transmonomial:
        """The principal power, if the exponent is an integer or the monomial is positive."""
        return Transmonomial({level: normal(c * exponent) for level, c in self.exponents.items()})

    @cached_property
    def split(self) -> tuple[Transmonomial, int]:
        """m and v such that this is m/k**v, with one m for all that differ by a whole power of k."""
        constant = self[POWER].as_coeff_Add(rational=True)[0]
        whole = int(constant.p // constant.q)
        return self * power_of_k(-whole), -whole

    @cached_property
    def rates(self) -> dict[Level, arb]:
        """The real parts of the exponents, fastest level first, without those that are 0."""
        return {level: rate for level, c in self.exponents.items() if not (rate := _real_part(c)).is_zero()}

    @cached_property
    def is_positive(self) -> bool:
        return all(balls.enclose(c, _BITS).imag.is_zero() for c in self.exponents.values())

    @cached_property
    def trend(self) -> int:
        """-1, 0 or 1, as the absolute value tends to 0, is 1, or tends to infinity."""
        for rate in self.rates.values():
            if rate.contains(0):
                raise NoTransseriesError("a rate of growth cannot be told from 0")
            return 1 if rate > 0 else -1
        return 0

    @property
    def is_summable(self) -> bool:
        """Whether its series converges absolutely, by Bertrand's test."""
        return (self * Transmonomial({POWER: S.One, LOGARITHM: S.One})).trend < 0

    def size(self, k: int) -> arb:
        """The absolute value at k."""
        return sum((rate * _height(level, arb(k)) for level, rate in self.rates.items()), arb(0)).exp()

    def decay(self, start: int) -> arb:
        """A number σ >= 0 such that k**σ times the absolute value does not rise from ``start`` on."""
        slopes: dict[Level, arb] = defaultdict(arb)  # of the logarithm, as a function of log(k)
        for (alpha, beta), rate in self.rates.items():
            if alpha:
                slopes[alpha, beta] += rate * _number(alpha)
            if beta or not alpha:
                slopes[alpha, beta - 1] += rate * (beta or 1)
        if not slopes:
            return arb(0)
        top, *lower = sorted(slopes, reverse=True)
        lead = slopes[top] + sum(
            slopes[level].upper() * _supremum(level[0] - top[0], level[1] - top[1], start)
            for level in lower
            if not slopes[level] < 0
        )
        if not lead < 0:
            raise TooEarlyError("the terms may still rise")
        falling = [(top, lead), *((level, slopes[level]) for level in lower if slopes[level] < 0)]
        return sum(
            (-c / _supremum(-a, -b, start) for (a, b), c in falling if (a, b) >= (0, 0)), arb(0)
        ).lower()

    def enclosure(self, start: int) -> Ball:
        """A ball around all its values from ``start`` on."""
        if not self.exponents:
            return Ball(1)
        if self.trend > 0:
            raise NoTransseriesError("it is not bounded")
        self.decay(start)
        size = self.size(start).upper()
        if self.is_positive:
            return Ball(size.union(0))
        return Ball(arb(0, size), 0 if (self * ALTERNATING).is_positive else arb(0, size))

    def tail(self, start: int) -> arb:
        """An upper bound for the sum of the absolute values from ``start`` on, by the integral test."""
        if list((border := self * power_of_k(1)).rates) == [LOGARITHM]:
            excess = (-border.rates[LOGARITHM] - 1) / arb(start).log()
        else:
            excess = self.decay(start) - 1
        if not excess > 0:
            raise TooEarlyError("the terms do not yet fall fast enough")
        return (self.size(start) * (1 + start / excess)).upper()


@lru_cache(maxsize=4096)
def _product(left: Transmonomial, right: Transmonomial) -> Transmonomial:
    return Transmonomial({level: left[level] + right[level] for level in {*left.exponents, *right.exponents}})


@lru_cache(maxsize=1024)
def power_of_k(exponent: int) -> Transmonomial:
    return Transmonomial({POWER: S(exponent)})


def _without_full_turns(level: Level, c: Expr) -> Expr:
    """A whole power of k is an integer, so its coefficient counts only modulo 2πi."""
    alpha, beta = level
    if c.is_Rational or beta or not alpha or alpha.denominator != 1:
        return c
    turns = c.as_coefficients_dict().get(I * pi, S.Zero)
    return c + 2 * I * pi * ((1 - turns) // 2) if turns and turns.is_Rational else c


@lru_cache(maxsize=4096)
def _real_part(number: Expr) -> arb:
    part = balls.enclose(number, _BITS).real
    if part.rel_accuracy_bits() < _BITS // 2:
        exact = re(number)
        return arb(0) if vanishes(exact) else balls.enclose(exact, _BITS).real
    return part


def _number(alpha: Fraction | int) -> arb:
    return arb(Rat(alpha.numerator, alpha.denominator))


def _height(level: Level, k: arb) -> arb:
    return k.log().log() if level == LOGARITHM else k ** _number(level[0]) * k.log() ** level[1]


def _supremum(alpha: Fraction | int, beta: int, start: int) -> arb:
    """Of k**α log(k)**β for k >= start, where (α, β) <= (0, 0)."""
    t = arb(start).log()
    if beta > 0:
        t = t.max(-beta / _number(alpha))
    return (_number(alpha) * t).exp() * t**beta


ONE = Transmonomial({})
ALTERNATING = Transmonomial({GEOMETRIC: I * pi})
