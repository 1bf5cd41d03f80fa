"""Whether all terms from the first on are defined, in one case of the parameters."""

from __future__ import annotations

import sympy
from sympy import Dummy, Expr, S, Symbol, exp, log

from ...numerics.tails.zeros import doubtful_indices
from ...runtime.errors import UndecidedError, brief
from ...special.lookup import gamma_factors, record_of
from ...terms.constants import is_defined
from ...terms.linear_factors import linear_factors
from ...terms.qfunctions import qpochhammer
from .cases import ParameterCase

# With a fixed start, a zero of these lasts, so that the expansion of the term shows it.
_RUNNING = (sympy.rf, sympy.ff, sympy.binomial, qpochhammer)
_TOTAL = (
    sympy.Abs,
    sympy.sign,
    sympy.floor,
    sympy.ceiling,
    sympy.Max,
    sympy.Min,
    sympy.re,
    sympy.im,
    sympy.Mod,
)


def are_defined(term: Expr, index: Symbol, lower: Expr, case: ParameterCase) -> bool:
    """Whether the term is finite at lower, lower + 1, ... Raises UndecidedError without a proof."""
    k = Dummy(index.name, integer=True, nonnegative=True)
    term = term.xreplace({index: k + lower})
    if not is_defined(term):
        return False
    for place in _Search(k, case).suspects(term):
        if case.is_natural(place) and not (place.is_number and _is_finite(term.subs(k, place), case)):
            return False
    return _is_finite(term, case)


def _is_finite(value: Expr, case: ParameterCase) -> bool:
    """Whether its constants are. SymPy leaves 0**p as it is."""
    powers = (p for p in value.atoms(sympy.Pow) if not p.exp.is_nonnegative and not p.base.atoms(Dummy))
    return is_defined(value) and not any(
        case.is_zero(p.base) and (p.exp.atoms(Dummy) or not (case.sign(p.exp) > 0 or case.is_zero(p.exp)))
        for p in powers
    )


class _Search:
    """Finds finitely many values of k outside which a term is finite."""

    def __init__(self, k: Symbol, case: ParameterCase) -> None:
        self._k, self._case = k, case

    def suspects(self, expr: Expr) -> list[Expr]:
        if not expr.has(self._k) or expr.is_Atom:
            return []
        try:
            return self._by_parts(expr)
        except UndecidedError:
            if (indices := doubtful_indices(expr, self._k, 0)) is None:
                raise
            return self._exact(expr, indices)

    def _exact(self, expr: Expr, indices: list[int]) -> list[Expr]:
        """Indices at which no ball could tell. Each must show its nature when it is put in."""
        if any(is_defined(value := expr.subs(self._k, i)) and not value.is_finite for i in indices):
            raise UndecidedError(f"it is not known whether {brief(expr)} is always defined")
        return [S(i) for i in indices]

    def _by_parts(self, expr: Expr) -> list[Expr]:
        record, first = record_of(expr), expr.args[0]
        if expr.is_Pow and gamma_factors(first) and expr.exp.is_negative and len(first.args) == 1:
            return self.suspects(first.args[0])
        if not all(isinstance(x, Expr) for x in expr.args):
            raise UndecidedError(f"it is not known whether {brief(expr)} is always defined")
        inner = [place for x in expr.args for place in self.suspects(x)]
        if isinstance(expr, log) or expr.is_Pow:
            is_safe = expr.is_Pow and (expr.exp.is_nonnegative or not first.has(self._k))
            return inner if is_safe else inner + self._places(first, S.Zero)
        if expr.is_Add or expr.is_Mul or isinstance(expr, _TOTAL):
            return inner
        if isinstance(expr, _RUNNING) and all(x.is_integer and x.is_nonnegative for x in [expr.args[-1]]):
            return inner
        if isinstance(expr, sympy.harmonic | sympy.fibonacci | sympy.lucas) and first.is_nonnegative:
            return inner
        if gammas := gamma_factors(expr):
            return inner + [place for x, power in gammas if power > 0 for place in self._gamma_pole(x)]
        if record.definition and not record.special_value:
            return self.suspects(record.definition(*expr.args))
        if record.cuts is not None and len(expr.args) == 1 and all(pole.step == 0 for pole in record.poles):
            return inner + [place for pole in record.poles for place in self._places(first, S(pole.first))]
        raise UndecidedError(f"it is not known whether {brief(expr)} is always defined")

    def _gamma_pole(self, x: Expr) -> list[Expr]:
        """With a whole positive slope, a later pole implies one at the start."""
        slope = x.diff(self._k)
        if x.is_positive:
            return []
        if not (slope.is_Integer and slope > 0):
            raise UndecidedError(f"it is not known whether gamma({brief(x)}) is always defined")
        start = x.xreplace({self._k: S.Zero})
        if start.is_number:
            return [S(i) for i in range(-start // slope + 1)] if start.is_Integer else []
        return [Dummy(integer=True, nonnegative=True)] if self._case.is_natural(-start) else []

    def _places(self, expr: Expr, value: Expr) -> list[Expr]:
        """Values of k, among which are all naturals at which the expression takes the value."""
        k, gap = self._k, expr - value
        if not expr.has(k) or gap.is_zero is False or gap.expand().is_zero is False:
            return []
        if gap.is_rational_function(k) and (found := linear_factors(gap, k, only_integers=True)) is not None:
            if self._case.is_zero(found.scale):
                return [S.Zero]
            return [-offset for offset, count in found.offsets.items() if count > 0]
        if (places := self._by_inversion(expr, value)) is not None:
            return places
        if (indices := doubtful_indices(1 / gap, k, 0)) is None:
            raise UndecidedError(f"it is not known where {brief(gap)} is 0")
        return self._exact(1 / gap, indices)

    def _by_inversion(self, expr: Expr, value: Expr) -> list[Expr] | None:
        k, first = self._k, expr.args[0]
        if expr.is_Add or expr.is_Mul:
            constant, rest = expr.as_independent(k, as_Add=expr.is_Add)
            if rest != expr:
                if expr.is_Mul and self._case.is_zero(constant):
                    return [S.Zero]
                return self._places(rest, value - constant if expr.is_Add else value / constant)
        if isinstance(expr, log):
            return self._places(first, exp(value))
        if value == 0 and (expr.is_Mul or expr.is_Pow or isinstance(expr, sympy.Abs)):
            return [
                place for x in (expr.args if expr.is_Mul else [first]) for place in self._places(x, value)
            ]
        if value == 0 and (isinstance(expr, exp | sympy.gamma | sympy.factorial)):
            return []
        if value == 0 and isinstance(expr, _RUNNING) and not first.has(k):
            return []
        if value == 0 and isinstance(expr, sympy.sin | sympy.cos) and first.is_rational:
            return self._places(first, value)  # since pi is irrational
        base, exponent = expr.as_base_exp()
        if exponent == 1 or (base.has(k) and exponent.has(k)):
            return None
        if abs(value) == 1 and base.has(k) and base.is_nonnegative and self._case.sign(exponent):
            return self._places(base, S.One)
        if base.has(k) or not exponent.is_real:
            is_real = base.is_nonnegative and exponent.is_Rational
            return self._places(base, value ** (1 / exponent)) if is_real and value.is_number else None
        if abs(value) == 1 and (self._case.is_zero(base) or self._case.sign(log(base))):
            return self._places(exponent, S.Zero)
        if base.is_positive and not self._case.is_zero(base - 1) and not self._case.is_zero(value):
            return self._places(exponent, log(value, base))
        return None
