"""Public calls work as usual inside SymPy's ``with evaluate(False)``, under which 1 + 1 is not 2."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from sympy import Basic
from sympy.core.parameters import evaluate, global_parameters
from sympy.core.relational import Relational

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_OPERATORS = ("add", "radd", "sub", "rsub", "mul", "rmul", "truediv", "neg", "pow")
_SPECIAL = {f"__{name}__" for name in ("init", "call", "getitem", "eq", "hash", "setstate", *_OPERATORS)}


def evaluating(call: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Run a call with evaluation on, and with its arguments as they would then have been built."""

    @functools.wraps(call)
    def wrapped(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if global_parameters.evaluate:
            return call(*args, **kwargs)
        with evaluate(True):  # SymPy keeps this setting for each thread
            return call(*_rebuilt(args), **_rebuilt(kwargs))

    return wrapped


def evaluating_members(cls: type) -> None:
    """Do the same for the public methods and properties that a class defines."""
    for name, member in list(vars(cls).items()):
        if name.startswith("_") and name not in _SPECIAL:
            continue
        if inspect.isfunction(member):
            setattr(cls, name, evaluating(member))
        elif isinstance(member, classmethod | staticmethod):
            setattr(cls, name, type(member)(evaluating(member.__func__)))
        elif isinstance(member, property) and member.fget:
            setattr(cls, name, member.getter(evaluating(member.fget)))
        elif isinstance(member, functools.cached_property):
            member.func = evaluating(member.func)


def _rebuilt(value: Any) -> Any:
    if type(value) in (tuple, list):
        return type(value)(map(_rebuilt, value))
    if isinstance(value, dict):
        return {_rebuilt(key): _rebuilt(entry) for key, entry in value.items()}
    if not isinstance(value, Basic) or not value.args or value.is_Atom:
        return value
    # An equation that is an argument must stay one.
    options = {"evaluate": False} if isinstance(value, Relational) else {}
    return value.func(*map(_rebuilt, value.args), **options)
