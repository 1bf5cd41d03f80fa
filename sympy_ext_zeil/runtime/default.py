"""The method and the options that a call gets when it names no method."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from sympy.core.cache import clear_cache

from . import arguments, budget

Options = Mapping[str, Any]

#: The options of the innermost block by its thread, since a context can be copied to another thread.
_block: ContextVar[dict[int, Options] | None] = ContextVar("default", default=None)
_everywhere: dict[str, Any] = {}


@contextmanager
def as_default(method: str = "zeilberger_linsys", **options: object) -> Iterator[None]:
    """A block in which the method is used wherever none is named, also by SymPy's own code.

    It holds for its own thread or task alone. Entering and leaving it empty SymPy's cache, so that an answer
    from one side is not reused on the other.

    :param options: ``timeout`` and the other limits. They apply to each call by itself.

    >>> from sympy import Sum, binomial, symbols
    >>> from sympy_ext_zeil import as_default
    >>> n, k = symbols("n k", integer=True, nonnegative=True)
    >>> with as_default():
    ...     Sum((-1)**k*binomial(2*n, k)**3, (k, 0, 2*n)).doit()
    (-1)**n*factorial(3*n)/factorial(n)**3
    """
    arguments.carries_over(method)
    budget.Budget(options)  # A mistake in an option shows here, and not at the first sum.
    block: dict[int, Options] = {threading.get_ident(): {"method": method, **options}}
    token = _block.set(block)
    clear_cache()
    try:
        yield
    finally:
        block.clear()  # A task that was started inside the block has a copy of the context.
        _block.reset(token)
        clear_cache()


def set_everywhere(is_default: bool) -> None:
    """Make the method the default in all threads, or end that."""
    if is_default != bool(_everywhere):
        _everywhere.clear()
        _everywhere.update({"method": arguments.METHODS[0]} if is_default else {})
        clear_cache()


def default_options() -> Options:
    """The default method with its options. There is none for the package's own calls into SymPy."""
    block = _block.get()
    found = (block.get(threading.get_ident()) if block else None) or _everywhere
    return {} if not found or budget.is_searching() else found
