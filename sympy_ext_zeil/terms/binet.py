"""Fibonacci and Lucas numbers as powers of a root z of z**2 = z + 1, and the answer back in them.

Binet's formula holds for both roots. So a sum is derived for generic z, and is the mean of its two values.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from sympy import Add, Dummy, Eq, Expr, GoldenRatio, Mul, Pow, S, Symbol, fibonacci, lucas, sqrt

from ..numerics.comparison import Verdict, compare
from ..runtime.budget import checkpoint
from ..runtime.errors import UndecidedError
from .writing.algebraic import fibonacci_combination

_Z = Dummy("z")
# The degree in z grows with the slopes and the constant of an argument.
_LARGEST_STEP = 60


class _Geometric(NamedTuple):
    """The coefficient times a power of each base, with one base for each integer. All are rational in z."""

    coefficient: Expr
    bases: tuple[Expr, ...]


def _roots() -> tuple[Expr, Expr]:
    """The golden ratio and its conjugate. As constants they would make the import load more of SymPy."""
    return (1 + sqrt(5)) / 2, (1 - sqrt(5)) / 2


def binet(function: type, x: Expr, z: Expr | None = None) -> Expr:
    """Binet's formula for ``fibonacci`` or ``lucas`` at an integer x: in a generic root z, or in radicals."""
    root, other = (_roots()[0], _roots()[1] ** x) if z is None else (z, (-1) ** x * z**-x)
    return root**x + other if function is lucas else (root**x - other) / (2 * root - 1)


def as_powers(summand: Expr, index: Symbol, integers: Sequence[Symbol]) -> Expr:
    """Apply Binet's formula, with a generic root z, where the argument varies and is linear in integers."""
    changes = {}
    for call in summand.atoms(fibonacci, lucas):
        x, *others = call.args
        form = None if others or not x.has(index) else integer_coefficients(x, [index, *integers])
        if form and max(map(abs, form)) <= _LARGEST_STEP:
            changes[call] = binet(call.func, x, _Z)
    # A generic z knows nothing of its relation to these.
    return summand if summand.has(GoldenRatio, sqrt(5)) else summand.xreplace(changes)


def without_branches(value: Expr) -> Expr:
    """Drop the branches for a ratio of 1, such as z = 1 or x*z = 1.

    The root z is not 1, and at x*z = 1 the main formula is undefined, not wrong.
    """
    return value.xreplace({test: S.false for test in value.atoms(Eq) if test.has(_Z)})


def from_powers(formula: Expr, integers: Sequence[Symbol]) -> Expr:
    """Write a formula in z with Fibonacci and Lucas numbers if its bases allow that, else with radicals."""
    divisors = (p.base for p in formula.atoms(Pow) if p.base.has(_Z) and not p.exp.is_nonnegative)
    if any(x.is_rational_function(_Z) and _may_vanish(x, integers) for x in divisors):
        raise UndecidedError("the formula may divide by zero at the golden ratio")
    if not formula.has(_Z) or (terms := _terms(formula, integers)) is None:
        return formula.xreplace({_Z: _roots()[0]})
    weights: dict[tuple[Expr, Expr | None], Expr] = {}
    for term in terms:
        for key, weight in _mean(term, integers):
            weights[key] = weights.get(key, S.Zero) + weight
    return Add(*(scale * _written(weight, exponent) for (scale, exponent), weight in weights.items()))


def _may_vanish(divisor: Expr, integers: Sequence[Symbol]) -> bool:
    """Whether a divisor may be 0 at a root z.

    A base can be the golden ratio in disguise: exp(asinh(1/2)), or (sqrt(m) + 1)/2 at m = 5.
    """
    values = [divisor.xreplace({_Z: root}) for root in _roots()]
    if divisor.has(*integers) and not divisor.is_rational_function(*integers):
        return True
    if values[0].is_number:
        return any(compare(value, S.Zero) is not Verdict.DIFFERENT for value in values)
    return not any(part.expand() for part in _reduced(divisor))


def _mean(term: _Geometric, integers: Sequence[Symbol]) -> list[tuple[tuple[Expr, Expr | None], Expr]]:
    """The mean of a term over both roots, as pairs ((scale, exponent of z), weight).

    The exponent is None if the scale is written in radicals.
    """
    checkpoint()
    steps = [step for base in term.bases if (step := _as_power_of_z(base))]
    if len(steps) < len(integers):
        p, q = _reduced(term.coefficient)
        bases = [_reduced(base) for base in term.bases]
        scales = (
            Mul(*((u.cancel() + v.cancel() * z).expand() ** n for (u, v), n in zip(bases, integers)))
            for z in _roots()
        )
        return [((scale, None), (p + q * z) / 2) for scale, z in zip(scales, _roots())]
    exponent = Add(*(step * n for (_, step), n in zip(steps, integers)))
    if exponent.could_extract_minus_sign():  # the conjugate has the same mean
        conjugate = (part.xreplace({_Z: 1 - _Z}) for part in term.bases)
        return _mean(_Geometric(term.coefficient.xreplace({_Z: 1 - _Z}), tuple(conjugate)), integers)
    return [((Mul(*(scale**n for (scale, _), n in zip(steps, integers))), exponent), term.coefficient)]


def _written(weight: Expr, exponent: Expr | None) -> Expr:
    """The mean of ``weight * z**exponent``."""
    if exponent is None:
        return weight.factor()
    p, q = _reduced(weight)
    previous, current = (p + q / 2).factor(), (p / 2 + 3 * q / 2).factor()
    return fibonacci_combination(previous, current, exponent) if exponent else previous


def _as_power_of_z(base: Expr) -> tuple[Expr, int] | None:
    """The scale and the step for which the base is ``scale * z**step``."""
    p, q = _reduced(base)
    for step in sorted(range(-_LARGEST_STEP, _LARGEST_STEP + 1), key=abs):
        previous, current = fibonacci(step - 1), fibonacci(step)  # z**step = previous + current*z
        if not (p * current - q * previous).cancel():
            return (q / current if current else p).factor(), step
    return None


def _reduced(function: Expr) -> tuple[Expr, Expr]:
    """The p and q for which a rational function of z is p + q*z."""
    if not function.has(_Z):
        return function, S.Zero
    if function == _Z:
        return S.Zero, S.One
    if function.is_Pow:
        (p, q), count = _reduced(function.base), int(function.exp)
        norm = (p * p + p * q - q * q).factor() if count < 0 else S.One
        return reduce(_product, [((p + q) / norm, -q / norm) if count < 0 else (p, q)] * abs(count))
    parts = [_reduced(argument) for argument in function.args]
    if function.is_Mul:
        return reduce(_product, parts)
    return Add(*(p for p, _ in parts)), Add(*(q for _, q in parts))


def _product(left: tuple[Expr, Expr], right: tuple[Expr, Expr]) -> tuple[Expr, Expr]:
    (p, q), (r, s) = left, right
    return p * r + q * s, p * s + q * (r + s)


def _terms(expr: Expr, integers: Sequence[Symbol]) -> list[_Geometric] | None:
    """The expression as a sum of geometric terms. None if z is anywhere but in coefficients and bases."""
    if expr.is_Pow and expr.exp.has(*integers) and expr.base.is_rational_function(_Z):
        is_constant = not expr.base.has(*integers) and not expr.base.is_zero
        if is_constant and (form := integer_coefficients(expr.exp, integers)):
            return [_Geometric(expr.base ** form[0], tuple(expr.base**slope for slope in form[1:]))]
    if not (expr.is_Add or expr.is_Mul) or not any(p.exp.has(*integers) for p in expr.atoms(Pow)):
        return [_Geometric(expr, (S.One,) * len(integers))] if expr.is_rational_function(_Z) else None
    parts = [terms for argument in expr.args if (terms := _terms(argument, integers))]
    if len(parts) < len(expr.args):
        return None
    if expr.is_Add:
        return [term for terms in parts for term in terms]
    return [
        _Geometric(Mul(*(f.coefficient for f in factors)), tuple(map(Mul, *(f.bases for f in factors))))
        for factors in itertools.product(*parts)
    ]


def integer_coefficients(form: Expr, integers: Sequence[Symbol]) -> list[Expr] | None:
    """The constant and the slopes, if all are integers."""
    slopes = [form.diff(n) for n in integers]
    entries = [(form - Add(*(slope * n for slope, n in zip(slopes, integers)))).expand(), *slopes]
    return entries if all(entry.is_Integer for entry in entries) else None
