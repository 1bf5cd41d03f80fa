"""Exact and proved constants are compared with published ones, and with far terms."""

import copy
import pickle

import pytest
import sympy as sp
from sympy import Rational, Sum, factorial, floor, harmonic, oo, pi, sqrt
from sympy import binomial as C

from sympy_ext_zeil import Recurrence, find_recurrence, sum_recurrence

n, k = sp.symbols("n k", integer=True, nonnegative=True)
S = sp.Function("S")
FRANEL = Sum(C(n, k) ** 3, (k, 0, n))


def typed(sequence):
    """The same recurrence, with no memory of a sum."""
    return Recurrence.from_equation(sequence.as_equation(S), S(n), sequence.initial_values)


def test_franel_and_apery():
    franel = find_recurrence(FRANEL, n)
    for sequence in (franel, pickle.loads(pickle.dumps(franel)), sum_recurrence(C(n, k) ** 3, (k, 0, n), n)):
        assert sequence.asymptotics(1) == 2 * 8**n / (sqrt(3) * pi * n)
    apery = find_recurrence(Sum(C(n, k) ** 2 * C(n + k, k) ** 2, (k, 0, n)), n).asymptotics(1)
    published = (1 + sqrt(2)) ** (4 * n + 2) / (2 ** Rational(9, 4) * (pi * n) ** Rational(3, 2))
    assert abs((apery / published).subs(n, 3).evalf(60) - 1) < 1e-55


@pytest.mark.parametrize(
    "expr",
    [
        Sum(C(n, k) ** 4, (k, 0, n)),
        Sum(C(n, 2 * k) * sp.catalan(k), (k, 0, floor(n / 2))),
        Sum(C(n, k) ** 2 * C(2 * k, n), (k, 0, n)),
        factorial(n) * Sum((k - 3 * n) * C(n, k) ** 2 * 2**k / (k + 1), (k, 0, oo)),
        Sum(C(n, k) ** 2 * sp.rf(Rational(1, 3), k) / factorial(k), (k, 0, n)),
        Sum(C(n - k, k), (k, 0, n)),
    ],
    ids=str,
)
def test_the_two_methods_agree_with_each_other_and_with_a_far_term(expr):
    sequence = find_recurrence(expr, n)
    exact, proved = sequence.asymptotics(6), typed(sequence).asymptotics(6, digits=60)
    assert (exact.status, exact.has(sp.Float), proved.status) == ("exact", False, "proved")
    assert abs((proved / exact).subs(n, 50).evalf(70) - 1) < 1e-58
    assert abs(exact.subs(n, 500).evalf(20) / sequence.evalf(500, 20) - 1) < 1e-10


@pytest.mark.parametrize(
    ("expr", "status"),
    [
        (Sum(1 / C(n, k), (k, 0, n)), "proved"),
        (Sum(C(2 * k, k), (k, 0, n)), "proved"),
        (Sum((-1) ** k * C(n, k) ** 2 * 2**k, (k, 0, n)), "proved"),
        (Sum((n - 2 * k) ** 2 * C(n, k) ** 3, (k, 0, n)), "proved"),
        (Sum(C(2 * n, k) ** 2, (k, 0, n - 1)), "proved"),
        (sp.subfactorial(n), "proved"),
        (harmonic(n) ** 2 / factorial(n), "proved"),
        (pi * harmonic(n) + sp.zeta(3) * n**2, "proved"),
        (Sum(C(n, k) / factorial(k), (k, 0, n)), "estimated"),
    ],
    ids=str,
)
def test_what_is_no_gaussian(expr, status):
    sequence = find_recurrence(expr, n)
    formula = sequence.asymptotics(6)
    assert formula.status == status
    assert abs(formula.subs(n, 800).evalf(20) / sequence.evalf(800, 20) - 1) < 1e-10


def test_a_constant_that_is_taken_for_zero_is_no_proof():
    bessel = Recurrence.from_equation(
        S(n) - 2 * (n + 1) * S(n + 1) + S(n + 2), S(n), [sp.besselj(0, 1), sp.besselj(1, 1)]
    )
    with pytest.warns(UserWarning, match="not proved"):
        assert bessel.asymptotics().status == "estimated"


@pytest.mark.parametrize("expr", [FRANEL, harmonic(n), 2**n, factorial(n), n, 0 * n + 3, 0 * n], ids=str)
def test_the_result_is_an_expression_like_any_other(expr):
    result = find_recurrence(expr, n).asymptotics(2)
    plain = result.func(*result.args) if result.args else expr
    assert not hasattr(plain, "status")
    assert (result == plain, plain == result, result != plain, {plain: 1}[result]) == (True, True, False, 1)
    assert all(show(result) == show(plain) for show in (str, repr, sp.srepr, sp.latex, sp.pretty))
    assert (result - plain, result.subs(n, 5), result.diff(n)) == (0, plain.subs(n, 5), plain.diff(n))
    assert (result.expand(), sp.simplify(result), n * result) == (
        plain.expand(),
        sp.simplify(plain),
        n * plain,
    )
    assert sp.lambdify(n, result)(5) == pytest.approx(float(plain.subs(n, 5)))
    for other in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (other, other.status) == (plain, result.status)
