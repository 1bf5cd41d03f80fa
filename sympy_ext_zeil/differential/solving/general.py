"""The general solution of an equation without initial values: a basis, and one particular solution.

The basis consists of Frobenius series in closed form. Bessel's and Airy's equations get their usual pairs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from sympy import Add, Expr, S, airyai, airybi, besseli, besselj, besselk, bessely, ordered

from ...algebra import polynomials
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...formulas.rules import FAILURES
from ...formulas.simplifying.radicals import any_root, looks_negative
from ...formulas.simplifying.simplify import shortest
from ...terms.constants import Field, normal_form
from ...terms.zeros import is_zero
from ..closure.defining import POINTS, exponents, with_polynomial_rhs
from ..germ import Germ
from ..linear import SPARE, D
from ..taylor import as_integer
from .kernels import with_logarithmic_derivative
from .places import twisted
from .pullbacks import pullbacks
from .second_order import SecondOrder
from .solver import closed_form
from .writing import BranchWriter, without_common_factors

#: A function of x as the coefficients of its terms.
_Terms = dict[Expr, Expr]


def general_solution(germ: Germ) -> tuple[list[Expr], Expr] | None:
    """A basis of the homogeneous equation's solutions and a solution of the whole equation, or None.

    The formulas hold off their branch cuts, and the basis is one for generic parameters.
    """
    germ = replace(germ, values=None)
    homogeneous = replace(germ, rhs=S.Zero)
    basis = _named_pair(homogeneous) or next(filter(None, map(_frobenius, _at_points(homogeneous))), None)
    if germ.order and basis is None:
        return None
    particular = S.Zero if germ.rhs == 0 else next(filter(None, map(_particular, _at_points(germ))), None)
    return None if particular is None else _echelon(basis or [], particular, germ.x)


def _at_points(germ: Germ) -> Iterator[Germ]:
    """The equation at 0, and at the first other point that is no singular one."""
    leading = germ.ring.expanded(germ.polynomials[-1])
    ordinary = (point for point in POINTS[1:] if not is_zero(leading.subs(germ.x, point)))
    return (replace(germ, point=point) for point in (S.Zero, *islice(ordinary, 1)))


def _operator(germ: Germ, constants: Sequence[Expr] = ()) -> tuple[Field, Operator]:
    x, *parameters = germ.ring.generators
    field = Field([x, SPARE, *parameters], constants)
    return field, Operator.of(D, [field.embed(germ.ring, poly) for poly in germ.polynomials])


def _frobenius(germ: Germ) -> list[Expr] | None:
    """A basis of powers of x times power series, if there is one and each has a closed form."""
    found, basis = exponents(germ), []
    if len(found) < germ.order:
        return None
    for exponent in (
        e for e in found if not any((e - other).is_Integer and e - other > 0 for other in found)
    ):
        field, operator = _operator(germ, [exponent])
        polys = twisted(operator, field.read(exponent) / Frac(field.ctx.gen(0))).polynomials()
        local = Germ.of(field, polys, point=germ.point)
        for index in local.open_indices:
            solution = replace(local, values={i: S(int(i == index)) for i in local.open_indices})
            if (
                not solution.expansion().is_consistent()
                or (series := closed_form(solution, unnamed=True)) is None
            ):
                return None
            basis.append(germ.x**exponent * series)
    return basis if len(basis) == germ.order else None


def _particular(germ: Germ) -> Expr | None:
    if not germ.order:
        return germ.rhs / germ.ring.expanded(germ.polynomials[0])
    solution = replace(germ, values=dict.fromkeys(germ.open_indices, S.Zero))
    with suppress(*FAILURES):
        if solution.expansion(max(germ.open_indices, default=0) + 1).is_consistent():
            return closed_form(with_polynomial_rhs(solution))
    return None


def _named_pair(germ: Germ) -> list[Expr] | None:
    """Two Airy or Bessel functions times a hyperexponential one, unless they are elementary."""
    if germ.order != 2:
        return None
    field, operator = _operator(germ)
    equation, writer, two = SecondOrder.of(operator), BranchWriter(field), Frac.constant(field.ctx, 2)
    r = equation.invariant
    if polynomials.degree(r.numerator, 0) == 1 and not polynomials.degree(r.denominator, 0):
        slope = writer.rational(D.derived(r))
        root = -any_root(-slope, 3) if looks_negative(slope) else any_root(slope, 3)
        return _times(
            writer, -equation.p / two, [f(writer.polynomial(r) / root**2) for f in (airyai, airybi)]
        )
    for pullback in (p for p in pullbacks(equation) if not p.above):
        order, z = pullback.below - two / two, pullback.argument
        if as_integer(two * order) is None or as_integer(order) is not None:
            square, nu = writer.rational(z), writer.polynomial(order)
            sign, pair = (-1, (besselj, bessely)) if looks_negative(square) else (1, (besseli, besselk))
            rate = pullback.factor_rate(equation) - order * D.derived(z) / (two * z)
            nu = -nu if nu.could_extract_minus_sign() else nu
            return _times(writer, rate, [f(nu, 2 * any_root(sign * square, 2)) for f in pair])
    return None


def _times(writer: BranchWriter, rate: Frac, functions: list[Expr]) -> list[Expr] | None:
    """The functions times the one whose logarithmic derivative is the rate."""
    with suppress(*FAILURES):
        if (factor := with_logarithmic_derivative(rate)) is not None:
            return [writer.term(*factor) * function for function in functions]
    return None


def _echelon(basis: Sequence[Expr], particular: Expr, x: Expr) -> tuple[list[Expr], Expr]:
    """Gauss-Jordan elimination on the terms, so that exp(x) stands in place of 2*exp(x) - exp(2*x)."""
    rows = [_terms(function, x) for function in (*basis, particular)]
    for i in range(len(basis)):
        pivot = next(term for term in reversed(list(ordered(rows[i]))) if not is_zero(rows[i][term]))
        row = {term: normal_form(c / rows[i][pivot]) for term, c in rows[i].items()}
        rows = [
            row if j == i else _less(other, other.get(pivot, S.Zero), row) for j, other in enumerate(rows)
        ]
    *functions, rest = (Add(*(c * term for term, c in row.items())) for row in rows)
    short = (shortest([f, without_common_factors(f)]).as_independent(x, as_Add=False)[1] for f in functions)
    return list(ordered(short)), shortest([rest, without_common_factors(rest), particular])


def _terms(function: Expr, x: Expr) -> _Terms:
    terms = _Terms()
    for summand in Add.make_args(function.expand(power_base=False, power_exp=False, log=False, basic=False)):
        constant, term = summand.expand(mul=False, multinomial=False, log=False).as_independent(
            x, as_Add=False
        )
        terms[term.powsimp()] = terms.get(term.powsimp(), S.Zero) + constant
    return terms


def _less(row: _Terms, factor: Expr, other: _Terms) -> _Terms:
    entries = ((t, normal_form(row.get(t, S.Zero) - factor * other.get(t, S.Zero))) for t in row | other)
    return {term: c for term, c in entries if c != 0}
