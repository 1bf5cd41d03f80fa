"""Reading a coefficient off: the generating functions of the records, from right to left.

A kernel is a polynomial in t and exponentials, times one factor that decides the family. Integration by
parts, [t**a] F' = (a + 1)*[t**(a + 1)] F, and partial fractions reduce it to that family's generating
function.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from sympy import (
    Add,
    Expr,
    KroneckerDelta,
    Mul,
    S,
    bell,
    binomial,
    exp,
    expand_mul,
    factorial,
    ff,
    log,
    rf,
)

from ..algebra.ring import factor
from ..formulas.rules import NoClosedForm
from ..runtime import budget
from ..special.stirling import stirling1, stirling2
from .appell import over_exponentials
from .kernels import FormalKernel, T, monomials
from .operators import Coefficient, OperatorTerm, cleaned
from .validity import Assumptions

#: The coefficient at an index of exp(rate*t) times the factor that decides the family.
_Family = Callable[[Expr, Expr], Expr]

_MOST_STEPS = 12
_MOST_DERIVATIVES = 4


def named(terms: Iterable[OperatorTerm], region: Assumptions) -> Expr:
    """The terms without coefficient operators."""
    names = _Names(region)
    return Add(*(scalar * Mul(*map(names.of, parts)) for scalar, parts in cleaned(terms, region)))


def _unnamed() -> NoClosedForm:
    return NoClosedForm("the coefficients of the generating function have no name")


@dataclass(frozen=True)
class _Names:
    region: Assumptions

    def of(self, coefficient: Coefficient) -> Expr:
        index, kernel = coefficient
        if (count := expand_mul(index - kernel.valuation)).is_Integer and count <= _MOST_DERIVATIVES:
            return S.Zero if count < 0 else kernel.after_valuation(int(count))
        plain = [(b, p) for b, p in kernel.powers if p.is_Integer and p > 0 and not b.has(log)]
        if len(kernel.powers) == 1 and plain and plain[0][1] > 2 and isinstance(plain[0][0] + 1, exp):
            # A Stirling number is shorter than the powers that it is made of.
            with suppress(NoClosedForm):
                return self._split(coefficient, [])
        return self._split(coefficient, plain)

    def _split(self, coefficient: Coefficient, plain: list[tuple[Expr, Expr]]) -> Expr:
        """With the ``plain`` powers multiplied out, and the others deciding the family."""
        index, kernel = coefficient
        special = [pair for pair in kernel.powers if pair not in plain]
        linear = Add(*(x for x in Add.make_args(kernel.exponent) if x.has(T) and not (x / T).has(T)))
        family = self._family(special, kernel.exponent - linear)
        parts = []
        for scalar, shift, rate in monomials(FormalKernel(linear, tuple(plain)).expr):
            budget.checkpoint()
            parts.append(scalar * family(expand_mul(index - shift), factor(rate)))
        return Add(*parts)

    def _family(self, powers: list[tuple[Expr, Expr]], exponent: Expr) -> _Family:
        bases = [base for base, _ in powers]
        if exponent != 0:
            scale, wave = factor(exponent - exponent.as_independent(T)[0]).as_independent(T, as_Add=False)
            if powers or not isinstance(wave, exp) or (unit := wave.exp / T).has(T):
                raise _unnamed()
            return lambda a, rate: unit**a * self._bell(a, _steps(rate / unit), scale)
        if not powers:
            return self.power
        if any(isinstance(base, log) for base in bases):
            return self._logarithmic(dict(powers))
        if len(powers) == 1 and not (ratio := expand_mul((bases[0] - 1) / T)).has(T):
            return lambda a, rate: _without(rate) * self._binomial(a, ratio, powers[0][1])
        if all(power.is_Integer and power < 0 for _, power in powers):
            return over_exponentials(powers, self.region, self.power)
        if len(powers) == 1 and isinstance(wave := bases[0] + 1, exp) and not (unit := wave.exp / T).has(T):
            return lambda a, rate: self._differences(a, expand_mul(rate / unit), unit, powers[0][1])
        raise _unnamed()

    def _is_before(self, index: Expr) -> bool:
        """Whether the index is a negative number. Otherwise it is required not to be negative."""
        if index.is_Integer:
            return bool(index < 0)
        self.region.require(index)
        return False

    def power(self, index: Expr, rate: Expr) -> Expr:
        """Of exp(rate*t)."""
        if rate == 0:
            is_off = self.region.grants(index - 1) or self.region.grants(-index - 1)
            above = Add(*(x for x in Add.make_args(index) if not x.could_extract_minus_sign()))
            return S.Zero if is_off else KroneckerDelta(above, above - index)
        is_zero = not rate.is_number and self._is_before(index)
        return S.Zero if is_zero else rate**index / factorial(index)

    def _binomial(self, index: Expr, ratio: Expr, power: Expr) -> Expr:
        """Of (1 + ratio*t)**power."""
        if not self.region.grants(index):
            return ratio**index * binomial(power, index)
        if power.is_integer and self.region.holds(power):
            return ratio**index * binomial(power, index)
        if power.is_integer and self.region.holds(-power - 1):
            return (
                (-ratio) ** index * factorial(index - power - 1) / (factorial(index) * factorial(-power - 1))
            )
        if power.could_extract_minus_sign():
            return (-ratio) ** index * rf(-power, index) / factorial(index)
        return ratio**index * ff(power, index) / factorial(index)

    def _bell(self, index: Expr, steps: int, x: Expr) -> Expr:
        """Of exp(steps*t + x*(exp(t) - 1))."""
        if self._is_before(index):
            return S.Zero
        if steps == 0:
            return (bell(index) if x == 1 else bell(index, x)) / factorial(index)
        self.region.avoid_zeros(x)
        # The derivative of u**j*G is u**j*G*(j + x*u), so u**steps*G is ff(D, steps)*G/x**steps.
        terms = (
            stirling1(steps, i) * rf(index + 1, i) * self._bell(index + i, 0, x) for i in range(steps + 1)
        )
        return Add(*terms) / x**steps

    def _differences(self, index: Expr, rate: Expr, unit: Expr, power: Expr) -> Expr:
        """Of exp(rate*unit*t)*(exp(unit*t) - 1)**power."""
        if not rate.is_Integer or rate < 0:
            return (-1) ** power * self._differences(index, S(_steps(-rate - power)), -unit, power)
        self.region.require(power)
        terms = (
            binomial(rate, i) * factorial(power + i) * stirling2(index, power + i)
            for i in range(_steps(rate) + 1)
        )
        return unit**index * Add(*terms) / factorial(index)

    def _logarithmic(self, powers: dict[Expr, Expr]) -> _Family:
        """Of log(1 + ratio*t)**power, alone or over 1 + ratio*t."""
        logarithm = next(base for base in powers if isinstance(base, log))
        power, is_divided = powers.pop(logarithm), powers.pop(logarithm.args[0], None)
        ratio = expand_mul((logarithm.args[0] - 1) / T)
        if powers or ratio.has(T) or is_divided not in (None, -1):
            raise _unnamed()
        self.region.require(power)

        def family(index: Expr, rate: Expr) -> Expr:
            a, m = (index + 1, power + 1) if is_divided else (index, power)
            if self._is_before(index):
                return S.Zero
            is_first = m == 1 and self.region.grants(a - 1)
            number = (-1) ** (a - 1) * factorial(a - 1) if is_first else stirling1(a, m)
            return _without(rate) * ratio**index * factorial(power) * number / factorial(index)

        return family


def _steps(count: Expr) -> int:
    count = expand_mul(count)
    if not count.is_Integer or not 0 <= count <= _MOST_STEPS:
        raise _unnamed()
    return int(count)


def _without(rate: Expr) -> Expr:
    """The factor 1, for a family that takes no exponential."""
    if rate != 0:
        raise _unnamed()
    return S.One
