"""``workers=``: the same result from any number of processes, and none of them left behind."""

import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from sympy import binomial, symbols

from sympy_ext_zeil import LimitExceededError, ZeilbergerError, clear_cache, zeilberger
from sympy_ext_zeil.runtime import budget, worker_shares, workers

n, k = symbols("n k", integer=True)
a, b = symbols("a b")
TERM = binomial(2 * n, 2 * k) ** 5


def coefficients(term=TERM, **options):
    clear_cache()
    return zeilberger(term, n, k, **options)._found.coefficients


@pytest.fixture
def processes(monkeypatch):
    """All the processes that are started."""
    started, start = [], subprocess.Popen

    def recorded(*command, **streams):
        started.append(start(*command, **streams))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", recorded)
    return started


@pytest.fixture
def eager(monkeypatch):
    """Even short work is spread."""
    monkeypatch.setattr(workers, "WORTH_SPREADING", 0)
    monkeypatch.setattr(worker_shares, "_START", 1e-9)


@pytest.mark.parametrize(
    ("term", "count"),
    [(TERM, 3), (binomial(a + 3 * k, k) * binomial(b + 3 * n - 3 * k, n - k), 2)],
    ids=["one variable", "parameters"],
)
def test_processes_give_the_same_result(eager, processes, term, count):
    alone = coefficients(term)
    assert not processes
    assert coefficients(term, workers=count) == alone
    assert {process.returncode for process in processes} == {0}


def test_small_problems_start_no_process(processes):
    assert zeilberger(binomial(n, k) ** 3, n, k, workers=8).order == 2
    assert not processes


@pytest.mark.parametrize(
    "make",
    [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))],
    ids=["threads", "spawned processes"],
)
def test_an_executor_gives_the_same_result(monkeypatch, eager, make):
    with make() as executor:
        futures, submit = [], executor.submit
        monkeypatch.setattr(executor, "submit", lambda *call: futures.append(submit(*call)) or futures[-1])
        assert coefficients(workers=executor) == coefficients()
    assert futures
    assert all(future.result() for future in futures)


def test_an_executor_that_is_shut_down_does_no_harm(eager):
    with ThreadPoolExecutor(1) as executor:
        pass
    assert coefficients(workers=executor) == coefficients()


def when_waiting(monkeypatch, event):
    """Let something happen to each worker at the moment when its results are wanted."""
    results = worker_shares._Process.results
    monkeypatch.setattr(worker_shares._Process, "results", lambda self: event(self._process) or results(self))


def test_the_share_of_a_dead_worker_is_done_again(monkeypatch, eager, processes):
    when_waiting(monkeypatch, lambda process: process.kill())
    assert coefficients(workers=2) == coefficients()
    assert any(process.returncode for process in processes)


@pytest.mark.parametrize("error", [KeyboardInterrupt, LimitExceededError])
def test_no_process_outlives_an_interruption(monkeypatch, tmp_path, eager, processes, error):
    def interrupt(process):
        if error is KeyboardInterrupt:
            raise KeyboardInterrupt
        budget._current.get().deadline = 0

    (endless := tmp_path / "endless.py").write_text("import time; time.sleep(100)")
    monkeypatch.setattr(worker_shares, "_SCRIPT", endless)
    when_waiting(monkeypatch, interrupt)
    with pytest.raises(error):
        coefficients(workers=3, timeout=100)
    assert len(processes) == 2
    assert all(process.returncode for process in processes)


def test_a_script_needs_no_main_guard(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import logging, multiprocessing, sympy, sympy_ext_zeil\n"
        "from sympy_ext_zeil.runtime import workers\n"
        "multiprocessing.set_start_method('spawn')\n"
        "logging.basicConfig(); logging.getLogger('sympy_ext_zeil.runtime').setLevel('DEBUG')\n"
        "workers.WORTH_SPREADING = 0\n"
        "n, k = sympy.symbols('n k', integer=True)\n"
        "print(sympy_ext_zeil.zeilberger(sympy.binomial(2*n, 2*k)**5, n, k, workers=2).order)\n"
    )
    ended = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (ended.stdout, ended.stderr) == ("5\n", "")


@pytest.mark.parametrize("value", [0, -1, 1.5, True, "2"])
def test_a_bad_number_of_workers(value):
    with pytest.raises(ZeilbergerError, match="workers must be a positive number"):
        zeilberger(binomial(n, k), n, k, workers=value)
