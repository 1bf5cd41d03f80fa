"""`Recurrence.minimal`: the choice of a way to lower the order, by the kind of coefficients."""

from __future__ import annotations

from contextlib import suppress

from ...runtime.errors import UndecidedError
from ..definition import Definition
from ..evaluating import values
from . import closure, expressions, lowering


def minimal(sequence: Definition, *, homogeneous: bool = False) -> Definition:
    """The same sequence by the recurrence of least order that is found, ``homogeneous`` if that is asked.

    With coefficients in q**n, this is the recurrence of the closed form, if there is one.
    """
    if not sequence.is_q:
        return lowering.lowest(sequence, homogeneous=homogeneous)
    from ..qsolving.formula import solution

    with suppress(UndecidedError):
        if homogeneous and sequence.rhs != 0:
            sequence = closure.without_rhs(sequence)
        if sequence.order > 1 and (formula := solution(sequence)) is not None:
            operator = expressions.annihilator(formula, sequence.n, {})
            if operator.order < sequence.order:
                return closure.defined(operator, sequence.first, lambda stop: values.terms(sequence, stop))
    return sequence
