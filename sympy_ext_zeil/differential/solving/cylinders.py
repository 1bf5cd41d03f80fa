"""Solutions with Bessel functions that are no single hypergeometric series.

`by_second_kind` finds the power series that Y and K leave when their logarithm is taken out.
`by_initial_function` moves the argument of a Bessel function that occurs in the initial values.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Add, EulerGamma, Expr, S, besseli, besselj, besselk, bessely, jn, log, pi, sqrt, yn

from ...algebra import polynomials
from ...algebra.backend import Poly
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...formulas.simplifying.radicals import any_root, looks_negative
from ...special.lookup import cuts_of
from ...special.rewriting import as_elementary
from ...special.sequences import BESSELS, by_lowest_indices, ladder_derivative
from ...terms.constants import normal_form
from ..linear import D, SeriesSolution
from ..taylor import Series, theta_form, total
from .kernels import unit, with_logarithmic_derivative
from .places import finite_places, relations, roots
from .pullbacks import Pullback, confluent
from .quadrature import open_indices
from .second_order import SecondOrder
from .writing import BranchWriter, product

_HIGHEST_POWER = 4
#: The coordinates in the basis 1, E, θE, G, θG of `by_second_kind`.
_Vector = list[Frac]


def by_second_kind(expansion: SeriesSolution) -> Expr | None:
    """The solution as a combination of 1, E, θE, G and θG with Laurent polynomials, or None.

    Here E is the sum of z**k/k!**2, G that of harmonic(k)*z**k/k!**2, and θ is z*d/dz. The equation at
    infinity gives z = c*x or c*x**2, and an ansatz gives all solutions of this form.
    """
    operator, ctx = expansion.homogeneous(), expansion.field.ctx
    zero, x, indices = Frac.constant(ctx, 0), Frac(ctx.gen(0)), open_indices(operator)
    for scale, step in _arguments(operator):
        z, series = scale * x**step, _basis_series(scale, step)
        unknowns = [(i, j) for i in range(len(series)) for j in range(-_HIGHEST_POWER, _HIGHEST_POWER + 1)]
        vectors = ([x**j if i == own else zero for own in range(len(series))] for i, j in unknowns)
        columns = [
            [*_applied(operator, vector, z, step), *(series[i][n - j] for n in indices)]
            for vector, (i, j) in zip(vectors, unknowns)
        ]
        target = [*[zero] * len(series), *(expansion.series[n] for n in indices)]
        for *weights, divisor in relations(ctx, [*columns, target]):
            if divisor:
                terms = [(i, Frac(-w, divisor) * x**j) for w, (i, j) in zip(weights, unknowns)]
                vector = [total(ctx, (c for i, c in terms if i == own)) for own in range(len(series))]
                return _written(BranchWriter(expansion.field), vector, z)
    return None


def growth_polynomials(operator: Operator, step: int) -> list[Poly]:
    """Irreducible polynomials with the roots c for which a solution grows like exp(±2*sqrt(c*x**step))."""
    parts = {d: polynomials.coefficients(part, 0) for d, part in theta_form(operator.polynomials()).items()}
    ctx = operator.coefficients[0].ctx
    weights = {d: 2 * d + step * len(part) for d, part in parts.items()}
    edge = [part for d, part in parts.items() if weights[d] == max(weights.values())]
    if len({len(part) % 2 for part in edge}) > 1:
        return []
    poly = sum((part[-1] * (step**2 * ctx.gen(1)) ** (len(part) // 2) for part in edge), ctx.constant(0))
    return [f.poly for f in Factored.of(poly).powers if f.degree(1) > 0 and f.poly != ctx.gen(1)]


def _arguments(operator: Operator) -> Iterator[tuple[Frac, int]]:
    for step in (2, 1):
        yield from ((c, step) for poly in growth_polynomials(operator, step) for c in roots(poly))


def _basis_series(scale: Frac, step: int) -> list[Series]:
    ctx = scale.ctx
    zero, one = Frac.constant(ctx, 0), Frac.constant(ctx, 1)
    plain: Series = Series(ctx, 0, lambda k: plain[k - 1] * scale / Frac.constant(ctx, k * k) if k else one)
    harmonic: Series = Series(ctx, 0, lambda k: harmonic[k - 1] + one / Frac.constant(ctx, k) if k else zero)

    def spread(has_harmonic: bool, power: int) -> Series:
        def term(k: int) -> Frac:
            return plain[k] * (harmonic[k] if has_harmonic else one) * Frac.constant(ctx, k**power)

        return Series(ctx, 0, lambda n: zero if n % step else term(n // step))

    return [
        Series.of(one),
        *(spread(has_harmonic, power) for has_harmonic in (False, True) for power in (0, 1)),
    ]


def _applied(operator: Operator, vector: _Vector, z: Frac, step: int) -> _Vector:
    """By ``θθE == z*E`` and ``θθG == z*G + θE``."""
    zero, rate = Frac.constant(z.ctx, 0), Frac(z.ctx.constant(step), z.ctx.gen(0))
    image = [zero] * len(vector)
    for coefficient in operator.coefficients:
        image = [old + coefficient * c if c else old for old, c in zip(image, vector)]
        _, e, e1, g, g1 = vector
        vector = [D.derived(c) + rate * moved for c, moved in zip(vector, (zero, z * e1, e + g1, z * g1, g))]
    return image


def _written(writer: BranchWriter, vector: Sequence[Frac], z: Frac) -> Expr:
    """By the series of Y and K of order 0 (DLMF 10.8.2 and 10.31.2), which hold for either root w of ±4*z."""
    square = 4 * writer.rational(z)
    sign, first, second, weight = (
        (-1, besselj, bessely, -pi / 2) if looks_negative(square) else (1, besseli, besselk, 1)
    )
    w = any_root(sign * square, 2)
    e, e1, logarithm = first(0, w), sign * w * first(1, w) / 2, log(w / 2) + EulerGamma
    g, g1 = logarithm * e + weight * second(0, w), logarithm * e1 + e / 2 - weight * w * second(1, w) / 2
    return Add(*(writer.rational(c) * f for c, f in zip(vector, (S.One, e, e1, g, g1)) if c))


def by_initial_function(expansion: SeriesSolution) -> Expr | None:
    """The solution as h(x)*C(nu, w*sqrt(p(x))), if C(nu, w) is in its initial values and p(0) is 1."""
    operator, field = expansion.homogeneous(), expansion.field
    if operator.order != 2 or open_indices(operator) != [0, 1]:
        return None
    equation, writer = SecondOrder.of(operator), BranchWriter(field)
    # The root has a positive real part, so a positive w keeps the argument off the branch cut.
    calls = [
        c for c in field.generators if isinstance(c, BESSELS) and (cuts_of(c) == () or c.args[1].is_positive)
    ]
    places = finite_places(equation.invariant.denominator) if calls else []
    for shape in (
        unit(p.factor) ** n for p in places if p.factor and p.factor.poly != field.ctx.gen(0) for n in (1, 2)
    ):
        for pullback in (p for p in confluent(equation.invariant, shape) if not p.above):
            for call in calls:
                if (found := _moved(writer, expansion, equation, pullback, call)) is not None:
                    return found
    return None


def _moved(
    writer: BranchWriter, expansion: SeriesSolution, equation: SecondOrder, pullback: Pullback, call: Expr
) -> Expr | None:
    """The solutions of the equation of 0F1(; nu + 1; ±w**2/4) are ``w**-nu`` times cylinder functions."""
    ctx, w = expansion.field.ctx, call.args[1]
    one, two, start = Frac.constant(ctx, 1), Frac.constant(ctx, 2), pullback.argument.at(0, 0)
    offset = S.Half if isinstance(call, jn | yn) else S.Zero
    order, shape = pullback.below - one, pullback.argument / start
    member = call.func(writer.polynomial(order) - offset, w, evaluate=False)
    sign = 1 if isinstance(call, besseli | besselk) else -1
    if not (member.args[0] - call.args[0]).is_Integer or normal_form(
        4 * writer.rational(start) - sign * w**2
    ):
        return None
    exponent = expansion.field.read(offset) - order
    rate = pullback.factor_rate(equation) + exponent * D.derived(shape) / (two * shape)
    # The multiple that has the right value at 0 must have the right slope there too.
    value, slope, drift, speed = map(
        writer.rational, (expansion.series[0], expansion.series[1], rate.at(0, 0), D.derived(shape).at(0, 0))
    )
    gap = slope * member - value * (drift * member + speed * w * ladder_derivative(member) / 2)
    if normal_form(by_lowest_indices(gap)) != 0 or (factor := with_logarithmic_derivative(rate)) is None:
        return None
    scale = normal_form(by_lowest_indices(value / member))
    (p, power), *_ = (pair for pair in shape.factored().powers.items() if pair[0].degree(0) > 0)
    moved = as_elementary(call.func(member.args[0], w * sqrt(writer.off_the_cut(unit(p))) ** power))
    return product(scale, [writer.term(factor[0], factor[1] / factor[1].at(0, 0)), moved])
