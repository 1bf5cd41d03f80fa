"""The scale of growth: exponentials of combinations of k**a * log(k)**b * log(log(k))**c * ...."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cmp_to_key, partial

from sympy import Add, Expr, I, S, pi

from ...numerics.exact import normal
from ...runtime.errors import UndecidedError
from .cases import ParameterCase

#: The real exponents of exp(k), k, log(k), log(log(k)), ... in a function that tends to infinity.
Level = tuple[Expr, ...]
_DEPTH = 8
#: The levels k, log(k), log(log(k)), ...
ITERATES: list[Level] = [tuple(S(int(i == j)) for i in range(_DEPTH)) for j in range(1, _DEPTH)]
LINEAR, LOGARITHMIC = ITERATES[:2]


class ScaleMonomial:
    """exp of the sum of rate*level, for large integers k. The rates are complex, and may have parameters."""

    def __init__(self, rates: Mapping[Level, Expr]) -> None:
        reduced = ((level, _reduced(level, normal(rate))) for level, rate in rates.items())
        self.rates = {level: rate for level, rate in reduced if rate != 0}
        self._key = frozenset(self.rates.items())

    @classmethod
    def of_level(cls, level: Level) -> ScaleMonomial:
        if level[-1] != 0:
            raise UndecidedError("its logarithms are nested too deeply")
        return cls(dict(zip(ITERATES, level)))

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ScaleMonomial) and self._key == other._key

    def __mul__(self, other: ScaleMonomial) -> ScaleMonomial:
        if not (self.rates and other.rates):
            return self if self.rates else other
        return ScaleMonomial({level: self[level] + other[level] for level in {**self.rates, **other.rates}})

    def __truediv__(self, other: ScaleMonomial) -> ScaleMonomial:
        inverse: ScaleMonomial = other**S.NegativeOne
        return self * inverse

    def __pow__(self, exponent: Expr) -> ScaleMonomial:
        return ScaleMonomial({level: rate * exponent for level, rate in self.rates.items()})

    def __getitem__(self, level: Level) -> Expr:
        return self.rates.get(level, S.Zero)

    @property
    def is_positive(self) -> bool:
        return all(rate.is_real for rate in self.rates.values())

    @property
    def is_smooth(self) -> bool:
        """Whether its argument turns no faster than that of a complex power of k."""
        return all(rate.is_real or level in ITERATES[1:] for level, rate in self.rates.items())

    @property
    def is_plainly_bounded(self) -> bool:
        """Whether it is positive and bounded, whatever the parameters are."""
        if not (self.is_positive and all(x.is_number for level in self.rates for x in level)):
            return False
        return not self.rates or bool(self.rates[max(self.rates)].is_negative)

    def as_level(self) -> Level:
        if not (self.is_positive and self.rates.keys() <= set(ITERATES)):
            raise UndecidedError("an exponent oscillates, or grows too fast")
        return (*(self[level] for level in ITERATES), S.Zero)

    def levels(self, case: ParameterCase) -> list[Level]:
        """The fastest first."""
        return sorted(self.rates, key=cmp_to_key(partial(compare, case=case)), reverse=True)

    def trend(self, case: ParameterCase) -> int:
        """-1, 0 or 1, as the absolute value tends to 0, is 1, or tends to infinity."""
        return next(filter(None, (case.sign(self[level]) for level in self.levels(case))), 0)

    def phase(self, case: ParameterCase) -> Level | None:
        """The fastest level at which it varies."""
        is_idle = {LINEAR: case.is_whole_turns}
        return next((x for x in self.levels(case) if not is_idle.get(x, case.is_zero)(self[x])), None)


def compare(left: Level, right: Level, case: ParameterCase) -> int:
    return next(filter(None, (case.sign(a - b) for a, b in zip(left, right))), 0)


def slope_of(level: Level, case: ParameterCase) -> ScaleMonomial:
    """The order of the derivative of a level."""
    first = next(i for i, exponent in enumerate(level) if case.sign(exponent))
    return ScaleMonomial.of_level(level) / ScaleMonomial(dict.fromkeys(ITERATES[1 : first + 1], S.One))


def _reduced(level: Level, rate: Expr) -> Expr:
    """Since k is an integer, its rate counts only modulo 2πi."""
    if level != LINEAR or not rate.has(pi):
        return rate
    turns = [term / (2 * pi * I) for term in Add.make_args(rate)]
    whole = (t if t.is_integer else -((S.Half - t) // 1) if t.is_Rational else 0 for t in turns)
    return (rate - 2 * pi * I * Add(*whole)).expand(log=False)


ONE = ScaleMonomial({})
INDEX = ScaleMonomial({LOGARITHMIC: S.One})
