"""The Abramov-Petkovšek reduction, as Chen, Huang, Kauers and Li (2015) made it a normal form.

A term is ``f * H``, for a rational f and a fixed H whose shift quotient ``u(k) / b(k+1)`` pairs no factors.
Subtracting ``G(y) = u * y(k+1) - b * y``, which is the difference of ``b * y * H`` over H, moves a pole of f
by one step, or lowers its degree. What is left is 0 exactly if the term is a difference.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ...algebra import leading, polynomials, scaled
from ...algebra.backend import Poly
from ...algebra.factored import Factor, Factored, group_shifts
from ...algebra.fraction import Frac
from ...algebra.nullspace import nullspace
from ...algebra.scaled import Scaled
from ...runtime.budget import checkpoint
from ..gosper_form import GosperForm, K, require_shift, split_off_constant
from ..gosper_operator import GosperOperator


class Move(NamedTuple):
    """One step of the reduction: ``before == G(y) + after``, where ``before`` is what the last step left."""

    y: Scaled
    after: Scaled


class Reduced(NamedTuple):
    moves: list[Move]
    coordinates: dict[Hashable, Frac]
    """The coefficients of the last move's result in partial fractions."""

    @property
    def remainder(self) -> Scaled:
        return self.moves[-1].after


class Reduction:
    """The normal form of the rational multiples of one H, modulo differences."""

    def __init__(self, kernel: Factored) -> None:
        self.u, self.b = kernel.numerator(), kernel.denominator().shift(K, -1)
        self._one = Factored(kernel.ctx)
        self._operator = GosperOperator(GosperForm(self.u, kernel.denominator(), self._one))
        self._least = {p: max(members) for p, members in group_shifts(self.u.powers, K).items()}
        self._most = {p: min(members) for p, members in group_shifts(self.b.powers, K).items()}
        self._homes: dict[Factor, int] = {}

    def reduce(self, f: Scaled) -> Reduced:
        f = Scaled(f.scale, f.known.denominator() ** -1, f.known.numerator().expand(f.poly))
        moves = []
        for representative, members in group_shifts(f.known.powers, K).items():
            home = self._home(representative, sorted(members)[len(members) // 2])
            for start, direction in ((min(members), 1), (max(members), -1)):
                require_shift((home - start) * direction)
                for offset in range(start, home, direction):
                    pole = representative.shift(K, offset)
                    while pole in f.known.powers:
                        moves.append(self._moved(f, pole, direction))
                        f = moves[-1].after
        f = f.cancelled().primitive()
        coordinates, whole = _partial_fractions(f)
        y, rest = self._lowered(whole)
        after = scaled.add([f, whole.negated(), rest]) if f.known.powers else rest
        for power, entry in enumerate(leading.coefficients(rest.poly, polynomials.degree(rest.poly, K) + 1)):
            if entry:
                coordinates[power] = rest.scale * Frac(entry)
        return Reduced([*moves, Move(y, after.primitive())], coordinates)

    def _home(self, representative: Factor, offset: int) -> int:
        """The offset to which the poles of a class move: past the factors of u, or before those of b."""
        offset = max(offset, self._least.get(representative, offset))
        return self._homes.setdefault(representative, min(offset, self._most.get(representative, offset)))

    def _moved(self, f: Scaled, pole: Factor, direction: int) -> Move:
        """Lower the outermost pole of its class by one order, at the cost of a pole at its neighbour."""
        checkpoint()
        neighbour, ctx = pole.shift(K, direction), f.known.ctx
        absorbed = (self.u if direction > 0 else self.b).powers.get(neighbour, 0)
        missing = max(0, f.known.powers.get(neighbour, 0) - f.known.powers[pole] - absorbed)
        below = Factored(ctx, 1, {neighbour: missing}) / f.known
        # The largest denominator of y for which G(y) keeps to that of f. It keeps the cofactors short.
        _, largest = split_off_constant(Factored.shared([below * self.b, (below * self.u).shift(K, -1)]))
        forward, backward = (
            (below * self.u / largest.shift(K, 1)).expand(),
            (below * self.b / largest).expand(),
        )
        k = ctx.gen(K)
        images = [forward * (k + 1) ** j - backward * k**j for j in range(pole.degree(K))]
        widened = Scaled(f.scale, below**-1, f.poly * neighbour.poly**missing if missing else f.poly)
        y, after = _without_pole(widened, pole, images)
        return Move(y._replace(known=largest**-1), after)

    def _lowered(self, whole: Scaled) -> tuple[Scaled, Scaled]:
        """The y and the remainder with ``whole == G(y) + remainder``, for a polynomial."""
        operator = self._operator
        scale, y, rest = operator.simplify(whole.poly)
        if operator.special is not None:
            # The special power's image simplifies to one more relation among the remainders.
            own, lower, spare = operator.simplify(operator.image(operator.special)[0])
            if spare:
                k = spare.context().gen(K)
                top = k ** polynomials.degree(spare, K)
                pivot, entry = spare // top, rest // top % k
                common = pivot.gcd(entry)
                pivot, entry = pivot / common, entry / common
                y = pivot * y + entry * (own * k**operator.special - lower)
                scale, rest = pivot * scale, pivot * rest - entry * spare
        share = whole.scale / Frac(scale)
        return Scaled(share, self._one, y), Scaled(share, self._one, rest).primitive()


def _without_pole(f: Scaled, pole: Factor, images: Sequence[Poly]) -> tuple[Scaled, Scaled]:
    """The polynomial c and the rest, where taking ``c[j] * images[j]`` from f's numerator lowers the pole."""
    ctx = f.known.ctx
    lift, divisions = leading.pseudo_divmod([*images, f.poly], pole.poly)
    quotients, remainders = zip(*divisions)
    if len(images) == 1:
        common = remainders[0].gcd(remainders[1])
        weights = [-remainders[1] / common, remainders[0] / common]
    else:
        rows = list(zip(*(leading.coefficients(remainder, len(images)) for remainder in remainders)))
        (weights,) = nullspace(ctx, rows, len(remainders))
    share = f.scale / Frac(weights[-1])
    c = -polynomials.from_coefficients(ctx, weights[:-1], K)
    after = Scaled(
        share / Frac(lift), f.known * Factored(ctx, 1, {pole: 1}), leading.combination(weights, quotients)
    )
    return Scaled(share, Factored(ctx), c), after.primitive()


def _partial_fractions(f: Scaled) -> tuple[dict[Hashable, Frac], Scaled]:
    """The coefficient of each ``k**j / pole**order``, and the polynomial part."""
    coordinates: dict[Hashable, Frac] = {}
    ctx = f.known.ctx
    for pole, power in list(f.known.powers.items()):
        others = (Factored(ctx, 1, {pole: power}) / f.known).expand()
        images = [others * ctx.gen(K) ** j for j in range(pole.degree(K))]
        for order in range(-power, 0, -1):
            checkpoint()
            c, f = _without_pole(f, pole, images)
            for j, entry in enumerate(leading.coefficients(c.poly, len(images))):
                if entry:
                    coordinates[pole, order, j] = c.scale * Frac(entry)
    return coordinates, f
