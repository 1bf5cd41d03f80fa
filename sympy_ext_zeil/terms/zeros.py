"""Whether a constant is zero, and where a polynomial with such coefficients is. Both answers are proved.

"Zero" means identically in the parameters. An identity proves it, and one nonzero value refutes it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from sympy import (
    Add,
    Dummy,
    EulerGamma,
    Expr,
    Rational,
    digamma,
    exp,
    gamma,
    harmonic,
    minimal_polynomial,
)
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from ..algebra import polynomials
from ..algebra.backend import DensePoly, Poly
from ..algebra.fraction import Frac
from ..algebra.ring import Ring
from ..numerics import balls, sampling
from ..runtime import randomness, sympy_calls
from ..runtime.budget import checkpoint
from ..runtime.errors import UndecidedError
from ..special.rewriting import by_lowest_arguments, by_reflection
from ..special.sequences import by_lowest_indices
from .constants import Field, HiddenPoleError, is_defined, value_at
from .q.spelling import is_q

# A quick look for a nonzero value comes before the identities, and a longer one after them.
_FIRST_BITS, _FIRST_SAMPLES, _MOST_SAMPLES = 128, 5, 14
_SECONDS = 3.0


def is_zero(value: Expr) -> bool:
    """Whether a finite expression is zero. Raises UndecidedError if neither answer can be proved."""
    if value.is_Rational:
        return bool(value == 0)
    field = Field([], [value])
    return vanishes(field, field.read(value).numerator)


def compare(left: Expr, right: Expr) -> tuple[bool, bool, bool]:
    """For two constants: whether the first is finite, whether the second is, and whether both are equal."""
    field = Field([], filter(is_defined, (left, right)))
    a, b = (_finite(field, value) for value in (left, right))
    if a is None or b is None:
        return a is not None, b is not None, False
    if a == b or all(atom.is_Symbol for atom in field.generators):
        return True, True, a == b
    return True, True, vanishes(field, a.numerator * b.denominator - b.numerator * a.denominator)


def _finite(field: Field, value: Expr) -> Frac | None:
    if not is_defined(value):
        return None
    try:
        quotient = field.read(value)
    except HiddenPoleError:
        return None
    return None if vanishes(field, quotient.denominator) else quotient


def vanishes(ring: Ring, poly: Poly) -> bool:
    """`is_zero` for a polynomial in the generators of a ring."""
    if not poly or _is_free(ring, poly):
        return not poly
    if is_q(ring) and polynomials.degree(poly, 0) > 0:
        return all(vanishes(ring, coefficient) for coefficient in polynomials.coefficients(poly, 0))
    if _nonzero_somewhere(ring, poly, _FIRST_BITS):
        return False
    value = ring.expanded(poly)
    if _cancels(value):
        return True
    # Terms with long coefficients can agree in that many digits and still differ.
    height = max(coefficient.bit_length() for coefficient in poly.coeffs())
    if _nonzero_somewhere(ring, poly, 1024 + 4 * height):
        return False
    if _simplifies_to_zero(value):
        return True
    shown = value if height < 1000 and len(poly) < 50 else f"a polynomial in {_atoms(ring, poly)}"
    raise UndecidedError(f"cannot decide whether {shown} is zero")


def _atoms(ring: Ring, poly: Poly) -> list[Expr]:
    return [ring.generators[i] for i in polynomials.variables_of(poly)]


def _is_free(ring: Ring, poly: Poly) -> bool:
    return all(atom.is_Symbol for atom in _atoms(ring, poly))


def _cancels(value: Expr) -> bool:
    """Whether reflection, recurrences and the laws of exponents suffice, with sines as exponentials."""
    upper = (call for call in value.atoms(gamma) if call.args[0].is_Rational and 1 < 2 * call.args[0] < 2)
    value = value.xreplace({g: by_reflection(*g.args) for g in upper})
    numbers = (h for h in value.atoms(harmonic) if len(h.args) == 1 and h.args[0].is_Rational)
    value = value.xreplace({h: digamma(h.args[0] + 1) + EulerGamma for h in numbers})
    value = (
        by_lowest_arguments(by_lowest_indices(value))
        .expand()
        .rewrite([TrigonometricFunction, HyperbolicFunction], exp)
    )
    for _ in range(2):
        checkpoint()
        field = Field([], [value])
        value = field.expanded(field.read(value).numerator).expand()
    return bool(value == 0)


def _simplifies_to_zero(value: Expr) -> bool:
    by_monomial: dict[Expr, list[Expr]] = {}
    for term in Add.make_args(value.expand()):
        number, rest = (
            term.as_independent(*value.free_symbols, as_Add=False) if value.free_symbols else (term, 1)
        )
        by_monomial.setdefault(rest, []).append(number)
    if all(_is_algebraic_zero(Add(*numbers)) for numbers in by_monomial.values()):
        return True
    checkpoint()
    return bool(sympy_calls.gammasimp(value) == 0 or sympy_calls.simplify(value, seconds=_SECONDS) == 0)


def _is_algebraic_zero(number: Expr) -> bool:
    x = Dummy()
    return bool(sympy_calls.attempt(lambda: minimal_polynomial(number, x), seconds=_SECONDS) == x)


def _sampled(ring: Ring, poly: Poly, bits: int) -> Iterator[list[balls.Ball]]:
    """Values of the generators in a polynomial, at some values of the parameters."""
    atoms = _atoms(ring, poly)
    points = sampling.generic_points(set().union(*(atom.free_symbols for atom in atoms)), seed=set(atoms))
    for point in islice(points, _FIRST_SAMPLES if bits == _FIRST_BITS else _MOST_SAMPLES):
        yield [
            balls.enclose(_concrete(value_at(g, point)), bits) if g in atoms else balls.Ball(0)
            for g in ring.generators
        ]


def _concrete(atom: Expr) -> Expr:
    """Put some definite function in place of each undefined one. An identity holds for all of them."""

    def example(call: Expr) -> Expr:
        generator = randomness.generator(call.func.__name__)
        return 1 + exp(Add(*(x * Rational(generator.randrange(1, 1009), 1009) for x in (1, *call.args))))

    return atom.replace(lambda part: isinstance(part, AppliedUndef) and not part.func._kwargs, example)


def _nonzero_somewhere(ring: Ring, poly: Poly, bits: int) -> bool:
    with balls.precision(bits):
        return any(balls.is_clear_of_zero(balls.evaluate(poly, at)) for at in _sampled(ring, poly, bits))


def integer_roots(ring: Ring, poly: Poly, start: int) -> list[int]:
    """The integers from ``start`` on at which a polynomial in the first generator is zero, ascending.

    The polynomial itself must not be zero.
    """
    if _is_free(ring, poly):
        return [root for root in polynomials.integer_roots(poly, 0) if root >= start]
    coefficients = polynomials.coefficients(poly, 0)
    while vanishes(ring, coefficients[-1]):
        coefficients.pop()
    height = max(coefficient.bit_length() for coefficient in poly.coeffs())
    scale = 64 + 16 * len(coefficients)
    # A constant such as exp(300) has bits that the height does not show, so the precision may have to rise.
    for bits in ((2 * scale + 4 * height) << doublings for doublings in range(0, 7, 2)):
        with balls.precision(bits):
            for at in _sampled(ring, poly, bits):
                values = [balls.evaluate(coefficient, at) for coefficient in coefficients]
                ratios = [value / values[-1] for value in values]
                if not all(ratio.is_finite() for ratio in ratios):
                    continue
                # Large roots need finer coefficients, or a long run of integers would pass for one.
                size = max([0, *(balls.magnitude(c) / i for i, c in enumerate(ratios[::-1]) if i)])
                monic = [ratio.real * 2 ** (scale + int(size * len(ratios))) for ratio in ratios]
                if all(value.rad() < 1 for value in monic):
                    nearby = [int(value.mid().floor().unique_fmpz()) for value in monic]
                    return [
                        r for r in _near_roots(nearby, start) if vanishes(ring, polynomials.at(poly, 0, r))
                    ]
    raise UndecidedError(f"cannot find the integer roots of {ring.expanded(poly)}")


def _near_roots(coefficients: Sequence[int], start: int) -> list[int]:
    """The integers from ``start`` on that can be roots if each coefficient is off by at most 2."""
    poly, error = DensePoly(list(coefficients)), DensePoly([2] * len(coefficients))
    cauchy_bound = 2 + (max(map(abs, coefficients)) + 2) // (coefficients[-1] - 2)
    found, pending = [], [(start, cauchy_bound)]
    while pending:
        checkpoint()
        low, high = pending.pop()
        if low > high:
            continue
        middle = (low + high) // 2
        value, *slopes = (abs(c) for c in poly(DensePoly([middle, 1])).coeffs())
        if value <= DensePoly([0, *slopes])(high - middle) + error(max(abs(low), abs(high))):
            if low == high:
                found.append(low)
            else:
                pending += [(middle + 1, high), (low, middle)]
    return found
