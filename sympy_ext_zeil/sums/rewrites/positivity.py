"""Showing from signs alone that an expression has no pole."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from sympy import Add, Expr, Piecewise, S, Symbol, binomial, ff, harmonic, im, rf

from ...special.lookup import gamma_factors


@dataclass(frozen=True)
class Signs:
    """Tests that answer True only when sure. A part without any of the ``suspects`` is taken to pass."""

    suspects: Collection[Symbol]
    #: For suspects and integers, what they are in terms of symbols whose signs SymPy knows.
    values: Mapping[Symbol, Expr]

    def is_finite(self, expr: Expr) -> bool:
        if expr.is_Symbol or not expr.has(*self.suspects):
            return True
        if isinstance(expr, Piecewise):
            return all(self.is_finite(value) for value, test in expr.args if self._value(test) is not S.false)
        if not all(map(self.is_finite, expr.args)):
            return False
        if expr.is_Pow:
            return bool(self._value(expr.exp).is_nonnegative) or self._is_nonzero(expr.base)
        if isinstance(expr, harmonic):
            return self._avoids_poles(expr.args[0] + 1)
        if isinstance(expr, binomial | rf | ff):
            count = self._value(expr.args[1])
            return bool(count.is_integer and count.is_nonnegative) or self._is_nonzero(expr)
        return bool(expr.is_Add or expr.is_Mul or self._is_nonzero(expr))

    def _is_nonzero(self, expr: Expr) -> bool:
        if not expr.has(*self.suspects):
            return True
        if expr.is_Mul or expr.is_Pow:
            return all(map(self._is_nonzero, expr.args if expr.is_Mul else [expr.base]))
        if factors := gamma_factors(expr):
            return all(self._avoids_poles(argument) for argument, _ in factors)
        return self._avoids_poles(expr) or self._avoids_poles(-expr)

    def _avoids_poles(self, argument: Expr) -> bool:
        """Whether it is none of 0, -1, -2, ..., except at special values of a generic parameter."""
        if not argument.is_rational_function():
            return False
        value = self._value(argument)
        constant, rest = value.as_coeff_Add()
        if not constant.is_Integer and rest.is_polynomial() and rest.expand().is_integer:
            return True
        slopes = (value.diff(symbol) for symbol in value.free_symbols if not symbol.is_integer)
        return is_termwise_positive(value) or any(
            is_termwise_positive(sign * x) for x in (im(value), *slopes) for sign in (1, -1)
        )

    def _value(self, expr: Expr) -> Expr:
        return expr.xreplace(self.values)


def is_termwise_positive(value: Expr) -> bool:
    """Test the sign term by term: SymPy 1.14 calls 2/(m*n + m + n + 1) - 1 positive for natural m and n."""
    parts = [Add.make_args(part.expand()) for part in value.as_numer_denom()]
    return all(any(t.is_positive for t in terms) and all(t.is_nonnegative for t in terms) for terms in parts)
