"""Whether an infinite product converges, by proof."""

from __future__ import annotations

from sympy import Basic, Product, Sum, log

from ..series.convergent import of_sum


def of_product(product: Product, carry: bool) -> Basic:
    """True, false, or the exact condition on the parameters. Raises UndecidedError without a proof."""
    return of_sum(Sum(log(product.function), *product.limits), carry)
