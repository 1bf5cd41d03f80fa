"""The worked examples of Bachmann, Wang and Zima."""

import pytest
from sympy import E, Rational, binomial, cos, exp, factorial, latex, log, pretty, symbols
from sympy.functions.combinatorial.numbers import stirling

from sympy_ext_zeil import Chain

x, x0, h, n = symbols("x x0 h n")
G1 = exp(x**3 + 3 * x**2 - 3 * x + 1) / 2 ** (x**2 - 2 * x + 1)
G3 = cos(20 * x) * exp(x**2)
G4 = factorial(x) ** 2 / factorial(n - x)
G5 = G4 * 2 ** (x**2 - 1) / exp(2 * x**3 + 4 * x + 2)


def written(operation, *constants):
    return "{" + f", {operation}, ".join(map(str, constants)) + "}"


@pytest.mark.parametrize(
    ("formula", "text", "cost"),
    [
        (1, "{1}", 0),
        (x, "{x0, +, h}", 1),
        (3 * x + 1, "{3*x0 + 1, +, 3*h}", 1),
        (x**2, "{x0**2, +, h**2 + 2*h*x0, +, 2*h**2}", 2),
        (x**3, "{x0**3, +, h**3 + 3*h**2*x0 + 3*h*x0**2, +, 6*h**3 + 6*h**2*x0, +, 6*h**3}", 3),
        (exp(x**2), "{exp(x0**2), *, exp(h**2 + 2*h*x0), *, exp(2*h**2)}", 2),
        (G3, "{exp(x0**2), *, exp(h**2 + 2*h*x0), *, exp(2*h**2)}*cos({20*x0, +, 20*h})", 5),
    ],
)
def test_a_symbolic_grid(formula, text, cost):
    chain = Chain(formula, x, x0, h)
    assert (str(chain), chain.cost) == (text, cost)


@pytest.mark.parametrize(
    ("formula", "text", "cost"),
    [
        (factorial(x), "{1, *, 1, +, 1}", 2),
        (factorial(x) ** 2, "{1, *, 1, +, 3, +, 2}", 3),
        (factorial(n + x), "{factorial(n), *, n + 1, +, 1}", 2),
        (factorial(n - x), "{factorial(n), *, 1/{n, +, -1}}", 3),
        (1 / factorial(n + x), "{1/factorial(n), *, 1/{n + 1, +, 1}}", 3),
        (1 / factorial(n - x), "{1/factorial(n), *, n, +, -1}", 2),
        (G4, "{1/factorial(n), *, n, +, 3*n - 4, +, 2*n - 10, +, -6}", 4),
        (
            G5,
            "{exp(-2)/(2*factorial(n)), *, "
            "{n, +, 3*n - 4, +, 2*n - 10, +, -6}*{2*exp(-6), *, 4*exp(-12), *, exp(-12)}}",
            7,
        ),
        (log(3 * 2 ** (x**2)), "{log(3), +, log(2), +, log(4)}", 2),
        ((3**x) ** (x + 1), "{1, *, 9, *, 9}", 2),
        (log(2**x) * (x + 1) + x, f"{{0, +, {1 + 2 * log(2)}, +, 2*log(2)}}", 2),
        (log(2**x) ** 2, "{0, +, log(2)**2, +, 2*log(2)**2}", 2),
        (1 + 2**x, "{1, *, 2} + 1", 2),
    ],
)
def test_the_natural_numbers(formula, text, cost):
    chain = Chain(formula, x)
    assert (str(chain), chain.cost) == (text, cost)


def test_the_first_example_has_the_constants_of_the_papers_program():
    constants = [
        E / 2,
        *(exp(Rational(a, 10**6)) / 2 ** Rational(b, 10**4) for a, b in [(-29699, -199), (606, 2)]),
    ]
    constants.append(exp(Rational(6, 10**6)))
    published = [1.3591409142295225, 0.98422045134067937, 1.0004674797985269, 1.000006000018]
    assert list(map(float, constants)) == pytest.approx(published, rel=1e-15)
    chain = Chain(G1, x, x0, h)
    assert chain.cost == 3
    assert str(chain.subs({x0: 0, h: 0.01})) == written("*", *constants)


@pytest.mark.parametrize("degree", [5, 11])
def test_a_power_has_the_constants_with_stirling_numbers(degree):
    constants = (
        factorial(i)
        * sum(binomial(degree, j) * h**j * x0 ** (degree - j) * stirling(j, i) for j in range(degree + 1))
        for i in range(degree + 1)
    )
    assert str(Chain(x**degree, x, x0, h)) == written("+", *(c.expand() for c in constants))


def test_other_printers():
    assert latex(Chain(x**2, x, 1)) == r"\left\{1, +, 3, +, 2\right\}"
    assert latex(Chain(2**x / 3, x)) == r"\left\{\frac{1}{3}, \ast, 2\right\}"
    assert pretty(Chain(factorial(x), x), use_unicode=False) == "{1, *, 1, +, 1}"
