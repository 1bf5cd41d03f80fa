"""SymPy's own algorithms, for the sums to which the method does not apply."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from sympy import Expr, Sum
from sympy.polys.polyerrors import BasePolynomialError

from .. import budget
from ..errors import ZeilbergerError
from .guard import counterexample
from .statement import Statement

_SIZES = (0, 1, 2, 3, 4, 5, 8, 13, -1, -2, -5)


def by_sympy(statement: Statement) -> Expr:
    """SymPy's answer if it agrees with term-by-term sums, and otherwise the Sum."""
    unevaluated = statement.as_sum()
    try:
        with _under_deadline():
            answer = unevaluated.doit(deep=False)
    except ZeilbergerError:
        raise
    except (ArithmeticError, BasePolynomialError, NotImplementedError, TypeError, ValueError):
        # None of our code runs in there. SymPy raises these on sums that are merely too hard for it.
        return unevaluated
    finally:
        budget.checkpoint()
    if isinstance(answer, Sum) or counterexample(statement, answer, _SIZES) is not None:
        return unevaluated
    return answer


@contextmanager
def _under_deadline() -> Iterator[None]:
    """SymPy has no checkpoints, so look at the clock on each call. The hook is this thread's alone."""
    if not budget.has_deadline() or sys.getprofile() is not None:
        yield
        return
    sys.setprofile(lambda frame, event, argument: budget.checkpoint() if event == "call" else None)
    try:
        yield
    finally:
        sys.setprofile(None)
