"""Random problems at the edge: scaled by 10**±40, with a far peak, a zero in disguise, or on a boundary.

Most are outside the method's class, so that the answer is SymPy's. Each is judged by its terms added up or by
mpmath's quadrature, and by a condition of convergence that the generator knows.

A long run:  python tests/random_edges.py COUNT [FIRST_SEED]
"""

import random
import sys
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple
from unittest import mock

import mpmath
from sympy import (
    Abs,
    Add,
    Expr,
    I,
    Integral,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    atan,
    cos,
    cosh,
    exp,
    factorial,
    floor,
    gamma,
    lambdify,
    log,
    oo,
    pi,
    sin,
    sqrt,
    tan,
)

import sympy_ext_zeil  # noqa: F401
from sympy_ext_zeil.runtime import sympy_calls

k, n = Symbol("k", integer=True), Symbol("n", integer=True, nonnegative=True)
t, a = Symbol("t"), Symbol("a")
HALF = S.Half
ZEROS = [log(6) - log(2) - log(3), sin(1) ** 2 + cos(1) ** 2 - 1, (1 + sqrt(2)) ** 2 - 3 - 2 * sqrt(2)]
VALUES_OF_A = [
    *map(Rational, ("2/5", "-3/5", "5/2", "-7/3", "0", "1", "-1", "9")),
    I,
    HALF + 2 * I,
    -1 - I / 2,
]
DIGITS = 30
SECONDS = 10


class Case(NamedTuple):
    problem: Expr
    points: list
    #: The value at a point: an mpmath number, oo, -oo, nan where there is none, or None if it is not known.
    truth: Callable


def numerical(expr):
    return mpmath.mpmathify(expr.evalf(2 * DIGITS, maxn=300)._to_mpmath(200))


def is_undefined(value):
    return value.has(S.NaN, S.ComplexInfinity, oo, -oo)


def finite_sum(rng, zero):
    pole = rng.choice([-3, -1, 2, 17, 60])
    part = rng.choice(
        [
            lambda c: sqrt(k + c + 1),
            lambda c: sqrt(c - k),
            lambda c: log(k + 1 + c) ** 2,
            lambda c: sqrt(k) / (k - pole + c),
            lambda c: 1 / (sqrt(k) + pole + c),
            lambda c: (k + 1 + c) ** a,
            lambda c: atan(a * k + c),
            lambda c: sqrt(k + a + c),
            lambda c: exp(-((k - pole + c) ** 2)),
            lambda c: log(k + a + c) ** 2,
        ]
    )
    lower = rng.choice([0, 1])
    term, plain = (part(c).subs(k, k + 1) - part(c) for c in (zero, S.Zero))

    def truth(point):
        terms = [plain.subs(point | {k: i}) for i in range(lower, point[n] + 1)]
        if any(map(is_undefined, terms)):
            return None if plain.has(a) else S.NaN
        return numerical(Add(*terms))

    points = [{n: S(i), a: rng.choice(VALUES_OF_A)} for i in (0, 1, 4, 7, 20, 64)]
    return Case(Sum(term, (k, lower, n)), points, truth)


def series(rng, zero):
    far, shift, slope = rng.choice([1, 1, 40, 150]), rng.choice([1, HALF, 3]), rng.choice([1, 2, -2])

    def dirichlet(x):
        """The terms before the base has its last sign, and the rest by Hurwitz's function."""
        if x.real <= 1:
            return S.NaN
        head = mpmath.fsum(mpmath.mpf(slope * i + shift) ** -x for i in range(4))
        return head + mpmath.mpf(slope) ** -x * mpmath.zeta(x, 4 + mpmath.mpf(shift) / slope)

    def added(term, converges=lambda x: True):
        function = lambdify((k, a), term, [{"gamma": lambda z: 1 / mpmath.rgamma(z)}, "mpmath"])

        def truth(x):
            if not converges(x):
                return S.NaN
            terms = [function(mpmath.mpf(i), x) for i in range(400 + 3 * far * (1 + int(abs(x))))]
            total = mpmath.fsum(terms)
            return (
                total
                if max(map(abs, terms)) < 1e10 * abs(total) and abs(terms[-1]) < 1e-20 * abs(total)
                else None
            )

        return truth

    def inside(x):
        return abs(x) < 1

    term, truth = rng.choice(
        [
            lambda: ((slope * k + shift + zero) ** -a, dirichlet),
            lambda: (
                far**k / gamma(k + a + zero),
                lambda x: mpmath.fsum(far**i * mpmath.rgamma(i + x) for i in range(900)),
            ),
            lambda: ((far * a) ** k / factorial(k) * (k + zero), added((far * a) ** k / factorial(k) * k)),
            lambda: ((a + zero) ** k * (k + shift), added(a**k * (k + shift), inside)),
            lambda: (exp(-(a + zero) * k), added(exp(-a * k), lambda x: x.real > 0)),
            lambda: (
                (k + 1 + zero) ** -a - (k + 2 + zero) ** -a,
                lambda x: mpmath.mpf(1) if x.real > 0 else mpmath.mpf(0) if x == 0 else S.NaN,
            ),
            lambda: (sqrt(k + shift + zero) ** slope * slope / (k + 1), lambda x: oo if slope > 0 else None),
        ]
    )()
    return Case(Sum(term, (k, 0, oo)), _points(rng, term), lambda point: truth(numerical(point[a])))


def integral(rng, zero):
    far, c = rng.choice([0, 3, 1000]), rng.choice([HALF, S(1), S(2)])

    def on_segment(x, lower, upper):
        return x.imag == 0 and lower <= x.real <= upper

    # The integrand, the ends with the places between them that quadrature must know, and the divergence.
    family = rng.choice(
        [
            lambda z: (exp(-((t - far + z) ** 2)), [-oo, far - 9, far, far + 9, oo], None),
            lambda z: (1 / cosh(t - far + z) ** 2, [far - 1, far + 2], None),
            lambda z: (1 / (t - c + z) ** 2, [0, 3], lambda x: oo),
            lambda z: (-1 / cos(c * t + z) ** 2, [0, 4], lambda x: -oo),
            lambda z: (tan(t + z), [0, c], lambda x: S.NaN if c == 2 else None),
            lambda z: (1 / (t * log(t + z) ** 2), [HALF / 2, 1 + c], lambda x: oo),
            lambda z: (1 / (t * log(t + z)), [2, oo], lambda x: oo),
            lambda z: (sqrt(c - t + z) * t, [0, c, 3], None),
            lambda z: (atan(tan(t + z)), [0, pi / 2, 2 + c], None),
            lambda z: (Abs(t - c + z) * exp(t), [0, c, 3], None),
            lambda z: (floor(t) * (t + z), [0, 1, 2, 5 * HALF], None),
            lambda z: (exp(I * t) / (exp(I * t) - c / 3 + z), [0, pi, 2 * pi], None),
            lambda z: (log(t + z) ** a / t, [2, 3], None),
            lambda z: (
                exp(t) / (exp(t) - a + z) ** 2,
                [0, 1],
                lambda x: S.NaN if on_segment(x, 1, 2.7) else None,
            ),
            lambda z: (1 / (t - a + z) ** 2, [0, 3], lambda x: oo if on_segment(x, 0, 3) else None),
            lambda z: (exp(-(a + z) * t), [0, 1, 10, oo], lambda x: S.NaN if x.real <= 0 else None),
            lambda z: (t ** (a + z) * log(t), [0, 1], lambda x: S.NaN if x.real <= -1 else None),
            lambda z: (sqrt(a * t + z), [1, 2], None),
        ]
    )
    (integrand, marks, fault), plain = family(zero), family(S.Zero)[0]
    function = lambdify((t, a), plain, "mpmath")

    def truth(point):
        x = numerical(point[a])
        if fault and (value := fault(x)) is not None:
            return value
        total, error = mpmath.quad(lambda u: function(u, x), [numerical(S(m)) for m in marks], error=True)
        return total if error <= 1e-14 * abs(total) else None

    return Case(Integral(integrand, (t, marks[0], marks[-1])), _points(rng, integrand), truth)


def _points(rng, expr):
    return [{a: value} for value in rng.sample(VALUES_OF_A, 6 if expr.has(a) else 1)]


def random_case(rng):
    """From anything that has the interface of ``random.Random``."""
    zero = rng.choice([S.Zero] * 6 + ZEROS)
    scale = rng.choice([S.One, S.One, -S.One, S(10) ** 40, S(10) ** -40])
    problem, points, truth = rng.choice([finite_sum, series, integral, integral])(rng, zero)

    def scaled(point):
        value = truth(point)
        return value if value is None else value * (scale if isinstance(value, Expr) else numerical(scale))

    return Case(problem.func(scale * problem.function, *problem.limits), points, scaled)


def value_at(answer, point):
    """None where the answer is open, or its condition cannot be evaluated."""
    try:
        while isinstance(answer, Piecewise):
            answer = next((formula for formula, test in answer.args if test.subs(point)), S.NaN)
    except TypeError:
        return None
    return None if answer.has(Sum, Integral) else answer.subs(point)


def outcomes(answer, case):
    """For each point that can be judged, "right", "wrong" or "open". An undefined formula counts as open."""
    found = []
    for point in case.points:
        value = value_at(answer, point)
        truth = None if value is None else case.truth(point)
        if value is None:
            found.append(("open", point))
        elif truth is None:
            continue
        elif isinstance(truth, Expr):
            is_right = is_undefined(value) and not (value in (oo, -oo) and truth == -value)
            found.append(("right" if is_right or _hides_a_pole(value) else "wrong", point))
        elif is_undefined(value):
            found.append(("wrong" if value in (oo, -oo) else "open", point))
        else:
            size = abs(truth) or abs(numerical(case.problem.function.as_coeff_Mul()[0]))
            found.append(("right" if abs(numerical(value) - truth) <= 1e-10 * size else "wrong", point))
    return found


def _hides_a_pole(value):
    """Whether a finite looking value divides by a zero in disguise."""
    return not is_undefined(value) and is_undefined(value.subs(dict.fromkeys(ZEROS, 0)).simplify())


def judge(case):
    """The verdict and its grounds. "lost" is for a withheld answer that is right at each point."""
    proposals, ask = [], sympy_calls.doit

    def recorded(problem, **options):
        proposals.append(ask(problem, **options))
        return proposals[-1]

    with warnings.catch_warnings(record=True) as caught, mock.patch.object(sympy_calls, "doit", recorded):
        warnings.simplefilter("always")
        answer = case.problem.doit(method="zeilberger_linsys", timeout=SECONDS)
    messages = " ".join(str(warning.message) for warning in caught)
    with mpmath.workdps(DIGITS):
        found = outcomes(answer, case)
        if wrong := [point for outcome, point in found if outcome == "wrong"]:
            return "wrong", [answer, wrong[0], messages]
        if "neither confirmed nor refuted" in messages:
            return "cannot tell", [answer]
        if not isinstance(answer, Sum | Integral):
            return "right, SymPy asked" if any(p is not None for p in proposals) else "right", []
        if "timeout" in messages:
            return "timeout", []
        if not proposals or proposals[0] is None or value_at(proposals[0], case.points[0]) is None:
            return "no answer", []
        is_lost = {outcome for outcome, _ in outcomes(proposals[0], case)} == {"right"}
    return ("lost", proposals[:1]) if is_lost else ("withheld", [])


def main(count, first=0):
    verdicts, started = Counter(), time.process_time()
    for seed in range(first, first + count):
        case, before = random_case(random.Random(seed)), time.process_time()
        try:
            verdict, grounds = judge(case)
        except Exception:  # noqa: BLE001  A long run reports each crash and goes on.
            verdict, grounds = "crash", [traceback.format_exc(-3)]
        verdicts[verdict] += 1
        if grounds or time.process_time() - before > 3:
            print(seed, f"{time.process_time() - before:.1f} s", verdict, case.problem, *grounds, flush=True)
    print(dict(verdicts), f"{(time.process_time() - started) / count:.2f} s each")
    return bool(verdicts["wrong"] or verdicts["crash"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
