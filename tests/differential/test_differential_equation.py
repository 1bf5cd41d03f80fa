"""The public class, against SymPy's own series and derivatives."""

import copy
import pickle

import pytest
from oracle import a, n, x
from sympy import (
    Eq,
    Function,
    Rational,
    S,
    asin,
    atan,
    besselj,
    catalan,
    cos,
    erf,
    exp,
    factorial,
    fibonacci,
    harmonic,
    latex,
    log,
    pi,
    polylog,
    pretty,
    sin,
    sqrt,
)
from sympy.holonomic import expr_to_holonomic

from sympy_ext_zeil import (
    DifferentialEquation,
    ZeilbergerError,
    find_differential_equation,
    find_recurrence,
    stored,
)

f = Function("f")
y, slope, bend = f(x), f(x).diff(x), f(x).diff(x, 2)


def equation(expr):
    return find_differential_equation(expr, x)


def taylor(expr, count=7):
    return expr.series(x, 0, count).removeO().expand()


def test_printing():
    growth = DifferentialEquation.from_equation(Eq(slope, a * y), y, [pi])
    assert str(growth) == repr(growth) == "-a*f(x) + Derivative(f(x), x) = 0\nf(0) = pi"
    assert [row.rstrip() for row in pretty(growth, use_unicode=True).splitlines()] == [
        "          d",
        "-a⋅f(x) + ──(f(x)) = 0",
        "          dx",
        "",
        "f(0) = π",
    ]
    assert r"\frac{d}{d x} f{\left(x \right)} = 0 \\ & f{\left(0 \right)} = \pi" in latex(growth)
    assert latex(growth) in growth._repr_latex_()


def test_a_huge_equation_prints_a_summary():
    huge = DifferentialEquation.from_equation(slope - 10**5000 * y, y, [1])
    assert str(huge).startswith("Differential equation of order 1 and degree 0 in x")


def test_equality_is_up_to_a_factor():
    wave = DifferentialEquation.from_equation(3 * x * bend + 3 * x * y, y, {f(0): 0, slope.subs(x, 0): 1})
    assert wave == equation(sin(x))
    assert len({wave, equation(sin(x)), equation(cos(x)), equation(2 * sin(x))}) == 3
    assert wave != DifferentialEquation.from_equation(bend + y, y)
    assert wave != sin(x)


@pytest.mark.parametrize("expr", [asin(x) ** 2, besselj(a, x), pi * exp(sqrt(2) * x), S.Zero], ids=str)
def test_pickles_and_copies(expr):
    found = equation(expr)
    for twin in (pickle.loads(pickle.dumps(found)), copy.deepcopy(found)):
        assert (twin, hash(twin), str(twin)) == (found, hash(found), str(found))


def test_a_later_format_is_refused(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(stored, "FORMAT", stored.FORMAT + 1)
        data = pickle.dumps(equation(exp(x)))
    with pytest.raises(ZeilbergerError, match="format"):
        pickle.loads(data)


def test_arithmetic():
    wave, angle = equation(sin(x)), equation(atan(x))
    for found, expr in [
        (wave + angle, sin(x) + atan(x)),
        (1 - wave * angle, 1 - sin(x) * atan(x)),
        (-(wave**3) / (1 + x), -(sin(x) ** 3) / (1 + x)),
        (angle.diff(), 1 / (1 + x**2)),
        (wave.integrate(), 1 - cos(x)),
        (wave.compose(x / sqrt(1 - x)), sin(x / sqrt(1 - x))),
    ]:
        assert found.series(7) == taylor(expr)


@pytest.mark.parametrize(
    "expr",
    [
        exp(x) * sin(x),
        asin(x) ** 2,
        exp(x**2) * erf(x),
        exp(atan(x)),
        log(1 - x) ** 2 + polylog(2, x),
        (1 + x) ** a,
        2 / (1 + sqrt(1 - 4 * x)),
        exp(x) * besselj(1, x),
    ],
    ids=str,
)
def test_solving_gives_the_function_back(expr):
    gap = equation(expr).solve() - expr
    for point in (Rational(1, 5), Rational(-1, 6), (1 + 2 * sqrt(-1)) / 11):
        assert abs(gap.subs({x: point, a: Rational(2, 7)}).evalf(30, chop=True)) < 1e-20


def test_an_equation_without_a_named_solution():
    assert DifferentialEquation.from_equation(bend + (x**3 + x + 1) * y, y, [1, 0]).solve() is None


@pytest.mark.parametrize("term", [catalan(n), harmonic(n), fibonacci(n) / factorial(n), n * 2**n], ids=str)
def test_from_a_recurrence_and_back(term):
    generating = find_recurrence(term, n).differential_equation(x)
    assert generating.series(9) == sum(term.subs(n, i) * x**i for i in range(9))
    assert generating.recurrence(n).terms(12) == [term.subs(n, i) for i in range(12)]


def test_to_and_from_holonomic():
    assert DifferentialEquation.from_holonomic(expr_to_holonomic(exp(x) * cos(x), x)).series(7) == taylor(
        exp(x) * cos(x)
    )
    holonomic = equation(atan(x)).to_holonomic()
    assert holonomic.series(n=7).removeO() == taylor(atan(x))


@pytest.mark.parametrize(
    ("left", "conditions", "cause"),
    [
        (slope - y**2, [1], "linear"),
        (slope - sin(x) * y, [1], "rational functions"),
        (slope - f(2 * x), [1], "argument"),
        (bend + y, [1], "too few"),
        (slope - y, [1, 2], "inconsistent"),
        (bend + y, {f(0): 1, f(1): 0}, "one point"),
        (slope - y, "1", "dict or a list"),
    ],
    ids=str,
)
def test_bad_input(left, conditions, cause):
    with pytest.raises(ZeilbergerError, match=cause):
        DifferentialEquation.from_equation(left, y, conditions)
