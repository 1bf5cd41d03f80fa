"""Names for the sum of ``z**j * Π rf(a, j) / Π rf(b, j)`` from j = 0, on its whole disc of convergence."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import permutations

from sympy import (
    Add,
    Dummy,
    Ei,
    Expr,
    I,
    Mul,
    Rational,
    S,
    assoc_laguerre,
    besseli,
    besselj,
    binomial,
    cos,
    exp,
    exp_polar,
    expand_log,
    gamma,
    hyper,
    hyperexpand,
    jacobi,
    log,
    lowergamma,
    meijerg,
    ordered,
    pi,
    polar_lift,
    prime,
    sin,
    symbols,
)

from ...numerics import balls
from ...runtime import sympy_calls
from ...terms.constants import is_defined
from ..simplifying.radicals import any_root, looks_negative

Parameters = Sequence[Expr]

_MOST_SECTIONS = 8
# SymPy has no formula for more parameters, and takes a step for each unit of their size.
_MOST_PARAMETERS = 3
_SECONDS = 3.0
_LARGEST_PARAMETERS = 10
_W = Dummy("w", positive=True)


def moments(uppers: Parameters, lowers: Parameters, z: Expr, count: int) -> list[Expr] | None:
    """The sums with the factors 1, j, ..., j**(count - 1), or None if they have no name."""
    t = Dummy("t", positive=True)
    if (function := named(uppers, lowers, z * t)) is None:
        return None
    functions = [function]
    while len(functions) < count:
        functions.append(t * functions[-1].diff(t))
    return [function.xreplace({t: S.One}) for function in functions]


def named(uppers: Parameters, lowers: Parameters, z: Expr) -> Expr | None:
    """The series that define exp, powers, Bessel functions or lowergamma, their sections, or SymPy's."""
    if list(lowers) == [1] and len(uppers) < 2:
        return (1 - z) ** -uppers[0] if uppers else exp(z)
    for count in range(_MOST_SECTIONS, 1, -1):
        if (whole := _sections(uppers, lowers, count)) and (value := _mean(*whole, z, count)) is not None:
            return value
    if not uppers and len(lowers) == 2 and 1 in lowers:
        return _bessel(sum(lowers) - 1, z)
    if not uppers and len(lowers) == 1 and lowers[0] != S.Half:
        return 1 + exp(z) * z ** (1 - lowers[0]) * lowergamma(lowers[0], z)
    return _in_a_plain_parameter(*as_pfq(uppers, lowers), z)


def _in_a_plain_parameter(above: Parameters, below: Parameters, z: Expr) -> Expr | None:
    """SymPy takes a costly step for each unit by which n/2 + 1 differs from the symbol in its table."""
    first = next((a for a in above if a.is_Add and len(a.free_symbols) == 1), None)
    if first is None or not (slope := first.diff(n := first.free_symbols.pop())).is_Rational:
        return _by_sympy(above, below, z)
    a = Dummy("a")
    image = {n: (a - first.xreplace({n: S.Zero})) / slope}
    plain = [[x.xreplace(image).expand() for x in side] for side in (above, below)]
    if _size(*plain[0], *plain[1]) >= _size(*above, *below):
        return _by_sympy(above, below, z)
    formula = _by_sympy(plain[0], plain[1], z)
    return None if formula is None else formula.xreplace({a: first})


def _size(*parameters: Expr) -> Expr:
    return Add(*(abs(x.as_coeff_Add(rational=True)[0]) for x in parameters))


def by_polynomial(above: Parameters, below: Parameters, z: Expr) -> Expr | None:
    """A 1F1 or a 2F1 that Kummer's or Pfaff's transformation turns into a classical polynomial."""
    if len(below) != 1:
        return None
    (c,) = below
    for first, *others in permutations(above):
        if not ((n := first - c).is_integer and n.is_nonnegative):
            continue
        scale = 1 / binomial(c + n - 1, n) if c != 1 else S.One
        if not others:
            return scale * exp(z) * assoc_laguerre(n, c - 1, -z)
        # SymPy fails on Jacobi polynomials at some negative parameters.
        if len(others) == 1 and c.is_positive and (b := others[0] - first).is_nonnegative:
            return scale * (1 - z) ** -others[0] * jacobi(n, c - 1, b, (1 + z) / (1 - z))
    return None


def as_pfq(uppers: Parameters, lowers: Parameters) -> tuple[list[Expr], list[Expr]]:
    """The parameters as `hyper` has them, with j! understood."""
    above, below = [*uppers, S.One], []
    for b in lowers:
        above.remove(b) if b in above else below.append(b)
    return above, below


def _bessel(b: Expr, z: Expr) -> Expr:
    sign, function = (-1, besselj) if looks_negative(z) else (1, besseli)
    w = any_root(sign * z, 2)
    return gamma(b) * w ** (1 - b) * function(b - 1, 2 * w)


def _sections(uppers: Parameters, lowers: Parameters, count: int) -> tuple[Parameters, Parameters] | None:
    """The parameters of a series of which this one has every ``count``-th term."""
    whole: tuple[list[Expr], list[Expr]] = ([], [])
    for parameters, found in zip((uppers, lowers), whole):
        left = sorted(parameters, key=lambda x: x.as_coeff_Add(rational=True)[0])
        while left:
            found.append((count * (first := left[0])).expand())
            for x in (first + Rational(i, count) for i in range(count)):
                if x not in left:
                    return None
                left.remove(x)
    return whole


def _mean(uppers: Parameters, lowers: Parameters, z: Expr, count: int) -> Expr | None:
    is_negative = looks_negative(z)
    w = any_root(-z if is_negative else z, count) * S(count) ** (len(lowers) - len(uppers))
    angles = (pi * Rational(2 * i + is_negative, count) for i in range(count))
    values = [named(uppers, lowers, w * (cos(angle) + I * sin(angle))) for angle in angles]
    return None if None in values else Add(*values) / count


def _by_sympy(uppers: Parameters, lowers: Parameters, z: Expr) -> Expr | None:
    """SymPy's formulas are meant for a Riemann surface. One is kept if principal values do as well."""
    if max(len(uppers), len(lowers)) > _MOST_PARAMETERS or _size(*uppers, *lowers) > _LARGEST_PARAMETERS:
        return None
    sign = -1 if looks_negative(z) else 1
    series, w = hyper(uppers, lowers, sign * _W**2), any_root(sign * z, 2)
    if (formula := _expanded(uppers, lowers, sign)) is None:
        return None
    if any(call.has(polar_lift) for call in formula.atoms(lowergamma)):
        return None  # of complex order, on which mpmath may recurse without end
    turned = {call: Ei(call.args[0]) + I * pi for call in formula.atoms(Ei) if call.has(exp_polar(I * pi))}
    formula = formula.xreplace(turned).replace(exp_polar, exp)
    formula = formula.xreplace({call: expand_log(call) for call in formula.atoms(log) if call.has(I)})
    places = (
        [S(3) / 5] if w.is_positive else [(3 + I) * I**i / 4 for i in range(4)] + [-S.Half, I / 2, -I / 2]
    )
    generic = {s: S(2 * i + 3) / prime(i + 4) for i, s in enumerate(ordered(series.free_symbols - {_W}))}
    gap = (formula - series).xreplace(generic)
    gaps = (gap.xreplace({_W: x}) + 1 for x in places)
    errors = (sympy_calls.attempt(lambda: complex(balls.evalf(g, 15)), seconds=5) for g in gaps)  # noqa: B023
    return formula.xreplace({_W: w}) if all(e is not None and abs(e - 1) < 1e-9 for e in errors) else None


def _expanded(uppers: Parameters, lowers: Parameters, sign: int) -> Expr | None:
    """At ``sign * _W**2``. SymPy is slow to raise parameters, which a derivative does for all at once."""
    if lowers and all(x.is_Rational and x > 1 for x in (*uppers, *lowers)):
        above, below = (tuple(x - 1 for x in side) for side in (uppers, lowers))
        if (primitive := _expanded(above, below, sign)) is not None:
            return primitive.diff(_W) * Mul(*below) / (2 * sign * _W * Mul(*above))
    series = hyper(uppers, lowers, sign * _W**2)
    formula = sympy_calls.hyperexpand(series, seconds=_SECONDS)
    return None if formula is None or formula.has(hyper, meijerg) else formula


@cache
def _two_f_one(z: int) -> tuple[tuple[Expr, ...], Expr]:
    a, b, c = parameters = symbols("a b c", cls=Dummy)
    return parameters, hyperexpand(hyper([a, b], [c if z == 1 else 1 + a - b], z))


def gauss(a: Expr, b: Expr, c: Expr) -> Expr:
    """The value of 2F1 at 1, continued analytically in its parameters."""
    parameters, formula = _two_f_one(1)
    return formula.xreplace(dict(zip(parameters, (a, b, c))))


def kummer(a: Expr, b: Expr, c: Expr) -> Expr | None:
    """The value of 2F1 at -1, if c = 1 + a - b in either order."""
    for first, second in ((a, b), (b, a)):
        if (1 + first - second - c).expand() == 0:
            parameters, formula = _two_f_one(-1)
            if is_defined(value := formula.xreplace(dict(zip(parameters, (first, second))))):
                return value
    return None


def at_a_half(a: Expr, b: Expr, c: Expr) -> Expr | None:
    """The value of 2F1 at 1/2, which Pfaff's transformation takes to -1."""
    value = kummer(a, c - b, c)
    return None if value is None else 2**a * value
