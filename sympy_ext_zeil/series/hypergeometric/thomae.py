"""A 3F2 at 1, by a transformation to one whose terms have fewer factorials.

Euler's transformation of a 2F1, under the beta integral that makes a 3F2 of it, gives Thomae's relation:
``3F2(a, b, c; d, e) = gamma(e)*gamma(s)/(gamma(e - a)*gamma(s + a)) * 3F2(a, d - b, d - c; d, s + a)``, where
``s = d + e - a - b - c``. It holds if both series converge.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import permutations

from sympy import Add, Expr, S, gamma, hyper

from ..summands.parts import Part, merged
from .values import multiples

Solver = Callable[[Part], Expr | None]

_MOST_IMAGES = 2


def by_thomae(part: Part, solve: Solver) -> Expr | None:
    """The sum of a part with rational parameters, or None. ``solve`` sums the simpler series."""
    total = S.Zero
    for weight, above, below in multiples(part):
        if (len(above), len(below)) != (3, 2) or (s := Add(*below) - Add(*above)) <= 0:
            return None
        images = sorted(dict.fromkeys(_images(above, below, s)), key=lambda image: len(image.lowers))
        values = (solve(image) for image in images[:_MOST_IMAGES])
        if (value := next((v for v in values if v is not None and not v.has(hyper)), None)) is None:
            return None
        total += weight * value
    return part.scale * total


def _images(above: list[Expr], below: list[Expr], s: Expr) -> Iterator[Part]:
    for a, b, c in permutations(above):
        for d, e in permutations(below):
            uppers, lowers = (a, d - b, d - c), (d, s + a, S.One)
            if e <= a or any(x.is_Integer and x <= 0 for x in (*uppers, *lowers)):
                continue
            scale = gamma(e) * gamma(s) / (gamma(e - a) * gamma(s + a))
            (image,) = merged([Part(scale, uppers=uppers, lowers=lowers)])
            if len(image.lowers) < 2:
                yield image
