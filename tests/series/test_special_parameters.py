"""Series at special values of their parameters, on branch cuts, and on the boundary of their conditions."""

from itertools import pairwise

import mpmath
import pytest
from oracle import a, b, k, total, x
from sympy import I, Mod, S, Sum, Symbol, binomial, cos, factorial, gamma, lambdify, oo, sin

pytestmark = pytest.mark.usefixtures("no_fallback")
s = Symbol("s")


def number(value):
    return complex(value.evalf(20))


@pytest.mark.parametrize(
    "summand",
    [
        1 / gamma(k + a),
        40**k / gamma(k + a),
        k * x**k / gamma(k + a - 3),
        x**k / gamma(2 * k + a),
        x**k / factorial(k + a),
        binomial(b, k) * x**k / gamma(k + a),
        x**k / (factorial(k) * gamma(k + a)),
    ],
    ids=str,
)
def test_a_zero_hides_no_pole(summand):
    answer = total(summand, (k, 0, oo))
    for value in (S.Half, 4, 1, 0, -1, -3):
        point = {a: value, b: S(1) / 3, x: S(2) / 3}
        found, term = answer.subs(point), summand.subs(point)
        if isinstance(found, Sum):
            assert value < 4 and value != S.Half
        else:
            assert number(found) == pytest.approx(
                sum(number(term.subs(k, i)) for i in range(130 if summand.has(40) else 25)), rel=1e-11
            )


@pytest.mark.parametrize("summand", [a * x**k / (k + a), a / (k + a) ** s])
def test_an_undefined_term_gives_no_zero(summand):
    assert isinstance(total(summand, (k, 0, oo)).subs({x: S.Half, s: S(5) / 2}).subs(a, 0), Sum | type(S.NaN))


def test_a_factor_that_cannot_vanish_needs_no_condition():
    assert not total(x ** (k + a) / (k + a), (k, 0, oo)).has(Mod)


def by_terms(summand, first, step):
    """The first terms, and the rest by the Euler-Maclaurin formula."""
    term = lambdify(k, summand, "mpmath")
    head = sum(number(summand.subs(k, first + step * i)) for i in range(20))
    return head + complex(mpmath.sumem(lambda i: term(first + step * i), [20, mpmath.inf]))


@pytest.mark.parametrize("exponent", [S(7) / 2, 4 + I / 3])
@pytest.mark.parametrize("base", [1 - 2 * k, 7 - 3 * k, I - k, S.Half - I - k, -k - 1])
def test_powers_of_a_falling_base(base, exponent):
    answer = total(base**-s, (k, 0, oo)).subs(s, exponent)
    assert number(answer) == pytest.approx(by_terms(base**-exponent, 0, 1), rel=1e-8)


def test_the_published_value_on_the_cut():
    answer = total((1 - 2 * k) ** -s, (k, 0, oo)).subs(s, S(3) / 2)
    assert number(answer) == pytest.approx(1 + 1.68876j, rel=1e-5)


@pytest.mark.parametrize("offset", [S.Half, -S(7) / 3, 2 + I, 2 - I])
def test_each_half_of_a_bilateral_series_has_its_branch(offset):
    summand = (k + offset) ** -(S(7) / 2)
    expected = by_terms(summand, 0, 1) + by_terms(summand, -1, -1)
    for answer in (total((k + shift) ** -s, (k, -oo, oo)) for shift in (offset, a)):
        assert number(answer.subs({a: offset, s: S(7) / 2})) == pytest.approx(expected, rel=1e-8)


def test_a_base_that_changes_its_sign_among_the_terms():
    assert isinstance(total((a - k) ** -s, (k, 0, oo)).subs({a: S(5) / 2, s: S(7) / 2}), Sum)


@pytest.mark.parametrize(
    ("coefficient", "radius"),
    [
        (1 / (k**2 * binomial(2 * k, k)), 4),
        (binomial(2 * k, k) / k, S(1) / 4),
        (binomial(3 * k, k) / (2 * k + 1), S(4) / 27),
        (binomial(2 * k, k) ** 2 / (2 * k - 1), S(1) / 16),
        (1 / (3 * k + 1), 1),
    ],
    ids=str,
)
def test_on_the_circle_of_convergence(coefficient, radius):
    answer = total(coefficient * x**k, (k, 1, oo))
    sizes = [float(coefficient.subs(k, i) * radius**i) for i in range(1, 141)]
    for unit in (-1, I, -I, (-3 + 4 * I) / 5):
        terms = [size * complex(unit) ** i for i, size in enumerate(sizes, 1)]
        sums = [sum(terms[:count]) for count in range(40, 141)]
        while len(sums) > 1:  # Repeated means damp the oscillation.
            sums = [(first + second) / 2 for first, second in pairwise(sums)]
        assert number(answer.subs(x, unit * radius)) == pytest.approx(sums[0], rel=1e-9)


def test_a_pole_at_an_integer_in_disguise():
    one = cos(1) ** 2 + sin(1) ** 2
    assert total(1 / gamma(k + a - 1 + one), (k, 0, oo)).subs(a, 0).has(Sum)
