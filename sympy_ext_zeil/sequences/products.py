"""A ``Product`` of linear factors as powers and rising factorials, with the same value at all integers."""

from __future__ import annotations

from sympy import Expr, Mul, Product, S, Symbol, factorial, rf

from ..terms.reading.linearity import is_linear_in


def as_factorials(expr: Expr) -> Expr:
    """Factors of other kinds stay in a Product."""
    return expr.replace(lambda part: isinstance(part, Product), _rewritten) if expr.has(Product) else expr


def _rewritten(product: Product) -> Expr:
    result = product.function
    for index, lower, upper in product.limits:
        if (upper - lower).is_infinite or not result.is_rational_function(index):
            return product
        constant, varying = result.factor().as_independent(index, as_Add=False)
        powers = (factor.as_base_exp() for factor in Mul.make_args(varying) if factor is not S.One)
        result = constant ** (upper - lower + 1) * Mul(
            *(_of(base, index, lower, upper) ** e for base, e in powers)
        )
    return result


def _of(factor: Expr, index: Symbol, lower: Expr, upper: Expr) -> Expr:
    if not is_linear_in(factor, [index]):
        return Product(factor, (index, lower, upper))
    slope, count = factor.diff(index), (upper - lower + 1).expand()
    if slope.could_extract_minus_sign():  # from the other end, where a decreasing factor is least
        slope, lower = -slope, upper
    first = (factor.xreplace({index: lower}) / slope).expand()
    return slope**count * (factorial(count) if first == 1 else rf(first, count))
