"""Sums and products of sequences, against the sums and products of their terms."""

from operator import add, mul, sub

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import (
    Eq,
    Function,
    Piecewise,
    Rational,
    binomial,
    cos,
    exp,
    fibonacci,
    harmonic,
    nan,
    pi,
    sin,
    sqrt,
    symbols,
)

from sympy_ext_zeil.recurrences.recurrence import Recurrence
from sympy_ext_zeil.runtime.errors import LimitExceededError, UndecidedError, ZeilbergerError

n, x, a, b = symbols("n x a b")
S = Function("S")


def read(equation, values):
    return Recurrence.from_equation(equation, S(n), values)


FIBONACCI = read(S(n + 2) - S(n + 1) - S(n), [0, 1])
ONE = read(S(n + 1) - S(n), [1])
small = st.integers(-3, 3)


@st.composite
def recurrences(draw):
    """Of order 0 to 2, perhaps with a free term after a singular point."""
    order = draw(st.integers(0, 2))
    factors = [n - draw(st.integers(0, 9)), *(draw(small) * n + draw(small) for _ in range(order))][:order]
    equation = (draw(st.integers(0, 2)) * n + 1) * S(n + order) - draw(
        st.sampled_from([0, 0, 1, 2**n, n - 4])
    )
    equation += sum(factor * S(n + i) for i, factor in enumerate(factors))
    values = {i: draw(small) for i in range(order)}
    for point in draw(st.sets(st.integers(0, 12), max_size=1)):
        equation *= n - point
        values = {**values, point + order: draw(small)}
    return Recurrence.from_equation(equation, S(n), values, start=0)


@settings(max_examples=60)
@given(recurrences(), recurrences(), st.sampled_from([add, sub, mul]))
def test_terms_combine(one, other, operation):
    combined = operation(one, other)
    expected = list(map(operation, one.terms(30), other.terms(30)))
    assert combined.terms(30) == expected
    for i in range(combined.start, 30 - combined.order):
        left = sum(c.subs(n, i) * expected[i + j] for j, c in enumerate(combined.coefficients))
        assert left == combined.rhs.subs(n, i)


def test_orders_are_as_small_as_the_equations_allow():
    assert (FIBONACCI + FIBONACCI).order == 2
    assert (FIBONACCI * FIBONACCI).coefficients == (1, -2, -2, 1)
    assert (FIBONACCI**4).order == 5
    assert (FIBONACCI**4).terms(12) == [fibonacci(i) ** 4 for i in range(12)]


def test_constants_keep_the_operator():
    found = (3 - x * read(S(n) - S(n - 1) - n**n, [0])) / 2
    assert found.order == 1
    assert found.terms(4) == [(3 - x * total) / 2 for total in (0, 1, 5, 32)]
    assert (0 * FIBONACCI).terms(3) == [0, 0, 0]
    assert sum([FIBONACCI, ONE]).terms(5) == [1, 2, 2, 3, 4]


@pytest.mark.parametrize(
    "expr",
    [
        2**n + binomial(n, 7),
        (n - 5) * x**n / (n + a),
        sqrt(2) ** n + (-sqrt(2)) ** n,
        Piecewise((n, Eq(n % 3, 1)), (fibonacci(n), n > 6), (1, True)),
        fibonacci(3 * n - 7) * sympy.lucas(n + 1),
        harmonic(2 * n + 1) - harmonic(n, 2) ** 2,
        sympy.subfactorial(n),
        sin(pi * n / 3 + 1) + n * cos(pi * n / 2),
        sympy.cosh(n * x) + exp(n * x),
        sympy.chebyshevt(2 * n, x),
        sympy.chebyshevu(n, x),
        sympy.legendre(n + 2, x),
        sympy.gegenbauer(n, a, x),
        sympy.jacobi(n, a, b, x),
        sympy.hermite(n, x) + sympy.hermite_prob(n, x),
        sympy.laguerre(n, x),
        sympy.assoc_laguerre(n, a, x),
        fibonacci(n + 1, x),
    ],
    ids=str,
)
def test_closed_forms_are_sequences(expr):
    point = {x: Rational(2, 7), a: Rational(1, 3), b: Rational(5, 2)}
    found = expr * ONE
    for i, term in enumerate(found.terms(found.start + found.order + 3)):
        assert abs(term.subs(point).evalf(60) - expr.subs(point).subs(n, i).evalf(60)) < 1e-30


def test_a_pole_stays_a_single_undefined_term():
    assert (FIBONACCI / (n - 2)).terms(5)[3:] == [2, Rational(3, 2)]
    assert not (FIBONACCI / (n - 2)).term(2).is_finite


def test_the_result_begins_where_both_do():
    assert (FIBONACCI + read(S(n + 1) - 2 * S(n), {2: 1})).terms(5) == [nan, nan, 2, 4, 7]


def test_a_zero_that_only_a_relation_between_constants_shows():
    # The sum's leading coefficient has the factor n - sqrt(2)**2.
    one, other = read(S(n + 1) - sqrt(2) * S(n), [1]), read(sqrt(2) * S(n + 1) - (n + 1) * S(n), [1])
    expected = [p + q for p, q in zip(one.terms(9), other.terms(9))]
    assert (one + other).terms(9) == expected


def test_what_cannot_be_combined_is_named():
    with pytest.raises(UndecidedError, match=r"n\*\*n"):
        FIBONACCI + n**n
    with pytest.raises(ZeilbergerError, match="same variable"):
        FIBONACCI + Recurrence.from_equation(S(x + 1) - S(x), S(x), [1])
    with pytest.raises(ZeilbergerError, match="string"):
        FIBONACCI * "2"
    with pytest.raises(ZeilbergerError, match="not finite"):
        FIBONACCI / 0
    with pytest.raises(LimitExceededError, match="max_exceptional"):
        FIBONACCI + 1 / (n - 10**9)
