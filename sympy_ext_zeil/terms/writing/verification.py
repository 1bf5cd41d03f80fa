"""Proving that a SymPy formula has a given value at every point of a cone."""

from __future__ import annotations

from sympy import Expr

from ...algebra.cones import Cone, partition
from ...algebra.strips import Strip
from ...errors import UndecidedError
from ..reading.functions import Singular, Value
from ..reading.reader import Reader
from ..similarity import equal


def agrees(reader: Reader, formula: Expr, cone: Cone, value: Value) -> bool:
    """Whether it can be shown that plain substitution gives the value, or is not finite where that is not."""
    if not cone.free and formula.free_symbols and not reader.can_read(formula):
        point = {symbol: int(form.constant) for symbol, form in zip(reader.variables[1:], cone.images[1:])}
        formula = formula.subs(point).doit().expand()
    if not reader.can_read(formula):
        return False
    node = reader.read(formula)
    try:
        for part, found in partition(cone, lambda part: node.on(Strip.over(part))):
            if isinstance(found, Singular) or isinstance(value, Singular):
                # With several variables, 0/0 may cancel after the first of them is put in.
                is_infinite = found is Singular.POLE or (found is Singular.UNDEFINED and reader.rank <= 2)
                if not (is_infinite and isinstance(value, Singular)):
                    return False
            elif not equal(
                found, value if part is cone else [t.substitute(part.within(cone)) for t in value]
            ):
                return False
    except UndecidedError:
        return False
    return True
