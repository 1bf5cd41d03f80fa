"""Constants such as (-1)**m for an integer m. They take few values, so none of those is a rare one."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from sympy import Expr, I, Pow, S, Symbol, exp, log, ordered, pi

from .. import budget


def on_residue_classes(expr: Expr) -> Iterator[Expr]:
    """The expression with each set of values that its powers of roots of unity take. Empty if it has none."""
    periods: dict[Symbol, int] = {}
    powers = []
    for power in expr.atoms(Pow, exp):
        base, exponent = power.as_base_exp()
        integers = [symbol for symbol in exponent.free_symbols if symbol.is_integer]
        if integers and base in (S.NegativeOne, I, -I, S.Exp1):
            turns = {symbol: exponent.diff(symbol) * log(base) / (2 * pi * I) for symbol in integers}
            if all(turn.is_Rational for turn in turns.values()):
                powers.append(power)
                periods |= {s: math.lcm(periods.get(s, 1), turn.q) for s, turn in turns.items()}
    symbols = list(ordered(periods))
    for residues in itertools.product(*(range(periods[s]) for s in symbols)) if powers else ():
        budget.checkpoint()
        point = {symbol: S(residue) for symbol, residue in zip(symbols, residues)}
        yield expr.xreplace({power: power.xreplace(point) for power in powers})
