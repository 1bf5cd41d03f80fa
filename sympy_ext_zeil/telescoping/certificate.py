"""The certificate (2.6), put together from the columns of a solved system.

A column's simplificator is the polynomial whose image under Gosper's operator has been subtracted from it.
"""

from __future__ import annotations

from ..algebra import leading, polynomials
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..algebra.scaled import Scaled, combine
from .gosper_form import K, split_off_constant
from .solvability import SolvedSystem
from .system import Ansatz, Column


def certificate_factor(ansatz: Ansatz) -> Factored:
    """(2.6): the certificate is this times the solution y of Gosper's equation."""
    return ansatz.action.stepped(ansatz.form.b, -1) / (ansatz.form.xi * ansatz.denominator)


def expand_simplificator(column: Column) -> tuple[Frac, Poly]:
    """``f_{J+1} = inner * f_J + g_{J+1}``, as a scale that is free of k times a polynomial."""
    n = column.ansatz.advance[0] if column.ansatz.advance else K
    return _expanded(column, n, 0)


def _expanded(column: Column, n: int, advance: int) -> tuple[Frac, Poly]:
    """`expand_simplificator` at ``n + advance``. The short pieces are shifted, never their long sum."""
    share = column.share.shift(n, advance) if advance else column.share
    parts = [(share, polynomials.shift(column.g, n, advance))]
    if column.earlier:
        inner, earlier = column.earlier
        constant, varying = split_off_constant(inner.shift(n, advance))
        scale, f = _expanded(earlier, n, advance + column.is_advanced)
        parts.append((scale * Frac.of(constant), varying.expand(f)))
    return combine(parts)


def certificate(solution: SolvedSystem) -> tuple[Factored, Poly]:
    """The certificate R in lowest terms, as its known factors times one polynomial."""
    parts = []
    for multiple, column in zip(solution.multiples, solution.columns):
        scale, f = expand_simplificator(column)
        parts.append((multiple * scale, f))
    scale, y = combine(parts)
    if solution.spare and not solution.spare.remainder:
        scale, y = _without_kernel(scale, y, solution.spare.g)
    whole = Scaled(scale, Factored(y.context()), y).times(certificate_factor(solution.ansatz))
    return whole.in_lowest_terms()


def certificate_size(solution: SolvedSystem) -> int:
    """An estimate of the number of terms in y."""
    largest = 0
    for multiple, column in zip(solution.multiples, solution.columns):
        # Each multiplication by ``inner`` adds its degrees to those of the earlier simplificators.
        degrees = [max(int(d), 0) for d in multiple.numerator.degrees()]
        while True:
            if column.g:
                in_k, *others = (d + int(own) + 1 for d, own in zip(degrees, column.g.degrees()))
                largest = max(largest, len(column.g), in_k * max(others, default=1))
            if column.earlier is None:
                break
            inner, column = column.earlier
            degrees = [d + max(inner.degree(variable), 0) for variable, d in enumerate(degrees)]
    return largest


def _without_kernel(scale: Frac, y: Poly, kernel: Poly) -> tuple[Frac, Poly]:
    """y less the multiple of the homogeneous solution that leaves the antidifference no constant term."""
    lift, ((quotient, _),) = leading.pseudo_divmod([y], kernel)
    constant = quotient % y.context().gen(K)
    return (scale / Frac(lift), lift * y - constant * kernel) if constant else (scale, y)
