"""Limits, timeouts and the progress line."""

import contextlib
import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from oracle import a, b, c, k, n, total, x
from sympy import Sum, binomial, factorial, oo, sin

from sympy_ext_zeil import LimitExceededError, clear_cache, sum_recurrence, zeilberger
from sympy_ext_zeil.runtime import progress

ROW = (k, 0, n)
HARD = binomial(2 * n, 2 * k) ** 25


@pytest.mark.parametrize(
    ("summand", "limits", "options", "keyword"),
    [
        (binomial(n, k) ** 100000, ROW, {}, "max_degree"),
        (binomial(n, 10**9 * k), ROW, {}, "max_degree"),
        (1 / ((k + 1) * (k + 10**9)), ROW, {}, "max_shift"),
        (binomial(n, k), (k, 10**9, n), {}, "max_exceptional"),
        (2**k, (k, 0, 10**12), {}, "max_terms"),
        (binomial(n, k) ** 3, ROW, {"max_order": 1}, "max_order"),
        (binomial(n, k) ** 3, ROW, {"timeout": 0}, "timeout"),
    ],
)
def test_summation_warns_and_the_other_calls_raise(summand, limits, options, keyword):
    with pytest.warns(UserWarning, match=f"raise {keyword}") as caught:
        assert total(summand, limits, **options) == Sum(summand, limits)
    assert caught[0].filename.endswith("oracle.py")
    with pytest.raises(LimitExceededError, match=f"raise {keyword}"):
        sum_recurrence(summand, limits, n, **options)


def test_a_huge_polynomial_in_many_parameters_is_refused():
    with pytest.raises(LimitExceededError, match="raise max_terms"):
        zeilberger(binomial(n, k) * factorial(100 * n + a + b + c + x), n, k, max_terms=10**4)


def test_a_raised_limit_lets_the_sum_through():
    summand, limits = binomial(3000, k) ** 3, (k, 0, 3000)
    with pytest.warns(UserWarning, match="max_terms"):
        assert total(summand, limits, max_terms=100) == Sum(summand, limits)
    assert total(k**201, ROW, max_degree=250).subs(n, 3) == 1 + 2**201 + 3**201


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_huge_terms_are_refused_before_they_are_expanded():
    code = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
from sympy import *
from sympy_ext_zeil import *
n, k = symbols("n k", integer=True)
row = binomial(n, k)
for term in row**100000, binomial(n, 10**9*k), row/((k + 1)*(k + 10**9)), (k + n)**10**9 + 1:
    try:
        zeilberger(term, n, k)
    except LimitExceededError:
        print("refused")
"""
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "refused\n" * 4
    )


def test_a_timeout_works_in_any_thread_and_leaves_the_cache_in_order():
    with ThreadPoolExecutor(2) as pool:
        stopped = pool.submit(zeilberger, HARD, n, k, timeout=0.2)
        unhurried = pool.submit(total, binomial(n, k) ** 2, ROW)
        with pytest.raises(LimitExceededError, match="timeout"):
            stopped.result()
        assert unhurried.result() == binomial(2 * n, n)
    assert zeilberger(binomial(2 * n, 2 * k) ** 2, n, k).verify()


def test_a_timeout_stops_sympys_own_algorithms(monkeypatch):
    def endless(*_):
        while True:
            with contextlib.suppress(ValueError):
                Sum(k, ROW)

    monkeypatch.setattr("sympy.concrete.summations.eval_sum", endless)
    with pytest.warns(UserWarning, match="timeout"):
        assert total(sin(k**2), (k, 0, oo), timeout=0.2) == Sum(sin(k**2), (k, 0, oo))
    assert sys.getprofile() is None


def test_an_interrupt_passes_through_and_spoils_nothing(monkeypatch):
    def interrupted(self):
        if "order 1" in self.status:
            raise KeyboardInterrupt

    clear_cache()
    with monkeypatch.context() as patch:
        patch.setattr(progress.ProgressLine, "refresh", interrupted)
        with pytest.raises(KeyboardInterrupt):
            total(binomial(n, k) ** 2, ROW, max_order=5)
    assert total(binomial(n, k) ** 2, ROW) == binomial(2 * n, n)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("at_prompt", "quiet_seconds", "wanted", "is_shown"),
    [
        (True, 0, None, True),
        (True, 1000, None, False),
        (False, 0, None, False),
        (True, 0, False, False),
        (False, 1000, True, True),
    ],
)
def test_who_sees_the_progress_line(monkeypatch, at_prompt, quiet_seconds, wanted, is_shown):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet_seconds)
    if at_prompt:
        monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    clear_cache()
    zeilberger(binomial(n, k) ** 3, n, k, progress=wanted)
    assert ("order 2, system" in terminal.getvalue()) == is_shown
    assert "\n" not in terminal.getvalue()
