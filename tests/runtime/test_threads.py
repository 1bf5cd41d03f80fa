import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import sympy as sp

from sympy_ext_zeil import Chain, Recurrence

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
