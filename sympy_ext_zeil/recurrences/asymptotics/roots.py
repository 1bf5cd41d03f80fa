"""The roots of a polynomial over a field, each in a field that holds it. Polynomials are lists, low first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy
from sympy import Dummy, Expr

from ...algebra import polynomials
from ...algebra.backend import DensePoly, Poly, Rat
from ...algebra.factored import Factored
from ...algebra.fraction import cleared
from ...numerics import balls
from ...numerics.balls import Ball
from ...runtime.errors import UndecidedError
from .tower import Number, RootField, expression, is_zero

_Z = Dummy("z")


def roots(field: RootField, poly: Sequence[Any]) -> Iterator[tuple[Any, int]]:
    """The distinct roots and their multiplicities. The last coefficient is not zero."""
    if len(poly) == 2:
        yield -poly[0] / poly[1], 1
        return
    monic = [c / poly[-1] for c in poly]
    simple = squarefree(monic)
    integral = polynomials.from_coefficients(field.ctx, cleared([field.fraction_of(c) for c in simple]), 0)
    for factor in Factored.of(integral).powers:
        for root in _of_factor(field, polynomials.coefficients(factor.poly, 0)):
            yield root, 1 if len(simple) == len(poly) else multiplicity(monic, root)


def squarefree(poly: Sequence[Any]) -> list[Any]:
    """The polynomial with the same roots, each of them simple."""
    return _divided(poly, _gcd(poly, [i * c for i, c in enumerate(poly)][1:]))[0]


def multiplicity(poly: Sequence[Any], point: Any) -> int:
    count = 0
    while True:
        poly, remainder = _divided(poly, [-point, Rat(1)])
        if remainder:
            return count
        count += 1


def _divided(poly: Sequence[Any], monic: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    rest, quotient = list(poly), []
    while len(rest) >= len(monic):
        quotient.append(top := rest.pop())
        for i, c in enumerate(monic[-2::-1], 1):
            rest[-i] = rest[-i] - top * c
    while rest and is_zero(rest[-1]):
        rest.pop()
    return quotient[::-1], rest


def _gcd(first: Sequence[Any], second: Sequence[Any]) -> Sequence[Any]:
    while second:
        monic = [c / second[-1] for c in second]
        first, second = monic, _divided(first, monic)[1]
    return first


def _of_factor(field: RootField, poly: Sequence[Poly]) -> list[Any]:
    degree, z, lead = len(poly) - 1, field.ctx.gen(0), poly[-1]
    if degree < 2:
        return [field.number(-poly[0], lead)] if degree else []
    if degree == 2:
        root = _square_root(field, field.tower.reduced(poly[1] ** 2 - 4 * poly[0] * lead))
        return [(sign * root - field.number(poly[1])) / field.number(2 * lead) for sign in (1, -1)]
    # The roots times the leading coefficient have a monic polynomial.
    scaled = [field.tower.reduced(c * lead ** (degree - 1 - i)) for i, c in enumerate(poly[:-1])]
    relation = polynomials.from_coefficients(field.ctx, scaled, 0) + z**degree
    if all(c.is_constant() for c in poly):
        dense = polynomials.dense(polynomials.from_coefficients(field.ctx, poly, 0), 0)
        with balls.precision(64):
            found = [_isolated(field, relation, dense, rough) for rough in balls.roots(dense)]
    else:
        found = [
            field.adjoin(relation, partial(sympy.S, value), partial(balls.enclose, value))
            for value in _by_radicals([*(expression(field.number(c)) for c in scaled), 1])
        ]
    return [root / field.number(lead) for root in found]


def _square_root(field: RootField, square: Poly) -> Any:
    factored = Factored.of(square)
    outside = polynomials.product(field.ctx, (f.poly ** (e // 2) for f, e in factored.powers.items()))
    outside *= int(sympy.sqrt(abs(int(factored.unit.p))).as_coeff_Mul()[0])
    inside = square / outside**2
    value = sympy.sqrt(sympy.factor_terms(expression(field.number(inside))))
    root = field.adjoin(field.ctx.gen(0) ** 2 - inside, lambda: value, partial(balls.enclose, value))
    return root * field.number(outside)


def _isolated(field: RootField, relation: Poly, poly: DensePoly, rough: Ball) -> Number:
    """The leading coefficient times the root in a ball. SymPy is slow to name it, so that waits."""
    lead = int(poly.leading_coefficient())

    def exact() -> Expr:
        named = sympy.Poly([int(c) for c in poly.coeffs()[::-1]], _Z)
        # Poly.all_roots writes them in Symbol("x"), and they fail once a number is put in for the user's x.
        count = named.count_roots() if rough.imag.is_zero() else named.degree()
        candidates = [sympy.rootof(named, i) for i in range(count)]
        with balls.precision(64):
            return lead * min(candidates, key=lambda c: balls.magnitude(_roughly(c) - rough))

    def refined(_: int) -> Ball:
        return lead * min(balls.roots(poly), key=lambda root: balls.magnitude(root - rough))

    return field.adjoin(relation, exact, refined)


def _roughly(root: Expr) -> Ball:
    near = root.replace(lambda part: isinstance(part, sympy.CRootOf), lambda part: part.eval_approx(20))
    return balls.enclose(near, 64)


def _by_radicals(coefficients: Sequence[Expr]) -> list[Expr]:
    poly = sympy.Poly(coefficients[::-1], Dummy("z"))
    found = list(sympy.roots(poly, cubics=False, quartics=False))
    if len(found) < poly.degree():
        raise UndecidedError(f"the growth depends on the roots of {poly.as_expr()}, which have no short form")
    return found
