"""Closed forms of q-sums, against their terms added up on fractions and against the textbooks."""

import mpmath
import pytest
from oracle import derived
from random_qsums import GENERIC, a, added_up, k, m, n, q, verdicts, x
from sympy import I, Product, Rational, S, Sum, binomial, fibonacci, lucas, oo, sqrt, symbols

from sympy_ext_zeil import qbinomial, qpochhammer

j, b, c = symbols("j", integer=True), *symbols("b c")
POINT = {**GENERIC, b: Rational(5, 11), c: Rational(43, 13)}
TRIANGLE = q ** (k * (k - 1) / 2)


def gauss(top, bottom):
    return qbinomial(top, bottom, q)


def rising(start, length):
    return qpochhammer(start, q, length)


def value(summand, lower, upper):
    return derived(summand, (k, lower, upper))


TERMINATING = rising(q**-n, k) * rising(a, k) * q**k / rising(q, k) / rising(c, k)
CLASSICAL = {
    "binomial theorem": (TRIANGLE * gauss(n, k) * x**k, 0, n, rising(-x, n)),
    "Vandermonde": (q ** (k**2) * gauss(n, k) * gauss(m, k), 0, n, gauss(m + n, n)),
    "Chu": (TERMINATING, 0, n, a**n * rising(c / a, n) / rising(c, n)),
    "Saalschütz": (
        TERMINATING * rising(b, k) / rising(a * b * q ** (1 - n) / c, k),
        0,
        n,
        rising(c / a, n) * rising(c / b, n) / rising(c, n) / rising(c / (a * b), n),
    ),
    "Dixon": (
        (-1) ** k * q ** (k * (3 * k + 1) / 2) * gauss(2 * n, n + k) ** 3,
        -n,
        n,
        rising(q, 3 * n) / rising(q, n) ** 3,
    ),
    "Gauss": (q**k * qbinomial(n, k, q**2), 0, n, rising(-q, n)),
    "MacMahon": ((-1) ** k * TRIANGLE * x**k * gauss(m + n, m + k), -m, n, rising(x, n) * rising(q / x, m)),
    "a number as the base": (2 ** (k * (k - 1) / 2) * qbinomial(n, k, 2), 0, n, qpochhammer(-1, 2, n)),
    "no q in sight": (2**k / ((2**k - 1) * (2 ** (k + 1) - 1)), 1, n, (2**n - 1) / (2 ** (n + 1) - 1) * 2),
}


@pytest.mark.parametrize("name", CLASSICAL)
def test_classical_sums(name):
    summand, lower, upper, formula = CLASSICAL[name]
    assert value(summand, lower, upper) == formula
    for point in ({**POINT, n: S(i), m: S(2)} for i in range(5)):
        assert formula.xreplace(point) == added_up(Sum(summand, (k, lower, upper)), point)


@pytest.mark.parametrize(
    "summand",
    [
        q**k / Product(1 - q**j, (j, 1, k)),
        gauss(n, k) * Product(x - q**j, (j, 0, k - 1)),
        q ** binomial(k, 2) * gauss(n, k) * x**k,
        (-1) ** k * gauss(n, k),
        q ** (2 * n - 2 * k) * (1 - q**k) ** 2 / (1 - q) ** 2,
        (q ** (2 * k + 1) + 1) / ((q**k + 1) * (q ** (k + 1) + 1)),
        (-1) ** k * TRIANGLE * gauss(n - k, k),
        1 / (fibonacci(k + 1) * fibonacci(k + 3)),
        (-1) ** k / (lucas(k) * lucas(k + 1)),
    ],
    ids=str,
)
def test_other_spellings_and_residue_classes(summand):
    answer = value(summand, 0, n)
    assert not answer.has(Sum)
    for point in ({**POINT, n: i} for i in range(7)):
        terms = (summand.subs({**point, k: i}).doit() for i in range(point[n] + 1))
        assert answer.subs(point) == sum(terms)


@pytest.mark.parametrize("root", [1, -1, I])
def test_at_a_root_of_unity_an_answer_is_right_or_undefined(root):
    for summand in (q ** (k**2) * gauss(n, k) ** 2, q**k * gauss(k + 2, 2), (-1) ** k * gauss(2 * n, k)):
        answer = value(summand, 0, 2 * n)
        for i in range(5):
            found = answer.subs(n, i).subs(q, root).expand()
            terms = sum(summand.subs({n: i, k: index}) for index in range(2 * i + 1))
            assert not found.is_finite or found == terms.subs(q, root).expand()
    assert value(qbinomial(n, k, -1), 0, n).has(Sum)


@pytest.mark.parametrize(
    ("summand", "lower"),
    [
        (rising(a, k) * x**k / rising(q, k), 0),
        (q ** (k**2) / rising(q, k) ** 2, 0),
        (x**k * (1 - q**k) / rising(q, k), 0),
        (rising(a, k) * rising(b, k) * (x / 9 / (a * b)) ** k / rising(q, k) / rising(x / 9, k), 0),
        (q**k / ((1 - q**k) * (1 - q ** (k + 1))), 1),
        (q ** (k**2) * x**k, -oo),
        (q ** (k * (k + 1) / 2), 0),
        (q ** (k**2), 2),
        (q ** (k**2), -2),
        ((-1) ** k * q ** (k * (3 * k - 1) / 2) * (1 + q**k), 1),
    ],
    ids=str,
)
def test_series_are_infinite_products(summand, lower):
    answer = value(summand, lower, oo)
    assert not answer.subs(POINT).has(Sum)
    partial = added_up(Sum(summand, (k, max(lower, -40), 40)), POINT)
    assert float(answer.subs(POINT)) == pytest.approx(float(partial), rel=1e-10)
    assert answer.subs(q, 2).has(Sum)


def test_constants():
    assert value((-1) ** (k + 1) / (fibonacci(k) * fibonacci(k + 1)), 1, oo) == (sqrt(5) - 1) / 2
    pentagonal = value((-1) ** k * Rational(1, 2) ** (k * (3 * k - 1) / 2), -oo, oo)
    assert pentagonal == qpochhammer(S.Half, S.Half, oo)
    assert float(pentagonal) == pytest.approx(float(mpmath.qp(0.5)))


def test_a_divergent_series_gets_no_value():
    assert value(x**k / rising(q, k), 0, oo).subs({q: S.Half, x: 2}).has(Sum)
    assert value(qpochhammer(2, 2, k), 0, oo).has(Sum)
    assert value(1 / qpochhammer(S.Half, S.Half, k), 0, oo).is_finite is not True


@pytest.mark.parametrize(
    ("seeds", "closed_form", "recurrence"),
    [
        ((0, 3, 6, 9, 12, 13), "right", "right"),
        ((1, 7), "right", "open"),
        ((4, 5), "open", "right"),
        ((10,), "open", "open"),
    ],
)
def test_random_sums(seeds, closed_form, recurrence):
    assert {verdicts(seed) for seed in seeds} == {(closed_form, recurrence)}
