"""Reading a recurrence, printing it and comparing it."""

import copy
import pickle

import pytest
from sympy import (
    Eq,
    Function,
    ImmutableMatrix,
    Piecewise,
    Rational,
    Symbol,
    binomial,
    cos,
    factorial,
    fibonacci,
    latex,
    nan,
    pretty,
    sin,
    sqrt,
    symbols,
)

from sympy_ext_zeil.algebra.ring import Ring
from sympy_ext_zeil.recurrences.recurrence import Recurrence
from sympy_ext_zeil.runtime.errors import LimitExceededError, ZeilbergerError

n, x, a, b = symbols("n x a b")
S = Function("S")
FIBONACCI = S(n + 2) - S(n + 1) - S(n)


def read(equation, values=(), **keywords):
    return Recurrence.from_equation(equation, S(n), values, **keywords)


@pytest.mark.parametrize(
    ("equation", "values"),
    [
        (FIBONACCI, [0, 1]),
        (Eq(S(n), S(n - 1) + S(n - 2)), {0: 0, 1: 1}),
        (Eq(S(n + 7) / 3, (S(n + 6) + S(n + 5)) / 3), {S(1): 1, S(0): 0}),
        (0.5 * FIBONACCI, (0, 1.0, 1, 2)),
        (x * FIBONACCI + (sin(x) ** 2 + cos(x) ** 2 - 1) * S(n + 3), [0, 1]),
    ],
)
def test_spellings_of_one_recurrence_are_equal(equation, values):
    found = read(equation, values)
    assert (found.order, found.coefficients, found.rhs, found.start) == (2, (-1, -1, 1), 0, 0)
    assert found.initial_values == {0: 0, 1: 1}
    assert found.terms(12) == [fibonacci(i) for i in range(12)]
    assert found == read(FIBONACCI, [0, 1])
    assert hash(found) == hash(read(FIBONACCI, [0, 1]))


def test_recurrences_differ_by_equation_or_by_values():
    found = read(FIBONACCI, [0, 1])
    assert found != read(FIBONACCI, [2, 1])
    assert found != read(FIBONACCI - 1, [0, 1])
    assert found != read(FIBONACCI - S(n), [0, 1])
    assert found != FIBONACCI
    assert found == read((n - 3) * FIBONACCI, {0: 0, 1: 1, 5: 5})
    assert found != read((n - 3) * FIBONACCI, {0: 0, 1: 1, 5: 6})


def test_rational_coefficients_are_cleared():
    found = read(Eq(S(n), (4 - 2 / n) * S(n - 1)), [1])
    assert found.coefficients[1] == n + 1
    assert found.terms(8) == [binomial(2 * i, i) for i in range(8)]


def test_a_pole_of_the_equation_leaves_a_term_free():
    equation = Eq(S(n + 1), S(n) / (n - 2) + 1)
    with pytest.raises(ZeilbergerError, match=r"too few.*S\(3\)"):
        read(equation, [4])
    found = read(equation, {0: 4, 3: 7})
    assert found.start == 3
    assert found.terms(6) == [4, -1, 2, 7, 8, 5]


def test_a_sequence_may_begin_at_any_index():
    late = read(Eq(S(n), S(n - 1) + 1 / (n * (n - 1))), {2: Rational(1, 2)})
    assert late.terms(5) == [nan, nan, Rational(1, 2), Rational(2, 3), Rational(3, 4)]
    with pytest.raises(ZeilbergerError, match="begins at index 2"):
        late.term(1)
    early = read(FIBONACCI, {-2: -1, -1: 1})
    assert early.terms(4) == [0, 1, 1, 2]
    assert early.term(-2) == -1


def test_start_allows_exceptional_terms_and_a_round_trip():
    found = read(Eq(S(n), 2 * S(n - 1)), [1, 1], start=2)
    assert found.terms(5) == [1, 1, 2, 4, 8]
    assert read(found.as_equation(S), found.initial_values, start=found.start) == found


def test_order_zero():
    assert read(Eq((n + 1) * S(n), 2**n)).terms(3) == [1, 1, Rational(4, 3)]
    assert read(Eq(n * S(n), n**2), [7]).terms(3) == [7, 1, 2]
    assert read(Eq((n + 1) * S(n), n)).term(10**12) == Rational(10**12, 10**12 + 1)


@pytest.mark.parametrize(
    ("equation", "values", "message"),
    [
        (FIBONACCI, [0], r"too few.*S\(1\)"),
        (FIBONACCI, {0: 0, 2: 1}, r"too few.*S\(1\)"),
        ((n - 5) * S(n + 1) - S(n), [0], r"too few.*S\(6\)"),
        ((n - 3) * (n + sqrt(2)) * S(n + 1) - S(n), [0], r"too few.*S\(4\)"),
        ((n - sin(x) ** 2 - cos(x) ** 2) * S(n + 1) - S(n), [0], r"too few.*S\(2\)"),
        (FIBONACCI, [0, 1, 1, 3], r"inconsistent.*S\(3\) = 2, not 3"),
        (FIBONACCI, {0: 0, S(0): 1, 1: 1}, "inconsistent.*both"),
        ((n - 1) * S(n + 1) - S(n), {0: 1, 2: 1}, "inconsistent.*fails"),
        (S(n + 1) - S(n) ** 2, [1], "linear"),
        (S(n + 1) * S(n) - 1, [1], "linear"),
        (S(n + 1) - sin(S(n)), [1], "linear"),
        (S(2 * n) - S(n), [1], "plus an integer"),
        (S(n + 1) - n**n * S(n), [1], "rational functions"),
        (S(n + 1) - S(n) / (x * (x + 1) - x**2 - x), [1], "zero"),
        (n + 1, [1], "does not contain"),
        (S(n + 1) == S(n), [1], "not with =="),
        (S(n + 1) > S(n), [1], "SymPy expression"),
        ("S(n + 1) - S(n)", [1], "string"),
        (FIBONACCI, [0, "1"], "string"),
        (FIBONACCI, "01", "dict or a list"),
        (FIBONACCI, {0: 0, x: 1}, "must be an integer"),
        (FIBONACCI, [0, n], "must not depend"),
        (FIBONACCI, [0, ImmutableMatrix([1, 2])], "must be a scalar"),
        (FIBONACCI, [0, nan], "finite"),
    ],
)
def test_mistakes_are_named(equation, values, message):
    with pytest.raises(ZeilbergerError, match=message):
        read(equation, values)


@pytest.mark.parametrize("unknown", [S, n, S(n + 1), S(n, x), "S(n)"])
def test_the_unknown_is_a_function_of_a_symbol(unknown):
    with pytest.raises(ZeilbergerError, match="the unknown"):
        Recurrence.from_equation(FIBONACCI, unknown, [0, 1])


def test_mistaken_calls_are_named():
    found = read(FIBONACCI, [0, 1])
    for call in (lambda: found.terms(-1), lambda: found.term(2.5), lambda: found.evalf(3, 0)):
        with pytest.raises(ZeilbergerError, match="must"):
            call()
    for function in ("S", Symbol("S"), 1):
        with pytest.raises(ZeilbergerError, match="takes a function"):
            found.as_equation(function)
    with pytest.raises(LimitExceededError, match="max_shift"):
        read(S(n + 10**9) - S(n), [1])


@pytest.mark.parametrize(
    ("equation", "values"),
    [
        (FIBONACCI, [a, b]),
        (S(n + 1) - (n + 1) ** 2 * S(n), [1]),
        (S(n + 1) - 2 * S(n) - n, {3: 1}),
        (S(n + 1) - S(n) - n * factorial(n), [0]),
        (S(n + 1) - 3 * S(n) - Piecewise((1, Eq(n % 2, 0)), (0, True)), [0]),
    ],
)
def test_a_closed_form_gives_the_terms(equation, values):
    found = read(equation, values)
    formula = found.solve()
    for i in range(min(found.initial_values), 10):
        assert (formula.subs(n, i) - found.term(i)).expand() == 0


def test_printing():
    found = read((n + 1) * S(n + 1) - (4 * n + 2) * S(n) - x, [1])
    assert repr(found) == "-2*(2*n + 1)*S(n) + (n + 1)*S(n + 1) = x  for n >= 0\nS(0) = 1"
    assert "(n + 1)*S(n + 1) = x" in pretty(found, use_unicode=False)
    assert r"\left(n + 1\right) S{\left(n + 1 \right)} = x" in latex(found)


def test_a_huge_recurrence_prints_a_summary_without_converting():
    ring = Ring([x, n])
    huge = (ring.ctx.gen(0) + ring.ctx.gen(1) + 1) ** 100
    found = Recurrence(ring, [huge, huge + 1], 0, 0, {0: 1}, variable=1)
    assert str(found).startswith("Recurrence of order 1 and degree 100 in n")
    assert "coefficients" not in vars(found)
    assert str(read(FIBONACCI, [0, 10**5000])).startswith("Recurrence of order 2")


def test_copies_are_equal():
    found = read(S(n + 1) - (n + x) * S(n) - 2**n, [a])
    assert pickle.loads(pickle.dumps(found)) == copy.deepcopy(found) == found
