"""An expression's values at integers, with its sums added up term by term.

Rational values are found on FLINT's numbers, which is many times faster than building SymPy's.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cache

from sympy import (
    Basic,
    Expr,
    Piecewise,
    Pow,
    Product,
    S,
    Sum,
    Symbol,
    binomial,
    ceiling,
    factorial,
    ff,
    floor,
    rf,
)

from ...algebra.backend import Int, Rat
from ...algebra.ring import rational
from ...runtime import budget
from ...terms.constants import normal_form, value_at

_Point = Mapping[Symbol, Rat]
_Value = Callable[[_Point], Rat]


class _NotRational(Exception):
    """A pole, or a number that SymPy must write."""


def values_of(expr: Expr, n: Symbol) -> Callable[[int], Expr]:
    """The function that gives the value at each n, which is nan where there is none."""
    quick = rational_values(expr) if expr.free_symbols <= {n} else None

    @cache
    def value(index: int) -> Expr:
        number = quick({n: Rat(index)}) if quick else None
        return normal_form(value_at(expr, {n: index})) if number is None else rational(number)

    return value


def rational_values(expr: Expr) -> Callable[[_Point], Rat | None]:
    """The function that gives the value at rational points; None at a pole, or if SymPy must write it."""
    compiled = _compiled(expr)

    def value(point: _Point) -> Rat | None:
        try:
            return compiled(point)
        except _NotRational:
            return None

    return value


def _compiled(expr: Basic) -> _Value:
    if expr.is_Rational:
        number = Rat(expr.p, expr.q)
        return lambda point: number
    if expr.is_Symbol:
        return lambda point: point[expr]
    if isinstance(expr, Sum | Product):
        return _over_range(expr)
    if isinstance(expr, Piecewise):
        return _by_cases(expr)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp < 0 and isinstance(expr.base, factorial):
        argument, power = _compiled(expr.base.args[0]), int(expr.exp)
        return lambda point: (
            Rat(0) if (x := _whole(argument(point))) < 0 else Rat(Int.fac_ui(Int(x))) ** power
        )
    if not (expr.is_Add or expr.is_Mul or expr.func in _FUNCTIONS):
        return _by_sympy(expr)
    parts = [_compiled(argument) for argument in expr.args]
    if expr.is_Add:
        return lambda point: sum([part(point) for part in parts], Rat(0))
    if expr.is_Mul:
        return lambda point: math.prod([part(point) for part in parts], start=Rat(1))
    function = _FUNCTIONS[expr.func]
    return lambda point: function(*[part(point) for part in parts])


def _whole(x: Rat) -> int:
    if x.q != 1:
        raise _NotRational
    return int(x.p)


def _power(base: Rat, exponent: Rat) -> Rat:
    if not base and exponent < 0:
        raise _NotRational
    return base ** _whole(exponent)


def _factorial(x: Rat) -> Rat:
    if x < 0:
        raise _NotRational
    return Rat(Int.fac_ui(Int(_whole(x))))


def _binomial(top: Rat, bottom: Rat) -> Rat:
    if (length := _whole(bottom)) < 0:
        return Rat(0)
    if top.q == 1 and top >= 0:
        return Rat(math.comb(int(top.p), length))
    return math.prod((top - i for i in range(length)), start=Rat(1)) / math.factorial(length)


def _rising(x: Rat, length: Rat) -> Rat:
    if length < 0:
        return _power(_rising(x + length, -length), Rat(-1))
    return math.prod((x + i for i in range(_whole(length))), start=Rat(1))


_FUNCTIONS: dict[type, Callable[..., Rat]] = {
    Pow: _power,
    binomial: _binomial,
    factorial: _factorial,
    rf: _rising,
    ff: lambda x, length: _rising(x - length + 1, length),
    floor: lambda x: Rat(x.floor()),
    ceiling: lambda x: Rat(x.ceil()),
}


def _remembered(expr: Basic, value: _Value) -> _Value:
    """The function with a cache by the symbols that occur, since an inner sum may be the same for each n."""
    symbols, known = list(expr.free_symbols), dict[tuple[Rat, ...], Rat]()

    def lookup(point: _Point) -> Rat:
        if (key := tuple([point[symbol] for symbol in symbols])) not in known:
            known[key] = value(point)
        return known[key]

    return lookup


def _by_sympy(expr: Basic) -> _Value:
    symbols = expr.free_symbols

    def value(point: _Point) -> Rat:
        result = value_at(expr, {symbol: rational(point[symbol]) for symbol in symbols})
        if result is S.true or result is S.false:
            return Rat(int(bool(result)))
        if not result.is_Rational:
            raise _NotRational
        return Rat(result.p, result.q)

    return _remembered(expr, value)


def _by_cases(expr: Piecewise) -> _Value:
    branches = [(_compiled(formula), _by_sympy(test)) for formula, test in expr.args]

    def value(point: _Point) -> Rat:
        for formula, test in branches:
            if test(point):
                return formula(point)
        raise _NotRational

    return value


def _over_range(expr: Sum | Product) -> _Value:
    *inner, (index, lower, upper) = expr.limits
    term = _compiled(expr.func(expr.function, *inner) if inner else expr.function)
    low, high = _compiled(lower), _compiled(upper)

    def value(point: _Point) -> Rat:
        first, stop = _whole(low(point)), _whole(high(point)) + 1
        budget.require("max_terms", abs(stop - first), "the number of terms", expr)
        budget.checkpoint()
        terms = [term({**point, index: Rat(i)}) for i in range(min(first, stop), max(first, stop))]
        sign = 1 if first <= stop else -1  # Karr's convention
        if isinstance(expr, Sum):
            return sum(terms, Rat(0)) * sign
        return _power(math.prod(terms, start=Rat(1)), Rat(sign))

    return _remembered(expr, value)
