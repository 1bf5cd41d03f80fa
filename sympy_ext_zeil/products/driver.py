"""What ``product(..., method=...)`` does with a Product: it hands it to the rules."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Expr, Product, Sum

from ..formulas.confirming import policy
from ..formulas.rules import Failure
from ..runtime import sympy_calls


def evaluate(
    whole: Product, prepare: Callable[[Expr], Expr], solve_sum: Callable[[Sum], Expr], *, conditions: bool
) -> Expr:
    """The value of a Product, or the Product itself if no rule finds one."""
    problem = Product(prepare(whole.function), *whole.limits)
    return policy.by_sympy(problem, lambda product: sympy_calls.doit(product, deep=False))


def failures(
    whole: Product, prepare: Callable[[Expr], Expr], solve_sum: Callable[[Sum], Expr]
) -> list[Failure]:
    """Why each rule that was tried on the Product had no answer."""
    return []
