"""A rational function times powers, over an infinite range.

By Stirling's formula, the logarithm of the product up to N - 1 is a polynomial in N and log(N), plus o(1).
The product converges if that polynomial is constant, and otherwise its leading terms tell 0 from oo.
"""

from __future__ import annotations

from sympy import Add, And, Basic, Dummy, Eq, EulerGamma, Expr, Not, Poly, S, Sum, exp, log, ordered, pi, re

from ..formulas.answer import UNEVALUATED, Answer
from ..formulas.cases import Row, by_cases, rows
from ..formulas.rules import NoClosedForm
from ..numerics.exact import normal
from ..series.convergence import less, modulus_sides
from ..terms.constants import is_defined, normal_form
from .gammas import gamma_quotient, has_no_pole
from .rational import power_of, with_degenerate_cases
from .reading import LinearPowers
from .statement import ProductSolver, ProductStatement, Rule, multiplied

_N, _LOG = Dummy("N"), Dummy("log")


def _of_exponent(exponent: Expr, statement: ProductStatement, solver: ProductSolver) -> tuple[Expr, Expr]:
    """The growing part of the partial sums of an exponent, and the sum of the series that is left."""
    _, k, lower, _ = statement
    if not exponent.is_rational_function(k):
        return S.Zero, solver.solve_sum(Sum(exponent, (k, lower, S.Infinity)))
    top, bottom = (Poly(side, k) for side in exponent.cancel().as_numer_denom())
    polynomial, rest = top.to_field().div(bottom.to_field())
    residue = rest.LC() / bottom.LC() if rest.degree() == bottom.degree() - 1 else S.Zero
    small = (rest.as_expr() / bottom.as_expr() - residue / (k - lower + 1)).cancel()
    total = solver.solve_sum(Sum(small, (k, lower, S.Infinity))) if small != 0 else S.Zero
    count = Dummy(integer=True, positive=True)
    partial = polynomial.as_expr() * count
    if polynomial.degree() > 0:
        partial = solver.solve_sum(Sum(polynomial.as_expr().xreplace({k: k + lower}), (k, 0, count - 1)))
    return partial.xreplace({count: _N - lower}) + residue * (_LOG + EulerGamma), total


def _of_boundary(offset: Expr, exponent: Expr) -> Expr:
    """exponent*log(N + offset) without its small terms. The exponent is a polynomial in N."""
    coefficients = Poly(exponent, _N).all_coeffs()[::-1]
    terms = (
        -c * (-offset) ** j / j * _N ** (i - j) for i, c in enumerate(coefficients) for j in range(1, i + 1)
    )
    return exponent * _LOG + Add(*terms)


def _constant_apart(growth: Expr) -> tuple[Expr, Expr]:
    constant = growth.xreplace({_N: S.Zero, _LOG: S.Zero}).expand()
    return constant, growth - constant


def _infinite(statement: ProductStatement, solver: ProductSolver) -> Answer:
    parts, lower = LinearPowers.of(statement), statement.lower
    if 0 in parts.constants:
        raise NoClosedForm("a power of 0 has no logarithm")
    boundary = (_of_boundary(c, statement.at(e, _N)) for c, e in parts.antiquotient.items())
    stirling = (e * ((_N + c - S.Half) * _LOG - _N) for c, e in parts.linear.items())
    constant, growth = _constant_apart(Add(*boundary, *stirling, parts.correction * _LOG))
    scale = exp(constant) * (2 * pi) ** (Add(*parts.linear.values()) / 2) / parts.boundary(statement, lower)
    answer = Answer.of(
        gamma_quotient({lower + c: -e for c, e in parts.linear.items()}, scale), parts.condition
    )
    for base, exponent in parts.constants.items():
        growing, total = _of_exponent(exponent, statement, solver)
        constant, growing = _constant_apart(growing)
        growth += growing * log(base)
        answer = multiplied(multiplied(answer, Answer.of(base**constant)), power_of(base, total))
    rates = [rate for c in Poly(growth, _N, _LOG).coeffs() if (rate := normal_form(normal(c))) != 0]
    if rates:
        formula = by_cases((by_cases(_limits(value, rates)), test) for value, test in rows(answer.formula))
        if formula is UNEVALUATED:
            raise NoClosedForm("its partial products have no limit, or one whose sign is not known")
        answer = Answer(formula, formula, answer.condition).at_exceptions()
    poles = [lower + c for c, e in parts.linear.items() if e.is_negative] + [lower + c for c in parts.holes]
    for start in poles:
        if (condition := has_no_pole(start)) is not S.true:
            answer = answer.unless(Not(condition), S.NaN) if start.is_integer else answer.given(condition)
    return parts.with_roots(answer)


def _limits(value: Expr, rates: list[Expr]) -> list[Row]:
    """The limit of value*exp(growth) by cases. The growth has the given coefficients, fastest first."""
    if value in (0, UNEVALUATED) or not is_defined(value):
        return [(UNEVALUATED if value.is_extended_real and value.is_infinite else value, S.true)]
    sign = 1 if value.is_positive else -1 if value.is_negative else 0
    infinity = sign * S.Infinity if sign and all(rate.is_real for rate in rates) else UNEVALUATED
    cases: list[Row] = [(value, And(*map(_is_zero, rates)))]
    earlier: Basic = S.true
    for rate in rates:
        size, radius = modulus_sides(exp(rate)) if rate.has(log) else (re(rate), S.Zero)
        cases += [(S.Zero, earlier & less(size, radius)), (infinity, earlier & less(radius, size))]
        earlier &= Eq(size, radius)
    return [*(row for row in cases if row[0] is not UNEVALUATED), (UNEVALUATED, S.true)]


def _is_zero(rate: Expr) -> Basic:
    gap = exp(rate) - 1 if isinstance(rate, log) else rate
    x = next((x for x in ordered(gap.free_symbols) if gap.diff(x).is_Rational), None)
    return Eq(gap, 0) if x is None else Eq(x, (x - gap / gap.diff(x)).expand())


WEIERSTRASS: Rule = Rule(
    "take the limit of gamma functions by Stirling's formula",
    lambda statement: statement.is_infinite,
    lambda statement, solver: with_degenerate_cases(_infinite(statement, solver), statement, solver),
)
