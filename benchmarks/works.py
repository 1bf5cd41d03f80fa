"""The calls that are timed in alternating runs. They use public names only, so that any release can run them.

A work prepares its input outside the clock, and returns the call to time. That call says whether its result
is as expected.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sympy import Expr, Function, Integral, Sum, exp, floor, log, oo, pi, sin, symbols
from sympy import binomial as C

import sympy_ext_zeil as package

from .cases import experiment_terms, k, m, n

a, b, t, x = symbols("a b t x")
Call = Callable[..., bool]


class Work(NamedTuple):
    title: str
    prepare: Callable[[], Call]
    is_long: bool = False
    """It runs once only, unless ``--long`` is given."""
    is_endless_before: bool = False
    """Release 0.2.0 takes minutes, and so runs it only if ``--long`` is given."""
    has_workers: bool = False
    """It is also timed with ``workers=2``."""


def _quoted(expr: Expr) -> str:
    return f"``{expr}``".replace("binomial", "C")


def _term(term: Expr, order: int, **traits: bool) -> Work:
    def call(**options: int) -> bool:
        return package.zeilberger(term, n, k, **options).order == order

    return Work(_quoted(term), lambda: call, **traits)


def _all_terms() -> Call:
    terms = experiment_terms()
    return lambda **options: all(package.zeilberger(F, n, k, **options).order == J for _, F, J in terms)


def _doit(problem: Expr) -> Work:
    return Work(_quoted(problem), lambda: lambda: problem.doit(method="zeilberger_linsys") is not None)


def _recurrence(total: Sum) -> Work:
    title = f"``find_recurrence`` of {_quoted(total)}"
    return Work(title, lambda: lambda: package.find_recurrence(total, n).order > 0)


def _with_certificate() -> bool:
    return package.zeilberger(C(2 * n, 2 * k) ** 4, n, k).certificate != 0


def _apery() -> package.Recurrence:
    S, middle = Function("S"), (2 * n + 3) * (17 * n**2 + 51 * n + 39)
    equation = (n + 1) ** 3 * S(n) - middle * S(n + 1) + (n + 2) ** 3 * S(n + 2)
    return package.Recurrence.from_equation(equation, S(n), [1, 5])


def _residue(index: int) -> Call:
    recurrence, prime = _apery(), 2**61 - 1
    return lambda: 0 <= int(recurrence.term(index, modulus=prime)) < prime


def _guess(count: int) -> Call:
    terms = [sum(math.comb(row, i) ** 10 for i in range(row + 1)) for row in range(400)]
    if count > len(terms):
        terms = package.guess_recurrence(terms, n).terms(count)
    return lambda: package.guess_recurrence(terms, n).order == 5


def _continued(digits: int) -> Call:
    equation = _apery().differential_equation(x)
    return lambda: equation.evalf(-1, digits).is_Float


_CUBIC, _QUARTIC = (C(a + i * k, k) * C(b + i * n - i * k, n - k) for i in (3, 4))
SEARCH = {
    "experiments": Work("The 67 terms of the paper's experiments", _all_terms, has_workers=True),
    "cubic": _term(_CUBIC, 5),
    "cubic/x": _term(x**k * _CUBIC, 6, is_long=True, is_endless_before=True),
    "quartic": _term(_QUARTIC, 7, is_long=True, is_endless_before=True),
    "twelfth": _term(C(2 * n, 2 * k) ** 12, 12, is_long=True, has_workers=True),
}
STALLS = {
    "poles": _term(1 / ((n + 5 * k + 1) * (2 * n + 7 * k + 2) * (3 * n + 11 * k + 1)), 22),
    "poles/far": _term(C(n, k) ** 2 / ((k + 1) * (k + 120)), 1),
    "steep": _doit(Sum(C(3 * n - 8 * k, k), (k, 0, floor(n / 3)))),
    "steep/two": _doit(Sum(C(n - 3 * k, k) * C(n - 3 * k, m), (k, 0, floor((n - m) / 3)))),
    "periodic": _recurrence(Sum(floor(k / 2) * sin(2 * pi * k / 5), (k, 0, n))),
    "series": _doit(Sum(x**k / (k**2 * C(2 * k, k)), (k, 1, oo))),
    "integral": _doit(Integral(exp(-t) * log(t) * sin(t**2), (t, 0, oo))),
}
#: Pairs of a work and the same at ten times the size.
GROWTH = {
    "residue": Work("Apéry number 10^6 modulo a prime, by ``term``", partial(_residue, 10**6)),
    "residue/10": Work("Apéry number 10^7", partial(_residue, 10**7)),
    "guess": Work("``guess_recurrence`` from 400 sums of ``C(n, k)**10``", partial(_guess, 400)),
    "guess/10": Work("4,000 sums", partial(_guess, 4000)),
    "digits": Work("1,000 digits of Apéry's function at -1, by ``evalf``", partial(_continued, 1000)),
    "digits/10": Work("10,000 digits", partial(_continued, 10000)),
}
WORKS = {
    **SEARCH,
    **STALLS,
    **GROWTH,
    "certificate": Work("``C(2*n, 2*k)**4``, with its certificate", lambda: _with_certificate),
}
