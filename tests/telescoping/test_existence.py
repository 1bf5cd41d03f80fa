"""Abramov's criterion."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, S, binomial, factorial, sqrt, symbols

from sympy_ext_zeil import LimitExceededError, NoTelescoperError, has_telescoper, zeilberger

n, k = symbols("n k", integer=True)
x = symbols("x")
CIRCLE = n**2 + k**2


def difference(term, step=1):
    return term.subs(k, k + step) - term


@pytest.mark.parametrize(
    "term",
    [
        binomial(n, k) * CIRCLE,
        1 / ((n + 2 * k) ** 2 + 1),
        1 / (k**2 + x),
        1 / (x * n + x * k + 1),
        binomial(n, k) / (n**2 + 1),
        difference(1 / CIRCLE),
        difference(1 / CIRCLE**2, 3) + 1 / (n + k),
        difference(binomial(n, k) / (n * k + 1)),
        difference(binomial(n, k) / (n * k + 1), 2) + binomial(n, k),
        1 / (k + I * n) - 1 / (k + 1 + I * n),
    ],
    ids=str,
)
def test_terms_with_a_telescoper(term):
    assert has_telescoper(term, n, k) is True
    assert zeilberger(term, n, k).verify()


@pytest.mark.parametrize(
    "term",
    [
        1 / CIRCLE,
        binomial(n, k) / (n * k + 1),
        1 / (k + x * n),
        1 / (k + sqrt(2) * n),
        1 / CIRCLE + 1 / CIRCLE.subs(k, k + 1),
        2**k * difference(1 / CIRCLE),
        difference(1 / CIRCLE**2) + 1 / CIRCLE,
        difference(1 / CIRCLE) + 1 / (n * k + 1),
        1 / (CIRCLE**2 * CIRCLE.subs(k, k + 900)),
    ],
    ids=str,
)
def test_terms_without_one(term):
    assert has_telescoper(term, n, k) is False
    with pytest.raises(NoTelescoperError):
        zeilberger(term, n, k)


def test_the_error_names_the_factor():
    with pytest.raises(NoTelescoperError, match=r"the factor k\*\*2 \+ n\*\*2 \+ 1 "):
        zeilberger(binomial(n, k) / ((CIRCLE + 1) * (k + 1)), n, k)


def test_distant_poles_meet_the_limit():
    with pytest.raises(LimitExceededError, match="max_shift"):
        has_telescoper(1 / (CIRCLE * CIRCLE.subs(k, k + 10**9)), n, k)


@settings(max_examples=30)
@given(
    st.sampled_from([S.One, 2**k, binomial(n, k), 1 / factorial(n + k)]),
    st.sampled_from([CIRCLE, n * k + 1, k**2 + n]),
    st.integers(1, 2),
    st.integers(1, 3),
)
def test_adding_a_difference_changes_nothing(proper, pole, power, step):
    added = difference(proper / pole**power, step)
    assert has_telescoper(proper / (n + k) + added, n, k)
    assert not has_telescoper(proper / pole + added, n, k)
