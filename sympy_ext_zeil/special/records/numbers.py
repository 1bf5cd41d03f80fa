"""Combinatorial numbers and their polynomials (DLMF 24 and 26), and arithmetic functions (DLMF 27)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy import E, GoldenRatio, cos, exp, factorial, gamma, log, pi, sqrt

from ...algebra.backend import Ball, Int, arb
from ...numerics.routines import DISC, Routine
from ..record import Difference, Formula, Generating, Record, at_integers, for_integers, integer
from ..stirling import stirling1, stirling2

_FAR = 2**62
#: The last index of the sequences that are computed term by term.
_NEAR = 10**4


def _fibonacci(z: Any) -> Any:
    if (n := integer(z)) is not None:
        return arb.fib(n)
    power = ((1 + Ball(5).sqrt()) / 2) ** z
    return (power - z.cos_pi() / power) / Ball(5).sqrt()


def _unrolled(n: int, first: Sequence[Any], weights: Sequence[Any]) -> Any:
    """The n-th term of a recurrence with constant coefficients."""
    terms = list(first)
    for _ in range(n):
        terms = [*terms[1:], sum(weight * term for weight, term in zip(weights, terms))]
    return terms[0]


def _bernoulli(z: Any) -> Any:
    n = integer(z)
    return -z * (1 - z).zeta() if n is None or n < 0 else 0.5 if n == 1 else arb.bernoulli(n)


def _genocchi(n: int, x: Any) -> Any:
    return 2 * (x.bernoulli_poly(n) - 2**n * ((x + 1) / 2).bernoulli_poly(n))


def _touchard(n: int, x: Any) -> Any:
    return sum(Int.stirling_s2(n, k) * x**k for k in range(n + 1))


def _stirling(exact: Callable[[int, int], Int]) -> Routine:
    def at(n: int, blocks: Any) -> Any:
        return at_integers(lambda k: exact(n, k) if 0 <= k <= n else 0, least=-_FAR, most=_FAR)(blocks)

    return at_integers(at, least=-_FAR, most=_NEAR)


def _divisor_sum(n: int, power: Any) -> Any:
    return at_integers(Int(n).divisor_sigma, most=_NEAR)(power)


def _discrete(function: Any, arguments: str, **facts: Any) -> Record:
    """A function of an integer, and so of nothing that has branch cuts."""
    return Record(function, arguments, cuts=None, **facts)


def _arithmetic(function: Any, exact: Callable[[Int], Int], bound: Formula) -> Record:
    routine = at_integers(lambda n: exact(Int(n)), least=1, most=_FAR)
    return _discrete(function, "n", arb=routine, large_index=bound)


RECORDS = (
    Record(
        sp.fibonacci,
        "z",
        arb=_fibonacci,
        large_index=for_integers(lambda n: (GoldenRatio**n - (-1 / GoldenRatio) ** n) / sqrt(5)),
        recurrence=lambda j: (-1, -1, 1),
        first_index=None,
        generating=Generating("ordinary", lambda t: t / (1 - t - t**2)),
    ),
    Record(
        sp.fibonacci,
        "n x",
        arb=at_integers(lambda n, x: _unrolled(n, (0, 1), (1, x)), least=1, most=_NEAR),
        recurrence=lambda j, x: (-1, -x, 1),
        first_index=1,  # SymPy's polynomials begin there.
    ),
    _discrete(
        sp.lucas,
        "n",
        arb=at_integers(lambda n: arb.fib(n - 1) + arb.fib(n + 1), least=-_FAR, most=_FAR),
        recurrence=lambda j: (-1, -1, 1),
        first_index=None,
        generating=Generating("ordinary", lambda t: (2 - t) / (1 - t - t**2)),
        large_index=for_integers(lambda n: GoldenRatio**n + (-1 / GoldenRatio) ** n),
    ),
    _discrete(
        sp.tribonacci,
        "n",
        arb=at_integers(lambda n: _unrolled(n, (0, 1, 1), (1, 1, 1)), most=_NEAR),
        recurrence=lambda j: (-1, -1, -1, 1),
        generating=Generating("ordinary", lambda t: t / (1 - t - t**2 - t**3)),
    ),
    Record(
        sp.tribonacci,
        "n x",
        arb=at_integers(lambda n, x: _unrolled(n, (0, 1, x**2), (1, x, x**2)), most=_NEAR),
        recurrence=lambda j, x: (-1, -x, -(x**2), 1),
    ),
    _discrete(
        sp.subfactorial,
        "n",
        arb=at_integers(lambda n: Ball(-1).gamma_upper(n + 1).real / arb.const_e() if n != 1 else 0),
        recurrence=lambda j: (-j - 1, -j - 1, 1),
        difference=Difference(0, lambda j: (j + 1, (-1) ** (j + 1))),
        generating=Generating("exponential", lambda t: exp(-t) / (1 - t)),
        large_index=for_integers(lambda n: gamma(n + 1) / E + DISC / n),
    ),
    # SymPy's bernoulli(1) is +1/2, which is bernoulli(1, 1), and its genocchi(1) is -1.
    Record(
        sp.bernoulli,
        "z",
        arb=_bernoulli,
        large_index=for_integers(lambda n: -2 * cos(pi * n / 2) * gamma(n + 1) * sp.zeta(n) / (2 * pi) ** n),
        generating=Generating("exponential", lambda t: t / (1 - exp(-t))),
    ),
    Record(
        sp.bernoulli,
        "n x",
        arb=at_integers(lambda n, x: x.bernoulli_poly(n), most=_NEAR),
        difference=Difference(1, lambda n, x: (1, n * x ** (n - 1))),
        generating=Generating("exponential", lambda t, x: t * exp(x * t) / (exp(t) - 1)),
        large_index=for_integers(lambda n, x: 4 * DISC * gamma(n + 1) * exp(2 * pi * abs(x)) / (2 * pi) ** n),
    ),
    _discrete(
        sp.euler,
        "n",
        arb=at_integers(Int.euler_number, most=10 * _NEAR),
        generating=Generating("exponential", lambda t: 2 * exp(t) / (exp(2 * t) + 1)),
        large_index=for_integers(
            lambda n: 2 * cos(pi * n / 2) * gamma(n + 1) * (2 / pi) ** (n + 1) * (1 + DISC * 3**-n)
        ),
    ),
    Record(
        sp.euler,
        "n x",
        arb=at_integers(lambda n, x: -_genocchi(n + 1, x) / (n + 1), most=_NEAR),
        difference=Difference(1, lambda n, x: (-1, 2 * x**n)),
        generating=Generating("exponential", lambda t, x: 2 * exp(x * t) / (exp(t) + 1)),
        large_index=for_integers(lambda n, x: 2 * DISC * gamma(n + 1) * exp(pi * abs(x)) / pi**n),
    ),
    Record(
        sp.genocchi,
        "z",
        arb=lambda z: 2 * (1 - 2**z) * _bernoulli(z),
        generating=Generating("exponential", lambda t: -2 * t / (1 + exp(-t))),
    ),
    Record(
        sp.genocchi,
        "n x",
        arb=at_integers(_genocchi, most=_NEAR),
        difference=Difference(1, lambda n, x: (-1, -2 * n * x ** (n - 1))),
        generating=Generating("exponential", lambda t, x: -2 * t * exp(x * t) / (1 + exp(t))),
    ),
    _discrete(
        sp.bell,
        "n",
        arb=at_integers(arb.bell_number),
        generating=Generating("exponential", lambda t: exp(exp(t) - 1)),
    ),
    Record(
        sp.bell,
        "n x",
        arb=at_integers(_touchard, most=1000),
        generating=Generating("exponential", lambda t, x: exp(x * (exp(t) - 1))),
    ),
    _discrete(
        stirling1,
        "n m",
        arb=_stirling(Int.stirling_s1),
        generating=Generating("exponential", lambda t, m: log(1 + t) ** m / factorial(m)),
        triangle=lambda n, m: -n,
        large_index=lambda n, m: DISC * gamma(n + 1),
    ),
    _discrete(
        stirling2,
        "n m",
        arb=_stirling(Int.stirling_s2),
        generating=Generating("exponential", lambda t, m: (exp(t) - 1) ** m / factorial(m)),
        triangle=lambda n, m: m + 1,
        large_index=lambda n, m: DISC * m**n / factorial(m) if m.is_nonnegative else None,
    ),
    _discrete(sp.partition, "n", arb=at_integers(arb.partitions_p)),
    _arithmetic(sp.totient, Int.euler_phi, lambda n: DISC * n),
    _arithmetic(sp.mobius, Int.moebius_mu, lambda n: DISC),
    _arithmetic(sp.divisor_sigma, lambda n: n.divisor_sigma(1), lambda n: DISC * n**2),
    _discrete(
        sp.divisor_sigma,
        "n m",
        arb=at_integers(_divisor_sum, least=1, most=_FAR),
        large_index=lambda n, m: DISC * n ** (abs(m) + 1),
    ),
)
