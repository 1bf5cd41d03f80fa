"""The coefficients of exp(x*t) over a polynomial in exp(t): Bernoulli and Euler polynomials."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import pairwise

from sympy import QQ, Add, Dummy, Expr, Poly, S, bernoulli, euler, exp, expand_mul, factorial

from ..algebra.ring import factor
from ..formulas.rules import NoClosedForm
from ..runtime import budget
from .kernels import T
from .validity import Assumptions

_U = Dummy("u")
_HIGHEST_DEGREE = 24

#: The r, sign and p of a denominator (u**r - sign)**p.
_Pole = tuple[int, int, int]


def over_exponentials(
    powers: list[tuple[Expr, Expr]], region: Assumptions, plain: Callable[[Expr, Expr], Expr]
) -> Callable[[Expr, Expr], Expr]:
    """Given an index and a rate, the coefficient of exp(rate*t) times some negative powers.

    ``plain`` gives the coefficient of exp(rate*t) alone.
    """
    rates = {call: call.exp / T for base, _ in powers for call in base.atoms(exp)}
    first = next(iter(rates.values()), S.One)
    multiples = [factor(rate / first) for rate in rates.values()]
    if not multiples or first.has(T) or not all(x.is_Rational and x > 0 for x in multiples):
        raise NoClosedForm("the poles of the generating function are not evenly spaced")
    unit = first * reduce(lambda a, b: a.gcd(b), multiples, S.Zero)
    region.avoid_zeros(unit)
    waves = {call: _U ** factor(rate / unit) for call, rate in rates.items()}
    fractions = _partial_fractions(tuple((base.xreplace(waves), int(-power)) for base, power in powers))
    members = _Members(region, plain)

    def coefficient(index: Expr, rate: Expr) -> Expr:
        return Add(
            *(
                number
                * (r * unit) ** index
                * members.at(index, expand_mul(factor((rate / unit + i) / r)), sign, p)
                for (r, sign, p), numerator in fractions
                for (i,), number in numerator.terms()
            )
        )

    return coefficient


@lru_cache(maxsize=64)
def _partial_fractions(powers: tuple[tuple[Expr, int], ...]) -> list[tuple[_Pole, Poly]]:
    """The reciprocal of a product of cyclotomic polynomials, as polynomials over powers of binomials."""
    if any(base.free_symbols != {_U} or not base.is_polynomial(_U) for base, _ in powers):
        raise NoClosedForm("the poles of the generating function are not evenly spaced")
    polys = [Poly(base, _U) ** power for base, power in powers]
    whole = reduce(Poly.mul, polys)
    if not (whole.domain.is_ZZ or whole.domain.is_QQ) or whole.degree() > _HIGHEST_DEGREE:
        raise NoClosedForm("the poles of the generating function are not evenly spaced")
    whole = whole.set_domain(QQ)
    if len(whole.terms()) == 2 and abs(whole.LC()) == abs(whole.TC()):
        return [((whole.degree(), int(-whole.TC() / whole.LC()), 1), Poly(1 / whole.LC(), _U))]
    found = []
    for piece, count in Counter(dict(whole.factor_list()[1])).items():
        binomials = ((r, s, Poly(_U**r - s, _U)) for r in range(1, _HIGHEST_DEGREE + 1) for s in (1, -1))
        r, sign, multiple = next((x for x in binomials if x[2].rem(piece).is_zero), (0, 0, None))
        if multiple is None:
            raise NoClosedForm("the poles of the generating function are not evenly spaced")
        numerator = whole.quo(piece**count).invert(piece**count)
        found.append(((r, sign, count), numerator * multiple.quo(piece) ** count))
    return found


@dataclass(frozen=True)
class _Members:
    region: Assumptions
    plain: Callable[[Expr, Expr], Expr]

    def at(self, index: Expr, x: Expr, sign: int, power: int) -> Expr:
        """The coefficient in exp(x*t)/(exp(t) - sign)**power, with each argument in a normal form."""
        budget.checkpoint()
        if power > 1:
            # The derivative of the function with the power p holds the one with the power p + 1.
            row = [self.at(index + i, x, sign, 1) for i in range(power)]
            for p in range(1, power):
                pairs = enumerate(pairwise(row), 1)
                row = [((x - p) * a - (index + i) * b) / (p * sign) for i, (a, b) in pairs]
            return row[0]
        number, rest = x.as_coeff_Add(rational=True)
        if rest.could_extract_minus_sign() or (rest == 0 and number % 1 > S.Half):
            return -sign * (-1) ** index * self.at(index, 1 - x, sign, 1)
        whole = int(number // 1)
        budget.require("max_shift", abs(whole), "the shift of a polynomial's argument")
        places = range(whole) if whole > 0 else range(whole, 0)
        steps = (sign ** abs(whole - 1 - i) * self.plain(index, x - whole + i) for i in places)
        return (1 if whole > 0 else -1) * Add(*steps) + sign ** abs(whole) * self._member(
            index, x - whole, sign
        )

    def _member(self, index: Expr, x: Expr, sign: int) -> Expr:
        least = -1 if sign == 1 else 0
        if index.is_Integer and index < least:
            return S.Zero
        self.region.require(index - least)
        if sign == 1 and 4 * x == 1 and (index.is_even or index.is_odd):
            return (self._member(index, S.Half, 1) - self._member(index, S.Half, -1)) / 2 ** (index + 1)
        if x not in (0, S.Half) or index.is_Integer:
            is_pole = sign == 1
            return (
                bernoulli(index + 1, x) / factorial(index + 1)
                if is_pole
                else euler(index, x) / factorial(index) / 2
            )
        if sign == -1 and x == S.Half:
            return S.Zero if index.is_odd else euler(index) / (2 ** (index + 1) * factorial(index))
        # The others are combinations of 1/(exp(t) - 1) at t, 2*t and t/2, which is odd but for its term -1/2.
        if index.is_even and self.region.grants(index - 1):
            return S.Zero
        number = (bernoulli(index + 1) if index.is_odd else bernoulli(index + 1, 0)) / factorial(index + 1)
        return number * (1 - 2 ** (index + 1) if sign == -1 else 2**-index - 1 if x else 1)
