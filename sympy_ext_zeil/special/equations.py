"""The records applied along a function's last argument: equations, derivatives and Taylor coefficients."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from sympy import Dummy, Expr, S, Symbol

from .lookup import cuts_of, record_of
from .rewriting import as_elementary

_Z = Dummy("z")


class Defined(NamedTuple):
    """A function F of z with ``sum(coefficients[i] * F.diff(z, i)) == rhs``."""

    z: Symbol
    coefficients: Sequence[Expr]
    rhs: Expr
    #: The Taylor coefficient of an index at a point. None where F is not known to be a power series.
    coefficient: Callable[[Expr, int], Expr | None]
    #: The sum or integral that F stands for, to name it in errors.
    source: Expr | None = None

    @property
    def is_integral(self) -> bool:
        return tuple(self.coefficients) == (0, 1)


#: What the undefined functions in an expression stand for.
Known = Mapping[type, Defined]


def defined(call: Expr, known: Known) -> Defined | None:
    """The differential equation of the call in its last argument, or None if its record has none."""
    if call.func in known:
        return known[call.func]
    record, parameters = record_of(call), call.args[:-1]
    if record.equation is None:
        return None
    coefficients = [S(c) for c in record.equation(*parameters, _Z)]

    def coefficient(point: Expr, index: int) -> Expr | None:
        is_regular = record.regular_at == point or (record.regular_at is not None and cuts_of(call) == ())
        if coefficients[-1].subs(_Z, point) == 0 and not is_regular:
            return None
        if record.ladder and index == 0:
            return _member_at(call, parameters[0], point)
        if record.ladder and index == 1 and coefficients[-1].subs(_Z, point) != 0:
            c, *weights = record.ladder(*parameters, point)
            return (
                sp.Add(*(w * _member_at(call, parameters[0] + i, point) for i, w in enumerate(weights))) / c
            )
        value = call.func(*parameters, _Z).diff(_Z, index).subs(_Z, point) / sp.factorial(index)
        return value.replace(lambda part: isinstance(part, sp.hyper) and part.argument == 0, lambda _: S.One)

    return Defined(_Z, coefficients, S.Zero, coefficient)


def _member_at(call: Expr, index: Expr, point: Expr) -> Expr:
    """The value at a point of the function in the call's family that has this index."""
    arguments, special_value = (index, *call.args[1:-1], point), record_of(call).special_value
    stated = special_value(*arguments) if special_value else None
    return call.func(*arguments) if stated is None else stated


def respelled(expr: Expr, x: Symbol) -> Expr:
    """Put in the definitions of tan, sinc, acot and their like, and write out elementary polylogarithms."""

    def simpler(call: Expr) -> Expr:
        definition = record_of(call).definition
        return definition(*call.args) if definition else as_elementary(call)

    def is_respelled(part: Expr) -> bool:
        record = record_of(part)
        return bool((record.definition or (record.is_primitive and record.is_elementary)) and part.has(x))

    return expr.replace(is_respelled, simpler)


def derivative(call: Expr, x: Symbol) -> Expr:
    """The derivative in the last argument, for a call whose record states one."""
    formula = record_of(call).derivative
    assert formula is not None
    return respelled(formula(*call.args), x)
