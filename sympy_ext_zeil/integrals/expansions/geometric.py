"""Integrals of Bose and Fermi's kind: a power of t times a rational function of exponentials, over t > 0.

The geometric series in exp(-ω*t) is integrated term by term, which gives Lerch's transcendent and so the zeta
functions and polylogarithms. That is valid for a large power of t, and the value is analytic in the exponent.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sympy import (
    Abs,
    Add,
    And,
    Dummy,
    Expr,
    I,
    Mul,
    Poly,
    S,
    cos,
    dirichlet_eta,
    exp,
    expand_power_base,
    factorial,
    gamma,
    lerchphi,
    log,
    oo,
    polygamma,
    re,
    rf,
    roots,
    sin,
    zeta,
)
from sympy.logic.boolalg import Boolean

from ...formulas.answer import Answer
from ...formulas.naming.lerch import lerch
from ...formulas.simplifying.real_forms import real_form
from ...runtime.errors import UndecidedError
from ..ends.limits import convergence_at
from ..reading.singularities import off_cut, positive
from ..reading.substitutions import Subintegral, common_rate
from .weights import X, terms_of

_U = Dummy("u")
_REFUSAL = "it is no power times a rational function of exponentials"


class GeometricTerm(NamedTuple):
    """``scale * X**(s - 1) * exp(-decay*X) * kernel``, where the kernel is a function of U = exp(-rate*X)."""

    scale: Expr
    s: Expr
    decay: Expr
    rate: Expr
    kernel: Expr


def by_geometric_series(piece: Subintegral) -> Answer:
    """On a ray from 0, on the whole line, or after t = exp(±x) on a range between 0, 1 and oo."""
    f, t, lower, upper = piece
    if f.has(exp) and upper == oo and lower in (0, -oo):
        images = [X, -X][: 1 + (lower != 0)]
    elif f.has(log) and (lower, upper) in ((0, 1), (1, oo), (0, oo)):
        images = [exp(side * X) for side, end in ((-1, lower), (1, upper)) if end != 1]
    else:
        raise UndecidedError(_REFUSAL)
    halves = [f.xreplace({t: image}) * abs(image.diff(X)) for image in images]
    value = on_positive_axis(halves)
    return value.rewritten(real_form) if f.has(sin, cos) else value


def on_positive_axis(integrands: list[Expr]) -> Answer:
    """The sum of their integrals over X > 0. Poles of single terms cancel, so those are left out."""
    terms = [_geometric_term(term) for f in integrands for term in terms_of(_in_exponentials(f))]
    if all(term.kernel == 1 for term in terms):
        raise UndecidedError(_REFUSAL)
    values = [_integral(term) for term in terms]
    at_zero = [convergence_at(Subintegral(f, X, S.Zero, oo), S.Zero, 1).conditions for f in integrands]
    condition = And(*(value.condition for value in values), *set().union(*at_zero))
    if condition is S.false:
        raise UndecidedError("the geometric series cannot be integrated term by term")
    return Answer.of(Add(*(value.formula for value in values)), condition)


def _in_exponentials(f: Expr) -> Expr:
    """Waves become exponentials, and each logarithm tends to 0 once its largest term is taken out."""
    changes = {call: call.rewrite(exp) for call in f.atoms(sin, cos) if call.has(X)}
    for call in f.atoms(log):
        terms = Add.make_args(call.args[0].expand())
        slopes = {term: term.diff(X) / term for term in terms}
        for term in terms:
            is_largest = all((slopes[term] - slopes[other]).is_positive for other in terms if other != term)
            if is_largest and term.is_positive and call.has(exp) and not slopes[term].has(X):
                rest = log(Add(*(other / term for other in terms)))
                changes[call] = log(term.xreplace({X: S.Zero})) + slopes[term] * X + rest
    return expand_power_base(f.xreplace(changes))


def _geometric_term(term: Expr) -> GeometricTerm:
    """The kernel is 1 over a polynomial in U, or the logarithm of one."""
    scale, varying = term.as_independent(X, as_Add=False)
    s, phase, sums = S.One, S.Zero, []
    for factor in Mul.make_args(varying) if varying != 1 else ():
        base, power = factor.as_base_exp()
        if isinstance(factor, exp):
            phase += factor.exp
        elif base == X and not power.has(X):
            s += power
        elif isinstance(factor, log) or (base.is_Add and power.is_Integer):
            sums.append(factor)
        else:
            raise UndecidedError(_REFUSAL)
    calls = {call for factor in sums for call in factor.atoms(exp) if call.has(X)}
    if (rate := common_rate(calls, X) if sums else S.One) is None:
        raise UndecidedError(_REFUSAL)
    powers = {c: exp(c.exp.xreplace({X: S.Zero})) * _U ** (-c.exp.diff(X) / rate).expand() for c in calls}
    kernel = Mul(*sums).xreplace(powers)
    fixed, phase = phase.expand().as_independent(X, as_Add=True)
    decay = (-phase / X).expand()
    inner = kernel.args[0] if isinstance(kernel, log) else kernel
    if inner.has(X) or decay.has(X) or not inner.is_rational_function(_U):
        raise UndecidedError(_REFUSAL)
    if isinstance(kernel, log):
        return GeometricTerm(scale * exp(fixed), s, decay, rate, log(inner.expand()))
    top, bottom = (Poly(side, _U).terms_gcd() for side in kernel.as_numer_denom())
    if top[1].degree() > 0:
        raise UndecidedError(_REFUSAL)
    (step,), poly = bottom[1].deflate()
    decay += rate * (top[0][0] - bottom[0][0])
    scale *= exp(fixed) * top[1].TC() / poly.TC()
    return GeometricTerm(scale, s, decay, rate * step, poly.TC() / poly.as_expr())


def _inverse_roots(polynomial: Expr) -> dict[Expr, int]:
    """The α with their multiplicities in ``Π (1 - α*U)``."""
    poly = Poly(polynomial, _U)
    factors = Poly(poly.all_coeffs()[::-1], _U).factor_list()[1]
    if poly.TC() != 1 or any(f.degree() > (1 if f.free_symbols - {_U} else 2) for f, _ in factors):
        raise UndecidedError("the poles of the integrand have no short form")
    return {root: count * power for factor, power in factors for root, count in roots(factor).items()}


def _fractions(kernel: Expr) -> Iterator[tuple[Expr, Expr, int]]:
    """c, α and m for the partial fractions ``c/(1 - α*U)**m``."""
    found = _inverse_roots((1 / kernel).expand())
    for alpha, order in found.items():
        # Here U stands for 1 - α*U.
        rest = Mul(*((1 - other * (1 - _U) / alpha) ** -m for other, m in found.items() if other != alpha))
        for i in range(order):
            yield (rest.diff(_U, i).xreplace({_U: S.Zero}) / factorial(i)).expand(), alpha, order - i


def _integral(term: GeometricTerm) -> Answer:
    scale, s, decay, rate, kernel = term
    c, j = (decay / rate).expand(), Dummy("j")
    if kernel == 1:
        if s.is_Integer and s <= 0:
            value = (-decay) ** -s / factorial(-s) * (polygamma(0, 1 - s) - log(decay))
            return Answer.of(scale * value, positive(re(decay)))
        return Answer.of(scale * gamma(s) * decay**-s, positive(re(decay)) & _off_poles(s, 0))
    if s.is_integer and s.is_nonpositive:
        raise UndecidedError("the integral needs derivatives of the zeta function")
    if isinstance(kernel, log):
        if c != 0 or not kernel.args[0].is_polynomial(_U):
            raise UndecidedError(_REFUSAL)
        found = _inverse_roots(kernel.args[0])
        if sum(found.values()) > 1 and (kernel.has(I) or kernel.free_symbols != {_U}):
            raise UndecidedError("the logarithm of a complex product may not be the sum of the logarithms")
        total = Add(*(-m * alpha * _lerch(alpha, s + 1, S.One) for alpha, m in found.items()))
        return Answer.of(scale * gamma(s) * rate**-s * total, And(*map(_is_regular, found), _off_poles(s, 0)))
    parts, tests = [], [positive(re(c)), _off_poles(s, 0)]
    for weight, alpha, m in _fractions(kernel):
        tests += [_is_regular(alpha, c), _off_poles(s, m if alpha == 1 else 0)]
        for (i,), a in Poly(rf(j - c + 1, m - 1) / factorial(m - 1), j).terms():
            # The other factors make a finite part of the pole of the zeta function.
            part = polygamma(0, s) - log(rate) if alpha == 1 and s - i == 1 else 0
            parts.append(weight * a * (_lerch(alpha, s - i, c) + part))
    return Answer.of(scale * gamma(s) * rate**-s * Add(*parts), And(*tests))


def _off_poles(s: Expr, last: int) -> Boolean:
    """An integer must not meet a pole of one term, even if that cancels in the sum."""
    return positive(re(s) - last) if any(symbol.is_integer for symbol in s.free_symbols) else S.true


def _is_regular(alpha: Expr, c: Expr = S.One) -> Boolean:
    """That 1 - α*U has no root with 0 < U < 1. Outside the disc, only polylogarithms are continued."""
    if alpha.is_number and Abs(alpha) == 1:
        return S.true
    if isinstance(alpha, exp):
        return positive(-re(alpha.exp))
    return off_cut(alpha) if c.is_Integer else positive(1 - Abs(alpha))


def _lerch(z: Expr, s: Expr, c: Expr) -> Expr:
    """Lerch's transcendent, in a form that has no needless pole at an integer."""
    if z == 1 or not any(symbol.is_integer for symbol in s.free_symbols):
        return lerch(z, s, c)
    if (s - 1).is_zero is False:
        return (1 - 2 ** (1 - s)) * zeta(s) if (z, c) == (-1, 1) else lerch(z, s, c)
    return lerchphi(z, s, c) if c != 1 else dirichlet_eta(s) if z == -1 else lerchphi(z, s, c)
