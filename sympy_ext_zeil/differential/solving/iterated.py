"""Iterated integrals from 0, with hyperexponential coefficients: a class that is closed under integration.

A letter is a hyperexponential function. The word (a, b, ...) is the integral of a times the word (b, ...),
and the empty word is 1. Letters have at most a simple pole at 0, and log(x) counts as 0 in an expansion:
in a sum of words that is a power series, the logarithms cancel.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from ...algebra import polynomials
from ...algebra.backend import Context
from ...algebra.factored import Factor
from ...algebra.fraction import Frac
from ...algebra.ore import Operator
from ...runtime import budget
from ..linear import D
from ..taylor import Series, as_integer, is_number
from .kernels import Kernel, unit
from .places import finite_places, rational_solutions

T = TypeVar("T")


class Letter(NamedTuple):
    kernel: Kernel
    rational: Frac


Word = tuple[Letter, ...]
#: The sum of rational function * kernel * word.
Function = dict[tuple[Kernel, Word], Frac]


def collected(terms: Iterable[tuple[T, Frac]]) -> dict[T, Frac]:
    found: dict[T, Frac] = {}
    for key, value in terms:
        found[key] = found[key] + value if key in found else value
    return {key: value for key, value in found.items() if value}


def shuffles(left: tuple[T, ...], right: tuple[T, ...]) -> Iterator[tuple[T, ...]]:
    """The words whose sum is the product of two iterated integrals."""
    if not (left and right):
        yield left + right
        return
    yield from ((left[0], *rest) for rest in shuffles(left[1:], right))
    yield from ((right[0], *rest) for rest in shuffles(left, right[1:]))


def multiplied(function: Function, kernel: Kernel, rational: Frac) -> Function:
    products = ((own.times(kernel), word, value) for (own, word), value in function.items())
    return collected(((new, word), value * extra * rational) for (new, extra), word, value in products)


def integral(function: Function) -> Function | None:
    """An antiderivative, by parts from the longest words down. None if it takes a letter without a name."""
    pending, found = dict(function), list[tuple[tuple[Kernel, Word], Frac]]()
    while pending:
        budget.checkpoint()
        kernel, word = max(pending, key=lambda key: len(key[1]))
        if (reduction := _reduced(kernel, pending.pop((kernel, word)))) is None:
            return None
        exact, residues = reduction
        one = Kernel.one(exact.ctx)
        found += [((kernel, word), exact), *(((one, (a, *word)), c) for a, c in residues.items())]
        if word and exact:
            rest = multiplied({(kernel, word[1:]): -exact}, *word[0])
            pending = collected([*pending.items(), *rest.items()])
    return collected(found)


def _reduced(kernel: Kernel, rational: Frac) -> tuple[Frac, dict[Letter, Frac]] | None:
    """``rational * kernel`` as the derivative of ``y * kernel`` plus constant multiples of letters."""
    letters = [Letter(kernel, value) for value in _alphabet(kernel, rational)]
    operator = Operator.of(D, [kernel.logarithmic_derivative, Frac.constant(rational.ctx, 1)])
    for y, (*weights, scale) in rational_solutions(operator, [*(a.rational for a in letters), rational]):
        if scale:
            return y / scale, {a: -weight / scale for a, weight in zip(letters, weights) if weight}
    return None


def _alphabet(kernel: Kernel, rational: Frac) -> list[Frac]:
    """The multiples of a kernel whose integrals `primitives` may name, and which are no derivatives."""
    ctx = rational.ctx
    one, x = Frac.constant(ctx, 1), Frac(ctx.gen(0))
    poles = [place.factor for place in finite_places(rational.denominator) if place.factor]
    if kernel.is_one:
        return [logarithmic(p).rational for p in poles] + [one / unit(p) for p in poles if p.degree(0) == 2]
    if all(factor.poly == x.numerator for factor, _ in kernel.powers):
        if kernel.argument:
            # A symbolic exponent may be an integer, and then x**(e - 1) could have a pole.
            is_plain = not is_number(kernel.exponent) or polynomials.degree(kernel.argument.numerator, 0) > 1
            return [one if is_plain else one / x]
        return [one / (x * unit(p)) for p in poles if p.degree(0) == 1 and p.poly != x.numerator]
    if (square := radicand(kernel)) is None:
        return []
    is_quadratic = polynomials.degree(square.numerator, 0) == 2
    return [one / square] * is_quadratic + [one / (x * square)] * (not kernel.exponent)


def logarithmic(factor: Factor) -> Letter:
    return Letter(Kernel.one(factor.poly.context()), Frac(factor.poly.derivative(0), factor.poly))


def radicand(kernel: Kernel) -> Frac | None:
    """The square of a kernel, if that is a polynomial of degree 1 or 2."""
    square, rational = kernel.times(kernel)
    return rational if square.is_one and 0 < polynomials.degree(rational.numerator, 0) <= 2 else None


def expansion(ctx: Context, function: Function, exponent: Frac) -> Series:
    """The terms of the expansion at 0 whose exponents exceed the given one by an integer, over that power."""
    words: dict[Word, tuple[Frac, Series]] = {(): (Frac.constant(ctx, 0), Series.of(Frac.constant(ctx, 1)))}

    def term(kernel: Kernel, rational: Frac, word: Word) -> tuple[Frac, Series]:
        if word not in words:
            power, series = term(*word[0], word[1:])
            words[word] = power, series.integral(power)
        power, series = words[word]
        return power + kernel.exponent, Series.of(rational) * kernel.series * series

    terms = (term(kernel, rational, word) for (kernel, word), rational in function.items())
    shifts = ((as_integer(power - exponent), series) for power, series in terms)
    return Series.sum(ctx, [series.shifted(shift) for shift, series in shifts if shift is not None])
