import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import GENERIC, a, j, n, same, x, y
from sympy import (
    Eq,
    Function,
    I,
    KroneckerDelta,
    Matrix,
    Max,
    Mod,
    Piecewise,
    S,
    binomial,
    cancel,
    cos,
    factorial,
    fibonacci,
    floor,
    harmonic,
    log,
    pi,
    rf,
    sin,
    sqrt,
)

from sympy_ext_zeil import Recurrence

f = Function("f")


def solved(equation, initial_values):
    """The closed form, once it has been put into the equation and compared with the initial values."""
    formula = Recurrence.from_equation(equation, f(n), initial_values).solve()
    values = [formula.subs(n, i).doit().subs(GENERIC) for i in range(16)]
    given = dict(enumerate(initial_values)) if isinstance(initial_values, list) else initial_values
    assert all(same(values[i], S(value).subs(GENERIC)) for i, value in given.items())
    for i in range(12):
        residue = equation.subs(n, i).subs(GENERIC).replace(f, lambda index: values[index])
        assert abs(residue.evalf(60)) < 1e-25
    return formula


@pytest.mark.parametrize(
    ("equation", "initial_values", "expected"),
    [
        (f(n + 1) - (n + 1) ** 2 * f(n), [1], factorial(n) ** 2),
        (f(n + 2) - f(n + 1) - f(n), [0, 1], fibonacci(n)),
        (f(n + 2) + f(n), [1, 2], cos(pi * n / 2) + 2 * sin(pi * n / 2)),
        (f(n + 2) - (n + 1) * (f(n + 1) + f(n)), [1, 1], factorial(n)),
        (f(n + 2) - (n + 2) * f(n + 1) - (n + 1) * (n + 2) * f(n), [1, 1], factorial(n) * fibonacci(n + 1)),
        (f(n + 2) - (2 * n + 3) * f(n + 1) + (n + 1) ** 2 * f(n), [0, 1], factorial(n) * harmonic(n)),
        (f(n + 1) - (n + sqrt(2)) * f(n), [1], rf(sqrt(2), n)),
        (f(n + 1) - (n**2 + 1) * f(n), [1], rf(I, n) * rf(-I, n)),
        ((n + 1) * f(n + 1) - (100 - n) * f(n), [1], binomial(100, n)),
    ],
    ids=str,
)
def test_solutions_look_as_in_a_textbook(equation, initial_values, expected):
    assert solved(equation, initial_values) == expected


@pytest.mark.parametrize(
    ("equation", "initial_values"),
    [
        ((n + 3) * f(n + 1) - (n + 1) * f(n) - 2 * n - 3, [0]),
        (f(n + 2) - f(n + 1) - f(n) - n * 2**n - 1, [a, 5]),
        (f(n + 1) - x * f(n) - y**n, [a]),
        (f(n + 2) - 2 * x * f(n + 1) + f(n), [1, x]),
        (f(n + 2) - 2 * sqrt(2) * f(n + 1) + 2 * f(n), [1, 3]),
        (f(n + 2) - sqrt(2) * f(n + 1) + f(n), [1, 3]),
        (f(n + 3) - f(n + 2) - f(n + 1) - f(n), [0, 0, 1]),
        (f(n + 4) + f(n + 3) + f(n + 2) + f(n + 1) + f(n), [0, 0, 0, 1]),
        (f(n + 4) + 2 * f(n + 2) + f(n), [0, 0, 0, 1]),
        (f(n + 2) - (n + 1) * f(n), [1, 1]),
        (f(n + 3) - (n + 1) * f(n), [1, 0, 2]),
        (f(n + 1) - (n**3 + 2) * f(n), [1]),
        (f(n + 1) - 2 * f(n) - sin(n), [0]),
        (f(n + 1) - f(n) - Piecewise((n, Eq(Mod(n, 2), 0)), (1, True)), [0]),
        ((n - 1) * f(n + 2) - (n**2 + 3 * n - 2) * f(n + 1) + 2 * n * (n + 1) * f(n), {0: 1, 1: 1, 3: 5}),
    ],
    ids=str,
)
def test_solutions_satisfy_the_equation(equation, initial_values):
    assert solved(equation, initial_values) is not None


@pytest.mark.parametrize(
    ("equation", "initial_values"),
    [
        (f(n + 1) - f(n) - factorial(n), [0]),
        ((n + 2) ** 2 * f(n + 2) - (7 * n**2 + 21 * n + 16) * f(n + 1) - 8 * (n + 1) ** 2 * f(n), [1, 2]),
    ],
    ids=["factorials", "Franel"],
)
def test_no_closed_form_is_none(equation, initial_values):
    assert Recurrence.from_equation(equation, f(n), initial_values).solve() is None


quotients = st.builds(
    lambda z, top, bottom, p: z * (n + top) / (n + bottom) ** p,
    st.sampled_from([1, -1, 2, 3, S.Half]),
    st.sampled_from([1, 2, 5, S.Half, a]),
    st.sampled_from([1, 3, 4, S(4) / 3]),
    st.integers(0, 2),
)


@settings(max_examples=15)
@given(quotients, quotients)
def test_planted_hypergeometric_solutions_are_found(first, second):
    if cancel(first - second) == 0:
        second *= 5
    rows = [[1, q, q * q.subs(n, n + 1)] for q in (first, second)]
    coefficients = [cancel(c) for c in Matrix(rows[0]).cross(Matrix(rows[1]))]
    values, terms = [], [S.One, S(2)]
    for i in range(12):
        values.append(cancel(terms[0] + terms[1]))
        terms = [term * q.subs(n, i) for term, q in zip(terms, (first, second))]
    equation = sum(c * f(n + i) for i, c in enumerate(coefficients))
    formula = Recurrence.from_equation(equation, f(n), values).solve()
    assert all(same(formula.subs(n, i).subs(GENERIC), v.subs(GENERIC)) for i, v in enumerate(values))


@pytest.mark.parametrize(
    ("equation", "initial_values"),
    [
        (f(j + 2) - f(j + 1) - f(j), {-1: 1, 0: 1}),
        (f(j + 2) + 3 * f(j + 1) - f(j), {-2: 1, -1: 1}),
        (f(j + 2) - 2 * x * f(j + 1) + f(j), {-1: 0, 0: 1}),
        (f(j + 1) - (j**2 + 1) * f(j), {-3: 1}),
        (f(j + 1) - f(j) - 1 / (j + 5), {-3: 1}),
        (f(j + 1) - f(j) - abs(j), {-3: 1}),
        (f(j + 1) - 2 * f(j) - KroneckerDelta(j, -2), {-3: 1}),
    ],
    ids=str,
)
def test_a_sequence_that_begins_at_a_negative_index(equation, initial_values):
    formula = Recurrence.from_equation(equation, f(j), initial_values).solve()
    first = min(initial_values)
    values = {i: formula.subs(j, i).subs(GENERIC) for i in range(first, 9)}
    assert all(same(values[i], S(value)) for i, value in initial_values.items())
    for i in range(first, 7):
        assert same(equation.subs(j, i).subs(GENERIC).replace(f, values.get) + 1, S.One)


@pytest.mark.parametrize(
    ("equation", "initial_values"),
    [
        (f(n + 2) - 2 * sqrt(x) * f(n + 1) + x * f(n), [0, 1]),
        (f(n + 2) - 2 * sqrt(pi) * f(n + 1) + pi * f(n), [0, 1]),
        (f(n + 2) - x * f(n) - x ** (n / 2), [0, 0]),
        (f(n + 1) - f(n) - floor(n / 2), [0]),
        (f(n + 1) - f(n) - harmonic(n), [0]),
        (f(n + 1) - 2 * f(n) - Max(n, 3), [0]),
        (f(n + 2) - f(n + 1) - f(n) - fibonacci(n), [0, 1]),
    ],
    ids=str,
)
def test_roots_of_symbols_and_right_sides_with_their_own_recurrence(equation, initial_values):
    assert solved(equation, initial_values).subs(GENERIC).subs(n, 5).is_finite


@pytest.mark.parametrize(
    ("equation", "initial_values"),
    [
        (f(n + 1) - log(4) * f(n) - (2 * log(2)) ** n, [0]),
        (f(n + 2) - 2 * cos(x) * f(n + 1) + (1 - sin(x) ** 2) * f(n), [0, 1]),
    ],
    ids=str,
)
def test_no_formula_that_divides_by_a_hidden_zero(equation, initial_values):
    assert Recurrence.from_equation(equation, f(n), initial_values).solve() is None
