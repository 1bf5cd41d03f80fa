"""How results print: lines of words and formulas, set by whichever of SymPy's printers is asked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from sympy import Basic, Expr, GreaterThan, Mul, S, preorder_traversal
from sympy.core.function import AppliedUndef
from sympy.printing.defaults import Printable
from sympy.printing.pretty.stringpict import prettyForm, stringPict

from ..algebra.backend import Poly
from ..runtime.evaluation import evaluating, evaluating_members

#: Words (``str``) and formulas side by side. The words carry their own spaces.
Line = Sequence[str | Basic]

#: A result that would take more characters than this prints its summary. Python refuses to print an
#: integer of more than 4300 digits.
MAX_CHARACTERS = 4000

_SIGNS = ("+", "-", "=")


class Displayed(Printable, ABC):  # type: ignore[misc]
    """A result that prints as mathematics through ``str``, ``pprint``, ``latex`` and in notebooks."""

    def __init_subclass__(cls) -> None:
        evaluating_members(cls)

    @abstractmethod
    def _lines(self) -> Sequence[Line]:
        """The result in full."""

    @abstractmethod
    def _summary(self) -> str | None:
        """Plain text to print in place of a huge result, else None. It converts nothing to SymPy."""

    @evaluating
    def _shown(self) -> Sequence[Line]:
        summary = self._summary()
        if summary is not None:
            return [[line] for line in summary.splitlines()]
        return [_with_range(line) for line in self._lines()]

    @evaluating
    def _sympystr(self, printer: Any) -> str:
        return "\n".join(
            "".join(piece if isinstance(piece, str) else printer._print(piece) for piece in line)
            for line in self._shown()
        )

    @evaluating
    def _pretty(self, printer: Any) -> prettyForm:
        rows: list[str] = []
        was_tall = False
        for line in self._shown():
            pieces = [piece if isinstance(piece, str) else printer._print(piece) for piece in line]
            # Each line wraps by itself; SymPy would cut the whole block into columns.
            picture = prettyForm(*stringPict.next(*pieces)).render(**printer._settings).splitlines()
            if rows and (was_tall or len(picture) > 1):
                rows.append("")
            rows += picture
            was_tall = len(picture) > 1
        width = max(map(len, rows))
        return prettyForm("\n".join(row.ljust(width) for row in rows))

    @evaluating
    def _latex(self, printer: Any) -> str:
        rows = (
            " ".join(
                _latex_words(piece) if isinstance(piece, str) else printer._print(piece) for piece in line
            )
            for line in self._shown()
        )
        return r"\begin{aligned}" + r" \\ ".join(f"& {row}" for row in rows) + r"\end{aligned}"


def _latex_words(words: str) -> str:
    if words.strip() in _SIGNS:
        return words.strip()
    if words.isspace():
        return r"\quad"
    # MathJax and LaTeX disagree on escapes inside \text, so these characters are set outside it.
    for special in "_#%&":
        words = words.replace(special, f"}}\\{special}\\text{{")
    return rf"\text{{{words}}}"


def linear_equation(terms: Iterable[tuple[Expr, Expr]], rhs: Expr) -> list[str | Basic]:
    """The line ``a*x + b*y + ... = rhs`` for the pairs (a, x), (b, y), ..., kept in that order."""
    line: list[str | Basic] = []
    for coefficient, unknown in terms:
        if coefficient == 0:
            continue
        number, factors = coefficient.as_coeff_mul()
        if coefficient.is_Add and all(term.could_extract_minus_sign() for term in coefficient.args):
            number, factors = -1, (-coefficient,)
        if line:
            line.append(" - " if number < 0 else " + ")
            number = abs(number)
        line.append(Mul(number, *factors, unknown))
    return [*(line or ["0"]), " = ", rhs]


class _AtLeast(GreaterThan):  # type: ignore[misc]
    """Copying or unpickling SymPy's own class evaluates it."""

    def __new__(cls, n: Expr, start: int, **options: object) -> Any:
        return super().__new__(cls, n, start, evaluate=False)


def _with_range(line: Line) -> Line:
    """In a pickle of 0.1.0, a range that the assumptions on n imply comes back as True."""
    if len(line) < 2 or line[-1] is not S.true or line[-2] != "  for ":
        return line
    unknowns = (call for piece in line if isinstance(piece, Basic) for call in piece.atoms(AppliedUndef))
    n = next((s for call in unknowns for s in call.free_symbols if s.is_nonnegative), None)
    return line[:-2] if n is None else [*line[:-1], at_least(n, int(bool(n.is_positive)))]


def at_least(n: Expr, start: int) -> Basic:
    """The condition ``n >= start``, even where the assumptions on n decide it."""
    return _AtLeast(n, start)


def recurrence(coefficients: Sequence[Expr], unknown: Expr, rhs: Expr, start: int) -> list[str | Basic]:
    """The line ``a*S(n) + b*S(n + 1) + ... = rhs  for n >= start``, where ``unknown`` is S(n)."""
    (n,) = unknown.args
    terms = [(coefficient, unknown.func(n + i)) for i, coefficient in enumerate(coefficients)]
    return [*linear_equation(terms, rhs), "  for ", at_least(n, start)]


def equalities(pairs: Sequence[tuple[Expr, Expr]]) -> list[Line]:
    """Lines ``a = b, c = d, ...``, each about as long as a terminal is wide."""
    lines: list[list[str | Basic]] = []
    room = 0
    for left, right in pairs:
        needed = length([left, right]) + 5
        if needed > room:
            lines.append([])
            room = 80
        lines[-1] += [", ", left, " = ", right] if lines[-1] else [left, " = ", right]
        room -= needed
    return list(lines)


def length(expressions: Iterable[Basic]) -> int:
    """Roughly how many characters the expressions take. Past the maximum it stops counting."""
    total = 0
    for node in (node for expr in expressions for node in preorder_traversal(expr)):
        total += 2 + ((node.p.bit_length() + node.q.bit_length()) * 3 // 10 if node.is_Rational else 0)
        if total > MAX_CHARACTERS:
            break
    return total


def characters(polys: Iterable[Poly]) -> int:
    """Roughly how many characters the polynomials take when expanded. Past the maximum it stops counting."""
    total = 0
    for poly in polys:
        total += 6 * len(poly)
        if total > MAX_CHARACTERS:
            break
        total += sum(coefficient.bit_length() for coefficient in poly.coeffs()) * 3 // 10
    return total
