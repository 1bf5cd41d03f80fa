"""Factoring an expression in which powers and functions stand as variables."""

import pytest
from sympy import S, factorial, symbols

from sympy_ext_zeil.algebra.ring import factor

n, x = symbols("n x")


@pytest.mark.parametrize(
    ("expr", "factored"),
    [
        (2 ** (n + 1) * n + 2**n * n**2, 2**n * n * (n + 2)),
        (factorial(n) / n - factorial(n) / (n + 1), factorial(n) / (n * (n + 1))),
        (x * (x + 1) - x**2 - x, S.Zero),
        (S(3) / 4, S(3) / 4),
    ],
    ids=str,
)
def test_factors(expr, factored):
    assert factor(expr) == factored
