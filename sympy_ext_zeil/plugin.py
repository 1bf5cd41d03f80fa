"""The one place that touches SymPy: it gives its discrete calls, and ``integrate``, a ``method`` keyword.

Each wrapper below gets SymPy's own function first. It calls that if no method of ours is named or is the
default, and `driver.calls` otherwise.
"""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import sympy
from sympy import Basic, Expr, Integral, Limit, MatrixBase, Product, Sum
from sympy.core.evalf import EvalfMixin
from sympy.core.operations import AssocOp

from .driver import calls
from .formulas.piecewise import limit_by_branches
from .runtime import arguments, budget
from .runtime.default import default_options, set_everywhere
from .runtime.errors import ZeilbergerError
from .runtime.patching import VARIADIC, Patches, has_form
from .runtime.warning import warn

Original = Callable[..., Any]

_patches = Patches()
_EVALF_OPTIONS = ("subs", "maxn", "chop", "strict", "quad", "verbose")


def register(*, default: bool = False) -> None:
    """Give SymPy's calls the keyword ``method``, as importing the package does.

    If one of them is not built as this release expects, it warns and changes nothing.

    :param default: whether the method is from now on used wherever none is named, in all threads and until
        :func:`unregister`. :func:`as_default` does the same for a block.
    """
    if not isinstance(default, bool):
        raise ZeilbergerError(f"default must be True or False, not {default!r}")
    if not _patches:
        _patch()
    if default and _patches:
        set_everywhere(True)


def unregister() -> None:
    """Restore SymPy exactly as it was."""
    _patches.undo()
    set_everywhere(False)


def _patch() -> None:
    changed = [name for name, form, _ in _FUNCTIONS if not has_form(getattr(sympy, name, None), form)]
    changed += [
        f"{owner.__name__}.{name}"
        for owner, name, form, _ in _METHODS
        if not has_form(vars(owner).get(name), form)
    ]
    if changed:
        warnings.warn(
            f"sympy_ext_zeil has left SymPy {sympy.__version__} as it was, so method= has no effect: it does "
            f"not know this form of {', '.join(changed)}. Upgrade sympy_ext_zeil, or install SymPy 1.14",
            RuntimeWarning,
            stacklevel=3,
        )
        return
    for name, _, wrapper in _FUNCTIONS:
        _patches.replace_function(getattr(sympy, name), wrapper)
    for owner, name, _, wrapper in _METHODS:
        _patches.replace_method(owner, name, wrapper)


def _keywords(given: dict[str, Any], *, takes_default: bool = True) -> dict[str, Any]:
    """The keywords with the default method if they name none. They have no ``method`` if SymPy is meant."""
    if given.get("method") is not None:
        return given
    given.pop("method", None)
    return {**default_options(), **given} if takes_default else given


def _is_for_us(hints: Mapping[str, Any]) -> bool:
    """Hints reach every part of an expression, so a method that is not ours may be meant for another part."""
    method = hints.get("method")
    if method in arguments.METHODS:
        return True
    if isinstance(method, str) and (
        near := difflib.get_close_matches(method.lower(), arguments.METHODS, 1, 0.7)
    ):
        warn(f"method={method!r} is not known, so SymPy alone is used. Did you mean {near[0]!r}?")
    return False


def _function(ours: Callable[..., Any]) -> Callable[..., Any]:
    """The wrapper of ``summation`` and its like. Without our keywords, the default is left to ``doit``."""

    def wrapper(original: Original, /, *args: Any, **kwargs: Any) -> Any:
        kwargs = _keywords(kwargs, takes_default=any(keyword in budget.KEYWORDS for keyword in kwargs))
        if "method" not in kwargs:
            return original(*args, **kwargs)
        return ours(args, kwargs)

    return wrapper


def _sum_doit(original: Original, total: Sum, /, **hints: Any) -> Any:
    hints = _keywords(hints)
    return calls.sum_doit(total, hints) if _is_for_us(hints) else original(total, **hints)


def _product_doit(original: Original, product: Product, /, **hints: Any) -> Any:
    hints = _keywords(hints)
    return calls.product_doit(product, hints) if _is_for_us(hints) else original(product, **hints)


def _operation_doit(original: Original, whole: AssocOp, /, **hints: Any) -> Any:
    """The values of the series in a sum or a product may cancel against each other."""
    value, hints = original(whole, **hints), _keywords(hints)
    is_ours = hints.get("method") in arguments.METHODS and isinstance(whole, Expr) and whole.has(Sum)
    return calls.combined(whole, value, hints) if is_ours and value != whole else value


def _integral_doit(original: Original, integral: Integral, /, **hints: Any) -> Any:
    hints = _keywords(hints, takes_default=all(len(limit) == 3 for limit in integral.limits))
    is_ours = _is_for_us(hints) and hints.get("integrals", True)
    return calls.integral_doit(integral, hints) if is_ours else original(integral, **hints)


def _limit_doit(original: Original, limit: Limit, /, **hints: Any) -> Expr:
    """Without the method, only a limit of one of our answers is taken otherwise than SymPy takes it."""
    is_of_sequence = calls.is_of_sequence(limit)
    hints = _keywords(hints, takes_default=is_of_sequence)

    def by_sympy(problem: Limit) -> Expr:
        return limit_by_branches(problem, lambda branch: original(branch, **hints))

    return calls.limit_doit(limit, hints) if _is_for_us(hints) and is_of_sequence else by_sympy(limit)


def _is_convergent(original: Original, problem: Sum | Product, /, **kwargs: Any) -> Any:
    kwargs = _keywords(kwargs)
    return calls.convergence(problem, kwargs) if "method" in kwargs else original(problem, **kwargs)


def _rsolve(original: Original, /, f: Any, y: Any, init: Any = None, **kwargs: Any) -> Any:
    kwargs = _keywords(kwargs)
    return calls.rsolve(f, y, init, kwargs) if "method" in kwargs else original(f, y, init, **kwargs)


def _evalf(original: Original, operand: Any, /, n: Any = 15, *args: Any, **kwargs: Any) -> Any:
    # SymPy calls this all the time, so the search for a sum comes last.
    is_default = default_options() and isinstance(operand, Basic) and operand.has(Sum, Product, Integral)
    kwargs = _keywords(kwargs, takes_default=bool(is_default))
    if "method" not in kwargs:
        return original(operand, n, *args, **kwargs)
    options = dict(zip(_EVALF_OPTIONS, args)) | {
        key: kwargs.pop(key) for key in _EVALF_OPTIONS if key in kwargs
    }
    return calls.evalf(operand, n, options, kwargs)


_EVALF = "self, n=15, subs=None, maxn=100, chop=False, strict=False, quad=None, verbose=False"
#: Each of SymPy's functions, with the parameters that it is expected to have, and its wrapper.
_FUNCTIONS: tuple[tuple[str, str, Callable[..., Any]], ...] = (
    ("summation", VARIADIC, _function(calls.summation)),
    ("product", VARIADIC, _function(calls.product)),
    ("integrate", VARIADIC, _function(calls.integrate)),
    ("rsolve", "f, y, init=None", _rsolve),
)
_METHODS: tuple[tuple[type, str, str, Callable[..., Any]], ...] = (
    (Sum, "doit", "self, **hints", _sum_doit),
    (Product, "doit", "self, **hints", _product_doit),
    (AssocOp, "doit", "self, **hints", _operation_doit),
    (Integral, "doit", "self, **hints", _integral_doit),
    (Limit, "doit", "self, **hints", _limit_doit),
    (Sum, "is_convergent", "self", _is_convergent),
    (Product, "is_convergent", "self", _is_convergent),
    (EvalfMixin, "evalf", _EVALF, _evalf),
    (MatrixBase, "evalf", _EVALF, _evalf),
)
