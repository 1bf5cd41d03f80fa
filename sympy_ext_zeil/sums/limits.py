"""The limits of a sum: linear forms, with floor, ceiling, Min, Max and Abs."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

from sympy import (
    Abs,
    Add,
    Dummy,
    Expr,
    Indexed,
    Max,
    Min,
    Mod,
    S,
    Symbol,
    bell,
    ceiling,
    factorial,
    fibonacci,
    floor,
    lucas,
)
from sympy.core.function import AppliedUndef

from ..algebra.affine import Affine, ratio
from ..algebra.cones import Cone
from ..runtime.errors import UndecidedError
from ..terms.reading.masking import Mask, exact
from ..terms.reading.reader import Reader

_FUNCTIONS = (floor, ceiling, Min, Max, Abs)
# What counts as an integer in a limit, unless SymPy knows it to be none.
_INTEGER_VALUED = (Symbol, Indexed, AppliedUndef, floor, ceiling, factorial, fibonacci, lucas, bell)

# The limit in a cone's coordinates; None if it is infinite.
Limit = Callable[[Cone], Affine | None]


def is_linear(limit: Expr) -> bool:
    """Whether a limit is infinite, or a linear form in symbols and in floors, minima and the like of such."""
    parts = (term.as_coeff_Mul(rational=True)[1] for term in Add.make_args(limit))
    return limit in (S.Infinity, S.NegativeInfinity) or all(
        part is S.One
        or isinstance(part, Symbol)
        or (isinstance(part, _FUNCTIONS) and all(map(is_linear, part.args)))
        for part in parts
    )


def is_whole(expr: Expr) -> bool:
    """Whether the expression is an integer, if each unknown that may be one is taken to be a positive one."""
    if expr.is_integer:
        return True
    unknowns = (x for x in expr.atoms(*_INTEGER_VALUED) if x.is_integer is None)
    expr = exact(expr).xreplace({x: Dummy(integer=True, positive=True) for x in unknowns})
    symbols = list(expr.free_symbols)
    if expr.is_integer or not (expr.is_polynomial() and all(symbol.is_integer for symbol in symbols)):
        return bool(expr.is_integer)
    # A polynomial is an integer everywhere if it is one at as many consecutive points as fix it.
    points = itertools.product(*(range(expr.as_poly(symbol).degree() + 1) for symbol in symbols))
    return all(expr.subs(zip(symbols, point)).is_integer for point in points)


def masked_limit(limit: Expr, mask: Mask) -> Expr:
    """The limit in the mask's stand-ins. One that is not linear becomes a single new integer."""
    limit = limit.xreplace({hidden: symbol for hidden, symbol in mask.stand_ins.items() if symbol.is_integer})
    if is_linear(limit):
        return limit
    if limit.is_number or limit.is_integer is False or not mask.essential.isdisjoint(limit.free_symbols):
        raise UndecidedError(f"the limit {mask.unmask(limit)} is no linear form in integers")
    constant, rest = mask.unmask(limit).as_coeff_Add(rational=True)
    return (
        mask.stand_in(rest, integer=True) + constant
        if constant.is_Integer
        else mask.stand_in(limit, integer=True)
    )


def read_limit(limit: Expr, reader: Reader) -> Limit:
    """The function that gives a masked limit as a linear form on a cone."""
    if limit.is_infinite:
        return lambda cone: None

    def on(cone: Cone) -> Affine:
        form = _form(limit, reader, cone)
        if cone.floor(form) != form:
            raise UndecidedError(f"the limit {limit} is no integer")
        return form

    return on


def _form(expr: Expr, reader: Reader, cone: Cone) -> Affine:
    if not expr.has(*_FUNCTIONS):
        return cone.local(reader.affine(expr))
    if expr.is_Mul:
        scale, rest = expr.as_coeff_Mul(rational=True)
        return _form(rest, reader, cone) * ratio(scale.p, scale.q)
    forms = [_form(argument, reader, cone) for argument in expr.args]
    if expr.is_Add:
        return sum(forms[1:], forms[0])
    return linear_value(expr, forms, cone.floor, lambda gap: not cone.surely(-gap) and cone.holds(gap))


def linear_value(
    call: Expr, forms: Sequence[Affine], rounded: Callable[[Affine], Affine], holds: Callable[[Affine], bool]
) -> Affine:
    """A floor, ceiling, Mod, Min, Max or Abs of forms, where forms can be rounded and have a sign."""
    first, *others = forms
    if isinstance(call, Mod):
        return first - rounded(first / others[0].constant) * others[0].constant
    if isinstance(call, floor | ceiling):
        return rounded(first) if isinstance(call, floor) else -rounded(-first)
    for other in others or [-first]:
        if holds(other - first) != isinstance(call, Min):
            first = other
    return first
