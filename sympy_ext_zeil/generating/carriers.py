"""The generating function of a coefficient whose index runs with the index of summation."""

from __future__ import annotations

from dataclasses import dataclass

from sympy import Add, Dummy, Expr, Mul, S, Symbol, exp, expand_mul, log

from ..algebra.ring import factor
from ..formulas.rules import NoClosedForm
from ..formulas.simplifying.radicals import any_root
from .kernels import FormalKernel, T, order, products
from .operators import Coefficient
from .primitives import primitive
from .validity import Assumptions, IndexRange, slope

#: The index of the carrier's coefficients.
INDEX = Dummy("i", integer=True)

# So many terms are added or taken away, at most, to reach the natural end of a range.
MOST_EXTRA_TERMS = 6
#: Each degree of a polynomial factor costs a derivative.
HIGHEST_DEGREE = 8


def step_of(kernel: FormalKernel, k: Symbol) -> Expr:
    """The function by which the kernel is multiplied when k rises by 1."""
    if any(base.has(k) for base, _ in kernel.powers):
        raise NoClosedForm("the index of summation is in the base of a kernel")
    return exp(slope(kernel.exponent, k)) * Mul(*(base ** slope(power, k) for base, power in kernel.powers))


def weighted(function: Expr, variable: Expr, polynomial: Expr, index: Symbol) -> Expr:
    """From the sum of a(i)*z**i to that of p(i)*a(i)*z**i, where the sum and z are functions of t."""
    if polynomial.as_poly(index).degree() > HIGHEST_DEGREE:
        raise NoClosedForm("the polynomial factor has too high a degree")
    euler = factor(variable / variable.diff(T))
    terms = []
    for count, number in enumerate(reversed(polynomial.as_poly(index).all_coeffs())):
        if count:
            function = Add(*(scale * kernel.expr for scale, kernel in products(euler * function.diff(T))))
        terms.append(number * function)
    return Add(*terms)


@dataclass(frozen=True)
class Carrier:
    """The sequence a(i) = [t**i] F(t)*phi(t)**i, at the indices i = stride*k + offset.

    By Lagrange's inversion formula, the sum of a(i)*z**i is F/(1 - t*phi'/phi) at the t with z = t/phi(t).
    Most often phi is 1.
    """

    kernel: FormalKernel
    phi: Expr
    stride: int
    offset: Expr

    @classmethod
    def of(cls, coefficient: Coefficient, k: Symbol) -> Carrier | None:
        stride, offset = slope(coefficient.index, k), coefficient.index.xreplace({k: S.Zero})
        if stride not in (1, -1, 2, -2) or (abs(stride) == 2 and not (offset.is_even or offset.is_odd)):
            return None
        kernel = coefficient.kernel.at({k: (INDEX - offset) / stride})
        phi = step_of(kernel, INDEX)
        if phi != 1 and (abs(stride) == 2 or any(order(b) and p.has(INDEX) for b, p in kernel.powers)):
            return None
        return cls(kernel.at({INDEX: S.Zero}), phi, int(stride), offset)

    @property
    def position(self) -> Expr:
        """The index of summation in terms of i."""
        return (INDEX - self.offset) / self.stride

    @property
    def variable(self) -> Expr:
        """z as a function of t."""
        return T / self.phi

    def root(self, ratio: Expr) -> Expr:
        """A number c with ratio**k = c**(i - offset)."""
        return (any_root(ratio, 2) if abs(self.stride) == 2 else ratio) ** (1 if self.stride > 0 else -1)

    def ends(self, limits: IndexRange) -> tuple[Expr, Expr]:
        """The k with the least i, and that with the greatest."""
        return (limits.lower, limits.upper) if self.stride > 0 else (limits.upper, limits.lower)

    def outside(self, end: Expr, outwards: int, margins: list[Expr], region: Assumptions) -> list[Expr]:
        """The k beyond an end of the range, up to where one of the margins is positive for good.

        A margin is a form in i. ``outwards`` is 1 if i rises beyond that end, and else -1.
        """
        step = outwards if self.stride > 0 else -outwards
        margins = [margin for margin in margins if (slope(margin, INDEX) * outwards).is_positive]
        for count in range(MOST_EXTRA_TERMS + 1):
            place = {INDEX: self.stride * (end + step * (count + 1)) + self.offset}
            if any(region.grants(margin.xreplace(place) - 1) for margin in margins):
                return [end + step * (i + 1) for i in range(count)]
        if outwards < 0 or not margins or region.ranges:
            raise NoClosedForm("the range ends before the terms do")
        # Such as stirling2(n, k) up to m, which is the whole row if m >= n.
        region.require(margins[-1].xreplace({INDEX: self.stride * (end + step) + self.offset}) - 1)
        return []

    def function(self, fraction: Expr, k: Symbol) -> Expr:
        """The sum of r(k)*a(i)*z**i over all i, in terms of t, and as yet without regard to the stride.

        The function r is a polynomial, or is 1/(k + a). The term at its pole is left out.
        """
        slowing = factor(1 - T * self.phi.diff(T) / self.phi)
        if fraction.is_polynomial(k):
            polynomial = expand_mul(fraction.xreplace({k: self.position}))
            return weighted(self.kernel.expr / slowing, self.variable, polynomial, INDEX)
        shift = self.pole(fraction, k)
        if shift == 0 and self.phi != 1 and not self.kernel.powers:
            # The term that is left out would be log(z), not log(t).
            return self.stride * (primitive(self.kernel.expr / T) + log(self.phi))
        if not shift.is_Integer or (self.phi != 1 and shift + self.kernel.valuation < 1):
            raise NoClosedForm("the generating function is an integral with no closed form")
        return self.stride * primitive(self.kernel.expr * self.variable**shift / T) / self.variable**shift

    def pole(self, fraction: Expr, k: Symbol) -> Expr:
        """The b with 1/(k + a) = stride/(i + b)."""
        return expand_mul(self.stride / fraction.xreplace({k: self.position}) - INDEX)

    def at(self, function: Expr, value: Expr) -> Expr:
        """The function at a value of t, with only those i that the stride reaches."""
        if abs(self.stride) == 1:
            return function.xreplace({T: value})
        sign = 1 if self.offset.is_even else -1
        return (function.xreplace({T: value}) + sign * function.xreplace({T: -value})) / 2
