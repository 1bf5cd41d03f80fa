"""Equations are made from the rational functions that must then be found."""

import pytest

from sympy_ext_zeil.algebra import modular
from sympy_ext_zeil.algebra.actions import Derivative, QShift, Shift
from sympy_ext_zeil.algebra.backend import context
from sympy_ext_zeil.algebra.factored import Factor, Factored
from sympy_ext_zeil.algebra.fraction import Frac, cleared
from sympy_ext_zeil.algebra.nullspace import relations
from sympy_ext_zeil.algebra.ore import Operator
from sympy_ext_zeil.algebra.rational_solutions import rational_solutions

ctx = context(3)
z, x, a = ctx.gens()
one = ctx.constant(1)
ACTIONS = [Shift(1), QShift(1, Factored.of(a)), QShift(1, Frac(2 * one, 3 * one).factored()), Derivative(1)]
FUNCTIONS = [Frac(x**5 + a), Frac(x + 7, x**2 * (x + 3)), Frac(x**3, (2 * x**2 + a) ** 2 * (x - 1))]


def applied(action, coefficients, f):
    total = Frac(0 * x)
    for coefficient in coefficients:
        total += coefficient * f
        f = action.derived(f) if isinstance(action, Derivative) else action.twisted(f)
    return total


def solved(action, coefficients, *rights):
    parts = [(Factored.of(right.denominator) ** -1, right.numerator) for right in rights]
    found = rational_solutions(action, [c.factored() for c in coefficients], parts)
    return [(Frac.of(known) * Frac(top), constants) for (known, top), constants in found]


@pytest.mark.parametrize("action", ACTIONS, ids=str)
def test_a_basis_of_the_homogeneous_equation(action):
    operator = Operator.of(action, [one])
    for f in FUNCTIONS[:2]:
        image = applied(action, operator.coefficients, f)
        operator = Operator.of(action, [-applied(action, [Frac(0 * x), Frac(one)], image), image]) * operator
    basis = [y for y, _ in solved(action, operator.coefficients)]
    assert len(basis) == 2
    assert not relations(ctx, [cleared(basis)], 2, [1])
    assert len(relations(ctx, [cleared([*basis, *FUNCTIONS[:2]])], 4, [1])) == 2


@pytest.mark.parametrize("f", FUNCTIONS, ids=range(3))
@pytest.mark.parametrize("action", ACTIONS, ids=str)
def test_only_the_right_side_with_a_solution_is_used(action, f):
    operator = [Frac(x**2 + 5), Frac(a * x), Frac(x + 11)]
    ((y, (useless, c)),) = solved(action, operator, Frac(one, x**3 + 2), applied(action, operator, f))
    assert (useless, y / Frac(c)) == (0, f)


def test_an_algebraic_ratio():
    # The solutions of S(n + 4) - 4*S(n + 2) + 4*S(n) = 0 include sqrt(2)**n and n*sqrt(2)**n.
    operator = [Factored(ctx, c) for c in (4, 0, -4, 0, 1)]
    found = rational_solutions(Shift(1), operator, minimal=Factor(z**2 - 2))
    assert [known.expand(top) for (known, top), _ in found] == [one, z, x, x * z]


def test_an_unlucky_image_hides_no_solution(monkeypatch):
    monkeypatch.setattr(modular, "random_point", lambda random, size, bits: [0] * size)
    ((y, (c,)),) = solved(Shift(1), [Frac(x), Frac(0 * x), Frac(one)], Frac((x + 1) * (a * x + 1) + 2 * a))
    assert y / Frac(c) == Frac(a * x + 1)
