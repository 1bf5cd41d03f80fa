"""Grouping gamma functions into binomials, rising factorials and factorials that absorb linear factors."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from ...algebra.affine import Affine

Gammas = list[tuple[Affine, int]]


class Block(NamedTuple):
    """binomial(x, y), rf(x, y) or Γ(x), to the exponent 1 or -1."""

    kind: Literal["binomial", "rf", "gamma"]
    x: Affine
    y: Affine
    exponent: int

    def gammas(self) -> Gammas:
        x, y, e = self.x, self.y, self.exponent
        if self.kind == "binomial":
            return [(x + 1, e), (y + 1, -e), (x - y + 1, -e)]
        return [(x + y, e), (x, -e)] if self.kind == "rf" else [(x, e)]

    def neighbours(self) -> Iterator[Block]:
        moves = {
            "binomial": ((1, 0), (0, 1), (1, 1), (2, 1)),
            "rf": ((1, 0), (0, 1), (1, -1)),
            "gamma": ((1, 0),),
        }
        for (dx, dy), sign in itertools.product(moves[self.kind], (1, -1)):
            yield Block(self.kind, self.x + sign * dx, self.y + sign * dy, self.exponent)


def group(gammas: Gammas, is_integer: Callable[[Affine], bool], *, binomials: bool) -> list[Block]:
    """Group gamma functions greedily into blocks, which keep them up to integer shifts of their arguments."""
    sides = {
        sign: [argument for argument, exponent in gammas for _ in range(sign * exponent)] for sign in (1, -1)
    }
    blocks = []

    def take(block: Block, one: Affine, *others: Affine) -> None:
        sides[block.exponent].remove(one)
        for other in others:
            sides[-block.exponent].remove(other)
        blocks.append(block)

    for sign in (1, -1) if binomials else ():
        for top in sorted(sides[sign], key=_size, reverse=True):
            for left, right in itertools.combinations(sorted(sides[-sign], key=_size), 2):
                excess = top - left - right
                # With parameters in both places, SymPy's binomial is not continuous in them.
                is_safe = is_integer(left) or is_integer(top)
                if excess.is_number and excess.constant.denominator == 1 and is_safe:
                    take(Block("binomial", top - 1, left - 1, sign), top, left, right)
                    break
    pairs = itertools.product(sides[1], sides[-1])
    for up, down in sorted(pairs, key=lambda pair: sum(any(x.slopes) for x in pair)):
        if up in sides[1] and down in sides[-1] and not is_integer(up) and is_integer(up - down):
            if sum((up - down).slopes) > 0:
                take(Block("rf", down, up - down, 1), up, down)
            else:
                take(Block("rf", up, down - up, -1), down, up)
    return blocks + [Block("gamma", x, x.number(0), sign) for sign, side in sides.items() for x in side]


def _size(form: Affine) -> tuple[bool, float, tuple[float, ...]]:
    return form.is_parametric, sum(abs(float(slope)) for slope in form.slopes), tuple(map(float, form.slopes))


@lru_cache(maxsize=4096)
def direction(form: Affine) -> Affine:
    """The form scaled to the leading coefficient 1, so that all multiples of a linear factor are equal."""
    return form / next(entry for entry in (*form.slopes, *form.weights, 1) if entry)


class Arrangement(NamedTuple):
    """Blocks, and the powers of the linear factors that they leave over."""

    blocks: tuple[Block, ...]
    factors: dict[Affine, int]

    def replaced(self, index: int, block: Block) -> Arrangement:
        factors = dict(self.factors)
        for (old, exponent), (new, _) in zip(self.blocks[index].gammas(), block.gammas()):
            count = int(new.constant - old.constant)
            for i in range(min(count, 0), max(count, 0)):
                key = direction(old + i)
                factors[key] = factors.get(key, 0) + (-exponent if count > 0 else exponent)
        return Arrangement((*self.blocks[:index], block, *self.blocks[index + 1 :]), factors)


class CostModel:
    """Scores an arrangement by its length, and by its risk of being wrong at the edge of the domain.

    ``is_positive`` says whether a form is positive throughout that domain.
    """

    def __init__(self, is_positive: Callable[[Affine], bool], is_integer: Callable[[Affine], bool]) -> None:
        self._is_positive = lru_cache(maxsize=None)(is_positive)
        self._is_integer = is_integer
        self._block_cost = lru_cache(maxsize=None)(self._cost_of_block)

    def cost(self, arrangement: Arrangement) -> float:
        total = sum(map(self._block_cost, arrangement.blocks))
        for factor, power in arrangement.factors.items():
            if power and not factor.is_number:
                total += 2 + 0.6 * bool(factor.constant) + 0.5 * (abs(power) - 1)
                if power < 0:
                    total += 1 if factor.is_parametric else 0 if self._is_nonzero(factor) else 5
        return total

    def _is_nonzero(self, factor: Affine) -> bool:
        is_spaced = all(slope.denominator == 1 for slope in factor.slopes) and factor.constant.denominator > 1
        return is_spaced or self._is_positive(factor) or self._is_positive(-factor)

    def _cost_of_block(self, block: Block) -> float:
        x, y = block.x, block.y
        shown = [x - 1 if self._is_integer(x) else x] if block.kind == "gamma" else [x, y]
        cost = 1 + sum(0.6 + 0.001 * abs(float(form.constant)) for form in shown if form.constant)
        if block.kind == "binomial" and x == y * 2:
            cost -= 0.7
        if block.kind == "binomial" and y.is_number and y.constant < 0:
            return 1e9
        for argument, exponent in block.gammas():
            if self._is_integer(argument) and not self._is_positive(argument):
                if argument.is_number:
                    return 1e9
                cost += 0 if exponent < 0 else 1 if block.kind == "binomial" and block.exponent > 0 else 5
        return cost

    def improvements(self, start: Arrangement) -> Iterator[tuple[float, Sequence[Block]]]:
        """A local search: the arrangements along a steepest descent, and the best one's neighbours."""
        current, cost = start, self.cost(start)
        yield cost, current.blocks
        while current.blocks:
            moves = [
                current.replaced(i, neighbour)
                for i, block in enumerate(current.blocks)
                if block not in current.blocks[:i]
                for neighbour in block.neighbours()
            ]
            moves += self._joint_moves(current)
            scored = sorted(((self.cost(move), i) for i, move in enumerate(moves)))
            if scored[0][0] >= cost:
                yield from ((score, moves[i].blocks) for score, i in scored[:3])
                return
            cost, current = scored[0][0], moves[scored[0][1]]
            yield cost, current.blocks

    def _joint_moves(self, current: Arrangement) -> Iterator[Arrangement]:
        """The moves of all copies of a block together, which keep a power a power."""
        for block in dict.fromkeys(b for b in current.blocks if current.blocks.count(b) > 1):
            for neighbour in block.neighbours():
                moved = current
                for i, other in enumerate(current.blocks):
                    if other == block:
                        moved = moved.replaced(i, neighbour)
                yield moved
