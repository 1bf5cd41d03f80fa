"""Solutions whose Taylor coefficients are hypergeometric terms, perhaps times an exponential."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Pow,
    S,
    exp,
    hyper,
)

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...formulas.naming.hypergeometric import as_pfq, named
from ...formulas.rules import NoClosedForm
from ...formulas.simplifying.radicals import any_root
from ...formulas.simplifying.real_forms import real_form
from ...formulas.simplifying.simplify import shortest, simplified
from ...special.lookup import cuts_of
from ..linear import D, SeriesSolution
from ..taylor import Series, from_theta_form, theta_form
from .kernels import Kernel, behaviours
from .places import INFINITY, twisted
from .writing import BranchWriter, likely_sign, product


def by_hypergeometric(expansion: SeriesSolution, *, unnamed: bool = False) -> Expr | None:
    """The solution as a pFq with a name, or an exponential times one. None if it is no such series."""
    polys, ctx, writer = expansion.polynomials, expansion.field.ctx, BranchWriter(expansion.field)
    settled = polynomials.degree(expansion.rhs.numerator, 0) + 1
    if len(theta_form(polys)) == 2:
        return _named(writer, theta_form(polys), expansion.series, settled, unnamed)
    operator = Operator.of(D, polys)
    for rate in _rates(operator) if not expansion.rhs else ():
        parts = theta_form(twisted(operator, rate).polynomials())
        if len(parts) == 2:
            damping = Kernel(-rate * Frac(ctx.gen(0))).series
            return exp(writer.rational(rate) * writer.variable) * _named(
                writer, parts, expansion.series * damping, 0, unnamed
            )
    return None


def _rates(operator: Operator) -> Iterator[Frac]:
    """Constants c for which f/exp(c*x) may be hypergeometric: the mean of the rates at infinity, or one."""
    *_, second, leading = operator.coefficients
    if second and INFINITY.order(second / leading) == 0:
        polys = operator.polynomials()
        mean = Frac(INFINITY.leading(polys[-2])[1], INFINITY.leading(polys[-1])[1])
        yield -mean / Frac.constant(leading.ctx, operator.order)
    rates = (D.derived(argument) for argument, _ in behaviours(operator, INFINITY))
    yield from (rate for rate in rates if rate and not D.derived(rate))


def _named(writer: BranchWriter, parts: dict[int, Poly], series: Series, settled: int, unnamed: bool) -> Expr:
    """The series whose theta form has two parts, as a polynomial plus a pFq for each class of exponents.

    From the power ``settled`` of x on, ``lower(n + step)*a(n + step) + upper(n)*a(n) == 0``.
    """
    (low, lower), (high, upper) = parts.items()
    step = high - low
    start = max(0, settled - high, *(root - step + 1 for root in polynomials.integer_roots(lower, 0)))
    terms = [writer.rational(series[n]) * writer.variable**n for n in range(start)]
    ratio = Frac(-upper, polynomials.shift(lower, 0, step))
    for first in range(start, start + step):
        if series[first]:
            images = [step * series.ctx.gen(0) + first, *series.ctx.gens()[1:]]
            tail = _tail(writer, ratio.compose(images).factored(), step, unnamed)
            terms.append(product(writer.rational(series[first]), [writer.variable**first, tail]))
    return Add(*terms)


def _tail(writer: BranchWriter, ratio: Factored, step: int, unnamed: bool) -> Expr:
    """The series in ``variable**step`` that begins with 1 and has this quotient of coefficients."""
    ctx = ratio.ctx
    weight = _polynomial_part(ratio)
    ratio *= Factored.of(weight) / Factored.of(polynomials.shift(weight, 0, 1))
    # The polynomial, in falling factorials, picks out derivatives of the series without it.
    terms, coefficient = [], Frac(ctx.constant(1), polynomials.at(weight, 0, 0))
    for j, part in enumerate(from_theta_form({0: weight})[0]):
        if part:
            moved = ratio.shift(0, j) * Factored.of(ctx.gen(0) + j + 1) / Factored.of(ctx.gen(0) + 1)
            factor = writer.rational(coefficient * Frac(polynomials.coefficients(part, 0)[-1]))
            terms.append(factor * writer.variable ** (step * j) * _plain_tail(writer, moved, step, unnamed))
        coefficient *= Frac.of(ratio).at(0, j) * Frac.constant(ctx, j + 1)
    return Add(*terms) if len(terms) == 1 else Add(*terms).expand(power_exp=False, log=False)


def _polynomial_part(ratio: Factored) -> Poly:
    """The polynomial factor of the coefficients that has no rational roots."""
    weight = ratio.ctx.constant(1)
    for part, powers in ratio.shift_classes(0).items():
        for offset in range(min(powers), max(powers)) if part.degree(0) > 1 else ():
            power = sum(p for at, p in powers.items() if at > offset)
            weight *= part.shift(0, offset).poly ** max(power, 0)
    return weight


def _plain_tail(writer: BranchWriter, ratio: Factored, step: int, unnamed: bool) -> Expr:
    """As `_tail`, for a quotient that is a product of linear factors."""
    above, below, scale = list[Expr](), list[Expr](), Frac.constant(ratio.ctx, ratio.unit)
    for part, power in ratio.powers.items():
        *rest, leading = polynomials.coefficients(part.poly, 0)
        if len(rest) > 1:
            raise NoClosedForm("a parameter of the hypergeometric series is irrational")
        scale *= Frac(leading) ** power
        for constant in rest:
            (above if power > 0 else below).extend([writer.polynomial(Frac(constant, leading))] * abs(power))
    if missing := _missing_terms(above, below):
        return _completed(writer, ratio, step, missing, unnamed)
    size, rest = writer.rational(scale).as_content_primitive()
    sign = likely_sign(rest)
    if rest.free_symbols and (function := _in_root(above, below, sign * size, sign * rest, writer, step)):
        return function
    # A mask keeps the parameters together under a root, with the sign that they are likely to have.
    mask = Dummy() if rest.free_symbols else sign * rest
    if (function := named(above, below, sign * size * mask * writer.variable**step)) is None:
        if unnamed:
            return hyper(*as_pfq(above, below), size * rest * writer.variable**step)
        raise NoClosedForm("the hypergeometric series has no name")
    unmasked = {mask: shortest([sign * rest, (sign * rest).expand()])} if rest.free_symbols else {}
    return simplified(real_form(function)).xreplace(unmasked)


def _in_root(
    above: list[Expr], below: list[Expr], size: Expr, power: Expr, writer: BranchWriter, step: int
) -> Expr | None:
    """An entire series in ``(c*x)**step`` as a formula in c, which has no root of ``power == c**step``."""
    root = any_root(power, step)
    if step == 1 or len(above) >= len(below) or not root.is_rational_function():
        return None
    if not above and len(below) == 2 and 1 in below:
        return named(above, below, size * power * writer.variable**step)
    w = Dummy("w", positive=True)
    if (function := named(above, below, size * (w**2 * writer.variable) ** step)) is None:
        return None
    # Without a branch cut in w, the formula carries over from positive values to all others.
    function = simplified(real_form(function))
    is_uncut = all(cuts_of(call) == () for call in function.atoms(Function) if call.has(w))
    is_whole = all(p.exp.is_Integer for p in function.atoms(Pow) if p.has(w))
    return function.xreplace({w: any_root(root, 2)}) if is_uncut and is_whole else None


def _missing_terms(above: list[Expr], below: list[Expr]) -> int:
    """How many terms in front would make the series that of a Bessel function."""
    whole = [b for b in below if b.is_Integer]
    missing = max(int(min(whole)) - 1, 0) if not above and len(below) == 2 and whole else 0
    is_regular = all(
        (b - missing).is_positive or not all(s.is_integer for s in b.free_symbols) for b in below
    )
    return missing if is_regular else 0


def _completed(writer: BranchWriter, ratio: Factored, step: int, missing: int, unnamed: bool) -> Expr:
    """The series as the tail of one that has so many more terms in front."""
    ratio, coefficient, head = ratio.shift(0, -missing), Frac.constant(ratio.ctx, 1), S.Zero
    for j in range(missing):
        head += writer.rational(coefficient) * writer.variable ** (step * j)
        coefficient *= Frac.of(ratio).at(0, j)
    whole = _plain_tail(writer, ratio, step, unnamed)
    return (whole - head) / (writer.rational(coefficient) * writer.variable ** (step * missing))
