"""Values of integrals, against quadrature and against textbook formulas."""

import pytest
import sympy
from oracle import METHOD, a, k, m, n, x
from random_integrals import quadrature
from sympy import (
    Eq,
    Function,
    Heaviside,
    Integral,
    Matrix,
    Rational,
    Symbol,
    asin,
    besselj,
    besselk,
    binomial,
    cos,
    cosh,
    erfc,
    exp,
    factorial,
    harmonic,
    hermite,
    integrate,
    laguerre,
    legendre,
    log,
    oo,
    pi,
    re,
    sin,
    sqrt,
    symbols,
)

import sympy_ext_zeil
from sympy_ext_zeil import UndecidedError, ZeilbergerError
from sympy_ext_zeil.integrals.values import checked
from sympy_ext_zeil.integrals.values.iterated import innermost_first

t, s = Symbol("t"), Symbol("s", positive=True)
HALF = Rational(1, 2)
GENERIC = {s: Rational(7, 3), x: Rational(2, 7), a: Rational(3, 5), m: 2}


def value(integrand, lower, upper, **options):
    return integrate(integrand, (t, lower, upper), method=METHOD, **options)


@pytest.mark.parametrize(
    ("integrand", "lower", "upper"),
    [
        (t ** (2 * n) * exp(-s * t**2), -oo, oo),
        (t ** (n + a) * (1 - t) ** s, 0, 1),
        (t**n * log(t) / (1 - t), 0, 1),
        (t ** (2 * n) * asin(t), 0, 1),
        (t**n * erfc(t), 0, oo),
        (t**n * exp(-(t**s)), 0, oo),
        (t**n * Heaviside(t - HALF), 0, 1),
        (sin(t) ** n, pi / 2, 0),
        (t * sin(t) ** (2 * n), 0, pi),
        (sin(n * t) / sin(t), 0, pi),
        (cos(n * t) / (1 - 2 * x * cos(t) + x**2), 0, pi),
        (1 / cosh(t) ** (2 * n + 2), -oo, oo),
        (sympy.jacobi(n, a, s, t) ** 2 * (1 - t) ** a * (1 + t) ** s, -1, 1),
        (sympy.chebyshevt(n, t) ** 2 / sqrt(1 - t**2), -1, 1),
        (t**m * laguerre(n, t) * exp(-t), 0, oo),
        (legendre(n, t) * log(1 - t), -1, 1),
        ((t - a) ** n * (s - t) ** m, a, s),
        (t ** (n + 1) * besselj(n, t), 0, x),
        (cos(x * sin(t)), 0, pi),
        (hermite(n, t) * exp(-(t**2) / 2 + sympy.I * s * t), -oo, oo),
        (sin(t) ** n * cos(t) ** m, 0, pi / 2),
        (exp(-(t**2) - s / t**2) / t**2, 0, oo),
        (t**a * exp(-t - s / t), 0, oo),
        (1 / (t**2 + t + 1) ** (n + 1), -oo, oo),
        (sympy.chebyshevu(n, t) * sqrt(1 - t**2) / (2 - t), -1, 1),
        (sqrt(1 - t) / (2 + t), 0, 1),
        (log(5 - 4 * cos(t)) * cos((n + 1) * t), 0, pi),
        (t**2 * sympy.atan(t), 0, 1),
        ((1 + t) / (t**4 + 2 * s * t**2 + 1) ** 2, 0, oo),
        (t / ((t**2 + 3 * t + 1) * (t + s) ** 2), 0, 1),
        (1 / ((t**2 + a) * (t**2 - t + 1)), -1, 2),
        (1 / ((t**3 + 2) * (t + 1)), 0, oo),
        (1 / ((t - sympy.I) ** 2 * (t + 1 + 2 * sympy.I)), -2, 1),
        (t ** (n + 2) * sympy.jn(n, t), 0, 1),
        (t ** (n + 2) * sympy.yn(n, t), 0, 1),
        (t**n * exp(-t) * sympy.sinc(t), 0, oo),
        (t * sympy.Ci(t), 0, 1),
        (sin(3 * t) / (5 - 3 * cos(t)), 0, pi / 4),
        (t * sympy.Si(t), 0, 1),
    ],
    ids=str,
)
def test_values_agree_with_quadrature(integrand, lower, upper):
    # Without an integer, only conds="none" keeps SymPy from being asked too.
    answer = value(integrand, lower, upper, conds="piecewise" if integrand.has(n) else "none")
    integral = Integral(integrand, (t, lower, upper))
    for i in (0, 1, 3) if integrand.has(n) else (0,):
        point = {**GENERIC, n: i}
        assert not answer.subs(point).has(Integral)
        assert complex(answer.subs(point)) == pytest.approx(quadrature(integral.subs(point)), abs=1e-7)


@pytest.mark.parametrize(
    ("integrand", "lower", "upper", "formula"),
    [
        (legendre(n, t) ** 2, -1, 1, 2 / (2 * n + 1)),
        (hermite(n, t) ** 2 * exp(-(t**2)), -oo, oo, 2**n * sqrt(pi) * factorial(n)),
        (t**n * log(1 - t), 0, 1, -harmonic(n + 1) / (n + 1)),
        (1 - (1 - exp(-t)) ** n, 0, oo, harmonic(n)),
        (sin(t) ** (2 * n), 0, pi, pi * binomial(2 * n, n) / 4**n),
        (t**n * (1 - t) ** 300, 0, 1, factorial(n) * factorial(300) / factorial(n + 301)),
        (t**n * sympy.expint(1, t), 0, oo, factorial(n) / (n + 1)),
        (sympy.jn(n, t) ** 2, 0, oo, pi / (2 * (2 * n + 1))),
        (log(t) ** n, 0, 1, (-1) ** n * factorial(n)),
        (t ** (n + 1) * besselk(n, t), 0, oo, 2**n * factorial(n)),
        (besselj(n + 1, t) ** 2 / t, 0, oo, 1 / (2 * (n + 1))),
    ],
    ids=str,
)
def test_textbook_formulas(integrand, lower, upper, formula):
    answer = value(integrand, lower, upper)
    assert [answer.subs(n, i) for i in range(6)] == [formula.subs(n, i) for i in range(6)]


def test_special_integers_get_cases_of_their_own():
    products = value(cos(n * t) * cos(m * t), 0, pi)
    assert [products.subs({n: i, m: j}) for i, j in ((0, 0), (2, 2), (2, 3))] == [pi, pi / 2, 0]
    assert [value(t**k, 1, 2).subs(k, i) for i in (-2, -1, 0)] == [HALF, log(2), 1]
    assert value(exp(x * cos(t)) * cos(n * t), 0, pi).subs({n: 1, x: 1}).evalf(6) == pytest.approx(
        1.77550, 1e-4
    )


def test_a_divergent_integral_gets_no_finite_value():
    assert value(t**n * exp(-x * t), 0, oo).subs({n: 1, x: -1}).has(Integral)
    assert value(t ** (n + a) * exp(-t), 0, oo).subs({n: 1, a: -5 * HALF}).has(Integral)
    assert value(1 / (1 + t**2) ** n, -oo, oo).subs(n, 0).has(Integral)
    assert value(t**n / (1 + x * t) ** (n + 2), 0, 1).subs({n: 0, x: -2}).has(Integral)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((1 / (t - HALF) ** 2, (t, 0, 1)), oo),
        ((1 / (t - HALF) ** 2, (t, 1, 0)), -oo),
        ((log(t) / t, (t, 0, 2)), -oo),
        ((sin(t) ** 2 / t, (t, 1, oo)), oo),
        ((1 / (t**3 - t - 1) ** 2, (t, 0, 2)), oo),
        ((1 / (t**3 - t - 1), (t, 0, 2)), sympy.nan),
        ((1 / t, (t, -1, 1)), sympy.nan),
        ((1 / (x + t) ** 2, (t, -2, 2), (x, 0, 1)), oo),
        ((-1 / (x - t) ** 2, (t, 0, 1), (x, 0, 1)), -oo),
    ],
    ids=str,
)
def test_a_divergence_has_its_direction(arguments, expected):
    assert integrate(*arguments, method=METHOD) == expected


def test_an_inner_condition_must_hold_on_the_outer_range():
    def double(lower, upper):
        return Integral(1 / (x + t) ** 2, (t, -2, 2), (x, lower, upper))

    assert innermost_first(double(3, 4), True).exact == log(5) - log(3)
    with pytest.raises(UndecidedError, match="converge only if"):
        innermost_first(double(1, 4), True)


def test_jumps_and_branch_points_inside_the_range():
    assert value(sympy.atan(sympy.tan(t)), 0, pi) == 0
    assert value(sqrt(1 - t), 0, 2) == (2 + 2 * sympy.I) / 3
    assert value(t**n * sqrt(1 - t), 0, 2).subs(n, 0).doit(method=METHOD) == (2 + 2 * sympy.I) / 3


@pytest.mark.parametrize(("size", "pole", "turns"), [(6.6e-34, HALF, 1), (1e40, HALF, 1), (1, 2, 0)])
def test_a_path_around_a_pole_at_any_scale(size, pole, turns):
    answer = value(size * exp(sympy.I * t) / (exp(sympy.I * t) - pole), 0, 2 * pi)
    assert float(answer / size) == pytest.approx(float(2 * pi * turns))


def test_a_wider_condition_of_sympy_is_kept():
    assert value(1 / (t**2 + a**2), -oo, oo).subs(a, 1 + sympy.I) == pi / (1 + sympy.I)
    assert value(1 / (t**2 + a**2), -oo, oo).subs(a, sympy.I).has(Integral)
    assert value(1 / (t**2 + a**2), -oo, oo).subs(a, -1) == pi
    assert value(exp(x * t), 0, s).subs(x, 0) == s
    assert value(1 / (1 + t**2), 0, x).subs(x, 2) == sympy.atan(2)
    assert value(1 / (1 + t**2), 0, x).subs(x, 3 * sympy.I).has(Integral)


@pytest.mark.parametrize(
    "arguments",
    [
        (t, (t, oo, oo)),
        (sympy.SingularityFunction(t, 0, -1), (t, -oo, oo)),
        (t * exp(0.937098661 * t), (t, x, 1.0)),
    ],
    ids=str,
)
def test_answers_of_sympy_that_are_kept(arguments):
    assert integrate(*arguments, method=METHOD) == integrate(*arguments)


def test_what_is_outside_the_class_goes_to_sympy():
    f = Function("f")
    assert value(1 / (t * log(t)), 2, 3) == integrate(1 / (t * log(t)), (t, 2, 3))
    assert value(f(t) * t**n, 0, 1) == Integral(f(t) * t**n, (t, 0, 1))
    assert integrate(t * exp(t), t, method=METHOD) == integrate(t * exp(t), t)


@pytest.mark.parametrize(("integrand", "claim"), [(t, 1), (1 / (t - HALF) ** 2, -4)])
def test_a_false_answer_of_sympy_is_withheld(monkeypatch, integrand, claim):
    integral = Integral(integrand, (t, 0, 1))
    monkeypatch.setattr(Integral, "doit", lambda self, **hints: sympy.S(claim))
    assert checked.by_sympy(integral, {}, 10**6) == integral
    assert checked.confirmed(integral, sympy.true, 10**6) is None


def test_the_forms_of_a_call():
    moment = Integral(t**n * exp(-t), (t, 0, oo))
    assert (1 + moment).doit(method="zeilberger") == 1 + factorial(n)
    assert moment.doit(method=METHOD, integrals=False) == moment
    assert value(Matrix([t**n, 1]), 0, 1) == Matrix([1 / (n + 1), 1])
    assert value(Eq(t**n, t), 0, 1) == Eq(1 / (n + 1), HALF)
    assert value(exp(-x * t), 0, oo, conds="separate") == (1 / x, re(x) > 0)
    assert value(exp(-x * t), 0, oo, conds="none") == 1 / x
    assert value(t**n * exp(-0.5 * t), 0, oo).subs(n, 2) == 16.0
    assert float(value(t**n * exp(-t), 0, 0.937098661).subs(n, 0)) == pytest.approx(0.608237174)
    assert integrate((x * t) ** n, (t, 0, x), (x, 0, 1), method=METHOD).subs(n, 1) == Rational(1, 8)
    with sympy.evaluate(False):
        answer = moment.doit(method=METHOD)
    assert answer == factorial(n)


def test_a_degree_without_assumptions_is_taken_at_natural_numbers():
    (j,) = symbols("j,")
    answer = value(legendre(j, t) ** 2, -1, 1)
    assert answer.subs(j, 3) == Rational(2, 7)
    assert answer.subs(j, HALF).has(Integral)


def test_without_a_method_nothing_changes():
    def answers():
        return integrate(t**n, (t, 0, 1)), integrate(exp(t), t, risch=True), Integral(t, (t, 0, x)).doit()

    with_plugin = answers()
    sympy_ext_zeil.unregister()
    try:
        assert with_plugin == answers()
    finally:
        sympy_ext_zeil.register()


def test_past_the_timeout_it_warns():
    with pytest.warns(UserWarning, match="timeout"):
        assert value(sin(t) ** n, 0, pi, timeout=0) == Integral(sin(t) ** n, (t, 0, pi))


def test_a_long_derivation_is_stopped():
    with pytest.warns(UserWarning, match="timeout"):
        assert isinstance(value(legendre(200, t) ** 2 * t**n, 0, 1, timeout=0.2), Integral)


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((t, (t, 0, 1)), {"method": "risch"}, "unknown method"),
        ((t, (t, 0, 1)), {"conds": "all"}, "conds must be"),
        ((t, (t + 1, 0, 1)), {}, "symbol as the variable"),
        (("1/0", (t, 0, 1)), {}, "not the string"),
        ((t, (t, 0, "1/0")), {}, "not the string"),
    ],
)
def test_mistakes_get_clear_errors(arguments, options, words):
    with pytest.raises(ZeilbergerError, match=words):
        integrate(*arguments, **{"method": METHOD, **options})


def test_a_formula_from_sympy_gets_a_branch_where_it_is_undefined():
    integrand = sympy.sin(n * x) / sympy.sqrt(x)
    answer = sympy.integrate(integrand, (x, 0, sympy.pi), method=METHOD)
    assert answer.subs(n, 0) == 0
    expected = Integral(integrand.subs(n, 2), (x, 0, sympy.pi)).evalf(12)
    assert abs(answer.subs(n, 2).evalf() - expected) < 1e-9
