"""Random integrals, judged by quadrature, and by exponents that the generator itself keeps count of.

A long run:  python tests/random_integrals.py COUNT [FIRST_SEED]
With scaled integrals, and parameters on the boundary of convergence:  ... --edges COUNT [FIRST_SEED]
With special functions and continuous parameters:  ... --special COUNT [FIRST_SEED]
"""

import functools
import random
import sys
import time
import traceback
from collections import Counter
from typing import NamedTuple

import mpmath
import sympy
from sympy import Expr, Integral, Rational, S, Symbol, atan, cos, exp, lambdify, log, oo, pi, sin

from sympy_ext_zeil import LimitExceededError, Recurrence, ZeilbergerError
from sympy_ext_zeil.integrals import driver
from sympy_ext_zeil.integrals.equation import operator
from sympy_ext_zeil.integrals.recurrence import definition
from sympy_ext_zeil.integrals.values import routes
from sympy_ext_zeil.integrals.values.routes import derived
from sympy_ext_zeil.numerics.balls import enclose
from sympy_ext_zeil.numerics.estimate import Grounds
from sympy_ext_zeil.numerics.quadrature.integral import divergence, estimate
from sympy_ext_zeil.runtime.budget import searching

n, t, a = Symbol("n", integer=True, nonnegative=True), Symbol("t"), Symbol("a")
HALF, THIRD = Rational(1, 2), Rational(1, 3)
VALUES_OF_A = [Rational(2, 3), Rational(-3, 2), S(2), S(0), S(-1), Rational(-1, 4)]
SECONDS = 5


class Case(NamedTuple):
    integral: Integral
    #: It converges if all of these are positive. Otherwise it diverges, unless another factor vanishes.
    margins: tuple[Expr, ...]


def exponent(rng):
    shift = rng.choice([0, 0, 0, 0, 1, 2, -1, -2, HALF, -HALF, -HALF, THIRD, -3 * HALF, a])
    return S(rng.choice([0, 0, 1, 1, 1, 2]) * n + shift)


def polynomial(rng, x):
    degree = rng.choice([n, n, n, n + 1, 2 * n])
    family = rng.choice(
        ["legendre", "chebyshevt", "chebyshevu", "hermite", "laguerre", "gegenbauer", "jacobi"]
    )
    parameters = {"gegenbauer": [3 * HALF], "jacobi": [1, HALF]}.get(family, [])
    return getattr(sympy, family)(degree, *parameters, x) ** (rng.choice([1, 1, 2]) if degree == n else 1)


def on_an_interval(rng):
    lower, upper = rng.choice([(0, 1), (0, 1), (-1, 1), (-1, 1), (0, 2), (1, 3)])
    p, q = exponent(rng), exponent(rng)
    q = rng.choice([q, p, S.Zero])
    x = (2 * t - lower - upper) / S(upper - lower)
    pole = rng.choice([-2, 4, lower + Rational(2, 7)])
    extra = rng.choice(
        [1, 1, t, t**2 + 1, exp(t), 1 / (t - pole), 1 / (t**2 + 1), log(t - lower), log(t - lower) ** 2]
        + [polynomial(rng, x)] * 4
        + [atan(t + 2), sympy.sqrt(t + 2), cos(t), (t + 2) ** -n]
    )
    margins = (p + 1, q + 1, S(-1 if extra == 1 / (t - pole) and lower < pole < upper else 1))
    ends = (lower, upper)[:: rng.choice([1, 1, 1, -1])]
    return Case(Integral((t - lower) ** p * (upper - t) ** q * extra, (t, *ends)), margins)


def on_a_ray(rng):
    p, degree = exponent(rng), rng.choice([1, 1, 2, 2, 3])
    if rng.random() < 0.5:
        rate = S(rng.choice([1, 1, 2, HALF, a, a, -1]))
        extra = rng.choice([1, 1, t + 1, log(t), cos(t), sin(t) + 2, *[polynomial(rng, t + 1)] * 2])
        return Case(Integral(t**p * exp(-rate * t**degree) * extra, (t, 0, oo)), (p + 1, rate))
    q, extra = exponent(rng) + rng.choice([0, 1, 2, n + 1]), rng.choice([1, 1, 1, log(t), atan(t + 1)])
    integrand = t**p * extra / (rng.choice([1, 1, 2]) + t**degree) ** q
    return Case(Integral(integrand, (t, 0, oo)), (p + 1, degree * q - p - 1))


def on_the_line(rng):
    rate = S(rng.choice([1, HALF, 2, a]))
    extra = rng.choice(
        [t**n, t ** (2 * n), (t + 1) ** n, abs(t) ** n, polynomial(rng, t), polynomial(rng, t)]
    )
    integrand = extra * rng.choice([1, 1, t, t**2, exp(t), cos(t)]) * exp(-rate * t**2)
    return Case(Integral(integrand, (t, -oo, oo)), (rate,))


def periodic(rng):
    lower, upper = rng.choice([(0, HALF), (0, 1), (0, 1), (0, 2), (-1, 1), (0, HALF / 2), (-HALF, 1)])
    p, q = (S(rng.choice([0, 0, 0, 1, 2, n, 2 * n, 2 * n + 1, n - 1])) for _ in range(2))
    if rng.random() < 0.4:
        wave = rng.choice([sin, cos])(rng.choice([n, 2 * n + 1]) * t)
        extra = rng.choice([t + 4, t**2, exp(t), cos(t), sin(t) ** 2, cos(t) ** n, 1 / (5 - 3 * cos(t))])
        return Case(Integral(wave * extra, (t, pi * lower, pi * upper)), ())
    integrand = sin(t) ** p * cos(t) ** q * rng.choice([1, 1, 1, 1, t + 4])
    margins = (p + 1, q + 1 if upper >= HALF else S.One)
    return Case(Integral(integrand, (t, pi * lower, pi * upper)), margins)


def random_case(rng):
    """From anything that has the interface of ``random.Random``."""
    while True:
        case = rng.choice([on_an_interval] * 3 + [on_a_ray] * 3 + [on_the_line, periodic, periodic])(rng)
        if case.integral.has(n, a):
            return case


@functools.cache
def quadrature(integral, digits=15):
    """The value of an integral without parameters, or None if mpmath is not sure of it."""
    (variable, *ends), f = integral.limits[0], integral.function
    function = lambdify(
        variable, f.rewrite(sympy.jn, sympy.besselj).rewrite(sympy.yn, sympy.bessely), "mpmath"
    )
    # The nodes come so near to a singular end that only a finer arithmetic tells them from it.
    with mpmath.workdps(3 * digits):
        lower, upper = (mpmath.mpf(end.evalf(3 * digits)) if end.is_finite else float(end) for end in ends)
    low, high = sorted((lower, upper))
    marks = [mark for mark in (-4, 0, 1, 4, 16) if low < mark < high] if high == mpmath.inf else []

    def cubed(end, far):
        """The half from one end on, in a variable that smooths an algebraic singularity there."""

        def integrand(u):
            with mpmath.workdps(3 * digits):
                point = end + (far - end) * u**6
                return function(point) * 6 * u**5 * (far - end) if point != end else 0

        return mpmath.quad(integrand, [1e-7, 1], error=True, method="gauss-legendre", maxdegree=6)

    with mpmath.workdps(digits):
        nodes = [low, *marks, high] if marks else [low, (low + high) / 2, high]
        parts = [mpmath.quad(function, nodes[1:-1], error=True)] if len(nodes) > 3 else []
        for end, far, sign in ((low, nodes[1], 1), (high, nodes[-2], -1)):
            if mpmath.isinf(end):
                tail = lambda u, far=far: function(far / u**6) * 6 * abs(far) / u**7  # noqa: E731
                parts.append(mpmath.quad(tail, [1e-7, 1], error=True, maxdegree=6))
            else:
                value, error = cubed(end, far)
                parts.append((sign * value, error))
        total, error = (sum(column) for column in zip(*parts))
    return complex(total) * (1 if lower < upper else -1) if error < 1e-9 * (1 + abs(total)) else None


def judged(case, value, point):
    """What is wrong with a value at a point; or True if it is confirmed, or None if nothing can be said."""
    if value.has(Integral):
        return None
    is_finite = not value.has(S.NaN, S.ComplexInfinity, oo, -oo)
    concrete, least = case.integral.xreplace(point), min((m.xreplace(point) for m in case.margins), default=1)
    if least <= 0:
        return f"{value} at {point}, where it diverges" if is_finite and diverges(concrete) else None
    if not is_finite:
        return None if a in point else f"undefined at {point}"
    if least < Rational(1, 4) or (expected := quadrature(concrete)) is None:
        return None
    return abs(complex(value.evalf(30)) - expected) < 1e-6 * (1 + abs(expected)) or (
        f"{value.evalf(10)} for {expected} at {point}"
    )


def diverges(integral):
    """Where a margin fails: whether no zero of another factor makes up for it."""
    (variable, lower, upper), f = integral.limits[0], integral.function
    suspects = [end for end in (lower, upper) if end.is_finite] + [
        lower + Rational(2, 7),
        upper + Rational(2, 7),
    ]
    suspects += [i * pi / 2 for i in range(-2, 5)]
    low, high, step = min(lower, upper), max(lower, upper), Rational(1, 10**40)
    near = [x + s for x in suspects if x.is_finite for s in (step, -step) if low < x + s < high]
    sizes = [step * f.evalf(15, subs={variable: x}, maxn=400) for x in near]
    sizes += [f.evalf(15, subs={variable: S(10) ** 12}) * 10**12] if high == oo else []
    return any(abs(size) > 1e-3 for size in sizes)


def points(case):
    for i in (0, 1, 2, 5):
        for value in VALUES_OF_A[i % 2 :: 2] if case.integral.has(a) else [None]:
            yield {n: S(i)} | ({} if value is None else {a: value})
        if not case.integral.has(n) and i:
            break


def verdict(case):
    """The kind of result, the number of values that were confirmed, and the mistakes."""
    integral = case.integral
    try:
        answer = derived(integral).completed(integral)
        kind, value = "closed", lambda point: answer.subs(point)
    except LimitExceededError:
        raise
    except ZeilbergerError as error:
        if "recurrence" not in str(error):
            return ("divergent" if "diverges" in str(error) else "refused"), 0, false_divergence(case, error)
        terms = Recurrence._of(definition(integral, n)).terms(6)
        kind, value = "recurrence", lambda point: with_numbers(terms[point[n]].subs(point))
    results = [judged(case, value(point), point) for point in points(case)]
    return kind, results.count(True), [result for result in results if isinstance(result, str)]


def with_numbers(term):
    """Unless an unstable recurrence has given an initial value more weight than its digits can bear."""
    if any(abs(weight) > 10**7 for weight in term.atoms(Rational)):
        return term
    numbers = {integral: quadrature(integral) for integral in term.atoms(Integral)}
    return term.xreplace({integral: S(value) for integral, value in numbers.items() if value is not None})


def false_divergence(case, error):
    point = {n: S(7), a: Rational(2, 3)}
    is_false = "integral diverges" in str(error) and all(m.xreplace(point) > 0 for m in case.margins)
    return ["said to diverge"] if is_false else []


def equation_mistakes(integral, x, point):
    """The residual of the differential equation at a point, by quadrature of the derivatives."""
    coefficients, rhs, condition = operator(integral, x)
    if condition.subs(x, point) is not S.true:
        return [f"{condition} excludes {point}"]
    derivatives = [with_numbers(integral.diff(x, i).subs(x, point)) for i in range(len(coefficients))]
    terms = [complex(c.subs(x, point) * d) for c, d in zip(coefficients, derivatives)]
    residual = abs(sum(terms) - complex(rhs.subs(x, point)))
    return [] if residual < 1e-7 * (1 + max(map(abs, terms))) else [f"a residual of {residual}"]


def stretched(case, rng):
    """The integral at a point of its parameters, the same in other units, their ratio, and its margin."""
    zeros = [root for margin in case.margins if margin.has(a) for root in sympy.solve(margin.subs(n, 1), a)]
    edges = [root + step for root in zeros for step in (0, 0, Rational(1, 50), sympy.I)]
    point = {n: S.One, a: rng.choice(edges)} if edges else {n: S(rng.choice([0, 1, 2, 5])), a: THIRD}
    plain = case.integral.xreplace(point)
    height, width = (S(10) ** rng.choice([-40, 0, 40]) for _ in range(2))
    shift = width * rng.choice([0, 0, 10**6])
    ends = [shift + width * end for end in plain.limits[0][1:]]
    scaled = Integral(height * plain.function.xreplace({t: (t - shift) / width}), (t, *ends))
    return plain, scaled, height * width, min((sympy.re(m.xreplace(point)) for m in case.margins), default=1)


def edge_verdict(case, rng):
    """As `verdict`, for the numerical value and the derived one, after `stretched`."""
    plain, scaled, ratio, least = stretched(case, rng)
    found, values = estimate(scaled, 40, quick=True), []
    if found.has_value:
        values.append(S(complex(found.ball / enclose(ratio, 60))))
    answer = driver._derived(scaled, True)
    if (value := divergence(scaled) if answer is None else answer.completed(scaled)) is not None:
        values.append(value / ratio)
    kind = f"{found.grounds.name.lower()} and {'open' if value is None else 'derived'}"
    if least <= 0 and plain.has(sympy.I):  # there the generator does not know whether it converges
        finite = [complex(value.evalf(20)) for value in values if value.is_finite]
        results = (
            [abs(finite[0] - finite[1]) < 1e-6 * (1 + abs(finite[0])) or "they differ"] if finite[1:] else []
        )
    else:
        results = [judged(Case(plain, (S(least),)), value, {}) for value in values]
    if least > 0 and found.grounds is Grounds.DIVERGES:
        results.append("said to diverge")
    return kind, results.count(True), [result for result in results if isinstance(result, str)]


def special_case(rng):
    """A function with a hypergeometric series against a weight, or an integral of Bose and Fermi's kind."""
    b, power = rng.choice([S.One, S(2), -HALF, a, a]), rng.choice([0, 0, 1, 2, -1, -HALF, THIRD, a, a - 1, n])
    order = rng.choice([0, 1, THIRD, n])
    named = [exp, sin, cos, sympy.erf, sympy.Si, sympy.sinc, sympy.asinh, sympy.asin, atan, sympy.elliptic_k]
    indexed = [sympy.besselj, sympy.besselj, sympy.besseli, sympy.besselk, sympy.expint]
    others = [lambda z: log(1 + z), lambda z: (1 - z) ** -THIRD, lambda z: sympy.uppergamma(THIRD, z)]
    f = rng.choice([*named, *(functools.partial(g, order) for g in indexed), *others])
    damping = exp(-rng.choice([1, 2, a]) * t ** rng.choice([1, 2]))
    kernel = rng.choice(
        [1 / (exp(t) - 1), 1 / (exp(2 * t) + 1), 1 / sympy.sinh(t) ** 2, 1 / (exp(t) - b / 2)]
    )
    angle = pi * rng.choice([HALF, 1])
    return rng.choice(
        [
            Integral(
                t**power * (1 - t**2) ** rng.choice([0, HALF, -HALF]) * f(b * t),
                (t, rng.choice([0, 0, -1]), 1),
            ),
            Integral(t**power * f(t), (t, 0, b)),
            Integral(t**power * damping * f(b * t), (t, 0, oo)),
            Integral(t**power * damping, (t, b, oo)),
            Integral(
                rng.choice([sin(t) ** power, cos(b * t)]) * f(b * rng.choice([sin, cos])(t)), (t, 0, angle)
            ),
            Integral(t**power * rng.choice([1, exp(-b * t), sin(b * t)]) * kernel, (t, 0, oo)),
            Integral((rng.choice([cos(b * t), exp(-b * t)]) - 1) * damping * t ** (power - 1), (t, 0, oo)),
            Integral(
                t ** rng.choice([1, 2]) * rng.choice([1 / sin(t), cos(t) / sin(t), log(cos(t))]),
                (t, 0, angle / 2),
            ),
            Integral(
                sin(t) ** 2 / (1 - b * sin(t) ** 2) / sympy.sqrt(1 - a * sin(t) ** 2),
                (t, 0, rng.choice([1, 2])),
            ),
        ]
    )


def special_verdict(integral, rng):
    """As `verdict`. A finite value must agree with quadrature, which must not prove divergence."""
    try:
        answer = derived(integral).completed(integral)
    except LimitExceededError:
        raise
    except ZeilbergerError:
        return "refused", 0, []
    good, mistakes = 0, []
    values = [*VALUES_OF_A, S.One, S(3), 1 + sympy.I, sympy.I / 2 - THIRD]
    for value in rng.sample(values, 3 if integral.free_symbols else 1):
        point = {a: value, n: S(rng.choice([0, 1, 3]))}
        try:
            found, concrete = answer.subs(point), integral.xreplace(point)
        except TypeError:  # an inequality has asked for a real number
            continue
        if found.has(Integral) or not (number := found.evalf(20)).is_finite or not concrete.has(Integral):
            continue
        truth = estimate(concrete, 24, quick=True)
        if truth.grounds is Grounds.DIVERGES:
            mistakes.append(f"{found} at {point}, where it diverges")
        elif truth.has_value:
            is_right = abs(complex(number) - complex(truth.ball)) < 1e-5 * (1 + abs(complex(number)))
            good, mistakes = (
                good + is_right,
                mistakes + [f"{found} for {truth.ball} at {point}"] * (not is_right),
            )
    return "closed", good, mistakes


def main(count, first=0, mode=None):
    outcomes, confirmed = Counter(), 0
    # The time would go to SymPy's initial values, and quadrature can take the place of those.
    routes._SECONDS_IF_NEEDED = routes._SECONDS_IF_WELCOME = 0.03
    for seed in range(first, first + count):
        rng, started = random.Random(seed), time.process_time()
        case = Case(special_case(rng), ()) if mode == "--special" else random_case(rng)
        try:
            with searching({"timeout": SECONDS, "progress": False}):
                if mode == "--special":
                    kind, good, mistakes = special_verdict(case.integral, rng)
                else:
                    kind, good, mistakes = edge_verdict(case, rng) if mode == "--edges" else verdict(case)
        except LimitExceededError:
            kind, good, mistakes = "limit", 0, []
        except Exception:  # noqa: BLE001
            kind, good, mistakes = "crash", 0, [traceback.format_exc(-3)]
        kind, confirmed = "wrong" if mistakes and kind != "crash" else kind, confirmed + good
        outcomes[kind] += 1
        if (seed + 1) % 100 == 0:
            print(f"up to seed {seed}: {dict(outcomes)}, {confirmed} values confirmed", flush=True)
        if kind in ("wrong", "crash", "limit"):
            print(
                seed, kind, f"{time.process_time() - started:.1f} s", case.integral, mistakes[:2], flush=True
            )
    print(dict(outcomes), f"{confirmed} values confirmed")
    return int(bool(outcomes["wrong"] or outcomes["crash"]))


if __name__ == "__main__":
    flag = next((word for word in sys.argv[1:] if word.startswith("--")), None)
    sys.exit(main(*(int(word) for word in sys.argv[1:] if word != flag), mode=flag))
