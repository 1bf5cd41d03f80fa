"""The solver under each pair of actions. SymPy's own algebra checks the identity that it returns."""

import pytest
from sympy import Rational, cancel, factor, symbols

from sympy_ext_zeil.algebra.actions import Derivative, QShift, Shift
from sympy_ext_zeil.algebra.ring import Ring
from sympy_ext_zeil.runtime.errors import NoTelescoperError
from sympy_ext_zeil.telescoping.search import search
from sympy_ext_zeil.telescoping.verification import holds_expanded, shifted_terms

x, y, q, a = symbols("x y q a")
RING = Ring([x, y, q, a])
D, E = "derivative", "shift"


def read(expr):
    return RING.fraction(factor(expr)).factored()


def action(kind, variable):
    return {D: Derivative(variable), E: Shift(variable)}.get(kind) or QShift(variable, read(kind))


def applied(kind, variable, multiple, quotient):
    """``∂(multiple * F) / F``."""
    if kind == D:
        return multiple.diff(variable) + multiple * quotient
    return multiple.subs(variable, variable + 1 if kind == E else variable * kind) * quotient


def q_binomial_power(base, power, weight=1):
    in_k = weight * ((1 - y / x) / (1 - base * x)) ** power
    return base, base, in_k, ((1 - base * y) / (1 - base * y / x)) ** power


CASES = [
    (*q_binomial_power(q, 1, a * x), 1),
    (*q_binomial_power(q, 1), 2),
    (*q_binomial_power(q, 2, q * x**2), 1),
    (*q_binomial_power(q, 2), 3),
    (*q_binomial_power(q**2, 1, q), 2),
    (*q_binomial_power(Rational(2, 3), 1), 2),
    (*q_binomial_power(-1 / q**2, 1), 2),
    (q, q, q**3, 1 + 0 * y, 0),
    (q, q, (1 - x) / (1 - q**2 * x) * q, 1 + 0 * y, 0),
    (q, q, q**-2 * (1 + q * x) / (1 + x), q, 0),
    (D, E, y / x - 1, x, 1),
    (D, E, y / x - y / (1 - x) - 1 / (1 + x), x * (1 - x), 2),
    (D, E, 3 / (2 * x + a) + 4 * x / (x**2 + 1) - 2 * x * y / (x**2 + 2), 1 / (x**2 + 2), 2),
    (D, E, 2 / x + 1, 1 + 0 * y, 0),
    (D, E, 0 * x, y + 1, 0),
    (D, D, -2 * x + y, x, 1),
    (D, D, -1 / (2 * x) + 1 / (2 - 2 * x) + y / (2 - 2 * x * y), x / (2 - 2 * x * y), 2),
    (D, D, -1 / (x + y), -1 / (x + y), 1),
    (D, D, -2 * x, 1 / y, 1),
    (D, D, -2 * x, 0 * y, 1),
    (E, D, y / (x + 1) ** 2, x / y, 2),
]


@pytest.mark.parametrize(("on_k", "on_n", "in_k", "in_n", "order"), CASES)
def test_both_methods_find_the_same_true_identity(on_k, on_n, in_k, in_n, order):
    problem = read(in_k), read(in_n), action(on_n, 1)
    found, afresh = (search(*problem, carry, on_k=action(on_k, 0)) for carry in (True, False))
    assert (found.coefficients, found.certificate()) == (afresh.coefficients, afresh.certificate())
    assert found.order == order
    assert all(step.carried for step in found.steps[1:])
    known, rest = found.certificate()
    certificate, ratio = RING.factored(known) * RING.expanded(rest), x**0
    total = applied(on_k, x, certificate, in_k) - (0 if on_k == D else certificate)
    for coefficient in found.coefficients:
        total -= RING.expanded(coefficient) * ratio
        ratio = applied(on_n, y, ratio, in_n)
    assert cancel(total.subs({y: 17, q: 3, a: 11})) == 0
    ratios = shifted_terms(problem[1], problem[2], order)
    assert holds_expanded(problem[0], ratios, found.coefficients, (known, rest), action=action(on_k, 0))


def test_a_pole_that_is_not_linear_in_the_exponents_rules_out_a_telescoper():
    pole = 1 + x + y
    in_k, in_n = (read(pole / pole.subs(v, q * v)) for v in (x, y))
    with pytest.raises(NoTelescoperError):
        search(in_k, in_n, action(q, 1), True, on_k=action(q, 0))
