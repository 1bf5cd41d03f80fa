"""One chain {φ0, ⊙1, φ1, ..., ⊙k, f}. A chain expression is a SymPy expression with chains as its symbols."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sympy import Basic, Dummy, Expr, Mul, S
from sympy.printing.pretty.stringpict import prettyForm, stringPict


class Links(Dummy):  # type: ignore[misc]
    """Each head is combined with the next one by its operation, and the last with the value of the tail."""

    heads: tuple[Expr, ...]
    operations: str
    tail: Expr

    @classmethod
    def of(cls, heads: Sequence[Expr], operations: str, tail: Expr) -> Links:
        links: Links = cls("chain")
        links.heads, links.operations, links.tail = tuple(heads), operations, tail
        return links

    def run(self, operation: str) -> int:
        """How many of the first links have this operation."""
        return len(self.operations) - len(self.operations.lstrip(operation))

    def after(self, count: int) -> Expr:
        """What is left without the first links."""
        return linked(self.heads[count:], self.operations[count:], self.tail)

    def _pieces(self, printer: Any, product: str = "*") -> list[Any]:
        signs = (product if operation == "*" else operation for operation in self.operations)
        links = [piece for head, sign in zip(self.heads, signs) for piece in (printer._print(head), sign)]
        return [*links, printer._print(self.tail)]

    def _sympystr(self, printer: Any) -> str:
        return "{" + ", ".join(self._pieces(printer)) + "}"

    def _latex(self, printer: Any) -> str:
        return r"\left\{" + ", ".join(self._pieces(printer, r"\ast")) + r"\right\}"

    def _pretty(self, printer: Any) -> prettyForm:
        row = [part for piece in self._pieces(printer) for part in (", ", piece)][1:]
        return prettyForm(*stringPict(*stringPict.next(*row)).parens("{", "}", ifascii_nougly=True))


def linked(heads: Sequence[Expr], operations: str, tail: Expr) -> Expr:
    """The chain, in its shortest form: (1) joins a tail that is a chain, and a neutral tail is dropped."""
    if isinstance(tail, Links):
        heads, operations, tail = (*heads, *tail.heads), operations + tail.operations, tail.tail
    while heads and tail == (S.Zero if operations[-1] == "+" else S.One):
        heads, operations, tail = heads[:-1], operations[:-1], heads[-1]
    return Links.of(heads, operations, tail) if heads else tail


def simple(constants: Sequence[Expr], operation: str) -> Expr:
    return linked(constants[:-1], operation * (len(constants) - 1), constants[-1])


def is_constant(expr: Basic) -> bool:
    return not expr.has(Links)


def starts_with(expr: Expr, operation: str) -> bool:
    return isinstance(expr, Links) and expr.operations[0] == operation


def constants_of(expr: Expr, operation: str) -> list[Expr] | None:
    """Those of a simple chain with this operation only; else None."""
    is_pure = isinstance(expr, Links) and expr.run(operation) == len(expr.heads) and is_constant(expr.tail)
    return [*expr.heads, expr.tail] if is_pure else None


def cost(expr: Basic) -> int:
    """The cost index: one for each link and each function. Sums and products take two operands at a time."""
    if isinstance(expr, Links):
        return len(expr.heads) + cost(expr.tail)
    if is_constant(expr):
        return 0
    varying = [argument for argument in expr.args if not is_constant(argument)]
    if not (expr.is_Add or expr.is_Mul):
        return 1 + sum(map(cost, varying))
    operands = len(varying) + (len(varying) < len(expr.args))
    # SymPy writes a quotient as a product with a reciprocal.
    divisors = sum(part.is_Pow and part.exp == -1 for part in varying) if isinstance(expr, Mul) else 0
    return operands - 1 + sum(map(cost, varying)) - min(divisors, operands - 1)


def parts(expr: Basic) -> list[Basic]:
    """The expression, and the heads and tails of all the chains in it."""
    found = [expr]
    for links in expr.atoms(Links):
        found += [*links.heads, *parts(links.tail)]
    return found
