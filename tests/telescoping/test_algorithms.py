"""Reduction and the shear give the pair that the paper's baseline gives."""

import random
from dataclasses import replace

import pytest
from sympy import Mul, Rational, binomial, factorial, symbols

from sympy_ext_zeil import LimitExceededError, zeilberger
from sympy_ext_zeil.algebra.fraction import Frac
from sympy_ext_zeil.telescoping import shear
from sympy_ext_zeil.telescoping.existence import obstruction
from sympy_ext_zeil.telescoping.gosper_form import SHIFT, rational_part
from sympy_ext_zeil.telescoping.problem import read_problem
from sympy_ext_zeil.telescoping.reducing import dependence
from sympy_ext_zeil.telescoping.search import by_systems

n, k = symbols("n k", integer=True)
a, x = symbols("a x")


def random_term(seed):
    rng = random.Random(seed)

    def form(slope=1):
        return rng.randint(-slope, slope) * n + rng.choice([-1, 1, 1, slope]) * k + rng.randint(-3, 3)

    pole = rng.choice([form(), form(2), form() ** 2 + 1, form() + a, a * k + 1, n * k + 1])
    rational = rng.choice(
        [1, form(), 1 / pole, k**3 / pole**2, 1 / (pole * pole.subs(k, k + 2)), 1 / pole + n / form()]
    )
    gammas = (factorial(form(2)) ** rng.choice([-1, 1]) for _ in range(rng.choice([0, 0, 1, 2, 2])))
    return rational * Mul(*gammas) * rng.choice([1, 1, -1, 2]) ** k


def as_one_fraction(found):
    known, rest = found.certificate()
    return Frac.of(known) * Frac(rest)


def assert_algorithms_agree(term):
    problem = read_problem(term, n, k)
    in_k, in_n = problem.in_k, problem.in_n
    if obstruction(in_k, 1):
        return
    expected = by_systems(in_k, in_n, 1, carry=False)
    results = [by_systems(in_k, in_n, 1, carry=True), dependence.by_reduction(in_k, in_n, 1)]
    if not in_k.telescopes(0):  # a rational term is never sheared
        results.append(shear.by_shear(in_k, in_n, 1, lambda *flat: by_systems(*flat, 1, carry=True)))
    for found in results:
        assert found.coefficients == expected.coefficients
        assert as_one_fraction(found) == as_one_fraction(expected)
        assert [step.order for step in found.steps] == list(range(expected.order + 1))


@pytest.mark.parametrize("seed", range(80))
def test_random_terms(seed):
    assert_algorithms_agree(random_term(seed))


@pytest.mark.parametrize(
    "term",
    [
        k**2 + n,
        1 / (n * k + 1) - 1 / (n * k + n + 1) + k / (n + 2 * k),
        1 / (n + 2 * k) - 1 / (n + 2 * k + 1),
        binomial(n, k) ** 2 / ((k + 1) * (k + 9) * (k - 7)),
        binomial(n, k) ** 5,
        binomial(2 * k, k) * binomial(2 * n - 2 * k, n - k) / (k + 1),
        binomial(a + 2 * k, k) * binomial(x + 2 * n - 2 * k, n - k),
        binomial(k, 4 * n - 4 * k),
        x**k / factorial(3 * k + 7 * n),
    ],
    ids=str,
)
def test_chosen_terms(term):
    assert_algorithms_agree(term)


@pytest.mark.parametrize(
    ("term", "order", "algorithm", "slope"),
    [
        (1 / ((n + 5 * k + 1) * (2 * n + 7 * k + 2)), 11, "partial fractions", 0),
        (1 / (n + 7 * k + 1) ** 2 + k / (n - 6 * k + 2) ** 2, 18, "partial fractions", 0),
        (binomial(n, k) ** 2 / ((k + 1) * (k + 30)), 1, "reduction", 0),
        (1 / factorial(5 * k + 11 * n), 5, "linear systems", -2),
        (binomial(2 * n, 2 * k) ** 3, 3, "linear systems", 0),
    ],
    ids=str,
)
def test_the_steps_show_what_ran(term, order, algorithm, slope):
    pair = zeilberger(term, n, k)
    assert pair.order == order
    assert {(step.algorithm, step.shear) for step in pair.steps} == {(algorithm, slope)}

    def at(expression, i, j):
        return expression.subs({n: 40 + i, k: 3 + j})

    left = sum(at(coefficient, 0, 0) * at(term, i, 0) for i, coefficient in enumerate(pair.coefficients))
    assert left == at(pair.certificate * term, 0, 1) - at(pair.certificate * term, 0, 0)
    assert isinstance(left, Rational)


def test_orders_below_the_lower_bound_are_not_tried():
    outcomes = [step.outcome for step in zeilberger(1 / (n + 6 * k), n, k).steps]
    assert outcomes == ["below the lower bound"] * 6 + ["solved"]
    with pytest.raises(LimitExceededError, match="max_order"):
        zeilberger(binomial(n, k) / (n + 150 * k + 1), n, k)


def test_a_wrong_move_or_coefficient_fails_the_check():
    problem = read_problem(binomial(n, k) / ((k + 4) * (n + 2 * k)), n, k)
    found = dependence.by_reduction(problem.in_k, problem.in_n, 1)
    kernel, source = SHIFT.times(problem.in_k, rational_part(problem.in_k) ** -1), found._source
    assert dependence.holds(source, kernel, found.coefficients)
    assert not dependence.holds(source, kernel, [-found.coefficients[0], *found.coefficients[1:]])
    first, *later = source.orders
    wrong = first.moves[0]._replace(y=first.moves[0].y.negated())
    spoiled = replace(source, orders=[first._replace(moves=[wrong, *first.moves[1:]]), *later])
    assert not dependence.holds(spoiled, kernel, found.coefficients)
