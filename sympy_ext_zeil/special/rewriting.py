"""Rewriting a call by the functional equations in its record."""

from __future__ import annotations

from sympy import Add, Eq, Expr, Piecewise, S, Symbol, factor_terms, gamma

from ..runtime import budget
from .lookup import RECORDS, functions_with, record_of

#: Functions such as sinc, whose definition leaves a gap at 0 that their special value fills.
REMOVABLE = functions_with("definition", "special_value")
_LONGEST_SHIFT = 100


def by_difference(call: Expr, count: int) -> Expr:
    """The call in terms of the one whose argument is lower by ``count``, by its difference equation."""
    difference = record_of(call).difference
    assert difference is not None
    arguments, scale, terms = list(call.args), S.One, []
    start = arguments[difference.position].expand()
    for i in range(-1, -count - 1, -1) if count > 0 else range(-count):
        budget.checkpoint()
        arguments[difference.position] = start + i
        ratio, rest = difference.ratio_and_rest(*arguments)
        terms.append(scale * rest if count > 0 else -scale * rest / ratio)
        scale = scale * ratio if count > 0 else scale / ratio
    arguments[difference.position] = start - count
    return Add(scale * call.func(*arguments), *terms)


def by_lowest_arguments(value: Expr) -> Expr:
    """Move each argument by its difference equation to a constant in (0, 1].

    Elementary calls and sinc are written out. Then more cancels, which serves to show that a value is zero.
    """

    def lowered(call: Expr) -> Expr:
        record, z = record_of(call), call.args[-1]
        if record.definition and (z.free_symbols or z.is_zero is False):
            return record.definition(*call.args)
        if record.difference is None or not record.admits(call):
            return call
        count = int(call.args[record.difference.position].as_coeff_Add(rational=True)[0].ceiling()) - 1
        return by_difference(call, count) if 0 < abs(count) <= _LONGEST_SHIFT else call

    value = value.xreplace(
        {call: lowered(call) for call in value.atoms(*REMOVABLE, *functions_with("difference"))}
    )
    return value.xreplace(
        {call: as_elementary(call) for call in value.atoms(*functions_with("is_elementary"))}
    )


def as_elementary(call: Expr) -> Expr:
    """The call in elementary functions if its parameters allow that, as for ``jn(1, z)``, and else itself."""
    test = record_of(call).is_elementary
    return call.expand(func=True, deep=False, mul=False) if test and test(*call.args) else call


def by_reflection(z: Expr) -> Expr:
    """gamma(z) in terms of gamma(1 - z)."""
    reflection = RECORDS[gamma, 1].reflection
    assert reflection is not None
    return reflection(z) / gamma(1 - z)


def gamma_product(z: Expr, count: int) -> Expr:
    """The product of gamma(z + j/count) over 0 <= j < count, as one gamma function."""
    multiplication = RECORDS[gamma, 1].multiplication
    assert multiplication is not None
    return multiplication(z, S(count))


def scale_of(call: Expr, index: Symbol) -> Expr:
    """The factor of the call's argument that is free of the index and of all integer symbols."""
    integers = (symbol for symbol in call.free_symbols if symbol.is_integer)
    return factor_terms(call.args[-1]).as_independent(index, *integers, as_Add=False)[0]


def by_cases(call: Expr, index: Symbol) -> Expr:
    """One of `REMOVABLE` by its definition and its value at 0, wherever `scale_of` it is not 0."""
    record = record_of(call)
    assert record.definition is not None and record.special_value is not None
    form = factor_terms(call.args[-1]) / scale_of(call, index)
    integers = [index, *(symbol for symbol in form.free_symbols if symbol.is_integer)]
    constant, _ = form.as_independent(*integers, as_Add=True)
    if constant.free_symbols:  # The argument is 0 only at special values of a generic parameter.
        return record.definition(*call.args)
    return Piecewise((record.special_value(S.Zero), Eq(form, 0)), (record.definition(*call.args), True))
