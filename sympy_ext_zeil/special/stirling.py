"""The Stirling numbers as SymPy functions, whose arguments may be symbols."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sympy import Expr, Function, Integer, S

from ..algebra.backend import Int
from ..runtime.errors import LimitExceededError, ZeilbergerError, brief

#: FLINT cannot be interrupted, and takes minutes beyond this first argument.
MOST_ELEMENTS = 10**5


class StirlingNumber(Function):  # type: ignore[misc]
    """The base of `stirling1` and `stirling2`. Both are 0 outside the triangle 0 <= k <= n."""

    is_commutative = True
    _exact: Callable[[int, int], Int]
    _letter: str

    @classmethod
    def eval(cls, n: Expr, k: Expr) -> Expr | None:
        for argument in (n, k):
            if argument.is_number and argument.is_integer is False and argument.is_finite:
                raise ZeilbergerError(
                    f"the arguments of {cls.__name__} must be integers, not {brief(argument)}"
                )
        if n.is_negative or k.is_negative or (k - n).is_positive:
            return S.Zero
        if n == k and n.is_nonnegative:
            return S.One
        if k.is_zero and n.is_positive:
            return S.Zero
        if not (n.is_Integer and k.is_Integer):
            return None
        if n > MOST_ELEMENTS:
            raise LimitExceededError(f"{cls.__name__}({brief(n)}, {brief(k)}) is too large to compute")
        return Integer(int(cls._exact(int(n), int(k))))

    def _eval_is_integer(self) -> bool | None:
        return all(argument.is_integer for argument in self.args) or None

    def _eval_evalf(self, prec: int) -> None:
        return None

    @classmethod
    def _imp_(cls, n: Any, k: Any) -> Any:
        """The value for ``lambdify``: a Python integer, or an array of them."""
        if getattr(n, "ndim", 0) or getattr(k, "ndim", 0):
            numpy = __import__("numpy")  # present, since an argument is an array
            return numpy.frompyfunc(cls._imp_, 2, 1)(n, k)
        return int(cls(*(int(x) if x == int(x) else x for x in (n, k))))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        n, k = map(printer._print, self.args)
        return self._letter + ("" if exp is None else f"^{{{exp}}}") + rf"\left({n}, {k}\right)"


class stirling1(StirlingNumber):
    r"""The signed Stirling number of the first kind :math:`s(n, k) = n!\,[t^n] \log(1 + t)^k / k!`.

    Its absolute value counts the permutations of n elements with k cycles. It is 0 unless 0 <= k <= n.

    >>> from sympy_ext_zeil import stirling1
    >>> [stirling1(4, k) for k in range(5)]
    [0, -6, 11, -6, 1]
    """

    _exact = staticmethod(Int.stirling_s1)
    _letter = "s"


class stirling2(StirlingNumber):
    r"""The Stirling number of the second kind :math:`S(n, k) = n!\,[t^n] (e^t - 1)^k / k!`.

    It counts the partitions of a set of n elements into k blocks. It is 0 unless 0 <= k <= n.

    >>> from sympy_ext_zeil import stirling2
    >>> [stirling2(4, k) for k in range(5)]
    [0, 1, 7, 6, 1]
    """

    _exact = staticmethod(Int.stirling_s2)
    _letter = "S"

    def _eval_is_nonnegative(self) -> bool | None:
        return self._eval_is_integer()
