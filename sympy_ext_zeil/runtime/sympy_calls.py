"""The one door to SymPy's unbounded algorithms, which have no checkpoints and may fail in any way.

Each call here is given some seconds of processor time, and returns None if it fails or needs more. Its answer
is only a proposal: the caller confirms it, or uses it in a way that cannot make a result wrong.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from typing import Any, TypeVar

import sympy
from sympy import Basic, Expr, Symbol
from sympy.solvers.solveset import invert_real

from . import alarms, budget

T = TypeVar("T")
logger = logging.getLogger(__name__)

#: Seconds of processor time for a call that sets no other allowance.
ALLOWANCE = 1.0


def attempt(call: Callable[[], T], *, seconds: float = ALLOWANCE) -> T | None:
    """The result of a call into SymPy or mpmath, or None. The deadline of the public call holds as well."""
    budget.checkpoint()
    if seconds == math.inf:
        return _or_none(call)
    alarm = alarms.Alarm(seconds, alarms.processor_clock(), excuse_loading=True)
    try:
        with alarm:
            return _or_none(call)
    except alarm.interruption:
        logger.debug("SymPy is stopped after %g seconds", seconds)
        return None


def _or_none(call: Callable[[], T]) -> T | None:
    try:
        return call()
    except Exception as error:  # noqa: BLE001
        # SymPy raises errors of all kinds on problems that are too hard for it.
        logger.debug("SymPy fails with %s", type(error).__name__)
        alarms.repair(error)
    budget.checkpoint()
    return None


def doit(problem: Basic, *, seconds: float = ALLOWANCE, **hints: Any) -> Any:
    """SymPy's own evaluation of a sum, a product or an integral."""
    return attempt(lambda: problem.doit(**hints), seconds=seconds)


def simplify(expr: Expr, *, seconds: float = ALLOWANCE) -> Expr | None:
    return attempt(lambda: sympy.simplify(expr), seconds=seconds)


def gammasimp(expr: Expr, *, seconds: float = ALLOWANCE) -> Expr | None:
    return attempt(lambda: sympy.gammasimp(expr), seconds=seconds)


def simplify_trig(expr: Expr, *, seconds: float = ALLOWANCE) -> Expr | None:
    return attempt(lambda: sympy.trigsimp(expr), seconds=seconds)


def expand_hyper(expr: Expr, *, seconds: float = ALLOWANCE) -> Expr | None:
    return attempt(lambda: sympy.hyperexpand(expr), seconds=seconds)


def limit(expr: Expr, x: Symbol, point: Expr, *, seconds: float = ALLOWANCE) -> Expr | None:
    """The limit as x falls to the point, or rises to oo."""
    return attempt(lambda: sympy.limit(expr, x, point), seconds=seconds)


def zeros_by_inversion(expr: Expr, x: Symbol, *, seconds: float = ALLOWANCE) -> list[Expr]:
    """The real zeros that are found by inverting the functions around x, one by one."""
    inverse = attempt(lambda: invert_real(expr, 0, x), seconds=seconds)
    if inverse is None or inverse[0] != x:
        return []
    return [zero for part in sympy.ordered(inverse[1].atoms(sympy.FiniteSet)) for zero in part]
