"""Each answer of rsolve is put back into its equations and its values."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import GENERIC, METHOD, a, b, k, n, same
from sympy import (
    Eq,
    Function,
    Integer,
    Product,
    Rational,
    Sum,
    Symbol,
    Tuple,
    factorial,
    floor,
    log,
    rsolve,
    sin,
    sqrt,
    symbols,
)

from sympy_ext_zeil import ZeilbergerError

f, g, h = symbols("f g h", cls=Function)
N = Symbol("N", integer=True, positive=True)
C0, C1 = symbols("C0 C1")
POINT = GENERIC | {N: Integer(7), C0: Rational(3, 11), C1: Rational(-5, 13)}
FROM_SYMPY = (n - 1) * f(n + 2) - (n**2 + 3 * n - 2) * f(n + 1) + 2 * n * (n + 1) * f(n)


def solved(*problem):
    return rsolve(*problem, method=METHOD)


def number(expr, formulas):
    """With the formulas for the unknowns, and an example for each other function."""
    expr = expr.subs(POINT)
    for unknown, formula in formulas.items():
        expr = expr.replace(unknown.func, lambda i, formula=formula: formula.subs(POINT).subs(n, i))
    return expr.doit().replace(
        lambda part: part.func in (g, h), lambda call: 1 + 1 / (call.args[0] + sqrt(5))
    )


def check(equations, unknowns, values, indices):
    formulas = solved(equations, unknowns, values)
    if not isinstance(unknowns, list):
        equations, formulas = [equations], {unknowns: formulas}
    for call, value in (values or {}).items():
        assert same(number(call, formulas), number(Tuple(value)[0], formulas))
    for equation in equations:
        for i in indices:
            assert same(number(equation.subs(n, i), formulas), Integer(0))
    return formulas


def test_the_answers_read_as_in_a_textbook():
    assert solved(Eq(f(n), (f(n - 1) + f(n + 1)) / 2 + 1), f(n), {f(0): 0, f(N): 0}) == n * (N - n)
    assert solved(Eq(f(n), 2 * f(n / 2) + n), f(n), {f(1): 1}) == n * log(n, 2) + n
    assert solved(f(n + 1) - a * f(n) - g(n), f(n), [1]) == a**n + Sum(a ** (n - k - 1) * g(k), (k, 0, n - 1))
    assert solved(FROM_SYMPY, f(n)) == C0 * 2**n + C1 * factorial(n)
    assert solved(FROM_SYMPY, f(n), {f(0): 0, f(1): 3}) == 3 * 2**n - 3 * factorial(n)


def test_floats_stay_floats():
    assert str(solved(Eq(f(n + 1), 1.05 * f(n) - 100), f(n), {f(0): 1000})) == "2000 - 1000*1.05**n"
    answer = solved(Eq(f(n + 2), 0.5 * f(n + 1) + 0.3 * f(n)), f(n), [1, 1])
    assert not answer.has(sqrt(145))
    assert float(answer.subs(n, 3)) == pytest.approx(0.7)


@pytest.mark.parametrize(
    ("equation", "values"),
    [
        (f(n + 1) - a * f(n + 2) - (1 - a) * f(n), {f(0): 0, f(N): 1}),
        (f(n + 2) - 2 * f(n + 1) + f(n) - 1, {f(0): 0, f(N): f(N - 1)}),
        (f(n + 2) - f(n + 1) - f(n), {f(0): 0, f(10): 1}),
        (f(n + 2) - f(n + 1) - f(n), {f(0): 0}),
        (f(n + 2) - f(n + 1) - f(n) - g(n), {f(0): 0, f(1): 1}),
        (f(n + 1) - (n + 1) * f(n) - g(n), {f(0): 1}),
        (f(n + 1) - (n - 3) * f(n) - g(n), {f(0): 1}),
        (f(n + 1) - g(n) * f(n) - h(n), None),
        (f(n + 1) - 2**n * f(n) - 1, {f(0): 1}),
        (f(n + 1) - f(n) - sin(n), {f(0): 0}),
        (f(n + 1) - f(n) - log(n + 1), {f(0): 0}),
        (f(n + 2) - (2 * n + 3) * f(n + 1) + (n + 1) ** 2 * f(n) - g(n), {f(0): 1, f(1): 0}),
    ],
    ids=str,
)
def test_one_equation(equation, values):
    check(equation, f(n), values, range(6))


@pytest.mark.parametrize(
    ("equations", "values"),
    [
        ([f(n + 1) - f(n) - 2 * g(n), g(n + 1) - f(n) - g(n)], {f(0): 1, g(0): 0}),
        ([f(n + 1) - f(n) - 2 * g(n), g(n + 1) - f(n) - g(n)], None),
        ([f(n + 1) - f(n) - g(n) - 1, g(n) - f(n) - n], {f(0): 1}),
        ([f(n + 1) - (n - 2) * g(n), g(n + 1) - (n + 1) * f(n)], {f(0): 1, g(0): 2}),
        ([f(n + 1) - (1 - a) * f(n) - b * g(n), g(n + 1) - a * f(n) - (1 - b) * g(n)], {f(0): 1, g(0): 0}),
        ([f(n + 1) - f(n) - g(n), g(n + 1) - g(n) - 1], {f(0): 0, f(N): 0}),
        ([f(n + 1) - 3 * f(n) + g(n + 1), g(n) - 2 * f(n) - n], None),
        ([f(n + 2) - g(n + 1), g(n + 1) - 4 * f(n) - 2**n], {f(0): 0, f(1): 1, g(0): 5}),
    ],
    ids=str,
)
def test_systems(equations, values):
    assert not Tuple(*check(equations, [f(n), g(n)], values, range(6)).values()).has(Sum, Product)


@settings(max_examples=20)
@given(st.lists(st.integers(-2, 2), min_size=8, max_size=8))
def test_random_systems(c):
    equations = [f(n + 1) - c[0] * f(n) - c[1] * g(n) - c[2], g(n + 1) - c[3] * f(n) - c[4] * g(n) - c[5] * n]
    check(equations, [f(n), g(n)], {f(0): c[6], g(0): c[7]}, range(4))


@pytest.mark.parametrize(
    ("equation", "values", "indices"),
    [
        (f(n) - 7 * f(n / 2) - n**2, {f(1): 1}, (2, 4, 8)),
        (f(n) - f(floor(n / 2)) - 1, {f(1): 0}, (2, 4, 8)),
        (f(n) - 2 * f(n / 2) - n * log(n, 2), {f(1): 0}, (2, 4, 8)),
        (f(2 * n) - 3 * f(n) - n, None, (1, 2, 4)),
        (f(n) - a * f(n / 3) - sqrt(n), {f(3): 1}, (9, 27)),
    ],
    ids=str,
)
def test_divide_and_conquer(equation, values, indices):
    check(equation, f(n), values, indices)


def test_no_answer_is_none():
    franel = (n + 2) ** 2 * f(n + 2) - (7 * n**2 + 21 * n + 16) * f(n + 1) - 8 * (n + 1) ** 2 * f(n)
    assert solved(franel, f(n), [1, 2]) is None
    assert solved(f(n + 1) - 2 * f(n), f(n), [1, 3]) is None
    assert solved(f(n + 2) + f(n), f(n), {f(0): 0, f(2): 1}) is None


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ((f(n + 1) - f(n) ** 2, f(n)), "linear"),
        (([f(n + 1) - g(n) ** 2, g(n + 1) - f(n)], [f(n), g(n)]), "linear"),
        (([f(n + 1) - g(n)], [f(n), g(n)]), "one equation for each"),
        ((f(n + 1) - f(n), f), "function of one symbol"),
        ((f(n + 1) - f(n), f(n), {f(0): n}), "must not depend on n"),
        ((f(n + 1) - f(n), f(n), {g(0): 1}), "a term such as f"),
        (("f(n + 1) - f(n)", f(n)), "not the string"),
    ],
    ids=str,
)
def test_bad_input(problem, words):
    with pytest.raises(ZeilbergerError, match=words):
        solved(*problem)


@pytest.mark.parametrize(("ratio", "special"), [(n + a, -1), (n - a, 2), (a * (n + 1), 0), (a * 2**n, 0)])
def test_a_parameter_may_make_the_ratio_zero(ratio, special):
    formula, term = solved(f(n + 1) - ratio * f(n) - g(n), f(n), [1]), Integer(1)
    for i in range(5):
        assert formula.subs(n, i).subs(a, special).doit().expand() == term
        term = (ratio.subs({n: i, a: special}) * term + g(i)).expand()


def test_rounding_is_not_dropped_where_the_indices_leave_the_integers():
    assert solved(f(n) - f(floor(2 * n / 3)) - 1, f(n), {f(1): 0}) is None
