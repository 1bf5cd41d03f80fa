"""Each expansion is compared with the function's own values near the point."""

import pytest
import sympy as sp
from sympy import I, Rational, S, Symbol, exp, log, oo, sin, sqrt

from sympy_ext_zeil.differential.local.expander import LocalExpander, expansion, taylor
from sympy_ext_zeil.differential.local.puiseux import (
    LARGE,
    ExponentialScale,
    Gauge,
    LocalExpansionError,
    Puiseux,
)

x, a, n = Symbol("x"), Symbol("a"), Symbol("n", integer=True, nonnegative=True)
VALUES = {a: Rational(2, 7), n: 3}


def added_up(series, t):
    terms = (
        c * exp(g.scale.growth.subs(LARGE, 1 / t)) * t**g.exponent * log(t) ** g.logs
        for g, c in series.terms.items()
    )
    return sp.Add(*terms).subs(VALUES).evalf(50)


def value(expr, place):
    return (
        expr.subs(VALUES)
        .replace(lambda f: isinstance(f, sp.jn | sp.yn), sp.expand_func)
        .subs(x, place)
        .evalf(50)
    )


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("expr", "point"),
    [
        (sp.tan(x) / x**3, 0),
        (x**x, 0),
        (sp.cos(log(x**2)), 0),
        (exp(sqrt(x)) / (1 + x ** Rational(1, 3)), 0),
        (sqrt(-1 + I * x**7), 0),
        (log(-2 + x + I * x**2 * log(x**2)), 0),
        (sp.asin(2 + I * x), 0),
        (sp.atan(2 * I + x), 0),
        (sp.asin(x), 1),
        (sp.acosh(x), -1),
        (sp.atanh(x), 1),
        (sp.atan(1 / x), 0),
        (sp.polylog(2, x), 1),
        (sp.bessely(1, x), 0),
        (sp.besselk(a, x), 0),
        (sp.besselj(a, x), 2),
        (sp.yn(n, x) * x**n, 0),
        (sp.expint(3, x), 0),
        (sp.Ei(x) + sp.Ci(x) + sp.Si(x), 0),
        (sp.airyai(x) * sp.elliptic_k(x), 0),
        (sp.gegenbauer(n, a, x), -1),
        (sp.legendre(n, x), S.Half),
    ],
    ids=str,
)
def test_near_a_point(expr, point, side):
    t = Rational(1, 10**6)
    series = expansion(expr, x, S(point), side, 3)
    size = max(abs(t**scale.exponent).subs(VALUES) for scale in series.scales)
    assert abs(added_up(series, t) - value(expr, point + side * t)) < 1e-14 * size


@pytest.mark.parametrize(
    ("expr", "end"),
    [
        (sp.besselj(a, x) * sin(x), oo),
        (sp.besselk(0, x) * sp.besseli(1, x), oo),
        (sp.jn(n, x) + sp.yn(1, x), oo),
        (sp.expint(1, x) / sp.besselk(a, x), oo),
        (sp.erfc(x), oo),
        (sp.Si(x) + sp.atan(x), -oo),
        (sp.Ci(x) * exp(-sqrt(x)), oo),
        (sp.asinh(x), -oo),
    ],
    ids=str,
)
def test_at_infinity(expr, end):
    side, t = -sp.sign(end), Rational(1, 500)
    series = LocalExpander(x, end, int(side), 5, asymptotic=True).of(expr)
    assert abs(added_up(series, t) / value(expr, -side / t) - 1) < 1e-8


def test_what_an_asymptotic_expansion_assumes():
    expander = LocalExpander(x, oo, -1, 2, asymptotic=True)
    expander.of(sp.erf(a * x) / (n * x + 1))
    assert expander.positives == {a}
    assert n in expander.divisors


def test_a_product_knows_its_order():
    exact = Puiseux([(Gauge(-1), S.One), (Gauge(1), a)])
    assert exact.times(exact).terms == {Gauge(-2): 1, Gauge(0): 2 * a, Gauge(2): a**2}
    assert not exact.times(exact).orders
    assert exact.times(exact, depth=3).order() == 2
    rough = Puiseux([(Gauge.of(a), S.One)], {ExponentialScale(exponent=a): 1})
    assert exact.times(rough).orders == {ExponentialScale(exponent=a): 0}


def test_taylor_coefficients_after_cancellation():
    assert taylor((sin(x) - x) / x**3, x, S.Zero, 3) == [Rational(-1, 6), 0, Rational(1, 120)]


@pytest.mark.parametrize("expr", [sqrt(x**2), exp(-1 / x**2), 1 / log(x), sp.besselk(n, x)], ids=str)
def test_no_power_series(expr):
    with pytest.raises(LocalExpansionError):
        taylor(expr, x, S.Zero, 3)
