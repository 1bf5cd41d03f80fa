"""Examples in the place of what has no numerical value: unknown functions, indexed symbols and operators.

A formula that holds for every function holds for the example. So a failure refutes it, and an agreement
with an example that was drawn at random is good evidence.
"""

from __future__ import annotations

import random

from sympy import (
    Add,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Idx,
    Indexed,
    Rational,
    S,
    Subs,
    Symbol,
    Tuple,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from ...runtime import randomness, sympy_calls


def with_examples(problem: Expr, formula: Expr, condition: Basic) -> tuple[Expr, Expr, Basic]:
    """The same three, with the same example for each unknown in all of them."""
    whole = Tuple(problem, formula, condition)
    operators = {symbol: Dummy() for symbol in whole.atoms(Symbol) if not symbol.is_commutative}
    indices = {index: Dummy(index.name, integer=True) for index in whole.atoms(Idx)}
    if not (operators or indices or whole.has(AppliedUndef, Indexed)):
        return problem, formula, condition
    ends = Tuple(*(end for part in whole.atoms(ExprWithLimits) for _, *ends in part.limits for end in ends))
    whole_valued = {_name(call) for call in ends.atoms(AppliedUndef, Indexed)}

    def replaced() -> tuple[Expr, Expr, Basic]:
        explicit = whole.xreplace(operators | indices).replace(
            lambda part: isinstance(part, AppliedUndef | Indexed),
            lambda call: _example(call, _name(call) in whole_valued),
        )
        first, second, third = explicit.replace(
            lambda part: isinstance(part, Derivative | Subs), lambda part: part.doit(deep=False)
        )
        return first, second, third

    return sympy_calls.attempt(replaced) or (problem, formula, condition)


def _name(call: Expr) -> str:
    return str(call.base if isinstance(call, Indexed) else call.func)


def _example(call: Expr, is_whole: bool) -> Expr:
    """Positive, smooth and without symmetry. Unless its values must be integers, it decays like 1/x**2."""
    arguments = call.indices if isinstance(call, Indexed) else call.args
    generator = randomness.generator(_name(call), len(arguments))
    if is_whole or call.is_integer:
        value = Add(1, *((argument + generator.randrange(3)) ** 2 for argument in arguments))
    else:
        squares = ((argument - _fraction(generator)) ** 2 for argument in arguments)
        value = S.One / Add(1 + _fraction(generator), *squares)
    return -value if call.is_nonpositive else value


def _fraction(generator: random.Random) -> Rational:
    return Rational(generator.randrange(1, 67), 67)
