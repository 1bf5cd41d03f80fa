"""The method as the default: where it holds, where it does not, and what `sympy.stats` then answers."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from oracle import k, n
from sympy import (
    Function,
    Limit,
    Rational,
    Sum,
    binomial,
    factorial,
    log,
    oo,
    pi,
    product,
    rsolve,
    sin,
    stats,
    summation,
    symbols,
    zeta,
)

import sympy_ext_zeil
from sympy_ext_zeil import ZeilbergerError, as_default

DIXON = Sum((-1) ** k * binomial(2 * n, k) ** 3, (k, 0, 2 * n))
VALUE = (-1) ** n * factorial(3 * n) / factorial(n) ** 3


def is_default():
    """SymPy alone leaves this sum as it is."""
    return (
        summation(binomial(n, k) ** 2 * k**2 / binomial(2 * n, n), (k, 0, n)).is_rational_function(n) is True
    )


def test_every_call_takes_the_default():
    f = Function("f")
    with as_default():
        assert DIXON.doit() == summation(DIXON.function, *DIXON.limits) == VALUE
        assert product(1 - 1 / (4 * k**2), (k, 1, oo)) == 2 / pi
        assert rsolve(f(n) - 2 * f(n / 2), f(n), {f(1): 1}) == n
        assert Sum(sin(k) / k, (k, 1, oo)).is_convergent()
        assert Limit(Sum(1 / binomial(n, k), (k, 0, n)), n, oo).doit() == 2
        assert str(Sum(1 / (k * log(k) ** 2), (k, 2, oo)).evalf()) == "2.10974280123689"


def test_a_block_ends_on_an_error():
    with pytest.raises(KeyError), as_default():
        assert is_default()
        raise KeyError
    assert not is_default()


def test_a_block_holds_for_its_own_thread_and_task():
    async def inside(entered, done):
        with as_default():
            entered.set()
            await done.wait()
            return is_default(), await asyncio.to_thread(is_default)

    async def outside(entered, done):
        await entered.wait()
        found = is_default()
        done.set()
        return found

    async def both():
        events = asyncio.Event(), asyncio.Event()
        return await asyncio.gather(inside(*events), outside(*events))

    assert asyncio.run(both()) == [(True, False), False]


def test_register_makes_it_the_default_in_all_threads():
    try:
        sympy_ext_zeil.register(default=True)
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(is_default).result()
    finally:
        sympy_ext_zeil.unregister()
        sympy_ext_zeil.register()
    assert not is_default()


def test_options_apply_and_are_checked_at_once():
    with as_default(max_order=1), pytest.warns(UserWarning, match="max_order"):
        Sum(binomial(n, k) ** 3, (k, 0, n)).doit()
    with pytest.raises(ZeilbergerError, match="timeout"), as_default(timeout=-1):
        pass


def test_our_own_calls_into_sympy_do_not_come_back(monkeypatch):
    from sympy_ext_zeil.driver import calls

    seen, sum_doit = [], calls.sum_doit
    monkeypatch.setattr(
        calls, "sum_doit", lambda *arguments: seen.append(arguments[0]) or sum_doit(*arguments)
    )
    with as_default():
        Sum(sin(k**2), (k, 0, n)).doit()
    assert len(seen) == 1


size, N, K = symbols("n N K", integer=True, positive=True)
p, a, b = symbols("p a b", positive=True)
POINT = {size: 5, N: 10, K: 7, p: Rational(2, 7), a: Rational(10, 3), b: Rational(3, 5)}
LAWS = [
    (stats.Binomial, (size, p), size * p, size * p * (1 - p)),
    (stats.Hypergeometric, (N, K, size), size * K / N, size * K * (N - K) * (N - size) / (N**2 * (N - 1))),
    (
        stats.BetaBinomial,
        (size, a, b),
        size * a / (a + b),
        size * a * b * (a + b + size) / (a + b) ** 2 / (a + b + 1),
    ),
    (stats.Die, (size,), (size + 1) / 2, (size**2 - 1) / 12),
    (stats.Geometric, (p,), 1 / p, (1 - p) / p**2),
    (stats.Poisson, (a,), a, a),
    (stats.Skellam, (a, b), a - b, a + b),
    (stats.YuleSimon, (a,), a / (a - 1), a**2 / ((a - 1) ** 2 * (a - 2))),
    (
        stats.Zeta,
        (a + 1,),
        zeta(a) / zeta(a + 1),
        zeta(a - 1) / zeta(a + 1) - zeta(a) ** 2 / zeta(a + 1) ** 2,
    ),
]


@pytest.mark.parametrize(
    ("law", "parameters", "mean", "variance"), LAWS, ids=[law[0].__name__ for law in LAWS]
)
def test_the_moments_of_discrete_laws(law, parameters, mean, variance):
    variable = law("X", *parameters)
    with as_default():
        found = stats.E(variable), stats.variance(variable)
    for answer, textbook in zip(found, (mean, variance)):
        assert not answer.subs(POINT).has(Sum)
        assert abs((answer - textbook).subs(POINT).evalf(30)) < 1e-25


def test_the_hypergeometric_law_reads_as_in_a_textbook():
    with as_default():
        assert stats.E(stats.Hypergeometric("H", N, K, size)).args[0].expr == size * K / N
