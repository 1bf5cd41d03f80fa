"""Adding up a segment of constant length from its shift quotient, by binary splitting."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from ...algebra import polynomials
from ...algebra.affine import substitute
from ...algebra.backend import Int, Poly, Rat
from ...algebra.factored import Factored
from ...algebra.fraction import Frac
from ...runtime.budget import checkpoint, require
from ...terms.term import Term
from ..pipeline.terms import Segment, TermAt

Entry = TypeVar("Entry", Int, Poly)


def add_up(segment: Segment[Term]) -> list[TermAt[Term]]:
    """The segment's sum, as a multiple of its first term's kernel."""
    term, low, length = segment.term, segment.ends[0], segment.strip.length
    first = low.replacing(0)
    assert length is not None
    if length == 1:
        return [TermAt(term.with_coefficient(substitute(term.coefficient, first)), first)]
    require("max_terms", length, "the number of terms to add")
    from_low = (low + low.variable(0)).replacing(0)
    quotient, coefficient = (substitute(f, from_low) for f in (term.kernel().quotient(0), term.coefficient))
    varying = Factored(term.ctx, 1, {f: power for f, power in coefficient.powers.items() if f.degree(0) > 0})
    polys = [side.expand() for f in (quotient, varying) for side in (f.numerator(), f.denominator())]
    if all(polynomials.variables_of(poly) in ([], [0]) for poly in polys):
        dense = [polynomials.dense(poly, 0) for poly in polys]
        total = Factored(term.ctx, Rat(*_series(lambda i: [poly(i) for poly in dense], length)))
    else:
        # Both the number of coefficients and their size grow with the length.
        require("max_terms", length**2 // 10, "the size of a sum with parameters")
        fraction = Frac(*_series(lambda i: [polynomials.at(poly, 0, i) for poly in polys], length))
        total = Factored.loosely(fraction.numerator) / Factored.of(fraction.denominator)
    return [TermAt(term.with_coefficient(coefficient / varying * total), first)]


def _series(values: Callable[[int], Sequence[Entry]], length: int) -> tuple[Entry, Entry]:
    """Σ_i c_i/d_i Π_{j<i} p_j/q_j as a numerator and a denominator, for ``values(i) == (p, q, c, d)``."""

    def split(start: int, stop: int) -> tuple[Entry, Entry, Entry, Entry]:
        """P, Q, D and T, where the products come to P/Q and the partial sum to T/(D Q)."""
        if stop - start == 1:
            p, q, c, d = values(start)
            # The quotient that leads out of the segment is not needed, and may be a pole.
            return (p, q, d, c * q) if stop < length else (p, q**0, d, c)
        checkpoint()
        middle = (start + stop) // 2
        (p, q, d, t), (right_p, right_q, right_d, right_t) = split(start, middle), split(middle, stop)
        return p * right_p, q * right_q, d * right_d, t * right_d * right_q + right_t * d * p

    _, q, d, t = split(0, length)
    return t, d * q
