"""The term reader, against SymPy's own values and its hypersimp."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import GENERIC, a, is_undefined, k, x
from sympy import (
    Integer,
    Mul,
    Piecewise,
    S,
    Symbol,
    binomial,
    cancel,
    catalan,
    exp,
    factorial,
    factorial2,
    ff,
    gamma,
    hypersimp,
    rf,
    sin,
    sqrt,
    subfactorial,
)

from sympy_ext_zeil import NotHypergeometricError
from sympy_ext_zeil.algebra.cones import partition
from sympy_ext_zeil.algebra.strips import Strip
from sympy_ext_zeil.terms.reading.functions import Singular
from sympy_ext_zeil.terms.reading.quotients import shift_quotients
from sympy_ext_zeil.terms.reading.reader import Reader
from sympy_ext_zeil.terms.writing.writer import Writer

n = Symbol("n", integer=True)
slopes = st.integers(-2, 2)
forms = st.builds(lambda p, q, r, s: p * n + q * k + r + s * a, slopes, slopes, slopes, st.integers(0, 1))
moving = forms.filter(lambda form: form.has(n, k))
factors = st.one_of(
    st.builds(lambda f, top, bottom: f(top, bottom), st.sampled_from([binomial, rf, ff]), moving, moving),
    st.builds(lambda f, argument: f(argument), st.sampled_from([factorial, gamma, lambda z: z]), moving),
    st.builds(lambda base, p, q: base ** (p * n + q * k), st.sampled_from([S(-2), x, 1 + x]), slopes, slopes),
)


@settings(max_examples=25)
@given(st.lists(st.tuples(factors, st.sampled_from([1, -1, 2])), min_size=1, max_size=2))
def test_quotients_agree_with_hypersimp(parts):
    ring, *quotients = shift_quotients(Mul(*(f**e for f, e in parts)), n, k)
    for quotient, variable in zip(quotients, (k, n)):
        # Without assumptions, so that SymPy does not rewrite rf(x, k) by cases.
        plain = {n: Symbol("N"), k: Symbol("K")}
        expected = Mul(
            *(
                hypersimp(f.xreplace(plain).rewrite(gamma, piecewise=False), plain[variable]) ** e
                for f, e in parts
            )
        )
        assert cancel(ring.factored(quotient).xreplace(plain) / expected) == 1


@pytest.mark.parametrize(
    "expr",
    [
        binomial(n, k),
        rf(n, k),
        ff(n, k),
        1 / binomial(n, k),
        1 / rf(n, k),
        rf(a, k) * ff(a, n),
        catalan(n) / factorial(k),
        gamma(n) * binomial(k, 2),
        factorial2(2 * n + 1) / (k - n),
    ],
    ids=str,
)
def test_values_at_integers_are_sympys(expr):
    reader = Reader((Symbol("i"), n, k), {a})
    node = reader.read(expr)
    for p in range(-4, 5):
        for q in range(-4, 5):
            cone = reader.orthant().fixed(1, p).fixed(2, q)
            ((_, value),) = partition(cone, lambda part: node.on(Strip.over(part)))
            expected = expr.xreplace({n: Integer(p), k: Integer(q)})
            assert isinstance(value, Singular) == is_undefined(expected)
            if not is_undefined(expected):
                assert next(Writer(reader, cone, cone).formulas(value)).subs(GENERIC) == expected.subs(
                    GENERIC
                )


def test_similar_terms_are_one_term():
    ring, in_k, _ = shift_quotients(binomial(n, k) + (-1) ** k * k * rf(-n, k) / factorial(k), n, k)
    assert cancel(ring.factored(in_k) - (n - k) * (k + 2) / (k + 1) ** 2) == 0


def test_constants_become_generators():
    ring, in_k, in_n = shift_quotients(sqrt(2) ** k * exp(2 * n * x), n, k)
    assert (ring.factored(in_k), ring.factored(in_n)) == (sqrt(2), exp(2 * x))


def test_hypersimp_reads_what_the_reader_does_not():
    ring, in_k, _ = shift_quotients(2 ** (k**2) / 2 ** (k * (k - 1)) * binomial(n, k), n, k)
    assert cancel(ring.factored(in_k) - 2 * (n - k) / (k + 1)) == 0


@pytest.mark.parametrize(
    "culprit",
    [
        k**k,
        n**k,
        sin(k),
        2**k + 3**k,
        gamma(k / 2),
        factorial(k**2),
        subfactorial(k),
        Piecewise((k, k > 3), (1, True)),
    ],
    ids=str,
)
def test_the_factor_at_fault_is_named(culprit):
    with pytest.raises(NotHypergeometricError) as error:
        shift_quotients(binomial(n, k) * culprit, n, k)
    assert str(culprit) in str(error.value)
