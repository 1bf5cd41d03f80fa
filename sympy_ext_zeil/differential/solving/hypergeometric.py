"""Solutions whose Taylor coefficients are hypergeometric terms, named by SymPy's `hyperexpand`."""

from __future__ import annotations

from collections.abc import Iterator

import mpmath
from sympy import (
    Add,
    Chi,
    Ci,
    Dummy,
    Ei,
    Expr,
    Function,
    I,
    Pow,
    Rational,
    S,
    besseli,
    besselj,
    exp,
    exp_polar,
    expint,
    factor_terms,
    hyper,
    hyperexpand,
    log,
    lowergamma,
    meijerg,
    polar_lift,
    sqrt,
    unpolarify,
    uppergamma,
)

from ... import budget
from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...recurrences.zeros import sample_points
from ..germ import D, Expansion
from ..taylor import Series, bands
from .kernels import Kernel, behaviours
from .places import INFINITY, twisted
from .writing import NoFormula, Writer, product, shortest

# hyperexpand moves each parameter to its table one step at a time, and the formula swells with every step.
_MOST_STEPS = 14


def by_hypergeometric(writer: Writer, expansion: Expansion) -> Expr | None:
    """The function is a hypergeometric series, or an exponential times one."""
    polys, ctx = expansion.polynomials, expansion.field.ctx
    settled = polynomials.degree(expansion.rhs.numerator, 0) + 1
    if len(bands(polys)) == 2:
        return _named(writer, bands(polys), expansion.series, settled)
    operator = Operator.of(D, polys)
    for rate in _rates(operator) if not expansion.rhs else ():
        parts = bands(twisted(operator, rate).polynomials())
        if len(parts) == 2:
            damping = Kernel(-rate * Frac(ctx.gen(0))).series
            named = _named(writer, parts, expansion.series * damping, 0)
            return exp(writer.rational(rate) * writer.variable) * named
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


def _named(writer: Writer, parts: dict[int, Poly], series: Series, settled: int) -> Expr:
    """``lower(n + step)*a(n + step) + upper(n)*a(n) == 0``, from the power ``settled`` of x on."""
    (low, lower), (high, upper) = parts.items()
    step = high - low
    start = max(0, settled - high, *(root - step + 1 for root in polynomials.integer_roots(lower, 0)))
    terms = [writer.rational(series[n]) * writer.variable**n for n in range(start)]
    ratio = Frac(-upper, polynomials.shift(lower, 0, step))
    for first in range(start, start + step):
        if series[first]:
            images = [step * series.ctx.gen(0) + first, *series.ctx.gens()[1:]]
            tail = _tail(writer, ratio.compose(images).factored(), step)
            terms.append(product(writer.rational(series[first]), [writer.variable**first, tail]))
    whole = Add(*terms)
    return shortest(
        [whole, factor_terms(whole), factor_terms(whole.expand(power_exp=False, log=False, deep=False))]
    )


def _tail(writer: Writer, ratio: Factored, step: int) -> Expr:
    """The series in ``variable**step`` that begins with 1 and has this quotient of coefficients."""
    above, below, scale = [S.One], list[Expr](), Frac.constant(ratio.ctx, ratio.unit)
    for factor, power in ratio.powers.items():
        *rest, leading = polynomials.coefficients(factor.poly, 0)
        if len(rest) > 1:
            raise NoFormula("a parameter of the hypergeometric series is irrational")
        scale *= Frac(leading) ** power
        for constant in rest:
            (above if power > 0 else below).extend([writer.polynomial(Frac(constant, leading))] * abs(power))
    number, rest = writer.rational(scale).as_coeff_Mul()
    z = Dummy("z", positive=True)
    function = hyper(above, below, z if number > 0 else -z)
    steps = sum(abs(parameter.as_coeff_Add()[0]) for parameter in (*function.ap, *function.bq))
    if len(function.ap) > len(function.bq) + 1 or steps > _MOST_STEPS:
        raise NoFormula("the hypergeometric series diverges, or has large parameters")
    budget.checkpoint()
    named = hyperexpand(function).replace(polar_lift, lambda u: u)
    named = unpolarify(named).replace(exp_polar, exp)
    if named.has(hyper, meijerg):
        raise NoFormula("the hypergeometric series has no name")
    named = shortest([named, factor_terms(named), factor_terms(named.expand(power_exp=False, log=False))])
    if not _agrees_all_round(function, named, z):
        raise NoFormula("the name of the hypergeometric series has a branch cut in the disc")
    return _with_argument(named, z, abs(number), rest, writer, step)


def _with_argument(named: Expr, z: Dummy, size: Expr, rest: Expr, writer: Writer, step: int) -> Expr:
    """A square root of z may be either one, as long as it is the same throughout."""
    root = Dummy("w", positive=True)
    halved = named.subs(z, size * root**2)
    is_even = all(power.exp.is_Integer for power in halved.atoms(Pow) if power.base == root)
    if (
        step % 2 == 0
        and is_even
        and all(_is_meromorphic(call) for call in halved.atoms(Function) if call.has(root))
    ):
        return halved.xreplace({root: sqrt(rest) * writer.variable ** (step // 2)})
    return named.subs(z, size * root).xreplace({root: rest * writer.variable**step})


def _is_meromorphic(call: Expr) -> bool:
    """Whether a function has no branch point at 0."""
    if isinstance(call, besseli | besselj):
        return bool(call.order.is_integer)
    return not isinstance(call, log | Ci | Chi | Ei | expint | lowergamma | uppergamma)


def _agrees_all_round(function: Expr, named: Expr, z: Dummy) -> bool:
    """hyperexpand's formulas hold on the Riemann surface of log(z); principal branches may spoil that."""
    context = mpmath.mp.clone()
    context.dps = 25
    parameters = next(sample_points(function.free_symbols - {z}, 1), {})
    sign = function.argument / z
    radius = Rational(9, 10) if len(function.ap) > len(function.bq) else S(7)
    for direction in (1, -1, (4 * I - 3) / 5, (3 - 4 * I) / 5):
        budget.checkpoint()
        above, below = (
            [p.subs(parameters)._to_mpmath(90) for p in side] for side in (function.ap, function.bq)
        )
        expected = context.hyper(above, below, (sign * radius * direction)._to_mpmath(90))
        value = named.xreplace({**parameters, z: (radius * direction).evalf(30)}).evalf(20)
        if not (
            value.is_number
            and value.is_finite
            and abs(complex(value) - expected) < 1e-11 * (1 + abs(expected))
        ):
            return False
    return True
