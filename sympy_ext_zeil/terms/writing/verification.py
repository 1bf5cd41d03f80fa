"""Proving that a SymPy formula has a given value at every point of a cone."""

from __future__ import annotations

from sympy import Expr, S, floor

from ...algebra.cones import Cone, partition
from ...algebra.strips import Strip
from ...runtime.errors import NotHypergeometricError, UndecidedError
from ..reading.functions import Singular, Value
from ..reading.reader import Reader
from ..similarity import equal
from ..term import Term
from .harmonics import cancel_by_gauss


def agrees(reader: Reader, formula: Expr, cone: Cone, value: Value) -> bool:
    """Whether it can be shown that plain substitution gives the value, or is not finite where that is not."""
    if not cone.free and formula.free_symbols and not reader.can_read(formula):
        point = {symbol: int(form.constant) for symbol, form in zip(reader.variables[1:], cone.images[1:])}
        formula = formula.subs(point).doit().expand()
    formula = formula.xreplace({call: _rounded(reader, call, cone) for call in formula.atoms(floor)})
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
            elif not _same(
                found, value if part is cone else [t.substitute(part.within(cone)) for t in value]
            ):
                return False
    except UndecidedError:
        return False
    return True


def _same(left: list[Term], right: list[Term]) -> bool:
    return equal(left, right) or cancel_by_gauss([*left, *(-term for term in right)])


def _rounded(reader: Reader, call: Expr, cone: Cone) -> Expr:
    """A floor as a linear form, if it takes the same amount away on the whole cone."""
    try:
        form = cone.local(reader.affine(call.args[0]))
    except NotHypergeometricError:
        return call
    is_linear = not form.is_parametric and form.with_constant(0).denominator == 1
    return call.args[0] - S(form.constant % 1) if is_linear else call
