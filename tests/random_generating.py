"""Random sums of Bernoulli, Euler, Bell and Stirling numbers and of powers, against their terms added up.

The rule is called directly, so the guard has no say. Run as ``python tests/random_generating.py COUNT
[SEED]``.
"""

import itertools
import random
import sys

from sympy import (
    Rational,
    S,
    Sum,
    bell,
    bernoulli,
    binomial,
    euler,
    factorial,
    ff,
    floor,
    genocchi,
    pi,
    rf,
    symbols,
    zeta,
)

from sympy_ext_zeil import stirling1, stirling2
from sympy_ext_zeil.formulas.rules import NoClosedForm
from sympy_ext_zeil.generating.finite import closed_form
from sympy_ext_zeil.sums.statement import Statement
from sympy_ext_zeil.terms.constants import is_defined, value_at

k, j = symbols("k j", integer=True)
n, m = symbols("n m", integer=True, nonnegative=True)
x, y = symbols("x y")
PARAMETERS = [{x: Rational(2, 7), y: Rational(-5, 3)}, {x: S.Zero, y: S.One}, {x: -S.One, y: S.Zero}]


def member(draw, index):
    z, c = draw.choice([x, y, x, 0, 1, S.Half, x + 1, -x, 2, m]), draw.choice([0, 0, 0, 1, 2])
    i = index + c
    named = [bernoulli(i), bernoulli(i, z), euler(i), euler(i, z), genocchi(i), genocchi(i, z)]
    others = [bell(i), bell(i, z), stirling2(i, m + draw.choice([0, 1])), stirling1(i, m), stirling2(i, 2)]
    powers = [S(z or 3) ** index, S.One, S.One, (-1) ** index, rf(z, index)]
    return draw.choice([*named, *named, *others, *powers])


def weight(draw):
    rare = [k, k**2, n - k, 1 / (k + 1), 1 / (n - k + 1), 1 / (k + 2), 2**k - 1, x**k, m**k, 1 / (k + x)]
    return draw.choice([1] * 8 + [(-1) ** k, (-1) ** k, 2**k, *rare])


def convolution(draw):
    top = n + draw.choice([0, 0, 0, 1, -1])
    return binomial(top, k) * member(draw, k) * member(draw, n - k), n


def even_part(draw):
    r, top = draw.choice([0, 1]), 2 * n + draw.choice([0, 1])
    if draw.random() < 0.3:
        return binomial(n, 2 * k + r) * member(draw, 2 * k + r) * x ** (n - 2 * k), floor(n / 2)
    return binomial(top, 2 * k + r) * member(draw, 2 * k + r) * member(draw, 2 * n - 2 * k), n


def transform(draw):
    a, b = draw.choice([(0, 0), (0, 0), (1, 1), (1, 0), (0, 1)])
    signed = [(-1) ** k * factorial(k), ff(x, k), ff(m, k), stirling1(k, m), rf(x, k) * (-1) ** k, 1]
    if draw.random() < 0.5:
        return stirling2(n + a, k + b) * draw.choice(signed), n
    return stirling1(n + a, k + b) * draw.choice([member(draw, k), binomial(k, m), 1]), n


def difference(draw):
    top, base = draw.choice([n, m, n + 1]), draw.choice([k, k + 1, k + x, 2 * k + 1, n - k, x - k * y])
    return (-1) ** k * binomial(top, k) * base ** (n + draw.choice([0, 0, 1, -1, 2])), top


def abel(draw):
    a, b = draw.choice([x, 1, 0, m]), draw.choice([y, 1, 0, 2])
    first, second = (draw.choice([0, -1, -1, 1]) for _ in range(2))
    return binomial(n, k) * (a + k) ** (k + first) * (b + n - k) ** (n - k + second), n


def zetas(draw):
    other = draw.choice([zeta(2 * n - 2 * k), zeta(2 * n + 2 - 2 * k), zeta(4 * n - 2 * k)])
    return zeta(2 * k) * other * draw.choice([1, 4**k, 4 ** (n - k) - 2]) / pi ** (2 * n), n


def line(draw):
    along = [stirling2(k, m) / (m + 1) ** k, k * stirling2(m + k, k), (m + k) * stirling1(m + k, k)]
    along += [(-1) ** k * stirling1(k, m) / factorial(k), stirling1(m + 1, k + 1) * m**k]
    return draw.choice([*along, bernoulli(m, x + k), (-1) ** k * euler(m, x + k / (n + 1))]), n


def nested(draw):
    base, end = draw.choice([j, j + x, 2 * j + 1, k - j]), k - draw.choice([0, 0, 1])
    inner = Sum((-1) ** j * draw.choice([binomial(k, j), 1]) * base**n, (j, draw.choice([0, 0, 1]), end))
    top = n + draw.choice([0, 1])
    return inner * draw.choice(
        [1, 2**-k, 1 / factorial(k), binomial(top, k), (-1) ** k * binomial(top, k)]
    ), top


def random_sum(seed):
    draw = random.Random(seed)
    kinds = [
        convolution,
        convolution,
        convolution,
        even_part,
        transform,
        transform,
        difference,
        abel,
        zetas,
        line,
        nested,
    ]
    term, upper = draw.choice(kinds)(draw)
    lower = draw.choice([0] * 6 + [1, 1, 2] + [m] * term.has(m))
    return Sum(term * weight(draw), (k, lower, upper - draw.choice([0] * 5 + [1, 1, 2])))


def mistakes(total, largest=5):
    """The points at which the formula fails, or None without one. At special x and y it may be undefined."""
    try:
        answer = closed_form(Statement.of(total), lambda part: part.as_sum().doit(method="zeilberger_linsys"))
    except NoClosedForm:
        return None
    formula, wrong = answer.completed(Sum(j, (j, 0, symbols("open")))), []
    parameters = PARAMETERS if total.has(x, y) else PARAMETERS[:1]
    for i, other, values in itertools.product(
        range(largest + 1), range(4 if total.has(m) else 1), parameters
    ):
        point = {n: S(i), m: S(other), **values}
        expected, found = value_at(total, point), value_at(formula, point)
        if (
            found.has(Sum)
            or not is_defined(expected)
            or (values is not PARAMETERS[0] and not is_defined(found))
        ):
            continue
        if not is_defined(found) or (found - expected).expand() != 0:
            wrong.append((point, found, expected))
    return wrong


if __name__ == "__main__":
    first, closed, failed = int(sys.argv[2]) if sys.argv[2:] else 0, 0, 0
    for number in range(first, first + int(sys.argv[1])):
        problem = random_sum(number)
        errors = mistakes(problem)
        closed, failed = closed + (errors is not None), failed + bool(errors)
        if errors:
            print(number, problem, errors[0], flush=True)
    print(f"{closed} closed, {failed} wrong")
    sys.exit(bool(failed))
