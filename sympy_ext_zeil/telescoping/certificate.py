"""The certificate (2.6), put together from the simplificators of the columns."""

from __future__ import annotations

from ..algebra import leading, polynomials
from ..algebra.backend import Poly
from ..algebra.factored import Factored
from ..algebra.fraction import Frac
from ..budget import checkpoint
from .gosper_form import K, split_off_constant
from .solvability import Solution
from .system import Ansatz, Column


def certificate_factor(ansatz: Ansatz) -> Factored:
    """(2.6): the certificate is this times the solution y of Gosper's equation."""
    return ansatz.action.stepped(ansatz.form.b, -1) / (ansatz.form.xi * ansatz.denominator)


def expand_simplificator(column: Column) -> tuple[Frac, Poly]:
    """``f_{J+1} = inner * f_J + g_{J+1}``, as a scale that is free of k times a polynomial."""
    parts = [(column.share, column.g)]
    if column.earlier:
        inner, earlier = column.earlier
        constant, varying = split_off_constant(inner)
        scale, f = expand_simplificator(earlier)
        parts.append((scale * Frac.of(constant), varying.expand(f)))
    return _combine(parts)


def certificate(solution: Solution) -> tuple[Factored, Poly]:
    """R in lowest terms, as its known factors times one polynomial."""
    parts = []
    for multiple, column in zip(solution.multiples, solution.columns):
        scale, f = expand_simplificator(column)
        parts.append((multiple * scale, f))
    scale, y = _combine(parts)
    if solution.spare and not solution.spare.remainder:
        scale, y = _without_kernel(scale, y, solution.spare.g)
    if not y:
        return Factored(y.context()), y
    content = leading.content(y)
    constant, known = split_off_constant(certificate_factor(solution.ansatz))
    scale *= Frac(content) * Frac.of(constant)
    y, powers = y / content, dict(known.powers)
    for factor in powers:
        checkpoint()
        while powers[factor] < 0 and (quotient := leading.exact_quotient(y, factor.poly)) is not None:
            y = quotient
            powers[factor] += 1
    return Factored(known.ctx, 1, powers) / Factored.of(scale.denominator), y * scale.numerator


def certificate_size(solution: Solution) -> int:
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
    """For a rational term, y is only fixed up to a multiple of the kernel. Both methods choose the same."""
    k = y.context().gen(K)
    top = k ** polynomials.degree(kernel, K)
    return scale / Frac(kernel // top), kernel // top * y - y // top % k * kernel


def _combine(parts: list[tuple[Frac, Poly]]) -> tuple[Frac, Poly]:
    """The sum of the products, without ever taking a gcd of the large polynomials."""
    denominator = polynomials.lcm([scale.denominator for scale, _ in parts])
    numerator = polynomials.gcd([scale.numerator for scale, _ in parts])
    scales = [scale.numerator / numerator * (denominator / scale.denominator) for scale, _ in parts]
    return Frac(numerator, denominator), leading.combination(scales, [poly for _, poly in parts])
