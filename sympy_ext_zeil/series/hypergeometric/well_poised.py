"""Well-poised series at 1 and -1, such as Dixon's and Dougall's, by a recurrence in the first parameter.

The terms are ``rf(a, j)/j! * Π rf(b, j)/rf(1 + a - b, j) * z**j``, perhaps times ``(a + 2*j)/a``. With two or
more b, all terms but the first tend to 0 as a grows, under a summable bound. So a recurrence of order 1
in a makes the sum an infinite product: a quotient of gamma functions, right for smaller a by continuation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache

from sympy import Add, Dummy, Expr, Mul, RisingFactorial, S, factorial, gamma, pi, sqrt

from ...algebra import polynomials
from ...algebra.factored import Factored
from ...telescoping.zpair import zeilberger
from ...terms.constants import Field, is_defined

# With more b than three, the recurrence has a higher order.
_PAIRS = (2, 3)


def well_poised(
    above: Sequence[Expr], below: Sequence[Expr], weights: Sequence[Expr], z: Expr
) -> Expr | None:
    """The pFq with the polynomial whose coefficients are ``weights`` as a factor. None for other series."""
    if len(below) not in _PAIRS or len(above) != len(below) + 1 or len(weights) > 2:
        return None
    for i, a in enumerate(above):
        others = [*above[:i], *above[i + 1 :]]
        is_weighted = len(weights) == 2
        if Counter((1 + a - b).expand() for b in others) != Counter(below):
            continue
        if is_weighted and (2 * weights[0] - a * weights[1]).cancel() != 0:
            continue
        if (found := _generic(len(others), is_weighted, z)) is not None:
            parameters, formula = found
            if is_defined(value := formula.xreplace(dict(zip(parameters, (a, *others))))):
                return weights[0] * value
    return None


@cache
def _generic(count: int, is_weighted: bool, z: Expr) -> tuple[tuple[Expr, ...], Expr] | None:
    a, n, j, *others = Dummy("a"), Dummy("n"), Dummy("j"), *(Dummy("b") for _ in range(count))
    term = Mul(*(RisingFactorial(b, j) / RisingFactorial(1 + a - b, j) for b in others))
    term *= RisingFactorial(a, j) / factorial(j) * z**j * ((a + 2 * j) / a if is_weighted else 1)
    for step in (1, 2):
        if (product := over_its_limit(term.xreplace({a: step * n}), n, j)) is not None:
            return (a, *others), product.xreplace({n: a / step})
    return None


def over_its_limit(term: Expr, n: Expr, j: Expr) -> Expr | None:
    """The sum of the term from j = 0, divided by its limit for large n. None without a recurrence of order 1.

    The caller knows that the terms fall faster than any given power of j once n is large enough.
    """
    pair = zeilberger(term, n, j)
    if pair.order != 1 or pair.certificate.xreplace({j: S.Zero}) != 0:
        return None
    here, there = pair.coefficients
    return _product(-there / here, n)


def _product(factor: Expr, n: Expr) -> Expr | None:
    """The product of the factor's values at n, n + 1, ... in gamma functions, or None if it diverges."""
    if (split := linear_factors(factor, n)) is None:
        return None
    constant, above, below = split
    if len(above) != len(below) or constant != 1 or Add(*above) != Add(*below):
        return None
    return gammas([n + c for c in below]) / gammas([n + c for c in above])


def linear_factors(function: Expr, n: Expr) -> tuple[Expr, list[Expr], list[Expr]] | None:
    """A rational function as a constant, and the c of its factors n + c above and below. Or None."""
    field = Field([n], [function])
    value, sides = field.read(function), []
    constant = S.One
    for side, sign in ((value.numerator, 1), (value.denominator, -1)):
        constant *= field.expanded(polynomials.coefficients(side, 0)[-1]) ** sign
        offsets: list[Expr] = []
        for factor, count in Factored.of(side).powers.items():
            if factor.degree(0) > 1:
                return None
            if factor.degree(0) == 1:
                offset, slope = map(field.expanded, polynomials.coefficients(factor.poly, 0))
                offsets += [offset / slope] * count
        sides.append(offsets)
    return constant, sides[0], sides[1]


def gammas(arguments: list[Expr]) -> Expr:
    """The product of gamma functions, with Legendre's duplication for arguments that differ by 1/2."""
    for x in arguments:
        if x + S.Half in arguments:
            others = list((Counter(arguments) - Counter([x, x + S.Half])).elements())
            return 2 ** (1 - 2 * x) * sqrt(pi) * gamma(2 * x) * gammas(others)
    return Mul(*map(gamma, arguments))
