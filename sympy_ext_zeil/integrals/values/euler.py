"""Integrals that define the gamma, beta, digamma, incomplete gamma and Macdonald functions.

These are the initial values of most recurrences. A logarithm is the derivative of a power in its exponent.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sympy import (
    Add,
    And,
    Dummy,
    E,
    EulerGamma,
    Expr,
    Mul,
    Poly,
    S,
    besselk,
    count_ops,
    exp,
    expand_func,
    gamma,
    log,
    oo,
    polygamma,
    re,
    sqrt,
    uppergamma,
)
from sympy.logic.boolalg import Boolean

from ...differential.closure.module import Module
from ...differential.closure.monomials import Monomial
from ...formulas.answer import Answer
from ...formulas.simplifying.simplify import simplified
from ...runtime import sympy_calls
from ...runtime.errors import UndecidedError
from ...terms.constants import Field
from ..problem import PreparedIntegral, T
from ..reading.singularities import positive
from ..reading.substitutions import Subintegral

digamma = partial(polygamma, 0)
_REFUSAL = "it is none of Euler's integrals"


def by_euler(problem: PreparedIntegral) -> Answer:
    """Term by term, after each piece is moved to the range from 0 to 1 or to oo."""
    values = [
        _term(fraction, monomial, upper)
        for piece in problem.pieces
        for integrand, upper in _from_zero(piece)
        for monomial, coefficient in Module(T).read(integrand).items()
        for fraction in _fractions(coefficient, monomial)
    ]
    condition = And(*problem.validity.conditions, *(value.condition for value in values))
    if condition is S.false:
        raise UndecidedError(f"{_REFUSAL}: its terms diverge one by one")
    formula = Add(*(value.formula for value in values))
    numbers = [call for call in formula.atoms(gamma) if call.is_number]
    if len(numbers) > 1 and formula.is_number:
        formula = sympy_calls.gammasimp(formula) or formula
    return Answer.of(simplified(formula), condition)


def _from_zero(piece: Subintegral) -> Iterator[tuple[Expr, Expr]]:
    """Integrands from 0 on, each with its upper limit, 1 or oo."""
    integrand, _, lower, upper = piece
    if lower != -oo and upper != oo:
        yield (upper - lower) * integrand.xreplace({T: lower + (upper - lower) * T}), S.One
        return
    centre = lower if lower != -oo else upper if upper != oo else _centre(integrand)
    for side in (side for side in (1, -1) if side * oo in (lower, upper)):
        yield integrand.xreplace({T: centre + side * T}), oo


def _centre(integrand: Expr) -> Expr:
    """The centre of a Gaussian times a polynomial, else 0. That is entire, so the centre may be complex."""
    element = Module(T).read(integrand)
    if len(element) == 1:
        ((monomial, coefficient),) = element.items()
        phase = dict(monomial).get(E, S.Zero).as_poly(T)
        if len(monomial) == 1 and coefficient.is_polynomial(T) and phase and phase.degree() == 2:
            return -phase.nth(1) / (2 * phase.nth(2))
    return S.Zero


def _fractions(coefficient: Expr, monomial: Monomial) -> tuple[Expr, ...]:
    """Partial fractions, if the denominator is more than one binomial can be."""
    field = Field([T], [coefficient])
    value = field.read(coefficient).factored()
    poles = [
        factor.poly for factor in value.denominator().powers if factor.degree(0) and len(factor.poly) > 1
    ]
    if len(poles) < 2 or any(not isinstance(base, log) for base, _ in monomial):
        return (coefficient,)
    is_binomial = len(Poly(Mul(*map(field.expanded, poles)), T).terms()) == 2
    parts = None if is_binomial else sympy_calls.attempt(lambda: field.factored(value).apart(T))
    return (coefficient,) if parts is None else Add.make_args(parts)


def _term(coefficient: Expr, monomial: Monomial, upper: Expr) -> Answer:
    powers, phase, logarithms = [(coefficient, S.One)], S.Zero, {}
    for base, exponent in monomial:
        if base is E:
            phase = exponent
        elif isinstance(base, log):
            logarithms[delta := Dummy(real=True)] = exponent
            powers.append((base.args[0], delta))
        elif base.is_rational_function(T):
            powers.append((base, exponent))
        else:
            raise UndecidedError(_REFUSAL)
    constant, alpha, polynomial, binomial, beta = _shape(powers)
    fixed, phase = phase.as_independent(T, as_Add=True)
    terms, conditions = [], []
    for (k,), c in Poly(polynomial, T).terms():
        formula, needs = _euler(alpha + k + 1, binomial, beta, phase, upper)
        terms.append(constant * c * exp(fixed) * formula)
        conditions.append(needs)
    if logarithms and phase != 0 and binomial != 1:
        raise UndecidedError(_REFUSAL)
    for delta, count in logarithms.items():
        terms = [term.diff(delta, count) for term in terms]
    zero = dict.fromkeys(logarithms, S.Zero)
    if (condition := And(*conditions).xreplace(zero)) is S.false:
        raise UndecidedError(f"{_REFUSAL}: its terms diverge one by one")
    return Answer.of(Add(*terms).xreplace(zero), condition)


def _shape(powers: list[tuple[Expr, Expr]]) -> tuple[Expr, Expr, Expr, Expr, Expr]:
    """The product as c * T**α * polynomial * binomial**β, where the binomial is 1 at 0."""
    field = Field([T], [base for base, _ in powers])
    constant, exponents = S.One, {T: S.Zero}
    for base, exponent in powers:
        factored = field.read(base).factored()
        size = S(int(factored.unit.p)) / int(factored.unit.q)
        for factor, multiplicity in factored.powers.items():
            poly = field.expanded(factor.poly)
            at_zero = S.One if poly == T else poly.xreplace({T: S.Zero})
            size *= at_zero**multiplicity
            if poly.has(T):
                exponents[poly / at_zero] = exponents.get(poly / at_zero, S.Zero) + multiplicity * exponent
        constant *= size**exponent
    alpha = exponents.pop(T)
    special = {f: e for f, e in exponents.items() if not (e.is_Integer and e >= 0)}
    some = next(iter(special.values()), S.Zero)
    if not all((e - some).expand().is_Integer for e in special.values()):
        raise UndecidedError(_REFUSAL)
    beta = some + min(((e - some).expand() for e in special.values()), default=0)
    polynomial = Mul(*(f ** (e - beta if f in special else e).expand() for f, e in exponents.items()))
    return constant, alpha, polynomial, Mul(*special).expand(), beta


def _euler(z: Expr, binomial: Expr, beta: Expr, phase: Expr, upper: Expr) -> tuple[Expr, Boolean]:
    """The integral of T**(z - 1) * binomial**β * exp(phase) from 0 to ``upper``, and where it converges."""
    if binomial == 1 and phase == 0 and upper == 1:
        return 1 / z, positive(re(z))
    if binomial != 1 and phase != 0 and upper == oo:
        return _incomplete_gamma(z, binomial, beta, phase)
    if (binomial == 1) == (phase == 0):
        raise UndecidedError(_REFUSAL)
    if upper == oo and len(phase.expand().as_coefficients_dict(T)) > 1:
        return _macdonald(z, phase.expand())
    d, power = (phase + binomial - 1).factor().as_independent(T, as_Add=False)
    base, k = power.as_base_exp()
    z = (z / k).expand()
    if base == T and upper == 1 and beta == -1 and d in (1, -1):
        # For d = -1 this is what stays when log(1 - T) is taken away, which the other terms must cancel.
        value = (digamma((z + 1) / 2) - digamma(z / 2)) / 2 if d == 1 else -digamma(z) - EulerGamma - log(k)
        return value / k, positive(re(z))
    if base != T or (upper == 1 and (phase != 0 or d != -1)):
        raise UndecidedError(_REFUSAL)
    if phase != 0:
        return gamma(z) * (-d) ** -z / abs(k), And(positive(re(z)), positive(-re(d)))
    w = (beta + 1 if upper == 1 else -beta - z).expand()
    condition = And(positive(re(z)), positive(re(w)))
    # Off the negative axis, (1/d)**z is d**-z.
    scale = S.One if upper == 1 else (1 / d) ** z if d.as_numer_denom()[0].is_number else d**-z
    return gamma(z) * gamma(w) / gamma(z + w) / k * scale, condition


def _incomplete_gamma(z: Expr, binomial: Expr, beta: Expr, phase: Expr) -> tuple[Expr, Boolean]:
    """The integral of T**(z - 1) * (1 + d*T**k)**β * exp(-p*T**k) over T > 0, if z = k or β = -1."""
    d, k = (binomial - 1).as_coeff_exponent(T)
    p, z = (-phase / T**k).expand(), (z / k).expand() if k != 0 else z
    if p.has(T) or d.has(T) or not k > 0 or (z != 1 and beta != -1):
        raise UndecidedError(_REFUSAL)
    x, condition = p / d, And(positive(re(z)), positive(re(p)), positive(re(min(d, 1 / d, key=count_ops))))
    if z == 1:
        return exp(x) * x ** (-beta - 1) * uppergamma(beta + 1, x) / (d * k), condition
    return exp(x) * gamma(z) * (1 / d) ** z * uppergamma(1 - z, x) / k, condition


def _macdonald(z: Expr, phase: Expr) -> tuple[Expr, Boolean]:
    """The integral of T**(z - 1) * exp(-a*T**k - b/T**k) over the positive axis."""
    powers = phase.as_coefficients_dict(T).items()
    terms = sorted(((c, power.as_base_exp()[1]) for power, c in powers), key=lambda term: term[1])
    if (
        len(terms) != 2
        or terms[0][1] != -terms[1][1]
        or any(power.as_base_exp()[0] != T for power, _ in powers)
    ):
        raise UndecidedError(_REFUSAL)
    b, a, k = -terms[0][0], -terms[1][0], terms[1][1]
    value = 2 * (sqrt(b) / sqrt(a)) ** (z / k) * besselk(z / k, 2 * sqrt(a) * sqrt(b)) / k
    return expand_func(value) if (z / k + S.Half).is_Integer else value, And(positive(re(a)), positive(re(b)))
