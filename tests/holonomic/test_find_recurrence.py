"""find_recurrence against terms added up, and against published recurrences."""

import pytest
from random_sequences import added_up, random_sum, verdict
from sympy import (
    Abs,
    Eq,
    Function,
    Max,
    Piecewise,
    Product,
    Rational,
    S,
    Sum,
    bell,
    besseli,
    besselj,
    binomial,
    chebyshevt,
    cos,
    factorial,
    fibonacci,
    floor,
    harmonic,
    hermite,
    laguerre,
    legendre,
    oo,
    rf,
    subfactorial,
    symbols,
)

from sympy_ext_zeil import (
    LimitExceededError,
    NotHypergeometricError,
    Recurrence,
    UndecidedError,
    ZeilbergerError,
    find_recurrence,
    prove_identity,
    sum_recurrence,
)

n, m = symbols("n m", integer=True, nonnegative=True)
k, j, i = symbols("k j i", integer=True)
x, a = symbols("x a")
C, H = binomial, harmonic
GENERIC = {x: Rational(3, 7), a: Rational(5, 11)}
APERY = (n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3


def row(summand, lower=0, upper=n):
    return Sum(summand, (k, lower, upper))


def assert_terms(found, expr, first=0, point=GENERIC):
    stop = found.start + found.order + 6
    for index, term in list(enumerate(found.terms(stop)))[first:]:
        expected = added_up(expr, {**point, n: S(index)})
        assert abs((added_up(term, point) - expected).evalf(40)) < 1e-25, index


@pytest.mark.parametrize(
    "total",
    [
        row(C(n, k) * C(n + k, k) * Sum(C(k, j) ** 3, (j, 0, k))),
        row(
            (C(n, k) * C(n + k, k)) ** 2
            * (H(n, 3) + Sum((-1) ** (j - 1) / (2 * j**3 * C(n, j) * C(n + j, j)), (j, 1, k)))
        ),
    ],
    ids=["Strehl", "Apery"],
)
def test_double_sums_obey_aperys_recurrence(total):
    found = find_recurrence(total, n)
    assert [(c - known).expand() for c, known in zip((*found.coefficients, found.rhs), (*APERY, 0))] == [
        0
    ] * 4
    assert_terms(found, total)


@pytest.mark.parametrize(
    ("expr", "order"),
    [
        (row((-1) ** k * C(n, k) * C(3 * k, n)), 1),
        (row((1 + 3 * (n - 2 * k) * H(k)) * C(n, k) ** 3), 1),
        (row(C(n, k) ** 2 * H(k)), 2),
        (row(H(k) * H(n - k)), 3),
        (row(H(2 * k + 1, 2) / (k + 1)), 4),
        (row(C(n, k) * H(k + a)), 3),
        (row(C(n, k) * subfactorial(k)), 1),
        (row(fibonacci(k) * fibonacci(n - 2 * k)), 6),
        (row(legendre(k, x) * legendre(n - k, x)), 2),
        (row(laguerre(k, x) * laguerre(n - k, a)), 2),
        (row(chebyshevt(k, x) * chebyshevt(n - k, x)), 2),
        (row(C(n, k) * hermite(k, x) * a ** (n - k)), 2),
        (row((2 * k + 1) * besselj(k, x) ** 2), 4),
        (row(C(n, k) * besseli(k + a, x)), 3),
        (row(cos(k) * H(k)), 5),
        (row(Product(j**2 + 1, (j, 1, k))), 2),
        (row(Product(n - j, (j, k, 2 * k - 1)), 1), 4),
        (row(Piecewise((H(k), 2 * k < n), (1, True))), 6),
        (row(C(n, k) * H(k), 0, floor(n / 2)), 6),
        (row(rf(-n / 2, k) * rf(a, k) / (factorial(k) * factorial(k + 1))), 6),
        (Sum(C(i + j, i) ** 2 * C(4 * n - 2 * i - 2 * j, 2 * n - 2 * i), (i, 0, n), (j, 0, n)), 1),
        (Sum(Abs(i - j) * C(n, i) * C(n, j), (i, 0, n), (j, 0, n)), 1),
        (Sum(Max(i, j), (i, 0, n), (j, 0, n)), 1),
        (Sum(C(n, k) * C(k, j) * C(j, i) ** 2, (i, 0, j), (j, 0, k), (k, 0, n)), 2),
        (row(Sum(C(n, j), (j, 0, k)) ** 2), 2),
        (row(Sum(1 / (j + 1), (j, n, k))), 2),
        (factorial(n) * row(1 / factorial(k)) + row(C(n, k)), 3),
        (row(C(n, k) ** 3) * row(1 / factorial(k)), 4),
        (legendre(n, x) ** 2, 3),
        (factorial(n) * row((-1) ** k / factorial(3 * k), 0, floor(n / 3)), 1),
        ((n - 2) * C(2 * n, n) * row(C(n, k) / k**2, 1), 3),
    ],
    ids=str,
)
def test_terms_are_the_sums_added_up(expr, order):
    found = find_recurrence(expr, n)
    assert found.order <= order
    assert_terms(found, expr)


def test_a_terminating_series():
    assert_terms(find_recurrence(row(C(n, k) * H(k), 0, oo), n), row(C(n, k) * H(k)))


def test_the_sequence_begins_at_start():
    total = row(C(n, k) * H(k)) / (n - 2)
    found = find_recurrence(total, n, start=3)
    assert found.terms(3) == [S.NaN] * 3
    assert_terms(found, total, first=3)
    early = find_recurrence(row(fibonacci(k) * k), n, start=-4)
    assert [early.term(t) for t in range(-4, 4)] == [
        added_up(row(fibonacci(k) * k), {n: S(t)}) for t in range(-4, 4)
    ]


@pytest.mark.parametrize(
    "total",
    [row(C(n, k), 0, m), row(H(k), m), row(C(n, k) * x**k, m), row(C(n + k, k) / 2**k, 0, n + m)],
    ids=str,
)
def test_a_second_integer_stays_a_parameter(total):
    found = find_recurrence(total, n)
    for value in (0, 1, 4):
        assert_terms(found, total, point={**GENERIC, m: S(value)})


def test_sum_recurrence_keeps_the_boundary_terms():
    found = sum_recurrence(H(k) / k, (k, 1, n), n)
    assert found.order == 1
    assert_terms(found, row(H(k) / k, 1))


@pytest.mark.parametrize(
    ("values", "order"),
    [([1, 2, 4], 1), ([2, 5, 13], 2), ([3, 6, 14], 3), ([x + a, 2 * x + a, 4 * x + a], 2)],
    ids=str,
)
def test_minimal_drops_the_roots_that_the_values_lack(values, order):
    y = Function("y")
    whole = Recurrence.from_equation(Eq(y(n + 3), 6 * y(n + 2) - 11 * y(n + 1) + 6 * y(n)), y(n), values)
    assert (whole.minimal().order, whole.minimal().terms(12)) == (order, whole.terms(12))


def test_a_lower_order_that_fails_late_is_not_taken():
    y = Function("y")
    equation = (n - 40) * (y(n + 2) - 3 * y(n + 1) + 2 * y(n))
    whole = Recurrence.from_equation(equation, y(n), {0: 1, 1: 1, 42: 2})
    assert whole.minimal().terms(50) == whole.terms(50)


def test_proofs_take_the_same_sums():
    strehl = row(C(n, k) * C(n + k, k) * Sum(C(k, j) ** 3 + a * C(j, 6), (j, 0, k)))
    apery = row(C(n, k) ** 2 * C(n + k, k) ** 2)
    assert "Creative telescoping" in str(prove_identity(apery, strehl.subs(a, 0), n))
    assert prove_identity(apery, strehl.subs(a, 0), n).holds
    assert prove_identity(apery, strehl, n).counterexample == 6


def test_huge_integers_get_a_verdict():
    huge = factorial(2000)
    assert prove_identity(row(C(n, k) * huge), huge * 2**n, n).holds
    refuted = prove_identity(row(C(n, k) * (k + huge)), (n + huge) * 2**n, n)
    assert refuted.counterexample == 1
    assert "False" in str(refuted)
    assert prove_identity(row(k + huge * x), (n + 1) * (n / 2 + huge * x), n).holds


@pytest.mark.parametrize(
    ("expr", "error", "words"),
    [
        (row(k**n), NotHypergeometricError, r"k\*\*n"),
        (row(H(k) * floor(n / k), 1), NotHypergeometricError, r"floor\(n/k\)"),
        (row(C(n, k) * bell(k)), NotHypergeometricError, r"bell\(k\)"),
        (row(k / H(k), 1), NotHypergeometricError, r"harmonic\(k\)"),
        (row(legendre(k, n)), NotHypergeometricError, r"legendre\(k, n\)"),
        (row(H(k) / (k - 3)), UndecidedError, "pole"),
        (row(H(k) / 2**k / (n + k + 1), 0, oo), UndecidedError, "terminate"),
        ("n", ZeilbergerError, "string"),
    ],
    ids=str,
)
def test_refusals_name_their_cause(expr, error, words):
    with pytest.raises(error, match=words):
        find_recurrence(expr, n)


def test_limits_reach_the_engine():
    with pytest.raises(LimitExceededError, match="max_order"):
        find_recurrence(row(C(n, k) ** 4 * H(k)), n, max_order=3)


@pytest.mark.parametrize("seed", range(3, 13))
def test_random_sums_agree_with_their_terms(seed):
    assert verdict(random_sum(seed)) in ("closed", "recurrence", "refused")
