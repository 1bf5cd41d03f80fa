import itertools
import subprocess
import sys

import mpmath
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from sympy import Abs, Float, I, Rational, S, arg, asin, atan, exp, log, pi, re, sqrt, symbols

from sympy_ext_zeil.numerics import balls, sampling
from sympy_ext_zeil.numerics.comparison import Verdict, compare, holds, overall, sign

ZERO = log(6) - log(2) - log(3)
x, y = symbols("x y")


@given(st.integers(-60, 60))
def test_the_comparison_is_relative(exponent):
    scale = S(10) ** exponent
    assert compare(scale * 4 * (atan(S.Half) + atan(Rational(1, 3))), scale * pi) is Verdict.EQUAL
    assert compare(scale * (1 + exp(-30)), scale) is Verdict.DIFFERENT
    assert compare(scale * pi, S.Zero) is Verdict.DIFFERENT


def test_a_disguised_zero_is_zero_only_against_a_scale():
    assert compare(ZERO, S.Zero) is Verdict.UNKNOWN
    assert compare(ZERO, S.Zero, scale=balls.Ball(1)) is Verdict.EQUAL
    assert sign(ZERO) is None
    assert (sign(ZERO + exp(-300)), sign(3 - pi)) == (1, -1)


@pytest.mark.parametrize(
    "call",
    [
        lambda w: asin(2 + I * w, evaluate=False),
        lambda w: log(-1 + I * w, evaluate=False),
        lambda w: sp.Pow(-4 + I * w, S.Half, evaluate=False),
        lambda w: sp.asec(S.Half + I * w, evaluate=False),
        lambda w: sp.sign(w, evaluate=False),
        lambda w: sp.floor(w, evaluate=False),
    ],
)
def test_a_disguised_zero_chooses_no_side(call):
    for zero in (ZERO, -ZERO):
        assert compare(call(zero), call(S.Zero).doit()) is Verdict.UNKNOWN


def test_floats_limit_the_precision():
    assert compare(Float(0.1) * pi, pi / 10) is Verdict.EQUAL
    assert compare(Float(0.1000001) * pi, pi / 10) is Verdict.DIFFERENT


def test_what_is_undefined_confirms_nothing():
    assert compare(S.NaN, S.NaN) is Verdict.UNKNOWN
    assert compare(1 / ZERO, S.One) is Verdict.UNKNOWN
    assert overall([]) is overall([Verdict.UNKNOWN]) is Verdict.UNKNOWN
    assert overall([Verdict.EQUAL, Verdict.DIFFERENT]) is Verdict.DIFFERENT
    with pytest.raises(TypeError, match="three values"):
        bool(Verdict.UNKNOWN)


def test_a_function_without_a_routine_is_estimated():
    with mpmath.workdps(40):
        expected = Float(mpmath.expint(mpmath.pi, 2) + mpmath.asec(mpmath.e), 40)
    assert compare(sp.expint(pi, 2) + sp.asec(sp.E), expected, 100) is Verdict.EQUAL


def test_conditions_have_three_outcomes():
    assert [holds(x > 0, {x: value}) for value in (pi - 3, 3 - pi, I, ZERO)] == [True, False, False, None]
    assert holds((x > 0) | (y > 0), {x: ZERO, y: S.One}) is True


def test_points_cover_the_condition():
    points = list(itertools.islice(sampling.generic_points([x], Abs(x) < 2, seed=x), 20))
    values = [point[x] for point in points]
    assert len(set(values)) == 20
    assert all(abs(value) < 2 for value in values)
    assert any(value.is_negative for value in values)
    assert any(value.is_real is False for value in values)


@pytest.mark.parametrize(
    "facts", ["integer negative", "even positive", "odd", "prime", "imaginary", "irrational", "nonpositive"]
)
def test_points_keep_the_assumptions(facts):
    symbol = sp.Symbol("s", **dict.fromkeys(facts.split(), True))
    values = [point[symbol] for point in itertools.islice(sampling.generic_points([symbol], seed=0), 5)]
    assert len(values) == 5
    assert all(getattr(value, f"is_{fact}") for value in values for fact in facts.split())


@pytest.mark.parametrize("condition", [Abs(x) <= 3, re(x) >= y, Abs(arg(x)) <= pi / 2, Abs(x**2 / 4) <= 1])
def test_boundary_points_lie_on_the_boundary(condition):
    points = list(sampling.boundary_points([x, y], condition, seed=condition))
    assert any(point[x].is_real is False for point in points)
    assert all(sp.simplify((condition.lhs - condition.rhs).subs(point)) == 0 for point in points)


def test_points_depend_on_the_problem_alone():
    code = (
        "from sympy import *; from sympy_ext_zeil.numerics.sampling import generic_points; x = Symbol('x');"
        "print(next(generic_points([x], seed=sqrt(x + Dummy())))[x])"
    )
    elsewhere = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout
    assert elsewhere.strip() == str(next(sampling.generic_points([x], seed=sqrt(x + sp.Dummy())))[x])
    assert len({next(sampling.generic_points([x], seed=x**i))[x] for i in range(10)}) > 5
