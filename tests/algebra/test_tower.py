"""Elements of a tower are compared with their numerical values."""

import pytest
from sympy import I, Rational, Symbol, sqrt

from sympy_ext_zeil.algebra import polynomials
from sympy_ext_zeil.algebra.fraction import Frac
from sympy_ext_zeil.algebra.ring import Ring
from sympy_ext_zeil.algebra.tower import AlgebraicTower


def assert_equal(ring, one, other):
    a, b = (ring.expanded(v.numerator) / ring.expanded(v.denominator) for v in (one, other))
    assert abs((a / b).subs("x", Rational(3, 7)).evalf(40) - 1) < 1e-30


def test_radicals_leave_a_denominator():
    ring = Ring([Symbol("x"), sqrt(2), 3 ** Rational(1, 3), I])
    x, a, b, i = ring.ctx.gens()
    top, bottom = a**3 + b**4, x + a * b + i * b**2
    value = AlgebraicTower.of_radicals(ring).quotient(top, bottom)
    assert polynomials.variables_of(value.denominator) == [0]
    assert value.numerator.degrees()[1:] == (1, 2, 1)
    assert_equal(ring, value, Frac(top, bottom))


def test_dependent_radicals_do_not_make_a_denominator_zero():
    ring = Ring([sqrt(2), sqrt(3), sqrt(6)])
    a, b, c = ring.ctx.gens()
    assert_equal(ring, AlgebraicTower.of_radicals(ring).quotient(a, a * b + c), Frac(a, a * b + c))


@pytest.fixture
def nested():
    t = Symbol("x")
    inner = sqrt((1 + t) / (2 - t))
    ring = Ring([t, inner, (1 + inner / t) ** Rational(1, 3)])
    x, u, v = ring.ctx.gens()
    return ring, AlgebraicTower({1: (2 - x) * u**2 - 1 - x}).extended(2, x * v**3 - x - u)


def test_nested_roots_of_rational_functions(nested):
    ring, tower = nested
    x, u, v = ring.ctx.gens()
    power = Frac((u + v) ** 7)
    assert tower.remainder(power).numerator.degrees()[1:] == (1, 2)
    assert_equal(ring, tower.remainder(power), power)
    value = tower.quotient(v**5, u + v + x)
    assert polynomials.variables_of(value.denominator) == [0]
    assert_equal(ring, value, Frac(v**5, u + v + x))


def test_the_norm_gives_a_minimal_polynomial():
    ring = Ring([Symbol("x"), sqrt(2), sqrt(3)])
    x, a, b = ring.ctx.gens()
    assert AlgebraicTower.of_radicals(ring).norm(x - a - b) == x**4 - 10 * x**2 + 1
