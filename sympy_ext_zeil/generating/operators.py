"""Terms with coefficient operators: the form in which sums are done."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from sympy import Add, Expr, Mul, S, expand_mul, factorial

from .kernels import FormalKernel, T, products
from .validity import Assumptions


class Coefficient(NamedTuple):
    """The coefficient of t**index in the kernel. It has a value at every integer index."""

    index: Expr
    kernel: FormalKernel

    def has(self, *symbols: Expr) -> bool:
        parts = (self.index, self.kernel.exponent, *(x for pair in self.kernel.powers for x in pair))
        return any(part.has(*symbols) for part in parts)

    def at(self, values: Mapping[Expr, Expr]) -> Coefficient:
        return Coefficient(expand_mul(self.index.xreplace(values)), self.kernel.at(values))

    def last_index(self, region: Assumptions) -> Expr | None:
        """The degree of a kernel that is a polynomial."""
        degree = self.kernel.degree
        is_whole = degree is not None and all(b == T or region.grants(p) for b, p in self.kernel.powers)
        return degree if is_whole else None


class OperatorTerm(NamedTuple):
    """A product of coefficients, with a factor in which 1/factorial(j) is 0 for a negative integer j."""

    scalar: Expr
    coefficients: tuple[Coefficient, ...] = ()

    def times(self, other: OperatorTerm) -> OperatorTerm:
        return OperatorTerm(self.scalar * other.scalar, self.coefficients + other.coefficients)


def extracted(index: Expr, function: Expr) -> list[OperatorTerm]:
    """The coefficient of t**index in a function of t."""
    found = []
    for constant, kernel in products(function):
        shift = dict(kernel.powers).get(T, S.Zero)
        rest = FormalKernel(kernel.exponent, tuple(pair for pair in kernel.powers if pair[0] != T))
        found.append(OperatorTerm(constant, (Coefficient(expand_mul(index - shift), rest),)))
    return found


def multiplied(first: Iterable[OperatorTerm], second: Sequence[OperatorTerm]) -> list[OperatorTerm]:
    return [one.times(other) for one in first for other in second]


def scaled(terms: Iterable[OperatorTerm], scalar: Expr) -> list[OperatorTerm]:
    return multiplied(terms, [OperatorTerm(S(scalar))])


def cleaned(terms: Iterable[OperatorTerm], region: Assumptions) -> list[OperatorTerm]:
    """Without the terms that vanish, and with factorials for the coefficients of exp(t) and (1 + t)**m."""
    found = []
    for scalar, coefficients in terms:
        values = {c: _plain_value(c, region) for c in coefficients}
        scalar *= Mul(*(value for c in coefficients if (value := values[c]) is not None))
        if scalar != 0:
            found.append(OperatorTerm(scalar, tuple(c for c in coefficients if values[c] is None)))
    return found


def _plain_value(coefficient: Coefficient, region: Assumptions) -> Expr | None:
    index, kernel = coefficient
    if region.grants(kernel.valuation - index - 1):
        return S.Zero
    degree = coefficient.last_index(region)
    if degree is not None and region.grants(index - degree - 1):
        return S.Zero
    if index == 0 and kernel.valuation == 0 and all(b.xreplace({T: 0}) == 1 for b, _ in kernel.powers):
        return S.One
    if not kernel.powers and (rate := kernel.exponent / T).is_Rational and rate:
        return rate**index / factorial(index)
    if degree is not None and len(kernel.powers) == 1 and (rate := (kernel.powers[0][0] - 1) / T).is_Rational:
        return rate**index * factorial(degree) / (factorial(index) * factorial(degree - index))
    return None


def merged(terms: Iterable[OperatorTerm]) -> list[OperatorTerm]:
    """With one kernel for all coefficients at the same index, so that their poles may cancel."""
    functions, others = defaultdict(list), []
    for term in terms:
        if len(term.coefficients) == 1:
            ((index, kernel),) = term.coefficients
            shift, rest = index.as_coeff_Add()
            functions[rest].append(term.scalar * kernel.expr / T**shift)
        else:
            others.append(term)
    return others + [term for index, parts in functions.items() for term in extracted(index, Add(*parts))]
