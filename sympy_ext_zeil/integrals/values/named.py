"""Integrands whose antiderivatives have names, since the records define those functions by derivatives."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Add, And, Dummy, Expr, Function, Integral, Mul, S, erfc, exp, oo, pi, re, sqrt, uppergamma

from ...formulas.answer import Answer
from ...formulas.simplifying.radicals import any_root, looks_negative
from ...special.equations import respelled
from ...special.lookup import RECORDS, record_of
from ...special.record import NEGATIVE_AXIS
from ...special.rewriting import by_lowest_arguments
from ...terms.constants import is_defined
from ..reading.singularities import is_real, off_negative_axis, positive

_Z = Dummy("z")


def by_named_primitive(integral: Integral) -> Answer | None:
    """For an entire antiderivative such as erf, Si or a Bernoulli polynomial, or for Ci on a ray."""
    t, lower, upper = integral.limits[0]
    if not is_defined(lower) or not (is_defined(upper) or upper == oo):
        return None
    for ratio, call in _primitives(respelled(integral.function, t), t):
        argument, cuts = call.args[-1], record_of(call).cuts
        if upper == oo:  # the Gaussian is left to `by_incomplete_gamma`
            if not argument.diff(t).is_positive or integral.has(exp) or len(call.args) > 1:
                continue
            top = call.func(oo)
        elif not cuts:
            top = call.xreplace({t: upper})
        else:
            continue
        value = ratio * (top - call.xreplace({t: lower}))
        start = argument.xreplace({t: lower})
        condition = off_negative_axis(start) if cuts else S.true
        if upper == oo and oo not in record_of(call).near:  # Fresnel's integrands grow off the real axis
            condition = is_real(start)
        if is_defined(value) and condition is not S.false:
            return Answer.of(by_lowest_arguments(value), condition)
    return None


def _primitives(f: Expr, t: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Constants, each with a call whose product with it is an antiderivative."""
    call, rest = _only_call(f, t)
    if call is None or (poly := call.args[-1].as_poly(t)) is None or poly.degree() > 2:
        return
    if any(symbol.is_integer for symbol in poly.LC().free_symbols):
        return
    if poly.degree() == 1 and not rest.has(t) and _is_appell(call):
        n, x = call.args
        yield rest / ((n + 1) * poly.LC()), call.func(n + 1, x)
    centred, constant = _completed(poly)
    if isinstance(call, exp):
        rest *= exp(constant)
    elif constant != 0:
        return
    for record in RECORDS.values():
        if (
            record.is_primitive
            and record.derivative
            and record.count == 1
            and record.cuts in ((), NEGATIVE_AXIS)
        ):
            model, cofactor = _only_call(record.derivative(_Z), _Z)
            if model is None or model.func is not call.func or record.function is erfc:
                continue
            c, k = model.args[0].as_coeff_exponent(_Z)
            if k == poly.degree() and (k == 1 or not looks_negative(poly.LC() / c)):
                slope = poly.LC() / c if k == 1 else any_root(poly.LC() / c, 2)
                ratio = (rest / cofactor.xreplace({_Z: slope * centred}) / slope).cancel()
                yield from [] if ratio.has(t) else [(ratio, record.function(slope * centred, evaluate=False))]


def _only_call(f: Expr, t: Expr) -> tuple[Expr | None, Expr]:
    """The one factor that is a function of t, with exponentials joined, and its rational cofactor."""
    calls = [factor for factor in Mul.make_args(f) if isinstance(factor, Function) and factor.has(t)]
    rest = Mul(*(factor for factor in Mul.make_args(f) if factor not in calls))
    if calls and all(isinstance(call, exp) for call in calls):
        calls = [exp(Add(*(call.exp for call in calls)), evaluate=False)]
    is_plain = len(calls) == 1 and isinstance(calls[0].args[-1], Expr) and rest.is_rational_function(t)
    return calls[0] if is_plain and not any(x.has(t) for x in calls[0].args[:-1]) else None, rest


def _completed(poly: Expr) -> tuple[Expr, Expr]:
    """The u and the constant with which a polynomial of degree 1 or 2 is ``LC * u**degree + constant``."""
    k = poly.degree()
    shift = (poly.nth(k - 1) / (k * poly.LC())).factor()
    return poly.gen + shift, (poly.TC() - poly.LC() * shift**k).factor()


def _is_appell(call: Expr) -> bool:
    """Whether x enters the generating function as exp(x*t), so that the derivative of f(n) is n*f(n - 1)."""
    record, x = record_of(call), Dummy()
    if record.count != 2 or not record.generating or record.generating.kind != "exponential":
        return False
    formula, n = record.generating.formula(_Z, x), call.args[0]
    return bool(n.is_integer and n.is_nonnegative and formula.diff(x) == _Z * formula)


def by_incomplete_gamma(integral: Integral) -> Answer | None:
    """From a finite limit to infinity, for a Gaussian, or for a power times the exponential of a power."""
    t, lower, upper = integral.limits[0]
    f = integral.function
    if lower == -oo:
        f, lower, upper = f.xreplace({t: -t}), -upper, oo
    if upper != oo or lower == 0 or not is_defined(lower):
        return None
    calls = [factor for factor in Mul.make_args(f) if isinstance(factor, exp)]
    phase, rest = Add(*(call.exp for call in calls)), Mul(*(x for x in Mul.make_args(f) if x not in calls))
    if rest == 1 and (poly := phase.as_poly(t)) is not None and poly.degree() == 2:
        (centred, constant), root = _completed(poly), sqrt(-poly.LC())
        value = sqrt(pi) * exp(constant) * erfc(root * centred.xreplace({t: lower})) / (2 * root)
        return _unless_false(value, positive(-re(poly.LC())))
    constant, phase = phase.as_independent(t, as_Add=True)
    (rate, k), (scale, power) = (-phase).as_coeff_exponent(t), rest.as_coeff_exponent(t)
    a = (power + 1) / k if k != 0 else S.One
    if phase == 0 or (rate * scale * k * power).has(t) or (a.is_integer and k == 1 and a.is_positive):
        return None
    if any(symbol.is_integer for symbol in a.free_symbols):
        return None
    value = scale * exp(constant) * uppergamma(a, rate * lower**k) / (k * rate**a)
    start = positive(re(lower)) if k == 1 else positive(lower)
    return _unless_false(value, And(positive(re(rate)), positive(k), start))


def _unless_false(value: Expr, condition: Expr) -> Answer | None:
    return None if condition is S.false else Answer.of(value, condition)
