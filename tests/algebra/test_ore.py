"""Operators are checked by what they do to a function."""

import pytest

from sympy_ext_zeil.algebra.actions import Derivative, QShift, Shift
from sympy_ext_zeil.algebra.backend import context
from sympy_ext_zeil.algebra.factored import Factored
from sympy_ext_zeil.algebra.fraction import Frac
from sympy_ext_zeil.algebra.ore import Operator

x, q = context(2).gens()


def applied(operator, f):
    action, total = operator.action, Frac(0 * x)
    for coefficient in operator.coefficients:
        total += coefficient * f
        f = action.derived(f) if isinstance(action, Derivative) else action.twisted(f)
    return total


@pytest.mark.parametrize("action", [Shift(0), QShift(0, Factored.of(q)), Derivative(0)], ids=repr)
def test_products_and_remainders_act_as_they_should(action):
    one, other = Operator.of(action, [x + q, x**2, x - 3, q * x]), Operator.of(action, [x, 2 + 0 * x, x + 1])
    f = Frac(x**3 + q, x + 5)
    assert applied(one * other, f) == applied(one, applied(other, f))
    quotient, rest = divmod(one, other)
    assert rest.order < other.order
    assert applied(one, f) == applied(quotient, applied(other, f)) + applied(rest, f)
    power = Operator.of(action, [x**0])
    for _, vector in zip(range(5), other.remainders()):
        assert Operator.of(action, vector) == divmod(power, other)[1]
        power = power.raised()
