"""Expressions that are put together directly equal those that SymPy evaluates."""

import random

import pytest
from sympy import Add, Dummy, Mul, Rational, exp, sqrt, symbols

from sympy_ext_zeil.algebra.backend import Int, Rat, context
from sympy_ext_zeil.algebra.factored import Factor, Factored
from sympy_ext_zeil.algebra.ring import Ring

k, n = symbols("k n", integer=True)
a, x = symbols("a x")


def random_terms(rng, size):
    values = [1, 1, -1, -1, 2, -2, 3, 10**30, -(10**30)]
    return {tuple(rng.choice([0, 0, 1, 2, 11]) for _ in range(4)): rng.choice(values) for _ in range(size)}


def evaluated(terms, generators):
    return Add(*(Mul(c, *(g**e for g, e in zip(generators, m))) for m, c in terms.items()))


@pytest.mark.parametrize(
    "generators", [(k, n, x, a), (Dummy("k"), n, Dummy("k"), a), (k, n, sqrt(2), exp(x))], ids=str
)
def test_polynomials_and_products(generators):
    rng, ring = random.Random(1), Ring(generators)
    for size in [*range(6)] * 8 + [60]:
        terms = random_terms(rng, size)
        assert ring.expanded(ring.ctx.from_dict(terms)).args == evaluated(terms, generators).args
    for count in [0, 1, 1, 2, 3] * 8:
        polys = (ring.ctx.from_dict(random_terms(rng, rng.randint(1, 3))) for _ in range(count))
        parts = [Factored.whole(poly) ** rng.choice([1, 1, -1, 2, -3]) for poly in polys]
        value = Factored(ring.ctx, rng.choice([1, -1, Rat(2, 3)]), Factored.product(ring.ctx, parts).powers)
        rest = Mul(*(ring.expanded(f.poly) ** power for f, power in value.powers.items()))
        unit = Rational(int(value.unit.p), int(value.unit.q))
        kept = rest.is_Add and abs(unit) != 1
        assert ring.factored(value) == (Mul(unit, rest, evaluate=False) if kept else unit * rest)


def test_factors_with_huge_coefficients_are_told_apart():
    u, v = context(2).gens()
    huge = Int(10) ** 100000
    assert Factor(u + huge * v) == Factor(huge * v + u)
    assert Factor(u + huge * v) != Factor(u + (huge + 2**31 - 1) * v)
    assert Factor(u + huge).shift_class(0) == (Factor(u), int(huge))
    assert Factor(u) != Factor(context(3).gen(0))
