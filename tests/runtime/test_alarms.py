"""Code without checkpoints is stopped, and leaves SymPy as it was."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import mpmath
import pytest

from sympy_ext_zeil import LimitExceededError, TimeLimitError
from sympy_ext_zeil.runtime import budget, sympy_calls


def endless():
    mpmath.mp.prec = 200
    while True:
        try:
            sum(range(100))
        except Exception:  # noqa: BLE001
            continue


def under_a_timeout(call):
    with pytest.raises(TimeLimitError, match="raise timeout"), budget.searching({"timeout": 0.05}):
        call()


def test_a_timeout_stops_code_without_checkpoints():
    before = mpmath.mp.prec
    under_a_timeout(endless)
    assert mpmath.mp.prec == before
    assert issubclass(TimeLimitError, LimitExceededError)


def test_it_does_so_in_any_thread_and_through_the_door():
    with ThreadPoolExecutor(1) as pool:
        pool.submit(under_a_timeout, lambda: sympy_calls.attempt(endless, seconds=1000)).result()


def test_the_door_gives_up():
    assert sympy_calls.attempt(endless, seconds=0.05) is None
    assert sympy_calls.attempt(lambda: 1 / 0) is None
    assert sympy_calls.attempt(lambda: 7) == 7


def test_an_interruption_leaves_no_half_filled_table():
    code = """
from sympy import *
from sympy.integrals import meijerint
from sympy_ext_zeil import TimeLimitError
from sympy_ext_zeil.runtime import budget
r = Symbol("r", positive=True)
def stall(*arguments):
    while True:
        pass
mytype = meijerint._mytype
meijerint._mytype = lambda f, x: stall() if meijerint._lookup_table else mytype(f, x)
try:
    with budget.searching({"timeout": 1}):
        meijerint._rewrite_single(besselk(0, r), r)
except TimeLimitError:
    meijerint._mytype = mytype
    print(integrate(besselk(0, r), (r, 0, oo)))
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "pi/2\n"


def test_an_operation_that_would_overrun_is_not_begun(monkeypatch):
    clock, sizes = [0.0], []

    def work(size):
        sizes.append(size)
        clock[0] += size**2

    with budget.searching({"timeout": 1000}):
        clock[0] = budget.time.monotonic()
        monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: clock[0]))
        budget.require_time(work, 16, 2)
        assert sizes == [2, 4, 8]
        with pytest.raises(TimeLimitError):
            budget.require_time(work, 1024, 2)
    assert max(sizes) == 16
