"""Sines and cosines as sums of geometric terms, and the answer back in real form."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from sympy import (
    Add,
    Expr,
    Function,
    I,
    Mul,
    Pow,
    S,
    Symbol,
    atan2,
    cos,
    cosh,
    exp,
    expand_mul,
    pi,
    sin,
    sinh,
    sqrt,
)

#: A sum of terms amplitude * exp(I * phase), as the amplitude of each phase.
ExponentialSum = dict[Expr, Expr]


def has_trigonometric_factor(summand: Expr, index: Symbol) -> bool:
    return any(call.has(index) for call in summand.atoms(sin, cos, sinh, cosh))


def as_exponentials(summand: Expr, index: Symbol) -> Expr:
    """The summand by Euler's formula, multiplied out so that SymPy sees which frequencies cancel."""
    exponentials: list[Expr] = []
    others: list[Expr] = []
    for factor in Mul.make_args(summand):
        calls = [call for call in factor.atoms(sin, cos, sinh, cosh) if call.has(index)]
        (exponentials if calls else others).append(
            factor.xreplace({call: call.rewrite(exp) for call in calls})
        )
    terms = Add.make_args(Mul(*exponentials).expand(power_exp=False, power_base=False, log=False))
    return Mul(*others) * Add(*(term.powsimp(combine="exp") for term in terms))


def real_form(formula: Expr) -> Expr:
    """A formula that is real for real parameters, written in cosines and sines if it can be."""
    if not formula.has(I):
        return formula
    by_divisor: dict[Expr, ExponentialSum] = {}
    for term in Add.make_args(_with_like_divisors(formula)):
        top, bottom = map(_exponential_sum, _as_fraction(term))
        polar = _polar(bottom)
        if polar is None:
            conjugate = {-phase: amplitude.xreplace({I: -I}) for phase, amplitude in bottom.items()}
            top, divisor = _product(top, conjugate), _real_part(_product(bottom, conjugate))
        else:
            top, divisor = _product(top, {-polar[0]: S.One}), polar[1]
        by_divisor[divisor] = _added([by_divisor.get(divisor, {}), top])
    if any(_is_opaque(value) for exponentials in by_divisor.values() for value in exponentials.values()):
        return formula
    real = Add(*(_real_part(exponentials) / divisor for divisor, exponentials in by_divisor.items()))
    return formula if real.has(I) else real


def _with_like_divisors(formula: Expr) -> Expr:
    """The formula with one sign for divisors that differ only in that, so that each counts once."""
    divisors = [p for p in formula.atoms(Pow) if p.exp.is_Integer and p.exp < 0 and p.base.is_Add]
    bases = {power.base for power in divisors}
    turned = (p for p in divisors if -p.base in bases and p.base.could_extract_minus_sign())
    return formula.xreplace({p: (-1) ** p.exp * (-p.base) ** p.exp for p in turned})


def _as_fraction(term: Expr) -> tuple[Expr, Expr]:
    """A numerator, and a denominator that has each complex divisor of the term once."""
    divisors: dict[Expr, int] = {}
    for power in term.atoms(Pow):
        if power.exp.is_Integer and power.exp < 0 and power.base.has(I):
            divisors[power.base] = max(divisors.get(power.base, 0), -int(power.exp))
    bottom = Mul(*(base**count for base, count in divisors.items()))

    def times(expr: Expr, factor: Expr) -> Expr:
        if expr.is_Add and expr not in divisors:
            return Add(*(times(part, factor) for part in expr.args))
        parts = Mul.make_args(expr)
        inner = next((part for part in parts if part.is_Add and part.has(*divisors)), None)
        if inner is None or inner in divisors:
            return expr * factor
        return times(inner, factor * Mul(*(part for part in parts if part is not inner)))

    return (times(term, bottom), bottom) if divisors else (term, S.One)


def _is_opaque(amplitude: Expr) -> bool:
    """Whether the imaginary unit is hidden inside a power or a function."""
    return any(part.has(I) for part in amplitude.atoms(Pow, Function))


def _parts(exponentials: ExponentialSum) -> tuple[Expr, Expr]:
    """The real and the imaginary part, symbols being real."""
    amplitudes: dict[Expr, Expr] = {}
    for phase, amplitude in exponentials.items():
        for part in (cos(phase), I * sin(phase)):
            scale, shape = part.as_independent(*phase.free_symbols, as_Add=False)
            amplitudes[shape] = amplitudes.get(shape, S.Zero) + scale * amplitude
    expanded = {shape: expand_mul(amplitude) for shape, amplitude in amplitudes.items()}
    real, imaginary = (Add(*(shape * a.coeff(I, i) for shape, a in expanded.items())) for i in (0, 1))
    return real, imaginary


def _real_part(exponentials: ExponentialSum) -> Expr:
    return _parts(exponentials)[0]


def _polar(exponentials: ExponentialSum) -> tuple[Expr, Expr] | None:
    """A phase and a real amplitude whose product is the sum, if its phases are symmetric about their mean."""
    if any(map(_is_opaque, exponentials.values())):
        return None
    centre = Add(*exponentials) / len(exponentials)
    real, imaginary = _parts({phase - centre: amplitude for phase, amplitude in exponentials.items()})
    if not imaginary:
        return centre, real
    if not real:
        turn = -1 if imaginary.could_extract_minus_sign() else 1
        return centre + turn * pi / 2, turn * imaginary
    if real.is_number and imaginary.is_number and (atan2(imaginary, real) / pi).is_Rational:
        return centre + atan2(imaginary, real), sqrt((real**2 + imaginary**2).expand())
    return None


def _exponential_sum(expr: Expr) -> ExponentialSum:
    if expr.is_Add:
        return _added(map(_exponential_sum, expr.args)) if expr.has(I) else {S.Zero: expr}
    if expr.is_Mul:
        return reduce(_product, map(_exponential_sum, expr.args))
    if isinstance(expr, exp):
        phase = expr.args[0].expand().coeff(I)
        return _exponential(phase, exp((expr.args[0] - I * phase).expand()))
    if expr.is_Pow and expr.base.has(I):
        exponentials = _exponential_sum(expr.base)
        if polar := _polar(exponentials):
            return _exponential(polar[0] * expr.exp, polar[1] ** expr.exp)
        if expr.exp.is_Integer and expr.exp > 0:
            return reduce(_product, [exponentials] * expr.exp)
    return {S.Zero: expr}


def _exponential(phase: Expr, amplitude: Expr) -> ExponentialSum:
    """One term of a sum. A constant angle with a known cosine goes into the amplitude, to cancel there."""
    constant, rest = phase.expand().as_independent(*phase.free_symbols, as_Add=True)
    if phase.is_number:
        constant, rest = phase, S.Zero
    if (12 * constant / pi).is_Integer:
        return {rest: amplitude * (cos(constant) + I * sin(constant))}
    return {rest + constant: amplitude}


def _added(parts: Iterable[ExponentialSum]) -> ExponentialSum:
    total: ExponentialSum = {}
    for exponentials in parts:
        for phase, amplitude in exponentials.items():
            total[phase] = total.get(phase, S.Zero) + amplitude
    return total


def _product(left: ExponentialSum, right: ExponentialSum) -> ExponentialSum:
    return _added(_exponential(p + q, a * b) for p, a in left.items() for q, b in right.items())
