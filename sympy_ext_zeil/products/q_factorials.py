"""Products of polynomials in q**k, as q-Pochhammer symbols."""

from __future__ import annotations

from collections import defaultdict

from sympy import Add, And, Basic, Dummy, Expr, I, Mul, Ne, S, Symbol, count_ops, exp, ordered, sin

from ..algebra.ring import factor
from ..formulas.answer import Answer
from ..formulas.rules import NoClosedForm
from ..formulas.simplifying.simplify import shortest
from ..series.convergence import less, modulus_sides
from ..terms.linear_factors import linear_factors
from ..terms.qfunctions import qpochhammer
from .regularity import is_regular
from .statement import ProductSolver, ProductStatement, Rule, multiplied

_HIGHEST_DEGREE = 8
#: How many of the first factors are looked at for a 0. The symbol has the right value beyond them too.
_FIRST_FACTORS = 24


def _geometric_terms(piece: Expr, k: Symbol) -> dict[Expr, Expr] | None:
    """The coefficient of ratio**k for each ratio, if the piece is a sum of such terms."""
    terms: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for term in Add.make_args(piece):
        coefficient, ratio = S.One, S.One
        for base, exponent in (part.as_base_exp() for part in Mul.make_args(term)):
            if base.has(k) or not exponent.is_polynomial(k) or (slope := exponent.diff(k)).has(k):
                return None
            coefficient, ratio = coefficient * base ** exponent.xreplace({k: S.Zero}), ratio * base**slope
        terms[ratio] += coefficient
    return terms if len(terms) > 1 else None


def _is_small(ratio: Expr) -> Basic:
    return less(*modulus_sides(ratio))


def _as_polynomial(terms: dict[Expr, Expr], is_infinite: bool) -> tuple[Expr, Expr, dict[int, Expr]]:
    """r, q and the coefficients of a polynomial P such that the piece is r**k * P(q**k)."""
    for unit in sorted(ordered(terms), key=lambda ratio: (ratio != 1, count_ops(ratio))):
        for q in (ratio / unit for ratio in ordered(terms) if ratio != unit):
            degrees = {q**degree: degree for degree in range(_HIGHEST_DEGREE + 1)}
            if q.is_number and not (_is_small(q) or (not is_infinite and _is_small(1 / q))):
                continue
            if all(ratio / unit in degrees for ratio in terms) and not (
                is_infinite and _is_small(q) is S.false
            ):
                return unit, q, {degrees[ratio / unit]: c for ratio, c in terms.items()}
    raise NoClosedForm("a sum of powers in it is no polynomial in one power that tends to 0")


def _binomials(coefficients: dict[int, Expr]) -> dict[tuple[Expr, int], int]:
    """The count of each (a, d) in P(x)/P(0) as a product of binomials 1 - a*x**d."""
    degree, x = max(coefficients), Dummy()
    if len(coefficients) == 2:
        return {(-coefficients[degree] / coefficients[0], degree): 1}
    reverse = Add(*(c * x ** (degree - i) for i, c in coefficients.items()))
    if (found := linear_factors(reverse, x)) is None:
        raise NoClosedForm("the roots of a polynomial in it have no names")
    return {(-offset, 1): count for offset, count in found.offsets.items()}


def _symbol(a: Expr, q: Expr, length: Expr) -> Expr:
    forms = [factor(a), *([factor(a.rewrite(exp).expand())] if a.has(I) and a.has(sin) else [])]
    a = shortest(form.powsimp(combine="exp") for form in (a, *forms))
    has_zero = length is S.Infinity and any(a * q**j == 1 for j in range(_FIRST_FACTORS))
    return S.Zero if has_zero else qpochhammer(a, q, length)


def _by_symbols(statement: ProductStatement, solver: ProductSolver) -> Answer | None:
    k, rest, values, conditions = statement.index, [], [], []
    for base, count in statement.powers.items():
        if not (count.is_Integer and (terms := _geometric_terms(base, k))):
            rest.append(base**count)
            continue
        unit, q, coefficients = _as_polynomial(terms, statement.is_infinite)
        rest.append((coefficients[0] * unit**k) ** count)
        conditions += (
            [] if coefficients[0].is_number and is_regular(coefficients[0]) else [Ne(coefficients[0], 0)]
        )
        conditions += [_is_small(q)] if statement.is_infinite else []
        for (a, d), times in _binomials(coefficients).items():
            length = S.Infinity if statement.is_infinite else statement.length
            values.append(_symbol(a * q ** (d * statement.lower), q**d, length) ** (count * times))
    if not values:
        return None
    return multiplied(
        Answer.of(Mul(*values), And(*conditions)), solver.solve(statement._replace(factor=Mul(*rest)))
    )


Q_FACTORIALS: Rule = Rule(
    "write polynomials in q**k with q-Pochhammer symbols",
    lambda statement: any(_geometric_terms(base, statement.index) for base in statement.powers),
    _by_symbols,
)
