"""Products, compared with their factors multiplied or with a published value."""

import pytest
from oracle import METHOD, a, j, k, m, n, x, y
from random_products import RANGES, is_refuted, mistakes, run, z
from sympy import (
    Abs,
    E,
    EulerGamma,
    Function,
    GoldenRatio,
    I,
    IndexedBase,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    atan,
    binomial,
    catalan,
    cos,
    cosh,
    exp,
    factorial,
    fibonacci,
    floor,
    gamma,
    log,
    nan,
    oo,
    pi,
    product,
    sec,
    sin,
    sinh,
    sqrt,
    summation,
    tan,
)

from sympy_ext_zeil import explain, qpochhammer

N = Symbol("N", integer=True, positive=True)
F, f = fibonacci, Function("f")


def multiply(factor, *limits, **options):
    return product(factor, *limits, method=METHOD, **options)


@pytest.mark.parametrize(
    ("factor", "lower", "upper", "expected"),
    [
        (1 - 1 / k**2, 2, n, (n + 1) / (2 * n)),
        (1 + x ** (2**k), 0, n, (1 - x ** (2 ** (n + 1))) / (1 - x)),
        ((n - k + 1) / k, 1, m, binomial(n, m)),
        ((n + k) / k, 2, n, catalan(n)),
        ((1 + 1 / k) ** k, 1, n, (n + 1) ** n / factorial(n)),
        (x**k, 1, n, x ** (n * (n + 1) / 2)),
        (sqrt(k), 1, n, sqrt(factorial(n))),
        (1 - y**k, 1, n, qpochhammer(y, y, n)),
        (cos(x / 2**k), 1, n, sin(x) / (2**n * sin(x / 2**n))),
        (log(k + 1) / log(k), 2, n, log(n + 1) / log(2)),
        (1 + (-1) ** k / F(k) ** 2, 2, n, F(n + 1) / F(n)),
        (sin(pi * k / N), 1, N - 1, 2 ** (1 - N) * N),
        (tan(pi * k / (2 * n + 1)), 1, n, sqrt(2 * n + 1)),
        (1 - x * exp(2 * pi * I * k / N), 1, N, 1 - x**N),
        (gamma(k / N), 1, N - 1, (2 * pi) ** (N / 2 - S.Half) / sqrt(N)),
        (Sum(j, (j, 1, k)), 1, n, factorial(n) * factorial(n + 1) / 2**n),
        (k, 5, 2, S(1) / 12),
    ],
)
def test_finite_products_as_a_textbook_has_them(factor, lower, upper, expected):
    assert multiply(factor, (k, lower, upper)) == expected
    assert mistakes(expected, factor, (k, lower, upper), RANGES | {N: range(1, 6)}) == []


@pytest.mark.parametrize(
    ("factor", "lower", "upper"),
    [
        (k - 3, 1, n),
        (1 / (k - 3), 1, n),
        ((k**2 - 1) / (k - 1), 0, n),
        (k, 1, z),
        (k, m, n),
        (m * k + 1, 1, n),
        (k**2 + 1, 1, n),
        ((k**3 - 1) / (k**3 + 1), 2, n),
        (1 + (-1) ** k / k, 2, n),
        (log(k + 1) / log(k), 1, n),
        (cos(pi / 2**k), 1, n),
        (cos(2**k * pi / 7), 0, n),
        (2 * cos(2**k * x) - 1, 0, n),
        (2**n - 2**k, 0, n - 1),
        (sin(k), 0, n),
        (Abs(k - S.Half), 0, n),
        (Piecewise((2, k < 3), (k, True)), 1, n),
        (cos(pi * k / N), 1, N - 1),
        (cos(2 * pi * k / (2 * n + 1)), 1, n),
        (cos(pi * k / (2 * n + 1)), 1, 2 * n),
        (sin(x + pi * k / N), 0, N - 1),
        (sin(pi * k / N), 1, floor(N / 2)),
        (x**2 - 2 * x * cos(pi * k / N) + 1, 1, N - 1),
        (x - cos((2 * k - 1) * pi / (2 * N)), 1, N),
        (3 + 2 * cos(2 * pi * k / N), 1, N),
        (gamma(x + k / N), 0, N - 1),
    ],
)
def test_finite_products_hold_at_every_integer(factor, lower, upper):
    answer = multiply(factor, (k, lower, upper))
    assert not answer.has(Product)
    assert mistakes(answer, factor, (k, lower, upper), RANGES | {N: range(1, 7)}) == []


@pytest.mark.parametrize(
    ("factor", "lower", "expected"),
    [
        (1 - 1 / (4 * k**2), 1, 2 / pi),
        (1 + x**2 / k**2, 1, sinh(pi * x) / (pi * x)),
        (cos(x / 2**k), 1, sin(x) / x),
        (sec(pi / 2**k), 2, pi / 2),
        ((k**3 - 1) / (k**3 + 1), 2, S(2) / 3),
        (1 + 1 / k**3, 1, cosh(sqrt(3) * pi / 2) / pi),
        ((1 + x / k) * exp(-x / k), 1, exp(-EulerGamma * x) / gamma(x + 1)),
        ((1 + 1 / k) ** x / (1 + x / k), 1, gamma(x + 1)),
        (E * (1 - 1 / k**2) ** (k**2), 2, pi * exp(-S(3) / 2)),
        (1 + (-1) ** k / (2 * k + 1), 0, sqrt(2)),
        (1 + 1 / (2**k + 1), 1, 2),
        (atan(k + 1) / atan(k), 1, 2),
        (1 - 1 / F(k) ** 4, 3, GoldenRatio**5 / 12),
        (1 - 1 / F(2 * k), 2, GoldenRatio / 3),
        (1 + 1 / (k**2 + 1), -oo, sinh(sqrt(2) * pi) ** 2 / sinh(pi) ** 2),
        (1 - 1 / k, 2, 0),
        (1 + 1 / k, 1, oo),
        (k, 0, 0),
        (1 - 4 / k**2, 1, 0),
        (1 / (1 - 4 / k**2), 1, nan),
    ],
)
def test_infinite_products(factor, lower, expected):
    assert multiply(factor, (k, lower, oo)) == expected


def test_roots_that_are_neither_real_nor_imaginary():
    factor, limits = 1 + S(5) / (2 * k**4), (k, 4, oo)
    answer = multiply(factor, limits)
    assert not answer.has(Product, gamma)
    assert not is_refuted(answer, factor, limits)
    assert is_refuted(answer + S(1) / 1000, factor, limits)


def test_conditions_of_infinite_products():
    assert multiply(1 - x * y**k, (k, 0, oo)).args[0] == (qpochhammer(x, y, oo), abs(y) < 1)
    assert multiply(1 + x ** (2**k), (k, 0, oo)).args[0] == (1 / (1 - x), abs(x) < 1)
    assert [multiply(1 + x / k, (k, 1, oo)).subs(x, i) for i in (-S.Half, 0)] == [0, 1]
    assert [multiply(1 - m**2 / k**2, (k, 1, oo)).subs(m, i) for i in range(3)] == [1, 0, 0]
    assert [multiply(1 - 1 / k**2, (k, n, oo)).subs(n, i) for i in range(3)] == [nan, 0, S.Half]


def test_a_factor_zero_hides_no_pole():
    factor, limits = 1 + (-1) ** k / (k - 3), (k, 1, n)
    assert mistakes(multiply(factor, limits), factor, limits) == []


@pytest.mark.parametrize("factor", [(k - S(7) / 2) ** a, (x * k) ** a, (-1 - k) ** a, (k + x) ** a])
def test_a_power_with_any_exponent_keeps_its_branch(factor):
    assert mistakes(multiply(factor, (k, 1, n)), factor, (k, 1, n)) == []


def test_a_leading_coefficient_may_vanish():
    assert multiply(x + k * y, (k, 1, n)).subs(y, 0) == x**n


def test_unknown_functions():
    X = IndexedBase("X")
    assert multiply(f(k + 1) / f(k), (k, 1, n)) == f(n + 1) / f(1)
    assert multiply(X[k + 1] / X[k], (k, 1, n)) == X[n + 1] / X[1]
    assert multiply(a * k * X[k], (k, 1, n)) == a**n * factorial(n) * Product(X[k], (k, 1, n))


def test_nested_products_and_sums():
    assert multiply(j / (j + 1), (j, 1, k), (k, 1, n)) == 1 / factorial(n + 1)
    assert summation(k * Product(j, (j, 1, k)), (k, 1, n), method=METHOD) == factorial(n + 1) - 1


def test_the_index_may_be_its_own_limit():
    assert multiply(y, (y, 1, y)) == factorial(y)


def test_long_ranges_and_floats():
    assert multiply(1 - 1 / k**2, (k, 2, 10**9)) == S(10**9 + 1) / (2 * 10**9)
    assert abs(multiply(1 + 0.25 / k**2, (k, 1, oo)) - 2 * sinh(pi / 2) / pi) < 1e-14


@pytest.mark.parametrize(
    ("factor", "upper"),
    [(k**k, n), (sin(k), n), (1 + 1 / factorial(k), oo), (-1, oo), (1 + x * k, oo), ((k + y) ** x, n)],
)
def test_what_has_no_formula_stays(factor, upper):
    assert multiply(factor, (k, 1, upper)) == Product(factor, (k, 1, upper))


def test_explain_names_the_cause():
    assert "Barnes" in str(explain(Product(k**k, (k, 1, n))))


def test_random_products():
    faults, closed, _ = run(range(30))
    assert faults == []
    assert closed >= 27


def test_powers_of_zero():
    assert multiply(0**k, (k, 0, oo)) in (0, Product(0**k, (k, 0, oo)))
