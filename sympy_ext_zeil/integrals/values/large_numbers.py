"""Numbers that would become large degrees in the algebra, and are cheaper as parameters."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sympy import Dummy, Expr, Integral, Pow, Rational, S

from ...formulas.answer import Answer
from ...formulas.rules import FAILURES
from ...runtime.errors import UndecidedError
from ...terms.constants import is_defined

_LARGEST_DENOMINATOR = 100
_LARGEST_EXPONENT = 12


def with_large_numbers_named(integral: Integral, derive: Callable[[Integral], Answer]) -> Answer:
    """Derive with symbols in place of large numbers, and put the numbers back in.

    Otherwise exp(937/1000) would be a power of degree 937, and (1 - t)**50 would be multiplied out.
    """
    fractions = {abs(number) for number in integral.atoms(Rational) if number.q > _LARGEST_DENOMINATOR}
    names = {number: Dummy(positive=True) for number in sorted(fractions)}
    integral = integral.xreplace({sign * number: sign * x for number, x in names.items() for sign in (1, -1)})
    if powers := [power for power in integral.atoms(Pow) if _is_high(power, integral)]:
        exponents = {e: Dummy(integer=True, nonnegative=True) for e in sorted({abs(p.exp) for p in powers})}
        generic = {p: p.base ** (p.exp / abs(p.exp) * exponents[abs(p.exp)]) for p in powers}
        with suppress(*FAILURES):
            return _at_numbers(derive(integral.xreplace(generic)), names | exponents)
    return _at_numbers(derive(integral), names) if names else derive(integral)


def _is_high(power: Pow, integral: Integral) -> bool:
    is_high = power.exp.is_Integer and abs(power.exp) > _LARGEST_EXPONENT
    return bool(is_high and not power.base.is_Symbol and power.has(*integral.variables))


def _at_numbers(value: Answer, names: dict[Expr, Dummy]) -> Answer:
    value = value.mapped(lambda part: part.xreplace({name: number for number, name in names.items()}))
    if value.condition is S.false or not is_defined(value.formula) or value.formula.has(Integral):
        raise UndecidedError("the formula for generic parameters does not hold at these numbers")
    return value
