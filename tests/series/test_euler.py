"""Euler sums, against published values and against partial sums."""

import random

import mpmath
import pytest
from sympy import Rational, Sum, Symbol, floor, lambdify, log, pi, polygamma, polylog, zeta
from sympy import harmonic as H

from sympy_ext_zeil.series import euler_values
from sympy_ext_zeil.series.euler import euler_sum

k, j, i = (Symbol(name, integer=True) for name in "kji")
HALF = Rational(1, 2)

PUBLISHED = [
    (H(k) / k**2, 2 * zeta(3)),
    (H(k) / k**3, pi**4 / 72),
    (H(k) / k**6, 4 * zeta(7) - zeta(2) * zeta(5) - zeta(3) * zeta(4)),
    (H(k) ** 2 / k**2, 17 * pi**4 / 360),
    (H(k) ** 3 / k**2, 10 * zeta(5) + zeta(2) * zeta(3)),
    (H(k) ** 2 / k**4, 97 * zeta(6) / 24 - 2 * zeta(3) ** 2),
    (H(k) ** 3 / (k + 1) ** 4, 119 * zeta(7) / 16 - 33 * zeta(3) * zeta(4) / 4 + 2 * zeta(2) * zeta(5)),
    (H(k, 2) / k**3, 3 * zeta(2) * zeta(3) - 9 * zeta(5) / 2),
    (H(k) / (k * (k + 1)), zeta(2)),
    ((-1) ** (k + 1) * H(k) / k, pi**2 / 12 - log(2) ** 2 / 2),
    ((-1) ** (k + 1) * H(k) / k**2, 5 * zeta(3) / 8),
    (
        (-1) ** (k + 1) * H(k) / k**3,
        11 * pi**4 / 360
        - 2 * polylog(4, HALF)
        - 7 * log(2) * zeta(3) / 4
        + pi**2 * log(2) ** 2 / 12
        - log(2) ** 4 / 12,
    ),
    (H(2 * k) / k**2, 11 * zeta(3) / 4),
    (H(k) / (2 * k + 1) ** 2, 7 * zeta(3) / 4 - pi**2 * log(2) / 4),
    ((zeta(2) - H(k, 2)) / k, zeta(3)),
    (polygamma(1, k) / k, 2 * zeta(3)),
    (H(k - HALF) / k**2, 7 * zeta(3) / 2 - 2 * log(2) * zeta(2)),
    (Sum(1 / (i * j), (i, 1, j - 1), (j, 1, k - 1)) / k**2, zeta(4)),
    (Sum((-1) ** (j + 1) / j, (j, 1, k)) / k**2, pi**2 * log(2) / 4 - zeta(3) / 4),
    ((H(k) - H(floor(k / 2))) / k**2, pi**2 * log(2) / 4 - zeta(3) / 4),
]


@pytest.mark.parametrize(("summand", "known"), PUBLISHED, ids=str)
def test_published_values(summand, known):
    assert (euler_sum(summand, k, 1) - known).expand() == 0


@pytest.mark.parametrize(
    "summand",
    [
        H(k) / k,
        H(k) / (k + 3),
        (-1) ** k * H(k),
        H(k) / (k - 2) ** 2,
        H(k) / (k**2 + 1),
        1 / (H(k) * k**2),
        H(k, 2) / k**6,
    ],
    ids=str,
)
def test_divergent_undefined_and_irreducible_sums_get_no_value(summand):
    assert euler_sum(summand, k, 1) is None


@pytest.mark.parametrize(("weight", "signs"), [(7, (1,)), (5, (1, -1))])
def test_every_index_of_low_weight_reduces(weight, signs):
    assert not any(value.free_symbols for value in euler_values._table(weight, signs, weight).values())


@pytest.mark.parametrize("seed", range(12))
def test_shifted_poles_against_partial_sums(seed):
    """The terms fall so fast that 300 of them are enough."""
    choose = random.Random(seed)
    slope, sign = choose.choice([(1, 1), (1, -1), (2, 1)])
    summand = (
        sign**k * H(slope * k + choose.randint(-2, 2)) * H(k + choose.randint(-1, 2), choose.randint(1, 2))
    )
    for pole in choose.sample(range(-2, 9), 7):
        summand /= slope * k + pole
    summand /= slope * k + pole
    context = mpmath.mp.clone()
    context.dps = 25

    def harmonic(n, order=1):
        return context.harmonic(n) if order == 1 else context.zeta(2) - context.psi(1, n + 1)

    term = lambdify(k, summand, [{"harmonic": harmonic}])
    expected = context.fsum(term(context.mpf(n)) for n in range(3, 300))
    assert abs(euler_sum(summand, k, 3).evalf(25) - expected) < 1e-10 * abs(expected) + 1e-16
