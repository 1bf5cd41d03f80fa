import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest
import sympy as sp

from sympy_ext_zeil import Chain, Recurrence
from sympy_ext_zeil.numerics import balls
from sympy_ext_zeil.numerics.routines import ROUTINES

REAL_ONLY = (sp.Mod, sp.Heaviside, sp.KroneckerDelta, sp.frac)

n, S = sp.Symbol("n"), sp.Function("S")


def work(digits):
    # Arb encloses the first constant, and mpmath the second.
    for constant in (1 - 1 / sp.E, sp.LambertW(digits)):
        term = Recurrence.from_equation(S(n) + n * S(n - 1) - 1, S(n), [constant]).evalf(150, digits)
    return term, Chain(sp.exp(n**2) * sp.sin(n), n).values(50, dps=digits)


def test_threads_leave_the_precisions_alone():
    before, interval = (flint.ctx.prec, mpmath.mp.prec), sys.getswitchinterval()
    sizes = range(20, 180, 20)
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            together = list(pool.map(work, sizes))
    finally:
        sys.setswitchinterval(interval)
    assert (flint.ctx.prec, mpmath.mp.prec) == before
    assert together == list(map(work, sizes))


def test_arb_has_sympys_branch_cuts():
    points = [sp.Rational(-5, 2), 2 * sp.I, -2 * sp.I, sp.Rational(1, 3) - sp.I]
    for function, count in (key for key in ROUTINES if key[0] not in REAL_ONLY and key[1]):
        for point in points:
            call = function(*[point, sp.Rational(1, 3)][:count], evaluate=False)
            with balls.precision(100):
                found = balls.rounded(balls.by_arb(call, {}), 20)
            assert complex(found) == pytest.approx(complex(call.doit()), rel=1e-12), call
