"""An asymptotic formula that says how sure its constants are, and is otherwise a plain SymPy expression."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

from sympy import Add, Basic, Expr, Mul, Pow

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
        return self._kind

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


# SymPy sorts and prints by the name of a class, so each keeps the name of its base.
_CLASSES = {kind: type(kind.__name__, (_WithStatus, kind), {"_kind": kind}) for kind in (Add, Mul, Pow)}


def with_status(expr: Expr, status: Status) -> Expr:
    """The expression with the attribute ``status``. A number or a single call is a product of one factor."""
    kind, args = (expr.func, expr.args) if expr.func in _CLASSES else (Mul, (expr,))
    result = Basic.__new__(_CLASSES[kind], *args)
    result.is_commutative, result._plain, result.status = expr.is_commutative, expr, status
    return result
