"""Exact checks of a telescoper. They start from the term's shift quotients and trust nothing else."""

from __future__ import annotations

from collections.abc import Sequence

from ..algebra import leading, polynomials
from ..algebra.actions import Action
from ..algebra.backend import Poly
from ..algebra.factored import Factored, coprime
from ..algebra.fraction import Frac, cleared
from .certificate import certificate_factor
from .gosper_form import SHIFT, split_off_constant
from .solvability import SolvedSystem
from .system import Ansatz, Column, as_action


def shifted_terms(in_n: Factored, n: int | Action, order: int) -> list[Factored]:
    """``F(n+i, k) / F(n, k)`` for i from 0 to the order."""
    ratios = [Factored(in_n.ctx)]
    for i in range(order):
        ratios.append(as_action(n).further(ratios[-1], ratios[0], in_n, i))
    return ratios


def holds_by_columns(
    in_k: Factored, ratios: Sequence[Factored], solution: SolvedSystem, relation: Poly | None = None
) -> bool:
    """Prove the telescoping identity without expanding the certificate.

    Each F(n+i, k) is shown to be a difference in k plus its column's remainder, and the remainders to cancel.
    ``relation`` is the minimal polynomial of the variable that stands for an algebraic number, if one does.
    """
    spare = [Factored(in_k.ctx, 0)] * (len(solution.columns) - len(ratios))
    last = solution.ansatz
    checker = _ColumnChecker(in_k, last.advance and (last.advance[0], ratios[1]))
    left = [(m * column.weight, column.remainder) for m, column in zip(solution.multiples, solution.columns)]
    return (
        all(column.ansatz is last for column in solution.columns)
        and all(map(checker.holds, solution.columns, [*spare, *ratios]))
        and _cancels(left, relation)
    )


def holds_expanded(
    in_k: Factored,
    ratios: Sequence[Factored],
    coefficients: Sequence[Poly],
    certificate: tuple[Factored, Poly],
    relation: Poly | None = None,
    action: Action = SHIFT,
) -> bool:
    """Multiply out ``sum(A_i * F(n+i, k)) == G(k+1) - G(k)`` for ``G = R * F``."""
    known, rest = certificate
    scale, moved = action.applied(rest)
    forward, backward = (side * known for side in action.difference(action.times(in_k, known)))
    backward, forward, *weights = coprime([backward, forward * scale, *ratios])
    total = leading.combination(coefficients, [weight.expand() for weight in weights])
    total += backward.expand(rest) - forward.expand(moved)
    return not (total % relation if relation else total)


class _ColumnChecker:
    def __init__(self, in_k: Factored, advance: tuple[int, Factored] | None) -> None:
        self._in_k, self._advance = in_k, advance
        self._proved: dict[int, Factored] = {}
        self._frames: dict[int, tuple[Factored, Factored, Factored, Factored]] = {}

    def holds(self, column: Column, ratio: Factored) -> bool:
        """Whether ``ratio * F == Delta(factor * f * F) + base * weight * remainder * F``."""
        if self._proved.get(id(column)) == ratio:
            return True
        base, factor, forward, backward = self._frame(column.ansatz)
        if column.earlier and column.is_advanced and self._advance:
            (inner, earlier), (n, in_n) = column.earlier, self._advance
            old_base, old_factor = (old.shift(n, 1) * in_n for old in self._frame(earlier.ansatz)[:2])
            if inner * factor != old_factor or not self.holds(earlier, (ratio / in_n).shift(n, -1)):
                return False
            constant, varying = split_off_constant(old_base / base)
            weight = earlier.weight.shift(n, 1) * Frac.of(constant)
            start = weight, varying.expand(polynomials.shift(earlier.remainder, n, 1))
        elif column.earlier:
            inner, earlier = column.earlier
            old_base, old_factor, _, _ = self._frame(earlier.ansatz)
            if inner * factor != old_factor or not self.holds(earlier, ratio):
                return False
            start = earlier.weight, (old_base / base).expand(earlier.remainder)
        else:
            constant, varying = split_off_constant(ratio / base)
            start = Frac.of(constant), varying.expand()
        scale, moved = column.ansatz.action.applied(column.g)
        difference = forward.expand(moved) - (backward / scale).expand(column.g)
        share = column.share if scale.is_one() else column.share * Frac.of(scale)
        if not _cancels([start, (-share, difference), (-column.weight, column.remainder)]):
            return False
        self._proved[id(column)] = ratio
        return True

    def _frame(self, ansatz: Ansatz) -> tuple[Factored, Factored, Factored, Factored]:
        """``Delta(factor * y * F) == base * (forward * y(k+1) - backward * y(k)) * F`` for every y."""
        if id(ansatz) not in self._frames:
            base, factor = (ansatz.form.xi * ansatz.denominator) ** -1, certificate_factor(ansatz)
            sides = ansatz.action.difference(ansatz.action.times(self._in_k, factor))
            forward, backward = (side * factor / base for side in sides)
            self._frames[id(ansatz)] = base, factor, forward, backward
        return self._frames[id(ansatz)]


def _cancels(parts: Sequence[tuple[Frac, Poly]], relation: Poly | None = None) -> bool:
    """Whether the products add up to zero."""
    scales = cleared([scale for scale, _ in parts])
    if not relation:  # under a relation, a common factor may be the very thing that vanishes
        scales = polynomials.primitive(scales)
    total = leading.combination(scales, [poly for _, poly in parts])
    return not (total % relation if relation else total)
