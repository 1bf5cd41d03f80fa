import math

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


def test_large_polynomials_factor_as_flint_factors_them():
    _, x, y = context(3).gens()
    irreducible = (x + 2 * y + 3) ** 11 + x
    for poly in (irreducible, -6 * (y**2 - 1) * irreducible, (x + y) * irreducible, irreducible**2):
        found = Factored.of(poly)
        assert found.expand() == poly
        assert {str(f.poly): p for f, p in found.powers.items()} == {str(f): p for f, p in poly.factor()[1]}


def test_a_polynomial_whose_images_at_small_integers_split():
    """Part of Vandermonde's sum, on which FLINT by itself runs for minutes."""

    def falling(z, count):
        return math.prod(z - i for i in range(count))

    poly = sum(math.comb(24, i) * falling(x, i) * falling(y, 24 - i) for i in range(21))
    found = Factored.of(-3 * poly * (x + y + 1))
    assert found.expand() == -3 * poly * (x + y + 1)
    linear = {str(factor.poly) for factor in found.powers if factor.poly.total_degree() == 1}
    assert linear == {str(x + y + 1), *(str(y - i) for i in range(4))}
