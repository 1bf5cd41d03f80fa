import pytest

from sympy_ext_zeil.algebra.backend import context
from sympy_ext_zeil.algebra.factored import Factored

x, y = context(2).gens()


@pytest.mark.parametrize("size", [5, 2**40, 2**70])
def test_factors_of_any_size_multiply_back(size):
    poly = -6 * (3 * x + size * y) * (x + 7 * y) ** 2 * (x + 2 * size * y)
    factored = Factored.of(poly)
    assert sorted(factored.powers.values()) == [1, 1, 2]
    assert factored.expand() == poly
