"""zeilberger() and ZPair, against published recurrences and the values of the terms."""

import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain

import pytest
from sympy import (
    Function,
    I,
    Rational,
    S,
    binomial,
    cancel,
    cos,
    exp,
    expand,
    factorial,
    latex,
    pi,
    pretty,
    rf,
    sin,
    sqrt,
    symbols,
)

from sympy_ext_zeil import (
    LimitExceededError,
    NotHypergeometricError,
    UndecidedError,
    ZeilbergerError,
    clear_cache,
    zeilberger,
)
from sympy_ext_zeil.algebra import modular
from sympy_ext_zeil.algebra.backend import context
from sympy_ext_zeil.algebra.factored import Factored
from sympy_ext_zeil.runtime import budget
from sympy_ext_zeil.telescoping import search
from sympy_ext_zeil.telescoping.telescoper import Telescoper
from sympy_ext_zeil.terms.reading.quotients import shift_quotients

n, k = symbols("n k", integer=True)
a, b, c, d, x = symbols("a b c d x")
METHODS = ["zeilberger_linsys", "zeilberger"]
VALUES = {a: Rational(3, 7), b: Rational(5, 11), c: Rational(17, 13), d: Rational(8, 29), x: Rational(2, 5)}
WILSON = (
    rf(-n, k)
    * rf(n + a + b + c + d - 1, k)
    * rf(a + I * x, k)
    * rf(a - I * x, k)
    / (rf(a + b, k) * rf(a + c, k) * rf(a + d, k) * factorial(k))
)


@pytest.fixture(autouse=True)
def empty_cache():
    clear_cache()


def defect(term, pair, at_n=23, at_k=4):
    """The two sides' difference at a point, relative to the term, by SymPy's own arithmetic."""

    def value(expr, i=0, j=0):
        return expr.xreplace({**VALUES, n: S(at_n + i), k: S(at_k + j)})

    left = sum(value(coefficient) * value(term, i) for i, coefficient in enumerate(pair.coefficients))
    right = value(pair.certificate * term, 0, 1) - value(pair.certificate * term)
    return abs((left.evalf(120) - right.evalf(120)).evalf(120) / value(term).evalf(120))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("term", "published"),
    [
        (binomial(n, k), [-2, 1]),
        (binomial(n, k) ** 3, [-8 * (n + 1) ** 2, -(7 * n**2 + 21 * n + 16), (n + 2) ** 2]),
        (
            binomial(n, k) ** 2 * binomial(n + k, k) ** 2,
            [(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3],
        ),
        ((-1) ** k * binomial(2 * n, k) ** 3, [3 * (3 * n + 1) * (3 * n + 2), (n + 1) ** 2]),
        (binomial(n, k) * binomial(n + k, k) * ((x - 1) / 2) ** k, [n + 1, -(2 * n + 3) * x, n + 2]),
        (binomial(n - k, k), [-1, -1, 1]),
    ],
    ids=["row", "Franel", "Apery", "Dixon", "Legendre", "Fibonacci"],
)
def test_published_recurrences(term, published, method):
    assert [expand(p) for p in zeilberger(term, n, k, method).coefficients] == [expand(p) for p in published]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("term", "order"),
    [
        *((binomial(n, k) ** power, (power + 1) // 2) for power in range(1, 8)),
        *((binomial(2 * n, 2 * k) ** power, power) for power in (2, 3, 4)),
        (k * factorial(k), 0),
        (k**3, 0),
        (factorial(n), 0),
        (S(5), 0),
        (1 / (k * (k + 3)), 0),
        ((-1) ** k * binomial(n, k), 0),
        (1 / k, 1),
        (1 / (n + k), 1),
        (1 / (2 * n + 3 * k + 1) ** 2 + 1 / (n - k), 3),
        (1 / factorial(7 * k - n), 7),
        (binomial(n, k) * (k**2 + n**2 + 1), 1),
        (binomial(n, k) / (k + 5), 1),
        (rf(a, k) * rf(3 - a, k) / (factorial(k) * factorial(k + 7) * (n + 2 * k)), 2),
        (binomial(n, k) ** 3 * x**k, 3),
        (binomial(n, k) * exp(k * x), 1),
        (binomial(n, k) * exp(2 * pi * I * k / 3), 1),
        (binomial(n, k) * cos(pi / 5) ** k * 2 ** (k / S(3)), 1),
        (binomial(n, k) ** 2 * I**k, 2),
        (binomial(n, k) * x**k / (sqrt(2) * k + 1), 2),
        (rf(sqrt(2), k) * rf(3 - sqrt(2), k) / (factorial(k) * factorial(k + 7) * (n + 2 * k)), 2),
        (WILSON, 2),
    ],
    ids=str,
)
def test_the_identity_holds_for_the_values_of_the_term(term, order, method):
    pair = zeilberger(term, n, k, method)
    assert pair.order == order == len(pair.steps) - 1
    assert defect(term, pair) < 1e-30
    assert pair.verify()


def test_the_sum_satisfies_a_large_telescoper():
    coefficients = zeilberger(binomial(2 * n, 2 * k) ** 7, n, k).coefficients
    sums = [sum(binomial(2 * m, 2 * j) ** 7 for j in range(m + 1)) for m in range(20, 28)]
    products = [p.xreplace({n: S(20)}) * s for p, s in zip(coefficients, sums, strict=True)]
    assert all(products)
    assert sum(products) == 0
    assert coefficients[0].is_Mul and coefficients[-1].is_Mul


@pytest.mark.parametrize(
    ("disguised", "plain"),
    [
        (binomial(n, k) ** 2 * ((1 + sqrt(2)) ** 2 - 2 * sqrt(2) - 2) ** k, binomial(n, k) ** 2),
        (binomial(n, k) * (k + I * n) * (k - I * n) / (k**2 + n**2), binomial(n, k)),
        ((1 + I) ** k * (1 - I) ** k / 2**k, S.One),
        (binomial(n, k) ** 3 * (1 + sqrt(2)) ** k * (sqrt(2) - 1) ** k, binomial(n, k) ** 3),
    ],
    ids=str,
)
def test_relations_between_algebraic_numbers_lower_the_order(disguised, plain):
    pair, expected = zeilberger(disguised, n, k), zeilberger(plain, n, k)
    assert pair.coefficients == expected.coefficients
    assert cancel(pair.certificate - expected.certificate) == 0


def test_a_pair_that_a_hidden_relation_makes_undefined_is_refused():
    with pytest.raises(UndecidedError, match="relation between"):
        zeilberger((sin(x) ** 2 + cos(x) ** 2) ** k, n, k)


def test_n_may_be_any_variable_of_a_larger_context():
    ctx = context(5)
    index, variable = ctx.gen(0), ctx.gen(3)
    in_k = (Factored.of(variable - index) / Factored.of(index + 1)) ** 7
    in_n = (Factored.of(variable + 1) / Factored.of(variable + 1 - index)) ** 7
    found = search.find_telescoper(in_k, in_n, 3, carry=True)
    expected = zeilberger(binomial(n, k) ** 7, n, k).coefficients
    assert [p(0, 0, 0, 11, 0) for p in found.coefficients] == [int(p.subs(n, 11)) for p in expected]


def test_an_unlucky_point_costs_only_time(monkeypatch):
    term = binomial(2 * n, 2 * k) ** 4
    expected = zeilberger(term, n, k)
    clear_cache()
    monkeypatch.setattr(modular, "random_point", lambda random, size, bits: [-3] * size)
    pair = zeilberger(term, n, k)
    assert "full rank" in [step.outcome for step in pair.steps]
    assert pair.coefficients == expected.coefficients


def test_unlucky_primes_cost_only_time(monkeypatch):
    term = binomial(2 * n, 2 * k) ** 4
    expected = zeilberger(term, n, k)
    clear_cache()
    primes = modular.random_primes
    monkeypatch.setattr(modular, "random_primes", lambda random: chain([2, 3, 5, 101], primes(random)))
    pair = zeilberger(term, n, k)
    assert "full rank" in [step.outcome for step in pair.steps]
    assert pair.coefficients == expected.coefficients


def with_column(solution, **changes):
    first, *others = solution.columns
    return solution._replace(columns=[replace(first, **changes), *others])


def with_earlier(solution, **changes):
    inner, earlier = solution.columns[0].earlier
    return with_column(solution, earlier=(inner, replace(earlier, **changes)))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda s: s._replace(multiples=[-s.multiples[0], *s.multiples[1:]]),
        lambda s: with_column(s, g=s.columns[0].g + 1),
        lambda s: with_column(s, earlier=(-s.columns[0].earlier[0], s.columns[0].earlier[1])),
        lambda s: with_earlier(s, g=s.columns[0].earlier[1].g + 1),
        lambda s: with_earlier(s, weight=-s.columns[0].earlier[1].weight),
    ],
)
def test_a_wrong_solution_is_never_returned(monkeypatch, spoil):
    solve = search.solve

    def spoiled(system):
        outcome, solution = solve(system)
        return outcome, solution and spoil(solution)

    monkeypatch.setattr(search, "solve", spoiled)
    with pytest.raises(ArithmeticError, match="failed its check"):
        zeilberger(binomial(n, k) ** 3, n, k)


def test_verify_notices_a_wrong_coefficient_or_certificate():
    pair = zeilberger(binomial(n, k) ** 3, n, k)
    found = pair._found
    known, rest = found.certificate()
    pair._found = Telescoper([found.coefficients[0] + 1, *found.coefficients[1:]], found.steps, (known, rest))
    assert not pair.verify()
    pair._found = Telescoper(found.coefficients, found.steps, (known, rest + 1))
    assert not pair.verify()


def test_equal_pairs_compare_equal_and_hash_alike():
    pair = zeilberger(binomial(n, k), n, k)
    same = [
        zeilberger(binomial(n, k), n, k, method="zeilberger"),
        zeilberger(x * factorial(n) / (factorial(k) * factorial(n - k)), n, k),
    ]
    assert {pair, *same} == {pair}
    different = [binomial(n, k) * 2**k, binomial(n, k + 1), binomial(n, k) ** 2]
    assert all(pair != zeilberger(term, n, k) for term in different)
    assert pair != zeilberger(binomial(a, k), a, k)
    assert pair != pair.coefficients


@pytest.mark.parametrize("term", [binomial(n, k) ** 3 * x**k, binomial(n, k) ** 2 * I**k, 1 / k], ids=str)
def test_pickling(term):
    pair = zeilberger(term, n, k)
    copy = pickle.loads(pickle.dumps(pair))
    assert (copy.coefficients, copy.certificate, copy.steps) == (
        pair.coefficients,
        pair.certificate,
        pair.steps,
    )
    assert copy == pair
    assert copy.verify()


def test_printing():
    pair = zeilberger(binomial(n, k) ** 2, n, k)
    assert str(pair) == repr(pair)
    assert "-2*(2*n + 1)*F(n, k) + (n + 1)*F(n + 1, k) = G(n, k + 1) - G(n, k)" in str(pair)
    assert "(n + 1)*F(n + 1, k)" in pretty(pair, use_unicode=False, num_columns=200)
    assert r"\left(n + 1\right) F{\left(n + 1,k \right)}" in latex(pair)
    assert latex(pair) in pair._repr_latex_()
    assert "F(n + 2, k)" in str(zeilberger(WILSON, n, k))


def test_a_huge_pair_prints_a_summary_without_expanding_anything(monkeypatch):
    pair = zeilberger(binomial(2 * n, 2 * k) ** 6, n, k)
    monkeypatch.setattr(Telescoper, "certificate", lambda self: pytest.fail("the certificate was expanded"))
    assert str(pair).startswith("ZPair of order 6 and degree 89 in n")
    assert "coefficients" not in vars(pair)


@pytest.mark.parametrize(
    ("term", "options", "keyword"),
    [
        (binomial(n, k) ** 100000, {}, "max_degree"),
        (binomial(n, 10**9 * k), {}, "max_degree"),
        (binomial(n, k) / ((k + 1) * (k + 10**9)), {}, "max_shift"),
        (1 / ((k + 1) * (k + 10**9)), {}, "max_shift"),
        (1 / ((k + 1) * (k + 500)), {"method": "zeilberger"}, "max_degree"),
        (rf(a, k) * rf(b, k) / (rf(c, k) * rf(a + b - c + 10**9, k)), {}, "max_degree"),
        (1 / (n + 40 * k), {}, "max_order"),
        (binomial(n, k) ** 3, {"max_order": 1}, "max_order"),
        (binomial(n, k) ** 3, {"max_degree": 2}, "max_degree"),
        (1 / (k * (k + 9)), {"max_shift": 5}, "max_shift"),
        (binomial(2 * n, 2 * k) ** 14, {"timeout": 0.05}, "timeout"),
    ],
    ids=str,
)
def test_limits_name_their_keyword(term, options, keyword):
    with pytest.raises(LimitExceededError, match=keyword):
        zeilberger(term, n, k, **options)


def test_limits_can_be_raised():
    assert zeilberger(1 / ((k + 1) * (k + 250)), n, k, max_degree=300).order == 0
    assert zeilberger(1 / (n + 31 * k), n, k, max_order=31).order == 31


def test_the_cache_keeps_methods_and_limits_apart():
    _, in_k, in_n = shift_quotients(binomial(n, k) ** 3, n, k)
    first = search.find_telescoper(in_k, in_n, 1, carry=True)
    assert search.find_telescoper(in_k, in_n, 1, carry=True) is first
    assert search.find_telescoper(in_k, in_n, 1, carry=False) is not first
    with budget.searching({"max_order": 1}), pytest.raises(LimitExceededError):
        search.find_telescoper(in_k, in_n, 1, carry=True)
    clear_cache()
    assert search.find_telescoper(in_k, in_n, 1, carry=True) is not first


def test_an_interrupt_at_any_moment_leaves_the_cache_in_order(monkeypatch):
    term = binomial(n, k) ** 3
    expected = zeilberger(term, n, k).coefficients
    for moment in range(0, 30, 3):
        clear_cache()
        calls = iter(range(moment))

        def refresh(self, calls=calls):
            if next(calls, None) is None:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr("sympy_ext_zeil.runtime.progress.ProgressLine.refresh", refresh)
            zeilberger(term, n, k)
        assert zeilberger(term, n, k).coefficients == expected


def test_each_thread_has_its_own_timeout():
    together = threading.Barrier(2)

    def run(power, **options):
        together.wait()
        return zeilberger(binomial(2 * n, 2 * k) ** power, n, k, **options)

    with ThreadPoolExecutor(2) as pool:
        hasty, patient = pool.submit(run, 14, timeout=0.02), pool.submit(run, 5)
    assert isinstance(hasty.exception(), LimitExceededError)
    assert patient.result().order == 5


def test_progress_names_the_order_and_the_system(capsys):
    zeilberger(binomial(n, k) ** 3, n, k, progress=True)
    assert "order 2, system " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((binomial(n, k), n, n), ZeilbergerError, "must differ"),
        ((binomial(n, k), n, k + 1), ZeilbergerError, "must be a symbol"),
        ((binomial(n, k), "n", k), ZeilbergerError, "must be a symbol"),
        (("binomial(n, k)", n, k), ZeilbergerError, "string"),
        ((binomial(n, k), n, k, "gosper"), ZeilbergerError, "zeilberger_linsys"),
        ((binomial(n, k) * k**k, n, k), NotHypergeometricError, r"k\*\*k"),
        ((binomial(n, k) * Function("f")(k), n, k), NotHypergeometricError, r"f\(k\)"),
        ((0, n, k), NotHypergeometricError, "0"),
    ],
)
def test_mistakes(arguments, error, words):
    with pytest.raises(error, match=words):
        zeilberger(*arguments)


@pytest.mark.parametrize(
    "term",
    [
        binomial(n, k) + 1,
        binomial(n, k) * (1 + binomial(n, k)),
        binomial(k, n) + 2**k,
        binomial(5, k) + 1,
        1 / factorial(n - k) + 1,
        rf(-n, k) + 1,
        0**k + 1,
    ],
    ids=str,
)
def test_a_part_that_vanishes_somewhere_still_makes_a_sum_dissimilar(term):
    with pytest.raises(NotHypergeometricError):
        zeilberger(term, n, k)


def test_half_slopes_that_make_a_whole_one():
    term = rf(-n / 2, k) * rf((1 - n) / 2, k) / (rf(b + S.Half, k) * factorial(k))
    lower, leading = zeilberger(term, n, k).coefficients
    # Gauss's theorem gives the sum 2**n * rf(b, n) / rf(2*b, n).
    assert cancel(-lower / leading - 2 * (b + n) / (2 * b + n)) == 0
