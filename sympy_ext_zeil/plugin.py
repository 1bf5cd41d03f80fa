"""The one place that touches SymPy: it gives sums and integrals a ``method`` keyword.

Only the driver for sums loads with it. The rest is imported on first use, which keeps the import short.
"""

from __future__ import annotations

import functools
import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from types import FunctionType
from typing import Any

import sympy
from sympy import Basic, Expr, Integral, Limit, MatrixBase, Sum, Tuple, flatten
from sympy.core.evalf import EvalfMixin

from .driver import summation as summing
from .formulas.piecewise import for_calculus, limit_by_branches
from .runtime import arguments, budget
from .runtime.errors import LimitExceededError, TimeLimitError, ZeilbergerError
from .runtime.evaluation import evaluating
from .runtime.warning import warn

_OUR_KEYWORDS = ("method", "conds", *budget.KEYWORDS)
_SYMPY_STRATEGIES = ("meijerg", "risch", "heurisch", "manual")
#: SymPy's own functions and methods, by the name under which they are wrapped.
_originals: dict[str, Any] = {}
_undo: list[Callable[[], object]] = []


def register() -> None:
    """Give ``summation``, ``integrate``, ``doit`` and ``evalf`` the keyword ``method``, as importing does.

    If one of them is not built as this release expects, it warns and changes nothing.
    """
    if _undo:
        return
    changed = [name for name in _FUNCTIONS if not _can_take_code(name)]
    changed += [name for name, wrapper in _METHODS.items() if not _can_wrap(name, wrapper)]
    if changed:
        warnings.warn(
            f"sympy_ext_zeil has left SymPy {sympy.__version__} as it was, so method= has no effect: it does "
            f"not know this form of {', '.join(changed)}. Upgrade sympy_ext_zeil, or install SymPy 1.14",
            RuntimeWarning,
            stacklevel=2,
        )
        return
    for name, (stand_in, target) in _FUNCTIONS.items():
        _replace_code(name, stand_in, target)
    for name, wrapper in _METHODS.items():
        _wrap(name, wrapper)


def unregister() -> None:
    """Restore SymPy exactly as it was."""
    while _undo:
        _undo.pop()()


def _parameters(function: FunctionType) -> list[tuple[str, object, object]]:
    return [(p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()]


def _can_take_code(name: str) -> bool:
    """Whether it is a plain function that takes any arguments and keywords, none of which is ``method``."""
    function = getattr(sympy, name, None)
    if not isinstance(function, FunctionType) or function.__closure__:
        return False
    kinds = {name: kind for name, kind, _ in _parameters(function)}
    variadic = {inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD}
    return variadic <= set(kinds.values()) and "method" not in kinds


def _can_wrap(name: str, wrapper: Any) -> bool:
    owner, attribute = name.split(".")
    method = vars(_OWNERS[owner]).get(attribute)
    expected = _parameters(wrapper)
    if attribute == "evalf":  # its last parameter takes the keywords that SymPy's has not
        expected.pop()
    return isinstance(method, FunctionType) and _parameters(method) == expected


def _replace_code(name: str, stand_in: Any, target: Callable[..., Any]) -> None:
    """Names that ``from sympy import *`` bound earlier hold the function itself, so its code must change."""
    function, hook = getattr(sympy, name), f"_sympy_ext_zeil_{name}"
    original = _originals[name] = FunctionType(
        function.__code__, function.__globals__, argdefs=function.__defaults__
    )
    original.__kwdefaults__ = function.__kwdefaults__
    function.__globals__[hook] = target
    function.__code__ = stand_in.__code__
    function.__wrapped__ = original  # help() keeps showing SymPy's parameters
    _undo.append(lambda: delattr(function, "__wrapped__"))
    _undo.append(lambda: function.__globals__.pop(hook))
    _undo.append(lambda: setattr(function, "__code__", original.__code__))


def _wrap(name: str, wrapper: Any) -> None:
    """Pickle finds a method by its qualified name, so it is replaced in the class that defines it."""
    owner, attribute = _OWNERS[name.split(".")[0]], name.split(".")[1]
    original = _originals[name] = getattr(owner, attribute)
    # A copy, so that the wrapper itself keeps the signature that `_can_wrap` compares.
    copy = FunctionType(wrapper.__code__, wrapper.__globals__, argdefs=wrapper.__defaults__)
    for alias in [alias for alias, member in vars(owner).items() if member is original]:
        _undo.append(functools.partial(setattr, owner, alias, original))
        setattr(owner, alias, functools.wraps(original)(copy))


def _as_summation(*args: Any, **kwargs: Any) -> Any:
    """Runs as ``summation``, so among the globals of its module."""
    return globals()["_sympy_ext_zeil_summation"](*args, **kwargs)


def _as_integrate(*args: Any, **kwargs: Any) -> Any:
    """Runs as ``integrate``, so among the globals of its module."""
    return globals()["_sympy_ext_zeil_integrate"](*args, **kwargs)


def _summation(f: Any, *symbols: Any, **kwargs: Any) -> Any:
    if kwargs.get("method") is None:
        kwargs.pop("method", None)
        return _originals["summation"](f, *symbols, **kwargs)
    return _summation_by_method(f, symbols, kwargs)


@evaluating
def _summation_by_method(f: Any, symbols: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
    _check_keywords("summation", kwargs, _OUR_KEYWORDS)
    f = _operand(f, "the summand")
    for limit in symbols:
        _check_limit(limit, "index")
    return Sum(f, *symbols).doit(deep=f.has(Sum), **kwargs)


def _integrate(*args: Any, **kwargs: Any) -> Any:
    if kwargs.get("method") is None:
        kwargs.pop("method", None)
        return _originals["integrate"](*args, **kwargs)
    return _integrate_by_method(args, kwargs)


@evaluating
def _integrate_by_method(args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
    _check_keywords("integrate", kwargs, (*_OUR_KEYWORDS, *_SYMPY_STRATEGIES))
    if not args:
        raise TypeError("integrate() needs an integrand")
    for limit in args[1:]:
        _check_limit(limit, "variable")
    integral = Integral(_operand(args[0], "the integrand"), *args[1:])
    if isinstance(integral, Integral):
        return integral.doit(deep=integral.function.has(Sum, Integral), **kwargs)
    return integral.doit(**kwargs)  # an equation, whose sides SymPy has made integrals


def _check_keywords(name: str, given: Mapping[str, Any], known: Sequence[str]) -> None:
    arguments.carries_over(given["method"])
    for keyword in given:
        if keyword not in known:
            raise TypeError(f"{name}() got an unknown keyword {keyword!r}; it takes {', '.join(known)}")


def _operand(f: Any, role: str) -> Any:
    return f if isinstance(f, Basic) or getattr(f, "is_Matrix", False) else arguments.expression(f, role)


def _check_limit(limit: object, role: str) -> None:
    entries = list(limit) if isinstance(limit, tuple | list | Tuple) else [limit]
    if not entries or not getattr(entries[0], "_diff_wrt", False):
        raise ZeilbergerError(
            f"limits must be ({role}, lower, upper) with a symbol as the {role}, not {limit!r}"
        )
    for entry in flatten(entries[1:]):
        if isinstance(entry, str | bytes):
            arguments.expression(entry, "a limit")


def _search_options(hints: Mapping[str, Any]) -> dict[str, Any]:
    return {keyword: hints[keyword] for keyword in budget.KEYWORDS if keyword in hints}


def _inner_doit(hints: Mapping[str, Any]) -> Callable[[Expr], Expr]:
    """Inner sums and integrals must hold at all values of the index, whatever is asked of the outer one."""
    inner = {key: value for key, value in hints.items() if key not in (*budget.KEYWORDS, "conds")}
    return lambda operand: operand.doit(**inner) if hints.get("deep", True) else operand


def _sum_doit(self: Sum, **hints: Any) -> Expr:
    # Hints reach every part of an expression, so a method that is not ours may be meant for another part.
    if hints.get("method") not in arguments.METHODS:
        return _originals["Sum.doit"](self, **hints)
    return _sum_by_method(self, hints)


@evaluating
def _sum_by_method(total: Sum, hints: Mapping[str, Any]) -> Expr:
    conds = hints.get("conds", "piecewise")
    if conds not in ("piecewise", "none"):
        raise ZeilbergerError(f"conds must be 'piecewise' or 'none', not {conds!r}")
    carry, inner = arguments.carries_over(hints["method"]), _inner_doit(hints)
    return _within_budget(
        total, hints, lambda: summing.evaluate(total, inner, carry=carry, conditions=conds == "piecewise")
    )


def _within_budget(problem: Expr, hints: Mapping[str, Any], solve: Callable[[], Any]) -> Any:
    """The solution, or with a warning the problem itself if a limit is passed."""
    options = _search_options(hints)
    is_inner = budget.is_searching() and not options
    try:
        with budget.searching(options):
            return solve()
    except LimitExceededError as error:
        if is_inner and isinstance(error, TimeLimitError):
            raise
        warn(f"the {type(problem).__name__.lower()} is left unevaluated: {error}")
        return problem


def _integral_doit(self: Integral, **hints: Any) -> Any:
    if hints.get("method") not in arguments.METHODS or not hints.get("integrals", True):
        return _originals["Integral.doit"](self, **hints)
    return _integral_by_method(self, hints)


@evaluating
def _integral_by_method(integral: Integral, hints: Mapping[str, Any]) -> Any:
    from .integrals.driver import evaluate

    if (conds := hints.get("conds", "piecewise")) not in ("piecewise", "separate", "none"):
        raise ZeilbergerError(f"conds must be 'piecewise', 'separate' or 'none', not {conds!r}")
    for_sympy = {key: value for key, value in hints.items() if key not in ("method", *budget.KEYWORDS)}
    carry = arguments.carries_over(hints["method"])
    value = _within_budget(integral, hints, lambda: evaluate(integral, _inner_doit(hints), carry, for_sympy))
    return for_calculus(value) if isinstance(value, Expr) else value


def _limit_doit(self: Limit, **hints: Any) -> Expr:
    """Only a limit of one of our answers is taken otherwise than SymPy takes it."""
    return limit_by_branches(self, lambda branch: _originals["Limit.doit"](branch, **hints))


def _evalf(
    self: Expr,
    n: Any = 15,
    subs: Any = None,
    maxn: Any = 100,
    chop: Any = False,
    strict: Any = False,
    quad: Any = None,
    verbose: Any = False,
    **hints: Any,
) -> Any:
    if hints.get("method") is None:
        hints.pop("method", None)
        return _originals["EvalfMixin.evalf"](self, n, subs, maxn, chop, strict, quad, verbose, **hints)
    return _evalf_by_method(self, n, (subs, maxn, chop, strict, quad, verbose), hints)


def _matrix_evalf(
    self: MatrixBase,
    n: Any = 15,
    subs: Any = None,
    maxn: Any = 100,
    chop: Any = False,
    strict: Any = False,
    quad: Any = None,
    verbose: Any = False,
    **hints: Any,
) -> Any:
    if hints.get("method") is None:
        hints.pop("method", None)
        return _originals["MatrixBase.evalf"](self, n, subs, maxn, chop, strict, quad, verbose, **hints)
    return _evalf_by_method(self, n, (subs, maxn, chop, strict, quad, verbose), hints)


def _evalf_by_method(operand: Any, digits: Any, values: Sequence[Any], hints: Mapping[str, Any]) -> Any:
    _check_keywords("evalf", hints, ("method", *budget.KEYWORDS))
    from .series.numerical import evalf

    options = dict(zip(("subs", "maxn", "chop", "strict", "quad", "verbose"), values))
    return evalf(operand, digits, hints["method"], options, _search_options(hints))


#: For each of SymPy's functions: the code that it gets, and what that code calls.
_FUNCTIONS: dict[str, tuple[Any, Callable[..., Any]]] = {
    "summation": (_as_summation, _summation),
    "integrate": (_as_integrate, _integrate),
}
_METHODS: dict[str, Any] = {
    "Sum.doit": _sum_doit,
    "Integral.doit": _integral_doit,
    "Limit.doit": _limit_doit,
    "EvalfMixin.evalf": _evalf,
    "MatrixBase.evalf": _matrix_evalf,
}
_OWNERS = {owner.__name__: owner for owner in (Sum, Integral, Limit, EvalfMixin, MatrixBase)}
