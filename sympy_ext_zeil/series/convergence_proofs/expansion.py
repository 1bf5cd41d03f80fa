"""Finite sums of monomials with remainders, and the elementary functions of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sympy import Expr, Rational, S, exp, factorial, ff

from ...numerics.exact import logarithm
from ...runtime import budget
from ...runtime.errors import UndecidedError
from .cases import ParameterCase
from .scale import ONE, Level, ScaleMonomial

_MOST_TERMS = 60
_HIGHEST_POWER = 8


class TooShortError(UndecidedError):
    """A remainder hides what was asked, so a longer expansion may tell."""

    def __init__(self) -> None:
        super().__init__("the known part of its expansion does not decide")


class UndefinedTermError(Exception):
    """All late terms divide by 0."""


class AsymptoticSum:
    """The sum of coefficient*monomial over the terms, and of O(monomial) over the remainders.

    A remainder is smooth if its quotient by the monomial is free of oscillation, as Dirichlet's test needs.
    ``order`` is the number of terms that are taken of each Taylor series.
    """

    def __init__(
        self,
        case: ParameterCase,
        order: int,
        terms: Iterable[tuple[ScaleMonomial, Expr]] = (),
        remainders: Iterable[tuple[ScaleMonomial, bool]] = (),
    ) -> None:
        self.case, self.order = case, order
        self.remainders: dict[ScaleMonomial, bool] = {}
        for monomial, is_smooth in remainders:
            if not any(old <= is_smooth and _hides(m, monomial) for m, old in self.remainders.items()):
                kept = self.remainders.items()
                self.remainders = {m: old for m, old in kept if old < is_smooth or not _hides(monomial, m)}
                self.remainders[monomial] = is_smooth
        merged: dict[ScaleMonomial, Expr] = {}
        for monomial, c in terms:
            merged[monomial] = (merged[monomial] + c).expand() if monomial in merged else c
        self.terms = {
            m: c for m, c in merged.items() if c != 0 and not any(_hides(r, m) for r in self.remainders)
        }
        if len(self.terms) > _MOST_TERMS:
            raise UndecidedError("its expansion is too long")

    def term(self, coefficient: Expr | int, monomial: ScaleMonomial = ONE) -> AsymptoticSum:
        return AsymptoticSum(self.case, self.order, [(monomial, S(coefficient))])

    def bounded(self, *, is_smooth: bool) -> AsymptoticSum:
        return AsymptoticSum(self.case, self.order, (), [(ONE, is_smooth)])

    def __add__(self, other: AsymptoticSum) -> AsymptoticSum:
        terms = [*self.terms.items(), *other.terms.items()]
        return AsymptoticSum(
            self.case, self.order, terms, [*self.remainders.items(), *other.remainders.items()]
        )

    def __mul__(self, other: AsymptoticSum) -> AsymptoticSum:
        budget.checkpoint()
        terms = ((m * n, a * b) for m, a in self.terms.items() for n, b in other.terms.items())
        remainders = [(m * n, smooth) for m, smooth in self.remainders.items() for n in other.terms]
        for n, smooth in other.remainders.items():
            remainders += [(m * n, smooth) for m in self.terms]
            remainders += [(m * n, smooth and also) for m, also in self.remainders.items()]
        return AsymptoticSum(self.case, self.order, terms, remainders)

    @property
    def is_smooth(self) -> bool:
        return all(m.is_smooth for m in (*self.terms, *self.remainders)) and all(self.remainders.values())

    def lead(self) -> tuple[ScaleMonomial, Expr] | None:
        """The term beside which all else is small. None if the whole is 0."""
        pending = dict(self.terms)
        while pending:
            best, *others = pending
            for monomial in others:
                best = monomial if (monomial / best).trend(self.case) > 0 else best
            if self.case.is_zero(c := pending.pop(best)):
                continue
            if any((m / best).trend(self.case) == 0 and not self.case.is_zero(pending[m]) for m in pending):
                raise UndecidedError("a sum inside it has no one dominant term")
            if any((m / best).trend(self.case) >= 0 for m in self.remainders):
                break
            return best, c
        else:
            if not self.remainders:
                return None
        raise TooShortError

    def _factored(self) -> tuple[ScaleMonomial, Expr, AsymptoticSum]:
        """m, c and h such that this is c*m*(1 + h), and h tends to 0."""
        if (lead := self.lead()) is None:
            raise UndefinedTermError
        unit, c = lead
        rest = [(m, b) for m, b in self.terms.items() if (m / unit).trend(self.case) < 0]
        return (
            unit,
            c,
            AsymptoticSum(self.case, self.order, rest, self.remainders.items())
            * self.term(1 / c, ONE / unit),
        )

    def series(self, coefficient: Callable[[int], Expr]) -> AsymptoticSum:
        """A power series in this, which tends to 0."""
        total = self.bounded(is_smooth=self.is_smooth)
        for j in reversed(range(self.order)):
            total = total * self + self.term(coefficient(j))
        return total

    def power(self, exponent: Expr) -> AsymptoticSum:
        if exponent.is_Integer and 0 < exponent <= _HIGHEST_POWER:
            return self if exponent == 1 else self * self.power(exponent - 1)
        if self.lead() is None and self.case.sign(exponent) > 0:
            return self.term(0)
        if self.lead() is None and self.case.is_zero(exponent):
            return self.term(1)
        unit, c, h = self._factored()
        if not (exponent.is_integer or unit.is_positive):
            raise UndecidedError("the base of a power winds around 0")
        return h.series(lambda j: ff(exponent, j) / factorial(j)) * self.term(c**exponent, unit**exponent)

    def log(self) -> AsymptoticSum:
        unit, c, h = self._factored()
        if not unit.is_positive:
            raise UndecidedError("the argument of a logarithm winds around 0")
        total = h.series(lambda j: Rational((-1) ** (j + 1), j) if j else logarithm(c))
        for level, rate in unit.rates.items():
            total += self.term(rate, ScaleMonomial.of_level(level))
        return total

    def parts(self) -> tuple[dict[ScaleMonomial, Expr], Expr, AsymptoticSum]:
        """The terms that are not small apart from the constant, the constant, and what tends to 0."""
        if any(m.trend(self.case) >= 0 for m in self.remainders):
            raise TooShortError
        large = {m: c for m, c in self.terms.items() if m.trend(self.case) >= 0}
        small = [(m, c) for m, c in self.terms.items() if m not in large]
        constant = large.pop(ONE, S.Zero)
        return large, constant, AsymptoticSum(self.case, self.order, small, self.remainders.items())

    def exp(self) -> AsymptoticSum:
        large, constant, small = self.parts()
        rates: dict[Level, Expr] = {monomial.as_level(): c for monomial, c in large.items()}
        return small.series(lambda j: 1 / factorial(j)) * self.term(exp(constant), ScaleMonomial(rates))

    def absolute(self) -> AsymptoticSum:
        if self.lead() is None:
            return self.term(0)
        unit, c, h = self._factored()
        size = ScaleMonomial({level: rate.as_real_imag()[0] for level, rate in unit.rates.items()})
        is_real = all(m.is_positive and b.is_real for m, b in h.terms.items())
        rest = h if is_real else h * h.bounded(is_smooth=h.is_smooth)
        return (self.term(1) + rest) * self.term(abs(c), size)


def _hides(remainder: ScaleMonomial, monomial: ScaleMonomial) -> bool:
    return (monomial / remainder).is_plainly_bounded
