"""Indefinite sums that have a name, by the difference equations in the functions' records."""

from __future__ import annotations

from collections.abc import Callable

from sympy import (
    Abs,
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    Mul,
    S,
    bernoulli,
    euler,
    factorial,
    floor,
    gamma,
    harmonic,
    im,
    lerchphi,
    log,
    loggamma,
    polygamma,
    zeta,
)

from ...algebra.ring import factor
from ...formulas.answer import Answer
from ...formulas.cases import UNEVALUATED
from ...special.lookup import record_of
from ...special.record import Formula
from ..rule import Attempt
from ..statement import Statement
from .domain import IndexDomain, UnprovedOnRange, slope_of
from .shifts import shifted, simplified_weight, weights_of, with_plain_arguments

#: A function of the argument y, whose forward difference is the summand.
Primitive = Callable[[Expr], Expr]


class LogGamma(Function):  # type: ignore[misc]
    """Stands for loggamma, which SymPy writes out at once at integers and halves."""


def named_sum(weight: Expr, kernel: Expr, domain: IndexDomain, attempt: Attempt) -> Expr | None:
    """The sum of weight*kernel over the domain, if the kernel is a power, a logarithm or a sum of such."""
    k = domain.index
    if isinstance(kernel, log):
        return _of_logarithm(weight, kernel.args[0], domain)
    if record_of(kernel).difference is not None:
        return _by_parts(weight, kernel, domain, attempt)
    bases, exponents = zip(*(part.as_base_exp() for part in Mul.make_args(kernel)))
    if len(set(bases)) > 1 or Add(*exponents).has(k) or slope_of(bases[0], k) is None:
        return None
    return _of_powers(weight, bases[0], Add(*exponents), domain)


def by_distribution(statement: Statement, attempt: Attempt) -> Answer | None:
    """The sum of f(z + k/m) over m consecutive k, by the multiplication theorem in the record of f."""
    summand, k, lower, upper = statement
    scale, call = summand.as_independent(k, as_Add=False)
    if isinstance(call, log) and isinstance(call.args[0], gamma):
        is_real = IndexDomain(statement).is_positive(*call.args[0].args)
        call = loggamma(*call.args[0].args) if is_real else call
    record, count = record_of(call), statement.length.expand()
    formula: Formula | None = _hermite if isinstance(call, floor) else record.distribution
    if formula is None or not record.admits(call) or any(x.has(k) for x in call.args[:-1]):
        return None
    *others, z = call.args
    if (slope := slope_of(z, k)) is None or factor(slope * count) not in (1, -1):
        return None
    domain = IndexDomain(statement)
    domain.require_finite(call)
    domain.assume_forwards()
    first = z.xreplace({k: lower if factor(slope * count) == 1 else upper})
    if isinstance(call, floor) and not domain.assume(Eq(im(first.expand()), 0)):
        return None
    return domain.finished(Answer.of(scale * with_plain_arguments(formula(*others, first, count))))


def _hermite(x: Expr, count: Expr) -> Expr:
    """Hermite's identity, which is the multiplication theorem of floor."""
    return floor(count * x)


def with_log_gammas(value: Expr) -> Expr:
    """The value with SymPy's functions in place of `LogGamma`."""

    def written(z: Expr) -> Expr:
        if z.is_integer:
            return log(factorial(z - 1))
        return log(gamma(z)) if z.is_positive else loggamma(z)

    return value.replace(LogGamma, written)


def _between(primitive: Primitive, y: Expr, domain: IndexDomain) -> Expr:
    """The sum of a difference over the values that y, a linear form with slope 1 or -1, takes."""
    first, last = _ends(y, domain)
    return primitive(last + 1) - primitive(first)


def _ends(y: Expr, domain: IndexDomain) -> list[Expr]:
    ends = [y.xreplace({domain.index: end}).expand() for end in (domain.lower, domain.upper)]
    return ends if slope_of(y, domain.index) == 1 else ends[::-1]


def _with_unit_slope(base: Expr, domain: IndexDomain, *, is_whole_power: bool) -> tuple[Expr, Expr] | None:
    """A factor c and a form y with slope 1 or -1, such that base**e is c**e * y**e."""
    if (slope := slope_of(base, domain.index)) is None:
        return None
    for scale in (slope, -slope):
        if scale.is_positive or domain.is_positive(scale):
            return scale, (base / scale).expand()
    y = (base / slope).expand()
    return (slope, y) if domain.is_nonzero(slope) and (is_whole_power or domain.is_positive(y)) else None


def _of_logarithm(weight: Expr, argument: Expr, domain: IndexDomain) -> Expr | None:
    if (found := _with_unit_slope(argument, domain, is_whole_power=False)) is None:
        return None
    (scale, y), k = found, domain.index
    is_alternating = simplified_weight(weight.xreplace({k: k + 1}) + weight, k) == 0
    if weight.has(k) and not (is_alternating and scale == 1 and slope_of(y, k) == 1):
        return None
    if y.is_integer and not domain.is_positive(y, may_assume=True):
        return None
    if is_alternating:
        primitive = weight * (LogGamma(y / 2) - LogGamma((y + 1) / 2) - log(2) / 2)
        return shifted(primitive, k, domain.upper + 1) - shifted(primitive, k, domain.lower)
    return weight * (_between(LogGamma, y, domain) + (domain.upper - domain.lower + 1) * log(scale))


def _of_powers(weight: Expr, base: Expr, exponent: Expr, domain: IndexDomain) -> Expr | None:
    """The weight may be a geometric term times a polynomial in the base and its reciprocal."""
    k, mark = domain.index, Dummy("y")
    if (found := _with_unit_slope(base, domain, is_whole_power=bool(exponent.is_integer))) is None:
        return None
    (scale, y), weight = found, simplified_weight(weight, k)
    geometric = Mul(*(part for part in Mul.make_args(weight) if not part.is_rational_function(k)))
    ratio = simplified_weight(geometric.xreplace({k: k + slope_of(y, k)}) / geometric, k)
    place = (mark - y.xreplace({k: 0})) * slope_of(y, k)
    total = S.Zero
    for term in Add.make_args(factor((weight / geometric).xreplace({k: place})).expand()):
        coefficient, power = term.as_coeff_exponent(mark)
        if coefficient.has(mark) or ratio.has(k):
            return None
        if (primitive := _power_sum(exponent + power, ratio, y, domain)) is None:
            return None
        total += coefficient * _between(_times(primitive, geometric.xreplace({k: place}), mark), y, domain)
    return scale**exponent * total


def _times(primitive: Primitive, weight: Expr, mark: Dummy) -> Primitive:
    return lambda y: weight.xreplace({mark: y}) * primitive(y)


def _power_sum(e: Expr, ratio: Expr, y: Expr, domain: IndexDomain) -> Primitive | None:
    """An F with ratio*F(y + 1) - F(y) = y**e."""
    if e.is_integer and e.is_nonnegative:
        if ratio == 1:
            return lambda x: bernoulli(e + 1, x) / (e + 1)
        return (lambda x: -euler(e, x) / 2) if ratio == -1 else None
    if ratio == 1 and e.is_positive and _ends(y, domain)[0] == 0:
        domain.assume(_ends(y, domain)[1] >= 0)
        return lambda x: S.Zero if x == 0 else harmonic(x - 1, -e)
    if y.is_integer and not domain.is_positive(y, may_assume=True):
        raise UnprovedOnRange("a base may be 0 or negative")
    if ratio == -1:
        if e.is_integer and not (e + 1).is_nonzero:
            return None  # Each of the two zeta functions has a pole at e = -1.
        return lambda x: 2**e * (zeta(-e, (x + 1) / 2) - zeta(-e, x / 2))
    if ratio != 1:
        top, bottom = ratio.as_numer_denom()
        return (lambda x: -lerchphi(ratio, -e, x)) if domain.assume(Abs(top) < Abs(bottom)) else None
    if not y.is_integer and e.is_integer and e.is_negative:
        return lambda x: (-1) ** (-e - 1) * polygamma(-e - 1, x) / factorial(-e - 1)
    return (lambda x: harmonic(x - 1, -e)) if y.is_integer or e.is_integer else (lambda x: -zeta(-e, x))


def _by_parts(weight: Expr, call: Expr, domain: IndexDomain, attempt: Attempt) -> Expr | None:
    """Abel's summation of w(k)*F(k), where F(k + 1) - F(k) is known and the sum W of w has a formula."""
    k, record = domain.index, record_of(call)
    assert record.difference is not None
    position = record.difference.position
    others = call.args[:position] + call.args[position + 1 :]
    if slope_of(call.args[position], k) != 1 or any(x.has(k) for x in others) or not record.admits(call):
        return None
    ratio, rest = map(S, record.difference.ratio_and_rest(*call.args))
    if ratio != 1 or not weight.is_polynomial(k):
        return None
    count = Dummy("count", integer=True, nonnegative=True)
    primitive = attempt.derive(Statement(weight, k, S.Zero, count - 1)).bare.xreplace({count: k})
    value = shifted(primitive * call, k, domain.upper + 1) - shifted(primitive * call, k, domain.lower)
    domain.require_finite(rest)
    for kernel, own in weights_of(-primitive.xreplace({k: k + 1}) * rest, k).items():
        if kernel == 1:
            part = attempt.derive(Statement(own, k, domain.lower, domain.upper)).exact
        elif (part := named_sum(own, kernel, domain, attempt)) is None:
            return None
        value += part
    return None if value.has(UNEVALUATED) else value
