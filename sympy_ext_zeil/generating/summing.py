"""Summation under the coefficient operator, by the rule of substitution.

The sum over k of ([s**k] F(s)) * [t**n] G(t)*B(t)**k is [t**n] G(t)*F(B(t)), provided that B(0) = 0 or
that F is a polynomial. The first factor is called the carrier and the second the host. With B = t the sum is
a convolution.

Reference: G. P. Egorychev, *Integral Representation and the Computation of Combinatorial Sums*, chapter 1.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Dummy, Expr, Piecewise, S, Sum, Symbol, binomial, exp, expand_mul

from ..formulas.rules import NoClosedForm
from ..sums.statement import Statement
from ..terms.constants import is_defined
from .carriers import INDEX, Carrier, step_of, weighted
from .kernels import GEOMETRIC, FormalKernel, T, order, products
from .operators import Coefficient, OperatorTerm, cleaned, extracted, multiplied, scaled
from .validity import Assumptions, IndexRange, slope
from .weights import weight

#: The value of a hypergeometric sum.
Solver = Callable[[Statement], Expr]

_ONE = Coefficient(S.Zero, FormalKernel())


def summed(term: OperatorTerm, limits: IndexRange, region: Assumptions, solve: Solver) -> list[OperatorTerm]:
    """The sum of a term over a range whose lower limit is finite. The region is the one outside the sum."""
    k = limits.index
    moving = [c for c in term.coefficients if c.has(k)]
    if len(moving) > 2:
        raise NoClosedForm("the term is a product of too many coefficients")
    constant, _, ratio, extra = split = weight(term.scalar, k, region, 2 - len(moving))
    fixed = OperatorTerm(constant, tuple(c for c in term.coefficients if not c.has(k)))
    found = []
    for scalar, fraction in split.fractions(k, region):
        scale, fraction, coefficients = _without_pole(fraction, [*moving, *extra], k, region)
        total = _Summation(limits, ratio, fraction, region, solve).of(coefficients)
        found += multiplied(total, [fixed.times(OperatorTerm(scalar * scale))])
    return cleaned(found, region)


def _without_pole(
    fraction: Expr, coefficients: list[Coefficient], k: Symbol, region: Assumptions
) -> tuple[Expr, Expr, list[Coefficient]]:
    """Beside another coefficient, [t**n] B**(k + a)/(k + a) becomes [t**(n - 1)] B**(k + a - 1)*B'/n."""
    for i, (index, kernel) in enumerate(coefficients if len(coefficients) == 2 else ()):
        if kernel.exponent == 0 and len(kernel.powers) == 1 and not index.has(k):
            ((base, power),) = kernel.powers
            if power * fraction == 1 and order(base) and region.holds(index - 1):
                (scale, lower), *others = extracted(index - 1, base ** (power - 1) * base.diff(T))
                if not others:
                    return scale / index, S.One, [*coefficients[:i], *lower, *coefficients[i + 1 :]]
    return S.One, fraction, coefficients


@dataclass(frozen=True)
class _Summation:
    """Sums of coefficients times ``ratio**k*fraction``, where the fraction is a polynomial or 1/(k + a)."""

    limits: IndexRange
    ratio: Expr
    fraction: Expr
    region: Assumptions
    solve: Solver

    @property
    def k(self) -> Symbol:
        return self.limits.index

    def of(self, coefficients: list[Coefficient]) -> list[OperatorTerm]:
        k, lower, upper = self.limits
        if len(coefficients) == 2:
            # A polynomial weight differentiates the carrier, which raises the order of its poles.
            is_weighted = self.fraction.is_polynomial(k) and self.fraction.has(k)
            first, second = sorted(
                coefficients,
                key=lambda c: (is_weighted and bool(c.kernel.powers), not slope(c.index, k).is_positive),
            )
            pairs = [(first, second), (second, first)]
        else:
            (only,) = coefficients or [_ONE]
            if self.fraction.is_polynomial(k) and not upper.is_infinite:
                return self._geometric(only)
            pairs = [(Coefficient(k - lower, GEOMETRIC), only), (only, _ONE)]
        failure = NoClosedForm("no factor of the term has a generating function in the index")
        for one, host in pairs:
            try:
                if (carrier := Carrier.of(one, k)) is not None:
                    return self._by_substitution(carrier, one, host)
            except NoClosedForm as error:
                failure = error
        raise failure

    def _geometric(self, host: Coefficient) -> list[OperatorTerm]:
        k, lower, upper = self.limits
        step = self.ratio * step_of(host.kernel, k) / T ** slope(host.index, k)
        if not step.has(T):
            raise NoClosedForm("a part of the sum has no coefficient in it")
        polynomial = expand_mul(self.fraction.xreplace({k: lower + INDEX}))
        function = weighted((1 - T ** (upper - lower + 1)) / (1 - T), T, polynomial, INDEX)
        index, kernel = host.at({k: lower})
        return scaled(extracted(index, kernel.expr * function.xreplace({T: step})), self.ratio**lower)

    def _by_substitution(self, carrier: Carrier, one: Coefficient, host: Coefficient) -> list[OperatorTerm]:
        moved, root = host.at({self.k: carrier.position}), carrier.root(self.ratio)
        falls = slope(moved.index, INDEX)
        if not all(
            x.is_integer for x in (falls, *(slope(p, INDEX) for b, p in moved.kernel.powers if order(b)))
        ):
            raise NoClosedForm("the step of the host has no square root")
        step = root * step_of(moved.kernel, INDEX) / T**falls
        places = self._extension(carrier, one, moved)
        index, kernel = moved.at({INDEX: S.Zero})
        if self._is_differenced(carrier, one, moved):
            total = self._by_differences(carrier, Coefficient(index, kernel), step)
        else:
            total = self._composed(carrier, Coefficient(index, kernel), step, root)
        found = scaled(total, root**-carrier.offset)
        for place in places:
            if is_defined(scalar := self.fraction.xreplace({self.k: place})):
                self.region.avoid_poles(scalar)
                found.append(
                    OperatorTerm(
                        -scalar * self.ratio**place, (one.at({self.k: place}), host.at({self.k: place}))
                    )
                )
        return found

    def _extension(self, carrier: Carrier, one: Coefficient, host: Coefficient) -> list[Expr]:
        """The k outside the range whose terms the generating function includes. The host is in terms of i."""
        low, high = carrier.ends(self.limits)
        if low.is_infinite:
            raise NoClosedForm("the terms do not begin anywhere")
        places = carrier.outside(low, -1, [carrier.kernel.valuation - INDEX], self.region)
        degree = one.last_index(self.region) if carrier.phi == 1 else None
        margins = [] if degree is None else [INDEX - degree]
        if (growth := slope(margin := host.kernel.valuation - host.index, INDEX)).is_positive:
            margins.append(margin)
        if not high.is_infinite:
            return places + carrier.outside(high, 1, margins, self.region)
        # An entire function may be expanded about any point.
        is_entire = (
            carrier.phi == 1 and not carrier.kernel.powers and carrier.kernel.exponent.is_polynomial(T)
        )
        if not margins and not (is_entire and growth == 0):
            raise NoClosedForm("the series does not terminate")
        return places

    def _composed(self, carrier: Carrier, host: Coefficient, step: Expr, root: Expr) -> list[OperatorTerm]:
        function, (index, kernel) = carrier.function(self.fraction, self.k), host
        if carrier.phi != 1:
            if products(carrier.variable.xreplace({T: root * T}) - step):
                raise NoClosedForm("the inverse function has no closed form")
            step = root * T
        if step == root * T and not root.is_Rational and not kernel.powers:
            # The scale goes to the exponential, where it is part of a polynomial's argument.
            rest = kernel.expr.xreplace({T: T / root})
            return scaled(extracted(index, rest * carrier.at(function, T)), root**index)
        return extracted(index, kernel.expr * carrier.at(function, step))

    def _is_differenced(self, carrier: Carrier, one: Coefficient, host: Coefficient) -> bool:
        """Whether this is the sum of (-1)**i*binomial(m, i)*u**i/(i + b), with an exponential u."""
        if self.fraction.is_polynomial(self.k) or self.ratio != -1 or abs(carrier.stride) != 1:
            return False
        is_binomial = [base for base, _ in one.kernel.powers] == [1 + T] and one.kernel.exponent == 0
        is_exponential = not Coefficient(host.index, FormalKernel(S.Zero, host.kernel.powers)).has(INDEX)
        return is_binomial and is_exponential and carrier.phi == 1 and one.last_index(self.region) is not None

    def _by_differences(self, carrier: Carrier, host: Coefficient, step: Expr) -> list[OperatorTerm]:
        """With u = exp(c*t), that sum P solves P' + b*c*P = c*(1 - u)**m, which is 0 below the order m.

        So its first m + 1 coefficients follow from P(0), a hypergeometric sum.
        """
        (index, kernel), length = host, carrier.kernel.powers[0][1]
        shift, rate = carrier.pole(self.fraction, self.k), step.diff(T).xreplace({T: S.Zero}) * -1
        is_regular = (
            shift == 0 or self.region.grants(shift - 1) or not all(s.is_integer for s in shift.free_symbols)
        )
        if not is_regular or step != -exp(rate * T):
            raise NoClosedForm("the pole is inside the range")
        if rate != 0 and not self.region.grants(length + kernel.valuation - index):
            raise NoClosedForm("the order of the difference is too low")
        m, b = Dummy("m", integer=True, nonnegative=True), Dummy("b", positive=True) if shift != 0 else S.Zero
        first = self.solve(
            Statement((-1) ** INDEX * binomial(m, INDEX) / (INDEX + b), INDEX, S(int(b == 0)), m)
        )
        if first.has(Sum, Piecewise):
            raise NoClosedForm("a hypergeometric sum has no closed form")
        first = first.xreplace({m: length, b: shift})
        function = first - rate * T if shift == 0 else first * exp(-shift * rate * T)
        return extracted(index, carrier.stride * kernel.expr * function)
