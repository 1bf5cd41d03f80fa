"""One term of a sequence, exactly or to a number of digits. The choice of algorithm is made here."""

from __future__ import annotations

from collections import deque
from itertools import count

from mpmath.libmp import dps_to_prec
from sympy import Expr, S, Tuple
from sympy.core.function import AppliedUndef

from ...algebra import polynomials
from ...algebra.tower import is_radical
from ...numerics import balls
from ...runtime.budget import checkpoint
from ...runtime.errors import UndecidedError, ZeilbergerError
from ...terms.constants import Field, is_defined
from ...terms.zeros import vanishes
from ..combining import closure
from ..definition import Definition
from . import enclosures, splitting, values

# For fewer steps, stepping is faster than finding a recurrence for the right-hand side.
_FEW_STEPS = 100
# From this many steps on, the long integers of an exact term cost more than the steps themselves.
_MANY_STEPS = 20_000


def exact(sequence: Definition, index: int) -> Expr:
    """The exact term of one index, by binary splitting unless a cheaper way applies."""
    if index in sequence.initial_values:
        return sequence.initial_values[index]
    if sequence.order == 0:
        alone = Definition(sequence.ring, sequence.polynomials, sequence.rhs, index, {})
        return values.terms(alone, index + 1)[index]
    if values.is_product(sequence):
        ((_, product, seed),) = deque(values.products(sequence, index + 1), maxlen=1)
        return sequence.ring.factored(product) * seed
    split = for_splitting(sequence, index)
    if split is None:
        return values.terms(sequence, index + 1)[index]
    return splitting.exact_term(split, index)


def for_splitting(sequence: Definition, index: int) -> Definition | None:
    """A homogeneous recurrence of positive order that leads to the term, if there is one worth having."""
    if sequence.rhs != 0:
        if index - sequence.start < _FEW_STEPS:
            return None
        try:
            sequence = closure.homogeneous(sequence, index + 1)
        except UndecidedError:
            return None
    return sequence if sequence.order and index not in sequence.initial_values else None


def numerical(sequence: Definition, index: int, digits: int) -> Expr:
    """The term, with an error below one unit in its last digit.

    Ball arithmetic is faster where the exact term is a polynomial of growing length in constants such as pi.
    Its precision then doubles until it has outrun the instability. For a far rational term it gets one try,
    which is enough if the sequence is a dominant solution. Any other is rounded from the exact term.
    """
    wanted = dps_to_prec(digits) + 10
    split = for_splitting(sequence, index)
    if split is not None:
        sequence = split
    if _suits_balls(sequence, index):
        # A stable or a minimal solution is done within this many bits. What is left is most likely zero.
        degree = max(polynomials.degree(poly, 0) for poly in sequence.polynomials)
        steps, bits = index - sequence.start, wanted + 64
        enough = 8 * (wanted + steps * (degree * steps.bit_length() + 4))
        if _is_algebraic(sequence):
            bits += 8 * steps.bit_length()
            enough = bits + 1
        while bits < enough:
            with balls.precision(bits):
                ball = (enclosures.by_steps if split is None else enclosures.by_splitting)(
                    sequence, index, bits
                )
                if balls.accurate_bits(ball) >= wanted:
                    return balls.rounded(ball, digits)
            bits *= 2
    return rounded(exact(sequence, index), digits)


def _is_algebraic(sequence: Definition) -> bool:
    return sequence.rhs == 0 and all(map(is_radical, sequence.ring.generators[1:]))


def _suits_balls(sequence: Definition, index: int) -> bool:
    if _is_algebraic(sequence) and index - sequence.start < _MANY_STEPS:
        return False
    if not sequence.order or index in sequence.initial_values:
        return False
    data = Tuple(sequence.rhs, *sequence.ring.generators[1:], *sequence.initial_values.values())
    return data.free_symbols <= {sequence.n} and not data.has(AppliedUndef)


def rounded(value: Expr, digits: int) -> Expr:
    """An exact number as a float, with an error below one unit in its last digit. Zero is exactly 0."""
    wanted = dps_to_prec(digits) + 10
    if not is_defined(value):
        return value
    if value.is_Rational:
        with balls.precision(2 * wanted):
            return balls.rounded(balls.enclose(value, wanted), digits)
    if value.free_symbols:
        names = ", ".join(sorted(map(str, value.free_symbols)))
        raise ZeilbergerError(f"the term has no numerical value: it depends on {names}")
    field = Field([], [value])
    quotient = field.read(value)
    if vanishes(field, quotient.numerator):
        return S.Zero
    if vanishes(field, quotient.denominator):
        return S.ComplexInfinity
    for bits in (wanted << doubling for doubling in count(1)):
        checkpoint()
        with balls.precision(bits):
            at = [balls.enclose(atom, bits) for atom in field.generators]
            if not all(atom.is_finite() for atom in at):
                break
            ball = balls.evaluate(quotient.numerator, at) / balls.evaluate(quotient.denominator, at)
            if balls.accurate_bits(ball) >= wanted:
                return balls.rounded(ball, digits)
    raise UndecidedError(f"mpmath finds no numerical value for one of {field.generators}")
