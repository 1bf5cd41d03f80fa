"""Equations with full history, and without initial values."""

import pytest
from oracle import j, k, x
from sympy import Eq, Function, Matrix, S, Sum, Symbol, binomial, factorial, harmonic, symbols

from sympy_ext_zeil import Recurrence, ZeilbergerError

n, y = j, Function("y")
C0, C1, C2 = symbols("C0:3")
EARLIER = (k, 0, n - 1)


def test_quicksort():
    equation = Eq(y(n), n + 1 + 2 * Sum(y(k), EARLIER) / n)
    assert Recurrence.from_equation(equation, y(n), [0]).solve() == 2 * harmonic(n) * (n + 1) - 2 * n


@pytest.mark.parametrize(
    ("right", "given"),
    [
        (Sum(y(k), EARLIER), [1]),
        (n - 1 + Sum(y(k) + y(n - 1 - k), EARLIER) / n, [0, 0]),
        (Sum(k * y(n - k), (k, 1, n)), [1]),
        (Sum(2**k * y(n - k) + k, (k, 1, n)), [x]),
        (y(n - 1) + Sum(y(k) / (k + 1), (k, 0, n - 2)), [1, 3]),
        (Sum(factorial(n) / factorial(k) * y(k), EARLIER), [1]),
        (n + 1 + Sum(12 * k * (n - 1 - k) * y(k), EARLIER) / (n * (n - 1) * (n - 2)), [0, 0, 0]),
        ((n - 4) * Sum(y(k), EARLIER) + Sum(k * y(k), (k, 1, n - 1)) + 1, [2]),
        (Sum(y(n - k), (k, 1, 3)), [0, 0, 1]),
    ],
    ids=str,
)
def test_full_history_has_the_terms_of_the_equation(right, given):
    expected = list(map(S, given))
    while len(expected) < 12:
        expected.append(right.subs(n, len(expected)).doit().replace(y, lambda i: expected[i]).expand())
    found = Recurrence.from_equation(Eq(y(n), right), y(n), given).terms(12)
    assert [term.expand() for term in found] == expected


@pytest.mark.parametrize(
    ("right", "given", "message"),
    [
        (Sum(y(k) * y(n - 1 - k), EARLIER), [1], "linear"),
        (y(n - 1) * Sum(y(k), EARLIER), [1], "linear"),
        (Sum(binomial(n, k) * y(k), EARLIER), [1], "weights"),
        (Sum(y(2 * k), EARLIER), [1], "must run from"),
        (Sum(y(k), (k, 0, 2 * n)), [1], "must run from"),
        (Sum(y(k), EARLIER), [1, 2], "inconsistent"),
        (y(n - 1) + Sum(y(k), (k, 0, n - 2)), [1], r"too few.*y\(1\)"),
    ],
    ids=str,
)
def test_a_history_that_is_refused(right, given, message):
    with pytest.raises(ZeilbergerError, match=message):
        Recurrence.from_equation(Eq(y(n), right), y(n), given)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        (y(n + 3) - y(n + 2) - y(n + 1) + y(n), C0 + C1 * n + C2 * (-1) ** n),
        (y(n + 1) - 2 * y(n) - 1, C0 * 2**n - 1),
        (y(n + 1) - y(n) - C0, C1 + C0 * n),
        (n * y(n + 1) - y(n), C0 / factorial(n - 1)),
        (y(n) - 1 - Sum(y(k), EARLIER), 2**n),
    ],
    ids=str,
)
def test_the_general_solution(equation, expected):
    assert Recurrence.from_equation(equation, y(n)).solve() == expected


@pytest.mark.parametrize(
    "equation", [y(n + 2) - y(n + 1) - y(n) - n, y(n + 2) - n * y(n + 1) + y(n), y(n + 2) - x * y(n)], ids=str
)
def test_the_constants_reach_every_solution(equation):
    terms = Recurrence.from_equation(equation, y(n)).terms(6)
    assert Matrix(terms[:2]).jacobian([C0, C1]).det() != 0
    assert all(equation.subs(n, i).replace(y, lambda i: terms[i]).simplify() == 0 for i in range(4))
    assert Symbol("C2") not in terms[5].free_symbols
