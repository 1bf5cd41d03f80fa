"""Sums with sines, and with constants that are related to the roots of their own recurrences."""

import pytest
from sympy import (
    Add,
    Eq,
    I,
    Mod,
    Piecewise,
    Rational,
    Sum,
    binomial,
    chebyshevt,
    chebyshevu,
    cos,
    fibonacci,
    floor,
    harmonic,
    nan,
    pi,
    sin,
    sqrt,
    summation,
    symbols,
    zoo,
)

from sympy_ext_zeil import NotHypergeometricError, find_recurrence, sum_recurrence

n, k = symbols("n k", integer=True, nonnegative=True)
x, y = symbols("x y")
POINT = {x: Rational(3, 7), y: Rational(6, 5)}
GOLDEN = (1 + sqrt(5)) / 2

RELATED = [
    fibonacci(k) / GOLDEN**k,
    k * fibonacci(k) * GOLDEN ** (n - k),
    chebyshevu(k, sqrt(2)) / (1 + sqrt(2)) ** k,
    chebyshevt(k, sqrt(5) / 2) * fibonacci(n - k),
    I**k * (-1) ** floor(k / 2),
]
WAVES = [
    cos(k * x),
    binomial(n, k) * cos(k * x),
    binomial(n, k) ** 2 * cos(pi * k / 3),
    cos(k * x) * sin((n - k) * y),
    fibonacci(k) * cos(pi * k / 3),
    chebyshevt(k, x) * sin(2 * pi * k / 5),
    sin(2 * pi * k / 5) / (k + 1),
    harmonic(k) * sin(k * x),
]


def assert_are_the_sums(values, summand):
    for i, value in enumerate(values):
        expected = Add(*(summand.subs({n: i, k: j}) for j in range(i + 1)))
        assert abs(complex(value.subs(POINT).evalf(30)) - complex(expected.subs(POINT).evalf(30))) < 1e-9


def recurrences(summand):
    return find_recurrence(Sum(summand, (k, 0, n)), n), sum_recurrence(summand, (k, 0, n), n)


@pytest.mark.parametrize("summand", RELATED, ids=str)
def test_a_related_constant_leaves_the_recurrence_defined(summand):
    for recurrence in recurrences(summand):
        assert not recurrence.rhs.has(zoo, nan)
        assert_are_the_sums(recurrence.terms(7), summand)


@pytest.mark.parametrize("summand", WAVES, ids=str)
def test_a_real_sum_has_a_real_recurrence(summand):
    for recurrence in recurrences(summand):
        assert not any(part.has(I) for part in (*recurrence.coefficients, recurrence.rhs))
        assert_are_the_sums(recurrence.terms(7), summand)


def test_a_right_side_with_cases_is_real():
    summand = floor(k / 2) * cos(pi * k / 3)
    recurrence = sum_recurrence(summand, (k, 0, n), n)
    assert not recurrence.rhs.has(I)
    assert_are_the_sums(recurrence.terms(7), summand)


@pytest.mark.parametrize("summand", [*RELATED, *WAVES[4:6]], ids=str)
def test_closed_forms(summand):
    formula = summation(summand, (k, 0, n), method="zeilberger_linsys")
    assert not formula.has(Sum)
    assert formula.has(I) == summand.has(I)
    assert_are_the_sums([formula.subs(n, i).doit() for i in range(7)], summand)


@pytest.mark.parametrize(("weight", "is_tail"), [(k, False), (Mod(k, 2), True)], ids=str)
def test_a_coefficient_that_vanishes_exactly_at_the_imaginary_unit(weight, is_tail):
    j = symbols("j", integer=True)
    inner = Sum(weight * cos(pi * j / 2), (j, k, n) if is_tail else (j, 0, k))
    recurrence = find_recurrence(Sum(inner, (k, 0, n)), n)
    assert recurrence.terms(8) == [
        sum(inner.subs({n: i, k: h}).doit() for h in range(i + 1)) for i in range(8)
    ]


@pytest.mark.parametrize("condition", [Eq(x, 1), x > 1], ids=str)
def test_cases_on_a_parameter_are_not_read_as_the_first_case(condition):
    summand = Piecewise((fibonacci(k), condition), (k * fibonacci(k), True))
    with pytest.raises(NotHypergeometricError, match="its cases depend on a parameter"):
        find_recurrence(Sum(summand, (k, 0, n)), n)
    assert_are_the_sums(
        [summation(summand, (k, 0, n), method="zeilberger_linsys").subs(n, i) for i in range(5)], summand
    )


@pytest.mark.parametrize("weight", [1, k, binomial(n, k) / (k + 1), fibonacci(k)], ids=str)
@pytest.mark.parametrize("root", [-1, I], ids=str)
def test_a_root_of_unity_to_an_integer_parameter(weight, root):
    m = symbols("m", integer=True)
    summand = weight * root ** (k * m)
    for recurrence in recurrences(summand):
        terms, formula = recurrence.terms(5), recurrence.solve()
        for value in range(4):
            assert_are_the_sums([term.subs(m, value) for term in terms], summand.subs(m, value))
            if formula is not None:
                assert_are_the_sums(
                    [formula.subs(n, i).subs(m, value) for i in range(5)], summand.subs(m, value)
                )


@pytest.mark.parametrize("weight", [1, k, fibonacci(k)], ids=str)
def test_a_root_of_unity_beside_a_parameter(weight):
    m = symbols("m", integer=True)
    summand = weight * (-1) ** (k * m) * x**k
    for recurrence in recurrences(summand):
        for point in ([(x, 1), (m, 0)], [(x, -1), (m, 1)], [(x, 2), (m, 1)]):
            assert_are_the_sums([term.subs(point) for term in recurrence.terms(5)], summand.subs(point))


def test_a_q_sum_with_cases_by_parity():
    summand = Piecewise((1, Eq(Mod(k, 2), 0)), (k, True)) / (2**k + 1)
    answer = summation(summand, (k, 0, n), method="zeilberger_linsys")
    assert_are_the_sums([answer.subs(n, i).doit() for i in range(5)], summand)


def test_half_an_alternating_row_of_harmonic_numbers():
    summand = (-1) ** k * binomial(n, k) * harmonic(k + 2)
    formula = summation(summand, (k, 0, floor(n / 2)), method="zeilberger_linsys")
    assert not formula.has(Sum)
    for i in range(9):
        assert formula.subs(n, i) == sum(summand.subs({n: i, k: j}) for j in range(i // 2 + 1))
