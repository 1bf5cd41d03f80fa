"""Sums as people type them, with symbols that have no assumptions."""

import pytest
import sympy
from oracle import METHOD, added_up, derived, same, total
from sympy import (
    Eq,
    Function,
    I,
    IndexedBase,
    KroneckerDelta,
    MatrixSymbol,
    Piecewise,
    Rational,
    Sum,
    Symbol,
    bell,
    binomial,
    cos,
    exp,
    factorial,
    harmonic,
    legendre,
    log,
    pi,
    sin,
    sinh,
    symbols,
)

from sympy_ext_zeil import Recurrence, ZeilbergerError, find_recurrence, prove_identity

i, j, k, n, r = symbols("i j k n r")
N = Symbol("N", integer=True, nonnegative=True)
HUGE = factorial(2000)


@pytest.mark.parametrize("diagonal", [Piecewise((1, Eq(i, j)), (0, True)), KroneckerDelta(i, j)], ids=str)
def test_no_index_gets_free(diagonal):
    answer = derived(diagonal, (i, 0, n - 1), (j, 0, n - 1))
    assert answer.free_symbols == {n}
    assert [answer.subs(n, size) for size in range(-2, 4)] == [2, 1, 0, 1, 2, 3]


@pytest.mark.parametrize(
    ("summand", "special"),
    [
        ((1 + r) ** k, 0),
        ((1 + r) ** -k, 0),
        (k * (r**2 - 3) ** k, -2),
        ((r / 3) ** k, 3),
        (exp(k * r), 2 * pi * I),
        (sin(r) ** k, pi / 2),
        (sinh(k * r), 0),
        (cos(k * r), 0),
        (cos(k * r), 4 * pi),
    ],
    ids=str,
)
def test_a_ratio_that_can_be_one_has_its_branch(summand, special):
    answer = derived(summand, (k, 1, n))
    for point in ({n: size, r: value} for size in (-2, 0, 1, 5) for value in (special, Rational(2, 7))):
        point = {symbol: sympy.S(value) for symbol, value in point.items()}
        assert same(answer.subs(point), added_up(summand, (k, 1, n), point))


def test_a_few_indexed_terms():
    g = IndexedBase("g")
    answer = derived(g[k] * g[j], (j, k + 1, 2), (k, 0, 2))
    assert answer.expand() == g[0] * g[1] + g[0] * g[2] + g[1] * g[2]


def test_a_constant_matrix():
    A = MatrixSymbol("A", 2, 2)
    assert derived(A * binomial(N, k), (k, 0, N)) == 2**N * A
    assert derived(A * binomial(n, k), (k, 0, n)).subs(n, 3).doit() == 8 * A


@pytest.mark.parametrize(
    "summand", [binomial(N, k) ** 2, harmonic(k) ** 2, (2 * k + 1) * legendre(k, r)], ids=str
)
def test_with_evaluation_off(summand):
    question = Sum(summand, (k, 0, N))
    with sympy.evaluate(False):
        answer = question.doit(method=METHOD)
    assert answer == derived(summand, (k, 0, N)) != question


def test_no_branch_that_the_main_formula_covers():
    M = Symbol("M", integer=True, positive=True)
    summand = sin(pi * (k - 1) / M)
    answer = derived(summand, (k, 1, M))
    assert not answer.has(Piecewise, Sum)
    assert all(same(answer.subs(M, m), added_up(summand, (k, 1, M), {M: sympy.S(m)})) for m in range(1, 7))


@pytest.mark.parametrize(
    "summand",
    [HUGE * harmonic(k) ** 2, log(HUGE) * binomial(N, k), (2 * k + 1) * legendre(k, HUGE)],
    ids="abc",
)
def test_integers_too_long_to_print(summand):
    values = [added_up(summand, (k, 0, N), {N: sympy.S(size)}) for size in range(3)]
    answer = derived(summand, (k, 0, N))
    assert not answer.has(Sum)
    assert [answer.subs(N, size) for size in range(3)] == values
    assert find_recurrence(Sum(summand, (k, 0, N)), N).terms(3) == values


def test_messages_leave_out_integers_too_long_to_print():
    S = Function("S")
    with pytest.raises(ZeilbergerError, match=r"about 5736 digits.*bell\(k\*\*2\) is not"):
        prove_identity(Sum(HUGE * bell(k**2), (k, 0, N)), HUGE * Sum(bell(k**2), (k, 0, N)), N)
    with pytest.raises(ZeilbergerError, match=r"inconsistent.*about 5736 digits"):
        Recurrence.from_equation(S(N + 1) - S(N), S(N), [HUGE, HUGE + 1])
    with pytest.warns(UserWarning, match="max_shift"):
        total(1 / (k + HUGE), (k, 0, N))


def test_cases_that_are_free_of_the_index_stay_factors():
    a, b, low, high = symbols("a b low high", integer=True)
    delta = KroneckerDelta(a, b)
    assert derived(delta, (k, 1, 3)) == 3 * delta
    assert derived(abs(a) * binomial(N, k), (k, 0, N)) == 2**N * abs(a)
    answer = derived((KroneckerDelta(a, low) + r) * n, (k, low, high))
    assert (answer - (KroneckerDelta(a, low) + r) * n * (high - low + 1)).expand() == 0


def test_a_polynomial_of_a_cosine():
    summand = binomial(2 * k, k) * binomial(2 * N - 2 * k, N - k) * cos((N - 2 * k) * r)
    assert derived(summand, (k, 0, N)) == 4**N * legendre(N, cos(r))
