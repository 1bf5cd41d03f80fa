"""The ways to a closed form, in the order in which they are tried."""

from __future__ import annotations

import math
from functools import partial

from sympy import (
    Add,
    Expr,
    Pow,
    Rational,
    S,
    exp,
    expand_mul,
    log,
    lowergamma,
)

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...formulas.rules import Rule, Search, always
from ...formulas.simplifying.simplify import shortest, simplified
from ..germ import Germ
from ..linear import D, SeriesSolution
from ..taylor import Series, from_theta_form, theta_form
from . import iterated, naming
from .bessel_products import by_bessel_product
from .cylinders import by_initial_function, by_second_kind
from .exponentials import by_exponentials
from .hypergeometric import by_hypergeometric
from .kernels import Kernel
from .liouvillian import by_symmetric_square
from .pullbacks import by_pullback
from .quadrature import by_quadrature, open_indices
from .writing import BranchWriter, product, without_common_factors


def closed_form(germ: Germ, *, unnamed: bool = False) -> Expr | None:
    """A formula that holds, with principal branches, in the whole disc of convergence, or None.

    It may be 0/0 at single points. The right-hand side must be a polynomial.

    :param unnamed: whether a ``hyper`` without a name of its own counts as a closed form.
    """
    for found in Search(germ.expansion()).answers(_RULES + _UNNAMED if unnamed else _RULES):
        # At a pole of the incomplete gamma function SymPy would take pole/pole for 0.
        if not any(map(_may_be_pole, found.atoms(lowergamma))):
            plain = simplified(found)
            best = shortest([plain, without_common_factors(plain), -without_common_factors(-plain)])
            return best if germ.point == 0 else best.xreplace({germ.x: germ.x - germ.point})
    return None


def _may_be_pole(call: Expr) -> bool:
    return bool(call.args[0].is_integer and not call.args[0].is_positive)


def _first_order(expansion: SeriesSolution) -> Expr | None:
    """The exponential of an integral, such as exp(atan(x)), whose exponents are irrational."""
    operator, ctx = expansion.homogeneous(), expansion.field.ctx
    if operator.order != 1 or len(indices := open_indices(operator)) != 1:
        return None
    writer, x = BranchWriter(expansion.field), Frac(ctx.gen(0))
    rate = -operator.coefficients[0] / operator.coefficients[1] - Frac.constant(ctx, indices[0]) / x
    if (logarithm := iterated.integral({(Kernel.one(ctx), ()): rate})) is None:
        return None
    constant = writer.rational(iterated.expansion(ctx, logarithm, Frac.constant(ctx, 0))[0])
    exponent = expand_mul(naming.formula(writer, logarithm) - constant, deep=False)
    factors = (exp(term).rewrite(Pow) if term.has(log) else exp(term) for term in Add.make_args(exponent))
    return product(writer.rational(expansion.series[indices[0]]), [writer.x ** indices[0], *factors])


def _quadrature(expansion: SeriesSolution) -> Expr | None:
    return _integrated(BranchWriter(expansion.field), expansion.homogeneous(), expansion.series, expansion)


def _integrated(
    writer: BranchWriter, operator: Operator, series: Series, expansion: SeriesSolution
) -> Expr | None:
    if (function := by_quadrature(operator, series, expansion)) is None:
        return None
    # The formula solves the equation by construction. These coefficients single out the solution.
    difference = iterated.expansion(series.ctx, function, Frac.constant(series.ctx, 0)) - series
    if not all(expansion.is_zero(difference[n]) for n in open_indices(operator)):
        return None
    return naming.formula(writer, function)


def _in_power(expansion: SeriesSolution) -> Expr | None:
    """Quadrature for g, if f = x**shift * g(x**step).

    Where g is rational, the equation of f gives the shorter formula.
    """
    parts, series, ctx = theta_form(expansion.polynomials), expansion.series, expansion.field.ctx
    lowest = min(parts)
    step = math.gcd(*(d - lowest for d in parts))
    if step < 2:
        return None
    sides = polynomials.coefficients(expansion.rhs.numerator, 0)
    seeds = [n for n in open_indices(Operator.of(D, expansion.polynomials)) if series[n]]
    shifts = {n % step for n in (*seeds, *(j - lowest for j, c in enumerate(sides) if c))}
    if len(shifts) != 1:
        return None
    (shift,) = shifts
    images = [step * ctx.gen(0) + shift, *ctx.gens()[1:]]
    polys, lift = from_theta_form({(d - lowest) // step: part.compose(*images) for d, part in parts.items()})
    operator = Operator.of(D, polys)
    if sides:
        z = Frac(ctx.gen(0))
        terms = (Frac(c) * z ** ((j - lowest - shift) // step + lift) for j, c in enumerate(sides) if c)
        rhs = sum(terms, Frac.constant(ctx, 0))
        operator = Operator.of(D, [-D.derived(rhs), rhs]) * operator
    writer, thinned = (
        BranchWriter(expansion.field, S(step)),
        Series(ctx, 0, lambda n: series[step * n + shift]),
    )
    found = _integrated(writer, operator, thinned, expansion)
    return None if found is None else _times_power(found, writer.x**shift)


def _times_power(formula: Expr, power: Expr) -> Expr:
    spread = formula.func(*(term * power for term in formula.args)) if formula.is_Add else formula * power
    return shortest([product(formula, [power]), spread])


def _exponentials(expansion: SeriesSolution) -> Expr | None:
    return None if (root := _in_root(expansion)) is None else by_exponentials(*root)


def _quadrature_in_root(expansion: SeriesSolution) -> Expr | None:
    root = _in_root(expansion)
    return None if root is None or root[0].step == 1 else _integrated(*root, expansion)


def _in_root(expansion: SeriesSolution) -> tuple[BranchWriter, Operator, Series] | None:
    """The problem in the root of x, or x itself, in which the solutions grow like plain exponentials."""
    operator, series, ctx = expansion.homogeneous(), expansion.series, expansion.field.ctx
    parts = theta_form(operator.polynomials())
    top = max(parts)
    degrees = {d: polynomials.degree(part, 0) for d, part in parts.items()}
    rates = [
        Rational(top - d, degree - degrees[top]) for d, degree in degrees.items() if degree > degrees[top]
    ]
    if not rates or (rate := min(rates)).p != 1:
        return None
    q = int(rate.q)
    polys, _ = from_theta_form({q * d: _slowed(part, q, max(degrees.values())) for d, part in parts.items()})
    spread = Series(ctx, 0, lambda n: Frac.constant(ctx, 0) if n % q else series[n // q])
    return BranchWriter(expansion.field, rate), Operator.of(D, polys), spread


def _slowed(part: Poly, q: int, degree: int) -> Poly:
    """``q**degree * part(s/q)``."""
    scaled = [c * q ** (degree - j) for j, c in enumerate(polynomials.coefficients(part, 0))]
    return polynomials.from_coefficients(part.context(), scaled, 0)


_RULES: tuple[Rule[SeriesSolution, [], Expr], ...] = (
    Rule("integrate in a power of x, if the series has gaps", always, _in_power),
    Rule("look for a sum of exponentials", always, _exponentials),
    Rule("split off factors of order 1, and integrate", always, _quadrature),
    Rule("write the solution as the exponential of an integral", always, _first_order),
    Rule("name a hypergeometric series", always, by_hypergeometric),
    Rule("integrate in a root of x", always, _quadrature_in_root),
    Rule("find two solutions whose product is hyperexponential", always, by_symmetric_square),
    Rule("name a hypergeometric series of a rational function", always, by_pullback),
    Rule("move the argument of a Bessel function in the initial values", always, by_initial_function),
    Rule("look for Bessel functions of both kinds", always, by_second_kind),
    Rule("look for a product of two Bessel functions", always, by_bessel_product),
)
_UNNAMED: tuple[Rule[SeriesSolution, [], Expr], ...] = (
    Rule("write the solution with a pFq of a rational function", always, partial(by_pullback, unnamed=True)),
    Rule("write the solution with a pFq", always, partial(by_hypergeometric, unnamed=True)),
)
