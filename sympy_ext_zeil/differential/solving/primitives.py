"""Names for iterated integrals: logarithms, inverse circular functions, polylogarithms, erf and their like.

Each name is known as a sum of words. Linear algebra then writes a function in products of names. Every
formula here is analytic in the largest disc about 0 that is free of the singularities of its letters.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from sympy import (
    Ei,
    EulerGamma,
    Expr,
    Rational,
    S,
    asin,
    asinh,
    atan,
    atanh,
    erf,
    erfi,
    exp,
    expint,
    log,
    lowergamma,
    pi,
    polylog,
    sqrt,
)

from ...algebra import polynomials
from ...algebra.factored import Factor
from ...algebra.fraction import Frac
from ...formulas.naming.lerch import logarithmic_multisection
from ...formulas.rules import NoClosedForm
from ...formulas.simplifying.polygammas import LARGEST_DENOMINATOR
from ..taylor import Series, is_number
from .angles import by_angle
from .iterated import Letter, Word, collected, logarithmic, radicand
from .kernels import Kernel, unit
from .places import finite_places
from .writing import BranchWriter

#: A differential form, as constant multiples of letters.
Form = dict[Letter, Frac]


class Primitive(NamedTuple):
    name: Expr
    weight: int
    words: dict[Word, Frac]


def primitives(writer: BranchWriter, letters: Sequence[Letter], weight: int) -> list[Primitive]:
    """The named functions up to a weight that the letters suggest, the simplest first."""
    ctx = writer.field.ctx
    one, origin = Frac.constant(ctx, 1), logarithmic(Factor(ctx.gen(0)))
    simple = [(writer.off_the_cut(unit(f)), {logarithmic(f): one}) for f in _logarithms(letters)]
    found = [Primitive(log(argument), 1, _prefixed(form, {(): one})) for argument, form in simple]
    for letter in letters:
        if (letter.kernel.is_one and any(letter in form for _, form in simple)) or letter == origin:
            continue
        # The letter's own pole at 0 is taken out, so that the name is a power series.
        residue = Series.of(letter.rational)[-1] if not letter.kernel.exponent else Frac.constant(ctx, 0)
        words: dict[Word, Frac] = collected([((letter,), one), ((origin,), -residue)])
        found.append(Primitive(_integral(writer, letter), 1, words))
    for argument, ahead, behind in _polylogarithm_arguments(writer, letters, origin):
        words = _prefixed(behind, {(): -one})
        for n in range(2, weight + 1):
            words = _prefixed(ahead, words)
            found.append(Primitive(polylog(n, argument, evaluate=False), n, words))
    for letter in (letter for letter in letters if weight > 1 and letter.kernel.exponent):
        names = list(by_angle(writer, letter, _integral(writer, letter), weight))
        found += [Primitive(name, len(word), {word: one}) for name, word in names]
        if names:
            break  # a second angle would choose another constant in log(x)
    return sorted(found, key=lambda primitive: primitive.weight)


def _logarithms(letters: Sequence[Letter]) -> list[Factor]:
    poles = [letter.rational.denominator for letter in letters if letter.kernel.is_one]
    factors = [place.factor for place in finite_places(*poles) if place.factor]
    return [factor for factor in factors if polynomials.at(factor.poly, 0, 0)]


def _prefixed(form: Form, words: dict[Word, Frac]) -> dict[Word, Frac]:
    return collected(((a, *word), c * value) for a, c in form.items() for word, value in words.items())


def _polylogarithm_arguments(
    writer: BranchWriter, letters: Sequence[Letter], origin: Letter
) -> Iterator[tuple[Expr, Form, Form]]:
    """Functions u that are 0 at 0, with the differentials of log(u) and of log(1 - u)."""
    one = Frac.constant(writer.field.ctx, 1)
    linear = [factor for factor in _logarithms(letters) if factor.degree(0) == 1]
    for p in linear:
        yield writer.rational(one - unit(p)), {origin: one}, {logarithmic(p): one}
    for p in linear:
        yield (
            writer.rational(one - one / unit(p)),
            {origin: one, logarithmic(p): -one},
            {logarithmic(p): -one},
        )
    for p, q in permutations(linear, 2):
        a, b = logarithmic(p), logarithmic(q)
        yield writer.rational(one - unit(p) / unit(q)), {origin: one, b: -one}, {a: one, b: -one}
    half = Frac.constant(writer.field.ctx, 1) / Frac.constant(writer.field.ctx, 2)
    for letter in letters:
        square = None if letter.kernel.exponent else radicand(letter.kernel)
        if square is not None and polynomials.degree(square.numerator, 0) == 1:
            root, (p,) = sqrt(writer.polynomial(square)), dict(letter.kernel.powers)
            yield (1 - root) / 2, {origin: half, letter: half}, {origin: half, letter: -half}
            yield (1 - root) / (1 + root), {letter: one}, {origin: -half, letter: half, logarithmic(p): half}
            yield (root - 1) / (1 + root), {letter: one}, {origin: -half, letter: half}


def _integral(writer: BranchWriter, letter: Letter) -> Expr:
    """The integral from 0 of one of the letters of `iterated`, less that of its pole there."""
    kernel, one = letter.kernel, Frac.constant(writer.field.ctx, 1)
    if kernel.is_one:
        return _of_quadratic(writer, one / letter.rational)
    if kernel.argument:
        return _of_exponential(writer, kernel)
    x = Frac(writer.field.ctx.gen(0))
    if len(kernel.powers) == 1 and kernel.exponent:
        return _of_power(writer, kernel.exponent, -_coefficients(one / (x * letter.rational))[1])
    square = radicand(kernel)
    assert square is not None
    if letter.rational * square == one:
        return _of_inverse_root(writer, square)
    (_, b, c), root = _coefficients(square), sqrt(writer.polynomial(square))
    if not c:
        return -2 * log((1 + root) / 2)
    # The argument is the square of the mean of sqrt(1 - p*x) and sqrt(1 - q*x), if 1/p and 1/q are the roots.
    return -log((2 + writer.rational(b) * writer.variable + 2 * root) / 4 if b else (1 + root) / 2)


def _coefficients(polynomial: Frac) -> list[Frac]:
    series = Series.of(polynomial)
    return [series[n] for n in range(3)]


def _of_quadratic(writer: BranchWriter, quadratic: Frac) -> Expr:
    """The integral of 1/(1 + b*x + c*x**2)."""
    ctx = writer.field.ctx
    (_, b, c), two, x = _coefficients(quadratic), Frac.constant(ctx, 2), Frac(ctx.gen(0))
    root, is_circular = writer.root(b * b - two * two * c)
    return 2 * (atan if is_circular else atanh)(root * writer.rational(x / (two + b * x))) / root


def _of_inverse_root(writer: BranchWriter, square: Frac) -> Expr:
    """The integral of 1/sqrt(x + c*x**2) or of 1/sqrt(1 + b*x + c*x**2)."""
    (a, b, c), z = _coefficients(square), writer.variable
    root, is_circular = writer.root(c)
    if not a:
        return 2 * (asin if is_circular else asinh)(root * writer.power(S.Half)) / root
    if not b:
        return (asin if is_circular else asinh)(root * z) / root
    # With the roots 1/p and 1/q it is a logarithm of sqrt(p)*sqrt(1 - q*x) + sqrt(q)*sqrt(1 - p*x).
    tangent = root * z / (1 + sqrt(writer.polynomial(square)))
    return 2 * (atan if is_circular else atanh)(tangent) / root


def _of_power(writer: BranchWriter, exponent: Frac, c: Frac) -> Expr:
    """The integral of x**(p/q - 1)/(1 - c*x), by partial fractions in the q-th root of x."""
    if not is_number(exponent) or (value := writer.rational(exponent)).q > LARGEST_DENOMINATOR:
        raise NoClosedForm("the integral is a Lerch transcendent")
    p, q = value.p, value.q
    if q == 2:
        root, is_circular = writer.root(c)
        return 2 * (atan if is_circular else atanh)(root * writer.power(S.Half)) / root
    size = writer.rational(c)
    is_negative = size.could_extract_minus_sign()
    root = (-size if is_negative else size) ** Rational(1, q)
    w = root * writer.power(Rational(1, q))
    return logarithmic_multisection(w, p, q, alternating=is_negative) / root**p


def _of_exponential(writer: BranchWriter, kernel: Kernel) -> Expr:
    """The integral of (exp(b*x) - 1)/x, of a power times exp(b*x), or of exp(b*x + c*x**2)."""
    argument, z = kernel.argument, writer.variable
    degree = polynomials.degree(argument.numerator, 0)
    if polynomials.degree(argument.denominator, 0) or degree > (1 if kernel.exponent else 2):
        raise NoClosedForm("the integral of an exponential has no name")
    _, b, c = _coefficients(argument)
    if degree == 2:
        root, is_decaying = writer.root(c)
        shift = writer.rational(b) / (2 * root) * (-1 if is_decaying else 1)
        function, height = (erf, exp(shift**2)) if is_decaying else (erfi, exp(-(shift**2)))
        return sqrt(pi) * height * (function(root * z + shift) - function(shift)) / (2 * root)
    u, e = writer.rational(b) * z, writer.polynomial(kernel.exponent)
    if e == 0:
        return Ei(u) - log(u) - EulerGamma if u.is_positive else -expint(1, -u) - log(-u) - EulerGamma
    if e == S.Half:
        root, is_decaying = writer.root(b)
        return sqrt(pi) * (erf if is_decaying else erfi)(root * writer.power(e)) / root
    e = e if e.is_Rational else e + 1
    return writer.power(e) * lowergamma(e, -u) / (-u) ** e
