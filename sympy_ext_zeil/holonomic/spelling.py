"""Sequences under other names, respelled as those that have recurrences, with the same values."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import (
    Dummy,
    EulerGamma,
    Expr,
    Integral,
    Mul,
    Product,
    S,
    Sum,
    Symbol,
    assoc_laguerre,
    binomial,
    factorial,
    harmonic,
    hyper,
    jacobi,
    polygamma,
    rf,
    zeta,
)

from ..terms.reading.linearity import is_linear_in

_KINDS = (Product, polygamma, hyper, assoc_laguerre, jacobi)


def respelled(expr: Expr, variables: Sequence[Symbol]) -> Expr:
    """What is constant in the variables and the indices of sums stays as it is, but for a Product."""
    if not expr.has(*_KINDS):
        return expr
    varying = [*variables, *(index for total in expr.atoms(Sum) for index in total.variables)]
    # Integrals have recurrences of their own for these functions.
    kept = {
        call
        for integral in expr.atoms(Integral)
        for call in integral.atoms(*_KINDS) - integral.atoms(Product)
    }
    return expr.replace(
        lambda part: isinstance(part, _KINDS) and part not in kept, lambda call: _respelled(call, varying)
    )


def _respelled(call: Expr, varying: Sequence[Symbol]) -> Expr:
    if isinstance(call, Product):
        return _as_factorials(call)
    if isinstance(call, polygamma):
        return (
            _as_harmonic(call)
            if call.args[0].is_Integer and call.args[0] >= 0 and call.has(*varying)
            else call
        )
    parameters = call.args[:2] if isinstance(call, hyper) else call.args[1:-1]
    return _as_sum(call) if any(parameter.has(*varying) for parameter in parameters) else call


def _as_harmonic(call: polygamma) -> Expr:
    order, argument = call.args
    if order == 0:
        return harmonic(argument - 1) - EulerGamma
    return (-1) ** order * factorial(order) * (harmonic(argument - 1, order + 1) - zeta(order + 1))


def _as_sum(call: Expr) -> Expr:
    """The definition. A recurrence in the degree alone does not move the parameters."""
    j, (degree, *_, x) = Dummy("j", integer=True), call.args
    if isinstance(call, assoc_laguerre):
        return Sum(binomial(degree + call.args[1], degree - j) * (-x) ** j / factorial(j), (j, 0, degree))
    if isinstance(call, jacobi):
        weight = binomial(degree + call.args[1], degree - j) * binomial(degree + call.args[2], j)
        return Sum(weight * (x - 1) ** j * (x + 1) ** (degree - j) / 2**degree, (j, 0, degree))
    above, below = (Mul(*(rf(parameter, j) for parameter in row)) for row in (call.ap, call.bq))
    return Sum(above / below * x**j / factorial(j), (j, 0, S.Infinity))


def _as_factorials(product: Product) -> Expr:
    """Linear factors become powers and rising factorials, and the others stay in a Product."""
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
        if lower.is_Integer or not factor.is_polynomial(index):
            return Product(factor, (index, lower, upper))
        # It is irreducible, and so has no integer zero to divide by.
        return Product(factor, (index, 1, upper)) / Product(factor, (index, 1, lower - 1))
    slope, count = factor.diff(index), (upper - lower + 1).expand()
    if slope.could_extract_minus_sign():  # from the other end, where a decreasing factor is least
        slope, lower = -slope, upper
    first = (factor.xreplace({index: lower}) / slope).expand()
    return slope**count * (factorial(count) if first == 1 else rf(first, count))
