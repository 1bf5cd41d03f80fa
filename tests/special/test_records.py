"""Each fact in each record, against the values that SymPy and mpmath give the function."""

import dataclasses
import itertools

import mpmath
import pytest
import sympy as sp
from sympy import I, Rational, S

from sympy_ext_zeil.numerics import balls
from sympy_ext_zeil.numerics.quadrature.analytic import holomorphic
from sympy_ext_zeil.numerics.routines import DISC
from sympy_ext_zeil.special.local_forms import FormalSeries
from sympy_ext_zeil.special.lookup import RECORDS, cuts_of
from sympy_ext_zeil.special.record import Record
from sympy_ext_zeil.special.rewriting import as_elementary, by_difference

Z = sp.Symbol("z")
POINT = Rational(3, 7) + I / 5
PARAMETERS = {
    "n": S(4),
    "m": S(3),
    "a": Rational(2, 7),
    "b": Rational(6, 5),
    "s": Rational(7, 3),
    "nu": Rational(4, 3),
    "phi": Rational(2, 3),
    "x": Rational(1, 5),
    "z": Rational(2, 5),
    "uppers": (Rational(1, 3), Rational(3, 4)),
    "lowers": (Rational(8, 5),),
}
ON_THE_AXES = [Rational(5, 2), Rational(-7, 3), Rational(-1, 3), Rational(2, 3), 2 * I, -2 * I, I / 3, -I / 3]
STEP = Rational(1, 10**12)


def spherical(cylinder):
    # SymPy's evalf has sqrt(1/z) here, and so on the negative axis the opposite sign of its own expand_func.
    return lambda nu, z: sp.sqrt(sp.pi / 2) / sp.sqrt(z) * cylinder(nu + S.Half, z)


def number(expr):
    expr = S(expr).replace(sp.jn, spherical(sp.besselj)).replace(sp.yn, spherical(sp.bessely))
    with mpmath.workdps(50):
        return mpmath.mpc(*expr.evalf(50).as_real_imag())


def assert_vanishes(*terms, tolerance=1e-18):
    with mpmath.workdps(50):
        values = [number(term) if isinstance(term, sp.Basic | int) else term for term in terms]
        assert abs(sum(values)) <= tolerance * max(map(abs, values)), terms


def samples(record, z=POINT):
    """Generic arguments that end in z, and the same with whole numbers for an order."""
    *names, last = record.arguments.split()
    for changes in [{}, *({name: S(i)} for name in {"nu", "s"} & set(names) for i in (2, 3))]:
        yield (*({**PARAMETERS, **changes}[name] for name in names), PARAMETERS[last] if last in "mn" else z)


def derivatives(record, arguments, count):
    """By central differences, so that no formula of SymPy's for a derivative is taken on trust."""
    *parameters, z = arguments
    with mpmath.workdps(50):
        low, middle, high = (number(record.function(*parameters, z + i * STEP)) for i in (-1, 0, 1))
        return [middle, (high - low) / 2 * STEP.q, (high - 2 * middle + low) * STEP.q**2][:count]


def by_arb(record, arguments):
    with balls.precision(200):
        return balls.Ball(record.arb(*(balls.by_arb(S(x), {}) for x in arguments)))


def assert_encloses(record, arguments):
    expected, ball = record.function(*arguments), by_arb(record, arguments)
    assert ball.is_finite(), arguments
    assert ball.contains(0) if expected == 0 else not assert_vanishes(balls.rounded(ball, 30), -expected)


def check_arb(record):
    is_slow = record.function in (sp.elliptic_pi, sp.lerchphi)
    for z in [POINT] if is_slow or record.arguments[-1] in "mn" else [POINT, *ON_THE_AXES]:
        for arguments in itertools.islice(samples(record, z), 2):
            assert_encloses(record, arguments)
    if record.arguments[0] == "n" or record.generating:
        least = {sp.totient: 1, sp.mobius: 1, sp.divisor_sigma: 1, sp.assoc_legendre: 3}.get(
            record.function, record.first_index
        )
        for n in range(max(least or 0, record.generating.first if record.generating else 0), 4):
            assert_encloses(record, (n, *next(samples(record))[1:]))


def check_definition(record):
    for z in [POINT, *ON_THE_AXES]:
        assert_vanishes(record.definition(z), -record.function(z))


def check_gammas(record):
    for arguments in [(S(4),), (S(7),)] if record.cofactor else samples(record):
        product = sp.Mul(*(sp.gamma(x) ** exponent for x, exponent in record.gammas(*arguments)))
        cofactor = record.cofactor(*arguments) if record.cofactor else 1
        assert_vanishes(cofactor * product, -record.function(*arguments))


def check_recurrence(record):
    _, *others = next(samples(record))
    for j in map(S, (-3, -1, 2) if record.first_index is None else (record.first_index, 3)):
        coefficients = record.recurrence(j, *others)
        assert_vanishes(*(c * record.function(j + i, *others) for i, c in enumerate(coefficients)))


def check_addition(record):
    h = PARAMETERS["a"]
    assert_vanishes(*(c * record.function(POINT + i * h) for i, c in enumerate(record.addition(h))))


def check_difference(record):
    for arguments in samples(record):
        ratio, rest = record.difference.ratio_and_rest(*arguments)
        raised = [x + (i == record.difference.position) * S.One for i, x in enumerate(arguments)]
        assert_vanishes(ratio * record.function(*arguments), rest, -record.function(*raised))
    if record.function not in (sp.lerchphi, sp.subfactorial):
        for count in (-2, 2):
            call = record.function(*next(samples(record, Z)), evaluate=False)
            assert_vanishes(*(side.subs(Z, POINT) for side in (by_difference(call, count), -call)))


def check_generating(record):
    (_, *others), (kind, formula, first) = next(samples(record, Rational(3, 7))), record.generating
    t, indices = Rational(1, 1000), range(first, first + 9)
    if kind == "Laurent":
        t, indices = Rational(2, 3), range(-12, 13)
    terms = (record.function(n, *others) * t**n / sp.factorial(n * (kind == "exponential")) for n in indices)
    assert_vanishes(*terms, -formula(t, *others), tolerance=1e-15)


def check_negative_index(record):
    for j in (S(2), S(3)):
        name = record.function.__name__
        value = mpmath.hyp1f1(int(j), 1, 0.5) if name == "laguerre" else getattr(mpmath, name)(-int(j), 0.5)
        assert_vanishes(record.negative_index(j, S.Half), -value, tolerance=1e-13)


def check_large_index(record):
    for z, j in itertools.product((Rational(1, 9), Rational(7, 2)), map(S, (2, 3, 6, 12))):
        others = next(samples(record, z))[1:]
        form, value = record.large_index(j, *others), number(record.function(j, *others))
        centre, edge = (number(form.subs(DISC, i)) for i in (0, 1))
        assert abs(value - centre) <= abs(edge - centre) + 1e-14 * abs(value), (j, z)


def check_reflection(record):
    assert_vanishes(record.reflection(POINT), -record.function(POINT) * record.function(1 - POINT))


def check_multiplication(record):
    for m in (S(2), S(3)):
        product = sp.Mul(*(record.function(POINT + i / m) for i in range(m)))
        assert_vanishes(record.multiplication(POINT, m), -product)


def check_distribution(record):
    *others, z = next(samples(record, POINT))
    for m in (S(2), S(3)):
        terms = (record.function(*others, z + i / m) for i in range(m))
        assert_vanishes(*terms, -record.distribution(*others, z, m))


def check_even_index(record):
    for j in map(S, range(4)):
        assert record.even_index(j) == record.function(2 * j)


def check_triangle(record):
    f = record.function
    for n, m in itertools.product(range(6), range(-2, 7)):
        assert f(n + 1, m + 1) == f(n, m) + record.triangle(n, m) * f(n, m + 1)


def check_is_elementary(record):
    for order in map(S, (-1, 0, 1)):
        assert record.is_elementary(order, Z)
        formula = as_elementary(record.function(order, Z))
        assert not formula.has(record.function)
        assert_vanishes(formula.subs(Z, POINT), -record.function(order, POINT))


def check_equation(record):
    for arguments in samples(record):
        with mpmath.workdps(50):
            values = derivatives(record, arguments, 3)
            assert_vanishes(
                *(number(c) * d for c, d in zip(record.equation(*arguments), values, strict=True))
            )


def check_regular_at(record):
    *parameters, z = next(samples(record, S(record.regular_at)))
    assert record.equation(*parameters, z)[-1] == 0
    above, below = (record.function(*parameters, z + side * I * STEP) for side in (1, -1))
    assert_vanishes(above, -below, tolerance=1e-9)


def check_derivative(record):
    for z in (POINT, -POINT):
        for arguments in samples(record, z):
            assert_vanishes(-record.derivative(*arguments), derivatives(record, arguments, 2)[1])


def check_is_primitive(record):
    arguments = next(samples(record, Z))
    assert not record.derivative(*arguments).diff(Z).has(record.function(*arguments))


def check_ladder(record):
    for j, *others in samples(record):
        c, u, v = record.ladder(j, *others)
        with mpmath.workdps(50):
            slope = number(c) * derivatives(record, (j, *others), 2)[1]
        assert_vanishes(-u * record.function(j, *others), -v * record.function(j + 1, *others), slope)


def check_cuts(record):
    """Crossing an axis, the function jumps on the cuts and nowhere else."""
    for z in ON_THE_AXES:
        for *parameters, _ in samples(record):
            call, across = record.function(*parameters, Z, evaluate=False), STEP * (I if z.is_real else 1)
            if cuts_of(call) is None or record.arguments[-1] in "mn":
                return
            with balls.precision(100):
                one, other = (
                    balls.by_arb(call, {Z: balls.by_arb(z + side * across, {})}) for side in (1, -1)
                )
                jumps = abs(one - other) > 1e-6 * abs(one)
                assert jumps != holomorphic(call, Z)(balls.by_arb(z, {}), True).is_finite(), (call, z)


def check_poles(record):
    *parameters, _ = next(samples(record))
    for (first, step), j in itertools.product(record.poles, (0, 1, 2)):
        near, nearer = (abs(by_arb(record, (*parameters, first + j * step + h))) for h in (STEP, STEP**3))
        assert nearer > 2 * near


def check_special_value(record):
    stated = [(x, record.special_value(*x)) for z in (0, 1, -1) for x in samples(record, S(z))]
    assert any(value is not None for _, value in stated)
    for (*parameters, z), value in stated:
        if value is not None:
            assert_vanishes(value, -record.function(*parameters, z + STEP**2))


def truncated(formula):
    """Each formal series as its first twenty terms."""
    series = formula.atoms(FormalSeries)
    return formula.xreplace({f: sp.Add(*(f.args[0](k) * f.args[1] ** k for k in range(20))) for f in series})


def check_near(record):
    for point, form in record.near.items():
        for z in [90 * sp.sign(point)] if S(point).is_infinite else [point + S(i) / 20 for i in (1, -1)]:
            for arguments in samples(record, z):
                assert_vanishes(truncated(form(*arguments)), -record.function(*arguments))


# These qualify another fact, and are checked with it.
QUALIFIERS = {"function", "arguments", "cofactor", "first_index", "is_uncut"}
FACTS = [
    pytest.param(record, fact, id=f"{record.function.__name__}({record.arguments}) {fact}")
    for record in RECORDS.values()
    for fact in (field.name for field in dataclasses.fields(Record))
    if fact not in QUALIFIERS
    and (value := getattr(record, fact)) is not None
    and value is not False
    and (value not in ((), {}) or fact == "cuts")
]


@pytest.mark.parametrize(("record", "fact"), FACTS)
def test_a_stated_fact_is_true(record, fact):
    globals()[f"check_{fact}"](record)


@pytest.mark.parametrize("function", [sp.binomial, sp.rf, sp.ff, sp.catalan, sp.fibonacci, sp.legendre])
def test_arb_has_sympys_values_at_integers(function):
    count = 1 if function in (sp.catalan, sp.fibonacci) else 2
    for arguments in itertools.product(range(-4, 5), repeat=count):
        record = RECORDS[function, count]
        if function(*arguments).is_finite:
            assert_encloses(record, arguments)
        else:
            assert not by_arb(record, arguments).is_finite()
