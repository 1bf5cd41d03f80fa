"""The expansion of a SymPy expression for a large integer k, in one case of its parameters."""

from __future__ import annotations

from functools import reduce
from operator import add, mul

import sympy
from sympy import Abs, Dummy, Expr, Piecewise, S, Symbol, bernoulli, exp, factorial, gamma, log, pi
from sympy.core.relational import Relational

from ...numerics.exact import logarithm
from ...numerics.routines import DEFINITIONS, DISC
from ...numerics.tails.expanding import REDUCTIONS
from ...runtime.errors import UndecidedError, brief
from ...special.lookup import record_of
from ...terms.constants import is_defined
from ...terms.qfunctions import qpochhammer
from .cases import ParameterCase
from .expansion import AsymptoticSum
from .scale import INDEX

# So far on, SymPy sees that the logarithms of the index are positive.
_LATE = 100


class Nonzero(sympy.Function):  # type: ignore[misc]
    """A constant that is known not to be 0, though SymPy cannot see that."""

    is_zero = False


class AsymptoticsBuilder:
    """Expands expressions in one index, with ``order`` terms of each Taylor series."""

    def __init__(self, index: Symbol, case: ParameterCase, order: int) -> None:
        self._index, self._case, self._zero = index, case, AsymptoticSum(case, order)
        self._known = {index: self._zero.term(1, INDEX), DISC: self._zero.bounded(is_smooth=False)}

    def __call__(self, expr: Expr) -> AsymptoticSum:
        if expr not in self._known:
            self._known[expr] = self._expanded(expr)
        return self._known[expr]

    def _varies(self, expr: Expr) -> bool:
        return self._index in expr.free_symbols or expr.has(DISC)

    def _expanded(self, expr: Expr) -> AsymptoticSum:
        if not self._varies(expr):
            return self._zero.term(expr)
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, map(self, expr.args))
        if isinstance(expr, exp):
            return self(expr.exp).exp()
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, Piecewise):
            return self(next((value for value, test in expr.args if self._ends_true(test)), S.NaN))
        if not expr.is_Function or not all(isinstance(x, Expr) for x in expr.args):
            raise self._unknown(expr)
        for method in (self._elementary, self._factorial, self._by_taylor, self._large):
            if (expansion := method(expr)) is not None:
                return expansion
        raise self._unknown(expr)

    def _unknown(self, expr: Expr) -> UndecidedError:
        return UndecidedError(f"the growth of {brief(expr)} is not known")

    def _sign(self, expr: Expr) -> int:
        """The sign in which a real expression ends."""
        if (lead := self(expr).lead()) is None:
            return 0
        if not (lead[0].is_positive and lead[1].is_real):
            raise UndecidedError(f"the sign of {brief(expr)} is not known to settle")
        return self._case.sign(lead[1])

    def _ends_true(self, test: Expr) -> bool:
        varying = (t for t in test.atoms(Relational) if t.has(self._index))
        return self._case.holds(S(test.xreplace({t: t.func(self._sign(t.lhs - t.rhs), 0) for t in varying})))

    def _power(self, base: Expr, exponent: Expr) -> AsymptoticSum:
        if not exponent.is_integer:
            self._require_one_side(base)
        if not self._varies(exponent):
            return self(base).power(exponent)
        if self(base).lead() is None:
            return self._zero.power(S(self._sign(exponent)))
        return ((self(base).log() if self._varies(base) else self(logarithm(base))) * self(exponent)).exp()

    def _require_one_side(self, base: Expr) -> None:
        """Raises if the base may end below the cut of log, while its leading term lies on the cut."""
        if not self._varies(base) or (lead := self(base).lead()) is None:
            return
        c = lead[1]
        if c.is_extended_negative is False or (c.is_real and self._case.sign(c) > 0):
            return
        forms = (base, base / c, base.xreplace({c: Dummy(real=True)}))
        if not any(form.xreplace({self._index: self._index + _LATE}).is_extended_real for form in forms):
            raise UndecidedError(f"{brief(base)} may come close to the negative axis from below")

    def _elementary(self, call: Expr) -> AsymptoticSum | None:
        first = call.args[0]
        if isinstance(call, log):
            self._require_one_side(first)
            return self(first).log()
        if isinstance(call, Abs):
            return self(first).absolute()
        if isinstance(call, sympy.sign | sympy.Heaviside):
            return self(call.func(self._sign(first), *call.args[1:]))
        if isinstance(call, sympy.Max | sympy.Min):
            side = 1 if isinstance(call, sympy.Max) else -1
            return self(reduce(lambda a, b: a if self._sign(a - b) == side else b, call.args))
        if isinstance(call, sympy.floor | sympy.ceiling):
            return self(first + DISC)
        if isinstance(call, sympy.sin | sympy.cos) and first.is_real:
            try:
                return self._by_taylor(call) or self(REDUCTIONS[call.func](first))
            except UndecidedError:
                return self(DISC)
        return None

    def _factorial(self, call: Expr) -> AsymptoticSum | None:
        """Products with a fixed start are 0 from some index on, if one of their factors is."""
        x, length = call.args[0], call.args[-1]
        if isinstance(call, qpochhammer):
            return self._q_factorial(*call.args) if not self._varies(x + call.args[1]) else None
        kinds = (sympy.rf, sympy.ff, sympy.binomial)
        if not isinstance(call, kinds) or self._varies(x) or not length.is_integer or self._sign(length) <= 0:
            return None
        start, sign = (x, 1) if isinstance(call, sympy.rf) else (-x, (-1) ** length)
        if self._case.is_natural(-start):
            return self._zero
        divisor = factorial(length) if isinstance(call, sympy.binomial) else 1
        return self(sign * gamma(start + length) / gamma(start) / divisor)

    def _q_factorial(self, a: Expr, q: Expr, length: Expr) -> AsymptoticSum | None:
        if not self._is_large(length):
            return None
        if self._case.is_zero(q - 1):
            return self((1 - a) ** length)
        if self._case.is_zero(a):
            return self(S.One)
        side = -1 if self._case.is_zero(q) else self._case.sign(log(q))
        # No factor vanishes if a*q**j stays on one side of the unit circle, or keeps off the positive axis.
        is_clear = (a.is_negative and q.is_positive) or (side and self._case.sign(log(a)) == side)
        if not side or not (is_clear or (a.is_number and q.is_number)):
            return None
        if side > 0:
            return self((-a) ** length * q ** (length * (length - 1) / 2)) * self._settling(
                1 / a, 1 / q, length
            )
        return self._settling(a, q, length)

    def _settling(self, a: Expr, q: Expr, length: Expr) -> AsymptoticSum:
        """A q-factorial with |q| < 1. Of its limit, it matters only that it is not 0."""
        limit = qpochhammer(a, q, S.Infinity)
        if limit.is_number and limit.evalf(5) == 0:
            return self._zero
        return self(Nonzero(limit)) * self(1 + DISC * q**length)

    def _by_taylor(self, call: Expr) -> AsymptoticSum | None:
        """A function of one argument that tends to a point at which it is analytic."""
        record, z = record_of(call), Dummy()
        if len(call.args) > 1 or record.cuts is None:
            return None
        large, centre, small = self(call.args[0]).parts()
        is_entire = not (record.cuts or record.poles)
        if large or not (is_entire or centre.is_number) or (record.cuts and not call.func(centre).is_real):
            return None
        values = [call.func(z).diff(z, j).subs(z, centre) / factorial(j) for j in range(small.order + 1)]
        if isinstance(call, sympy.acot) and centre == 0 and self._sign(call.args[0]) < 0:
            values[0] -= pi  # acot jumps at 0, though it is real on both sides
        return small.series(values.__getitem__) if all(map(is_defined, values)) else None

    def _is_large(self, argument: Expr) -> bool:
        """Whether it tends to oo."""
        lead = self(argument).lead()
        return lead is not None and lead[0].trend(self._case) > 0 and self._sign(argument) > 0

    def _large(self, call: Expr) -> AsymptoticSum | None:
        record, w, count = record_of(call), call.args[0], self._zero.order
        if isinstance(call, gamma | sympy.loggamma) and self._is_large(w):
            tail = (bernoulli(j) / (j * (j - 1) * w ** (j - 1)) for j in range(2, count + 1, 2))
            series = self((w - S.Half) * log(w) - w + log(2 * pi) / 2 + sympy.Add(*tail))
            series += self._remainder(w, -count - 1)
            return series.exp() if isinstance(call, gamma) else series
        if (
            isinstance(call, sympy.harmonic)
            and self._is_large(w)
            and not self._varies(s := S((*call.args, 1)[1]))
        ):
            main = (
                log(w) + S.EulerGamma if self._case.is_zero(s - 1) else w ** (1 - s) / (1 - s) + sympy.zeta(s)
            )
            return self(main + w**-s / 2) + self._remainder(w, -s - 1)
        if record.large_index and self._is_large(w) and (form := record.large_index(*call.args)) is not None:
            return self(form)
        if isinstance(call, sympy.atan) and self._is_large(side := self._sign(w) * w):
            return self(record.near[S.Infinity if side == w else S.NegativeInfinity](w))
        formula = REDUCTIONS.get(call.func) or DEFINITIONS.get((call.func, len(call.args)))
        if formula is None or isinstance(call, gamma | sympy.harmonic):
            return None
        return self(formula(*call.args))

    def _remainder(self, w: Expr, exponent: Expr | int) -> AsymptoticSum:
        """The rest of an asymptotic series in w, which is smooth if w is."""
        return self._zero.bounded(is_smooth=self(w).is_smooth) * self(w).power(S(exponent))
