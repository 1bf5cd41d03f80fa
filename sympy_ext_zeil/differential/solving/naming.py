"""A sum of iterated integrals as a short formula."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from sympy import Add, Expr, Mul, S, expand_mul, log, pi, sqrt
from sympy.functions.elementary.hyperbolic import InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction

from ...algebra import polynomials
from ...algebra.fraction import Frac, cleared
from ...algebra.nullspace import nullspace
from ...formulas.rules import NoClosedForm
from ...formulas.simplifying.simplify import shortest
from ...runtime import budget
from ..taylor import total
from .iterated import Function, Word, collected, radicand, shuffles
from .kernels import Kernel
from .places import finite_places
from .primitives import Primitive, primitives
from .writing import BranchWriter, product, without_common_factors

_MOST_PRODUCTS = 400


def formula(writer: BranchWriter, function: Function) -> Expr:
    """The function as a polynomial in named primitives. Raises `NoClosedForm` if it is none."""
    letters = list(dict.fromkeys(letter for _, word in function for letter in word))
    weights = sorted({len(word) for _, word in function})
    if _may_hide_a_singularity(writer, function):
        raise NoClosedForm("a branch cut may cross the disc of convergence")
    names = primitives(writer, letters, max(weights, default=0))
    parts: dict[Expr, dict[Kernel, Frac]] = {}
    for weight in weights:
        basis = list(_products(names, weight, Frac.constant(writer.field.ctx, 1)))
        for kernel in dict.fromkeys(kernel for kernel, word in function if len(word) == weight):
            words = {w: value for (own, w), value in function.items() if own == kernel and len(w) == weight}
            for name, value in _in_basis(words, basis):
                parts.setdefault(name, {})[kernel] = value
    terms = [product(_coefficient(writer, by_kernel), [name]) for name, by_kernel in parts.items()]
    return shortest([Add(*terms), *_variants(writer, parts)])


def _may_hide_a_singularity(writer: BranchWriter, function: Function) -> bool:
    """The integral of (log(1 - x) + log(2))/(1 - 2*x) is smooth at 1/2, where its parts begin their cuts.

    That takes two singular points, and the value of a logarithm at one of them among the constants.
    """
    if not any(
        atom.has(pi, log, InverseTrigonometricFunction, InverseHyperbolicFunction)
        for atom in writer.field.generators
    ):
        return False
    for kernel, word in function:
        polys = [p.poly for own in (kernel, *(a.kernel for a in word)) for p, _ in own.powers]
        places = finite_places(*polys, *(a.rational.denominator for a in word))
        count = sum(p.factor.degree(0) for p in places if p.factor and polynomials.at(p.factor.poly, 0, 0))
        if count > 1 and len(word) + bool(kernel.powers) > 1:
            return True
    return False


def _products(names: Sequence[Primitive], weight: int, one: Frac) -> Iterator[Primitive]:
    if weight == 0:
        yield Primitive(S.One, 0, {(): one})
    for i, first in enumerate(names):
        for rest in _products(names[i:], weight - first.weight, one) if first.weight <= weight else ():
            budget.checkpoint()
            pairs = ((u, v, a * b) for u, a in first.words.items() for v, b in rest.words.items())
            words = collected((word, value) for u, v, value in pairs for word in shuffles(u, v))
            yield Primitive(first.name * rest.name, weight, words)


def _in_basis(words: dict[Word, Frac], basis: Sequence[Primitive]) -> list[tuple[Expr, Frac]]:
    """The names and coefficients of a combination of the basis that has these words."""
    if len(basis) > _MOST_PRODUCTS:
        raise NoClosedForm("too many products of named functions")
    ctx = next(iter(words.values())).ctx
    basis, zero = _connected(words, basis), ctx.constant(0)
    entries: dict[Word, dict[int, Frac]] = {}
    for j, column in enumerate([*(primitive.words for primitive in basis), words]):
        for word, value in column.items():
            entries.setdefault(word, {})[j] = value
    sparse = (dict(zip(row, cleared(list(row.values())))) for row in entries.values())
    rows = [[row.get(j, zero) for j in range(len(basis) + 1)] for row in sparse]
    for *weights, scale in nullspace(ctx, rows, len(basis) + 1):
        if scale:
            return [(primitive.name, Frac(-c, scale)) for primitive, c in zip(basis, weights) if c]
    raise NoClosedForm("an iterated integral has no name")


def _connected(words: Iterable[Word], basis: Sequence[Primitive]) -> list[Primitive]:
    """The primitives that share a word with the given ones, or with one that does. No other is of use."""
    reached, supports = set(words), [set(primitive.words) for primitive in basis]
    while more := [support for support in supports if support & reached and not support <= reached]:
        reached.update(*more)
    return [primitive for primitive, support in zip(basis, supports) if support <= reached]


def _coefficient(writer: BranchWriter, parts: dict[Kernel, Frac]) -> Expr:
    regular = _rationalized(writer, parts)
    return Add(*(writer.term(*part) for part in parts.items())) if regular is None else regular


def _rationalized(writer: BranchWriter, parts: dict[Kernel, Frac]) -> Expr | None:
    """``a + b*sqrt(q)`` as ``(a**2 - b**2*q)/(a - b*sqrt(q))``, if that takes away a 0/0 at x = 0."""
    ctx = writer.field.ctx
    a, others = parts.get(Kernel.one(ctx)), [kernel for kernel in parts if not kernel.is_one]
    if a is None or len(others) != 1 or others[0].exponent or polynomials.at(a.denominator, 0, 0):
        return None
    if (square := radicand(others[0])) is None:
        return None
    b = parts[others[0]]
    top, bottom = polynomials.primitive(cleared([-b, a]))
    rest = (a * a - b * b * square) * Frac(bottom) / a
    if not polynomials.at(rest.denominator, 0, 0) or not polynomials.at(top + bottom, 0, 0):
        return None
    # The conjugate must not vanish elsewhere, or the formula would be 0/0 there.
    if len(polynomials.coefficients(rest.numerator, 0)) > 1 and len(rest.numerator) > 1:
        return None
    sign = Frac.constant(ctx, -1 if polynomials.at(bottom, 0, 0).leading_coefficient() < 0 else 1)
    root = sqrt(writer.polynomial(square))
    conjugate = writer.polynomial(sign * Frac(bottom)) + writer.rational(sign * Frac(top)) * root
    return product(writer.rational(sign * rest), [1 / conjugate])


def _variants(writer: BranchWriter, parts: dict[Expr, dict[Kernel, Frac]]) -> Iterator[Expr]:
    """The formula with what its terms share taken out, and with each name multiplied out."""
    terms = [(name, *part) for name, by_kernel in parts.items() for part in by_kernel.items()]
    if len(terms) < 2 or (list(parts) == [S.One] and _rationalized(writer, parts[S.One]) is not None):
        return
    values = [value for _, _, value in terms]
    common = Frac(
        polynomials.gcd([v.numerator for v in values]), polynomials.lcm([v.denominator for v in values])
    )
    kernels = {kernel for _, kernel, _ in terms}
    one = Kernel.one(common.ctx)
    shared = kernels.pop() if len(kernels) == 1 else one
    for sign in (common, -common):
        inner = (product(writer.term(k if shared is one else one, v / sign), [name]) for name, k, v in terms)
        yield product(writer.term(shared, sign), [Add(*inner)])
    flat = Add(*(Mul(writer.term(kernel, value), name) for name, kernel, value in terms))
    yield without_common_factors(flat)
    if any(name.has(Add) for name in parts) and total(common.ctx, values):
        yield without_common_factors(expand_mul(flat, deep=False))
