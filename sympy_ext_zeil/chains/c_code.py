"""A C function that runs a chain in doubles."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import sympy
from sympy import Dummy, Expr, S, Symbol, default_sort_key
from sympy.printing.c import C99CodePrinter
from sympy.printing.codeprinter import PrintMethodNotImplementedError

from ..numerics import balls
from ..recurrences.evaluating import far_terms
from ..runtime.errors import ZeilbergerError
from ..terms.constants import is_defined
from . import gammas, polynomial
from .c_jumps import Jumps
from .links import Links, constants_of, is_constant
from .making import Grid, Maker

_REFRESH = 64
_LARGEST_INT = 2**31 - 1
_KEYWORDS = "main asm bool true false typeof nullptr constexpr alignas alignof static_assert thread_local"
_MACROS = "isnormal isfinite isnan isinf signbit fpclassify INFINITY NAN HUGE_VAL M_PI M_E"
_LIBRARY = """
    pow sqrt cbrt fabs fmod fmin fmax fdim fma frexp ldexp scalbn scalbln modf round rint trunc nan remainder
    exp exp2 expm1 log log2 log10 log1p logb hypot copysign erf erfc lgamma tgamma floor ceil
    sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh
"""
_TAKEN = {
    *C99CodePrinter.reserved_words,
    *_KEYWORDS.split(),
    *_MACROS.split(),
    *(name + suffix for name in _LIBRARY.split() for suffix in ("", "f", "l")),
}
_OWN = re.compile(r"count|values|first|last|careful|in_range|shift|next|t|i|[cesp]\d+")


def is_identifier(name: object) -> bool:
    """Names that C or its mathematical library keep for themselves do not count."""
    is_word = isinstance(name, str) and re.fullmatch(r"(?!_[A-Z_])[A-Za-z_][A-Za-z0-9_]*", name) is not None
    return is_word and name not in _TAKEN


def function(name: str, expr: Expr, grid: Grid) -> str:
    """The C99 source of a function that fills an array with the formula's values on the grid."""
    symbols = sorted(sympy.Tuple(expr, *grid).free_symbols - {grid.x}, key=default_sort_key)
    parameters = {s: Symbol(_parameter(s, i, symbols), real=True) for i, s in enumerate(symbols)}
    x = Dummy()
    expr = expr.xreplace({**parameters, grid.x: x})
    grid = Grid(x, grid.start.xreplace(parameters), grid.step.xreplace(parameters))
    try:
        jumps = Jumps(grid, _Printer().doprint)
        expr = jumps.hidden(expr)
        calls = (call for call in expr.atoms(*gammas.FUNCTIONS) if gammas.as_polynomial(call) is None)
        if not symbols and any(call.has(x) and gammas.lines(call, *grid) for call in calls):
            body = _in_stretches(expr, grid, jumps)
        else:
            body = _refreshed(expr, grid, jumps)
    except PrintMethodNotImplementedError as error:
        raise ZeilbergerError(f"C cannot express the formula. {str(error).splitlines()[0]}") from None
    signature = ", ".join(["int count", "double *values", *(f"double {p}" for p in parameters.values())])
    return "\n".join(["#include <math.h>", "", f"void {name}({signature})", "{", *_indented(body), "}", ""])


def _parameter(symbol: Symbol, place: int, symbols: Sequence[Symbol]) -> str:
    is_unique = sum(other.name == symbol.name for other in symbols) == 1
    return (
        symbol.name
        if is_unique and is_identifier(symbol.name) and not _OWN.fullmatch(symbol.name)
        else f"p{place}"
    )


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _in_stretches(expr: Expr, grid: Grid, jumps: Jumps) -> list[str]:
    """Factorials overflow long before their quotients do, so these chains run on from exact first values."""
    lines = ["int i = 0;"]
    for first, points in grid.stretches(expr, _LARGEST_INT):
        loop = _Loop(Maker(grid.since(first), one_stretch=True).chain(expr), jumps)
        end = f" && i < {first + points}" if first + points < _LARGEST_INT else ""
        lines += ["{", *_indented(loop.lines(f"; i < count{end}; i++")), "}"]
    return lines


def _refreshed(expr: Expr, grid: Grid, jumps: Jumps) -> list[str]:
    """The chain for a symbolic start t is initialised anew for each block of points."""
    t, origin = Symbol("t", real=True), _origin(expr, grid.x)
    loop = _Loop(Maker(grid._replace(start=origin + t), factorials=False).chain(expr), jumps)
    text = loop.printer.doprint
    normal = " && ".join(f"isnormal({name})" for name in loop.products)
    lines = loop.lines("int i = first; i < last; i++", *[f"const int in_range = {normal};"] * bool(normal))
    if any(re.search(r"\bt\b", line) for line in lines):
        lines.insert(0, f"const double t = {text(grid.start - origin)} + first*({text(grid.step)});")
    if not loop.products:
        head = [f"last = count - first > {_REFRESH} ? first + {_REFRESH} : count;"]
        return ["for (int first = 0, last; first < count; first = last) {", *_indented([*head, *lines]), "}"]
    head = [f"last = first < careful ? first + 1 : count - first > {_REFRESH} ? first + {_REFRESH} : count;"]
    check = [
        f"if (first >= careful && !(in_range && {normal})) {{",
        *_indented(
            ["careful = last;  /* out of range: do this block again, point by point */", "last = first;"]
        ),
        "}",
    ]
    body = _indented([*head, *lines, *check])
    return ["for (int first = 0, last, careful = 0; first < count; first = last) {", *body, "}"]


def _origin(expr: Expr, x: Symbol) -> Expr:
    """The point at which to expand polynomials: (x - 1000)**8 would lose all its digits in powers of x."""
    powers = [p for p in expr.atoms(sympy.Pow) if p.exp.is_Integer and p.exp > 1 and p.base.is_Add]
    linear = [p for p in powers if polynomial.degree(p.base, x) == 1 and p.base.diff(x).is_Rational]
    if not linear:
        return S.Zero
    base = max(linear, key=lambda p: (p.exp, default_sort_key(p))).base
    root = -base.xreplace({x: S.Zero}) / base.diff(x)
    return root if root.is_real else S.Zero


class _Loop:
    """The variables of a chain expression, and the statements that advance them."""

    def __init__(self, chain: Expr, jumps: Jumps) -> None:
        self.printer, self._jumps = _Printer(), jumps.values
        self.products: list[str] = []
        self._declarations: list[str] = []
        self._steps: list[str] = []
        self._known: dict[Expr, Expr] = {}
        self._count = 0
        self._value = self.printer.doprint(self._named(chain))

    def lines(self, header: str, *before: str) -> list[str]:
        body = _indented([f"values[i] = {self._value};", *self._steps])
        return [*self._declarations, *before, f"for ({header}) {{", *body, "}"]

    def _named(self, expr: Expr) -> Expr:
        """The expression in terms of C's variables."""
        if expr.func in self._jumps:
            return self._jumps[expr.func]
        if expr in self._known or is_constant(expr):
            return self._known.get(expr, expr)
        if isinstance(expr, sympy.re | sympy.im) and constants_of(expr.args[0], "*"):
            self._rotation(expr.args[0])
        elif isinstance(expr, Links):
            self._links(expr)
        else:
            return expr.func(*map(self._named, expr.args))
        return self._known[expr]

    def _numbers(self, count: int) -> Iterator[int]:
        self._count += count
        return iter(range(self._count - count, self._count))

    def _links(self, chain: Links) -> None:
        text, names = self.printer.doprint, [f"c{j}" for j in self._numbers(len(chain.heads))]
        steps = []
        operands = [*names[1:], text(self._named(chain.tail))]
        self._known[chain] = Symbol(names[0], real=True)
        for name, head, operation, operand in zip(names, chain.heads, chain.operations, operands):
            steps.append(f"{name} {operation}= {operand};")
            if name == names[0] and operation == "*" and not constants_of(chain, "*"):
                steps.append(self._with_exponent(chain, name))
            else:
                self._declarations.append(f"double {name} = {text(head)};")
                self.products += [name] * (operation == "*")
        # A link must move before the links that it reads do.
        self._steps[:0] = steps

    def _with_exponent(self, chain: Links, name: str) -> str:
        """A product of factorials may leave the range of doubles and come back."""
        head, exponent = chain.heads[0], f"e{name[1:]}"
        with balls.precision(64):
            size = balls.magnitude(balls.enclose(head, 64)) if head.is_number else 0
        power = int(size) if math.isfinite(size) and abs(size) > 400 else 0
        self._declarations.append(f"double {name} = {self.printer.doprint(head / S(2) ** power)};")
        self._declarations.append(f"long {exponent} = {power};")
        self._known[chain] = Symbol(f"({exponent} ? scalbln({name}, {exponent}) : {name})", real=True)
        return (
            f"if (fabs({name}) > 1e120 || (fabs({name}) < 1e-120 && {name} != 0)) "
            f"{{ int shift; {name} = frexp({name}, &shift); {exponent} += shift; }}"
        )

    def _rotation(self, chain: Links) -> None:
        constants = [*chain.heads, chain.tail]
        numbers = list(self._numbers(len(constants)))
        for j, constant in zip(numbers, constants):
            cosine, sine = map(self.printer.doprint, constant.as_real_imag())
            self._declarations.append(f"double c{j} = {cosine}, s{j} = {sine};")
        for j in reversed(numbers[:-1]):
            c, s, by_c, by_s = f"c{j}", f"s{j}", f"c{j + 1}", f"s{j + 1}"
            self._steps.insert(
                0, f"{{ double next = {c}*{by_c} - {s}*{by_s}; {s} = {s}*{by_c} + {c}*{by_s}; {c} = next; }}"
            )
        for part, letter in ((sympy.re, "c"), (sympy.im, "s")):
            self._known[part(chain)] = Symbol(f"{letter}{numbers[0]}", real=True)


class _Printer(C99CodePrinter):  # type: ignore[misc]
    """Numbers are rounded here, once and rightly, and small powers are products."""

    def __init__(self) -> None:
        super().__init__({"strict": True})

    def _print(self, expr: Any, **options: Any) -> str:
        if isinstance(expr, Expr) and (expr.is_number or expr is S.NaN):
            return _double(expr)
        return str(super()._print(expr, **options))

    def _print_Pow(self, expr: Expr) -> str:
        if expr.base.is_Symbol and expr.exp.is_Integer and 1 < abs(expr.exp) <= 12:
            product = "*".join([self._print(expr.base)] * abs(int(expr.exp)))
            return f"({product})" if expr.exp > 0 else f"(1.0/({product}))"
        return str(super()._print_Pow(expr))

    def _print_Piecewise(self, expr: Expr) -> str:
        text = "NAN"
        for value, test in reversed(expr.args):
            text = (
                self._print(value)
                if test is S.true
                else f"({self._print(test)} ? {self._print(value)} : {text})"
            )
        return text


def _double(number: Expr) -> str:
    value = far_terms.rounded(number, 20)
    if not is_defined(value):
        return {S.NaN: "NAN", S.NegativeInfinity: "-INFINITY"}.get(value, "INFINITY")
    if not value.is_Number:
        raise ZeilbergerError(f"C's doubles are real, but the chain holds the number {value.evalf(6)}")
    return repr(float(value)).replace("inf", "INFINITY")
