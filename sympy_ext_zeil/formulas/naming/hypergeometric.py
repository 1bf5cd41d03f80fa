"""The one way to name a hypergeometric series: the sum of ``z**j * Π rf(a, j) / Π rf(b, j)`` from j = 0.

The a are its ``uppers`` and the b its ``lowers``, among which j! counts as rf(1, j). The parameters ``above``
and ``below`` are those of `sympy.hyper`, where j! is understood. Each formula holds, with principal branches,
on the whole disc of convergence.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from itertools import permutations

from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    Rational,
    S,
    assoc_laguerre,
    besseli,
    besselj,
    binomial,
    cos,
    erf,
    exp,
    gamma,
    jacobi,
    lowergamma,
    pi,
    sin,
    symbols,
)
from sympy.simplify.hyperexpand import hyperexpand_special

from ...runtime import sympy_calls
from ...terms.constants import is_defined
from ..simplifying.radicals import any_root, looks_negative
from .sympy_table import Parameters, from_table

#: `named` or `by_definition`.
Namer = Callable[[Parameters, Parameters, Expr], Expr | None]

_MOST_SECTIONS = 8


def named(uppers: Parameters, lowers: Parameters, z: Expr) -> Expr | None:
    """The sum of the series in functions with a name of their own, or None.

    >>> from sympy import S, Symbol
    >>> x = Symbol("x")
    >>> named([], [S.One, S.One], -x**2/4)
    besselj(0, x)
    >>> named([S.Half, S.Half], [S.One, S.One], x)
    2*elliptic_k(x)/pi
    """
    value = _by_definition(uppers, lowers, z, named)
    # A multisection of erf with imaginary parts may have a real name, such as Fresnel's integrals.
    if value is not None and not (value.has(I) and value.has(erf)):
        return value
    tabulated = from_table(*as_pfq(uppers, lowers), z)
    return value if tabulated is None else tabulated


def by_definition(uppers: Parameters, lowers: Parameters, z: Expr) -> Expr | None:
    """As `named`, but without SymPy's table, which takes long to load and to search."""
    return _by_definition(uppers, lowers, z, by_definition)


def _by_definition(uppers: Parameters, lowers: Parameters, z: Expr, name: Namer) -> Expr | None:
    """The series that define exp, powers, Bessel functions and lowergamma, and multisections of others."""
    if list(lowers) == [1] and len(uppers) < 2:
        return (1 - z) ** -uppers[0] if uppers else exp(z)
    for count in range(_MOST_SECTIONS, 1, -1):
        whole = _interlaced(uppers, lowers, count)
        if whole and (value := _multisection(*whole, z, count, name)) is not None:
            return value
    if not uppers and len(lowers) == 2 and 1 in lowers:
        return _bessel(sum(lowers) - 1, z)
    if not uppers and len(lowers) == 1 and lowers[0] != S.Half:
        return 1 + exp(z) * z ** (1 - lowers[0]) * lowergamma(lowers[0], z)
    return None


def as_pfq(uppers: Parameters, lowers: Parameters) -> tuple[list[Expr], list[Expr]]:
    """The parameters ``above`` and ``below`` of the same series."""
    above, below = [*uppers, S.One], []
    for b in lowers:
        above.remove(b) if b in above else below.append(b)
    return above, below


def _bessel(b: Expr, z: Expr) -> Expr:
    sign, function = (-1, besselj) if looks_negative(z) else (1, besseli)
    w = any_root(sign * z, 2)
    return gamma(b) * w ** (1 - b) * function(b - 1, 2 * w)


def _interlaced(uppers: Parameters, lowers: Parameters, count: int) -> tuple[Parameters, Parameters] | None:
    """The parameters of a series of which this one has every ``count``-th term."""
    whole: tuple[list[Expr], list[Expr]] = ([], [])
    for parameters, found in zip((uppers, lowers), whole):
        left = sorted(parameters, key=lambda x: x.as_coeff_Add(rational=True)[0])
        while left:
            found.append((count * (first := left[0])).expand())
            for x in (first + Rational(i, count) for i in range(count)):
                if x not in left:
                    return None
                left.remove(x)
    return whole


def _multisection(uppers: Parameters, lowers: Parameters, z: Expr, count: int, name: Namer) -> Expr | None:
    """Every ``count``-th term of a series, as the mean of its values at the roots of z."""
    is_negative = looks_negative(z)
    w = any_root(-z if is_negative else z, count) * S(count) ** (len(lowers) - len(uppers))
    angles = (pi * Rational(2 * i + is_negative, count) for i in range(count))
    values = [name(uppers, lowers, w * (cos(angle) + I * sin(angle))) for angle in angles]
    return None if None in values else Add(*values) / count


def by_polynomial(above: Parameters, below: Parameters, z: Expr) -> Expr | None:
    """A 1F1 or a 2F1 that Kummer's or Pfaff's transformation turns into a classical polynomial."""
    if len(below) != 1:
        return None
    (c,) = below
    for first, *others in permutations(above):
        if not ((n := first - c).is_integer and n.is_nonnegative):
            continue
        scale = 1 / binomial(c + n - 1, n) if c != 1 else S.One
        if not others:
            return scale * exp(z) * assoc_laguerre(n, c - 1, -z)
        # SymPy fails on Jacobi polynomials at some negative parameters.
        if len(others) == 1 and c.is_positive and (b := others[0] - first).is_nonnegative:
            return scale * (1 - z) ** -others[0] * jacobi(n, c - 1, b, (1 + z) / (1 - z))
    return None


@cache
def _two_f_one(z: int) -> tuple[tuple[Expr, ...], Expr]:
    a, b, c = parameters = symbols("a b c", cls=Dummy)
    # This is the step of hyperexpand that knows the two theorems. It needs no table, and always ends.
    arguments = ((a, b), (c if z == 1 else 1 + a - b,), S(z))
    return parameters, sympy_calls.attempt(lambda: hyperexpand_special(*arguments), seconds=math.inf)


def gauss(a: Expr, b: Expr, c: Expr) -> Expr:
    """The value of 2F1 at 1, continued analytically in its parameters."""
    parameters, formula = _two_f_one(1)
    return formula.xreplace(dict(zip(parameters, (a, b, c))))


def kummer(a: Expr, b: Expr, c: Expr) -> Expr | None:
    """The value of 2F1 at -1, if c = 1 + a - b in either order."""
    for first, second in ((a, b), (b, a)):
        if (1 + first - second - c).expand() == 0:
            parameters, formula = _two_f_one(-1)
            if is_defined(value := formula.xreplace(dict(zip(parameters, (first, second))))):
                return value
    return None


def at_a_half(a: Expr, b: Expr, c: Expr) -> Expr | None:
    """The value of 2F1 at 1/2, which Pfaff's transformation takes to -1."""
    value = kummer(a, c - b, c)
    return None if value is None else 2**a * value
