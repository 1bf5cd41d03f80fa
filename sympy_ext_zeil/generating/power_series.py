"""Series whose terms are the coefficients of a generating function, inside its circle of convergence."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Abs,
    Add,
    And,
    Basic,
    Dummy,
    E,
    Eq,
    Expr,
    Function,
    LambertW,
    Mul,
    S,
    Symbol,
    cos,
    cosh,
    coth,
    count_ops,
    exp,
    expand_mul,
    harmonic,
    log,
    pi,
    polygamma,
    polylog,
    sin,
    sinh,
    tanh,
    zeta,
)

from ..algebra.ring import factor
from ..formulas.answer import Answer
from ..formulas.rules import NoClosedForm
from ..formulas.simplifying.simplify import shortest, simplified, simplified_series
from ..numerics.comparison import holds
from ..sums.statement import Statement
from ..terms.constants import is_defined, value_at
from .carriers import INDEX, Carrier
from .kernels import GEOMETRIC, FormalKernel, T, products
from .naming import named
from .operators import Coefficient, OperatorTerm
from .reading import OperatorReader, peeled
from .summing import Solver
from .validity import Assumptions, IndexRange, slope, smallest
from .weights import weight


def closed_form(statement: Statement, solve: Solver) -> Answer:
    """The sum from an integer to oo, under a condition that is enough for convergence."""
    stand_ins, k = statement.natural_stand_ins(), Dummy(statement.index.name, integer=True)
    summand, _, lower, upper = (part.xreplace({statement.index: k} | stand_ins) for part in statement)
    if not lower.is_integer or statement.index in statement.limit_symbols:
        raise NoClosedForm("the lower limit is not known to be an integer")
    sums = (h for h in summand.atoms(harmonic) if h.args[1:] and h.args[1].has(k) and not h.args[0].has(k))
    summand = summand.xreplace({h: zeta(h.args[1]) - zeta(h.args[1], h.args[0] + 1) for h in sums})
    # Without its first term, the series of zeta has a wider circle.
    sums = (x for x in summand.atoms(Add) if isinstance(x + 1, zeta) and len((x + 1).args) == 1)
    summand = summand.xreplace({x: zeta((x + 1).args[0], 2) for x in sums})
    try:
        answer = _by_terms(summand, IndexRange(k, lower, upper), solve)
    except NoClosedForm:
        calls = [call for call in summand.atoms(zeta) if len(call.args) == 1 and call.has(k)]
        if not calls or summand.free_symbols != {k}:
            raise
        # On the circle, it is the first term of zeta's series that decides on convergence.
        summand = summand.xreplace({call: 1 + zeta(call.args[0], 2) for call in calls})
        answer = _by_terms(summand, IndexRange(k, lower, upper), solve)
    answer = answer.mapped(lambda x: x.xreplace({new: old for old, new in stand_ins.items()}))
    return answer.given(And(*(symbol >= 0 for symbol in stand_ins)))


def _by_terms(summand: Expr, whole: IndexRange, solve: Solver) -> Answer:
    limits, parts = peeled(summand, whole)
    region, conditions = Assumptions(), []
    for term in OperatorReader(region.inside(limits), solve).terms(summand):
        value, condition = _of_term(term, limits, region)
        parts.append(value)
        conditions.append(condition)
    conditions += [form >= 0 for form in region.joint]
    conditions += [symbol >= least for symbol, least in region.least.items() if least > smallest(symbol)]
    return _with_centre(Answer.of(_short(Add(*parts)), _strongest(conditions)), summand, whole)


def _of_term(term: OperatorTerm, limits: IndexRange, region: Assumptions) -> tuple[Expr, Basic]:
    k, lower, _ = limits
    moving = [c for c in term.coefficients if c.has(k)]
    constant, _, ratio, extra = split = weight(term.scalar, k, region, 0 if moving else 1)
    moving = [*moving, *extra] or [Coefficient(k - lower, GEOMETRIC)]
    carrier = Carrier.of(moving[0], k) if len(moving) == 1 else None
    if carrier is None or carrier.stride < 0:
        raise NoClosedForm("the terms are not the coefficients of one function")
    constant *= named([OperatorTerm(S.One, tuple(c for c in term.coefficients if not c.has(k)))], region)
    z = carrier.root(ratio)
    point, condition = _point(carrier, z, split.rational, k)
    places, parts = carrier.outside(lower, -1, [carrier.kernel.valuation - INDEX], region), []
    for scalar, fraction in split.fractions(k, region):
        function = carrier.at(carrier.function(fraction, k), T)
        if function.has(polylog) and (z.is_imaginary is not True or not z.is_number):
            raise NoClosedForm("the sum may lie on the cut of a polylogarithm")
        function = _written(function) if carrier.phi == 1 else _by_inverse(function, carrier.phi, z)
        parts.append(scalar * function.xreplace({T: point}) / z**carrier.offset)
        for place in places:
            if is_defined(first := fraction.xreplace({k: place})):
                parts.append(
                    -scalar * named([OperatorTerm(first * ratio**place, (moving[0].at({k: place}),))], region)
                )
    return constant * Add(*parts), condition


def _point(carrier: Carrier, z: Expr, rational: Expr, k: Symbol) -> tuple[Expr, Basic]:
    """The t that belongs to z, and the condition for convergence."""
    above, below = (part.as_poly(k).degree() for part in rational.as_numer_denom())
    if carrier.kernel == GEOMETRIC and carrier.stride == 1 and z == -1 and above < below:
        return z, S.true  # by Leibniz's test and Abel's theorem
    if carrier.phi == 1:
        return z, And(*(_within(z, radius) for radius in _radii(carrier.kernel)))
    rate = carrier.phi.diff(T) / carrier.phi
    if rate.has(T) or carrier.kernel.powers or not carrier.kernel.exponent.is_polynomial(T):
        raise NoClosedForm("the inverse function has no closed form")
    # By Stirling's formula the coefficients are of the size (e*rate)**i/sqrt(i).
    return -LambertW(-rate * z) / rate, _within(rate * z, 1 / E, closed=above < below)


def _radii(kernel: FormalKernel) -> Iterator[Expr]:
    """Lower bounds for the distances of the kernel's singularities from 0."""
    if kernel.exponent.atoms(Function) - kernel.exponent.atoms(exp):
        raise NoClosedForm("the radius of convergence is not known")
    for base, power in kernel.powers:
        for call in base.atoms(log, polygamma, zeta):
            if call.has(T):
                first, step = call.args[-1].xreplace({T: S.Zero}), slope(call.args[-1], T)
                if not first.is_positive:
                    raise NoClosedForm("the radius of convergence is not known")
                yield first / Abs(step)
        if (power.is_integer and power.is_nonnegative) or base == T:
            continue
        constant, rest = base.as_coeff_Add()
        scale, wave = rest.as_coeff_Mul()
        if isinstance(wave, exp) and abs(constant) == abs(scale):
            yield (pi if constant == scale else 2 * pi) / Abs(slope(wave.exp, T))
        else:
            yield abs(constant) / Abs(slope(base, T))


def _within(z: Expr, radius: Expr, *, closed: bool = False) -> Basic:
    number, rest = z.as_independent(*z.free_symbols, as_Add=False)
    base, power = rest.args if rest.is_Pow and rest.exp.is_Rational and rest.exp > 0 else (rest, S.One)
    size, radius = Abs(base), (radius / Abs(number)) ** (1 / power)
    condition = size <= radius if closed else size < radius
    if not condition.free_symbols and condition is not S.true and not holds(condition, {}):
        raise NoClosedForm("the series is not inside its circle of convergence")
    return condition if condition.free_symbols else S.true


def _strongest(conditions: list[Basic]) -> Basic:
    parts = list(And.make_args(And(*conditions)))
    discs = [part for part in parts if part.is_Relational and part.rel_op == "<"]
    wider = {a for a in discs for b in discs if a != b and a.lhs == b.lhs and (a.rhs - b.rhs).is_nonnegative}
    if S.false in parts:
        raise NoClosedForm("the series is not inside its circle of convergence")
    return And(*(part for part in parts if part not in wider))


def _by_inverse(function: Expr, phi: Expr, z: Expr) -> Expr:
    """With t/z for the exponential phi(t)."""
    counts = {call: factor(call.exp / phi.exp) for call in function.atoms(exp)}
    return factor(function.xreplace({call: (T / z) ** n for call, n in counts.items() if n.is_Integer}))


def _written(function: Expr) -> Expr:
    """With hyperbolic functions for the poles, since they turn into real ones at an imaginary argument."""
    if function.has(log, polylog) or not function.has(exp):
        return function
    parts = []
    for constant, kernel in products(function):
        exponent, factors = kernel.exponent, []
        for base, power in kernel.powers:
            number, rest = base.as_coeff_Add()
            scale, wave = rest.as_coeff_Mul()
            if isinstance(wave, exp) and abs(number) == abs(scale) and power.is_Integer:
                exponent += power * wave.exp / 2
                base = 2 * scale * (cosh if number == scale else sinh)(wave.exp / 2)
            factors.append(base**power)
        product = constant * Mul(*factors) * exp(expand_mul(exponent))
        parts.append(
            shortest([_with_quotients(product), constant * kernel.expr])
            if exponent
            else _with_quotients(product)
        )
    return Add(*parts)


def _with_quotients(product: Expr) -> Expr:
    powers = product.as_powers_dict()
    for call in product.atoms(sinh):
        (x,), count = call.args, powers[call]
        if count and count == -powers[cosh(x)]:
            product *= (tanh(x) ** count if count > 0 else coth(x) ** -count) * (cosh(x) / call) ** count
    return product


def _short(value: Expr) -> Expr:
    value = value.replace(polylog, polylog)
    for call in value.atoms(log):
        # These logarithms are analytic in the disc, so the formula for the double angle holds for them.
        for sine, cosine in ((sin, cos), (sinh, cosh)):
            for (x,) in (wave.args for wave in call.atoms(sine)):
                if call == log(sine(x) / x):
                    value = value.xreplace({log(sine(2 * x) / (2 * x)): call + log(cosine(x))})
    value = (
        simplified_series(value) if value.is_number else shortest([value, expand_mul(value), factor(value)])
    )
    if not is_defined(value):
        raise NoClosedForm("the formula divides by zero")
    return min([value, simplified(value)], key=count_ops) if value.has(log) else value


def _with_centre(answer: Answer, summand: Expr, limits: IndexRange) -> Answer:
    """With a case for the centre of the disc, if the formula is 0/0 there."""
    k, lower, _ = limits
    for part in Mul.make_args(summand) if lower.is_Integer else ():
        x, power = part.as_base_exp()
        if x.is_Symbol and x != k and x.is_zero is None and (power.xreplace({k: lower})).is_Integer:
            rises = slope(power, k).is_positive and power.xreplace({k: lower}) >= 0
            if rises and not (summand / part).has(x) and not is_defined(value_at(answer.formula, {x: 0})):
                return answer.unless(Eq(x, 0), value_at(summand, {k: lower, x: 0}))
    return answer
