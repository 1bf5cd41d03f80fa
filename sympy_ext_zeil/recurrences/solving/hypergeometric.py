"""The kernels that hypergeometric solutions can have: Petkovšek's algorithm, pruned by local types.

A solution is a rational function times a kernel with the shift quotient Z Π p(t)**e, where p runs through
the shift classes of the factors of A_0 and A_J. How valuations grow across a class bounds its e. The
behaviour at infinity fixes Z, the quotient's degree, and its second coefficient up to an integer.

M. van Hoeij, Finite singularities and hypergeometric solutions of linear recurrence equations (1999).
"""

from __future__ import annotations

import itertools
import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...algebra import modular, polynomials
from ...algebra.actions import Shift
from ...algebra.backend import ModularPoly, Poly
from ...algebra.factored import Factor, Factored, coprime
from ...algebra.fraction import Frac
from ...algebra.places import Place, lower_hull
from ...algebra.rational_solutions import root_powers
from ...runtime.budget import checkpoint, require
from ...terms.specials import ROOT
from ..operators import twisted


class Candidate(NamedTuple):
    """The shift quotient of a kernel: ``quotient``, times a root of ``minimal`` if there is one."""

    quotient: Factored
    minimal: Factor | None = None


def candidate_kernels(operator: Sequence[Poly], t: int, ranges: dict[Factor, range]) -> Iterator[Candidate]:
    """Kernels such that each hypergeometric solution is a rational multiple of exactly one of them.

    ``ranges`` comes from `local_exponents`.
    """
    ctx = operator[0].context()
    point = modular.Specialization.of(operator, modular.LONG_BITS).point
    traces = _least_traces(operator, t, ranges, point)
    # Meet in the middle: the choices for one half of the classes are looked up by what they must add.
    halves = [list(ranges)[i::2] for i in (0, 1)]
    count = 0
    for half in halves:
        require("max_terms", math.prod(len(ranges[factor]) for factor in half), "the number of local types")
    left, right = (_choices({factor: traces[factor] for factor in half}, t) for half in halves)
    for slope, characteristic in edges(operator, t):
        for minimal in Factored.of(characteristic).powers if slope.denominator == 1 else ():
            if minimal.degree(ROOT) < 1:
                continue
            allowed = sorted(
                _sampled(c, point) for c in _exponents_at_infinity(operator, t, int(slope), minimal)
            )
            for exponent in {c % 1: c for c in allowed}.values():
                for powers in _matches(left, right, int(slope), exponent):
                    count += 1
                    require("max_exceptional", count, "the number of candidates for a closed form")
                    yield _kernel(Factored(ctx, 1, powers), t, minimal)


# By their degree and the fractional part of their trace: choices of exponents, each with its least trace.
Choices = dict[tuple[int, Fraction], list[tuple[Fraction, dict[Factor, int]]]]


def _matches(left: Choices, right: Choices, degree: int, exponent: Fraction) -> Iterator[dict[Factor, int]]:
    """The choices of exponents whose degrees add up, and whose least trace lies below the exponent."""
    for (own_degree, part), firsts in left.items():
        seconds = right.get((degree - own_degree, (exponent - part) % 1), [])
        for trace, first in firsts if seconds else ():
            checkpoint()
            count = bisect_right(seconds, exponent - trace, key=lambda second: second[0])
            yield from (first | second for _, second in seconds[:count])


def _choices(traces: dict[Factor, dict[int, Fraction]], t: int) -> Choices:
    choices: Choices = {(0, Fraction(0)): [(Fraction(0), {})]}
    for factor, options in traces.items():
        earlier, choices = choices, {}
        for (degree, part), chosen in earlier.items():
            checkpoint()
            for e, trace in options.items():
                key = degree + e * factor.degree(t), (part + trace) % 1
                choices.setdefault(key, []).extend(
                    (total + trace, choice | {factor: e}) for total, choice in chosen
                )
    return {key: sorted(chosen, key=lambda choice: choice[0]) for key, chosen in choices.items()}


def _least_traces(
    operator: Sequence[Poly], t: int, ranges: dict[Factor, range], point: Sequence[int]
) -> dict[Factor, dict[int, Fraction]]:
    """For each class and exponent, the least that it adds to the second coefficient of a/b.

    A shift quotient is Z a(t) c(t + 1)/(b(t) c(t)), where a divides A_0(t) and b divides A_J(t - J + 1).
    """
    trailing, leading = (Factored.of(operator[i]).shift_classes(t) for i in (0, -1))
    result = {}
    for factor, exponents in ranges.items():
        lows = sorted(Counter(trailing.get(factor, {})).elements())
        highs = sorted(
            (o + 2 - len(operator) for o in Counter(leading.get(factor, {})).elements()), reverse=True
        )
        shifts: dict[int, int] = {}
        for i, j in itertools.product(range(len(lows) + 1), range(len(highs) + 1)):
            shift = sum(lows[:i]) - sum(highs[:j])
            shifts[i - j] = min(shift, shifts.get(i - j, shift))
        trace = _sampled(_trace(factor, t), point)
        result[factor] = {e: e * trace + shifts[e] * factor.degree(t) for e in exponents if e in shifts}
    return result


def _sampled(value: Frac, numerators: Sequence[int]) -> Fraction:
    """The value at random parameters. Values that differ by an integer still do, and hardly any others."""
    point = [Fraction(x, 2**31 - 1) for x in numerators]
    top, bottom = (
        sum((int(c) * math.prod(x ** int(e) for x, e in zip(point, m)) for m, c in poly.terms()), Fraction(0))
        for poly in (value.numerator, value.denominator)
    )
    return Fraction(top / bottom)


def edges(operator: Sequence[Poly], t: int) -> Iterator[tuple[Fraction, Poly]]:
    """The Newton polygon at infinity: quotients grow like Z t**slope, for the roots Z of a polynomial."""
    z = operator[0].context().gen(ROOT)
    for slope, edge in lower_hull({i: -polynomials.degree(a, t) for i, a in enumerate(operator) if a}):
        yield (
            slope,
            sum((polynomials.coefficients(operator[i], t)[-1] * z ** (i - edge[0]) for i in edge), z * 0),
        )


def interlacing_step(operator: Sequence[Poly], t: int) -> int | None:
    """The least q > 1 for which a solution may be hypergeometric on each residue class modulo q.

    With such a solution, its products with ω**t for ω**q = 1 are solutions too. So some Z comes with all ωZ,
    and with the same exponent at infinity.
    """
    ctx = operator[0].context()
    for step in range(2, len(operator)):
        for slope, characteristic in edges(operator, t):
            terms = polynomials.coefficients(characteristic, ROOT)
            sections = [polynomials.from_coefficients(ctx, terms[i::step], ROOT) for i in range(step)]
            for power in Factored.of(polynomials.gcd(sections)).powers:
                if power.degree(ROOT) > 0 and _may_interlace(operator, t, slope, power, step):
                    return step
    return None


def _may_interlace(operator: Sequence[Poly], t: int, slope: Fraction, power: Factor, step: int) -> bool:
    """Whether the Z for which Z**step is a root of ``power`` can share an exponent."""
    if slope.denominator > 1 or power.degree(ROOT) > 1:
        return (slope * step).denominator == 1
    ctx = operator[0].context()
    roots = Factored.of(power.poly.compose(ctx.gen(ROOT) ** step, *ctx.gens()[1:])).powers
    first, *others = (_exponents_at_infinity(operator, t, int(slope), minimal) for minimal in roots)
    return any(all(any(_is_integer(c - d) for d in other) for other in others) for c in first)


def _kernel(quotient: Factored, t: int, minimal: Factor) -> Candidate:
    for factor, power in quotient.powers.items():
        quotient /= Factored.of(polynomials.coefficients(factor.poly, t)[-1]) ** power
    if minimal.degree(ROOT) > 1:
        return Candidate(quotient, minimal)
    constant, leading = polynomials.coefficients(minimal.poly, ROOT)
    return Candidate(quotient * Frac(-constant, leading).factored())


def _trace(factor: Factor, t: int) -> Frac:
    *_, second, leading = polynomials.coefficients(factor.poly, t)
    return Frac(second, leading)


def _is_integer(value: Frac) -> bool:
    return value.denominator.is_one() and value.numerator.is_constant()


def _exponents_at_infinity(operator: Sequence[Poly], t: int, slope: int, minimal: Factor) -> list[Frac]:
    """The c, free of Z, for which a solution's quotient can be Z t**slope (1 + c/t + ...)."""
    ctx = operator[0].context()
    if minimal.poly == ctx.gen(ROOT):
        return []
    scales = coprime(twisted([Factored(ctx)] * len(operator), Shift(t), Factored.of(ctx.gen(t)) ** slope))
    scaled = [a * scale.expand() for a, scale in zip(operator, scales)]
    twisted_by_root = [a * z for a, z in zip(scaled, root_powers(minimal, len(operator)))]
    _, indicial = Place(None, t).edge(Shift(t).in_differences(twisted_by_root), 0, t)
    common = polynomials.gcd(polynomials.coefficients(indicial, ROOT))
    return [_trace(factor, t) for factor in Factored.of(common).powers if factor.degree(t) == 1]


def local_exponents(operator: Sequence[Poly], t: int) -> dict[Factor, range]:
    """For each class of singularities, by how much the valuation of a solution can grow across it."""
    trailing, leading = (Factored.of(operator[i]).shift_classes(t) for i in (0, -1))
    # An image in which the first or the last coefficient loses degree is replaced.
    for at in modular.specializations(operator, modular.LONG_BITS):
        images = [at.polynomial(a, t) for a in operator]
        if all(images[i].degree() == polynomials.degree(operator[i], t) for i in (0, -1)):
            break
    ranges = {}
    for factor in trailing | leading:
        low, high = trailing.get(factor, {}), leading.get(factor, {})
        offsets = [*low, *high]
        require("max_shift", max(offsets) - min(offsets), "the shift between two factors")
        prime = at.polynomial(factor.shift(t, max(offsets)).poly, t)
        shifts = range(max(offsets) - min(offsets) + 1)
        steps = [[a.compose(ModularPoly([i, 1], at.prime)) for a in images] for i in shifts]
        precision = sum(low.values()) + sum(high.values())
        forwards = _least_valuation(steps, prime, precision) - sum(high.values())
        backwards = _least_valuation([step[::-1] for step in steps[::-1]], prime, precision) - sum(
            low.values()
        )
        ranges[factor] = range(forwards, -backwards + 1)
    return ranges


def _least_valuation(steps: Sequence[Sequence[ModularPoly]], prime: ModularPoly, precision: int) -> int:
    """The least valuation, up to ``precision``, in the product of the steps' fraction-free matrices."""
    order, modulus = len(steps[0]) - 1, prime**precision
    common = modulus
    for start in range(order):
        window = [ModularPoly([int(i == start)], prime.modulus()) for i in range(order)]
        for *lower, leading in steps:
            checkpoint()
            new = -sum((a * entry for a, entry in zip(lower, window)), ModularPoly([], prime.modulus()))
            window = [*(entry * leading % modulus for entry in window[1:]), new % modulus]
        for entry in window:
            common = common.gcd(entry)
    return common.degree() // prime.degree()
