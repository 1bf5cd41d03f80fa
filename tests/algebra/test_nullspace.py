"""Null spaces over polynomials, by each algorithm, and with unlucky primes and points."""

import random
from itertools import chain

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix

from sympy_ext_zeil.algebra import modular, null_lifting, null_vector, polynomials
from sympy_ext_zeil.algebra.backend import context
from sympy_ext_zeil.algebra.linear_factors import linear_factors
from sympy_ext_zeil.algebra.nullspace import nullspace

ctx = context(3)
_, x, y = ctx.gens()
zero, one = ctx.constant(0), ctx.constant(1)
PRIME = 2**62 - 57


def draw_first(monkeypatch, *unlucky):
    primes = modular.random_primes
    monkeypatch.setattr(modular, "random_primes", lambda random: chain(unlucky, primes(random)))


def random_matrix(seed, height, width, variables=(x,), degree=3):
    rng = random.Random(seed)

    def entry():
        if rng.random() < 0.2:
            return zero
        return sum((rng.randint(-9, 9) * v**i for v in variables for i in range(degree + 1)), zero)

    return [[entry() for _ in range(width)] for _ in range(height)]


def product(left, right):
    return [[sum((p * q for p, q in zip(row, column)), zero) for column in zip(*right)] for row in left]


def assert_is_the_basis(rows, width, basis):
    at_a_point = Matrix(
        len(rows), width, [int(entry(0, 10**9 + 7, 998244353)) for row in rows for entry in row]
    )
    pivots = at_a_point.to_DM().rref()[1]
    free = [column for column in range(width) if column not in pivots]
    assert len(basis) == len(free)
    for vector, column in zip(basis, free):
        assert not any(entry for (entry,) in product(rows, [[entry] for entry in vector]))
        assert vector[column].leading_coefficient() > 0
        assert not any(vector[column + 1 :])
        assert not any(vector[other] for other in free if other != column)
        assert polynomials.gcd(vector).is_one()


@settings(max_examples=120)
@given(st.integers(0, 10**6), st.integers(1, 7), st.integers(0, 2), st.integers(0, 2), st.booleans())
def test_matrices_of_every_rank(seed, rank, nullity, more_rows, has_parameter):
    rank = min(rank, 4) if has_parameter else rank
    variables = (x, y) if has_parameter else (x,)
    rows = product(
        random_matrix(seed, rank + more_rows, rank, variables, 1),
        random_matrix(seed + 1, rank, rank + nullity, variables, 2),
    )
    assert_is_the_basis(rows, rank + nullity, nullspace(ctx, rows, rank + nullity))


def test_empty_and_zero_matrices():
    assert nullspace(ctx, [], 2) == nullspace(ctx, [[zero, zero]], 2) == [[one, zero], [zero, one]]
    assert nullspace(ctx, [], 0) == []


def test_a_zero_column_in_a_large_matrix():
    rows = [[*row[:2], zero, *row[2:]] for row in random_matrix(1, 6, 6, degree=6)]
    assert nullspace(ctx, rows, 7) == [[zero, zero, one, zero, zero, zero, zero]]


def with_common_factors():
    """A matrix whose maximal minors share rational roots, integer roots and an irreducible factor."""
    factors = [x, x - 3, 2 * x + 1, x**2 + 1, x + 2]
    middle = [[factor if i == j else zero for j in range(5)] for i, factor in enumerate(factors)]
    return product(product(random_matrix(2, 5, 5, degree=0), middle), random_matrix(3, 5, 6, degree=60))


def test_minors_with_common_factors():
    rows = with_common_factors()
    assert_is_the_basis(rows, 6, nullspace(ctx, rows, 6))


@pytest.mark.parametrize("width", [5, 6])
def test_a_point_at_which_the_rank_drops(monkeypatch, width):
    rows = [row[:width] for row in with_common_factors()]
    monkeypatch.setattr(modular, "random_point", lambda random, size, bits: [3] * size)
    assert len(modular.Specialization.of(rows[0]).independent_lines(rows)[0]) == 4
    assert_is_the_basis(rows, width, nullspace(ctx, rows, width))


def first_right(candidates, rows):
    vector = next(v for v in candidates if not any(e for (e,) in product(rows, [[entry] for entry in v])))
    assert polynomials.gcd(vector).is_one()
    return polynomials.primitive(vector)


def by_each_method(rows):
    return [
        first_right(null_vector.candidates_by_minors(rows, 1), rows),
        first_right(null_lifting.candidates_by_images(rows, [1]), rows),
    ]


@pytest.mark.parametrize(
    "change",
    [
        lambda entry, prime: entry + prime * x**9,
        lambda entry, prime: entry * prime,
        lambda entry, prime: entry * (x + 1) + prime,
    ],
    ids=["degree drops", "rank drops", "common factor appears"],
)
def test_an_unlucky_prime_is_passed_over(monkeypatch, change):
    draw_first(monkeypatch, PRIME)
    rows = random_matrix(4, 4, 5)
    rows[0] = [change(entry, PRIME) for entry in rows[0]]
    assert by_each_method(rows) == nullspace(ctx, rows, 5) * 2


def test_tiny_primes_are_passed_over(monkeypatch):
    rows = random_matrix(5, 4, 5)
    expected = nullspace(ctx, rows, 5)
    draw_first(monkeypatch, 2, 3, 5, 7, 101)
    assert by_each_method(rows) == expected * 2


def test_minors_of_a_matrix_of_many_rows():
    rows = [[6 * entry for entry in row] for row in random_matrix(8, 26, 27, degree=1)]
    assert by_each_method(rows) == nullspace(ctx, rows, 27) * 2


def with_a_small_null_vector(variables):
    """Its minors are the determinant of the left factor times those of the right one."""
    right = random_matrix(7, 4, 5, variables, degree=1)
    return product(random_matrix(6, 4, 4, variables, degree=4), right), nullspace(ctx, right, 5)[0]


@pytest.mark.parametrize("variables", [(1, 2), (2, 1), (0, 1, 2)])
def test_images_agree_with_elimination(variables):
    rows, expected = with_a_small_null_vector([ctx.gen(variable) for variable in variables])
    assert first_right(null_lifting.candidates_by_images(rows, variables), rows) == expected


@pytest.mark.parametrize(
    "vector",
    [
        [zero, zero, x * y],
        [zero, zero, one],
        [x + y, 2 * x + 2 * y, x**5 - y],
        [x**9, one, y**7],
        [3**200 * x + 1, y - 5**90, 7**70 * x * y + 1],
        [PRIME * y**3 + x, x + 1, y + 2],
        [x + 1, y, PRIME * x**2 * y + 1],
    ],
    ids=range(7),
)
def test_images_of_vectors_with_zero_equal_sparse_and_long_entries(monkeypatch, vector):
    draw_first(monkeypatch, PRIME)
    a, b, c = vector
    rows = product([[x + 1, y], [y - 3, x * x]], [[c, zero, -a], [zero, c, -b]])
    assert first_right(null_lifting.candidates_by_images(rows, (1, 2)), rows) == polynomials.primitive(vector)


@pytest.mark.parametrize("proved", [True, False])
def test_a_large_matrix_with_parameters_and_two_free_columns(proved):
    variables = ctx.gens()
    left = random_matrix(9, 5, 4, variables, degree=9)
    right = random_matrix(10, 4, 6, variables, degree=1)
    assert nullspace(ctx, product(left, right), 6, proved=proved) == nullspace(ctx, right, 6)


def test_linear_factors_leave_the_rest_whole():
    rest = (x**2 + 1) * (x**3 + x + 1)
    poly = -6 * (2 * x + 3) ** 2 * x * rest
    found = linear_factors(poly, 1)
    assert found.expand() == poly
    assert {repr(factor): power for factor, power in found.powers.items()} == {
        "2*x1 + 3": 2,
        "x1": 1,
        str(rest): 1,
    }


def test_a_large_matrix_of_numbers():
    rng = random.Random(0)
    rows = [[ctx.constant(rng.randint(1, 9)) for _ in range(57)] for _ in range(56)]
    assert_is_the_basis(rows, 57, nullspace(ctx, rows, 57))
