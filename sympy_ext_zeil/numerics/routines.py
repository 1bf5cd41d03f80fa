"""Arb's routine for each kind of node in a SymPy expression. Each keeps SymPy's branch cuts.

Those for arithmetic and for the functions with jumps are here. The records in `special` add the others.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import sympy
from sympy import Basic, Dummy, Expr, S

from ..algebra.backend import Ball, arb, settings
from ..runtime import budget

Routine = Callable[..., Any]

#: Above this precision, one call of Arb's may take long enough to miss a deadline.
_MANY_BITS = 8000
_LONG_CALL = 0.1

CONSTANTS: dict[Expr, Callable[[], Any]] = {
    S.Pi: arb.pi,
    S.Exp1: arb.const_e,
    S.EulerGamma: arb.const_euler,
    S.Catalan: arb.const_catalan,
    S.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    S.ImaginaryUnit: lambda: Ball(0, 1),
}


def unknown() -> Ball:
    """The ball that says nothing: the whole plane."""
    return Ball(arb.nan(), arb.nan())


def whole_power(exponent: int, base: Ball) -> Ball:
    return base**exponent


def reciprocal_gamma(shift: int, exponent: int, z: Ball) -> Ball:
    return (z + shift).rgamma() ** exponent


def hypergeometric(count: int, *arguments: Any) -> Any:
    """pFq, from its ``count`` upper parameters, its lower ones and its argument."""
    *parameters, z = arguments
    return z.hypgeom(parameters[:count], parameters[count:])


def _real(routine: Callable[..., arb]) -> Routine:
    """For a function that SymPy defines on the real line only."""
    return lambda *zs: (
        Ball(routine(*(z.real for z in zs))) if all(z.imag.is_zero() for z in zs) else unknown()
    )


def _sign(z: Ball) -> Ball:
    return Ball(z.real.sgn()) if z.imag.is_zero() else z.sgn()


def _step(x: arb, at_zero: arb) -> arb:
    return (
        at_zero if x.is_zero() else ((1 + x.sgn()) / 2).union(at_zero) if x.contains(0) else (1 + x.sgn()) / 2
    )


def _delta(i: Ball, j: Ball) -> Ball:
    gap = i - j
    return Ball(1) if gap.is_zero() else Ball(arb(0).union(1)) if gap.contains(0) else Ball(0)


#: By function and number of arguments, which is None where any number will do.
ROUTINES: dict[tuple[type, int | None], Routine] = {
    (sympy.Add, None): lambda first, *others: sum(others, first),
    (sympy.Mul, None): lambda first, *others: math.prod(others, start=first),
    (sympy.Pow, 2): pow,
    (sympy.Abs, 1): abs,
    (sympy.re, 1): lambda z: z.real,
    (sympy.im, 1): lambda z: z.imag,
    (sympy.arg, 1): lambda z: unknown() if z.contains(0) else z.arg(),
    (sympy.conjugate, 1): lambda z: z.conjugate(),
    (sympy.sign, 1): _sign,
    (sympy.floor, 1): lambda z: Ball(z.real.floor(), z.imag.floor()),
    (sympy.ceiling, 1): lambda z: Ball(z.real.ceil(), z.imag.ceil()),
    (sympy.frac, 1): lambda z: z - Ball(z.real.floor(), z.imag.floor()),
    (sympy.Mod, 2): _real(lambda x, m: x - m * (x / m).floor()),
    (sympy.Max, None): _real(lambda *xs: reduce(arb.max, xs)),
    (sympy.Min, None): _real(lambda *xs: reduce(arb.min, xs)),
    (sympy.Heaviside, 2): _real(_step),
    (sympy.KroneckerDelta, 2): _delta,
}


#: The functions whose routines understand the argument +oo.
ENDLESS: set[type] = set()

#: By the same keys: the function in terms of more basic ones, wherever that formula is defined.
DEFINITIONS: dict[tuple[type, int], Callable[..., Expr]] = {}

#: Each occurrence stands for a number of absolute value at most 1, which may depend on the arguments.
DISC = Dummy("disc")

#: By the same keys: an enclosure of the function, written with `DISC`, that holds where its first argument is
#: real and at least 2. The formula gives None if the arguments do not allow it.
LARGE_INDEX_FORMS: dict[tuple[type, int], Callable[..., Expr | None]] = {}


def routine_for(node: Basic) -> Routine | None:
    """The function of the balls around the node's arguments that encloses its value."""
    routine = ROUTINES.get((node.func, len(node.args))) or ROUTINES.get((node.func, None))
    return routine if routine is None or node.is_Add or node.is_Mul else timed(routine)


def timed(routine: Routine) -> Routine:
    """The routine, refusing a call at high precision that would pass the deadline."""
    quick_at = _MANY_BITS

    def rehearse(arguments: tuple[Any, ...], bits: int) -> None:
        before, settings.prec = settings.prec, bits
        try:
            routine(*(+argument for argument in arguments))
        finally:
            settings.prec = before

    def call(*arguments: Any) -> Any:
        nonlocal quick_at
        if settings.prec <= quick_at:
            return routine(*arguments)
        budget.require_time(partial(rehearse, arguments), settings.prec, _MANY_BITS // 4)
        started = time.monotonic()
        value = routine(*arguments)
        if time.monotonic() - started < _LONG_CALL:
            quick_at = settings.prec
        return value

    return call
