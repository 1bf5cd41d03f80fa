"""Sequences of order 2 with constant coefficients that have names: Fibonacci's, Lucas's and Chebyshev's."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from sympy import Expr, chebyshevt, chebyshevu, fibonacci, lucas

from ...algebra import polynomials
from ...algebra.backend import Int, Rat
from ...algebra.factored import Factor, Factored
from ...algebra.fraction import Frac
from ...algebra.ring import Ring
from ..specials import ROOT

_LARGEST_FIBONACCI_STEP = 12
# How far an index is shifted for the sake of a single term, and for a shorter pair of terms.
_FARTHEST_SINGLE = 20
_FARTHEST_PAIR = 1


class _Names(NamedTuple):
    """Functions that obey f(j + 2) = trace f(j + 1) - norm f(j), each with f(0) and f(1).

    The sequence to be written is ``scale**n`` times a combination of them at ``step*n``.
    """

    trace: Frac
    norm: Frac
    functions: Sequence[tuple[Callable[[Expr], Expr], Frac, Frac]]
    step: int
    scale: Frac


class _Shifted(NamedTuple):
    """``function(step*n + shift)``, and its values at n = 0 and n = 1."""

    function: Callable[[Expr], Expr]
    shift: int
    first: Frac
    second: Frac


def by_name(
    ring: Ring, minimal: Factor, start: Sequence[Factored], n: Expr
) -> tuple[Factored, list[tuple[Factored, Expr]]] | None:
    """The sequence with this characteristic polynomial and these two first terms, if names fit it.

    It is the n-th power of the first result, times the sum of the products in the second.
    """
    if minimal.degree(ROOT) != 2:
        return None
    constant, linear, leading = polynomials.coefficients(minimal.poly, ROOT)
    trace, norm = Frac(-linear, leading), Frac(constant, leading)
    names = next(_fibonacci(trace, norm), None) or next(_chebyshev(ring, trace, norm), None)
    if names is None:
        return None
    first, second = Frac.of(start[0]), Frac.of(start[1]) / names.scale
    shifts = sorted(_shifts(names), key=lambda f: (abs(f.shift), f.shift < 0))
    single = next((f for f in shifts if first * f.second == second * f.first), None)
    if single is not None:
        parts = [((first / single.first if single.first else second / single.second).factored(), single)]
    else:
        pairs = combinations((f for f in shifts if abs(f.shift) <= _FARTHEST_PAIR), 2)
        parts = min(filter(None, (_in_terms_of(f, g, first, second) for f, g in pairs)), key=_length)
    return names.scale.factored(), [(weight, f.function(names.step * n + f.shift)) for weight, f in parts]


def _fibonacci(trace: Frac, norm: Frac) -> Iterator[_Names]:
    zero, one, two = (Frac.constant(trace.ctx, i) for i in range(3))
    for step in range(1, _LARGEST_FIBONACCI_STEP + 1):
        scale = trace / Frac.constant(trace.ctx, int(lucas(step)))
        if scale**2 * (-one) ** step == norm:
            yield _Names(one, -one, [(fibonacci, zero, one), (lucas, two, one)], step, scale)


def _chebyshev(ring: Ring, trace: Frac, norm: Frac) -> Iterator[_Names]:
    """Chebyshev's polynomials as names, if their argument has a parameter and no pole."""
    one, two = Frac.constant(trace.ctx, 1), Frac.constant(trace.ctx, 2)
    scale = _square_root(norm)
    if scale is None or not trace:
        return
    x = trace / (two * scale)
    if x.numerator.is_constant() or not x.denominator.is_constant():
        return
    if x.numerator.leading_coefficient() < 0:
        scale, x = -scale, -x
    half = _square_root((x + one) / two)  # T_2(half) = x
    step, x = (1, x) if half is None else (2, half)
    shown = ring.expanded(x.numerator) / ring.expanded(x.denominator)
    functions = [(lambda j: chebyshevt(j, shown), one, x), (lambda j: chebyshevu(j, shown), one, two * x)]
    yield _Names(two * x, one, functions, step, scale)


def _square_root(value: Frac) -> Frac | None:
    factored = value.factored()
    unit = Rat(Int(abs(factored.unit.p)).isqrt(), Int(factored.unit.q).isqrt())
    root = Factored(value.ctx, unit, {factor: power // 2 for factor, power in factored.powers.items()})
    return Frac.of(root) if root**2 == factored else None


def _shifts(names: _Names) -> Iterator[_Shifted]:
    for function, first, second in names.functions:
        values = {0: first, 1: second}
        for j in range(_FARTHEST_SINGLE + names.step):
            values[j + 2] = names.trace * values[j + 1] - names.norm * values[j]
            values[-j - 1] = (names.trace * values[-j] - values[1 - j]) / names.norm
        for shift in range(-_FARTHEST_SINGLE, _FARTHEST_SINGLE + 1):
            yield _Shifted(function, shift, values[shift], values[shift + names.step])


def _in_terms_of(f: _Shifted, g: _Shifted, first: Frac, second: Frac) -> list[tuple[Factored, _Shifted]]:
    """The weights of f and g in the sequence with these two first terms. Empty if they are proportional."""
    determinant = f.first * g.second - f.second * g.first
    if not determinant:
        return []
    weights = first * g.second - second * g.first, second * f.first - first * f.second
    return [((weight / determinant).factored(), h) for weight, h in zip(weights, (f, g))]


def _length(parts: Sequence[tuple[Factored, _Shifted]]) -> tuple[int, float]:
    """A sort key in which poles count first: two names may be proportional at some value of a parameter."""
    powers = [(factor, power) for weight, _ in parts for factor, power in weight.powers.items()]
    numbers = sum((abs(weight.unit.p) > 1) + (weight.unit.q > 1) for weight, _ in parts)
    shifts = sum({0: 0, 1: 0.6}.get(f.shift, 0.7) for _, f in parts)
    return sum(power < 0 for _, power in powers), sum(2 * len(f.poly) for f, _ in powers) + numbers + shifts
