"""An asymptotic formula that says how sure its constants are, and is otherwise a plain SymPy expression."""

from __future__ import annotations

from functools import cache
from typing import Any, ClassVar, Literal

from sympy import Basic, Expr, Integer, Rational

from ...stored import stamped

Status = Literal["exact", "proved", "estimated"]


class _WithStatus:
    """It equals and hashes as the plain expression. Whatever SymPy builds from its parts is plain."""

    _kind: ClassVar[Any]
    _plain: Expr
    status: Status

    def __new__(cls, *args: Any, **options: Any) -> Any:
        return cls._kind(*args, **options)

    @classmethod
    def _from_args(cls, *args: Any, **options: Any) -> Any:
        return cls._kind._from_args(*args, **options)

    @property
    def func(self) -> Any:
        return self._plain.func

    def _eval_subs(self, old: Expr, new: Expr) -> Expr:
        return self._plain._subs(old, new)

    def __eq__(self, other: object) -> bool:
        return bool(self._plain == (other._plain if isinstance(other, _WithStatus) else other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._plain)

    def __bool__(self) -> bool:
        return bool(self._plain)

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return stamped(with_status, self._plain, self.status)

    def _printed(self, printer: Any, **options: Any) -> Any:
        return printer._print(self._plain, **options)

    _sympystr = _sympyrepr = _pretty = _latex = _printed


@cache
def _subclass(kind: type) -> Any:
    """SymPy sorts and prints by the name of a class, so it keeps the name of its base."""
    return type(kind)(kind.__name__, (_WithStatus, kind), {"_kind": kind})


def with_status(expr: Expr, status: Status) -> Expr:
    """A copy of the expression with the attribute ``status``."""
    # The classes of 0, 1 and 1/2 have one instance each, and must get no other.
    kind: Any = Integer if expr.is_Integer else Rational if expr.is_Rational else type(expr)
    result = Basic.__new__(_subclass(kind))
    for name in (name for base in kind.__mro__ for name in getattr(base, "__slots__", ())):
        if hasattr(expr, name):
            setattr(result, name, getattr(expr, name))
    # The facts may still be those that the whole base class shares, and SymPy would add to them in place.
    result._assumptions = expr._assumptions.copy()
    vars(result).update(getattr(expr, "__dict__", {}), _plain=expr, status=status)
    return result
