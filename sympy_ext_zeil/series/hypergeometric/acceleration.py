"""Fast series such as Ramanujan's and Zeilberger's, as accelerations of slow series that have a value.

For the terms t(n, k) of a seed, Zeilberger's algorithm gives a Wilf-Zeilberger pair. So their sums over k
obey ``S(n) = r(n) + q(n)*S(n + 1)``, with rational r and q. No upper parameter of t outruns its lower one,
and so S grows at most like a power of n. If q tends to a limit inside (-1, 1), then S(0) is the sum of the
series ``r(0) + q(0)*r(1) + q(0)*q(1)*r(2) + ...``. The given series is written by those, modulo what
telescopes.
"""

from __future__ import annotations

import logging
import math
from fractions import Fraction
from itertools import islice

from sympy import Add, Dummy, Expr, Mul, Rational, RisingFactorial, S

from ...algebra.factored import Factored
from ...formulas.naming.hypergeometric import gauss
from ...telescoping.zpair import zeilberger
from ...terms.constants import Field, is_defined
from ..summands.parts import J, Part, kernel_class, merged
from .contiguous import combination
from .seeds import Seed, proposals
from .values import closed_value
from .well_poised import linear_factors, well_poised

logger = logging.getLogger(__name__)

_MOST_SEEDS = 12
_N, _K = Dummy("n"), Dummy("k")


def by_acceleration(part: Part) -> Expr | None:
    """The sum of a series with rational parameters and a rational ratio inside (-1, 1), or None."""
    uppers, lowers = ([Fraction(x.p, x.q) for x in side] for side in (part.uppers, part.lowers))
    seeds, series, useless = [], [], set()
    candidates = proposals(Fraction(abs(part.ratio.p), part.ratio.q), uppers, lowers)
    for seed in islice((seed for seed in candidates if (seed.family, seed.step) not in useless), _MOST_SEEDS):
        if (fast := _accelerated(seed)) is None or kernel_class(fast) != kernel_class(part):
            if fast is not None and fast.ratio != part.ratio:
                useless.add((seed.family, seed.step))
            continue
        seeds.append(seed)
        series.append(fast)
        if (found := combination(part, series)) is not None:
            used = [(weight, seed) for weight, seed in zip(found.weights, seeds) if weight != 0]
            logger.debug("the series accelerates those of %s", [(s.start, s.step) for _, s in used])
            terms = [None if (value := _first_sum(seed)) is None else weight * value for weight, seed in used]
            return None if None in terms else Add(found.constant, *terms)
    return None


def _parameters(seed: Seed, n: Expr) -> tuple[list[Expr], list[Expr], Expr]:
    """The upper and lower parameters of the n-th slow series, and its weight at the index J."""
    family = seed.family
    uppers, lowers = (
        [Rational(seed.at(form)) + seed.slope(form) * n for form in side]
        for side in (family.uppers, family.lowers)
    )
    return (
        uppers,
        lowers,
        Rational(seed.start[0]) + seed.step[0] * n + 2 * J if family.is_well_poised else S.One,
    )


def _accelerated(seed: Seed) -> Part | None:
    """The fast series whose sum is that of the seed's first series, or None if that is not proved."""
    uppers, lowers, weight = _parameters(seed, _N)
    above, below = (Mul(*(RisingFactorial(x, _K) for x in side)) for side in (uppers, lowers))
    pair = zeilberger(weight.xreplace({J: _K}) * seed.family.sign**_K * above / below, _N, _K)
    if pair.order != 1:
        return None
    here, there = pair.coefficients
    telescoped = pair.certificate * weight.xreplace({J: _K})
    if not _vanishes_at_infinity(telescoped, Add(*uppers) - Add(*lowers)):
        return None
    top, bottom = (-telescoped.xreplace({_K: S.Zero}) / here).as_numer_denom()
    quotient, divisor = linear_factors(-there / here, _N), linear_factors(bottom * here, _N)
    if top == 0 or quotient is None or divisor is None:
        return None
    (ratio, rising, falling), (leading, poles, _) = quotient, divisor
    has_pole = any(x.is_Integer and x <= 0 for x in (*rising, *falling, *poles))
    if has_pole or len(rising) != len(falling) or abs(ratio) >= 1:
        return None
    numerator = (top * here).xreplace({_N: J})
    return merged([Part(1 / leading, numerator, tuple(poles), ratio, tuple(rising), tuple(falling))])[0]


def _vanishes_at_infinity(function: Expr, exponent: Expr) -> bool:
    """Whether a rational function has no pole at n, k >= 0, and tends to 0 times ``k**exponent``."""
    field = Field([_K, _N], [function])
    value = field.read(function)
    for factor in Factored.of(value.denominator).powers:
        terms = factor.poly.to_dict()
        constant = int(terms.pop((0, 0), 0))
        if not (
            all(c * constant > 0 for c in terms.values()) or constant % math.gcd(*map(int, terms.values()))
        ):
            return False
    growth = int(value.numerator.degrees()[0] - value.denominator.degrees()[0]) + exponent
    return bool(growth.diff(_N) <= 0 and growth.xreplace({_N: S.Zero}) < 0)


def _first_sum(seed: Seed) -> Expr | None:
    uppers, lowers, weight = _parameters(seed, S.Zero)
    sign = S(seed.family.sign)
    (part,) = merged([Part(numerator=weight, ratio=sign, uppers=tuple(uppers), lowers=tuple(lowers))])
    if not part.has_factorials:
        return closed_value(part)
    lowers.remove(S.One)
    if seed.family.is_well_poised:
        value = well_poised(uppers, lowers, [Rational(seed.start[0]), S(2)], sign)
    else:
        value = gauss(*uppers, *lowers)
    return value if value is not None and is_defined(value) else None
