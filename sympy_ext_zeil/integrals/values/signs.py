"""Initial values with the root of a square, such as |1 - x**2| in the Poisson kernel's."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from sympy import Abs, And, I, Mul, Pow, S, Tuple, powdenest, sqrt
from sympy.logic.boolalg import Boolean

from ...recurrences.definition import Definition
from ..parameters import samples
from ..reading.singularities import positive
from .value import tidy


def by_signs_of_roots(data: Definition, condition: Boolean) -> list[tuple[Definition, Boolean]]:
    """With g or -g for the root of a square g**2 in the initial values, as its sign decides the solution."""
    roots = {}
    for call in Tuple(*data.initial_values.values()).atoms(Pow, Abs):
        base, exponent = (call.args[0] ** 2, S.Half) if isinstance(call, Abs) else call.args
        if exponent.is_Rational and exponent.q == 2 and base.free_symbols and base.is_rational_function():
            root = powdenest(sqrt(base.factor()), force=True).replace(Abs, lambda g: g)
            if root.is_rational_function() and not root.has(I) and (root**2 - base).cancel() == 0:
                roots[call] = root, exponent.p
    sign_of = {root: Mul(*root.as_numer_denom()).expand() for root, _ in roots.values()}
    if not roots or len(sign_of) > 2:
        return [(data, S.true)]
    cases = []
    for signs in product((1, -1), repeat=len(sign_of)):
        chosen = dict(zip(sign_of, signs))
        test = And(*(positive(sign * sign_of[root]) for root, sign in chosen.items()))
        test = test.simplify() if len(sign_of) > 1 else test
        if next(samples((test & condition).free_symbols, test & condition), None) is not None:
            rules = {call: (chosen[root] * root) ** power for call, (root, power) in roots.items()}
            values = {i: tidy(value.xreplace(rules)) for i, value in data.initial_values.items()}
            cases.append((replace(data, initial_values=values), test))
    return cases or [(data, S.true)]
