"""The promises of ``summation``, each answer being compared with term-by-term sums."""

import pytest
from oracle import (
    GENERIC,
    a,
    added_up,
    b,
    c,
    closed,
    d,
    derived,
    grid,
    j,
    k,
    left_open,
    m,
    n,
    r,
    same,
    total,
    x,
    y,
)
from sympy import (
    Abs,
    Dummy,
    Eq,
    Float,
    Function,
    I,
    IndexedBase,
    KroneckerDelta,
    Min,
    Mod,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    beta,
    binomial,
    catalan,
    ceiling,
    cos,
    cosh,
    exp,
    factorial,
    factorial2,
    ff,
    fibonacci,
    floor,
    gamma,
    harmonic,
    lucas,
    nan,
    oo,
    pi,
    rf,
    sin,
    sqrt,
    symbols,
    uppergamma,
    zeta,
)

ROW = (k, 0, n)
EVEN = Eq(Mod(n, 2), 0)


@pytest.mark.parametrize(
    ("summand", "limits", "textbook"),
    [
        (binomial(n, k), ROW, 2**n),
        (binomial(n, k) * x**k * y ** (n - k), ROW, (x + y) ** n),
        (k * binomial(n, k) * x**k * (1 - x) ** (n - k), ROW, n * x),
        (k * binomial(n, k), (k, 0, oo), n * 2 ** (n - 1)),
        (1 / k, (k, 1, 3 * n), harmonic(3 * n)),
        (1 / k**2, (k, n + 1, 4 * n), harmonic(4 * n, 2) - harmonic(n, 2)),
        (1 / (k + 5 * n), (k, 1, n), harmonic(6 * n) - harmonic(5 * n)),
        (1 / (k + a), (k, 1, 3 * n), harmonic(a + 3 * n) - harmonic(a)),
        (1 / (k + 20), (k, n, 2 * n), harmonic(2 * n + 20) - harmonic(n + 19)),
        (2 / (2 * k + n), (k, 1, n), harmonic(3 * n / 2) - harmonic(n / 2)),
        (binomial(n, k) ** 2, ROW, binomial(2 * n, n)),
        (
            (-1) ** k * binomial(2 * n, k) ** 3,
            (k, 0, 2 * n),
            (-1) ** n * factorial(3 * n) / factorial(n) ** 3,
        ),
        (binomial(a, k) * binomial(b, n - k), ROW, binomial(a + b, n)),
        (binomial(m, k) * binomial(r, n - k), ROW, binomial(m + r, n)),
        (binomial(5, k) * binomial(7, n - k), ROW, binomial(12, n)),
        ((-1) ** k * binomial(a, k), ROW, (-1) ** n * binomial(a - 1, n)),
        ((-1) ** k * binomial(60, k), ROW, (-1) ** n * binomial(59, n)),
        (binomial(k, m), ROW, binomial(n + 1, m + 1)),
        (binomial(k, m) * binomial(n - k, r), ROW, binomial(n + 1, m + r + 1)),
        (binomial(n, k) * binomial(k, m), (k, m, n), 2 ** (n - m) * binomial(n, m)),
        (binomial(n, k) * binomial(k, 5), ROW, 2 ** (n - 5) * binomial(n, 5)),
        (binomial(n, k) / (k + 1), ROW, (2 ** (n + 1) - 1) / (n + 1)),
        ((-1) ** k * binomial(n, k) / (x + k), ROW, factorial(n) / rf(x, n + 1)),
        (binomial(n, k) * ff(x, k) * ff(y, n - k), ROW, ff(x + y, n)),
        (catalan(k) * catalan(n - k), ROW, catalan(n + 1)),
        (x**k / factorial(k), ROW, exp(x) * uppergamma(n + 1, x) / factorial(n)),
        (k * factorial(k), ROW, factorial(n + 1) - 1),
        (binomial(n - k, k), ROW, fibonacci(n + 1)),
        (binomial(n + k, 2 * k), ROW, fibonacci(2 * n + 1)),
        (binomial(n, 2 * k) * 5**k, ROW, 2 ** (n - 1) * lucas(n)),
        (binomial(n, 3 * k), ROW, (2**n + 2 * cos(pi * n / 3)) / 3),
        ((-1) ** k * binomial(n, k) * binomial(3 * k, n), ROW, (-3) ** n),
        ((-1) ** (k + 1) * binomial(n, k) / k, (k, 1, n), harmonic(n)),
        (1 / k**2, (k, 1, n), harmonic(n, 2)),
        (1 / (2 * k - 1), (k, 1, n), harmonic(2 * n) - harmonic(n) / 2),
        (binomial(n, k) * cos(k * x), ROW, (2 * cos(x / 2)) ** n * cos(n * x / 2)),
        (binomial(n, k) * sqrt(2) ** k, ROW, (1 + sqrt(2)) ** n),
        (binomial(n, k) * n**k, ROW, (n + 1) ** n),
        (binomial(n, k) * KroneckerDelta(k, m), ROW, binomial(n, m)),
        ((-1) ** k * binomial(n, k), ROW, Piecewise((1, Eq(n, 0)), (0, True))),
        (binomial(n, 2 * k), ROW, Piecewise((1, Eq(n, 0)), (2 ** (n - 1), True))),
        ((-1) ** k * binomial(n, k) * binomial(k, m), ROW, Piecewise(((-1) ** m, Eq(m, n)), (0, True))),
        (
            (-1) ** k * binomial(n, k) ** 2,
            ROW,
            Piecewise(((-1) ** (n / 2) * binomial(n, n / 2), EVEN), (0, True)),
        ),
        (x**k, ROW, Piecewise((n + 1, Eq(x, 1)), ((x ** (n + 1) - 1) / (x - 1), True))),
        (
            rf(-n, k) * rf(a, k) * rf(b, k) / (factorial(k) * rf(c, k) * rf(1 + a + b - c - n, k)),
            ROW,
            rf(c - a, n) * rf(c - b, n) / (rf(c, n) * rf(c - a - b, n)),
        ),
        (
            (-1) ** k * binomial(n + m, n + k) * binomial(m + r, m + k) * binomial(r + n, r + k),
            (k, -n, n),
            factorial(n + m + r) / (factorial(n) * factorial(m) * factorial(r)),
        ),
    ],
    ids=str,
)
def test_answers_look_as_in_a_textbook(summand, limits, textbook):
    assert closed(summand, limits) == textbook


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        # Ranges.
        (binomial(n, k), (k, 3, n - 3)),
        (binomial(n, k), (k, 0, floor(n / 2))),
        (binomial(n, k) * k, (k, ceiling(n / 2), n)),
        (binomial(k, n) / 2**k, (k, n, 2 * n)),
        (k * 3**k, (k, n, 2 - n)),
        (binomial(n, k) * binomial(m, k), (k, -oo, oo)),
        (binomial(n, k) * binomial(m, k), (k, 0, Min(n, m))),
        (k**2 * binomial(2, k), ROW),
        (binomial(n - 3, k), ROW),
        (binomial(n - k - 1, n - k), ROW),
        (binomial(-n, k) * (-1) ** k, ROW),
        (binomial(n, k) / (n - k + 1), ROW),
        (k, (k, 1, n**2)),
        # Poles.
        (1 / ((k - 3) * (k - 2)), ROW),
        (binomial(n, k) / (k - 4), ROW),
        (1 / ((k - m) * (k - m + 1)), ROW),
        ((-1) ** k * binomial(n, k) * m / (m + k), ROW),
        (n / (n - k) * binomial(n - k, k), (k, 0, floor(n / 2))),
        (k * binomial(m, k) * binomial(r, n - k) / binomial(m + r, n), ROW),
        # Recurrences of higher order.
        (binomial(n, 5 * k), ROW),
        (binomial(n - 2 * k, k), (k, 0, floor(n / 3))),
        (binomial(n - k, k) * x**k, ROW),
        (k * binomial(n - k, k), ROW),
        ((-1) ** k / k, (k, 1, n)),
        (1 / (k + a), ROW),
        (binomial(n, k) ** 3 - binomial(n, k) ** 2 * binomial(2 * k, n), ROW),
        (binomial(2 * n + 2, k - 2) * (-1) ** k / (factorial(n + 1) * factorial(n + 1)), (k, 1, n - 2)),
        # Integer parameters.
        (binomial(n, 2 * k) * binomial(k, m), ROW),
        ((k**2 - 3 * n * m + 5) * binomial(n, k) * binomial(k, m), ROW),
        ((-1) ** k * binomial(m, k) * binomial(m, n - k), ROW),
        (binomial(n, k) * m**k / (k + 1), ROW),
        (Min(k, m), ROW),
        (binomial(n - k - m + 3, m - k - 3), (k, ceiling(n / 2), floor(n / 2))),
        (rf(n + 3, 2 * k) * binomial(n - 3, k + 2) / factorial(2 * k), (k, ceiling(n / 2), floor(n / 2))),
        ((-1) ** k * binomial(-m, k) * binomial(-m, n - k), ROW),
        (binomial(k + m + n - 3, k + n), (k, n, n + 2)),
        # Forms.
        (binomial(n, k) * (2**k + 3**k), ROW),
        (binomial(n + 1, k) / 2 ** (n + 1) - binomial(n, k) / 2**n, ROW),
        (binomial(n, k) * factorial2(2 * k - 1) * factorial2(2 * n - 2 * k - 1), ROW),
        (binomial(n, k) * beta(k + a, n - k + b), ROW),
        (binomial(n, k) * I**k * exp(k * x), ROW),
        (binomial(n, k) * cosh(k * x), ROW),
        (binomial(n, k) * Abs(n - 2 * k), ROW),
        (binomial(n, k) * Mod(k, 3), ROW),
        (binomial(k, floor(k / 2)) / 2**k, ROW),
        (k * gamma(k / 2 + 1) / gamma(k / 2 + 3), ROW),
        (rf(-n / 2, k) * rf((1 - n) / 2, k) / (factorial(k) * rf(a, k)), ROW),
        (Piecewise((k * binomial(n, k) / 2**n, k <= n), (0, True)), (k, 0, 2 * n)),
        (n**k, ROW),
        (binomial(n, k) * (-1) ** (k * (k - 1) / 2), ROW),
        ((2 + sqrt(3)) ** k * (2 - sqrt(3)) ** k, (k, 0, n + 70)),
        (((2 + sqrt(3)) ** k + (2 - sqrt(3)) ** k) ** 2, ROW),
        ((1 + I) ** (4 * k) / (-4) ** k, ROW),
        ((cos(x) ** 2 + sin(x) ** 2) ** k, ROW),
        (1 / (x - k) ** 2 + 1 / (x - k), ROW),
        ((k + 2**40) * (k + 3) * binomial(n, k) / (k + 1), ROW),
        (0 ** (n - k) * binomial(n, k), ROW),
        (binomial(n, k) * factorial(n - k), ROW),
        (k**2 * x**k / factorial(k + 2), (k, 3, n)),
        (
            (a + 2 * k)
            * rf(a, k)
            * rf(b, k)
            * rf(c, k)
            * rf(d, k)
            * rf(1 + 2 * a - b - c - d + n, k)
            * rf(-n, k)
            / (factorial(k) * rf(1 + a - b, k) * rf(1 + a - c, k) * rf(1 + a - d, k))
            / (rf(b + c + d - a - n, k) * rf(1 + a + n, k)),
            ROW,
        ),
    ],
    ids=str,
)
def test_closed_forms_hold_at_every_integer(summand, limits):
    assert not closed(summand, limits).has(Sum)


@pytest.mark.parametrize("summand", [sin(k * x) ** 2, k * sin(k * pi / 3), x**k * cos(k * y + a)], ids=str)
def test_real_sines_and_cosines_get_real_answers(summand):
    assert not closed(summand, ROW).has(I)


def test_the_spelling_of_a_summand_does_not_matter():
    spellings = [
        binomial(n, k) ** 2 * (k + 1) ** 2,
        (binomial(n, k) ** 2 * (k + 1) ** 2).expand(),
        (factorial(n) * (k + 1) / (factorial(k) * factorial(n - k))) ** 2,
        (gamma(n + 1) * gamma(k + 2) / (gamma(k + 1) ** 2 * gamma(n - k + 1))) ** 2,
        (rf(-n, k) * (k + 1) / rf(1, k)) ** 2,
        (ff(n, k) * (k + 1) / factorial(k)) ** 2,
    ]
    assert len({closed(summand, ROW) for summand in spellings}) == 1


@pytest.mark.parametrize(
    "summand",
    [
        binomial(n, k) ** 3,
        binomial(n, k) ** 2 * binomial(n + k, k) ** 2,
        binomial(3 * n, k),
        binomial(m, k),
        binomial(n, k) / (n**2 + k**2 + 1),
        binomial(n, k) * k**k,
    ],
    ids=str,
)
def test_without_a_closed_form_the_sum_comes_back(summand):
    left_open(summand, ROW)


def test_a_variable_of_unknown_sign_gets_a_condition_only_if_it_needs_one():
    N, M, K = symbols("N M K")
    assert derived(binomial(N, K), (K, 0, N)) == Piecewise(
        (2**N, N >= 0), (Sum(binomial(N, K), (K, 0, N)), True)
    )
    assert derived(K, (K, 1, N)) == N * (N + 1) / 2
    squares = derived(K**2, (K, M, N))
    for point in ({M: S(p), N: S(q)} for p in (-3, 0, 4) for q in (-5, -1, 2, 6)):
        assert squares.subs(point) == added_up(K**2, (K, M, N), point)


def test_assumptions_on_parity_and_sign_save_branches():
    even, positive = Symbol("e", even=True, nonnegative=True), Symbol("p", integer=True, positive=True)
    assert derived((-1) ** k * binomial(even, k) ** 2, (k, 0, even)) == (-1) ** (even / 2) * binomial(
        even, even / 2
    )
    assert derived(binomial(positive, 2 * k), (k, 0, positive)) == 2 ** (positive - 1)


@pytest.mark.parametrize(
    ("summand", "open_where"),
    [
        (binomial(k + a, a), a < 0),
        (binomial(k, a), a < -3),
        ((-1) ** k * binomial(n, k) * binomial(k, a), a < -3),
    ],
    ids=str,
)
def test_a_parameter_without_assumptions_may_be_an_integer(summand, open_where):
    closed(summand, ROW, grid(n=range(5), a=(-3, -1, 0, 1, 2, S.Half)), open_where)


def test_without_conditions_there_is_the_bare_formula():
    N = Symbol("N")
    assert derived(binomial(N, 2 * k), (k, 0, N), conds="none") == 2 ** (N - 1)
    assert derived((-1) ** k * binomial(n, k) ** 2, ROW, conds="none").subs(n, 4) == 6


def test_floats_give_floats():
    assert derived(binomial(n, k) * 0.5**k, ROW) == 1.5**n
    assert derived(k * binomial(n, k) * 0.25**k * 0.75 ** (n - k), ROW) == 0.25 * n
    value = derived(binomial(10, k) * 0.3**k, (k, 0, 10))
    assert isinstance(value, Float)
    assert abs(value - 1.3**10) < 1e-12


def test_constant_factors_and_dummy_indices():
    f, index = Function("f"), Dummy()
    assert derived(f(n) * binomial(n, index) * f(x) ** index, (index, 0, n)) == f(n) * (f(x) + 1) ** n
    assert derived(3, (k, 1, n)) == 3 * n
    assert derived(k, (k, x, x + n)).expand() == ((n + 1) * (x + n / 2)).expand()


def test_a_condition_on_a_parameter_goes_outside():
    summand = Piecewise((binomial(n, k), x > 0), (k, True))
    assert derived(summand, ROW) == Piecewise((2**n, x > 0), (n * (n + 1) / 2, True))


def test_moments_from_sympy_stats():
    from sympy.stats import Binomial, E, variance

    p = Symbol("p", positive=True)
    successes = Binomial("X", n, p)
    assert E(successes).doit(method="zeilberger_linsys") == n * p
    assert variance(successes).doit(method="zeilberger_linsys") == n * p * (1 - p)


def test_several_limits_go_innermost_first():
    assert derived(binomial(n, j) * binomial(j, k) * x**k, (k, 0, j), (j, 0, n)) == (x + 2) ** n
    answer = derived(x**k, (k, 0, j), (j, 0, n))
    for value in (1, 3):
        assert answer.subs({x: value, n: 4}) == sum(value**i for top in range(5) for i in range(top + 1))


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (binomial(300, k) ** 3, (k, 0, 300)),
        (binomial(40, k) * (k - 7), (k, -5, 60)),
        (binomial(k - 20, 5) / factorial(30 - k), (k, 0, 40)),
        (binomial(12, k) * x**k / (k + a), (k, 9, 2)),
        (1 / (k - 30), (k, 0, 50)),
        (x**k * k, (k, 0, 100)),
    ],
    ids=str,
)
def test_integer_limits_with_zeros_and_poles_of_the_quotient(summand, limits):
    assert same(derived(summand, limits).subs(GENERIC), added_up(summand, limits, GENERIC))


def test_integer_limits_far_apart():
    row = [1]
    for i in range(20000):
        row.append(row[-1] * (20000 - i) // (i + 1))
    prime = 2**61 - 1
    assert (
        derived(binomial(20000, k) ** 3, (k, 0, 20000)) % prime == sum(pow(v, 3, prime) for v in row) % prime
    )
    far = 10**12
    assert derived(k**2, (k, 1, far)) == far * (far + 1) * (2 * far + 1) // 6


def test_sympy_gets_what_the_method_does_not_apply_to():
    assert total(1 / k**3, (k, 1, oo)) == zeta(3)
    assert total(x**k / factorial(k), (k, 0, oo)) == exp(x)
    entries = IndexedBase("A")
    assert total(entries[k], (k, 1, 2)) == entries[1] + entries[2]


@pytest.mark.parametrize(
    ("summand", "limits", "point", "value"),
    [
        (1 / factorial(k), (k, n, oo), {n: 0}, exp(1)),
        (ff(a, -k - 2), (k, j, 2 * j), {a: 2, j: -3}, -2),
        (1 / rf(a, k), ROW, {a: 1, n: 2}, Rational(5, 2)),
        (KroneckerDelta(a, 2 * k) / (k + 1), (k, 1, n), {a: 3, n: 3}, 0),
        ((-1) ** k / k, (k, m, n), {m: 1, n: 2}, -S.Half),
        (k * binomial(n, k), (k, oo, 0), {n: 2}, -4),
        (1 / (a - k), ROW, {a: 5, n: 2}, Rational(47, 60)),
    ],
    ids=str,
)
def test_sums_that_sympy_gets_wrong_are_right_or_open(summand, limits, point, value):
    found = total(summand, limits).subs(point)
    assert found.has(Sum) or same(found, S(value))


def test_a_delta_at_a_symbol_without_assumptions():
    points = grid(n=(0, 3), a=(-1, 0, 2, 4, Rational(3, 2)))
    closed(KroneckerDelta(k, a) * x**k, ROW, points, open_where=a < -1)


def test_a_convolution_of_fixed_length_is_short():
    assert derived(binomial(a, k) * binomial(b, 40 - k), (k, 0, 40)) == binomial(a + b, 40)


def test_floats_near_a_singular_ratio_keep_their_digits():
    value = derived(k**2 * 0.999999**k, ROW).subs(n, 2)
    assert abs(value - (0.999999 + 4 * 0.999999**2)) < 1e-12


@pytest.mark.parametrize("term", [exp(0.05 * k), k**3 * exp(1e-5 * k), cos(0.1 * k), 2 ** (0.3 * k)])
def test_floats_in_exponents_and_angles_stay_floats(term):
    answer = derived(term, ROW)
    assert all(number.is_Integer for number in answer.atoms(Rational))
    assert abs(answer.subs(n, 7) / sum(term.subs(k, i) for i in range(8)) - 1) < 1e-13


def test_a_wrong_answer_of_sympy_is_not_passed_on(monkeypatch):
    monkeypatch.setattr("sympy.concrete.summations.eval_sum", lambda f, limits: n**2)
    assert total(k**k, (k, 1, n)) == Sum(k**k, (k, 1, n))


def test_the_guard_withholds_a_wrong_formula(monkeypatch):
    from sympy_ext_zeil.formulas.answer import Answer

    monkeypatch.setattr("sympy_ext_zeil.sums.telescoped.closed_form", lambda *_, **__: Answer(3**n, 3**n))
    with pytest.warns(UserWarning, match="withheld"):
        assert total(binomial(n, k), ROW) == Sum(binomial(n, k), ROW)


def test_a_pole_makes_the_answer_undefined():
    assert derived(1 / (k * (k + 1)), ROW) is nan
    assert derived(1 / ((k - 50) * (k - 51)), ROW).subs(n, 10) == Rational(11, 51 * 40)


@pytest.mark.parametrize(
    "summand", [Mod(k, 2) / (k - 6), (1 - (-1) ** k) / (k - 6), floor(k / 2) / k], ids=str
)
def test_a_pole_in_a_residue_class_of_zeros(summand):
    assert derived(summand, ROW).subs(n, 9) is S.NaN


@pytest.mark.parametrize(
    "summand",
    [
        floor(k / 4) - floor(k / 100) + floor(k / 400),
        floor(k / 7) + k * floor(k / 9) + x**k,
        k * Mod(n - k, 7),
    ],
    ids=str,
)
def test_several_and_falling_long_periods(summand):
    closed(summand, (k, 1, n), grid(n=(0, 6, 7, 63, 99, 100, 401)))


def test_many_exceptions_with_one_value_share_a_branch():
    summand = Piecewise((k, k > 100), (0, True))
    closed(summand, ROW, grid(n=(0, 50, 99, 100, 101, 102)))


@pytest.mark.parametrize("base", [m, x], ids=str)
def test_a_power_stays_in_one_piece_for_the_base_zero(base):
    answer = derived(base ** (2 * n + b) * binomial(n, k), ROW)
    assert answer.subs(base, 0).subs(n, 1).subs(b, -2) == 2


def test_a_sum_of_very_many_regions_is_right_as_far_as_it_is_shown():
    answer = closed(binomial(n - k, 2 * k - m), ROW, grid(n=(3, 9), m=(0, 4, 11)), open_where=m < 11)
    assert answer.has(Sum)


@pytest.mark.parametrize(
    ("summand", "upper"),
    [
        (k, floor(x)),
        (2**k, ceiling(x / 2) - 1),
        (x - k, floor(x)),
        ((-1) ** k * binomial(x, k), floor(x / 2)),
        (y**k / factorial(k), floor(n + x)),
    ],
    ids=str,
)
def test_a_rounded_symbol_need_not_be_an_integer(summand, upper):
    points = grid(n=(0, 2), x=(0, 1, Rational(5, 2), Rational(17, 3), 6))
    closed(summand, (k, 0, upper), points, open_where=x < 0)


def test_a_formula_for_integers_is_not_used_between_them():
    answer = derived(binomial(x, 2 * k), (k, 0, floor(x / 2)))
    assert [answer.subs(x, i) for i in range(4)] == [1, 1, 2, 4]
    assert answer.subs(x, Rational(5, 2)).doit() == 1 + binomial(Rational(5, 2), 2)


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (binomial(n, 2 * k + 1) * m**k, ROW),
        (binomial(n, 3 * k + 1) * m**k, ROW),
        (binomial(n + k, 2 * k) * (-m) ** k, ROW),
        ((-1) ** k * binomial(n - k, k) * m ** (n - 2 * k), (k, 0, floor(n / 2))),
        (m**k * r ** (n - k) / factorial(k), ROW),
        (exp(k / n), (k, 1, n)),
        (sin(pi * k / n), (k, 0, n - 1)),
    ],
    ids=str,
)
def test_an_integer_at_which_the_general_formula_degenerates(summand, limits):
    closed(summand, limits, grid(n=range(4), m=(0, 1, 2, 4), r=(0, 3)))


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (floor(k / 100), ROW),
        (Mod(k, 60), (k, 1, n)),
        (k * 2**k * ceiling(k / 7), (k, m, n)),
        (Mod(k + m, 9) ** 2 * floor((k + m) / 9), (k, -n, n)),
        (1 / (1 + floor(k / 5)) / (2 + floor(k / 5)), ROW),
    ],
    ids=str,
)
def test_long_periods(summand, limits):
    closed(summand, limits, grid(n=(0, 5, 6, 7, 59, 60, 99, 100, 250), m=(0, 8, 20)))


@pytest.mark.parametrize(
    "summand", [2 ** Abs(k), binomial(2 * n, n + Abs(k)), KroneckerDelta(k, m, (0, 3))], ids=str
)
def test_cases_inside_arguments(summand):
    closed(summand, (k, -n, n))


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (y**k / factorial(k), (k, 0, n + m)),
        (1 / factorial(k), (k, n, 2 * n + 1)),
        (k * 2**k / factorial(k), (k, m, n)),
        (1 / factorial(k - m), ROW),
    ],
    ids=str,
)
def test_partial_exponentials_between_any_limits(summand, limits):
    closed(summand, limits)


def test_a_sum_inside_the_summand():
    assert derived(binomial(n, k) * Sum(binomial(k, j), (j, 0, k)), ROW) == 3**n


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        (k / (2 * k + 3 * n + 5) ** 2, (k, 1, n)),
        (1 / (2 * k - n), ROW),
        (1 / (k * (k + m)), (k, 1, n)),
        (1 / (k + m + 5) - 1 / (k + 3 * n + 5), (k, 2, 3 * n + 1)),
        ((-1) ** k / (a + k + 3 * n) ** 2, (k, 1, floor(n / 2))),
    ],
    ids=str,
)
def test_rational_terms(summand, limits):
    closed(summand, limits, grid(n=range(6), m=(0, 3)))


EVEN_SYMBOL, POSITIVE = Symbol("e", even=True, nonnegative=True), Symbol("p", integer=True, positive=True)


@pytest.mark.parametrize(
    ("summand", "upper"),
    [
        (Mod(k, 6), EVEN_SYMBOL),
        (floor(k / 3), EVEN_SYMBOL),
        (k, floor(EVEN_SYMBOL / 3)),
        (binomial(EVEN_SYMBOL, 6 * k), EVEN_SYMBOL),
        (binomial(EVEN_SYMBOL, k), EVEN_SYMBOL / 2),
        (Mod(k, 10), 2**POSITIVE - 1),
        (floor(k / 3), 2**POSITIVE),
        (Mod(k, 10), POSITIVE * (POSITIVE + 1) / 2),
        (floor(k / 5) / (POSITIVE - 1), POSITIVE - 2),
    ],
    ids=str,
)
def test_even_numbers_are_no_multiples_of_six(summand, upper):
    closed(summand, (k, 0, upper), [{EVEN_SYMBOL: S(2 * i), POSITIVE: S(i + 1)} for i in range(7)])


def test_the_bare_formula_keeps_a_rounded_limit():
    answer = derived(1 / ((k + x) * (k + x + 1)), (k, 0, floor(x)), conds="none")
    assert answer.subs(x, Rational(1, 3)) == Rational(9, 4)
