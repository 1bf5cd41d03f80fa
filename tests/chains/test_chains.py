import copy
import pickle
import shutil
import subprocess

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Rational, S, binomial, cos, exp, factorial, ff, gamma, log, pi, rf, sin, sqrt

from sympy_ext_zeil import Chain, LimitExceededError, ZeilbergerError, stored

x, a, k = sp.symbols("x a k")
HALF, TENTH = S.Half, Rational(1, 10)
G1 = exp(x**3 + 3 * x**2 - 3 * x + 1) / 2 ** (x**2 - 2 * x + 1)

CASES = [
    (1 / (x - 3), 0, 1),
    (factorial(5 - x), 0, 1),
    (1 / factorial(x - 4), 0, 1),
    (binomial(4, x), -3, 1),
    (binomial(4, x) / (x - 7), 0, 1),
    (binomial(x, x), -4, 1),
    (binomial(2 * x, x) / 4**x, 5, -1),
    (binomial(x - 3, x) + rf(-3, x) - ff(x, x + 1), -5, 1),
    (binomial(x, 3), -1, HALF),
    (factorial(x) / factorial(x - 2), -3, 1),
    (sp.catalan(x), -4, 1),
    (sp.factorial2(x), -5, 2),
    (gamma(x) * 3**x, Rational(-7, 2), 1),
    (gamma(x), -2, HALF),
    (G1, -1, Rational(1, 4)),
    (cos(20 * x) * exp(x**2), -HALF, TENTH),
    (x * sin(x) * cos(x - 1) * 5**x, -2, HALF),
    (sin(pi * x), 0, Rational(1, 4)),
    ((-2) ** x, -1, HALF),
    (sqrt((-1) ** x), 0, 1),
    (log((-2) ** x), 0, 1),
    (log(factorial(x)) + log(x), 0, 1),
    (0**x, -1, 1),
    (x**x, -3, 1),
    (exp(x) - 1 - x, 0, Rational(1, 10**60)),
    (sp.floor(x) + sp.Piecewise((x, x > 1), (-1, True)), 0, Rational(1, 3)),
    (sp.fibonacci(x) * sp.harmonic(x), 0, 1),
    ((x - sqrt(2)) ** 3, 0, sqrt(2) / 2),
    (1 / (x - 3), 3, 0),
]


def assert_digits(found, exact, digits):
    if exact.has(S.NaN, S.ComplexInfinity, S.Infinity, -S.Infinity):
        assert found == exact
    elif found == 0:
        assert abs(exact.evalf(30)) < 1e-100
    else:
        expected = exact.evalf(digits + 20, maxn=1000)
        assert abs((found - expected).expand()) <= abs(expected) * Rational(1, 10**digits)


def check(formula, start, step, count):
    chain = Chain(formula, x, start, step)
    expected = [formula.xreplace({x: S(start + i * step)}) for i in range(count)]
    for found, value in zip(chain.values(count), expected, strict=True):
        assert found == value or (found - value).expand() == 0
    for found, value in zip(chain.values(count, dps=40), expected, strict=True):
        assert_digits(found, value, 40)


@pytest.mark.parametrize(("formula", "start", "step"), CASES, ids=str)
def test_values_are_the_formulas_own(formula, start, step):
    check(formula, start, step, 11)


numbers = st.builds(Rational, st.integers(-4, 4), st.integers(1, 3))
lines = st.builds(lambda m, b: m * x + b, st.sampled_from([-2, -1, 1, 2]), st.integers(-3, 5))
polynomials = st.lists(numbers, min_size=2, max_size=3).map(lambda c: sum(v * x**i for i, v in enumerate(c)))
leaves = st.one_of(
    polynomials,
    st.builds(pow, st.sampled_from([S(2), S(-3), HALF, S.Exp1]), polynomials),
    st.builds(lambda f, u: f(u), st.sampled_from([factorial, gamma]), lines),
    st.builds(lambda f, u: f(u), st.sampled_from([sin, cos]), polynomials),
    st.builds(
        lambda f, u, v: f(u, v), st.sampled_from([binomial, rf, ff]), lines | st.integers(-3, 5), lines
    ),
)
formulas = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner),
        st.builds(sp.Mul, inner, inner),
        st.builds(sp.Pow, inner, st.sampled_from([-1, 2, -2, HALF])),
    ),
    max_leaves=4,
)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(formulas, st.integers(-4, 4), st.sampled_from([1, 1, -1, 2]))
def test_random_formulas(formula, start, step):
    check(formula, start, step, 7)


@pytest.mark.parametrize(
    ("formula", "step"),
    [(G1, Rational(1, 100)), (sin(x**2), TENTH), (binomial(2 * x, x) / 4**x, 1), (gamma(x + I), 1)],
    ids=str,
)
def test_errors_do_not_pile_up(formula, step):
    found = Chain(formula, x, 0, step).values(3000, dps=50)
    for i in (1, 64, 1000, 2999):
        assert_digits(found[i], formula.subs(x, i * step), 50)


def test_zeros_and_poles_that_sympy_leaves_unevaluated():
    assert Chain(rf(x, HALF), x, -1).values(2, dps=5) == [0, 0]
    assert Chain(ff(x, HALF), x, -2).values(2, dps=5) == [S.ComplexInfinity] * 2


def test_the_beta_function():
    assert str(Chain(sp.beta(x + 1, 3), x)) == "{1/3, *, {1, +, 1}/{4, +, 1}}"
    reciprocals = Chain(1 / sp.beta(x, 3), x, -4).values(7, dps=5)
    assert [float(value) for value in reciprocals] == [i * (i + 1) * (i + 2) / 2 for i in range(-4, 3)]


def test_parameters_and_sums():
    assert Chain(binomial(a, x) * a**x, x).values(3) == [1, a**2, a**2 * binomial(a, 2)]
    assert Chain(binomial(a, x), x).subs(a, 2).values(4) == [1, 2, 1, 0]
    assert Chain(sp.Sum(1 / k, (k, 1, x)), x).values(4) == [0, 1, Rational(3, 2), Rational(11, 6)]
    assert Chain(sp.Function("f")(x), x, 1, 2).values(2) == [sp.Function("f")(1), sp.Function("f")(3)]
    assert Chain(x, x).values(0) == Chain(x, x).values(0, dps=5) == []


def test_copies_are_equal():
    chain = Chain(a * 2**x, x, 1, 0.5)
    for other in (pickle.loads(pickle.dumps(chain)), copy.deepcopy(chain)):
        assert (other, hash(other), str(other)) == (chain, hash(chain), str(chain))
    assert chain != chain.subs(a, 1)
    assert "too large" in str(Chain(factorial(x), x, 5000))


def test_a_pickle_of_a_later_format_is_refused(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(stored, "FORMAT", stored.FORMAT + 1)
        data = pickle.dumps(Chain(x**2, x))
    with pytest.raises(ZeilbergerError, match="stored in format"):
        pickle.loads(data)


@pytest.mark.parametrize(
    ("call", "keyword"),
    [
        (lambda: Chain(x, x).values(10**9), "max_terms"),
        (lambda: Chain((x + 1) ** 100000, x), "max_degree"),
        (lambda: Chain(factorial(1000 * x), x), "max_degree"),
        (lambda: Chain(factorial(x), x, 10**9), "max_terms"),
        (lambda: Chain(2 ** (x**30), x), "max_terms"),
        (lambda: Chain(factorial(x), x).values(10**6), "max_terms"),
        (lambda: Chain(2 ** (2**x), x).values(100), "max_terms"),
        (lambda: Chain(x, x).values(10**5, timeout=0), "timeout"),
    ],
)
def test_limits(call, keyword):
    with pytest.raises(LimitExceededError, match=keyword):
        call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Chain("x", x), "string"),
        (lambda: Chain(x, 2 * x), "symbol"),
        (lambda: Chain(x, x, x), "free of x"),
        (lambda: Chain(x, x).values(-1), "negative"),
        (lambda: Chain(x, x).values(2, dps=0), "positive"),
        (lambda: Chain(a * x, x).values(2, dps=5), "depend on a"),
        (lambda: Chain(a * x, x).subs(a, x), "runs over"),
        (lambda: Chain(a * x, x).subs(a, "1"), "string"),
        (lambda: Chain(sp.zeta(x), x).ccode("f"), "zeta"),
        (lambda: Chain(I**x, x).ccode("f"), "real"),
        *(
            (lambda name=name: Chain(x, x).ccode(name), "identifier")
            for name in ("2f", "f(", "f\n", "int", "é", 1)
        ),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ZeilbergerError, match=cause):
        call()


IN_C = [
    (G1, -5, Rational(1, 100), 1000),
    (cos(20 * x) * exp(x**2) + sin(20 * x), -5, Rational(1, 100), 1000),
    ((x - 1000) ** 8 + 1, 999, Rational(1, 100), 200),
    (exp(-(x**2)), -40, 1, 80),
    (binomial(2 * x, x) / 4**x, -2, 1, 1000),
    (binomial(4, x) * sin(x**2), -2, 1, 12),
    (1000**x * exp(-1000) / factorial(x), 0, 1, 1100),
    (factorial(x) * (x + 1) + log(factorial(x)) / (x + 1), 0, 1, 20),
    (a**x / (x + a) + sqrt(x + 1) + factorial(a + x), 0, 1, 70),
    (sp.Piecewise((x**-2, x > 1), (gamma(x + 1), True)), 0, Rational(1, 4), 9),
    (S(3), 0, 1, 2),
    (sp.Mod(x, 3), -7, 1, 12),
    (sp.Mod(x**2, Rational(-3, 10)) + sp.frac(x), -1, Rational(1, 10), 39),
    (sp.floor(x), 0, Rational(1, 10), 39),
    (x * sp.ceiling(3 * x - sp.floor(x)) * factorial(10 * x), 0, Rational(1, 10), 39),
    (sp.floor(log(x, 10)) + sp.floor(10 * sqrt(x)), 10, 10, 100),
    (sp.sign(x - 1) + sp.Heaviside(x - 2) + sp.KroneckerDelta(x, 3), 0, Rational(1, 10), 39),
    (sp.Piecewise((x, x < 1), (7, sp.Eq(x, 3)), (sp.Mod(x, a), True)), 0, Rational(1, 10), 39),
    (sp.floor(x) + 1, 2, 0, 3),
]


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_c_function(tmp_path):
    source, calls = ["#include <stdio.h>"], []
    for j, (formula, start, step, count) in enumerate(IN_C):
        source.append(Chain(formula, x, start, step).ccode(f"fill{j}"))
        calls.append(f"fill{j}({count}, v{', 1.5' * formula.has(a)});")
        calls.append(f'for (int i = 0; i < {count}; i++) {{ printf("%.17g ", v[i]); }} puts("");')
    source += ["int main(void) { double v[2000];", *calls, "return 0; }", ""]
    (tmp_path / "chains.c").write_text("\n".join(source))
    flags = ["-std=c99", "-Wall", "-Werror", "-pedantic"]
    subprocess.run(["cc", *flags, "chains.c", "-o", "chains", "-lm"], cwd=tmp_path, check=True)
    rows = subprocess.check_output([tmp_path / "chains"], text=True).splitlines()
    for row, (formula, start, step, count) in zip(rows, IN_C, strict=True):
        found = list(map(float, row.split()))
        for i in [*range(0, count, count // 40 + 1), count - 1]:
            expected = float(formula.subs({x: start + i * step, a: Rational(3, 2)}).evalf(20))
            assert found[i] == pytest.approx(expected, rel=1e-10, abs=1e-300), (formula, i)
