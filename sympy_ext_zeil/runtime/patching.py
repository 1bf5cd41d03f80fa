"""Replacing functions and methods of another package in a way that can be undone."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any

#: The form of a function that takes any arguments and any keywords, none of which is ``method``.
VARIADIC = "*, **"
_HOOK = "_sympy_ext_zeil_hook"


def _stand_in(*args: Any, **kwargs: Any) -> Any:
    """Its code runs among the globals of the replaced function, with a hook's name of that one's own."""
    return globals()["_sympy_ext_zeil_hook"](*args, **kwargs)


def has_form(function: object, form: str) -> bool:
    """Whether it is a plain function whose parameters read as given, without annotations."""
    if not isinstance(function, FunctionType) or function.__closure__:
        return False
    bare = [str(p.replace(annotation=p.empty)) for p in inspect.signature(function).parameters.values()]
    if form == VARIADIC:
        return {word.count("*") for word in bare} >= {1, 2} and "method" not in inspect.signature(
            function
        ).parameters
    return ", ".join(bare) == form


class Patches:
    """The replacements so far. Each wrapper is called with the original function before its arguments."""

    def __init__(self) -> None:
        self._undo: list[Callable[[], object]] = []

    def __bool__(self) -> bool:
        return bool(self._undo)

    def replace_function(self, function: Any, wrapper: Callable[..., Any]) -> None:
        """Names that were imported earlier hold the function itself, so its code must change."""
        code, scope, hook = function.__code__, function.__globals__, f"{_HOOK}_{function.__name__}"
        original = FunctionType(code, scope, argdefs=function.__defaults__)
        original.__kwdefaults__ = function.__kwdefaults__
        scope[hook] = functools.partial(wrapper, original)
        constants = tuple(
            hook if constant == _HOOK else constant for constant in _stand_in.__code__.co_consts
        )
        function.__code__ = _stand_in.__code__.replace(co_consts=constants)
        function.__wrapped__ = original  # help() keeps showing SymPy's parameters
        self._undo.append(lambda: delattr(function, "__wrapped__"))
        self._undo.append(lambda: scope.pop(hook))
        self._undo.append(lambda: setattr(function, "__code__", code))

    def replace_method(self, owner: type, name: str, wrapper: Callable[..., Any]) -> None:
        """Pickle finds a method by its qualified name, so it is replaced in the class that defines it."""
        original = vars(owner)[name]

        @functools.wraps(original)
        def method(*args: Any, **kwargs: Any) -> Any:
            return wrapper(original, *args, **kwargs)

        for alias in [alias for alias, member in vars(owner).items() if member is original]:
            self._undo.append(functools.partial(setattr, owner, alias, original))
            setattr(owner, alias, method)

    def undo(self) -> None:
        while self._undo:
            self._undo.pop()()
