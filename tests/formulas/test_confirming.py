"""The policy on SymPy's values: what it keeps, narrows and withholds, and when it warns."""

import random
import subprocess
import sys

import pytest
import random_edges
from oracle import METHOD, a, b, k, m, n, x, y
from sympy import (
    Abs,
    DiracDelta,
    E,
    Eq,
    Function,
    Heaviside,
    I,
    IndexedBase,
    Integral,
    Ne,
    Piecewise,
    Product,
    Rational,
    S,
    SingularityFunction,
    Sum,
    Symbol,
    acosh,
    arg,
    atan,
    cos,
    exp,
    factorial,
    floor,
    gamma,
    log,
    oo,
    pi,
    re,
    sin,
    sqrt,
    tan,
    zeta,
)

from sympy_ext_zeil.formulas.confirming.policy import by_sympy

pytestmark = pytest.mark.filterwarnings("error")

t, s, r = Symbol("t"), Symbol("s"), Symbol("r", real=True)
f, A = Function("f"), IndexedBase("A")
HALF = S.Half
ZERO = log(6) - log(2) - log(3)


def judged(problem, proposal):
    """What becomes of a value if SymPy proposes it."""
    return by_sympy(problem, lambda asked: S(proposal) if asked == problem else asked.doit())


def is_open(value):
    return value.has(Sum, Product, Integral)


# A problem, its value, and a wrong one.
VALUES = [
    (Sum(sqrt(k + 1) - sqrt(k), (k, 0, n)), sqrt(n + 1), sqrt(n)),
    (Sum(f(k + 1) - f(k), (k, 0, n)), f(n + 1) - f(0), f(n + 1) - f(1)),
    (Sum(A[k + 1] - A[k], (k, m, n)), A[n + 1] - A[m], A[n] - A[m]),
    (Sum(f(k), (k, 1, 3)), f(1) + f(2) + f(3), f(1) + f(2)),
    (Sum(2**k, (k, 0, n / 2)), 2 ** (floor(n / 2) + 1) - 1, 2 ** (n / 2 + 1) - 1),
    (Sum(x**k / factorial(k), (k, 0, oo)), exp(x), exp(x) - 1),
    (Sum(1 / sqrt(k), (k, 1, oo)), oo, zeta(HALF)),
    (Sum(-1 / (k * log(k)), (k, 2, oo)), -oo, oo),
    (Sum((-1) ** k / (2 * k + 1), (k, 0, oo)), pi / 4, oo),
    (Sum(sin(pi * k / 8) / k, (k, 1, oo)), 7 * pi / 16, oo),
    (Sum(1 / k**2, (k, 1, oo)), pi**2 / 6, oo),
    (Product(k + x, (k, 1, n)), gamma(x + n + 1) / gamma(x + 1), gamma(x + n + 1) / gamma(x + 2)),
    (Product(1 - 1 / k**2, (k, 2, oo)), HALF, 1),
    (Integral(atan(tan(t)), (t, 0, pi)), 0, -(pi**2) / 2),
    (Integral(1 / (t - 1) ** 2, (t, 0, 3)), oo, -3 * HALF),
    (Integral(1 / (t**2 - 2 * t + 1), (t, 3, 0)), -oo, oo),
    (Integral(1 / cos(t) ** 2, (t, 0, 2)), oo, tan(2)),
    (Integral(1 / (t * log(t)), (t, 2, oo)), oo, -oo),
    (Integral(f(t).diff(t), (t, 0, r)), f(r) - f(0), f(r)),
    (Integral(exp(t) * DiracDelta(2 * t - 1), (t, 0, 1)), sqrt(E) / 2, sqrt(E)),
    (Integral(sin(t) * DiracDelta(t - r, 1), (t, -oo, oo)), -cos(r), cos(r)),
    (Integral(x * y, (y, 0, x), (x, 0, 1)), Rational(1, 8), Rational(1, 4)),
    (Integral(x * y, (x, 0, 1), (y, 0, x)), x**2 / 4, x**2 / 2),
    (Integral(x * y, x, (y, 0, 1)), x**2 / 4, x**2 / 2),
    (Integral(x, (x, y)), y**2 / 2, y**2),
    (Integral(sin(t), (t, 0, 2 * pi)), 0, 1),
    (Integral(Sum(t**k, (k, 0, n)), (t, 0, 1)), Sum(1 / (k + 1), (k, 0, n)), n + 1),
    (Integral(f(t) * DiracDelta(t - x), (t, -oo, oo)), f(x), f(-x)),
    (Integral(x * exp(x), x), (x - 1) * exp(x), (x + 1) * exp(x)),
    (Integral(f(x) * f(x).diff(x), x), f(x) ** 2 / 2, f(x) ** 2),
    (Integral(x * y, x, y), x**2 * y**2 / 4, x**2 * y / 2),
    (Integral(floor(x), x), x * floor(x) - floor(x) * (floor(x) + 1) / 2, x**2 / 2),
    (Integral(DiracDelta(x), x), Heaviside(x), 2 * Heaviside(x) + x),
    (Integral(SingularityFunction(x, 1, -1), x), SingularityFunction(x, 1, 0), SingularityFunction(x, 1, 1)),
]


@pytest.mark.parametrize(("problem", "right", "wrong"), VALUES, ids=[str(row[0]) for row in VALUES])
def test_a_right_value_is_kept_and_a_wrong_one_withheld(problem, right, wrong):
    scale = S(10) ** random.Random(str(problem)).choice([0, 40, -40])
    if not isinstance(problem, Product):
        problem, right, wrong = (
            problem.func(scale * problem.function, *problem.limits),
            scale * right,
            scale * wrong,
        )
    assert judged(problem, right) == right
    assert judged(problem, wrong) == problem


@pytest.mark.parametrize(
    ("problem", "proposal"),
    [
        (Integral(1 / t, (t, -1, 2)), log(2)),
        (Integral(1 / t, (t, -1, 2)), oo),
        (Sum((-1) ** k * sqrt(k), (k, 1, oo)), (2 * sqrt(2) - 1) * zeta(-HALF)),
        (Integral(1 / (x + y) ** 2, (y, -2, 2), (x, 0, 1)), -log(3)),
        (Integral(1 / (x - y) ** 2, (y, 0, 1), (x, 0, 1)), -oo),
        (
            Sum(1 / (sqrt(k) - 4 + ZERO) - 1 / (sqrt(k + 1) - 4 + ZERO), (k, 0, n)),
            1 / (4 - sqrt(n + 1)) - HALF / 2,
        ),
        (Sum(1 / (sqrt(k) - 30) - 1 / (sqrt(k + 1) - 30), (k, 0, n)), 1 / (30 - sqrt(n + 1)) - S.One / 30),
    ],
    ids=str,
)
def test_what_has_no_value_gets_none(problem, proposal):
    assert judged(problem, proposal) == problem


@pytest.mark.parametrize(
    ("problem", "proposal", "kept", "dropped"),
    [
        (Integral(exp(-a * t), (t, 0, oo)), 1 / a, {a: 1 + I}, {a: -1}),
        (Integral(exp(-a * t), (t, 0, oo)), Piecewise((1 / a, re(a) >= 0)), {a: 1 + I}, {a: I}),
        (Sum(x**k / k, (k, 1, oo)), -log(1 - x), {x: HALF}, {x: -2}),
        (Integral(1 / (t - a) ** 2, (t, 100, 101)), 1 / (a - 101) - 1 / (a - 100), {a: -1}, {a: 100.5}),
        (Integral(1 / sqrt(x**2 - 1), x), acosh(x), {x: 2}, {x: -2}),
        (Sum(sqrt(x**2), (k, 1, n)), n * x, {x: 2, n: 3}, {x: -2, n: 3}),
    ],
    ids=str,
)
def test_the_part_that_is_confirmed_is_kept(problem, proposal, kept, dropped):
    answer = judged(problem, proposal)
    assert answer.subs(kept) == proposal.subs(kept)
    assert is_open(answer.subs(dropped))


def test_each_branch_is_judged_by_itself():
    problem, generic = Integral(cos(a * t), (t, 0, 1)), (sin(a) / a, Ne(a, 0))
    assert judged(problem, Piecewise(generic, (1, True))) == Piecewise(generic, (1, True))
    assert judged(problem, Piecewise(generic, (0, True))) == Piecewise(generic, (problem, True))


def test_an_integer_at_which_the_formula_is_undefined_gets_a_branch():
    answer = judged(Integral(cos((n - 30) * t), (t, 0, 1)), sin(n - 30) / (n - 30))
    assert [answer.subs(n, i) for i in (30, 31)] == [1, sin(1)]


def test_rounding_errors_refute_nothing():
    problem = Integral(exp(0.1 * t), (t, 0, 1))
    assert judged(problem, 10 * exp(0.1) - 10) == 10 * exp(0.1) - 10
    assert judged(problem, 1.0517) == problem


def test_a_value_that_cannot_be_tested_comes_with_a_warning():
    class opaque(Function):
        """A function of which no value is known."""

    with pytest.warns(UserWarning, match="neither confirmed nor refuted"):
        assert judged(Integral(opaque(x), x), x) == x


def test_a_zero_in_disguise_chooses_no_side_of_a_branch_cut():
    with pytest.warns(UserWarning, match="neither confirmed nor refuted"):
        judged(Integral(1, (t, 0, 1)), I * sqrt(-1 + I * ZERO))


@pytest.mark.parametrize(
    ("problem", "point", "value"),
    [
        (Integral(1 / (x + y) ** 2, (y, -2, 2), (x, 0, 1)), {}, oo),
        (Integral(1 / (x - y) ** 2, (y, 0, 1), (x, 0, 1)), {}, oo),
        (Integral(atan(tan(t)), (t, 0, pi)), {}, 0),
        (Integral(t**n * sqrt(1 - t), (t, 0, 2)), {n: 0}, (2 + 2 * I) / 3),
        (Integral(6.6e-34 * exp(I * x) / (exp(I * x) - HALF), (x, 0, 2 * pi)), {}, 6.6e-34 * 2 * pi),
        (Integral(exp(-a * t) * sin(b * t) / t, (t, 0, oo)), {a: I, b: 2}, pi / 2 - I * log(3) / 2),
        (Sum(1 / gamma(k + a), (k, 0, oo)), {a: 0}, E),
        (Sum((1 - 2 * k) ** -s, (k, 0, oo)), {s: 3 * HALF}, 1 + I * (1 - sqrt(2) / 4) * zeta(3 * HALF)),
        (Sum((k + HALF) ** -s, (k, -oo, oo)), {s: 3 * HALF}, (1 + I) * zeta(3 * HALF, HALF)),
        (Sum(2**k, (k, 0, n / 2)), {n: 3}, 3),
        (Sum(x**k * exp(2 * pi * I * k * m / 3), (k, 0, n)), {n: 2, x: 1, m: 0}, 3),
    ],
    ids=str,
)
def test_no_wrong_value_of_sympy_gets_through(problem, point, value):
    found = problem.doit(method=METHOD).subs(point)
    is_undefined = point and found.has(S.NaN, S.ComplexInfinity)
    assert (
        is_open(found)
        or is_undefined
        or found == value
        or abs(complex(found) - complex(value)) < 1e-12 * abs(complex(value))
    )


def test_a_formula_that_fails_on_its_boundary_is_kept_inside():
    problem = Integral(exp(-a * t) * sin(b * t) / t, (t, 0, oo))
    answer = judged(
        problem, Piecewise((atan(b / a), Eq(Abs(arg(b)), 0) & (Abs(arg(a)) <= pi / 2)), (problem, True))
    )
    assert answer.subs({a: 1, b: 2}) == atan(2)
    assert is_open(answer.subs({a: I, b: 2}))


@pytest.mark.parametrize("seed", range(1, 9))
def test_random_problems_at_the_edge(seed):
    verdict, grounds = random_edges.judge(random_edges.random_case(random.Random(seed)))
    assert verdict in ("right", "right, SymPy asked", "withheld", "no answer"), grounds


def test_a_timeout_leaves_sympy_as_it_was():
    """SymPy fills its table of Meijer G-functions once in a process, so this needs a new one."""
    script = """
import warnings
from sympy import Symbol, besselk, exp, integrate, oo, pi
import sympy_ext_zeil
r = Symbol("r", positive=True)
warnings.simplefilter("ignore")
for seconds in (0.1, 0.2, 0.4):
    integrate(exp(-r**2)/(2 + r**r), (r, 0, oo), method="zeilberger_linsys", timeout=seconds)
assert integrate(besselk(0, r), (r, 0, oo)) == pi/2
"""
    subprocess.run([sys.executable, "-c", script], check=True)
