"""The two q-functions, against their defining products and published values."""

import pickle

import mpmath
import pytest
from sympy import (
    I,
    Product,
    Rational,
    binomial,
    cancel,
    expand_func,
    lambdify,
    latex,
    oo,
    pretty,
    prod,
    symbols,
    zoo,
)

from sympy_ext_zeil import LimitExceededError, qbinomial, qpochhammer

a, q = symbols("a q")
n, k = symbols("n k", integer=True)
HALF = Rational(1, 2)


@pytest.mark.parametrize("top", range(-3, 6))
def test_binomials_at_integers(top):
    for bottom in range(-2, 7):
        expected = prod((1 - q ** (top - j)) / (1 - q ** (j + 1)) for j in range(bottom)) * int(bottom >= 0)
        value = qbinomial(top, bottom, q)
        assert cancel(value - expected) == 0
        assert value.subs(q, 1) == qbinomial(top, bottom, 1) == binomial(top, bottom)
        assert value.subs(q, HALF) == qbinomial(top, bottom, HALF)
        assert lambdify((n, k, q), qbinomial(n, k, q))(top, bottom, 0.5) == pytest.approx(
            float(value.subs(q, HALF))
        )


def test_a_binomial_has_a_value_at_a_root_of_unity():
    assert (qbinomial(4, 2, -1), qbinomial(8, 4, I), qbinomial(5, 2, 0)) == (2, 2, 1)


def test_pochhammer_symbols_at_integers():
    for length in range(-3, 4):
        assert cancel(qpochhammer(a, q, length + 1) / qpochhammer(a, q, length) - 1 + a * q**length) == 0
        assert (
            cancel(qpochhammer(a, q, n).rewrite(Product).subs(n, length).doit() - qpochhammer(a, q, length))
            == 0
        )
    assert (qpochhammer(a, q, 0), qpochhammer(q, q, -1), qpochhammer(q**-2, q, 3)) == (1, zoo, 0)


def test_rewriting_keeps_the_value():
    point = {n: 5, k: 2, q: HALF, a: 3}
    for call in (qbinomial(n, k, q), qbinomial(n, 3, q), qpochhammer(a, q, n + 2), qpochhammer(a, q, n - 1)):
        for form in (expand_func(call), call.rewrite(Product), call.rewrite(qpochhammer)):
            assert form.subs(point).doit() == call.subs(point)
    assert not expand_func(qbinomial(n, 3, q)).has(qbinomial)
    assert expand_func(qpochhammer(a, q, n + 1)) == qpochhammer(a, q, n) * (1 - a * q**n)


def test_numerical_values():
    euler = qpochhammer(HALF, HALF, oo)
    assert str(euler.evalf(30)) == "0.288788095086602421278899721929"  # OEIS A048651
    assert lambdify((a, q), qpochhammer(a, q, oo))(0.5, 0.5) == pytest.approx(0.288788095086602)
    assert lambdify(q, qpochhammer(q, q, oo), "mpmath")(mpmath.mpf(0.5)) == pytest.approx(0.288788095086602)
    gammas = mpmath.qgamma(4.5, 0.5) / mpmath.qgamma(2.5, 0.5) / mpmath.qgamma(3, 0.5)
    assert float(qbinomial(7 * HALF, 3 * HALF, HALF)) == pytest.approx(float(gammas))
    assert qpochhammer(HALF, 2, oo).evalf().has(qpochhammer)


def test_printing_and_pickling():
    both = qbinomial(n, k, q) ** 2 * qpochhammer(a, q, n)
    assert pickle.loads(pickle.dumps(both)) == both
    assert latex(both) == r"\genfrac{[}{]}{0pt}{}{n}{k}_{q}^{2} \left(a; q\right)_{n}"
    assert pretty(qpochhammer(a, q, n), use_unicode=False).split("\n") == ["(a; q) ", "      n"]
    assert pretty(qbinomial(n, k, q), use_unicode=False).split("\n") == ["[n] ", "[ ] ", "[k] ", "   q"]


def test_a_vanishing_factor_gives_an_exact_zero():
    assert qpochhammer(100, Rational(1, 10), oo).evalf() == 0
    nearby = qpochhammer(100 + Rational(1, 10**40), Rational(1, 10), oo).evalf()
    assert float(nearby) == pytest.approx(-99 * 9 * 1e-42 * float(mpmath.qp(0.1)), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "call",
    [
        lambda: qbinomial(10**12, 1, 2),
        lambda: qbinomial(-(10**12), 1, 2),
        lambda: qbinomial(10**12, 2, q),
        lambda: qpochhammer(a, q, 10**12),
        lambda: qpochhammer(3, 2, -(10**5)),
        lambda: expand_func(qbinomial(n, 10**12, q)),
    ],
)
def test_a_huge_value_is_refused(call):
    with pytest.raises(LimitExceededError, match="too large"):
        call()


def test_a_huge_index_still_has_digits():
    assert qbinomial(10**12, 1, 1) == 10**12
    assert qbinomial(10**12, 1, HALF, evaluate=False).evalf() == 2.0
