"""The public calls take jn, yn, expint, Si, Ci and sinc, of which only their records know."""

import mpmath
import pytest
import sympy as sp
from sympy import Ci, Integral, Rational, Si, Sum, cos, exp, expint, factorial, jn, oo, pi, sin, sinc, yn

from sympy_ext_zeil import find_differential_equation, find_recurrence, prove_identity

METHOD = {"method": "zeilberger_linsys"}
n, k = sp.symbols("n k", integer=True, nonnegative=True)
x, t = sp.symbols("x t")
a = sp.Symbol("a", positive=True)
X = Rational(7, 5)


def close(left, right):
    return complex(left.evalf(25)) == pytest.approx(complex(sp.S(right).evalf(25)), rel=1e-12, abs=1e-20)


@pytest.mark.parametrize(
    ("expr", "order"),
    [(jn(n, x), 2), (yn(2 * n, x), 2), (jn(n, x) * yn(n, x), 3), (expint(n + 1, x), 2), (sinc(n * x), 2)],
    ids=str,
)
def test_recurrences(expr, order):
    recurrence = find_recurrence(expr, n)
    assert recurrence.order <= order
    assert all(close(recurrence.term(i).subs(x, X), expr.subs({n: i, x: X})) for i in (0, 1, 5))


@pytest.mark.parametrize(
    ("summand", "points"),
    [
        ((2 * k + 1) * jn(k, x) ** 2, [X]),
        ((2 * k + 1) * yn(k, x) * jn(k, 2 * x), [X]),
        ((k + x) * expint(k + 1, x), [X]),
        (k * sinc(k * x), [X, 0, 2 * pi]),
        ((k - n) * sinc(k - n) + x, [X]),
    ],
    ids=str,
)
def test_finite_sums(summand, points):
    value = sp.summation(summand, (k, 0, n), **METHOD)
    assert not value.has(Sum)
    for point in ({n: i, x: z} for i in (0, 1, 4) for z in points):
        assert close(value.subs(point), sum(summand.subs(point).subs(k, j) for j in range(point[n] + 1)))


def test_series_of_sinc():
    assert sp.summation(sinc(k) ** 2, (k, -oo, oo), **METHOD) == pi
    assert sp.summation(sinc(k * x) / 2**k, (k, 0, oo), **METHOD).subs(x, 0) == 2


@pytest.mark.parametrize(
    "expr", [jn(2, x) * exp(x), x**2 * yn(1, x), x * expint(2, x), Si(2 * x), Ci(x), sinc(x) ** 2], ids=str
)
def test_differential_equations(expr):
    unknown = sp.Function("f")(x)
    equation = find_differential_equation(expr, x).as_equation(unknown)
    residual = (equation.lhs - equation.rhs).subs(unknown, expr).doit().subs(x, X)
    assert close(1 + residual, 1)


@pytest.mark.parametrize(
    ("lhs", "rhs", "variable", "options"),
    [
        (jn(n + 1, x) * yn(n, x) - jn(n, x) * yn(n + 1, x), x**-2, n, {}),
        ((n + 1) * expint(n + 2, x) + x * expint(n + 1, x), exp(-x), n, {}),
        (sinc(2 * n), sinc(n) * cos(n), n, {}),
        (jn(1, x), sin(x) / x**2 - cos(x) / x, x, {"around": 0}),
        (expint(2, x), exp(-x) - x * expint(1, x), x, {"around": 1}),
        (
            Si(x),
            Sum((-1) ** k * x ** (2 * k + 1) / ((2 * k + 1) * factorial(2 * k + 1)), (k, 0, oo)),
            x,
            {"around": 0},
        ),
        (
            Ci(x) - sp.log(x) - sp.EulerGamma,
            Sum((-1) ** k * x ** (2 * k) / (2 * k * factorial(2 * k)), (k, 1, oo)),
            x,
            {"around": 0},
        ),
    ],
    ids=str,
)
def test_proofs(lhs, rhs, variable, options):
    assert prove_identity(lhs, rhs, variable, **options)
    assert not prove_identity(lhs, rhs + variable**3, variable, **options)


@pytest.mark.parametrize(
    ("integrand", "upper"),
    [
        (t**2 * jn(n, t) * jn(n, 2 * t), 1),
        (t**3 * exp(-a * t) * yn(1, t), oo),
        (t**n * expint(2, t), oo),
        (t**2 * exp(-a * t) * sinc(t), oo),
    ],
    ids=str,
)
def test_integrals(integrand, upper):
    value, point = sp.integrate(integrand, (t, 0, upper), **METHOD), {n: 2, a: 3}
    function = sp.lambdify(t, sp.expand_func(integrand.subs(point)), "mpmath")
    assert not value.has(Integral)
    assert close(value.subs(point), mpmath.quad(function, [0, 1] if upper == 1 else [0, 1, 5, 15, 60]))


@pytest.mark.parametrize("function", [Si, Ci])
def test_recurrences_of_moments(function):
    term = find_recurrence(Integral(t**n * function(t), (t, 0, 1)), n).term(5)
    assert close(term, mpmath.quad(lambda u: u**5 * getattr(mpmath, function.__name__.lower())(u), [0, 1]))


def test_digits():
    assert abs(Sum((2 * k + 1) * jn(k, 2) ** 2, (k, 0, oo)).evalf(30, **METHOD) - 1) < 1e-29
    integral = Integral(expint(2, t) * Si(t), (t, 0, oo))
    assert abs(integral.evalf(20, **METHOD) - (pi - 2) / 4).evalf(30) < 1e-19
    summand = (expint(k, 1) + Ci(k) + sinc(k) + yn(1, k)) / 10**k
    terms = sum(summand.subs(k, j).evalf(25) for j in range(1, 20))
    assert close(Sum(summand, (k, 1, oo)).evalf(20, **METHOD), terms)
