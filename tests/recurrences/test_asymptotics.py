import pytest
import sympy as sp
from sympy import E, I, Rational, Sum, binomial, exp, factorial, harmonic, log, pi, sqrt

from sympy_ext_zeil import LimitExceededError, Recurrence, UndecidedError, ZeilbergerError, find_recurrence
from sympy_ext_zeil.recurrences.asymptotics.formal import solutions
from sympy_ext_zeil.terms.constants import Field

n, k = sp.symbols("n k", integer=True, nonnegative=True)
a, x = sp.symbols("a x")
S = sp.Function("S")
APERY = [(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3]


def recurrence(operator, values, rhs=0):
    return Recurrence.from_equation(sum(c * S(n + i) for i, c in enumerate(operator)) - rhs, S(n), values)


def leading_term(y):
    growth = factorial(n) ** y.factorial_power * y.base**n * exp(sum(c * n**e for e, c in y.exponential))
    return growth * n**y.exponent * log(n) ** y.logarithms


def leading_terms(operator):
    operator = list(map(sp.S, operator))
    field = Field([n], operator)
    return {leading_term(y) for y in solutions(field, [field.read(c).numerator for c in operator])}


def test_formal_solutions():
    assert leading_terms([n + 1, -2 * n - 3, n + 2]) == {1, log(n)}
    assert leading_terms([-(n + a) * x, n + 1]) == {x**n * n ** (a - 1)}
    root = sqrt((x - 1) * (x + 1))
    assert leading_terms([n + 1, -(2 * n + 3) * x, n + 2]) == {(x + s * root) ** n / sqrt(n) for s in (1, -1)}
    assert leading_terms([-n - 1, -1, 1]) == {
        s**n * sqrt(factorial(n)) * sp.exp(s * sqrt(n)) / n ** Rational(1, 4) for s in (sp.S.One, -sp.S.One)
    }


@pytest.mark.parametrize(
    ("operator", "values", "rhs"),
    [
        pytest.param(APERY, [1, 5], 0, id="Apery"),
        pytest.param([-3 * (n + 1), -(2 * n + 5), n + 4], [1, 1], 0, id="Motzkin"),
        pytest.param([-n - 1, -1, 1], [1, 1], 0, id="involutions"),
        pytest.param([-(n + 1) * (n + 2), -n - 2, -1, 1], [1, 1, 2], 0, id="cycles up to 3"),
        pytest.param([n * (n + 1), -2 * n - 3, 1], [1, 1], 0, id="Lah"),
        pytest.param([-n - 1, 1], [1], (-1) ** (n + 1), id="derangements"),
        pytest.param([-1, 1], [0], harmonic(n + 1) / (n + 1), id="logarithms"),
        pytest.param([-1, 1], [0], (-1) ** n / (n + 1), id="alternating"),
        pytest.param([3 * (n + 1), -(2 * n + 3), 3 * (n + 2)], [1, Rational(1, 3)], 0, id="Legendre"),
        pytest.param([n + 1, -2 * n - 1, n + 2], [1, -1], 0, id="Laguerre"),
        pytest.param([2 * (n + 1), -2, 1], [1, 2], 0, id="Hermite"),
        pytest.param([(n + 1) ** 2 + 1, -2 * (n + 1) ** 2, (n + 1) ** 2], [1, 2], 0, id="complex exponent"),
        pytest.param([n + 1, 2 * n + 1, -n, -2 * n - 5, n + 1], [1, 0, 0, 0], 0, id="nested roots"),
        pytest.param([-4 * (n + 1), 0, n + 2], [1, 0], 0, id="two signs"),
        pytest.param([-1, -1, -1, 1], [0, 0, 1], 0, id="cubic"),
        pytest.param([-I, 1], [0], 1 / (n + 1), id="complex"),
        pytest.param([-(n**2) - 1, (n + 1) ** 2], [1], 0, id="irrational factors"),
        pytest.param([-3 * (3 * n + 1) * (3 * n + 2), (n + 1) ** 2], [1], 0, id="gammas"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_far_term_is_met(operator, values, rhs):
    sequence = recurrence(operator, values, rhs)
    formula = sequence.asymptotics(6)
    assert abs(formula.subs(n, 400).evalf(20) / sequence.evalf(400, 20) - 1).evalf(5) < 1e-10
    assert formula.has(I) == (operator[0] == -I)


@pytest.mark.parametrize(
    ("operator", "values", "rhs"),
    [
        pytest.param(APERY, [sp.zeta(3), 5 * sp.zeta(3) - 6], 0, id="Apery"),
        pytest.param([1, -2 * (n + 1), 1], [sp.besselj(0, 1), sp.besselj(1, 1)], 0, id="Bessel"),
        pytest.param([n + 1, 1], [1 - 1 / E], 1, id="integrals"),
    ],
)
def test_a_minimal_solution_is_met_with_a_warning(operator, values, rhs):
    sequence = recurrence(operator, values, rhs)
    with pytest.warns(UserWarning, match="not proved"):
        formula = sequence.asymptotics(6)
    assert abs(formula.subs(n, 400).evalf(20) / sequence.evalf(400, 20) - 1).evalf(5) < 1e-10
    assert not formula.has(I)


@pytest.mark.filterwarnings("error")
def test_a_lower_order_proves_a_solution_absent():
    assert recurrence([6, -5, 1], [pi, 2 * pi]).asymptotics() == pi * 2**n


@pytest.mark.parametrize(
    "small",
    [exp(-300), pi**-400, sp.tanh(300) - 1, sp.erfc(20), 1 - sp.cos(exp(-90)), sp.zeta(401) - 1],
    ids=str,
)
def test_a_small_irrational_constant_is_not_zero(small):
    formula = find_recurrence(small * 3**n + 2**n, n).asymptotics()
    assert abs((formula / 3**n).simplify() / small.evalf(20, maxn=1000) - 1) < 1e-13


@pytest.mark.parametrize("tiny", [Rational(1, 10**200), sqrt(2) / 10**200], ids=["rational", "irrational"])
def test_close_bases_are_told_apart(tiny):
    formula = find_recurrence((2 + tiny) ** n + 5 * (-2) ** n, n).asymptotics()
    assert formula.atoms(sp.Float) == {sp.Float(1)}


@pytest.mark.parametrize(
    "operator",
    [[-1, *[0] * 6, 1], [-2, 0, 0, 0, 0, 1], [-pi, 0, 0, 1], [-1, 2 * sp.cos(1) + 1, -2 * sp.cos(1) - 1, 1]],
    ids=str,
)
def test_bases_of_equal_modulus_all_count(operator):
    sequence = recurrence(operator, [i * i + 1 for i in range(len(operator) - 1)])
    formula = sequence.asymptotics(1)
    formula = formula.xreplace({root: root.eval_approx(20) for root in formula.atoms(sp.CRootOf)})
    assert abs(formula.subs(n, 23).evalf() / sequence.evalf(23) - 1) < 1e-10


@pytest.mark.parametrize("value", [0, 1, 2, 5])
def test_an_integer_parameter(value):
    m = sp.Symbol("m", integer=True, nonnegative=True)
    formula = find_recurrence(binomial(n, m), n).asymptotics(6)
    assert formula.subs(m, value).expand() == sp.expand_func(binomial(n, value)).expand()


def test_published_constants():
    constant = recurrence(APERY, [1, 5]).asymptotics(1, digits=60).as_coeff_Mul()[0]
    assert (
        abs(constant - ((1 + sqrt(2)) ** 2 / (2 ** Rational(9, 4) * pi ** Rational(3, 2))).evalf(70)) < 1e-60
    )
    formula = find_recurrence(harmonic(n), n).asymptotics(3, digits=30)
    difference = formula - (log(n) + sp.EulerGamma.evalf(40) + 1 / (2 * n) - 1 / (12 * n**2))
    assert all(abs(c) < 1e-29 for c in difference.as_coefficients_dict().values())


def test_a_hypergeometric_term_is_exact():
    assert find_recurrence(binomial(2 * n, n), n).asymptotics(2) == 4**n * (1 - 1 / (8 * n)) / sqrt(pi * n)
    assert recurrence([-(n + a) * x, n + 1], [1]).asymptotics(1) == x**n * n ** (a - 1) / sp.gamma(a)


def test_a_small_constant_is_not_taken_for_zero():
    assert find_recurrence(exp(-300) * n**2 + n, n).asymptotics(1) == exp(-300) * n**2
    nearly_minimal = recurrence([-1, -1, 1], [10**200, int((1 - sqrt(5)) / 2 * 10**200)])
    assert nearly_minimal.asymptotics().has(sp.GoldenRatio.expand(func=True) ** n)
    assert recurrence([-1, 1], [1], 1 / (10**40 * (n + 1))).asymptotics().has(log)


def test_a_sequence_that_ends():
    assert recurrence([n - 500, n + 1], [1]).asymptotics() == 0
    assert recurrence([-1, -1, 1], [0, 0]).asymptotics() == 0


def test_refusals():
    with pytest.raises(UndecidedError, match="numbers in place of x"):
        find_recurrence(Sum(binomial(n, k) ** 2 * x**k, (k, 0, n)), n).asymptotics()
    with pytest.raises(ZeilbergerError, match="positive"):
        recurrence(APERY, [1, 5]).asymptotics(0)
    with pytest.raises(LimitExceededError, match="max_degree"):
        recurrence(APERY, [1, 5]).asymptotics(10**6)
