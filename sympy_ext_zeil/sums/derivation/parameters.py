"""How a summand depends on its parameters, which decides how far a generic answer carries."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from sympy import (
    Add,
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    KroneckerDelta,
    Mod,
    Mul,
    Ne,
    Or,
    Pow,
    S,
    Sum,
    Symbol,
    binomial,
    ff,
    gamma,
    ordered,
    rf,
)
from sympy.core.relational import Relational

from ...terms.reading.functions import RULES
from ..statement import Statement


def enters_rationally(symbol: Symbol, part: Statement) -> bool:
    """Whether a masked sum is a rational function of the symbol."""

    def is_rational(expr: Expr) -> bool:
        if not expr.has(symbol) or expr.is_Symbol:
            return True
        if expr.is_Add or expr.is_Mul:
            return all(map(is_rational, expr.args))
        if expr.is_Pow or isinstance(expr, binomial | rf | ff):
            return not expr.args[1].has(symbol) and is_rational(expr.args[0])
        return False

    return symbol not in part.limit_symbols and is_rational(part.summand)


def _fragile_calls(part: Statement, integers: Collection[Symbol]) -> Iterator[tuple[Expr, Expr]]:
    """For each binomial, rf or ff with a parameter in its second argument: that, and what must be positive.

    binomial(x, y) is continuous except where x is a negative integer and y an integer. So are rf and ff.
    """
    for call in ordered(part.calls(binomial, rf, ff)):
        x, y = call.args
        if not y.free_symbols <= {*integers, part.index}:
            yield y, {binomial: x + 1, rf: x, ff: x - y + 1}[call.func]


def is_fragile(part: Statement, integers: Collection[Symbol]) -> bool:
    """Whether a term may jump as a parameter passes through an integer."""
    return any(True for _ in _fragile_calls(part, integers))


def counting(part: Statement, integers: Collection[Symbol]) -> list[Symbol]:
    """The symbols that are not declared integers, but usually count things: the m of binomial(k, m)."""
    places = [*(y for y, _ in _fragile_calls(part, integers)), *part.calls(KroneckerDelta)]
    symbols = {s for place in places for s in place.free_symbols} - {*integers, part.index}
    return [symbol for symbol in ordered(symbols) if symbol.is_integer is None]


def picks_terms(part: Statement) -> bool:
    """Whether the summand is a polynomial with exceptions at single places, or a step function."""
    tests = [test for test in part.calls(Relational, KroneckerDelta) if test.has(part.index)]
    if not tests or part.summand.has(Mod):
        return False
    are_places = all(isinstance(test, Eq | Ne | KroneckerDelta) for test in tests)
    if not are_places and part.summand.xreplace({test: Dummy() for test in tests}).has(part.index):
        return False
    is_plain = not part.summand.has(Sum, *(RULES.keys() - {KroneckerDelta}))
    return is_plain and all(power.exp.is_Integer and power.exp > 0 for power in part.calls(Pow))


def are_integers(symbols: Collection[Symbol]) -> Basic:
    return And(*(Eq(Mod(symbol, 1), 0) for symbol in symbols))


def divides_by(formula: Expr, symbols: Collection[Symbol]) -> bool:
    """Whether a formula may be undefined where the symbols are natural numbers."""
    natural = {s: Dummy(nonnegative=True) for s in formula.free_symbols}
    divisors = [p.base for p in formula.atoms(Pow) if p.exp.is_negative and p.base.is_polynomial()]
    divisors += [f.args[0] for f in formula.atoms(gamma) if not formula.has(1 / f)]
    return any(x.has(*symbols) and not x.xreplace(natural).is_positive for x in divisors if symbols)


def continuity(part: Statement, integers: Collection[Symbol]) -> Basic:
    """A condition under which each term is continuous in the parameters, for variables of the usual sign."""
    natural = {s: Dummy(integer=True, nonnegative=True) for s in integers if s.is_nonpositive is None}

    def exceeds(value: Expr, other: Expr) -> bool:
        return value != other and bool((value - other).xreplace(natural).is_extended_nonnegative)

    conditions = []
    for y, base in _fragile_calls(part, integers):
        ends = [part.lower, part.upper]
        ends += [] if exceeds(part.upper + 2, part.lower) else [part.lower - 1, part.upper + 1]
        values = list(dict.fromkeys(base.xreplace({part.index: end}) for end in ends))
        least = [value for value in values if not any(exceeds(value, other) for other in values)]
        offset = Add(*(term for term in Add.make_args(y) if not term.has(*integers, part.index)))
        conditions.append(Or(And(*(_positive(value, natural) for value in least)), Ne(Mod(offset, 1), 0)))
    return And(*conditions)


def _positive(value: Expr, natural: dict[Symbol, Symbol]) -> Basic:
    if value.has(S.NegativeInfinity) or value.is_extended_real is False:
        return S.false
    constant, rest = value.as_coeff_Add()
    return S.true if value.xreplace(natural).is_extended_positive else rest > -constant


def generalized(part: Statement) -> tuple[Statement, dict[Symbol, Expr]]:
    """The sum with parameters for the numbers that end its support, and the values that they stand for.

    Its closed form is a candidate for the small n before that end: binomial(12, n) for a convolution of
    binomial(5, k) and binomial(7, k), which from n = 13 on is just 0.
    """
    values: dict[Symbol, Expr] = {}

    def general(argument: Expr, reach: int) -> Expr:
        """Constants within ``reach`` of each other share a parameter."""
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
    for call in ordered(part.calls(*RULES)):
        first, *others = call.args
        changes[call] = call.func(general(first, 0 if others else 2), *others)
    for power in ordered(part.calls(Pow)):
        if power.exp.is_Integer and power.exp < 0 and power.base.is_polynomial(part.index):
            factors = (factor.as_base_exp() for factor in Mul.make_args(power.base.factor()))
            changes[power] = Mul(*((general(b, 4) if b.is_Add else b) ** e for b, e in factors)) ** power.exp
    return part._replace(summand=part.summand.xreplace(changes)), values
