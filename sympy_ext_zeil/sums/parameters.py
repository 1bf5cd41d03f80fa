"""How a summand depends on its parameters, which decides how far a generic answer carries."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from sympy import Add, And, Basic, Dummy, Expr, Mod, Mul, Ne, Or, Pow, Symbol, binomial, ff, rf

from ..terms.functions import RULES
from .statement import Statement


def enters_rationally(symbol: Symbol, expr: Expr) -> bool:
    """Whether a masked summand is a rational function of the symbol at each integer index."""
    if not expr.has(symbol) or expr.is_Symbol:
        return True
    if expr.is_Add or expr.is_Mul:
        return all(enters_rationally(symbol, argument) for argument in expr.args)
    if expr.is_Pow or isinstance(expr, binomial | rf | ff):
        first, second = expr.args
        return not second.has(symbol) and enters_rationally(symbol, first)
    return False


def _fragile_calls(summand: Expr, integers: Collection[Symbol]) -> Iterator[tuple[Expr, Expr]]:
    """For each call that may jump as parameters reach integers: its second argument, and what must be > 0."""
    for call in summand.atoms(binomial, rf, ff):
        first, second = call.args
        if not second.free_symbols <= set(integers):
            yield (
                second,
                first + 1
                if isinstance(call, binomial)
                else first
                if isinstance(call, rf)
                else first - second + 1,
            )


def counting_parameters(summand: Expr, integers: Collection[Symbol]) -> set[Symbol]:
    """The symbols that are not declared integers, but stand where people count: the m of binomial(k, m)."""
    symbols = {s for second, _ in _fragile_calls(summand, integers) for s in second.free_symbols}
    return {s for s in symbols if s not in integers and s.is_integer is None}


def continuity(part: Statement, integers: Collection[Symbol]) -> Basic:
    """A condition under which each term is continuous in the parameters.

    binomial(x, y) jumps only where x is a negative integer and y an integer; rf and ff do likewise.
    """
    conditions = []
    natural = {s: Dummy(integer=True, nonnegative=True) for s in integers if not s.is_negative}
    is_forward = (part.upper - part.lower + 1).xreplace(natural).is_nonnegative
    ends = [part.lower, part.upper] + ([] if is_forward else [part.lower - 1, part.upper + 1])
    for second, base in _fragile_calls(part.summand, {*integers, part.index}):
        values = list(dict.fromkeys(base.xreplace({part.index: end}) for end in ends))
        least = [
            v for v in values if not any(w != v and (v - w).xreplace(natural).is_nonnegative for w in values)
        ]
        positive = And(*(_is_positive(value, natural) for value in least))
        offset = Add(*(term for term in Add.make_args(second) if not term.has(*integers, part.index)))
        conditions.append(Or(positive, Ne(Mod(offset, 1), 0)))
    return And(*conditions)


def _is_positive(value: Expr, natural: dict[Symbol, Symbol]) -> Basic:
    if value.xreplace(natural).is_positive:
        return And()
    constant, rest = value.as_coeff_Add()
    return Or() if value.is_extended_real is False else rest > -constant


def base_symbols(summand: Expr, index: Symbol) -> set[Symbol]:
    """The symbols that are raised to the index."""
    return {s for power in summand.atoms(Pow) if power.exp.has(index) for s in power.base.free_symbols}


def generalized(part: Statement) -> tuple[Statement, dict[Symbol, Expr]]:
    """The sum with parameters for the numbers that end its support, and the values that they stand for.

    Its closed form is a candidate for the small n before that end: binomial(12, n) for a convolution of
    binomial(5, k) and binomial(7, k), which from n = 13 on is just 0.
    """
    values: dict[Symbol, Expr] = {}

    def general(argument: Expr, reach: int) -> Expr:
        constant, rest = argument.as_coeff_Add()
        if not constant.is_Integer or (rest and abs(constant) < 3):
            return argument
        for symbol, value in values.items():
            for sign in (1, -1):
                if abs(constant - sign * value) <= reach:
                    return argument + sign * (symbol - value)
        symbol = Dummy("size")
        values[symbol] = constant
        return rest + symbol

    changes = {}
    for call in sorted(part.summand.atoms(*RULES), key=str):
        reach = 0 if len(call.args) > 1 else 2
        changes[call] = call.func(general(call.args[0], reach), *call.args[1:])
    for power in sorted(part.summand.atoms(Pow), key=str):
        if power.exp.is_negative and power.base.is_polynomial(part.index) and power.base.has(part.index):
            factors = (f.as_base_exp() for f in power.base.factor().as_ordered_factors())
            changes[power] = Mul(
                *(general(b, 4) ** (e * power.exp) if b.is_Add else b ** (e * power.exp) for b, e in factors)
            )
    return part._replace(summand=part.summand.xreplace(changes)), values
