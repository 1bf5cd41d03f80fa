import pytest
import sympy as sp
from sympy import I, N, Rational, Sum, binomial, exp, factorial, harmonic, log, oo, pi, zeta

from sympy_ext_zeil import LimitExceededError, UndecidedError, ZeilbergerError

k, j, x = sp.symbols("k j x")
METHOD = "zeilberger_linsys"


def assert_digits(expr, value, digits, **options):
    found = expr.evalf(digits, method=METHOD, **options)
    assert abs((found / sp.S(value).evalf(digits + 20) - 1).expand()) < Rational(1, 10**digits)


@pytest.mark.parametrize(
    ("term", "lower", "value"),
    [
        (1 / k**3, 1, zeta(3)),
        ((-1) ** k / (2 * k + 1) ** 2, 0, sp.Catalan),
        ((-100) ** k / factorial(k), 0, exp(-100)),
        (pi**k / factorial(k), 0, exp(pi)),
        (exp(-3000) * 3000**k / factorial(k), 0, 1),
        (binomial(2 * k, k) / 4**k / (2 * k + 1), 0, pi / 2),
        (harmonic(k) / k**2, 1, 2 * zeta(3)),
        (harmonic(k) / 2**k, 1, 2 * log(2)),
        (1 / (k**2 + 1), -oo, pi / sp.tanh(pi)),
        (Rational(-99, 100) ** k / k, 1, -log(Rational(199, 100))),
        (I**k / k, 1, -log(1 - I)),
        ((I / 2) ** k, 0, 1 / (1 - I / 2)),
        (sp.sin(k) / k, 1, (pi - 1) / 2),
        (sp.fibonacci(k) / 2**k, 0, 2),
        (Sum(binomial(k, j) ** 2, (j, 0, k)) / 8**k, 0, sp.sqrt(2)),
        (binomial(5, k), -2, 32),
        (0.1**k, 0, Rational(10, 9)),
        (1 / k**2, sp.S.Half, pi**2 / 2),
    ],
    ids=str,
)
def test_known_values(term, lower, value):
    assert_digits(Sum(term, (k, lower, oo)), value, 60)


def test_a_thousand_digits():
    assert_digits(Sum(1 / k**2, (k, 1, oo)), pi**2 / 6, 1000)
    assert_digits(Sum(1 / (k**2 * binomial(2 * k, k)), (k, 1, oo)), pi**2 / 18, 1000)


def test_a_ratio_near_one():
    assert_digits(Sum(Rational(9999, 10000) ** k / k, (k, 1, oo)), sp.log(10000), 100)


def test_inside_an_expression():
    series = Sum(x**k / factorial(k), (k, 0, oo))
    assert_digits(series - 1 - x, exp(Rational(1, 10**20)) - 1 - Rational(1, 10**20), 15, subs={x: 1e-20})
    assert_digits(sp.LambertW(series.subs(x, 1)), 1, 30)
    assert_digits(Sum(series, (x, 1, 2)), exp(1) + exp(2), 30)
    assert_digits(Sum(2**k, (k, -oo, 3)), 16, 30)
    assert str(N(x * series.subs(x, 1), 10, method=METHOD)) == "2.718281828*x"
    assert Sum((k - 1) / factorial(k), (k, 0, oo)).evalf(method=METHOD, chop=True) == 0


@pytest.mark.parametrize(
    "term",
    [1 / k, 1 / k ** (1 + I), (-1) ** k, factorial(k), 1 / k**2 + 1 / (10**40 * k), (-2) ** k / k],
    ids=str,
)
def test_a_divergent_series_is_refused(term):
    with pytest.raises(ZeilbergerError, match="diverges"):
        Sum(term, (k, 1, oo)).evalf(method=METHOD)


def test_other_refusals():
    with pytest.raises(ZeilbergerError, match="undefined"):
        Sum(1 / (k - 50) ** 2, (k, 0, oo)).evalf(method=METHOD)
    with pytest.raises(ZeilbergerError, match="depends on x"):
        Sum(x**k, (k, 0, oo)).evalf(method=METHOD)
    with pytest.raises(UndecidedError, match="may diverge"):
        Sum(sp.tan(k) / k, (k, 2, oo)).evalf(method=METHOD)
    with pytest.raises(LimitExceededError, match="timeout"):
        Sum(1 / k**2, (k, 1, oo)).evalf(1000, method=METHOD, timeout=0)


@pytest.mark.parametrize(
    ("expr", "digits"),
    [
        (Sum(exp(-(k**2)), (k, 0, oo)), "1.38631860241333"),
        (Sum(exp(-60) * 60**k / factorial(k) * log(k + 1), (k, 0, oo)), "4.10270144234177"),
        (Sum(1 / (k * log(k) ** 2), (k, 2, oo)), "2.10974280123689"),
        (Sum(1 / 2**k, (k, 0, log(16) / log(2) - 1)), "1.87500000000000"),
        (Sum((-1) ** k * log(k) / k, (k, 1, oo)), "0.159868903742431"),
        (Sum((-1) ** k / log(k), (k, 2, oo)), "0.924299897222939"),
        (Sum(exp(-pi * k**2), (k, -oo, oo)), "1.08643481121331"),
        (2 * sp.Product(sp.sec(pi / 2**k), (k, 2, oo)), "3.14159265358979"),
        (sp.Integral(x**-x, (x, 0, 1)), "1.29128599706266"),
    ],
    ids=str,
)
def test_published_digits(expr, digits):
    assert str(expr.evalf(method=METHOD)) == digits


def test_the_routes_that_need_symbolic_work():
    assert_digits(Sum(sp.legendre(k, Rational(3, 4)) / 2**k, (k, 0, oo)), sp.sqrt(2), 400)
    assert_digits(Sum(Sum(1 / j, (j, 1, k)) ** 2 / k**2, (k, 1, oo)), 17 * pi**4 / 360, 30)
    assert_digits(Sum(1 / (k**2 + 10**20), (k, -oo, oo)), pi / 10**10, 30)


def test_a_symbolic_limit_is_not_infinity():
    assert float(Sum(1 / 2**k, (k, 0, x)).evalf(method=METHOD).subs(x, 3)) == 1.875
    unsolved = Sum(1 / k**k, (k, 1, x))
    assert unsolved.evalf(method=METHOD) == unsolved


def test_series_that_cancel_exactly():
    term = sp.rf(Rational(1, 3), k) ** 3 / (3**k * factorial(k) ** 3)
    ratio = (k + Rational(1, 3)) ** 3 / 3
    assert (Sum(k**3 * term, (k, 0, oo)) - Sum(ratio * term, (k, 0, oo))).evalf(method=METHOD) == 0


def test_fewer_digits_come_with_a_warning():
    series = Sum(sp.totient(k) / k**4, (k, 1, oo))
    with pytest.warns(UserWarning, match="only . of the 30 digits"):
        found = series.evalf(30, method=METHOD)
    assert str(found) == str((zeta(3) / zeta(4)).evalf(len(str(found)) - 1))
    with pytest.raises(UndecidedError, match="only"):
        series.evalf(30, method=METHOD, strict=True)


def test_a_small_imaginary_part_has_its_digits_too():
    found = Sum(1 / k**2 + I / (10**25 * k**3), (k, 1, oo)).evalf(method=METHOD)
    assert str(sp.im(found)) == "1.20205690315959e-25"


def test_matrices_equations_and_sets():
    series = Sum(1 / k**2, (k, 1, oo))
    value = (pi**2 / 6).evalf()
    assert sp.Matrix([series, x]).evalf(method=METHOD) == sp.Matrix([value, x])
    assert N(sp.ImmutableMatrix([series]), method=METHOD)[0] == value
    assert sp.Eq(series, x).evalf(method=METHOD) == sp.Eq(value, x)
    assert sp.FiniteSet(series).n(method=METHOD) == sp.FiniteSet(value)
