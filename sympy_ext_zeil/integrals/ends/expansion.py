"""The expansion of a readable integrand at one end of a piece."""

from __future__ import annotations

from functools import reduce
from math import comb

import sympy
from sympy import Add, Dummy, Expr, I, Poly, S, Symbol, exp, factorial, log, oo, pi, sqrt
from sympy.logic.boolalg import Boolean

from ...runtime.errors import UndecidedError
from ...special import families
from ...terms.constants import normal_form
from ..reading.singularities import positive
from .series import LARGE, PLAIN, Part, Series


class TooShallowError(UndecidedError):
    """More orders are needed."""


class Expansion:
    """At t = point + side*ε, or at t = ±1/ε, to ``depth`` orders past the first of each factor."""

    def __init__(self, t: Symbol, point: Expr, side: int, depth: int) -> None:
        self.t, self.point, self.side, self.depth = t, point, side, depth
        #: What the expansions take for granted, and what they divide by.
        self.conditions: set[Boolean] = set()
        self.divisors: set[Expr] = set()
        self._known: dict[Expr, Series] = {}

    def of(self, expr: Expr) -> Series:
        if expr not in self._known:
            self._known[expr] = self._expanded(expr)
        return self._known[expr]

    def _expanded(self, expr: Expr) -> Series:
        if not expr.has(self.t):
            return Series.term(expr)
        if (expr.is_Add or expr.is_Symbol) and expr.is_polynomial(self.t):
            return self._polynomial(expr)
        if expr.is_Add:
            return Series.sum(map(self.of, expr.args))
        if expr.is_Mul:
            return self._product(*map(self.of, expr.args))
        if expr.is_Pow:
            if expr.exp.is_Integer and expr.exp > 0 and not expr.base.is_rational_function(self.t):
                return self._product(*[self.of(expr.base)] * int(expr.exp))
            return self._power(expr.base, expr.exp)
        argument = expr.args[-1]
        if isinstance(expr, exp):
            return self._exponential(argument)
        if isinstance(expr, log):
            return self._logarithm(argument)
        if isinstance(expr, families.BESSELS):
            return self._bessel(expr)
        polar, constant, small = self._split(argument)
        return self._at_infinity(expr) if polar != 0 else self._at_finite(expr, constant, small)

    def _product(self, *factors: Series) -> Series:
        return reduce(lambda a, b: a.times(b, self.depth), factors)

    def _polynomial(self, expr: Expr) -> Series:
        """Exact at its leading terms, however many cancel."""
        given = [(k, c) for (k,), c in Poly(expr, self.t).terms()] if expr.is_Add else [(1, S.One)]
        if self.point in (oo, -oo):
            return Series.plain({(-k, 0): c * (-self.side) ** k for k, c in given})
        terms: dict[tuple[int, int], Expr] = {}
        for j in range(given[0][0] + 1):
            if terms and j >= min(terms)[0] + self.depth:
                return Series.plain(terms, j)
            total = Add(*(c * comb(k, j) * self.point ** (k - j) for k, c in given if k >= j)).expand()
            if total != 0:
                terms[j, 0] = total * self.side**j
        return Series.plain(terms)

    def _plain(self, argument: Expr) -> Part:
        parts = self.of(argument).parts
        if set(parts) - {PLAIN} or any(j for part in parts.values() for _, j in part.terms):
            raise UndecidedError(f"cannot expand a function of {argument} at {self.point}")
        return parts.get(PLAIN, Part({}))

    def _split(self, argument: Expr) -> tuple[Expr, Expr, Series]:
        """The terms that grow, the constant, and the rest."""
        terms, bound = self._plain(argument)
        if bound < 1:
            raise TooShallowError(f"too many terms of {argument} are needed at {self.point}")
        polar = Add(*(c * LARGE**-k for (k, _), c in terms.items() if k < 0))
        small = Series.plain({key: c for key, c in terms.items() if key[0] > 0}, bound)
        constant = terms.get((0, 0), S.Zero)
        return polar, normal_form(constant) if constant.is_number else constant, small

    def _leading(self, argument: Expr) -> tuple[Expr, int, Series]:
        """c, k and a small s with argument = c * ε**k * (1 + s)."""
        terms, bound = self._plain(argument)
        if not terms:
            raise TooShallowError(f"too many terms of {argument} cancel at {self.point}")
        k, _ = min(terms)
        c = terms[k, 0]
        self.divisors.add(c)
        small = Series.plain({(i - k, 0): d / c for (i, _), d in terms.items() if i > k}, bound - k)
        return normal_form(c) if c.is_number else c.factor(), k, small

    def _power(self, base: Expr, exponent: Expr) -> Series:
        c, k, small = self._leading(base)
        binomials = [sympy.Mul(*(exponent - i for i in range(j))) / factorial(j) for j in range(self.depth)]
        return self._product(Series.term(c**exponent, k * exponent), small.put_into(binomials))

    def _exponential(self, argument: Expr) -> Series:
        polar, constant, small = self._split(argument)
        series = small.put_into([1 / factorial(j) for j in range(self.depth)])
        return self._product(Series.term(exp(constant), growth=polar), series)

    def _logarithm(self, argument: Expr) -> Series:
        c, k, small = self._leading(argument)
        series = small.put_into([log(c), *(-(S.NegativeOne**j) / j for j in range(1, self.depth + 1))])
        return Series.sum([series, Series.plain({(0, 1): S(k)})])

    def _at_finite(self, call: Expr, point: Expr, small: Series) -> Series:
        count, x = self.depth + 1, Dummy("x")
        if isinstance(call, sympy.asin | sympy.acos) and point in (1, -1):
            # The angle that is missing is the arctangent of sqrt(1 - u**2)/u, which has an odd series.
            u, sign = call.args[0], -1 if isinstance(call, sympy.asin) else 1
            arctangent = self.of(1 / u**2 - 1).put_into([S(-1) ** j / (2 * j + 1) for j in range(count)])
            missing = self._product(self._power(1 - u**2, S.Half), self.of(sign / u), arctangent)
            return Series.sum([Series.term(call.func(point)), missing])
        if isinstance(call, families.POLYNOMIALS):
            values, divisors = families.derivatives_at(call, point, count)
            self.divisors.update(divisors)
        else:
            function = call.func(*call.args[:-1], x)
            values = [function.diff(x, j).subs(x, point) for j in range(count)]
        return small.put_into([value / factorial(j) for j, value in enumerate(values)])

    def _sign(self, argument: Expr) -> int:
        """Of an argument that tends to infinity. If the parameters decide, it is required to be positive."""
        c = self._leading(argument)[0]
        sign = -1 if c.is_negative or (not c.is_positive and c.could_extract_minus_sign()) else 1
        self.conditions.add(positive(sign * c))
        return sign

    def _at_infinity(self, call: Expr) -> Series:
        u = call.args[-1]
        if isinstance(call, sympy.sin | sympy.cos):
            up, down = self._exponential(I * u), self._exponential(-I * u)
            weight = S.Half if isinstance(call, sympy.cos) else -I / 2
            return Series.sum([up.scaled(weight), down.scaled(weight.conjugate())])
        if isinstance(call, sympy.atan):
            odd = [S.Zero if j % 2 == 0 else -(S(-1) ** (j // 2)) / j for j in range(1, self.depth + 1)]
            return self._power(u, S.NegativeOne).put_into([self._sign(u) * pi / 2, *odd])
        if isinstance(call, sympy.erf | sympy.erfc):
            terms = [S(-1) ** j * sympy.rf(S.Half, j) / sqrt(pi) for j in range(self.depth)]
            tail = self._product(self._exponential(-(u**2)), self.of(1 / u), self.of(u**-2).put_into(terms))
            if isinstance(call, sympy.erf):
                return Series.sum([Series.term(S(self._sign(u))), tail.scaled(S.NegativeOne)])
            return Series.sum([Series.term(S(1 - self._sign(u))), tail])
        if isinstance(call, families.POLYNOMIALS):
            return self._product(self._power(u, call.args[0]), Series.plain({}, 0))
        raise UndecidedError(f"cannot expand {call} at {self.point}")

    def _bessel(self, call: Expr) -> Series:
        order, u = call.args
        polar, constant, small = self._split(u)
        if polar != 0:
            return self._hankel(call)
        if constant != 0:
            return self._at_finite(call, constant, small)
        if isinstance(call, sympy.besselk):
            return self._macdonald_at_zero(order, u)
        sign = -1 if isinstance(call, sympy.besselj) else 1
        terms = [sign**j / (factorial(j) * sympy.gamma(order + j + 1)) for j in range(self.depth)]
        return self._ascending(order, u, terms)

    def _ascending(self, exponent: Expr, u: Expr, terms: list[Expr]) -> Series:
        return self._product(self._power(u / 2, exponent), self.of(u**2 / 4).put_into(terms))

    def _macdonald_at_zero(self, order: Expr, u: Expr) -> Series:
        """For a whole order, which brings logarithms, only the leading term."""
        if not order.is_Integer:
            signs = [(j, S(-1) ** j / (2 * factorial(j))) for j in range(self.depth)]
            return Series.sum(
                self._ascending(e, u, [c * sympy.gamma(-e - j) for j, c in signs]) for e in (order, -order)
            )
        close = Series.plain({(0, 0): S.One}, 2 * self._leading(u)[1])
        if order == 0:
            return self._product(self.of(-log(u / 2) - S.EulerGamma), close)
        return self._product(self._power(u / 2, -abs(order)), close).scaled(factorial(abs(order) - 1) / 2)

    def _hankel(self, call: Expr) -> Series:
        """For a large positive argument (DLMF 10.17 and 10.40)."""
        order, u = call.args
        self.conditions.add(positive(self._leading(u)[0]))
        inverse, size = self._power(u, S.NegativeOne), self._power(u, -S.Half)

        def branch(rate: Expr, weight: Expr) -> Series:
            terms = [
                sympy.Mul(*(4 * order**2 - (2 * i + 1) ** 2 for i in range(j)))
                / (factorial(j) * (-8 * rate) ** j)
                for j in range(self.depth)
            ]
            return self._product(self._exponential(rate * u), size, inverse.put_into(terms)).scaled(weight)

        if isinstance(call, sympy.besselk):
            return branch(S.NegativeOne, sqrt(pi / 2))
        if isinstance(call, sympy.besseli):
            return branch(S.One, 1 / sqrt(2 * pi))
        phase = pi * order / 2 + pi / 4
        return Series.sum(branch(rate, exp(-rate * phase) / sqrt(2 * pi)) for rate in (I, -I))
