"""The names of hypergeometric series, against their terms added up all round the disc."""

import mpmath
import pytest
from sympy import Function, I, S, atanh, cosh, hyper, lambdify, log, pi, sqrt, symbols

from sympy_ext_zeil.formulas.naming import sympy_table
from sympy_ext_zeil.formulas.naming.hypergeometric import by_definition, gauss, kummer, named
from sympy_ext_zeil.formulas.naming.lerch import lerch

a, b, c, x = symbols("a b c x")
h, one = S.Half, S.One
PLACES = [S(3) / 5, -S(3) / 5, 3 * I / 5, -3 * I / 5, (-2 + I) / 4, (1 - 2 * I) / 4]


def by_terms(uppers, lowers, z):
    total, term = 0, mpmath.mpf(1)
    for j in range(90):
        total += term
        term *= (
            complex(z)
            * mpmath.fprod(float(u) + j for u in uppers)
            / mpmath.fprod(float(v) + j for v in lowers)
        )
    return total


@pytest.mark.parametrize("z", [x, -(x**2)])
@pytest.mark.parametrize(
    ("uppers", "lowers"),
    [
        ([a], [one]),
        ([], [a]),
        ([], [one, a]),
        ([], [one, S(1) / 3, S(2) / 3]),
        ([a], [one, 2 * a]),
        ([h], [one, one, one]),
        ([h, h], [one, S(2)]),
        ([a, 1 - a], [one, h]),
        ([a, a + h], [one, 2 * a + 1]),
        ([], [S(3) / 4, S(5) / 4]),
    ],
    ids=str,
)
def test_a_name_holds_on_the_whole_disc(uppers, lowers, z):
    formula, value = named(uppers, lowers, z), {a: -S(2) / 7}
    assert not formula.has(hyper)
    uppers, lowers = ([p.subs(value) for p in side] for side in (uppers, lowers))
    for place in PLACES:
        found = complex(formula.subs(value).subs(x, place).evalf(20))
        assert found == pytest.approx(complex(by_terms(uppers, lowers, z.subs(x, place))), rel=1e-11)


def test_series_without_a_name():
    assert named([a, b], [one, c], x) is None
    assert named([one, one], [one], x) is None
    assert by_definition([h, h], [one, one], x) is None


@pytest.mark.parametrize(
    "wrong",
    [
        lambda w: atanh(w) / w + S(10) ** -12,
        lambda w: (log(w + 1) - log(w - 1) + I * pi) / (2 * w),  # right only in the upper half plane
        lambda w: Function("unknown")(w),
    ],
)
def test_a_formula_that_is_not_confirmed_is_withheld(monkeypatch, wrong):
    assert sympy_table.from_table([h, one], [3 * h], x**2) == atanh(x) / x
    monkeypatch.setattr(sympy_table, "_expanded", lambda *_: wrong(sympy_table._W))
    assert sympy_table.from_table([h, one], [3 * h], x**2) is None


def test_a_formula_for_the_principal_root_gets_that_root(monkeypatch):
    monkeypatch.setattr(
        sympy_table,
        "_expanded",
        lambda *_: cosh(2 * sympy_table._W) + (sqrt(sympy_table._W**2, evaluate=False) - sympy_table._W),
    )
    assert sympy_table.from_table([], [h], x**2).has(cosh(2 * sqrt(x**2)))


def test_the_theorems_of_gauss_and_kummer():
    p, q = S(1) / 3, S(1) / 5
    assert float(gauss(p, q, S(2))) == pytest.approx(mpmath.hyp2f1(1 / 3, 0.2, 2, 1))
    assert float(kummer(q, p, 1 + p - q)) == pytest.approx(mpmath.hyp2f1(1 / 3, 0.2, 17 / 15, -1))
    assert kummer(p, q, S(2)) is None


@pytest.mark.parametrize("z", [x, -x])
@pytest.mark.parametrize(("s", "offset"), [(1, S(2) / 3), (1, S(1) / 4), (1, -S(3) / 2), (2, h), (3, S(3))])
def test_lerch(z, s, offset):
    function = lambdify(x, lerch(z, S(s), offset), "mpmath")
    for place in PLACES:
        expected = sum(complex(z.subs(x, place)) ** j / float(j + offset) ** s for j in range(90))
        assert complex(function(mpmath.mpc(place))) == pytest.approx(expected, rel=1e-11)
