"""Whether an infinite product converges, by proof. With parameters, the answer is the exact condition.

A product converges if all its factors are defined, and the product of the late ones has a finite limit other
than 0. So finitely many factors may be 0, but a product that only tends to 0 diverges.
"""

from __future__ import annotations

from sympy import Basic, Expr, Product, Symbol, log

from ..series.convergence_proofs.cases import ParameterCase
from ..series.convergent import Prepare, of_problem, tail_converges, tail_vanishes


def of_product(product: Product, prepare: Prepare) -> Basic:
    """True, false, or the exact condition on the parameters. Raises UndecidedError without a proof.

    >>> from sympy import Product, Symbol, oo
    >>> k, p = Symbol("k"), Symbol("p", positive=True)
    >>> of_product(Product(1 + (-1)**k/k**p, (k, 2, oo)), lambda factor: factor)
    p > 1/2
    """
    return of_problem(product, prepare, _tail_converges)


def _tail_converges(factor: Expr, k: Symbol, case: ParameterCase) -> bool:
    return tail_vanishes(factor - 1, k, case) and tail_converges(log(factor, evaluate=False), k, case)
