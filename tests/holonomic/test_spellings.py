"""Sequences under other names, at rounded or shifted indices, and with a second integer."""

import pytest
import sympy as sp
from oracle import GENERIC, METHOD, a, grid, j, k, m, n, r, same, x, y
from random_sequences import added_up
from sympy import Product, Rational, Sum, binomial, factorial, fibonacci, floor, harmonic, pi

from sympy_ext_zeil import UndecidedError, find_recurrence, prove_identity

ROW = (k, 0, n)


@pytest.mark.parametrize(
    ("expr", "order"),
    [
        (sp.besselj(n + a, x), 2),
        (sp.besselk(n, x) * sp.bessely(n, x), 4),
        (sp.jn(n, x), 2),
        (sp.yn(n, x), 2),
        (sp.uppergamma(n + 1, x), 2),
        (sp.polygamma(0, n + 1), 2),
        (sp.polygamma(2, n + 1), 2),
        (Sum(binomial(n, k) * sp.tribonacci(k), ROW), 3),
        (sp.assoc_laguerre(n, n, x), 2),
        (sp.jacobi(n, n, 1, x), 2),
        (fibonacci(-n), 2),
        (fibonacci(n + m), 2),
        (harmonic(floor(n / 2)), 3),
        (Product(k**2 + k + 1, (k, n, 2 * n)), 1),
        (Sum(Product(j**2 + 1, (j, k, n)), (k, 1, n)), 1),
    ],
    ids=str,
)
def test_recurrences(expr, order):
    found, point = find_recurrence(expr, n), GENERIC | {m: sp.S(3)}
    assert found.order == order
    for size, term in enumerate(found.terms(8)):
        assert same(added_up(term, point), added_up(expr, point | {n: sp.S(size)}))


@pytest.mark.parametrize(
    "total",
    [
        Sum(harmonic(k + m) ** 2, (k, 1, n)),
        Sum((-1) ** k * binomial(n, k) * harmonic(k + m) ** 2, ROW),
        Sum(sp.assoc_laguerre(k, m, x), ROW),
        Sum(sp.gegenbauer(k, m, x) * sp.gegenbauer(n - k, r, x), ROW),
        Sum(harmonic(k) ** 2, (k, m, n)),
        Sum(harmonic(k) / k, (k, m + 1, n + 1)),
        Sum(harmonic(k) ** 2, (k, 1, n + m)),
        Sum((2 * k + 1) * sp.legendre(k, x), (k, m, n)),
        Sum(sp.tribonacci(k), ROW),
        Sum(sp.assoc_laguerre(n - k, a + k, x) * y**k / factorial(k), ROW),
        Sum((-1) ** (n - k) * binomial(n, k) * Sum(binomial(k, j) * factorial(j), (j, 0, k)), ROW),
        Sum(k**2 * Product(j**2 + 1, (j, 1, k - 1)), (k, 1, n)),
        Sum(abs(k**2 - n**2), (k, 0, 2 * n)),
    ],
    ids=str,
)
def test_closed_forms(total):
    answer = total.doit(method=METHOD)
    assert not answer.has(Sum)
    for point in grid(n=range(5), m=(0, 1, 3) if total.has(m) else (0,), r=(0, 2) if total.has(r) else (0,)):
        assert same(answer.subs(point).subs(GENERIC).doit(), added_up(total, GENERIC | point))


def test_an_inner_formula_does_not_obscure_a_sum_that_stays():
    for total in (
        Sum(Product(j**2 + 1, (j, 1, k)), ROW),
        Sum((-1) ** k * binomial(n, j) * binomial(j, k) * harmonic(k), (k, 0, j), (j, 0, n)),
    ):
        assert total.doit(method=METHOD) == total


@pytest.mark.parametrize("summand", [(-1) ** k / (2 * k + 1), 1 / (3 * k + 1) / (3 * k + 2)], ids=str)
def test_partial_sums_of_pi_evaluate_exactly(summand):
    total = Sum(summand, (k, 0, n - 1))
    answer = total.doit(method=METHOD)
    assert sp.count_ops(answer) < 20
    assert all(answer.subs(point).expand() == added_up(total, point) for point in grid(n=(0, 1, 2, 23)))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (fibonacci(n + m), fibonacci(n) * fibonacci(m + 1) + fibonacci(n - 1) * fibonacci(m)),
        (fibonacci(n) ** 2 - fibonacci(n + m) * fibonacci(n - m), (-1) ** (n - m) * fibonacci(m) ** 2),
        (sp.chebyshevt(n + m, x) + sp.chebyshevt(n - m, x), 2 * sp.chebyshevt(n, x) * sp.chebyshevt(m, x)),
        (Sum(binomial(k, m) * harmonic(k), ROW), binomial(n + 1, m + 1) * (harmonic(n + 1) - 1 / (m + 1))),
        (Sum((-1) ** (k + 1) / k, (k, 1, n)), harmonic(n) - harmonic(floor(n / 2))),
        (sp.hyper([-n, n + 1], [1], (1 - x) / 2), sp.legendre(n, x)),
        (Product(k**2 + k + 1, (k, 1, n)), Product(k**2 - k + 1, (k, 1, n + 1))),
        (
            Sum((-1) ** k / (2 * k + 1), ROW),
            (pi + (-1) ** n * (sp.digamma(n / 2 + Rational(5, 4)) - sp.digamma(n / 2 + Rational(3, 4)))) / 4,
        ),
    ],
    ids=str,
)
def test_identities_and_their_spoilt_twins(left, right):
    assert prove_identity(left, right, n).holds
    assert prove_identity(left, right + binomial(n, 3), n).counterexample == 3


def test_induction_on_the_second_integer_sees_a_late_failure():
    left = fibonacci(n) ** 2 - fibonacci(n + m) * fibonacci(n - m)
    right = (-1) ** (n - m) * fibonacci(m) ** 2 + binomial(m, 60) * fibonacci(-m)
    try:
        assert not prove_identity(left, right, n).holds
    except UndecidedError as error:
        assert "no integer that was tried" in str(error)


@pytest.mark.parametrize(
    ("total", "is_closed"),
    [
        (Sum(binomial(n, k) * harmonic(k), (k, 0, m)), True),
        (Sum(binomial(n, k) * fibonacci(k), (k, 0, m)), True),
        (Sum(binomial(n, k) * binomial(m, k), (k, 0, sp.Min(n, m))), True),
        (Sum(binomial(n, k), (k, 0, floor((n + m) / 2))), True),
        (Sum(binomial(j + k, j) ** 2, (j, 0, m), ROW), False),
    ],
    ids=str,
)
def test_a_second_integer_in_the_limits(total, is_closed):
    found = find_recurrence(total, n)
    assert found.rhs.has(Sum) != is_closed
    terms = found.terms(7)
    for point in grid(n=range(7), m=(0, 1, 4)):
        assert added_up(terms[point[n]], point) == added_up(total, point)


def test_one_formula_for_both_parities_with_a_square():
    total = Sum((-1) ** k * binomial(n, k) * binomial(n + k, k) * harmonic(k) ** 2, ROW)
    answer = total.doit(method=METHOD)
    assert not answer.has(Sum, sp.Piecewise)
    assert all(answer.subs(point) == added_up(total, point) for point in grid(n=range(8)))


def test_small_values_that_share_a_branch():
    total = Sum((-1) ** k * sp.KroneckerDelta(k, n - 2) * sp.chebyshevu(k + m, x), (k, 2, n - 2))
    answer, bare = (total.doit(method=METHOD, conds=conds) for conds in ("piecewise", "none"))
    assert not bare.has(sp.Piecewise)
    for point in grid(n=range(7), m=(0, 2)):
        assert same(answer.subs(point | GENERIC), added_up(total, point | GENERIC))


@pytest.mark.parametrize("power", [sp.exp(Rational(937098661, 10**9) * k), sp.sin(10**6 * k)], ids=str)
def test_a_rate_with_many_digits(power):
    total = Sum(binomial(n, k) ** 2 * power, ROW)
    for size, term in enumerate(find_recurrence(total, n).terms(6)):
        assert same(term, added_up(total, {n: sp.S(size)}))


def test_sympys_gegenbauer_polynomials_jump_at_a_parameter():
    assert sp.gegenbauer(0, -1, x) != sp.gegenbauer(0, a, x)
    with pytest.raises(UndecidedError, match="may jump"):
        find_recurrence(Sum(sp.gegenbauer(k, m - 1, x), ROW), n)
