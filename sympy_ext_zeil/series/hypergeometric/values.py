"""The sum of a hypergeometric part, wherever it converges."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    RisingFactorial,
    S,
    count_ops,
    factorial,
    hyper,
)
from sympy.functions.combinatorial.numbers import stirling

from ...formulas.naming.hypergeometric import Namer, as_pfq, at_a_half, by_polynomial, gauss, kummer, named
from ...formulas.naming.lerch import lerch
from ...terms.constants import Field, is_defined
from ..summands.parts import J, Part, coefficients
from .abel import from_below
from .reduction import boundary, reduced
from .well_poised import well_poised

_THEOREMS: dict[Expr, Callable[..., Expr | None]] = {
    S.One: gauss,
    S.NegativeOne: kummer,
    S.Half: at_a_half,
}

#: A constant, and the parameters of the pFq that it multiplies.
Multiple = tuple[Expr, list[Expr], list[Expr]]


def closed_value(part: Part, name: Namer = named) -> Expr | None:
    """The sum in functions with a name of their own, or None. ``name`` names what does not telescope."""
    if not part.has_factorials:
        left = reduced(part)
        tails = (weight * lerch(part.ratio, S(s), c) for (c, s), weight in left.poles.items())
        return part.scale * Add(left.constant, *tails)
    if part.ratio in (1, -1) and (value := by_gammas(part)) is not None:
        return value
    if part.ratio == 1 and len(part.uppers) == len(part.lowers):
        t = Dummy("t", positive=True)
        function = _inside(replace(part, ratio=t), name)
        return None if function is None else from_below(function, t)
    values = [value for value in (_inside(part, name), _as_it_stands(part, name)) if value is not None]
    return min(values, key=count_ops) if values else _by_two_f_one(part)


def by_gammas(part: Part) -> Expr | None:
    """The sum at 1, -1 or 1/2 by the theorems for a 2F1, or as a well-poised series. None otherwise."""
    if (value := _by_two_f_one(part)) is not None or part.ratio not in (1, -1):
        return value
    if (value := well_poised(*_absorbed(part), part.ratio)) is not None:
        return part.scale * value
    return _at_one(part) if part.ratio == 1 and len(part.uppers) == len(part.lowers) else None


def _as_it_stands(part: Part, name: Namer) -> Expr | None:
    """A 2F1 may have a name that is shorter than what its neighbours and their derivatives give."""
    if len(part.uppers) != 2 or not (part.poles or part.numerator.has(J)):
        return None
    (weight, above, below), *others = multiples(part)
    if others or (len(above), len(below)) != (2, 1):
        return None
    function = name(above, [S.One, *below], part.ratio)
    return None if function is None else part.scale * weight * function


def pfq_value(part: Part) -> Expr:
    """The sum in `sympy.hyper`, or in classical polynomials where those can stand for it."""

    def function(above: list[Expr], below: list[Expr]) -> Expr:
        value = by_polynomial(above, below, part.ratio)
        return hyper(above, below, part.ratio) if value is None else value

    return part.scale * Add(*(c * function(above, below) for c, above, below in multiples(part)))


def _inside(part: Part, name: Namer) -> Expr | None:
    """The sum inside the disc of convergence, where the boundary term of telescoping tends to 0."""
    left, total = reduced(part), S.Zero
    if left.powers:
        if (moments := _moments(part, len(left.powers), name)) is None:
            return None
        total += Add(*(weight * moment for weight, moment in zip(left.powers, moments)))
    for (c, s), weight in left.poles.items():
        if (value := name((*part.uppers, *[c] * s), (*part.lowers, *[c + 1] * s), part.ratio)) is None:
            return None
        total += weight * value / c**s
    return part.scale * (left.constant + total)


def _moments(part: Part, count: int, name: Namer) -> list[Expr] | None:
    """The sums of the kernel times 1, j, ..., j**(count - 1), as derivatives of its power series."""
    t = Dummy("t", positive=True)
    if (function := name(part.uppers, part.lowers, part.ratio * t)) is None:
        return None
    functions = [function]
    while len(functions) < count:
        functions.append(t * functions[-1].diff(t))
    return [function.xreplace({t: S.One}) for function in functions]


def _absorbed(part: Part) -> tuple[list[Expr], list[Expr], list[Expr]]:
    """The parameters of a pFq that takes in the divisors and some factors, and the polynomial left."""
    above, below, scale = list(part.uppers), list(part.lowers), S.One
    for c in sorted(part.poles, key=lambda c: c.as_coeff_Add(rational=True)[0]):
        below.remove(c) if c in below else above.append(c)
        below.append(c + 1)
        scale /= c
    field = Field([J], [part.numerator, *above])
    numerator = field.read(part.numerator)
    for i, a in enumerate(above):
        factor = field.read(J) + field.read(a)
        while not (quotient := numerator / factor).denominator.degrees()[0]:
            numerator, factor = quotient, factor + field.read(S.One)
            scale *= above[i]
            above[i] += 1
    above, below = as_pfq(above, below)
    powers = coefficients(field.expanded(numerator.numerator) / field.expanded(numerator.denominator))
    return above, below, [scale * c for c in powers]


def multiples(part: Part) -> Iterator[Multiple]:
    """The part as a combination of pFq. A falling factorial of j shifts all their parameters."""
    above, below, powers = _absorbed(part)
    for i in range(len(powers)):
        if (weight := Add(*(stirling(n, i) * c for n, c in enumerate(powers)))) != 0:
            rises = Mul(*(RisingFactorial(a, i) for a in above)) / Mul(
                *(RisingFactorial(b, i) for b in below)
            )
            yield weight * rises * part.ratio**i, [a + i for a in above], [b + i for b in below]


def _by_two_f_one(part: Part) -> Expr | None:
    """The sum of a part that is made of 2F1 at 1, -1 or 1/2, by the theorems of Gauss and Kummer."""
    if (theorem := _THEOREMS.get(part.ratio)) is None:
        return None
    total = S.Zero
    for weight, above, below in multiples(part):
        if (len(above), len(below)) != (2, 1) or (value := theorem(*above, *below)) is None:
            return None
        total += weight * value
    return part.scale * total if is_defined(total) else None


def _at_one(part: Part) -> Expr | None:
    """The sum of a part with the ratio 1, by telescoping and Gauss's theorem.

    Where the remainder diverges, both it and the boundary term are continued analytically.
    """
    left = reduced(part)
    if (total := boundary(part, left)) is None:
        return None
    if left.powers:
        polynomial = Add(*(weight * J**i for i, weight in enumerate(left.powers)))
        if (value := _by_two_f_one(replace(part, scale=S.One, numerator=polynomial, poles=()))) is None:
            return None
        total += value
    for (c, s), weight in left.poles.items():
        if len(part.lowers) > 1 or (value := _over_a_pole(part.uppers[0], part.lowers[0], c, s)) is None:
            return None
        total += weight * value
    return part.scale * (left.constant + total) if is_defined(total) else None


def _over_a_pole(a: Expr, b: Expr, c: Expr, s: int) -> Expr | None:
    """The sum of ``rf(a, j)/rf(b, j)/(j + c)**s``, as a derivative of Gauss's sum."""
    x = Dummy("x")
    if b == 1:
        derivative = (gauss(a, x, x + 1) / x).diff(x, s - 1).xreplace({x: c})
        return (-1) ** (s - 1) * derivative / factorial(s - 1)
    if (c, s) != (1, 1) or not ((b - 1).is_positive or not b.is_integer):
        return None
    tail = gauss(x, y := Dummy("y"), b - 1).diff(x).xreplace({x: S.Zero})
    return (b - 1) * (tail.diff(y) if a == 1 else tail / y).xreplace({y: a - 1})
