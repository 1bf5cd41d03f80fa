"""Relations in coupled systems, against classical recurrences and multiplied out."""

from sympy_ext_zeil.algebra.actions import Derivative, Shift
from sympy_ext_zeil.algebra.backend import context
from sympy_ext_zeil.algebra.fraction import Frac
from sympy_ext_zeil.telescoping.coupled import CoupledSystem

k, n = context(2).gens()
ZERO, ONE = Frac(0 * k), Frac(k**0)


def checked(action, matrix, rights):
    system = CoupledSystem(action, matrix)
    assert system.relation(rights[:-1]) is None
    multiples, g = system.relation(rights)
    for j in range(len(g)):
        image = sum((action.twisted(x) * row[j] for x, row in zip(g, matrix)), ZERO)
        image += action.derived(g[j]) if isinstance(action, Derivative) else -g[j]
        assert image == sum((Frac(c) * right[j] for c, right in zip(multiples, rights)), ZERO)
    return multiples


def test_binomials_times_harmonic_numbers():
    ratio = Frac(n - k, k + 1)
    matrix = [[ratio, ratio / Frac(k + 1)], [ZERO, ratio]]
    once = Frac(n + 1, n + 1 - k)
    rights = [[ONE, ZERO], [once, ZERO], [once * once.shift(1, 1), ZERO]]
    assert checked(Shift(0), matrix, rights) == [4 * n + 4, -4 * n - 6, n + 2]


def test_powers_times_an_exponential_and_a_logarithm():
    rate = Frac(n - k, k)
    matrix = [[rate, Frac(k**0, k)], [ZERO, rate]]
    rights = [[Frac(k**i), ZERO] for i in range(3)]
    assert checked(Derivative(0), matrix, rights) == [(n + 1) ** 2, -2 * n - 3, k**0]
